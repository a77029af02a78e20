"""The backward Riccati recursion of a finite horizon, in which some inputs may be held."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from exactctrl.algebra.cleared import Cleared, cleared
from exactctrl.algebra.matrix import Matrix
from exactctrl.bounds import check_limit
from exactctrl.design.state_feedback.brunovsky import Brunovsky


@dataclass(frozen=True)
class Riccati:
    """With a `form`, the final state is fixed at zero, and the recursion runs on `(ξ, v)`.

    There the plant only shifts, so a step costs a change of low rank and no product of full matrices.
    """

    A: Matrix
    B: Matrix
    Q: Matrix
    R: Matrix
    final: Matrix
    horizon: int
    form: Brunovsky | None = field(default=None, compare=False)

    def _cleared(self, *matrices: Matrix) -> list[Cleared]:
        return cleared(self.A, self.B, self.Q, self.R, self.final, *matrices)[5:]

    def _stage(self) -> list[Cleared]:
        """`A, B, Q, S, R` of the dynamics and of the stage cost `x'Qx + 2 x'Su + u'Ru`."""
        form = self.form
        if form is None:
            return self._cleared(self.A, self.B, self.Q, self.B * 0, self.R)
        J, E, Q, R, T, K0, S2 = self._cleared(
            form.shift, form.E, self.Q, self.R, form.from_form, form.K0, form.S2
        )
        U = -(K0 @ T).reduced()  # u = U ξ + S2 v
        return [J, E, (T.T @ (Q @ T) + U.T @ (R @ U)).reduced(), U.T @ R @ S2, S2.T @ R @ S2]

    def _backwards(self) -> Iterator[tuple[Cleared | None, Cleared]]:
        """From the last step to the first: the gain, or None if no input is free, and the cost matrix."""
        A, B, Q, S, R = self._stage()
        (P,), m, digits = self._cleared(self.final), self.B.ncols, []
        for left in range(1, self.horizon + 1):
            free = self.form.free_inputs(left) if self.form else range(m)
            K, before = None, Q + A.T @ (P @ A)
            if free:
                (W,) = self._cleared(Matrix.identity(m)[:, free])
                BP = (B @ W).T @ P
                L = (S @ W).T + BP @ A
                K = (W.T @ R @ W + BP @ B @ W).solve(L)
                K, before = W @ K, (before - L.T.symmetric_product(K)).reduced()
            P = before
            digits.append(P.digits)
            if left == 2 * self.A.nrows + 32:  # by now the numbers lengthen at a steady rate
                expected = digits[-1] + (digits[-1] - digits[-17]) * (self.horizon - left) // 16
                check_limit("digits", expected, "the expected number of digits of the last numbers")
                check_limit(
                    "digits", expected * self.horizon // 1000, "a thousandth of the digits of all steps"
                )
            yield K, P

    def solved(self) -> tuple[tuple[Matrix, ...], Cleared]:
        """The gains on `x` from the first step to the last, and what `cost_matrix` turns into `P(0)`."""
        form, gains, (first,) = self.form, [], self._cleared(self.final)
        if form:
            K0, S2, to_form = self._cleared(form.K0, form.S2, form.to_form)
        for K, P in self._backwards():
            if form:
                gains.append(form.K0 if K is None else (K0 + S2 @ (K @ to_form)).reduced().matrix())
            else:
                gains.append(self.B.T if K is None else K.matrix())
            first = P
        return tuple(reversed(gains)), first

    def cost_matrix(self, P: Cleared) -> Matrix:
        """A cost matrix of the recursion, as a quadratic form in `x`."""
        if self.form is None:
            return P.matrix()
        P, to_form = P.beside(self.form.to_form)
        return to_form.T.symmetric_product((P @ to_form).reduced()).reduced().matrix()

    def cost_matrices(self) -> list[Matrix]:
        """`P(0), ..., P(horizon)`. They are large, so they are computed again rather than kept."""
        return [self.final, *(self.cost_matrix(P) for _, P in self._backwards())][::-1]
