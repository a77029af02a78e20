"""Lemmas on where the roots of a polynomial lie, and on common factors."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import cycle, pairwise

from .errors import require
from .polynomials import Number, Poly, S, as_poly, cleared, dot, over, sign
from .reading import Node


def combination(polys: Sequence[Poly], cofactors: Sequence[Poly]) -> Poly:
    require(len(polys) == len(cofactors), "there must be one cofactor for each polynomial")
    return as_poly(dot(polys, cofactors))


def coprime(polys: Sequence[Poly], cofactors: Node) -> None:
    """The polynomials have no common root."""
    require(combination(polys, cofactors.polys()) == 1, "the cofactors do not show coprimeness")


def on_axis(p: Poly) -> tuple[Poly, Poly]:
    """`E` and `O` with `p(jw) = E(w^2) + jw O(w^2)`."""
    return Poly(p.c[::2]).reflected(), Poly(p.c[1::2]).reflected()


def to_axis(p: Poly, discrete: bool, degree: int | None = None) -> Poly:
    """`p`, or its image under `z = (1+s)/(1-s)`, which takes the left half plane to the unit disc."""
    return p(1 + S, 1 - S, degree) if discrete else p


def mirrored(p: Poly, degree: int, discrete: bool) -> Poly:
    """`p(-s)`, or `z^degree p(1/z)`."""
    return Poly(p[degree - k] for k in range(degree + 1)) if discrete else p.reflected()


def axis_parts(n: Poly, d: Poly, discrete: bool) -> list[Poly]:
    """Polynomials in `w` with `n/d = (real + jw imag)/bottom` and `|n/d|^2 = top/bottom`, in that order.

    That is at `s = jw`, or at `z = (1+jw)/(1-jw)`.
    """
    n, d = (to_axis(p, discrete, max(n.degree, d.degree)) for p in (n, d))
    parts = *on_axis(n * d.reflected()), on_axis(n * n.reflected())[0], on_axis(d * d.reflected())[0]
    return [p(S * S) for p in parts]


def energy(n: Poly, d: Poly, discrete: bool = False) -> Number:
    """The squared H2 norm of a stable `n/d`, by Routh's reduction of `d`, which keeps it (Astrom)."""
    if discrete:  # it is twice that of the image under z = (1+s)/(1-s), over 1 + s
        return energy(to_axis(n, True, d.degree), to_axis(d, True) * (1 + S)) * 2
    require(len(n.c) <= d.degree, "the fraction is not strictly proper")
    total = 0
    for k in range(d.degree, 0, -1):
        half = Poly(x * ((k - j) % 2) for j, x in enumerate(d.c))
        alpha, beta = over(d[k], d[k - 1]), over(n[k - 1], d[k - 1])
        n, d, total = n - half * beta, d - half * S * alpha, total + over(beta * beta, alpha * 2)
    return total


def _ascending(points: Node) -> list[tuple[int, int]]:
    """Zero and the points, each as its numerator and denominator."""
    xs = [Fraction(0), *(item.rational() for item in points)]
    require(all(a < b for a, b in pairwise(xs)), "the points do not ascend from zero")
    return [x.as_integer_ratio() for x in xs]


def stable(p: Poly, points: Node, discrete: bool = False) -> None:
    """Every root is stable (Hermite and Biehler).

    At `w^2 = 0` and the `n - 1` points, `p(jw)` visits `n` quadrants in turn. That takes all the roots that
    `E` and `O` can have, so its phase rises by `n pi/2`, which only `n` roots on the left can give.
    """
    require(len(xs := _ascending(points)) == max(p.degree, 1), "the points do not fit the degree")
    require(p and (q := to_axis(p, discrete)).degree == p.degree, "it is zero, or has a root at -1")
    E, O = on_axis(Poly(cleared(q.c)[0]) * (1 if q[0] > 0 else -1))
    for x, quadrant in zip(xs[: q.degree], cycle([(1, 1), (-1, 1), (-1, -1), (1, -1)])):
        require((sign(E(*x)), sign(O(*x))) == quadrant, "the points do not show stability")


