"""Worked solutions of Dual Model design, model matching and Youla's parametrization."""

from contextlib import suppress
from typing import Any

from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.design.conditioning.observer import ObserverDesign
from exactctrl.design.dual.assignment import Obstacle, Plant, stable_factor
from exactctrl.design.dual.conditions import DualModelConditions, examine
from exactctrl.design.dual.loop import ClosedLoopMaps, closed_loop_maps, dual_model, split_columns
from exactctrl.design.dual.matching import Matching, matching, matching_input, prefilter
from exactctrl.errors import NoSolution, Undecided
from exactctrl.present import Document, counted, factored, formula, listed, solution
from exactctrl.present.solutions._models import SMALL, sentence
from exactctrl.present.solutions.realizability import minor_steps, show_fault, state_form
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import ctf, tf
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import is_stable
from exactctrl.systems.structure.poles import zero_polynomial
from exactctrl.systems.structure.realize import realize

_POLES = "The poles of the plant, and of the closed loop."


def _state_plant(doc: Document, plant: CharacteristicForm) -> None:
    doc.section("The plant")
    doc.say(
        "The plant $P = L_p/d_p$ has @inputs $u$, @outputs $y$, and the characteristic polynomial $d_p$.",
        inputs=counted(plant.ninputs, "input"),
        outputs=counted(plant.noutputs, "measurement"),
    )
    if plant.shape == (1, 1):
        doc.equation(r"P = \frac{L_p}{d_p} = \frac{@L}{@d}", L=factored(plant.L[0, 0]), d=factored(plant.d))
    else:
        state_form(doc, plant, "L_p", "d_p")


def _state_fraction(doc: Document, plant: CharacteristicForm) -> Plant:
    fraction = Plant.of(plant)
    _state_plant(doc, plant)
    doc.say("As a right coprime fraction it is $N D^{-1}$, with")
    _equations(doc, N=fraction.N, D=fraction.D)
    if fraction.hidden.degree > 0:
        doc.say("No controller moves its hidden modes, the roots of $@h$.", h=factored(fraction.hidden))
    return fraction


def _equations(doc: Document, **matrices: Any) -> None:
    for name, M in matrices.items():
        symbol = r"\Delta" if name == "Delta" else name.replace("_", "_{") + "}" * name.count("_")
        doc.equation(symbol + " = @M", M=factored(M[0, 0] if M.shape == (1, 1) else M))


def _controller(C: CharacteristicForm) -> Any:
    over = r"\frac{1}{@d} " * (C.d != 1)
    return formula(f"[C_r, C_y] = {over}@L", d=factored(C.d), L=factored(C.L))


def _state_controller(doc: Document, C: CharacteristicForm) -> None:
    doc.equation("@C", C=_controller(C))


def _closed_loop(doc: Document, answer: Any, plant: CharacteristicForm, W: CharacteristicForm) -> None:
    doc.section("The closed loop")
    try:
        stable = is_stable(W)
        verdict = "internally stable" if stable else "not internally stable"
        doc.say(
            "With $d = @d$, the loop is @verdict: @why.", d=factored(W.d), verdict=verdict, why=stable.reason
        )
    except Undecided:
        doc.say("The loop is internally stable where $d = @d$ is stable.", d=factored(W.d))
    if W.d.degree > 0:
        doc.figure(_POLES, answer, "poles")
    if W.d.degree <= 3 * SMALL:
        doc.figure("Step responses of the closed loop.", answer, "response")


def _outcome(doc: Document, holds: bool) -> None:
    doc.say("The condition holds." if holds else "The condition fails.")


def _four_conditions(
    doc: Document, report: DualModelConditions, P: CharacteristicForm, W: CharacteristicForm
) -> None:
    doc.section("The polynomial condition")
    doc.say("The map from a signal added to $u$ back to $u$ must have the denominator $d$ too.")
    doc.equation("L_{vu} = d I + L_{yu} P = @L", L=factored(report.L_vu))
    if report.polynomial:
        doc.say("The condition holds: $L_{vu}$ is a polynomial matrix.")
    else:
        found = report.polynomial.witness
        doc.say("The condition fails: the entry $@f$ is no polynomial.", f=factored(found.entry))
    doc.section("Well-posedness")
    if W.noutputs <= SMALL // 2:
        doc.equation(r"\det L_{vu} = @det", det=factored(report.L_vu.det()))
    if isinstance(report.well_posed.witness, Scalar):
        doc.say(
            r"At infinity $\det(L_{vu}/d)$ is $@value$, and it must not be zero.",
            value=report.well_posed.witness,
        )
    else:
        doc.say(r"At infinity $\det(L_{vu}/d)$ is unbounded, and so not zero.")
    _outcome(doc, report.well_posed.holds)
    if report.M is None or report.realizable is None or report.zeros is None:
        doc.say("The other two conditions concern a polynomial matrix $M$, which does not exist here.")
        return
    doc.section("Realizability")
    doc.say("Put the three blocks side by side: $M = [L_{vu}, L_{ru}, L_{yu}]$.")
    minor_steps(doc, CharacteristicForm(report.M, W.d, W.dt), report.realizable.witness, "M")
    _outcome(doc, report.realizable.holds)
    doc.section("The zero condition")
    doc.say(
        r"Every plant pole must be a system zero of $M/d$. With $m = @m$, $d^{m-1} d_p$ must divide "
        r"every $m \times m$ minor of $M$.",
        m=P.ninputs,
    )
    if not report.realizable:
        doc.say("As $M/d$ is not realizable, only the factors at the plant's poles are tested.")
    if report.zeros:
        doc.say("Every such minor is a multiple of $@q$.", q=factored(report.zeros.witness))
    else:
        show_fault(doc, report.zeros.witness, "q")
    _outcome(doc, report.zeros.holds)


