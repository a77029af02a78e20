"""Balls around all the eigenvalues of a symmetric matrix of balls.

Householder's reflections, which are exactly orthogonal, bring it near a tridiagonal matrix of exact numbers.
By Weyl's inequality no eigenvalue is further from its counterpart than the two matrices are apart. The QR
algorithm proposes the eigenvalues of the tridiagonal matrix, and Sturm's count proves a ball around each.
"""

from __future__ import annotations

from math import inf

from flint import arb, arb_mat

from exactctrl.algebra.balls.ball_matrix import BallMatrix, within
from exactctrl.algebra.raw.field import working_precision

_LOST_PER_REFLECTION = 4  # bits, by which the radii may grow
_PANEL = 16  # reflections, after which the finished rows are set aside and the radii start again from zero


def _reflected(S: arb_mat, negligible: arb) -> arb_mat:
    """`H' S H`, nearly tridiagonal in its first `_PANEL` rows. The orthogonal `H` keeps the first axis."""
    n = S.nrows()
    for k in range(min(_PANEL, n - 2)):
        column = [arb(0)] * (k + 1) + [S[i, k].mid() for i in range(k + 1, n)]
        length = sum(x * x for x in column).sqrt().mid()
        if not length > negligible:
            continue
        column[k + 1] = (column[k + 1] + (length if column[k + 1] > 0 else -length)).mid()
        v = arb_mat(n, 1, column)
        beta = 2 / (v.transpose() * v)[0, 0]
        p = S * v * beta
        w = p - v * ((v.transpose() * p)[0, 0] * beta / 2)
        S -= arb_mat(2, n, column + w.entries()).transpose() * arb_mat(2, n, w.entries() + column)
    return S


def _tridiagonal(S: BallMatrix, negligible: arb) -> tuple[list[arb], list[arb], arb]:
    """Two diagonals of an exact matrix, and a ball that holds its distance from some `H' S H`."""
    diagonal, beside, apart = list[arb](), list[arb](), arb(0)
    bits = S.bits + _LOST_PER_REFLECTION * _PANEL
    with working_precision(bits):
        while n := S.balls.nrows():
            middle = S.symmetric()
            rows = _reflected(middle.balls, negligible).tolist()
            done, rest = rows[:_PANEL], [row[_PANEL:] for row in rows[_PANEL:]]
            for i, row in enumerate(done):  # what is taken out of a row leaves its error behind
                diagonal.append(row[i].mid())
                row[i] -= diagonal[-1]
                if i:
                    row[i - 1] -= beside[-1]
                if i + 1 < n:
                    beside.append(row[i + 1].mid())
                    row[i + 1] -= beside[-1]
            apart += within((S - middle).size()) + 2 * within(BallMatrix(arb_mat(done), bits).size())
            S = BallMatrix(arb_mat(len(rest), len(rest), [x for row in rest for x in row]), S.bits)
    return diagonal, beside, apart


def _proposals(diagonal: list[arb], beside: list[arb], negligible: arb) -> list[arb]:
    """The implicit QR algorithm with Wilkinson's shift, on midpoints."""
    d, e = list(diagonal), list(beside)
    last = len(d) - 1
    for _ in range(60 * len(d)):
        while last > 0 and not abs(e[last - 1]) > negligible:
            last -= 1
        if last <= 0:
            break
        first = last - 1
        while first and abs(e[first - 1]) > negligible:
            first -= 1
        half, corner = ((d[last - 1] - d[last]) / 2).mid(), e[last - 1] ** 2
        root = (half * half + corner).sqrt()
        shift = d[last] - corner / (half + root if half > 0 else half - root)
        x, bulge = (d[first] - shift).mid(), e[first]
        for k in range(first, last):
            length = (x * x + bulge * bulge).sqrt()
            cos, sin = (x / length).mid(), (bulge / length).mid()
            if k > first:
                e[k - 1] = length.mid()
            turn = (d[k + 1] - d[k]) * sin + 2 * cos * e[k]
            d[k], d[k + 1] = (d[k] + sin * turn).mid(), (d[k + 1] - sin * turn).mid()
            x = e[k] = (cos * turn - e[k]).mid()
            if k + 1 < last:
                bulge, e[k + 1] = (sin * e[k + 1]).mid(), (cos * e[k + 1]).mid()
    return sorted(d)


def _count_below(diagonal: list[arb], squares: list[arb], level: arb) -> int | None:
    """The number of negative pivots of `T - level I`, or None if the sign of one is in doubt."""
    count, pivot = 0, arb(1)
    for entry, square in zip(diagonal, [arb(0), *squares]):
        pivot = entry - level - square / pivot
        if pivot < 0:
            count += 1
        elif not pivot > 0:
            return None
    return count


def eigenvalue_balls(S: BallMatrix, error: float = -inf) -> list[arb]:
    """The eigenvalues, ascending, of any symmetric matrix within `2^error` of `S` in the spectral norm."""
    n, size = S.balls.nrows(), S.size()
    if size == -inf:
        return [within(error)] * n
    bits, step = S.bits + _LOST_PER_REFLECTION * n, arb((1, int(size) - S.bits))
    diagonal, beside, apart = _tridiagonal(S, step)
    with working_precision(S.bits + 16):
        points = _proposals(diagonal, beside, step)
    with working_precision(bits + S.bits):
        squares, balls = [x * x for x in beside], []
        for k, point in enumerate(points):
            reach = 8 * step
            while True:
                below, above = (_count_below(diagonal, squares, point + x) for x in (-reach, reach))
                if below is not None and above is not None and below <= k < above:
                    break
                reach *= 256
            balls.append(arb(point, reach) + apart + within(error))
    return balls


def singular_value_balls(P: BallMatrix, Q: BallMatrix) -> list[arb]:
    """The square roots of the eigenvalues of `P Q`, descending, for positive semidefinite `P` and `Q`.

    With `P` near `L L'`, the eigenvalues are within `|Q| |P - L L'|` of those of the symmetric `L' Q L`.
    """
    if P.size() == -inf:
        return [arb(0)] * P.balls.nrows()
    margin = max((P - P.mid).size(), P.size() - P.bits + 16)
    while (L := (P + P.identity().scaled(margin)).cholesky()) is None:
        margin += 16
    squares = eigenvalue_balls(L.T @ Q @ L, Q.size() + (P - L @ L.T).size())
    with working_precision(P.bits):
        return [x.sqrt() if x > 0 else arb(0, x.abs_upper().sqrt().abs_upper()) for x in reversed(squares)]
