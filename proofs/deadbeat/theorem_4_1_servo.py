"""Theorem 4.1, properties 1 and 4: the servo's state rests a horizon after each change.

The same gains serve every initial state, step disturbance and step reference, with either deviation.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    G = ec.ss("[1 1 0; 0 1 1; 1 0 2]", "[0 1; 0 0; 1 0]", "[1 0 0; 0 1 0]", dt=True)
    references = {0: ["r1", "r2"], 7: ["r3", "r4"]}
    disturbances = {0: ["d1", "d2", "d3"], 14: ["d4", "d5", "d6"]}
    for deviation in ("step", "steady"):
        for horizon in (3, 5):
            servo = ec.deadbeat_servo(G, horizon=horizon, deviation=deviation)
            run = servo.simulate(references, disturbances, ["x1", "x2", "x3"], steps=21)
            for change in (0, 7, 14):
                rest = range(change + horizon, change + 7)
                assert all(run.outputs[t] == run.references[t] for t in rest)
                assert all(run.states[t + 1] == run.states[t] for t in rest)
    return "one plant, horizons 3 and 5, symbolic state, references and disturbances"


if __name__ == "__main__":
    print(check())
