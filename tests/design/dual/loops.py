"""Small random models. Their sparse entries make hidden modes and shared poles common."""

import sympy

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


def loop_polynomial(P, C):
    """The characteristic polynomial of `u = C_r r + C_y y` around `P`, from the state equations in sympy."""
    A, B, Cp, D = (M.to_sympy() for M in ec.ss(P).matrices)
    F, G, H, J = (M.to_sympy() for M in ec.ss(C)[:, -P.noutputs :].matrices)
    u = (sympy.eye(P.ninputs) - J * D).inv() * (J * Cp).row_join(H)
    y = Cp.row_join(sympy.zeros(P.noutputs, F.rows)) + D * u
    closed = sympy.diag(A, F) + (B * u).col_join(G * y)
    return ec.poly([sympy.S(str(c)) for c in closed.to_DM().charpoly()], P.var)


def random_stable(rng, p, m, dt=0):
    """A stable proper transfer matrix."""
    x = ec.z if dt else ec.s
    entries = [
        [rng.randint(-2, 2) + rng.randint(-2, 2) / (3 * x + rng.randint(1, 2)) for _ in range(m)]
        for _ in range(p)
    ]
    return ec.tf(entries, dt=dt)


def random_plant(rng):
    """A plant whose hidden modes are stable. Its inputs or outputs may be dependent."""
    dt = rng.choice([0, True])
    G = ec.ctf(ec.minreal(random_model(rng, rng.randint(0, 4), rng.randint(1, 3), rng.randint(1, 3), dt)))
    hidden = ec.poly([2, 1], G.var) ** rng.randint(0, 1)
    return ec.ctf(G.L * hidden, G.d * hidden, dt)
