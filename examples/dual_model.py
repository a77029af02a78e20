"""Eisaka's Dual Model example, its broken variant, and a decoupling design for the same plant.

`python examples/dual_model.py [folder]` writes a handout and a figure there.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import exactctrl as ec

MODELS = Path(__file__).parent / "models"


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    plant, W, broken = (
        ec.load(MODELS / f"dual_model_{name}.toml") for name in ("plant", "candidate", "broken")
    )

    verdict = ec.is_dual_model(plant, W)
    print(verdict.witness)
    print("L_vu =", verdict.witness.L_vu.format())
    print("[C_r, C_y] =", ec.dual_model_controller(plant, W))
    ec.explain(verdict).save(folder / "dual_model.html")

    report = ec.is_dual_model(plant, broken).witness
    print("\nWith one gain halved, this fails:", *report.failed)
    print(report.realizable.witness)
    formula = ec.tf(report.L_vu).inv() * ec.tf(broken.L)
    print("The formula then gives a controller of order", ec.mcmillan_degree(formula))

    decoupling = ec.match_model(plant, "diag(1, 3/(s+3))")
    print("\nA controller that decouples the loop:", decoupling)

    figure = Figure(figsize=(6.4, 8), layout="constrained")
    poles, paper, decoupled = figure.subplots(3)
    ec.plot(verdict, "poles", poles)
    ec.plot(verdict, "response", paper, stop=3).set(title="the paper's controller", ylabel="output")
    ec.plot(decoupling, "response", decoupled, stop=3).set(title="model matching", ylabel="output")
    figure.savefig(folder / "dual_model.png", dpi=120)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
