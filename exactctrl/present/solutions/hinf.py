"""Worked solutions of H-infinity design: the assumptions, the search for gamma, and its proof."""

from typing import Any

from exactctrl.algebra.values.scalar import Scalar
from exactctrl.design.hinf.assumptions import Assumptions, check_assumptions
from exactctrl.design.hinf.impossibility import Obstruction
from exactctrl.design.hinf.mixed import Recipe
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.design.hinf.synthesis import HinfDesign
from exactctrl.errors import NoSolution
from exactctrl.present import Document, counted, factored, formula, listed, solution, words
from exactctrl.present.solutions.hinf_norms import level_steps
from exactctrl.results import Verdict
from exactctrl.systems.models.constructors import tf
from exactctrl.systems.models.statespace import StateSpace

_SMALL = 8  # states of a model that is shown as a transfer matrix
_TERMS = {
    "eps1": r"the output $\varepsilon_1 x$, with $\varepsilon_1 = @value$",
    "eps2": r"the output $\varepsilon_2 u$, with $\varepsilon_2 = @value$",
    "delta1": r"a disturbance $\delta_1 w_2$ on the state, with $\delta_1 = @value$",
    "delta2": r"a noise $\delta_2 w_3$ on the measurement, with $\delta_2 = @value$",
}
_PROOFS = {
    "feedthrough": "There the closed loop is a constant matrix, part of which no controller can change.",
    "blind spot": "No controller changes that part of the closed loop, whose gain is computed exactly.",
    "hamiltonian": "Its characteristic polynomial is computed exactly, and has such a root, so the Riccati "
    "equation has no stabilizing solution.",
    "semidefinite": "The exact residual of a numerical solution bounds its distance from the true one, by "
    "a fixed-point theorem, and every matrix that near has a negative eigenvalue.",
    "coupling": "The exact residuals of numerical solutions bound their distances from the true ones, by "
    "a fixed-point theorem, and every pair that near breaks the condition.",
}


def _model(doc: Document, name: str, G: StateSpace) -> None:
    if G.nstates <= _SMALL and max(G.shape) <= 2:
        doc.equation("@name = @G", name=formula(name), G=factored(tf(G)))
    else:
        _matrices(doc, name, G)


def _matrices(doc: Document, name: str, G: StateSpace) -> None:
    for letter, M in zip("ABCD", G.matrices):
        doc.equation("{@letter}_{@name} = @M", letter=formula(letter), name=formula(name), M=M)


def _controller(doc: Document, name: str, K: StateSpace) -> None:
    if K.shape == (1, 1) and 0 < K.nstates <= _SMALL:
        f = tf(K)
        doc.equation(r"@name = \frac{@n}{@d}", name=formula(name), n=f.num, d=f.den)
    else:
        _matrices(doc, name, K)


def _standard_problem(doc: Document, P: GeneralizedPlant) -> None:
    doc.section("The standard problem")
    doc.equation(
        r"@next = A x + B_1 w + B_2 u", next=formula("x_{k+1}" if P.system.is_discrete else r"\dot{x}")
    )
    doc.equation(r"z = C_1 x + D_{11} w + D_{12} u,\quad y = C_2 x + D_{21} w + D_{22} u")
    doc.say(
        "Here $w$ is the disturbance, $u$ the control, $z$ the error to keep small and $y$ the measurement."
    )
    doc.equation(r"A = @A, \quad B_1 = @a, \quad B_2 = @b", A=P.A, a=P.B1, b=P.B2)
    doc.equation(r"C_1 = @a, \quad C_2 = @b", a=P.C1, b=P.C2)
    doc.equation(r"D_{11} = @a, \quad D_{12} = @b", a=P.D11, b=P.D12)
    doc.equation(r"D_{21} = @a, \quad D_{22} = @b", a=P.D21, b=P.D22)
    doc.say(
        r"The controller $u = K y$ must stabilize internally, and keep the closed-loop map $G_{zw}$ from "
        r"$w$ to $z$ below a level: $\|G_{zw}\|_\infty < \gamma$."
    )


def _assumptions(doc: Document, found: Assumptions, exact: bool = True) -> None:
    doc.section("The assumptions")
    doc.say("Each is decided exactly. Any solution needs the first two, and the Riccati equations all six.")
    if not exact:
        doc.say(
            "Where enclosures cannot decide them, they are those of a rounded plant, which steers the "
            "search. The proof is about the plant itself."
        )
    doc.bullets(
        f"{'Holds' if verdict else 'Fails'}: {verdict.reason}." for verdict in found.verdicts.values()
    )


