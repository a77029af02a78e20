"""The roots of an integer polynomial, where some agree to hundreds of digits.

FLINT's iteration gains about a bit a step on such a cluster, and doubles its precision every few hundred
steps, so it runs out of memory first. Here the same iteration (Durand-Kerner) jumps into each cluster. A
cluster of `m` roots holds a simple root of the derivative of order `m - 1`, which Newton's method finds
quickly, and the Taylor coefficients there give the distances of the roots.

The search proves nothing. The proof is Smith's bound: with the Durand-Kerner corrections `W` at any `n`
distinct points, the discs of radius `n |W|` cover the roots, and a disc that meets no other holds just one.
"""

from itertools import pairwise
from math import prod

from flint import acb, acb_poly, arb, arb_poly, fmpz_poly

from exactctrl.algebra.raw.field import working_precision
from exactctrl.bounds import check_limit

_EASY_BITS = 1000  # FLINT parts a pair of roots within a second if it costs Euclid's algorithm fewer bits
_HIGHEST_DEGREE = 64  # past it, steps in Python are too slow to help
_SWEEPS, _ROUNDS = 12, 60


def has_tight_cluster(p: fmpz_poly) -> bool:
    """Whether `p` and its derivative seem to share a root, to Euclid's algorithm at a high precision."""
    n = p.degree()
    if not 2 < n <= _HIGHEST_DEGREE or 2 * n * p.height_bits() < _EASY_BITS:
        return False
    with working_precision(_EASY_BITS + 20 * n):
        a, b = arb_poly(p), arb_poly(p.derivative())
        while b.degree() > 0 and not b[b.degree()].contains(0):
            a, b = b, a % b
        return all(c.contains(0) for c in b.coeffs())


def on_circles(coefficients: list[acb]) -> list[acb]:
    """Starting points for the roots, at the distances from 0 that the Newton polygon gives."""
    logs = {k: float(c.abs_upper().log()) for k, c in enumerate(coefficients) if not c.is_zero()}
    hull: list[int] = []
    for k, height in logs.items():
        while len(hull) > 1:
            i, j = hull[-2:]
            if (logs[j] - logs[i]) * (k - j) > (height - logs[j]) * (j - i):
                break
            hull.pop()
        hull.append(k)
    points = [acb(0)] * hull[0]
    for i, j in pairwise(hull):
        log_radius = (logs[i] - logs[j]) / (j - i)
        points += [acb(log_radius, 0.7 + i + 6.283 * k / (j - i)).exp().mid() for k in range(j - i)]
    return points


def _correction(f: acb_poly, points: list[acb], i: int) -> acb:
    x = points[i]
    return f(x) / prod((x - y for j, y in enumerate(points) if j != i), start=f[f.degree()])


def _improve(f: acb_poly, points: list[acb], moving: list[int]) -> None:
    """Move these points towards the roots, each until its correction is lost in rounding."""
    for _ in range(_SWEEPS):
        for i in list(moving):
            if (step := _correction(f, points, i)).contains(0):
                moving.remove(i)
            else:
                points[i] = (points[i] - step).mid()


def _box(f: acb_poly, points: list[acb], i: int) -> acb:
    """A box around Smith's disc. One that meets the real axis is made symmetric about it."""
    radius = (len(points) * _correction(f, points, i)).abs_upper()
    real, imag = points[i].real + arb(0, radius), points[i].imag + arb(0, radius)
    return acb(real, arb(0, imag.abs_upper()) if imag.contains(0) else imag)


def _groups(boxes: list[acb]) -> list[list[int]]:
    """The positions of the boxes, grouped by chains of overlaps."""
    groups: list[list[int]] = []
    for i, box in enumerate(boxes):
        met = [group for group in groups if any(box.overlaps(boxes[j]) for j in group)]
        groups = [group for group in groups if group not in met] + [[i, *(j for g in met for j in g)]]
    return groups


def _closer(f: acb_poly, cluster: list[acb], precision: int) -> list[acb]:
    """Points much nearer to one another, if the roots that these approach are; else the same points."""
    m, flattened = len(cluster), f
    for _ in range(m - 1):
        flattened = flattened.derivative()
    centre, slope = (sum(cluster, acb(0)) / m).mid(), flattened.derivative()
    for _ in range(precision.bit_length() + 4):
        if (step := flattened(centre) / slope(centre)).contains(0):
            break
        centre = (centre - step).mid()
    offsets = on_circles(f(acb_poly([centre, 1])).coeffs()[: m + 1])
    spread = max(abs(x - cluster[0]).mid() for x in cluster)
    is_tighter = len(offsets) == m and all(16 * abs(x) < spread for x in offsets)
    return [(centre + x).mid() for x in offsets] if is_tighter else cluster


def clustered_roots(p: fmpz_poly, bits: int) -> list[acb] | None:
    """Disjoint balls of `bits` correct bits around the roots of a square-free `p`; None if the search fails.

    The imaginary part of a real root is exactly zero.
    """
    if p[0] == 0:
        others = clustered_roots(p.right_shift(1), bits)
        return others and [acb(0), *others]
    precision = 256
    with working_precision(precision):
        points = on_circles(acb_poly(p).coeffs())
    unsettled = [list(range(len(points)))]
    for _ in range(_ROUNDS):
        with working_precision(precision):
            f = acb_poly(p)
            _improve(f, points, [i for group in unsettled for i in group])
            boxes = [_box(f, points, i) for i in range(len(points))]
            unsettled = [g for g in _groups(boxes) if len(g) > 1 or boxes[g[0]].rel_accuracy_bits() < bits]
            if not unsettled:  # a symmetric box with one root holds its conjugate too, so that root is real
                return [acb(box.real) if box.imag.contains(0) else box for box in boxes]
            for group in (g for g in unsettled if len(g) > 1):
                for i, x in zip(group, _closer(f, [points[i] for i in group], precision)):
                    points[i] = x
            if any(_correction(f, points, i).contains(0) for group in unsettled for i in group):
                precision *= 2
        check_limit("digits", precision * 3 // 10, "the number of digits that tell the roots apart")
    return None