@solution("is_dual_model", "dual_model_controller", title="A Dual Model and its controller")
def candidate_steps(doc: Document, answer: Any, plant: CharacteristicForm, W: CharacteristicForm) -> None:
    _state_plant(doc, plant)
    doc.section("The candidate")
    doc.say(
        "Is $[L_{ru}, L_{yu}]/d$ equal to $(I - C_y P)^{-1} [C_r, C_y]$ for a controller $u = C_r r + C_y y$?"
    )
    state_form(doc, W, "[L_{ru}, L_{yu}]", "d")
    report = examine(plant, W)
    _four_conditions(doc, report, plant, W)
    C = report.controller
    if C is None:
        if W.d.degree <= SMALL and (implied := report.implied_controller) is not None:
            doc.section("What the formula gives")
            doc.say(
                "The only controller with these maps is $L_{vu}^{-1} [L_{ru}, L_{yu}]$. It has @poles, and "
                r"the candidate allows $\deg d - \deg d_p = @q$.",
                poles=counted(implied.d.degree, "pole"),
                q=W.d.degree - plant.d.degree,
            )
            _state_controller(doc, implied)
        doc.conclude("This is no Dual Model of the plant. What fails: @names.", names=listed(report.failed))
        doc.figure("The poles of the plant, and those that the candidate asks for.", answer, "poles")
        return
    doc.section("The controller")
    doc.say(r"It is $L_{vu}^{-1} [L_{ru}, L_{yu}]$, and $\det L_{vu}$ is $d^{m-1} d_p d_c$ up to a constant.")
    _state_controller(doc, C)
    if 0 < C.d.degree <= SMALL:
        doc.equation("@K", K=realize(C))
    _reference_map(doc, plant, W)
    _closed_loop(doc, answer, plant, W)
    doc.conclude("The candidate is the Dual Model of $@C$, of order @n.", C=_controller(C), n=C.d.degree)


def _reference_map(doc: Document, plant: CharacteristicForm, W: CharacteristicForm) -> None:
    if W.ninputs > plant.noutputs:
        doc.say("The map from the references to the outputs is")
        doc.equation("W_{ry} = P W_{ru} = @T", T=factored(closed_loop_maps(plant, W).W_ry))


@solution("dual_model", title="The Dual Model of a controller")
def loop_steps(
    doc: Document, W: CharacteristicForm, plant: CharacteristicForm, controller: CharacteristicForm
) -> None:
    _state_plant(doc, plant)
    doc.section("The loop")
    doc.say("The controller is $u = C_r r + C_y y$, with the denominator $d_c$.")
    _state_controller(doc, controller)
    C_y, G = split_columns(plant, controller)[1], plant.rational_matrix()
    doc.equation("I - C_y P = @E", E=factored(G.identity(G.ncols) - C_y @ G))
    doc.say(
        r"The loop has $d = d_p d_c \det(I - C_y P)$, made monic. "
        "Over it, $(I - C_y P)^{-1} [C_r, C_y]$ has the numerator"
    )
    state_form(doc, W, "[L_{ru}, L_{yu}]", "d")
    _reference_map(doc, plant, W)
    _closed_loop(doc, W, plant, W)
    doc.conclude("The Dual Model is $[L_{ru}, L_{yu}]/d$, of order @n.", n=W.d.degree)


