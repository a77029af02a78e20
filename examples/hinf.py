"""H-infinity design after Sampei's tutorial: `python examples/hinf.py [folder]` writes its figures there."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import exactctrl as ec

MODELS = Path(__file__).parent / "models"
LAG, W1, W3 = "(1-s)/((2s+1)(5s+1))", "(0.5s+0.2)/(s+0.002)", "(s+0.3)/(0.1s+1)"
PROBLEMS = {
    "three lags": ("200/((10s+1)(0.05s+1)^2)", "(s/1.5+10)/(s+0.001)", 1),
    "inverse response": (LAG, W1, 0.1, W3),
    "the same, with D12 = 0": (LAG, W1, None, W3),
    "unstable": ("(s+3)/((s-1)(s^2+0.4s+4))", "(0.4s+1)/(s+0.01)", 0.05, "(s+2)/(0.05s+6)"),
    "a pole on the axis": ("1/(s(s+1))", "(0.5s+1)/(s+0.01)", 0.1),
    "K S of 1/(s-1), optimum 2": ("1/(s-1)", None, 1),
    "W S, optimum 2/3": ("(s+1)/(s^2+0.5s+4)", "(2s^2-2.2s+1)/(3s^2+0.2s+0.01)"),
}


def main(folder):
    designs = {name: ec.mixsyn(*problem) for name, problem in PROBLEMS.items()}
    designs["servo"] = ec.mixsyn(LAG, "0.15/s", 0.1, W3, servo=True)
    designs["two masses"] = ec.hinfsyn(ec.load(MODELS / "two_masses.json"), nmeas=1, ncon=1)
    print(f"{'problem':28}{'no controller below':>20}{'proved gamma':>14}  added")
    for name, design in designs.items():
        print(f"{name:28}{design.lower:20.7g}{design.gamma:14.7g}  {design.regularization}")

    K = designs["servo"].K
    print("servo: S(0) =", ec.dcgain(ec.feedback(1, LAG * ec.tf(K))))
    print("servo: robust?", ec.is_robustly_stable(LAG, K, multiplicative=W3))

    # The tutorial's figures 4 and 11: each loop under the inverse of its weight.
    for name, design in (("hinf_mixed", designs["the same, with D12 = 0"]), ("hinf_servo", designs["servo"])):
        figure = Figure(figsize=(6.4, 6), layout="constrained")
        ec.plot(design, ax=figure.add_subplot(), frequencies=(1e-3, 1e2))
        figure.savefig(folder / f"{name}.png", dpi=120)


if __name__ == "__main__":
    target = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
    target.mkdir(parents=True, exist_ok=True)
    main(target)
