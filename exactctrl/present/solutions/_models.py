"""What the worked solutions of the core analyses share."""

from collections.abc import Sequence
from typing import Any

from exactctrl.algebra.roots.root import distinct_roots
from exactctrl.algebra.text.printing import ATOM, Printed, Style, product, total
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.errors import Undecided
from exactctrl.present import Document, factored, formula
from exactctrl.present.shortening import Showable, printed
from exactctrl.systems.frequency.margins import axis_form
from exactctrl.systems.models.constructors import Model, tf
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix

SMALL = 10  # the order up to which steps that the answer did not need are worked out too
_FACTORED_UP_TO = 100  # the order; past it the factors take long to find, and the page cuts them off


class Combination(Showable):
    """A sum of `(coefficient, name)` terms, without the zero ones. The name of a constant term is None."""

    def __init__(self, terms: Sequence[tuple[Any, Any]]) -> None:
        self.terms = [(c, name) for c, name in terms if not c.is_zero]

    @property
    def is_zero(self) -> bool:
        """Whether no term is left. With this, a combination can be the coefficient in another."""
        return not self.terms

    def printed(self, style: Style) -> Printed:
        def term(coefficient: Any, name: Any) -> Printed:
            shown = printed(coefficient, style)
            return shown if name is None else product([shown, Printed(name.printed(style).text, ATOM)], style)

        return total(term(*pair) for pair in self.terms)


class InX(Showable):
    """A polynomial in `x`."""

    def __init__(self, p: Polynomial) -> None:
        self.p = p

    def printed(self, style: Style) -> Printed:
        return printed(self.p.with_var("x"), style)


def readable_axis_form(G: TransferMatrix) -> list[Polynomial]:
    """`axis_form`, without the large common factor that clearing decimals leaves in it."""
    parts = axis_form(G)
    scale = parts[-1].leading
    return [p / scale if scale.is_rational and scale >= 10**4 else p for p in parts]


def on_the_boundary(doc: Document, G: Model) -> None:
    """Introduce the variables `w` and `x` of `axis_form`."""
    if G.is_discrete:
        doc.say(r"On the unit circle $z = (1 + j w)/(1 - j w)$, with $w = \tan(\omega T/2)$. With $x = w^2$,")
    else:
        doc.say(r"On the axis $s = j w$. With $x = w^2$,")


def state_equation(
    doc: Document, discrete: bool, A: Matrix, B: Matrix | None = None, C: Matrix | None = None
) -> None:
    """Introduce a plant by its state equation, and write those of its matrices that are given."""
    equation = "x(t+1) = A x(t) + B u(t)" if discrete else r"\dot{x} = A x + B u"
    signals = " and the input $u$" if C is None else ", the input $u$ and the output $y = C x$"
    doc.say(
        f"The plant is ${equation}$, in @time time, with the state $x${signals}.",
        time="discrete" if discrete else "continuous",
    )
    given = {name: M for name, M in zip("ABC", (A, B, C)) if M is not None}
    doc.equation(r", \quad ".join(f"{name} = @{name}" for name in given), **given)


def state_model(doc: Document, G: Model, name: str = "G") -> None:
    """Write the model as it was given."""
    if isinstance(G, TransferMatrix):
        is_long = any(f.den.degree > _FACTORED_UP_TO for f in G.rational_matrix().entries)
        doc.equation(name + "(@x) = @G", x=formula(G.var), G=G.rational_matrix() if is_long else factored(G))
    elif isinstance(G, StateSpace) and not (G.ninputs or G.noutputs):
        doc.equation("A = @A", A=G.A)
    else:
        doc.equation("@G", G=G)


def transfer_of(doc: Document, G: Model, name: str = "G") -> None:
    """Write the model as it was given, and its transfer function if that is not the same."""
    if isinstance(G, StateSpace):
        state_model(doc, G)
        doc.say("This model has the transfer @kind", kind="function" if G.shape == (1, 1) else "matrix")
    state_model(doc, tf(G), name)


def expanded_and_factored(doc: Document, name: str, p: Polynomial) -> None:
    """`name = p`, and its factors if that shows more. In the template `name`, `@x` is the variable."""
    x, in_factors = formula(p._var or "s"), factored(p)
    if p.degree > 2 * SMALL or str(in_factors) == str(p):
        doc.equation(name + " = @f", x=x, f=in_factors)
    else:
        doc.equation(name + " = @p = @f", x=x, p=p, f=in_factors)


def places(discrete: bool) -> Sequence[str]:
    """The stable side, the boundary and the unstable side, in words."""
    if discrete:
        return "inside the unit circle", "on the unit circle", "outside the unit circle"
    return "left of the imaginary axis", "on the imaginary axis", "right of the imaginary axis"


def root_table(doc: Document, p: Polynomial, discrete: bool, noun: str) -> None:
    """The distinct roots, each with its multiplicity and its side; nothing if that cannot be told."""
    try:
        rows: list[list[Any]] = [[root, root.multiplicity] for root in distinct_roots(p)]
        if not p.parameters:
            rows = [[root, k, places(discrete)[root.side(discrete) + 1]] for root, k in rows]
    except Undecided:
        return
    if rows:
        doc.table([noun, "multiplicity", "place"][: len(rows[0])], rows)


def sentence(text: str) -> str:
    """A reason as a sentence."""
    return text[:1].upper() + text[1:] + "."
