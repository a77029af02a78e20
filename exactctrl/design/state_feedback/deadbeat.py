"""Deadbeat gains, with or without computation delay, and the way back from a gain to its structure."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from exactctrl.algebra.linear.jordan import Partition, jordan_basis, power_ranks, structure_from
from exactctrl.algebra.reading.constructors import vector
from exactctrl.algebra.roots.root import distinct_roots, list_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import answering, lazy, pose
from exactctrl.bounds import check_limit, whole_number
from exactctrl.design.arguments import after_model, shaped
from exactctrl.design.conditioning.gains import robust_gain, robust_option
from exactctrl.design.state_feedback.arguments import discrete_pair
from exactctrl.design.state_feedback.brunovsky import Brunovsky, settling_form
from exactctrl.design.state_feedback.rosenbrock import assigned
from exactctrl.design.state_feedback.structures import partition, read_delay
from exactctrl.design.state_feedback.trajectory import Trajectory
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.results import Result, Verdict
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.structure.reachability import input_pair

_LARGE = 16


def delayed_pair(A: Matrix, B: Matrix, steps: int) -> tuple[Matrix, Matrix]:
    """The pair whose state is `x(t), u(t), ..., u(t + steps - 1)` and whose input is `u(t + steps)`."""
    n, m = B.shape
    total = n + steps * m
    check_limit("size", total, "the number of states with the delay")
    top = Matrix.hstack([A, B, Matrix.zeros(n, total - n)])
    both = Matrix.vstack([top, Matrix.identity(total + m)[n + m :, :]])
    return both[:, :total], both[:, total:]


def with_input_delay(A: Any, B: Any = None, delay: Any = None) -> StateSpace:
    """The model whose input acts `delay` steps late (by default, one). Its indices are `n_i + delay`.

    Its state is `x(t), u(t), ..., u(t + delay - 1)`, so its state feedback is a controller that has `delay`
    steps to compute. Its output is that of the model that stands for `A, B`, or else `x`.

    >>> ec.with_input_delay([[2]], [[1]])
    A = [2, 1; 0, 0], B = [0; 1], C = [1, 0], D = [0], dt = True
    """
    B, delay = after_model(A, B, delay)
    steps = whole_number(1 if delay is None else delay, "delay", 0, "size")
    pair = discrete_pair(A, B)
    n, m = pair[1].shape
    G = input_pair(A, None) if B is None else StateSpace(*pair, Matrix.identity(n), Matrix.zeros(n, m), True)
    both = Matrix.hstack([G.C, G.D, Matrix.zeros(G.noutputs, steps * m)])
    return StateSpace(*delayed_pair(*pair, steps), both[:, : n + steps * m], both[:, n + steps * m :], G.dt)


def structure_feedback(form: Brunovsky, structure: Partition | None) -> Matrix:
    """The feedback `Z` of the registers that gives this nilpotent structure; by default, the indices."""
    n = form.reached + sum(form.hidden_structure)
    if structure is None:
        return Matrix.zeros(len(form.indices), form.reached)
    if sum(structure) not in (n, form.reached):
        fewer = f" (or to {form.reached}, for the reachable part alone)" if form.reached < n else ""
        raise InputError(
            f"structure must add up to the {n} states{fewer}, but {structure} adds up to {sum(structure)}"
        )
    return assigned(form, [Polynomial.variable() ** p for p in structure], f"the structure {structure}")


def predicted_structure(form: Brunovsky, structure: Partition | None, delay: int) -> Partition | None:
    """The structure of `A - B K` whose predictor has this one. Unreachable blocks stay as they are."""
    if structure is None:
        return None
    (n, m), hidden = form.B.shape, Counter(form.hidden_structure)
    if sum(structure) != n + m * delay:
        raise InputError(
            f"structure must add up to the {n + m * delay} states of the loop with its delay, "
            f"but {structure} adds up to {sum(structure)}"
        )
    if hidden - Counter(structure):
        raise InputError(
            f"structure: with a predictor it must contain the unreachable blocks {form.hidden_structure}"
        )
    blocks = sorted((Counter(structure) - hidden).elements(), reverse=True)
    if len(blocks) != m or min(blocks, default=delay) < delay:
        raise NoSolution(
            f"no predictor gives the structure {structure}: its loop has a block of size {delay} or more "
            f"for each of the {m} inputs, and no other",
            tuple(blocks),
        )
    return tuple(p - delay for p in blocks if p > delay)


def prediction(A: Matrix, B: Matrix, steps: int) -> Matrix:
    """`[A^d, A^(d-1) B, ..., B]`, which gives `x(t)` from `x(t - d), u(t - d), ..., u(t - 1)`."""
    power, columns = Matrix.identity(A.nrows), []
    for _ in range(steps):
        columns.append(power @ B)
        power = A @ power
    return Matrix.hstack([power, *reversed(columns)])


def robust_deadbeat(form: Brunovsky, structure: Partition | None) -> Matrix:
    """A small gain with this nilpotent structure; by default, the indices."""
    z = Polynomial.variable()
    plain, blocks = form.gain(structure_feedback(form, structure)), structure or form.indices
    return robust_gain(form, plain, z**form.reached, [z**size for size in blocks])


def design_steps(
    A: Matrix, B: Matrix, structure: Partition | None, delay: int, predictor: bool, robust: bool
) -> tuple[Brunovsky, Partition | None, int]:
    """The pair to design for, the structure to give it, and the steps by which to predict its state.

    The plain gain that settles soonest is a predictor too: the rows `q_i` of the plant with its delay are
    those without, and `q_i A^(n_i + delay)` reads the prediction. That spares the work on a long delay line.
    """
    form = settling_form(A, B)
    if predictor:
        return form, predicted_structure(form, structure, delay), delay
    if not delay:
        return form, structure, 0
    if structure in (None, delayed_indices(form, delay)) and not (robust and B.ncols > 1):
        return form, None, delay
    entries = (delay * B.ncols) ** 2  # a search costs far more for each than the plain gain does
    work = entries * 4 if robust else entries // 4
    check_limit("terms", work, "the work on the delay lines, which a predictor would spare,")
    return Brunovsky(*delayed_pair(A, B, delay)), structure, 0


def delayed_indices(form: Brunovsky, delay: int) -> Partition:
    """The indices of the plant with its delay. A dependent input has a delay line too."""
    dependent = (0,) * (form.B.ncols - len(form.indices))
    return tuple(size + delay for size in form.indices + dependent if size + delay)


@answering
def deadbeat(
    A: Any,
    B: Any = None,
    structure: Any = None,
    *,
    delay: int = 0,
    predictor: bool = False,
    robust: bool = False,
) -> Matrix:
    """A gain `K` for which `A - B K` is nilpotent. A discrete-time model may stand for `A, B`.

    `structure` lists the sizes of its Jordan blocks, and the largest is the settling time. By default they
    are the reachability indices, which settle soonest. Unreachable modes must be zero.

    With `delay=d` the law is `u(t) = -K [x(t-d); u(t-d); ...; u(t-1)]`, and `structure` is that of the loop
    around `with_input_delay`. With `predictor` too, `K` is an undelayed gain times the prediction of `x(t)`.

    `robust=True` searches in floating point for a small gain among those of this structure, as in `place`.

    >>> ec.deadbeat("[1 1; 0 1]", [0, 1]), ec.deadbeat("[1 1; 0 1]", [0, 1], delay=1)
    ([1, 2], [1, 3, 2])
    >>> ec.deadbeat("[1 0; 0 2]", [1, 0])
    Traceback (most recent call last):
    exactctrl.errors.NoSolution: no input reaches the mode 2, so the state cannot reach zero in finite time
    """
    B, structure = after_model(A, B, structure)
    A, B = discrete_pair(A, B)
    steps = read_delay(delay, predictor)
    check_limit("size", A.nrows + steps * B.ncols, "the number of states with the delay")
    blocks = None if structure is None else partition(structure, "structure")
    pose(A=A, B=B, structure=blocks, delay=steps, predictor=bool(predictor), **robust_option(robust))
    form, blocks, ahead = design_steps(A, B, blocks, steps, predictor, robust)
    K = robust_deadbeat(form, blocks) if robust else form.gain(structure_feedback(form, blocks))
    return K @ prediction(A, B, ahead) if ahead else K


def whole_structure(form: Brunovsky, structure: Partition | None) -> Partition:
    """The structure of the whole loop, where `structure` may leave out the unreachable blocks."""
    blocks = form.indices if structure is None else structure
    return (
        blocks if sum(blocks) == form.A.nrows else tuple(sorted(blocks + form.hidden_structure, reverse=True))
    )


def loop_structure(A: Matrix, B: Matrix, structure: Partition | None, delay: int) -> Partition:
    """The Jordan blocks of the whole loop that `deadbeat` closes for these arguments."""
    form = Brunovsky(A, B)
    blocks = delayed_indices(form, delay) if structure is None else structure
    if sum(blocks) == A.nrows + delay * B.ncols:
        return blocks
    return tuple(sorted(blocks + form.hidden_structure, reverse=True))


def run_of(A: Matrix, B: Matrix, K: Matrix, delay: int, steps: int, x0: Any) -> Trajectory:
    """The plant's states and inputs under a gain of `deadbeat`, from `x0` and with no input on its way."""
    m = B.ncols
    states, inputs, waiting = [vector(x0, A.nrows, "x0")], [], Matrix.zeros(delay * m, 1)
    for _ in range(steps):
        queue = Matrix.vstack([waiting, -(K @ Matrix.vstack([states[-1], waiting]))])
        inputs.append(queue[:m, :])
        states.append(A @ states[-1] + B @ inputs[-1])
        waiting = queue[m:, :]
    return Trajectory(tuple(states), tuple(inputs), (3,) * steps)


