"""Formulas in the signs of polynomials, and proofs that a formula holds nowhere."""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from itertools import pairwise, product
from typing import Any, TypeAlias

from .errors import require
from .polynomials import ONE, Multi, Number, Poly, cleared, constant, over, power_of, sign, terms_of
from .reading import Node
from .roots import isolated, real_count

# (the allowed signs, a polynomial) is a comparison; (True, parts) says that all hold, and (False, parts) one.
Formula: TypeAlias = tuple[Any, Any]
Box: TypeAlias = dict[int, tuple[Any, ...]]  # for an unknown: lower, upper, and whether each end is included
TRUE, FALSE = (True, list[Formula]()), (False, list[Formula]())
ANY, POSITIVE, ZERO, NONZERO = {-1, 0, 1}, {1}, {0}, {-1, 1}


def joined(needs_all: bool, parts: Iterable[Formula]) -> Formula:
    """All the parts hold, or one does. Parts that are true or false outright do not stay."""
    kept: list[Formula] = []
    for part in parts:
        if part == (not needs_all, []):
            return part
        kept += part[1] if part[0] is needs_all else [part]
    return kept[0] if len(kept) == 1 else (needs_all, kept)


def mapped(f: Formula, change: Callable[[set[int], Any], Formula], negate: bool = False) -> Formula:
    """The formula, or its negation, with each comparison changed."""
    if isinstance(f[0], set):
        return change(ANY - f[0] if negate else f[0], f[1])
    return joined(f[0] != negate, (mapped(part, change, negate) for part in f[1]))


def negated(f: Formula) -> Formula:
    """The formula does not hold."""
    return mapped(f, lambda signs, p: (signs, p), negate=True)


def reduced(f: Formula, signs_of: Callable[[Multi], set[int]] = lambda _: ANY) -> Formula:
    """What is left of the formula where each polynomial has only these signs."""

    def left(allowed: set[int], p: Any) -> Formula:
        signs = signs_of(p) if any(terms_of(p)) else {sign(constant(p))}
        return TRUE if signs <= allowed else (allowed, p) if signs & allowed else FALSE

    return mapped(f, left)


def _polynomials(f: Formula) -> list[Multi]:
    return [f[1]] if isinstance(f[0], set) else [p for part in f[1] for p in _polynomials(part)]


def ratio(p: Multi, q: Multi) -> Number:
    """The number by which `p` is a multiple of `q`, or 0 if there is none."""
    factor = over(*(x.terms[max(p.terms)] for x in (p, q))) if p and p.terms.keys() == q.terms.keys() else 0
    return factor if factor and q * factor == p else 0


def simplified(f: Formula) -> Formula:
    """What is left of the formula by the comparisons in it that must all hold."""
    clauses = [g for g in (f[1] if f[0] is True else [f]) if isinstance(g[0], set)]

    def known(p: Multi) -> set[int]:
        """The signs that the clauses on multiples of `p` leave to it."""
        return ANY.intersection(*({x * sign(r) for x in signs} for signs, q in clauses if (r := ratio(p, q))))

    return reduced(joined(True, [*((known(p), p) for _, p in clauses), reduced(f, known)]))


def _on_box(p: Multi, box: Box) -> set[int]:
    """The signs that `p` may have on a box.

    Each side is the image of `t >= 0`. If the coefficients in the `t` share a sign, `p` has it or is zero. It
    is not zero if a term survives on each face of the box: one of least or of greatest degree in that `t`.
    """
    faces, p = {}, Multi(zip(p.terms, cleared(list(p.terms.values()))[0]), p.spell)
    for k in p.unknowns():
        (a, b, has_a, has_b), q = box.get(k, (None,) * 4), p.in_unknown(k)
        if a is None and b is None:
            return ANY
        # The unknown is (x + y t)/(u + v t): b - t, a + t, or (a + b t)/(1 + t).
        (x, y, u, v), _ = cleared((b, -1, 1, 0) if a is None else (a, 1, 1, 0) if b is None else (a, b, 1, 1))
        t = Multi([((0,) * k + (1,), 1)], p.spell)
        p = q(x + y * t, u + v * t)
        # At each end that the side includes, one power of t is left: 0 at zero, the highest at infinity.
        faces[k] = [0] * has_b if a is None else [0] * has_a + [q.degree] * has_b
    closed, signs = [k for k in faces if faces[k]], {sign(c) for c in p.terms.values()}
    kept = {tuple(power_of(k, m) for k in closed) for m in p.terms}
    strict = p and all(face in kept for face in product(*(faces[k] for k in closed)))
    return ANY if len(signs) > 1 else signs if strict else signs | ZERO


