"""Certificates of `for_all` and `exists`.

The checker forms its criterion from the arguments. Its evidence must fit that very formula, so the search for
it runs the checker's own derivation, on the library's numbers.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from exactctrl.algebra.reading.constructors import polymatrix, ratmatrix, scalar
from exactctrl.algebra.reading.parsing import evaluate
from exactctrl.algebra.regions.boxes import Tree
from exactctrl.algebra.regions.formulas import (
    FALSE,
    Formula,
    Point,
    all_of,
    any_of,
    compared,
    denominator_factors,
    has_sign,
)
from exactctrl.algebra.regions.hurwitz import common_denominator
from exactctrl.algebra.regions.line import in_parameter
from exactctrl.algebra.regions.search import Finding, find
from exactctrl.algebra.text import syntax
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.certificates.draft import Draft, Part, agree, draft_of, drafts, uncertifiable
from exactctrl.certificates.parametric import (
    Number,
    ScalarReader,
    Values,
    argument,
    as_data,
    fraction,
    node_of,
    system_argument,
    written,
)
from exactctrl.checker import Malformed, Rejected
from exactctrl.checker.kinds.regions import _unsettled as unsettled
from exactctrl.checker.reading import Node
from exactctrl.conditions import unrecorded, within
from exactctrl.design.parametric.criteria import FREQUENCY
from exactctrl.design.parametric.quantifiers import Claim, RegionEvidence
from exactctrl.errors import InputError
from exactctrl.results import Verdict
from exactctrl.systems.models.interconnect import common_time_base
from exactctrl.systems.models.timebase import variable_of
from exactctrl.systems.models.transfer import TransferMatrix

_MOST_ROUNDS = 60  # of adding a case or a frequency


def _expression(tree: syntax.Node, seen: set[str]) -> Part:
    """The arithmetic of a syntax tree, down to polynomials and matrices. `seen` gains the names in it."""
    parts = tree.parts
    if tree.kind in ("sum", "product") and parts[0][0] in (1, "*"):
        whole = _expression(parts[0][1], seen)
        for sign, x in parts[1:]:
            whole = {
                "operator": {1: "+", -1: "-"}.get(sign, sign),
                "left": whole,
                "right": _expression(x, seen),
            }
        return whole
    if tree.kind == "sum" and len(parts) == 1:  # a leading minus
        return {"operator": "*", "left": as_data(polymatrix(-1)), "right": _expression(parts[0][1], seen)}
    if tree.kind == "power" and parts[1].kind == "number" and (k := str(parts[1].parts[0])).isdigit():
        return {"operator": "^", "left": _expression(parts[0], seen), "right": int(k)}
    N, d = ratmatrix(evaluate(tree, "the claim")).common_denominator()
    seen.update(N.parameters, d.parameters, filter(None, (N.var, d.var)))
    q = common_denominator([*N._scalars(), *d.ascending])
    top: Part = as_data(N * q)
    return top if d * q == 1 else {"operator": "/", "left": top, "right": as_data(polymatrix(d * q))}


def _identity(claim: Claim) -> tuple[Claim, Part, str]:
    """The claim with the names that cancel too, its statement as it was written, and the variable."""
    seen = set(claim.names)
    left, right = (_expression(syntax.parse_tree(side), seen) for side in claim.sides)
    difference = left if claim.sides[1].strip() == "0" else {"operator": "-", "left": left, "right": right}
    names = tuple(sorted(seen - {"s", "z"}))
    return replace(claim, names=names), {"statement": {"identity": difference}}, "z" if "z" in seen else "s"


def _subject(claim: Claim) -> tuple[Part, str | None]:
    """What the problem says besides the region, and the variable."""
    name, x = claim.function, claim.arguments
    variable: str | None
    if name == "is_true":
        return {"statement": as_data(x[0])}, "s"
    if name in ("is_reachable", "is_observable"):
        word, arguments, variable = (
            name[3:],
            [argument("A", x[0]), argument("BC"[name == "is_observable"], x[1])],
            "s",
        )
    elif name in ("is_left_coprime", "is_right_coprime"):
        M = (PolyMatrix.hstack if name == "is_left_coprime" else PolyMatrix.vstack)(list(x))
        word, arguments, variable = name[3:], [argument("M", M)], M.var
    elif name == "is_internally_stable":
        word, arguments = (
            "positive_loop" if x[2] > 0 else "negative_loop",
            [system_argument(G) for G in x[:2]],
        )
        variable = variable_of(common_time_base(list(x[:2])))
    elif name == "hinf_norm_below":
        word, arguments, variable = "norm_below", [system_argument(x[0]), argument("x", x[1])], x[0].var
    else:
        word, arguments = name[3:], [system_argument(x[0], has_outputs=False)]
        variable = x[0]._var if isinstance(x[0], Polynomial) else x[0].var
    return {"property": word, "arguments": arguments}, variable


def _formula(f: Any) -> Formula:
    """A formula of the checker as one of the library."""
    if isinstance(f[0], set):
        return has_sign(scalar(f[1]), frozenset(f[0]))
    return (all_of if f[0] else any_of)(map(_formula, f[1]))


def _proof(finding: Finding, names: Sequence[str]) -> Part:
    """The evidence of a search that has found no point."""
    places = {name: k for k, name in enumerate([FREQUENCY, *names])}
    if finding.method == "z3":
        raise uncertifiable("it rests on z3, which gives no proof; try a claim with some margin, on a box")
    if finding.method == "roots":
        return {"unknown": places[finding.evidence[0]], "between": finding.evidence[1]}
    tree, lemmas = finding.evidence if finding.method == "multiplier" else (finding.evidence, ())
    boxes: list[Part] = []
    waiting = [tree or Tree()]
    while waiting:
        box = waiting.pop()
        boxes.append(
            {"cut": places[box.name], "at": box.at, "in_lower": box.at_in_lower} if box.halves else {}
        )
        waiting += box.halves[::-1]
    listed = [
        {
            "positive": as_data(lemma.positive),
            "multiplier": as_data(lemma.multiplier),
            "squares": [{"weight": as_data(w), "of": as_data(g)} for w, g in lemma.squares],
        }
        for lemma in lemmas
    ]
    return {"boxes": boxes} | ({"lemmas": listed} if listed else {})


def _cases_through(point: Point, f: Formula) -> Iterator[tuple[str, Scalar]]:
    """Equations `parameter = polynomial` that hold at the point, and make a polynomial of `f` vanish."""
    zero = [x.polynomial for x in f.atoms() if x.polynomial._substituted(point).is_zero]
    factors = [c for p in zero for c in denominator_factors(1 / p) if c._substituted(point).is_zero]
    factors = sorted((c for c in factors if FREQUENCY not in c.parameters), key=lambda c: len(str(c)))
    for c in factors:
        for name in c.parameters:
            p = in_parameter(c, name)
            if not p.parameters:
                yield name, point[name]
            elif p.degree == 1 and not p.leading.parameters:
                yield name, -p.coefficient(0) / p.leading
    yield from ((name, point[name]) for c in factors for name in c.parameters)  # it may be the only zero


class _Search:
    """The search for evidence that a claim holds, or fails, all over a region."""

    def __init__(self, claim: Claim, problem: Node, holds: bool) -> None:
        self.claim, self.problem, self.holds, self.rounds = claim, problem, holds, 0

    def _fractions(self, read: ScalarReader) -> Part:
        """The transfer matrices in lowest terms. One that is undefined here needs none."""
        found, function = {}, self.claim.function
        for k, G in enumerate(self.claim.arguments):
            if isinstance(G, TransferMatrix) or (function == "hinf_norm_below" and not k):
                with suppress(InputError):
                    found[f"fraction_{k}"] = fraction(read.substituted(G), function == "is_internally_stable")
        return found

    def evidence(self, values: Values, given: Part) -> Part:
        """For these values of some parameters. Each point left unsettled adds a frequency or a case."""
        read = ScalarReader(self.problem, values, needs_cofactors=not self.holds)
        evidence, cases, elsewhere = given | self._fractions(read), [], list[Formula]()
        node = node_of(evidence, self.problem.variable)
        if not self.holds and self.claim.function == "hinf_norm_below":
            evidence["frequencies"] = [Number(ZERO)]
        f = _formula(unsettled(read, self.holds, node))
        while (finding := find(all_of([f, *elsewhere]))).point is not None:
            self.rounds += 1
            point = dict.fromkeys(read.names, ZERO) | finding.point
            if not self.holds and self.claim.function == "hinf_norm_below":
                failing = find(_formula(unsettled(read, True, node)).at(point)).point or {}
                w = failing.get(FREQUENCY, ZERO)
                if self.rounds < _MOST_ROUNDS and all(w != x.value for x in evidence["frequencies"]):
                    evidence["frequencies"].append(Number(w))
                    f = _formula(unsettled(read, False, node))
                    continue
            case = next(_cases_through(point, f), None)
            if case is None or self.rounds > _MOST_ROUNDS:
                raise uncertifiable(
                    "the checker's criterion leaves points open that are no simple special values"
                )
            k, value = read.names.index(case[0]) + 1, case[1]
            cases.append({"parameter": k, "value": Number(value)} | self.evidence([*values, (k, value)], {}))
            elsewhere.append(compared(read.unknown(k) - value, "!="))
        used = {
            key: x for key, x in evidence.items() if key in node.children or not key.startswith("fraction")
        }
        return used | ({"cases": cases} if cases else {}) | _proof(finding, read.names)


def _intervals_of_kharitonov(witness: RegionEvidence, p: Polynomial) -> Part:
    """The bounds on the coefficients of `p`, which they take at the four corners."""
    ends = [[c._substituted(corner) for corner in witness._proof] for c in p.ascending]
    return {"bounds": [as_data([min(x), max(x)]) for x in ends]}


def _draft(answer: Verdict, claim: Claim, where: Formula, has_point: bool) -> Draft:
    witness, names = answer.witness, claim.names
    agree(has_point == (witness.answer is not None))
    if witness.method == "z3":
        _proof(Finding(None, "z3"), names)
    if witness._criterion is None:
        if not has_point:
            raise uncertifiable(
                f"the checker has no criterion for {claim.function} on a region, at this size"
            )
        agree(witness.answer.holds == answer.holds)
        agree(where.at(witness.values) is not FALSE, "the place of its example")
        return draft_of(witness.answer)._replace(proves=())  # that of the substituted problem
    if claim.function == "is_true" and not (claim.sides or witness._criterion.given.parameters):
        raise uncertifiable("no parameter is left once it is expanded; certify each identity in it by itself")
    with unrecorded(), within(None):
        claim, subject, variable = _identity(claim) if claim.sides else (claim, *_subject(claim))
        names = claim.names
        problem = {"unknowns": list(names), "where": as_data(where), **subject}
        point = [witness.values.get(name, ONE) for name in names] if has_point else []
        search = _Search(claim, node_of(problem, variable), answer.holds)
        given = (
            _intervals_of_kharitonov(witness, witness._criterion.stable)
            if witness.method == "kharitonov"
            else {}
        )
        try:
            evidence = search.evidence(list(enumerate(point, 1)), given)
        except (Rejected, Malformed) as error:
            raise uncertifiable(f"the checker does not accept it: {error}") from None
        stated = {"holds": answer.holds} | ({"point": point} if has_point else {})
        proves = ("witness.values",) if has_point else ()
        return Draft("region", written(problem, names), stated, written(evidence, names), variable, proves)


@drafts("for_all")
def _for_all(answer: Verdict, claim: Claim, where: Formula) -> Draft:
    return _draft(answer, claim, where, has_point=not answer)


@drafts("exists")
def _exists(answer: Verdict, claim: Claim, where: Formula) -> Draft:
    return _draft(answer, claim, where, has_point=bool(answer))
