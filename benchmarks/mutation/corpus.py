"""The calls whose answers show whether a fault matters. No test or proof takes its cases from here."""

from functools import partial
from random import Random

import exactctrl as ec
from tests.release import samples

CALLS = {name: call for name, call in samples.SAMPLES.items() if " of " not in name and name != "certificate"}


def add(names, *arguments, then=None, **options):
    """A call of each named function. `then` takes its answer on to another."""
    for name in names.split():
        call = partial(getattr(ec, name), *arguments, **options)
        CALLS[f"{name} #{sum(key.startswith(f'{name} #') for key in CALLS) + 1}"] = (
            partial(lambda call: then(call()), call) if then else call
        )


A, B, C = "[0.5 1 0; -1 0.2 2; 1 0 -1.5]", "[1 0; 2 1; 0 -1]", "[1 0 2; 0 3 -1]"
Q, R = "[2 1 0; 1 3 0; 0 0 1]", "[2 0.5; 0.5 1]"
A4, B4 = "[1 2 0 1; 0 -1 1 0; 3 0 2 1; 1 1 0 0]", "[0 0; 0 0; 1 2; 0 0]"
CHAINS = ec.ss("[1 1 0 0; 0 2 1 0; 1 0 -1 2; 2 0 1 3]", "[0 0; 0 0; 1 2; 0 1]", "[1 0 1 0]", dt=True)
UNSTABLE, DISCRETE = ec.ss(A, B, C, "[0 0.5; 0 0]"), ec.ss(A, B, C, dt=0.5)
STABLE = ec.ss("[-1 2 0; -0.5 -2 1; 0 0.3 -3]", B, C)
STABLE_DISCRETE = ec.ss("[0.5 0.2 0; -0.3 0.1 0.4; 0 0.25 -0.5]", B, C, "[1 0; 0.5 0]", dt=True)
HIDDEN = ec.ss("[-1 1 2 0; 0 2 0 0; 0 1 -3 0; 1 0 1 0.5]", [1, 0, 2, 1], "[1 1 0 0]")
WIDE, TALL = (
    "[1/(s+1), 2/(s+2), (s-1)/(s+1)^2; 0.5/(s+1), (s-3)/(s+2), 1/(s+1)]",
    "[(z-2)/(z-0.5)^2; 3/(z+0.25)]",
)
SQUARE = "[(s-1)/(s+1)^2, 2/(s+2); 1/(s+1), 3/(s+2)]"
LOOPS = ("2.5(s+3)/(s(s+1)(s^2+s+4))", "4(s+2)/((s-1)(s+5))", "0.3(z+0.6)/((z-1)(z-0.4))")
LAGS = ("(3-s)/((s+1)(s^2+s+2.5))", "(2s+3)/(s+1.5)^2", "(0.4z+0.1)/(z^2-0.8z+0.3)")

for G in (UNSTABLE, STABLE_DISCRETE, HIDDEN):
    add("analyze minreal kalman_decomposition is_reachable is_observable is_stabilizable is_detectable", G)
    add("reachability_indices observability_indices zeros poles is_stable dcgain tf ctf right_mfd", G)
for G in (WIDE, TALL, SQUARE):
    add("smith_mcmillan structure_at_infinity left_mfd right_mfd ss mcmillan_degree zero_polynomial", G)
    add("partial_fractions step_response hinf_norm realize", G)
for G in (STABLE, STABLE_DISCRETE):
    add("h2_norm_squared hsvd hinf_norm is_passive", G)
    add("gram", G, "c")
    add("gram", G, "o")
    add("hinf_norm_below", G, 4)
    add("lyap", G.A, Q, dt=G.dt)
    add("feedback series parallel append", G, ec.ss("[-0.5]", "[1 2]", "[1; -1]", "[0.2 0; 1 0.1]", dt=G.dt))
for L in LOOPS:
    add("margins root_locus nyquist error_constants damp", L)
    add("is_internally_stable", L, 2)
    add("is_robustly_stable", L, 1, additive=0.1)
    add("stable_range", ec.feedback(ec.tf(L) * ec.tf("k")))
    add("youla", L, then=lambda family: family.controller(0.5))
for G in LAGS:
    add("step_info bandwidth impulse_response inner_outer is_passive", G)
    add("frequency_response", G, 1.5)
