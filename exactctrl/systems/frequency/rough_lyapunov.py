"""Lyapunov equations in doubles, for steps of refinement whose residuals are taken in balls."""

from __future__ import annotations

from math import inf

from exactctrl.algebra.balls.ball_matrix import BallMatrix


class RoughLyapunov:
    """Nearly the inverse of `L(E) = -(M'E + EM)`, or of `E - M'EM` in discrete time.

    Bartels and Stewart's method. The Schur form of the balanced `M` is kept for any number of right sides.
    Cayley's transform first makes discrete time continuous. `ValueError` if doubles cannot hold the problem.
    """

    def __init__(self, M: BallMatrix, discrete: bool) -> None:
        import numpy
        from scipy import linalg

        self._M, self._discrete = M, discrete
        with numpy.errstate(all="ignore"):
            moved = (M - M.identity() if discrete else M).floats()  # fast sampling leaves M close to I
            moved, (scale, _) = linalg.matrix_balance(moved, permute=False, separate=True)
            if discrete:
                inverse = numpy.linalg.inv(moved + 2 * numpy.eye(len(moved)))
                moved = moved @ inverse
            self._schur, U = linalg.schur(moved)
            self._into = scale[:, None] * (inverse @ U * 2**0.5 if discrete else U)
            self._back = U / scale[:, None]

    @property
    def looks_stable(self) -> bool:
        """Whether `M` seems to be stable. The diagonal of a real Schur form holds the real parts."""
        return bool((self._schur.diagonal() < 0).all())

    def solve(self, Z: BallMatrix) -> BallMatrix:
        """Nearly the `E` with `L(E) = Z`, for a symmetric `Z`. Scaling keeps a tiny `Z` within range."""
        import numpy
        from scipy.linalg.lapack import dtrsyl

        size = Z.rough_size()
        if size == -inf:
            return Z * 0
        if size == inf:
            raise ValueError("the right side is not finite")
        with numpy.errstate(all="ignore"):
            right = self._into.T @ Z.scaled(-size).floats() @ self._into
            Y, shrunk, _ = dtrsyl(self._schur, self._schur, -right, trana="T")
            E = self._back @ (Y / shrunk) @ self._back.T
            return BallMatrix.of_floats(numpy.asarray_chkfinite(E + E.T), Z.bits).scaled(size - 1)

    def of_identity(self) -> BallMatrix | None:
        """A `P` whose `L(P)` is within 1/8 of `I`, by refinement; None if that does not converge."""
        M, identity = self._M, self._M.identity()
        P, before = self.solve(identity), inf
        while True:
            PM = P @ M
            error = identity + (M.T @ PM - P if self._discrete else PM.T + PM)
            if (size := error.size()) <= -3:
                return P
            if size >= before:
                return None
            P, before = (P + self.solve(error.mid)).mid, size
