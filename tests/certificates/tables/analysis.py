"""Roots, ranges, margins, factorizations and coordinates."""

import exactctrl as ec
from tests.certificates.forging import Row, refusal

MIMO = "[1/s, 1/s^2; 0, (s+1)/s]"
FOUR = ec.ss("diag(-1, -2, 3, -4)", [1, 1, 0, 0], [0, 1, 0, 1])

ROWS = {
    "poles": Row(lambda: ec.poles("1/((s^2+4)^2(s^3+s+1))"), "(s^2 + 4)^2"),
    "real_roots": Row(
        lambda: ec.real_roots("(s^2-s-1) s^2 (s^2+1)(s^3-2)"), "the root of s^3 - 2 from ~1.2599"
    ),
    "real_roots_algebraic": Row(lambda: ec.real_roots("s^2 - sqrt(2)"), "the root of s^4 - 2"),
    "no_real_roots": Row(lambda: ec.real_roots("s^2 + 1"), "none"),
    "eigenvalues": Row(lambda: ec.pole_polynomial(FOUR), "eigenvalues"),
    "pole_polynomial": Row(lambda: ec.pole_polynomial(MIMO), "the roots of s^2."),
    "poles_parameter": Row(
        lambda: ec.pole_polynomial(ec.ss("[0 1; -k -c]", [0, 1], [1, 0])), "all real c, k."
    ),
    "zeros": Row(lambda: ec.zeros("(s^2-2)(s-sqrt(3))/(s+1)^3"), "theta"),
    "invariant_zeros": Row(lambda: ec.zero_polynomial(FOUR), "invariant zeros"),
    "transmission_zeros": Row(lambda: ec.zero_polynomial(MIMO), "s^2 + s"),
    "root_counts": Row(
        lambda: ec.root_counts("(s^2+1)^2(s-3)"), "0 are stable, 4 on the boundary and 1 unstable"
    ),
    "jury": Row(lambda: ec.jury_table("(z+1)(z-1/2)"), "1 are stable, 1 on the boundary"),
    "stable_exponential": Row(lambda: ec.is_stable(ec.c2d("1/((s+1)(s+2))", 0.5)), "Every pole"),
    "unstable_exponential": Row(lambda: ec.root_counts(ec.c2d("1/((s-1)(s+2))", 0.5)), "1 unstable"),
    "stabilizable": Row(lambda: ec.is_stabilizable(FOUR), "not all are stable"),
    "detectable": Row(lambda: ec.is_detectable("diag(1/2, 2)", [0, 1], dt=True), "; all are stable"),
    "reachable_parameter": Row(lambda: ec.is_reachable([[0]], [["k"]]), "is zero: k."),
    "dcgain": Row(lambda: ec.dcgain(ec.ss("diag(0, -2)", [0, 1], [1, 1])), "DC gain [1/2]"),
    "dcgain_parameter": Row(lambda: ec.dcgain("k/(z - a)"), "is zero: a - 1."),
    "no_dcgain": Row(lambda: refusal(ec.dcgain, MIMO), "infinite"),
    "at_infinity": Row(lambda: ec.structure_at_infinity("[s, 1; 0, 1/s^2]"), "[-1, 2]"),
    "analysis": Row(lambda: ec.analyze("[(s-1)/(s+2)^2, 1/(s+2)]"), "DC gain"),
    "analysis_of_a_form": Row(lambda: ec.analyze(ec.ctf("s-1", "(s-1)(s+2)")), "McMillan degree 1"),
    "analysis_unrealizable": Row(lambda: ec.analyze(ec.ctf("eye(2)", "s+1")), "McMillan degree 2"),
    "analysis_improper": Row(lambda: ec.analyze("s^2/(s+1)"), "Not every pole"),
    "range": Row(lambda: ec.stable_range("s^3 + 3s^2 + 2s + K"), "of (~5.9"),
    "range_algebraic": Row(lambda: ec.stable_range(ec.feedback("k(s+1)/(s(s-1)(s^2+4s+16))")), "~23.315"),
    "range_surd": Row(
        lambda: ec.stable_range("s^3 + sqrt(2) s^2 + 2s + K"), "(~2.82842712474, ~2.82842712475)"
    ),
    "range_discrete": Row(lambda: ec.stable_range("z^2 + k z + 1/2"), "discrete"),
    "range_undefined": Row(lambda: ec.stable_range("s + 1/k^2"), "; "),
    "range_empty": Row(lambda: ec.stable_range("s^2 + k"), "intervals: none"),
    "margins": Row(lambda: ec.margins("2/(s(s+1)(s+2))"), "gain margins are: ~3 at ~1.41421356237"),
    "margins_many": Row(lambda: ec.margins("20(s+1)^2/(s^3 (s/20+1)^5)"), "; "),
    "margins_discrete": Row(lambda: ec.margins(ec.tf("(z+1)/(4z(z-1))", dt=0.1)), "degrees"),
    "margins_at_an_end": Row(lambda: ec.margins("-2/(s+sqrt(2))"), "not stable"),
    "stable_factors": Row(lambda: ec.stable_factors("3s(s^2-2)"), "theta"),
    "stable_parts": Row(lambda: ec.stable_parts("[z^4/((z-1)(z-2)(z-1/2)), 1]"), "with boundary poles only"),
    "partial_fractions": Row(lambda: ec.partial_fractions("(s^4+1)/(s(s+1)^2)"), "/(s + 1)^2"),
    "h2": Row(lambda: ec.h2_norm_squared("[1/(s+1)^2, (s+3)/(s^2+s+1)]"), "is 21/4."),
    "h2_discrete": Row(lambda: ec.h2_norm_squared("z/(z-1/2)"), "is 4/3."),
    "h2_parameter": Row(lambda: ec.h2_norm_squared("1/(s+a)", assume_stable=True), "wherever"),
    "h2_infinite": Row(lambda: refusal(ec.h2_norm_squared, "1/s"), "infinite"),
    "lyap": Row(lambda: ec.lyap("[0 1; -2 -sqrt(3)]", "[0 0; 0 1]"), "the one solution"),
    "lyap_parameter": Row(lambda: ec.lyap("[a]", "[1]", dt=True), "is zero: a"),
    "no_lyap": Row(lambda: refusal(ec.lyap, "diag(1, -1)", "[1 1; 1 1]"), "no solution, or more than one"),
    "bounded": Row(lambda: ec.is_bounded_signal("sin(2t)"), "is bounded"),
    "unbounded": Row(lambda: ec.is_bounded_signal("t*sin(2t)"), "not bounded"),
    "kalman": Row(lambda: ec.kalman_decomposition(FOUR), "[1, 1, 1, 1]"),
    "luenberger": Row(lambda: ec.luenberger("[1 1 0; 0 1 1; 0 0 2]", "[0 0; 1 2; 0 0]"), "becomes"),
    "zoh": Row(lambda: ec.c2d("[1/(s(s+1)^2), 2]", 0.5), "/(s^3 + 2*s^2 + s) has behind a zero-order hold"),
    "zoh_parameter": Row(lambda: ec.c2d("k/(s-1)", 1), "all real k"),
    "tustin": Row(lambda: ec.c2d("s/(s^2+2)", "T", "tustin"), "all real T"),
    "d2c": Row(
        lambda: ec.d2c("1/(z-0.5)", "tustin", period=1), "/(s + 2/3) the transfer matrix of [1]/(z - 1/2)"
    ),
}