add("margins", "2/(3s+1)", 0.5)
add("ctrb obsv", UNSTABLE)
add("eig jordan_form expm", "[2 1 -1; 0 2 3; 0 0 -1]")
add("eig jordan_form", "[1 2 0; -2 1 1; 0 0 3]")
add("expm", "[0 1; -2 -3]", 0.5)
for form in ("controller", "observer", "modal"):
    add("canonical_form", ec.ss("[1 2; 3 0]", [1, 2], [2, -1], 1), form)
add("pade", 0.4, 3, 2)
add("forced_response", "(s+3)/(s^2+3s+2)", "sin(2t)")
add("forced_response", ec.ss("[0 1; -2 -3]", [0, 1], [1, 2]), "ramp", [1, -1])
add("initial_response", ec.ss("[0.5 1; 0 -0.25]", [0, 1], [1, 2], dt=True), [1, -1])
add("laplace is_bounded_signal", "3exp(-2t)*cos(3t) + t^2*exp(-t) - 2")
add("routh_table root_counts is_stable", "s^5 + 2s^4 + 3s^3 + 6s^2 + 5s + 3")
add("routh_table root_counts", "(s^2+4)(s^2+s+3)(s-1)")
add("jury_table root_counts is_stable", "2z^4 - z^3 + 0.6z^2 + 1.5z - 0.4")
add("stable_range", "s^3 + a*s^2 + (b+1)*s + 2a - b")
add("stable_parts", "(s^3+2)/((s-1)^2 (s+3))")
add("stable_parts", "(z+3)/((z-2)(z-0.5))")
add("spectral_factor", "(9-4s^2)/(s^4-5s^2+4)")
add("inner_outer", "[(s-1)/(s+2), 1/(s+2); 0, (s+3)/(s+2)]")
add("dss", "[1 2; 3 -1]", [1, 2], [1, -1], 0, "[2 1; 0 0]")
add("lft", UNSTABLE, "2/(s+3)")
add("feedback", SQUARE, "[1, 2; 0, 1/s]", 1)
add("is_realizable", "[s+1, 2; 3, s]", "s^2+s-6")
add("realize", "[s+1, 2; 3, s]", "(s^2+s-6)")

for method in ("zoh", "foh", "tustin", "matched", "impulse"):
    add("c2d", "(s+3)/((s+1)(s+2))", 0.5, method)
    add("c2d", "2/(s^2+s+3)", 0.2, method)
add("c2d", STABLE, 0.1)
add("c2d", ec.ss("[-1 1; 0 0]", "[1 0; 2 1]", "[1 3]"), 0.5, delay=0.7)
add("c2d", "(s+2)/(s(s+1))", 1, delay=1.25)
add("c2d", ec.ss("[-1 1; 0 -2]", [1, 2], [1, 3]), 0.5, "foh")
add("c2d", STABLE, 0.2, "tustin", prewarp=2)
add("d2c", DISCRETE, "tustin")
add("rationalize", ec.c2d("(s+2)/(s(s+1))", 0.3), 5)
add("rationalize", ec.c2d(STABLE, 0.1), 4)
for G, m, delay in (("(1-s)/((s+1)(s+2))", 2, 0.75), ("(s+2)/s^3", 3, 0), ("(z-2)/((z-0.5)(z+0.3))", 2, 0.5)):
    add("multirate lifted_model is_multirate_solvable", G, 1, m, delay)
    add("multirate", G, 1, m, delay, a_M="z-0.25", then=lambda design: design.simulate([1, 2, -1, 0.5]))
add("multirate", "(s+2)/s^3", 1, 2, frequencies=[0, 1], weight="1/(z-0.5)")
add("multirate", "1/s^2", 1, 2, intersample=True)
for law in (1, 2):
    add(
        "multirate_adaptive", 2, 1, 2, 0.5, law=law, then=lambda c: ec.simulate_adaptive(c, "1/(s^2-1)", 1, 6)
    )