def _regularization(doc: Document, design: HinfDesign) -> None:
    terms = design.regularization.terms
    doc.section("Regularization")
    if design.constants_given:
        doc.say("These terms were asked for, and with them the rank conditions hold:")
    else:
        doc.say("The problem is singular. These terms, and no fewer, restore the rank conditions:")
    doc.bullets(words(_TERMS[name], value=value) for name, value in terms.items())
    doc.say(
        "The original closed loop is a block of the enlarged one, so its norm is no larger, and the two "
        "meet as the constants go to zero."
    )
    if not design.constants_given:
        doc.say(
            "They were divided by ten at a time, for as long as that was needed. With several, each was then "
            "raised again as far as the level allowed."
        )


def _search(doc: Document, design: HinfDesign) -> None:
    doc.section("The search")
    if design.plant.system.is_discrete:
        doc.say("The exact map $z = (1 + s)/(1 - s)$ gives a continuous problem with the same norms.")
    doc.say(
        r"A level $\gamma$ is attainable exactly when it exceeds the part of $D_{11}$ that no controller "
        r"changes, two Riccati equations have stabilizing solutions $X \ge 0$ and $Y \ge 0$, and "
        r"$\rho(XY) < \gamma^2$. With $B = [B_1, B_2]$ and $D = [D_{11}, D_{12}]$, the first equation is"
    )
    doc.equation(r"A^T X + X A + C_1^T C_1 = (X B + C_1^T D) R^{-1} (B^T X + D^T C_1)")
    doc.equation(r"R = D^T D - \operatorname{diag}(\gamma^2 I, 0)")
    doc.say("and the second is that of the transposed plant. These trials are numerical, and prove nothing.")
    trials = design.trials
    if design.regularization and not design.constants_given:
        best = {t.constant: t.gamma for t in sorted(trials, key=lambda t: -t.gamma) if t.failure is None}
        doc.table(
            ["constant", "least level that looked attainable"],
            sorted(best.items(), reverse=True),
        )
        used = min(design.regularization.terms.values())
        trials = tuple(t for t in trials if t.constant == used)
        doc.say("With the constant $@c$:", c=used)
    levels: dict[str, list[Scalar]] = {}
    for trial in sorted(trials, key=lambda trial: trial.gamma):
        levels.setdefault(trial.failure or "attainable", []).append(trial.gamma)
    doc.say(
        r"Bisection on $\gamma$ took @count, which are gathered here by outcome.",
        count=counted(len(trials), "trial"),
    )
    doc.table(
        ["outcome", "trials", r"least $\gamma$", r"greatest $\gamma$"],
        [(outcome, len(tried), tried[0], tried[-1]) for outcome, tried in levels.items()],
    )


def _obstruction(doc: Document, found: Obstruction) -> None:
    doc.say(
        r"At $\gamma = @g$, @reason. @how",
        g=found.gamma,
        reason=found.reason,
        how=_PROOFS[found.condition],
    )
    if found.relaxed:
        doc.say(
            "By the maximum principle, a controller for the whole half plane would serve on the disc too."
        )


def _storage(doc: Document, design: HinfDesign) -> None:
    doc.say(
        "Floating point proposes a matrix $W$. Interval arithmetic, in which every rounding error is "
        "bounded, proves that the energy $V = x^T W x$ of the loop's state is positive definite, and that "
        "unless $x$ and $w$ are both zero,"
    )
    rise = formula("V_{k+1} - V_k" if design.closed_loop.is_discrete else r"\dot{V}")
    doc.equation(r"@rise < \gamma^2 |w|^2 - |z|^2", rise=rise)
    doc.say(
        r"With $w = 0$ the energy falls, so every mode is stable. Over all time, the inequality says that "
        r"the gain is below $\gamma = @g$.",
        g=design.gamma,
    )


def _proof(doc: Document, design: HinfDesign) -> None:
    doc.section("The controller")
    if design.lag:
        doc.say(
            r"The central controller has very fast poles. Putting $s/(1 + \tau s)$ for $s$, with "
            r"$\tau = @lag$, moves them to about $-1/\tau$, and changes little at lower frequencies.",
            lag=design.lag,
        )
    doc.say(
        "The central controller, of order $@n$, is rounded to $@digits$ significant digits. From here on "
        "those decimals are the controller, and nothing is rounded.",
        n=design.K_standard.nstates,
        digits=design.digits,
    )
    if design.K_standard != design.K:
        _controller(doc, "K'", design.K_standard)
        doc.say("With the changes to the loop undone, the controller of the plant itself is")
    _controller(doc, "K", design.K)
    doc.section("The proof")
    evidence = design.proof.witness
    doc.say(
        "The loop is closed around the original plant, with all its @states.",
        states=counted(design.closed_loop.nstates, "state"),
    )
    if evidence._by_storage:
        _storage(doc, design)
    else:
        doc.say(
            "An exact count of the roots of its characteristic polynomial shows that @sentence.",
            sentence=evidence.spectrum.sentence("closed-loop pole"),
        )
        level_steps(doc, evidence, design.gamma)
    if design.obstruction:
        doc.section("How near the optimum")
        _obstruction(doc, design.obstruction)
        doc.say(
            r"So the optimum lies between $@lower$ and $@gamma$, which differ by @gap%.",
            lower=design.lower,
            gamma=design.gamma,
            gap=f"{100 * float(design.gamma / design.lower - 1):.2g}",
        )
    doc.conclude(
        r"$K$ stabilizes the plant internally, and the closed-loop norm is below $@g$.",
        g=design.gamma,
    )


