"""Miyasato's example: model following for 1/(s+1)^3, whose sampled model has an unstable zero.

Usage: python examples/multirate.py [output folder]
"""

import sys
from pathlib import Path

from matplotlib import pyplot

import exactctrl as ec

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
folder.mkdir(parents=True, exist_ok=True)
G = ec.load(Path(__file__).parent / "models" / "third_order_lag.toml")

print("zeros with one input a period:", *ec.zeros(ec.c2d(G, 1)))
print("solvable with m = 1?", ec.is_multirate_solvable(G, 1, 1))

designs = {
    "Method 1": ec.multirate(G, 1, 3),
    "Method 2": ec.multirate(G, 1, 2),
    "J1 at 0": ec.multirate(G, 1, 2, frequencies=[0]),
    "J2": ec.multirate(G, 1, 2, weight=1),
    "J2 with J1 = 0": ec.multirate(G, 1, 2, frequencies=[0], weight=1),
}
figure, axes = pyplot.subplots(2, len(designs), figsize=(18, 5), sharey="row")
for column, (name, design) in zip(axes.T, designs.items()):
    run = design.simulate(1, steps=10)
    print(f"\n{name}: J2 = {design.J2:.12g}, ripple = {run.ripple():.4f}")
    for k, gain in enumerate(design.gains, 1):
        print(f"  G_{k}:", *(f"{g:.12g}" for g in gain))
    ec.plot(run, ax=list(column))
    column[0].set_title(name, pad=24)
figure.tight_layout()
figure.savefig(folder / "multirate_known.png")

reference = [(-1) ** (i // 20) if i < 70 else 1 for i in range(100)]
print("\nadaptive runs: the largest error over samples 30 to 99, and the largest input")
for name, m, frequencies in [("Method 1", 3, None), ("Method 2", 2, None), ("Method 2'", 2, [0])]:
    for law in (2, 1):
        controller = ec.multirate_adaptive(3, 1, m, law=law, frequencies=frequencies, covariance=1e8)
        run = ec.simulate_adaptive(controller, G, reference)
        error = max(abs(y - y_M) for y, y_M in zip(run.outputs[30:], reference[30:]))
        print(f"  {name}, law {law}: {float(error):.2g}, {float(max(map(abs, run.inputs))):.0f}")
ec.plot(run)[0].figure.savefig(folder / "multirate_adaptive.png")
