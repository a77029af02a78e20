"""Lemmas 3 and 8: the errors that cancel r at the unstable zeros

The stable e with e(z_i) = -r(z_i) are A_0 + B_0 Q over stable proper Q. A_0 is the sum of -r(z_i) L_i,
where L_i is 1 at z_i and 0 at the other zeros, and the L_i add up to 1.
"""

from math import prod

import exactctrl as ec

STRENGTH = "proved"

s = ec.s


def basis(zeros, i):
    """Term i of (23), without its factor r(z_i)."""
    lags = [ec.scalar(f"a{k}") for k in range(1, len(zeros))]
    others = prod((s - z) / (zeros[i] - z) for j, z in enumerate(zeros) if j != i)
    return ec.tf(others * prod((zeros[i] + a) / (s + a) for a in lags))


def check() -> str:
    for count in (1, 2, 3):
        zeros = [ec.scalar(f"p{i}") for i in range(count)]
        values = [ec.scalar(f"r{i}") for i in range(count)]
        assert sum(basis(zeros, i) for i in range(count)) == 1
        A = -sum(basis(zeros, i) * values[i] for i in range(count))
        B = prod((s - z) / (s + ec.scalar(f"b{i}")) for i, z in enumerate(zeros))
        assert all(A(z) == -r and B(z) == 0 for z, r in zip(zeros, values))
        # So e - A vanishes at the zeros, which are all those of the biproper B, and (e - A)/B is stable.
        assert A.is_proper and B.num == prod(s - z for z in zeros) and B.den.degree == count
        n = B.num
        family = ec.tracking(n / (s + 1) ** count, "step", assume_unstable=n)
        interpolant = -sum(basis(zeros, i) / z for i, z in enumerate(zeros))
        assert n.divides((family.A - interpolant).num) and family.B.num == n
    return "1 to 3 zeros, symbolic zeros, values and constants"


if __name__ == "__main__":
    print(check())
