"""Small random models. Their sparse entries make hidden modes and shared poles common."""

import exactctrl as ec


def random_model(rng, n, p, m, dt=0):
    def block(nrows, ncols, values=(0, 0, 1, -1, 2)):
        return ec.Matrix.from_rows([[rng.choice(values) for _ in range(ncols)] for _ in range(nrows)], ncols)

    D = block(p, m) * rng.choice([0, 1])
    return ec.StateSpace(block(n, n), block(n, m), block(p, n), D, dt)


def random_loop(rng, most=3):
    """A plant and a controller `[C_r, C_y]` whose loop is well posed."""
    while True:
        m, p, r, dt = rng.randint(1, most), rng.randint(1, most), rng.randint(0, 2), rng.choice([0, True])
        P = random_model(rng, rng.randint(0, most), p, m, dt)
        C = random_model(rng, rng.randint(0, 2), m, r + p, dt)
        if (ec.Matrix.identity(m) - C.D[:, r:] @ P.D).det():
            return P, C