@solution("closed_loop_maps", title="The maps of a closed loop")
def map_steps(doc: Document, maps: ClosedLoopMaps, plant: CharacteristicForm, W: CharacteristicForm) -> None:
    _state_plant(doc, plant)
    doc.section("The maps")
    doc.say(
        "$W_{ab}$ is the closed-loop map from $a$ to $b$, where $r$ is the reference and $v$ is added to "
        "$u$. The Dual Model gives those from $r$ and $y$ to $u$, over one denominator $d$."
    )
    state_form(doc, W, "[L_{ru}, L_{yu}]", "d")
    rules = {
        "W_ru": "W_{ru} = L_{ru}/d",
        "W_yu": "W_{yu} = L_{yu}/d",
        "W_vu": "W_{vu} = I + W_{yu} P",
        "W_ry": "W_{ry} = P_{uy} W_{ru}",
        "W_yy": "W_{yy} = P_{uy} W_{yu}",
        "W_vy": "W_{vy} = P_{uy} W_{vu}",
        "sensitivity": "S = I + P W_{yu}",
        "W_qu": "W_{qu} = W_{yu} P_{qy^*}",
        "W_qy": "W_{qy} = P_{qy} + P_{uy} W_{qu}",
    }
    for name, G in maps._shown():
        doc.equation(rules[name] + " = @G", G=factored(G))
    doc.conclude("Each map is affine in the Dual Model.")
    doc.figure("The outputs after a step added to each plant input.", maps.W_vy, "step")


def _refusal(doc: Document, error: NoSolution) -> None:
    doc.conclude("@why", why=sentence(str(error)))
    doc.figure("The poles and zeros of the plant.", error, "poles")


@solution("dual_model_family", title="Pole assignment by output feedback")
def family_steps(doc: Document, answer: Any, plant: CharacteristicForm, d: Polynomial | PolyMatrix) -> None:
    _state_fraction(doc, plant)
    doc.section("The compensator equation")
    doc.say(
        r"The controller $X u = Y_r r + Y y$ gives the loop the denominator $\Delta = X D - Y N$. Wanted is"
    )
    doc.equation(r"d = @d" if isinstance(d, Polynomial) else r"\Delta = @d", d=factored(d))
    if isinstance(answer, NoSolution):
        if answer.witness.cause == "minors":
            doc.say(
                r"By the Cauchy-Binet formula, $d_c d_p \det(I - C_y P)$ is linear in the minors of $C_y$, "
                "each times $d_c$. These are polynomials of at most the controller's order, and obey the "
                "quadratic equations of Laplace's expansion. Both sets of equations are decided exactly."
            )
        _refusal(doc, answer)
        return
    found, m = answer._solutions, plant.ninputs
    doc.say(r"This $\Delta$ has that determinant, without the hidden modes, and these $X$ and $Y$ give it.")
    _equations(doc, Delta=found.Delta, X=found.X, Y=found.Y)
    doc.section("The family")
    doc.say("The other solutions are $X + T N_l$ and $Y + T D_l$, with the left fraction of the plant")
    _equations(doc, N_l=found.free[:, :m], D_l=found.free[:, m:])
    doc.say(
        "For a proper controller, the degrees of the rows of $[Y_r, Y]$ may not pass @powers. "
        "That leaves @free in $Y_r$, and @feedback in $T$. With all of them zero,",
        powers=listed(found.powers),
        free=counted(answer.dimension - answer.feedback_dimension, "free coefficient"),
        feedback=answer.feedback_dimension,
    )
    _state_controller(doc, answer.controller())
    _closed_loop(doc, answer, plant, answer.dual_model())
    doc.conclude(
        r"The Dual Models $D \Delta^{-1} [Y_r, Y]$ form an affine family of dimension @k, "
        "with controllers of order @n. "
        + ("There are no others over $d$." if answer.complete else r"Another $\Delta$ may give others."),
        k=answer.dimension,
        n=answer.order,
    )


def _explain_obstacle(doc: Document, obstacle: Obstacle, seen: TransferMatrix) -> None:
    if obstacle.cause == "zero":
        doc.say(
            "The plant's zeros are the roots of $@zeros$. Every $Z$ that solves the equation has the factor "
            "$@bad$ in a denominator, so the input would not die out.",
            zeros=factored(zero_polynomial(seen)),
            bad=factored(obstacle.polynomial),
        )
    if obstacle.shortfall:
        doc.say(
            "The input would have to differentiate the reference: $D Z$ is improper by @k.",
            k=obstacle.shortfall,
        )


def _compensator_steps(doc: Document, steps: Matching) -> None:
    doc.section("The controller")
    doc.say(r"Write $Z = \Delta^{-1} Y_r$.")
    if steps.observer.degree > 0:
        doc.say(
            "So that the controller is proper, both get the observer factor $@o$.",
            o=factored(steps.observer.det()),
        )
    _equations(doc, Delta=steps.feedback.Delta, Y_r=steps.Y_r)
    doc.say(r"Solve $X D - Y N = \Delta$ with the least degree in $Y$.")
    _equations(doc, X=steps.feedback.X, Y=steps.feedback.Y)
    doc.say("The controller is $X^{-1} [Y_r, Y]$, in lowest terms.")


