"""How small the gains of `robust=True` are, and whether its controllers survive doubles.

    python -m benchmarks.implementation FOLDER [word ...]

FOLDER holds model files, such as the SLICOT plants. Words pick the files whose names hold one of them.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy
from scipy.signal import place_poles

import exactctrl as ec

TARGET = 10  # the most that a robust gain may be, in units of scipy's


def pole_sets(A, discrete):
    """Distinct poles for a state matrix: near its own, as in practice, and evenly spaced."""
    modes, n = numpy.linalg.eigvals(A), len(A)
    moved = 0.7 * modes / max(1, abs(modes).max()) if discrete else -abs(modes.real) - 1 + 1j * modes.imag
    near = []
    for pole in sorted((z for z in numpy.round(moved, 2) if z.imag >= 0), key=lambda z: (z.real, z.imag)):
        while pole in near:
            pole = numpy.round(pole - 0.01, 2)
        near += [pole, pole.conjugate()] if pole.imag else [pole]
    return {"near": near, "even": [k / 100 if discrete else -k for k in range(1, n + 1)]}


def scipy_norm(A, B, poles):
    """The norm of scipy's gain, and the largest error of its poles. It needs independent inputs."""
    left, sizes, _ = numpy.linalg.svd(B, full_matrices=False)
    rank = numpy.linalg.matrix_rank(B)
    with warnings.catch_warnings(action="ignore"):
        found = place_poles(A, B if rank == B.shape[1] else left[:, :rank] * sizes[:rank], poles, maxiter=10)
    error = max(abs(found.computed_poles - pole).min() for pole in poles)
    return numpy.linalg.norm(found.gain_matrix), error


def placements(G):
    """A line for each set of poles. Scipy gets the reachable part, in an orthonormal basis."""
    A, B = numpy.array(G.A), numpy.array(G.B)
    reached = sum(ec.reachability_indices(G))
    if reached < G.nstates:
        parts = ec.kalman_decomposition(G)
        basis = numpy.linalg.qr(numpy.array(parts.T[:, :reached]))[0]
        A, B = basis.T @ A @ basis, basis.T @ B
    for name, poles in pole_sets(A, G.is_discrete).items():
        start = time.process_time()
        robust = numpy.linalg.norm(numpy.array(ec.place(G, poles, robust=True)))
        seconds, plain = time.process_time() - start, numpy.linalg.norm(numpy.array(ec.place(G, poles)))
        line = f"  place, {name}: plain {plain:.3g}, robust {robust:.3g} in {seconds:.1f} s"
        try:
            reference, error = scipy_norm(A, B, poles)
        except ValueError:
            yield f"{line}; scipy fails"
            continue
        line += f"; scipy {reference:.3g}, poles off by {error:.0e}; ratio {robust / reference:.2g}"
        yield line + " ABOVE THE TARGET" * bool(robust > TARGET * reference)


def rounding(G, name, design, sign):
    start = time.process_time()
    try:
        found = ec.round_controller(G, design(), sign)
    except ec.Undecided as refusal:
        return f"  {name}: TOO FRAGILE, needs {getattr(refusal, 'digits', None)} digits"
    seconds = time.process_time() - start
    return f"  {name}: proved stable in {seconds:.1f} s, needs {found.digits} digits, {found.coordinates}"


def controllers(G):
    factors = ec.youla(G, robust=True)
    yield rounding(G, "robust youla", factors.controller, -1)
    if G.nstates <= 12:  # the plain design has thousands of digits beyond
        yield rounding(G, "plain youla", lambda: ec.youla(G).controller(), -1)
    target = factors.N[:, 0]  # a stable map that the plant can give
    yield rounding(G, "robust match", lambda: ec.match_model(G, target, robust=True), 1)


def main(folder, *words):
    for path in sorted(Path(folder).glob("*.json")):
        if not words or any(word in path.name for word in words):
            G = ec.load(path)
            print(f"{path.stem}: {G.nstates} states, {G.ninputs} inputs", flush=True)
            for lines in (placements(G), controllers(G)):
                for line in lines:
                    print(line, flush=True)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