add("deadbeat luenberger deadbeat_family with_input_delay", CHAINS)
add("deadbeat luenberger", A4, B4)
add("deadbeat", "[1 a; 2 3]", "[1; b]")
add("deadbeat deadbeat_family deadbeat_general_form", A, B, (3,))
add("deadbeat", CHAINS, delay=2)
add("deadbeat", A, B, (3, 2), delay=1)
add("deadbeat", A, B, robust=True)
add("is_deadbeat", A, B, "[1 0 2; 0 1 1]")
add("deadbeat_structures count_deadbeat_structures", (4, 2, 1), 5)
add("deadbeat_structures count_deadbeat_structures", (3, 1), delay=1, predictor=True)
add("is_deadbeat_structure deadbeat_chains", (4, 2, 2, 1), (5, 4))
add("place", A, B, [-1, -2 + 1j, -2 - 1j])
add("place", A, B, [-1, -2, -3], robust=True)
add("place", A, B, invariant_factors=["s+1", "(s+1)(s+2)"])
add("place", "[1 2; 3 0.5]", [1, 2], [-1, -2.5])
add("place_observer", A, C, [0.1, 0.2, 0.2])
add("terminal_lq", A, B, Q, R, 4)
add("terminal_lq", CHAINS.A, CHAINS.B, 2, R, 5, then=lambda schedule: schedule.trajectory([1, 0, -2, 1]))
add("free_terminal_lq", A, B, Q, R, 3, final_weight=2)
add("terminal_problem", A, B, "x1^4 + x2^2 + u1^2 + 2*u2^2", 3)
add("has_servo", A, B, C)
for options in ({"deviation": "step"}, {"deviation": "steady"}):
    add("deadbeat_servo", A, B, C, **options)
    add("deadbeat_servo", A, B, C, **options, then=lambda servo: servo.simulate([1, 2], {3: [1, 0, -1]}))
add("care dare lqr dlqr", A, B, Q, R, "[0.1 0; 0 0.2; 0.1 0]")
add("lqr dlqr", "[0 1; 2 -1]", [0, 1], "[5 0; 0 2]", 1)
add("lqe dlqe", A, B, C, R, "[1 0; 0 3]")
for dt in (0, True):
    P = ec.ss("[0.5 1; -1 0.2]", "[1 0 0.5; 0.3 0 1]", "[1 2; 0 0; 1 -1]", "[0 0 0; 0 0 2; 0 0.5 0.3]", dt=dt)
    add("h2syn hinf_assumptions", P, 1, 1)
    add("hinfsyn", P, 1, 1, gap=0.05)
    add("hinfsyn", P, 1, 1, 0.1)
add("mixsyn", "(2-s)/((s+1)(s+3))", "(0.5s+1)/(s+0.1)", 0.2, "s/(s+10)", gap=0.05)
add("mixsyn", "2/(s+1)", "1/s", 0.5, gap=0.05, servo=True, input_scale=2, output_scale=0.5)
add("augw", SQUARE, "1/(s+1)", 0.5, 2)
add("generalized_plant", STABLE, input_disturbance=0.5, noise=0.1, error="1/(s+2)", control=3)
add("round_controller", "1/(s-1)", "(10s+13/3)/(s+7/3)")
add("round_controller", "1/(z-1)", "0.002 (0.02/(z-0.98))^7")  # too fragile in its companion form

PLANT = "[1/(s-1), 2/(s+2); 0, (s+3)/(s+2)]"
add("dual_model", PLANT, "[1, -3, 1/(s+4); 2, 0, -1]")
add(
    "is_dual_model dual_model_controller closed_loop_maps",
    PLANT,
    ec.dual_model(PLANT, "[1, -3, 1; 2, 0, -1]"),
)
add("dual_model_family", PLANT, "(s+1)(s+3)(s+4)")
add("dual_model_family", PLANT, "(s+1)(s+3)", then=lambda family: family.controller())
add("dual_model_family", "(s+2)/(s^2-s+3)", "(s+1)^3", then=lambda family: family.controller())
add("match_model", "(s-2)/((s-1)(s+3))", "(2-s)/((s+1)(s+2))")
add("match_model", PLANT, "[1/(s+1), 0; 0, 2/(s+2)]")
add("youla", PLANT)
add("youla", DISCRETE)
for G, r in (("(s-2)(s-3)/((s+1)^2 (s+4))", "sin(2t)"), ("(s^2-s+2)/(s+1)^3", "1 - exp(-3t)")):
    add("tracking", G, r)
    add("tracking", G, r, True)
    add("tracking", G, r, then=lambda problem: problem.cost("1/(s+2)"))