@dataclass(frozen=True, repr=False)
class DeadbeatLoop(Result):
    """The Jordan `structure` of a nilpotent `A - B K`, from the `ranks` of its powers."""

    structure: Partition
    settling_time: int
    ranks: tuple[int, ...]
    _loop: tuple[Matrix, Matrix, Matrix] = field(repr=False)

    @lazy
    def T(self) -> Matrix:
        """An invertible matrix with `(A - B K) T = T J`."""
        A, B, K = self._loop
        return jordan_basis(A - B @ K, self.structure)

    @lazy
    def vectors(self) -> Matrix:
        """The rows `v_i` from which `deadbeat_general_form` gives this loop back.

        For an unreachable pair, the rows of `T` for the unreachable states follow them.
        """
        form = Brunovsky(*self._loop[:2])
        return form.to_form[[*form.firsts, *range(form.reached, form.A.nrows)], :] @ self.T


def _similar_loop(A: Matrix, B: Matrix, K: Matrix) -> Matrix:
    """A matrix similar to `A - B K`. A large loop's powers are far cheaper in the registers' coordinates."""
    if not (K.is_exact or any(M.parameters for M in (A, B, K))):
        with suppress(Undecided):  # no ball shows a power to vanish, but the history may show what K is
            if (form := Brunovsky(A, B)).K0 == K:
                return form.shift
    if A.nrows <= _LARGE or not all_rational(A, B, K):
        return A - B @ K
    form = Brunovsky(A, B)
    return form.shift + form.E @ (form.S2.solve(form.K0 - K) @ form.from_form)