def _not_in_boxes(f: Formula, tree: Node) -> None:
    """The tree lists each box before its lower and its upper half."""
    boxes: list[Box] = [{}]
    for node in tree:
        require(boxes, "the tree has too many boxes")
        box = boxes.pop()
        if "cut" not in node:
            require(reduced(f, partial(_on_box, box=box)) == FALSE, "the signs on a box settle nothing")
            continue
        k, at, in_lower = node["cut"].integer(), node["at"].rational(), node["in_lower"].flag()
        a, b, has_a, has_b = box.get(k, (None, None, False, False))
        require((a is None or a <= at) and (b is None or at <= b), "a cut misses its box")
        boxes += [box | {k: (at, b, not in_lower, has_b)}, box | {k: (a, at, has_a, in_lower)}]
    require(not boxes, "the boxes do not cover the region")


def _not_on_line(f: Formula, k: int, xs: list[Number]) -> None:
    """The points part the roots of the polynomials in unknown `k` alone. No sign changes between those."""
    # A polynomial has no hash, so it goes by its `id`; `reduced` hands over the same objects.
    polys = {id(p): Poly(map(constant, p.in_unknown(k).c)) for p in _polynomials(f) if p.unknowns() == {k}}
    whole = reduce(lambda a, b: a * (b // a.gcd(b)), polys.values(), ONE)
    require(xs and xs == sorted(xs) and all(map(whole, xs)), "the points must ascend, and be no roots")
    isolated(whole, [ends for ends in pairwise(xs) if real_count(whole, *ends)])
    for a, b in [*zip(xs, xs), *pairwise(xs)]:  # an interval between roots, or the root between a and b
        signs = {key: {0 if real_count(q, a, b) else sign(q(a))} for key, q in polys.items()}
        left = reduced(f, lambda p: signs.get(id(p), ANY))  # noqa: B023
        require(left == FALSE, "the claim fails at or between the roots")


def nowhere(f: Formula, evidence: Node, read: Callable[[Node], Multi]) -> None:
    """The formula holds at no point. The evidence cuts space into boxes, or separates the roots on a line.

    A lemma, such as Polya's, shows `p > 0` wherever `m > 0`, each `w >= 0` and `m p - sum(w g^2) > 0`.
    """
    f = reduced(f)
    for lemma in evidence.listed("lemmas"):  # a comparison that needs p <= 0 also needs the lemma to be unmet
        p, m = read(lemma["positive"]), read(lemma["multiplier"])
        squares = [(read(square["weight"]), read(square["of"])) for square in lemma["squares"]]
        rest = m * p - sum(w * g * g for w, g in squares)
        unmet = negated((True, [(POSITIVE, m), *(({0, 1}, w) for w, _ in squares), (POSITIVE, rest)]))

        def sharpened(signs: set[int], q: Any) -> Formula:
            is_excluded = any(terms_of(q)) and (r := ratio(q, p)) and sign(r) not in signs  # noqa: B023
            return (True, [unmet, (signs, q)]) if is_excluded else (signs, q)  # noqa: B023

        f = reduced(mapped(f, sharpened))
    if "between" in evidence:
        _not_on_line(simplified(f), evidence["unknown"].integer(), [*map(Node.rational, evidence["between"])])
    else:
        _not_in_boxes(simplified(f), evidence["boxes"])