add("tracking", "(2-s)/(s+1)^2", "step", then=lambda problem: problem.weighted(0.5))
add("tracking", "(2-s)/(s+1)^2", "step - 2*step(t-1)", delay=0.5)
add("tracking", "(2-s)/((s-1)(s+3))", "step", unity_feedback=True)
add("tracking", "(z-2)/(z(z-0.5))", "step", delay=1)
add("tracking", "[(s-1)/(s+1), 1/(s+2); 0, (s-3)/(s+2)]", "[step; 2*step]")
add("tracking", ec.ss("[0 1; -2 -3]", [0, 1], [2, -1]), "step", x0=[1, 0.5])
add("best_initial_state", ec.ss("[0 1; -6 -5]", [0, 1], [2, -1]), "sin(t)")

add("for_all exists", ec.is_stable, "s^3 + a*s^2 + b*s + 2", where=["1 <= a <= 3", "1 <= b <= 4"])
add("for_all", ec.is_stable, "s^3 + a*s^2 + b*s + 2", where=["2 <= a <= 3", "2 <= b <= 4"])
add("for_all exists", ec.is_stable, "z^2 + a*z + 0.5", where="-1 < a < 2")
add("for_all", ec.is_internally_stable, "1/(s-a)", "3(s+1)/s", where="0 < a < 2")
add("for_all", ec.hinf_norm_below, "2/(s^2 + a*s + 2)", 1.5, where="1 <= a <= 3")
add("for_all", ec.is_observable, "[1, 2; 0, a]", "[1, 1]")
add("for_all exists", "a^2 + 2 > 3a", where="a > 0")
add("cases", ec.mcmillan_degree, "(s + a)/((s + 3)(s - a + 2))")

for G in (PLANT, DISCRETE, "(s-2)/((s-1)(s+3))"):
    add("youla", G, robust=True)
add("youla", UNSTABLE, robust=True, pole=-2)
add("youla", ec.ss("[1 1; 0 2]", ["1e-200", "2e-200"], [1, 3]), robust=True)  # past what doubles solve
add("match_model", "(s-2)/((s-1)(s+3))", "(2-s)/((s+1)(s+2))", robust=True)
add("match_model", PLANT, "[1/(s+1), 0; 0, 2/(s+2)]", robust=True)
for G in (
    "(s^3+2)/((s+1)^2 (s^2+2s+5))",
    "1/((s^2-3)(s^3+2s+1))",
    "(z+2)/((z-0.5)^2 (z^2-z+0.5) z)",
    "1/(s^2+a^2)",
):
    add("impulse_response", G, then=lambda y: (str(y), y.to_sympy(), y.evalf(6)))


def banded(n, inputs, outputs, shift=0, dt=0):
    """A model of `n` states, for the methods that only larger ones reach. It is stable without a `shift`."""
    draw = partial(Random(n).choice, (-2, -1, 1, 2))
    bands = [[draw() * (abs(i - j) == 1) - (5 + i % 4) * (i == j) for j in range(n)] for i in range(n)]
    F = ec.matrix(bands) + shift * ec.Matrix.identity(n)
    G, H = ([[draw() for _ in range(b)] for _ in range(a)] for a, b in ((n, inputs), (outputs, n)))
    return ec.ss(F / 16 if dt else F, G, H, dt=dt)


for dt in (0, True):
    for gamma in (0.5, 500):
        add("hinf_norm_below", banded(30, 6, 6, dt=dt), gamma)
    add("hinf_norm hsvd h2_norm_squared", banded(11, 2, 2, dt=dt))
    add("gram", banded(31, 2, 1, dt=dt), "c")
    add("dlqr" if dt else "lqr", (G := banded(12, 2, 1, 6, dt)).A, G.B, 1, R)
add("hinf_norm", banded(12, 6, 6))
add("lqr", (G := banded(24, 1, 1, 6)).A, G.B, 1, 1)
add("zeros zero_polynomial analyze minreal kalman_decomposition tf", banded(16, 2, 2, 6))
add("zero_polynomial", banded(32, 1, 2))
add("eig", banded(14, 1, 1).A)
add("bandwidth", banded(20, 1, 1))
add("is_internally_stable", ec.append(banded(16, 1, 1), banded(17, 1, 1)), "[1, 2; -1, 1/(s+1)]")
add("deadbeat luenberger", G := banded(18, 3, 1, dt=True))
add("is_deadbeat", G.A, G.B, ec.deadbeat(G))
add("place", (G := banded(12, 2, 1)).A, G.B, range(-12, 0))
add("hinfsyn", banded(13, 3, 3, 5) + ec.matrix("[0 0 0; 0 0 1; 0 1 0]"), 1, 1, gap=0.1)