def _steps(doc: Document, answer: HinfDesign | NoSolution, P: GeneralizedPlant) -> None:
    _standard_problem(doc, P)
    if isinstance(answer, HinfDesign):
        _assumptions(doc, answer.assumptions, P.system.is_exact)
    else:
        _assumptions(doc, check_assumptions(P))
    if isinstance(answer, NoSolution):
        if isinstance(answer.witness, Obstruction):
            doc.section("Why there is no controller")
            _obstruction(doc, answer.witness)
            doc.conclude("No stabilizing controller has a norm below @g.", g=answer.witness.gamma)
        else:
            doc.conclude("There is no solution: @reason.", reason=str(answer))
        return
    if answer.regularization:
        _regularization(doc, answer)
    _search(doc, answer)
    _proof(doc, answer)
    doc.figure("The singular values of the closed loop stay under the proved level.", answer, "sigma")


@solution("hinfsyn", title="H-infinity design")
def standard(doc: Document, answer: HinfDesign | NoSolution, P: StateSpace, nmeas: int, ncon: int) -> None:
    if isinstance(answer, HinfDesign) and answer.plant.servo is not None:
        _recipe(doc, Recipe(None, None, None, answer.plant.servo))
    _steps(doc, answer, GeneralizedPlant(P, nmeas, ncon))
    if isinstance(answer, NoSolution):
        doc.figure("The singular values without control.", answer)


def _recipe(doc: Document, recipe: Recipe) -> None:
    if recipe.minor_loop is not None:
        doc.say(
            "A minor loop $F$ is closed first. The weights refer to $(I + P F)^{-1} P$, and $F$ is added "
            "to $K$."
        )
        _model(doc, "F", recipe.minor_loop)
    for name, scale in (("inputs", recipe.input_scale), ("outputs", recipe.output_scale)):
        if scale is not None:
            doc.say("The weights refer to the plant with its @name scaled by $@M$.", name=name, M=scale)
    if recipe.servo is not None:
        doc.say(
            "No controller sees the undamped poles of the error's weight $W_1$. So a filter $M$ with those "
            "poles goes into the loop, and the stable weight $W_1 M^{-1}$ after it. The controller $K' M$ "
            "then holds them exactly."
        )
        doc.equation("M = @M", M=factored(recipe.servo))


@solution("mixsyn", title="Mixed-sensitivity design")
def mixed(
    doc: Document,
    answer: HinfDesign | NoSolution,
    P: StateSpace,
    recipe: Recipe,
    plant: GeneralizedPlant,
    **posed: Any,
) -> None:
    doc.section("The plant and the weights")
    _model(doc, "P", P)
    blocks = []
    for k, loop in ((1, "S"), (2, "K S"), (3, "T")):
        if (W := posed[f"w{k}"]) is not None:
            same = W.noutputs == W.ninputs > 1 and not W - W[0, 0] * W**0
            doc.equation(
                "W_{@k} = @(W) I" if same else "W_{@k} = @W", k=k, W=factored(W[0, 0] if same else W)
            )
            blocks.append(formula(f"W_{k} {loop}"))
    doc.say(
        "With $u = K (r - y)$, $S = (I + P K)^{-1}$ and $T = P K S$, the closed loop stacks $@blocks$. The "
        "generalized plant has the reference as $w$, the weighted signals as $z$, and the error as its "
        "measurement.",
        blocks=listed(blocks),
    )
    _recipe(doc, recipe)
    for warning in getattr(answer, "warnings", ()):
        doc.say("Warning: @text.", text=warning)
    _steps(doc, answer, plant)
    caption = (
        "Each loop under its bound." if isinstance(answer, HinfDesign) else "The bounds that were asked for."
    )
    doc.figure(caption, answer, "weights")


@solution("hinf_assumptions", title="The assumptions of H-infinity design")
def assumptions(doc: Document, answer: Verdict, P: StateSpace, nmeas: int, ncon: int) -> None:
    _standard_problem(doc, GeneralizedPlant(P, nmeas, ncon))
    found = answer.witness
    _assumptions(doc, found)
    if answer:
        doc.conclude("The problem is regular: the two Riccati equations solve it as it is.")
    elif found.stabilizable and found.detectable:
        doc.conclude(
            "The problem is singular. Small extra inputs and outputs make it regular; hinfsyn adds them."
        )
    else:
        doc.conclude("No controller stabilizes this plant.")
    doc.figure("The gains from the control and to the measurement.", answer)
