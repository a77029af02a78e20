"""The examples of Okajima and Asai: what a zero at s = 1 costs a tracking output, and what input buys.

Run `python examples/tracking.py [folder]`; the figures go in that folder.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import exactctrl as ec

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
folder.mkdir(parents=True, exist_ok=True)

G = ec.tf("(1-s)/((2s+1)(5s+1))")
designs = {r: ec.tracking(G, r) for r in ("step", "sin(t)", "cos(t)", "(s-2)/(s^2+1)")}
designs["(s-2)/(s^2+1), prefiltered"] = ec.tracking(G, "(s-2)/(s^2+1)", prefilter=True)

for name, best in designs.items():
    print(f"r = {name}")
    print(f"  A = {best.A},  B = {best.B}")
    print(f"  e* = {best.optimal_error},  cost {best.optimal_cost},  Q* = {best.optimal_Q}")
    print(f"  attained: {best.attained}")
    print(f"  steady input {best.steady_input}")
    costs = (f"{best.weighted(delta).cost:.10g} at {delta}" for delta in (0, 0.9, 0.99, 0.999))
    print("  least J, in decimals:", ", ".join(costs))

figure = Figure(figsize=(14, 6), layout="constrained")
for column, r in zip(figure.subplots(2, 3).T, ("step", "sin(t)", "cos(t)")):
    ec.plot(designs[r], ax=column, until=15)
    column[0].set_title(f"r = {r}")
figure.savefig(folder / "tracking_responses.png")

figure = Figure(layout="constrained")
ax = figure.subplots()
ec.plot(designs["(s-2)/(s^2+1)"], "trade-off", ax, label="direct")
ec.plot(designs["(s-2)/(s^2+1), prefiltered"], "trade-off", ax, label="prefiltered")
figure.savefig(folder / "tracking_trade_off.png")
