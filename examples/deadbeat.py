"""Deadbeat structures, least overshoot, fixed-terminal LQ and the type-1 servo.

`python examples/deadbeat.py [folder]` prints the thesis's tables of structures, and writes a handout and
figures of its kind there. The plants are this project's own, with the thesis's reachability indices.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import exactctrl as ec

MODELS = Path(__file__).parent / "models"


def structures():
    print("indices (3, 1, 1):", *ec.deadbeat_structures((3, 1, 1)))
    print("with a delay:", *ec.deadbeat_structures((3, 1, 1), delay=1))
    print("  as drops in rank:", *ec.deadbeat_structures((3, 1, 1), delay=1, conjugate=True))
    print("with a predictor:", *ec.deadbeat_structures((3, 1, 1), delay=1, predictor=True))
    print("indices (3, 3, 3, 1, 1):", ec.count_deadbeat_structures((3, 3, 3, 1, 1)), "structures")


def overshoot(G, folder):
    print(f"\nThe canonical form:\n{ec.deadbeat_family(G)}")
    x0, figure = [1] * G.nstates, Figure(layout="constrained")
    best, ax = ec.least_overshoot_deadbeat(G, x0, components=[4]), figure.subplots()
    print(f"\nThe least overshoot of x5, from a state of ones:\n{best}")
    for label, K in (("F G^-1 = 0", ec.deadbeat(G)), ("least overshoot", best.K)):
        ax.plot([float(((G.A - G.B @ K) ** t @ x0)[4, 0]) for t in range(5)], "o-", label=label)
    ax.set(xlabel="step", ylabel="$x_5$", xticks=range(5))
    ax.legend()
    figure.savefig(folder / "deadbeat_overshoot.png")


def fixed_terminal(G, folder):
    for horizon in (2, 3):
        schedule = ec.terminal_lq(G, horizon=horizon)
        print(f"\nhorizon {horizon}: K(0) = {schedule.gains[0]!r}, P(0) = {schedule.cost_matrix!r}")
    ec.explain(ec.terminal_lq(G, horizon=4)).save(folder / "deadbeat_lq.html")


def servo(folder):
    G, figure = ec.ss("(z + 0.5)/((z - 0.5)(z - 0.8)(z + 0.2))"), Figure(layout="constrained")
    ax, least = figure.subplots(), ec.deadbeat_servo(G).horizon
    print("\nMinimum-energy servos:")
    for q in (0, 1, 5):
        design = ec.deadbeat_servo(G, Q=0, horizon=least + q)
        run = design.simulate({0: 1, 10: -1}, disturbance=[0.1] * 3, steps=22)
        energy = sum((b - a)[0, 0] ** 2 for a, b in zip(run.inputs[:10], run.inputs[1:10])) / 2
        print(f"  q = {q}: the input's changes have the energy ~{energy:.4f}")
        ax.plot([float(y) for y in run.outputs], "o-", markersize=4, label=f"$q = {q}$")
    ax.set(xlabel="step", ylabel="output", xticks=range(0, 22, 2))
    ax.legend()
    figure.savefig(folder / "deadbeat_servo.png")


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    structures()
    overshoot(ec.load(MODELS / "deadbeat_three_inputs.toml"), folder)
    fixed_terminal(ec.load(MODELS / "deadbeat_two_inputs.toml"), folder)
    servo(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
