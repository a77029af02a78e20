"""Matrix functions at a chosen precision, from rational matrices to rational matrices near the answer.

Nothing here is certain. It proposes values, and exact arithmetic has to check what is built on them.
"""

from flint import arb, arb_mat, fmpq, fmpq_mat

from exactctrl.algebra.raw.field import exact_value, working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix

_POWERS = 4


def _bits(digits: int) -> int:
    return digits * 10 // 3 + 8


def _exact(M: arb_mat) -> Matrix:
    return Matrix(QQ, fmpq_mat(M.nrows(), M.ncols(), [exact_value(x) for x in M.entries()]))


def _solved(A: arb_mat, B: arb_mat) -> arb_mat | None:
    try:
        return A.solve(B, algorithm="approx").mid()
    except ZeroDivisionError:
        return None


def _largest(column: arb_mat) -> arb:
    return max(abs(x).mid() for x in column.entries())


def _spectral_radius(M: arb_mat, probe: arb_mat) -> arb:
    """Roughly, from the growth of a vector under powers. Unlike a norm, it hardly depends on the basis."""
    sizes = []
    for _ in range(2):
        for _ in range(_POWERS):
            probe = (M * probe).mid()
        sizes.append(_largest(probe))
    return (sizes[1] / sizes[0]).root(_POWERS).mid()


def to_doubles(M: Matrix) -> list[float]:
    """The entries of a rational matrix, row after row, in double precision."""
    with working_precision(53):
        return [float(x) for x in arb_mat(M._raw).entries()]


def from_doubles(nrows: int, ncols: int, entries: list[float]) -> Matrix:
    """The matrix with the exact values of these finite numbers, row after row."""
    return Matrix(QQ, fmpq_mat(nrows, ncols, [fmpq(*x.as_integer_ratio()) for x in entries]))


def rounded_solve(A: Matrix, B: Matrix, digits: int) -> Matrix | None:
    """Nearly `A^-1 B`, or None if `A` looks singular."""
    with working_precision(_bits(digits)):
        X = _solved(arb_mat(A._raw).mid(), arb_mat(B._raw).mid())
        return None if X is None else _exact(X)


def rounded_least_squares(A: Matrix, B: Matrix, digits: int) -> Matrix | None:
    """Nearly the `X` that brings `A X` nearest to `B`, or None if the columns of `A` look dependent."""
    with working_precision(_bits(2 * digits)):  # the normal equations need twice the digits
        left = arb_mat(A._raw).mid()
        X = _solved((left.transpose() * left).mid(), (left.transpose() * arb_mat(B._raw)).mid())
    with working_precision(_bits(digits)):
        return None if X is None else _exact((X * 1).mid())


def matrix_sign(M: Matrix, digits: int) -> Matrix | None:
    """Nearly the matrix that is -1 on the stable eigenvectors of `M` and 1 on the others.

    Newton's iteration, scaled so that the largest and the smallest eigenvalue are reciprocal; None if it
    does not settle in a bounded number of steps.
    With an eigenvalue on the imaginary axis there is no such matrix, and the answer may be noise.
    """
    n, bits = M.nrows, _bits(digits)
    if not n:
        return M
    with working_precision(bits):
        Z, identity, scaling = arb_mat(M._raw).mid(), arb_mat(n, n, 1), True
        # A matrix times one irregular vector tells its size, far more cheaply than a look at every entry.
        probe = arb_mat([[arb(k + 2).sqrt().mid()] for k in range(n)])
        for _ in range(30 + bits // 8):
            if (inverse := _solved(Z, identity)) is None:
                return None
            if scaling:
                largest, reciprocal = _spectral_radius(Z, probe), _spectral_radius(inverse, probe)
                if scaling := largest * reciprocal > 2 or abs(largest - 1) > 0.5:
                    scale = (largest / reciprocal).sqrt().mid()
                    Z, inverse = Z / scale, inverse * scale
            Z, change = ((Z + inverse) / 2).mid(), _largest((Z - inverse) * probe)
            # The trace does not depend on the scale of the coordinates, as the size of the step does.
            settled = change < _largest(Z * probe) * arb(2) ** (-bits // 2)
            if settled and abs((Z * Z).trace().mid() - n) < 1e-12:
                inverse = _solved(Z, identity)
                return None if inverse is None else _exact(((Z + inverse) / 2).mid())
    return None