def _observer_steps(doc: Document, design: ObserverDesign, pole: Scalar | None) -> None:
    doc.section("A state feedback and an observer")
    doc.equation("@G", G=design.plant)
    if pole is None:
        doc.say(
            "Floating point proposes the gain $K$ of an LQ regulator that weighs $y$ and $u$, and $L$ "
            "of its dual. Both are cut to short decimals, so they are not exactly optimal. Exact root counts "
            "then prove that $A - BK$ and $A - LC$ are stable, and nothing below relies on more."
        )
    else:
        doc.say(
            "The gains put every pole that they move exactly at $@p$. Where that leaves a choice, a search "
            "in floating point looks for small ones.",
            p=pole,
        )
    _equations(doc, K=design.K, L=design.L)


@solution("match_model", title="Model matching")
def matching_steps(
    doc: Document,
    answer: Any,
    plant: CharacteristicForm,
    target: TransferMatrix,
    controlled: TransferMatrix | None,
    pole: Scalar | None,
    design: ObserverDesign | None = None,
) -> None:
    fraction = _state_fraction(doc, plant)
    doc.section("The wanted map")
    doc.say("Find a stabilizing controller under which the map from the reference $r$ to the output is")
    _equations(doc, T=target, **({} if controlled is None else {"P_uy": controlled}))
    N = "N" if controlled is None else "P_{uy} D"
    doc.say(
        f"A stable loop gives $u = D Z r$ and $y = {N} Z r$. "
        f"So ${N} Z = T$ needs a stable solution $Z$ with $D Z$ proper."
    )
    if isinstance(answer, NoSolution):
        _explain_obstacle(doc, answer.witness, tf(plant) if controlled is None else controlled)
        _refusal(doc, answer)
        return
    P_uy = None if controlled is None else controlled.rational_matrix()
    factor = stable_factor(pole, plant.dt)
    Z = matching_input(fraction, target.rational_matrix(), P_uy, factor)
    _equations(doc, Z=Z)
    if design is None:
        _compensator_steps(doc, matching(fraction, Z, factor))
    else:
        _observer_steps(doc, design, pole)
        doc.section("The controller")
        doc.say(
            r"Let $u = -K \hat x + F r$, with the observer's state $\hat x$. The stable prefilter "
            "$F = (I + K (@s I - A)^{-1} B) D Z$ makes that $u = D Z r$.",
            s=formula(plant.var),
        )
        _equations(doc, F=prefilter(design, fraction.D, Z))
        doc.say("In lowest terms, the observer and the prefilter are")
    _state_controller(doc, answer)
    _closed_loop(doc, answer, plant, dual_model(plant, answer))
    doc.conclude(
        "With $u = C_r r + C_y y$ and $@C$, of order @n, the loop has exactly the map $T$.",
        C=_controller(answer),
        n=answer.d.degree,
    )


@solution("youla", title="All stabilizing controllers")
def youla_steps(doc: Document, answer: Any, plant: CharacteristicForm, pole: Scalar | None) -> None:
    _state_plant(doc, plant)
    if isinstance(answer, NoSolution):
        _refusal(doc, answer)
        return
    if answer._design is not None:
        _observer_steps(doc, answer._design, pole)
        doc.section("Coprime factors")
        doc.say(
            "Under $u = -Kx + v$, let $D$ and $N$ be the maps from $v$ to $u$ and to $y$. The observer's "
            "output error is $D_l y - N_l u$. So $P = N D^{-1} = D_l^{-1} N_l$ with stable, proper factors."
        )
    else:
        doc.section("Coprime factors")
        doc.say(
            "Divide the polynomial fractions of the plant by powers of $@f$, so that "
            "$P = N D^{-1} = D_l^{-1} N_l$ with stable, proper factors.",
            f=stable_factor(pole, plant.dt),
        )
    _equations(doc, N=answer.N, D=answer.D, N_l=answer.N_left, D_l=answer.D_left)
    doc.say("Solve $X D + Y N = I$ and $D_l X_l + N_l Y_l = I$, with $X Y_l = Y X_l$.")
    _equations(doc, X=answer.X, Y=answer.Y, X_l=answer.X_left, Y_l=answer.Y_left)
    doc.section("The controllers")
    central = answer.controller()
    doc.say("They are $C = (X - Q N_l)^{-1} (Y + Q D_l)$, with a free parameter $Q$. For $Q = 0$,")
    _equations(doc, C=central)
    with suppress(Undecided):  # enclosures may not tell the order of a multivariable controller
        _closed_loop(doc, answer, plant, dual_model(plant, ctf(-central)))
    doc.conclude(
        "The loop $u = -C y$ is internally stable if and only if $C = (X - Q N_l)^{-1} (Y + Q D_l)$ "
        "for a stable, proper $Q$. The first factor must be invertible at infinity."
    )