@answering
def is_deadbeat(A: Any, B: Any = None, K: Any = None) -> Verdict:
    """Whether `A - B K` is nilpotent. A discrete-time model may stand for `A, B`.

    On "yes" the witness has the `.structure`, `.settling_time`, `.ranks`, a Jordan basis `.T` and the
    `.vectors` of the general form. On "no" it is the polynomial of the poles that are not zero.

    >>> ec.is_deadbeat("[1 1; 0 1]", [0, 1], [1, 2])
    Verdict(yes: A - B K has the nilpotent structure (2,), so every state is zero after 2 steps)
    """
    B, K = after_model(A, B, K)
    A, B = discrete_pair(A, B)
    if K is None:
        raise InputError("K is missing: give the gain to test")
    K = shaped(K, B.ncols, A.nrows, "K")
    pose(A=A, B=B, K=K)
    loop = _similar_loop(A, B, K)
    ranks = power_ranks(loop)
    if ranks[-1]:
        p = loop.charpoly("z").shifted(ranks[-1] - A.nrows)
        reason = f"A - B K has poles that are not zero: {list_roots(distinct_roots(p))}"
        verdict = Verdict(False, reason, p)
    else:
        blocks, time = structure_from(ranks), len(ranks) - 1
        reason = f"A - B K has the nilpotent structure {blocks}, so every state is zero after {time} step"
        verdict = Verdict(
            True, reason + "s" * (time != 1), DeadbeatLoop(blocks, time, tuple(ranks), (A, B, K))
        )
    return verdict