def unstable(p: Poly, evidence: Node) -> None:
    """Some root is not stable: two are opposite, or `|p|` is less on the right than at the mirror point.

    A stable root is nearer to each point `-a + jb` on the left than to its mirror image `a + jb`.
    """
    require(p, "the polynomial is zero")
    if (q := to_axis(p, evidence.discrete)).degree < p.degree:  # there is a root at z = -1
        return
    if "factor" in evidence:
        f = evidence["factor"].poly()
        require(f.degree > 0 and f.divides(q) and f.divides(q.reflected()), "the roots are not opposite")
        return
    a, b = evidence["real"].number(), evidence["imaginary"].number()
    lines = ((x, q % ((S - x) ** 2 + b * b)) for x in (a, -a))  # each equals q at x + jb
    right, left = (line(x) ** 2 + (line[1] * b) ** 2 for x, line in lines)
    require(a > 0 and right < left, "the point does not show instability")


def no_root_from_zero_up(p: Poly, points: Node) -> None:
    """`p` has no root `x >= 0`: by Descartes' rule, on each piece between the points and beyond the last.

    The piece from `a/b` to `c/d` is the image of `t >= 0` under `(a + c t)/(b + d t)`, and 1/0 is infinity.
    """
    p = Poly(cleared(p.c)[0]) * (1 if p[0] > 0 else -1)
    for (a, b), (c, d) in pairwise([*_ascending(points), (1, 0)]):
        q = p(Poly([a, c]), Poly([b, d]))
        require(q[0] > 0 and not any(x < 0 for x in q.c), "the points do not exclude a root")


def sign_changes(xs: Sequence[Number]) -> int:
    """How often the sign changes, where zeros do not count."""
    return sum(a != b for a, b in pairwise(filter(None, map(sign, xs))))


def cauchy_index(top: Poly, bottom: Poly, lower: Number = None, upper: Number = None) -> int:
    """The jumps of `top/bottom` from minus to plus infinity, less those back, by Sturm's theorem.

    The ends are no roots of `bottom`, and None stands for infinity.
    """
    require(bottom and all(x is None or bottom(x) for x in (lower, upper)), "an end of an interval is a root")
    chain, rest = [bottom], top % bottom
    while rest:
        chain.append(rest.monic() * sign(rest.c[-1]))
        rest = -(chain[-2] % chain[-1])
    below = [p.c[-1] * (-1) ** p.degree if lower is None else p(lower) for p in chain]
    return sign_changes(below) - sign_changes([p.c[-1] if upper is None else p(upper) for p in chain])


def real_count(p: Poly, lower: Number = None, upper: Number = None) -> int:
    """The number of distinct real roots between the ends: `p'/p` jumps upwards at each."""
    return cauchy_index(p.derivative(), p, lower, upper)


def real_layers(p: Poly, lower: Number = None) -> Iterator[int]:
    """The numbers of real roots above `lower` whose multiplicity is at least 1, 2, ..."""
    while p.degree > 0:
        yield real_count(p, lower)
        p = p.gcd(p.derivative())


def isolated(p: Poly, intervals: Sequence[Sequence[Number]], lower: Number = None) -> None:
    """The intervals ascend, and hold the real roots of `p` above `lower`, one each."""
    ends = [x for interval in ([lower], *intervals) for x in interval if x is not None]
    require(all(len(x) == 2 for x in intervals) and ends == sorted(ends), "the intervals do not ascend")
    found = [real_count(p, *x) for x in intervals]
    require(found == [1] * real_count(p, lower), "the list of isolated roots is not complete")


def counts(p: Poly, discrete: bool = False) -> tuple[int, int, int]:
    """The numbers of stable roots, of roots on the boundary and of unstable roots, with multiplicity.

    The real and imaginary parts of `p(jw)` share the roots on the axis and the opposite pairs. Each other
    root turns the phase by `pi`, upwards if it is on the left, which the Cauchy index counts.
    """
    require(p, "the polynomial is zero")
    even, odd = on_axis(q := to_axis(p, discrete))
    real, imaginary = even(S * S), odd(S * S) * S
    excess = cauchy_index(real, imaginary) if q.degree % 2 else -cauchy_index(imaginary, real)
    on_boundary = p.degree - q.degree + sum(real_layers(real.gcd(imaginary)))
    left = (p.degree - on_boundary + excess) // 2
    return left, on_boundary, p.degree - on_boundary - left


def is_stable(p: Poly, discrete: bool = False) -> bool:
    """Whether every root is stable. For a high degree, `stable` with its evidence is much faster."""
    return counts(p, discrete)[0] == p.degree
