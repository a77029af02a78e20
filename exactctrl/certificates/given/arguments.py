"""The rules that compare each posed argument with the one that was given.

Most are compared by their type, under their own name. A method `rule_x` is the rule for a posed `x` that is
not simply the argument `x`.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import prod
from typing import Any

from exactctrl.algebra.reading.constructors import as_list, matrix, poly, ratmatrix, scalar
from exactctrl.algebra.reading.from_roots import from_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.certificates.given import Unread, models
from exactctrl.certificates.given.models import Plain, plain, same_system, same_transfer, step_of
from exactctrl.certificates.given.signals import same_signal
from exactctrl.certificates.given.statements import same_statement
from exactctrl.errors import ExactCtrlError
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.system import System

Check = tuple[str, bool]  # the name of an argument, and whether it was read rightly

# Functions that ask about a transfer matrix, whatever modes a model hides; then arguments that are one.
_OF_TRANSFER = (
    *("h2_norm_squared", "inner_outer", "is_passive", "partial_fractions", "smith_mcmillan"),
    *("spectral_factor", "stable_parts", "step_info", "structure_at_infinity"),
    *("target", "controlled", "Q", "weight", "w1", "w2", "w3"),
)
# Functions whose statement is in discrete time though no argument says so.
_DISCRETE = ("dare", "dlqr", "dlqe", "jury_table")
# Functions whose statement has a time base of its own, or none.
_TIMELESS = (
    *("reachability_indices", "observability_indices", "is_reachable", "is_observable", "ctrb", "obsv"),
    *("luenberger", "canonical_form", "expm", "c2d", "place", "place_observer"),
    *("deadbeat", "is_deadbeat", "is_deadbeat_structure", "deadbeat_family", "deadbeat_general_form"),
    *("least_overshoot_deadbeat", "terminal_lq", "free_terminal_lq", "has_servo", "deadbeat_servo"),
)
# The arguments of the functions that have a certificate on a region, with their defaults.
_CLAIMS: dict[str, dict[str, Any]] = {
    "is_stable": {"x": None},
    "is_internally_stable": {"P": None, "C": None, "sign": -1},
    "hinf_norm_below": {"G": None, "gamma": None},
    "is_reachable": {"A": None, "B": None},
    "is_observable": {"A": None, "C": None},
    "is_realizable": {"G": None, "d": None, "dt": None},
}
_WEIGHTS = ("Q", "R", "QN", "RN", "final_weight")  # each is the identity if it is left out


def _same_matrix(name: str, x: Any, M: Matrix) -> bool:
    """A flat list may be a row, a column or a diagonal, and a number that multiple of the identity."""
    N = matrix(int(name in _WEIGHTS) if x is None else x)
    if N == M or (N.is_zero and M.is_zero):
        return True
    diagonal = N.entries * M.nrows if N.shape == (1, 1) else N.entries
    return 1 in N.shape and M in (N.T, Matrix.diagonal(diagonal))


def _is_model(x: Any) -> bool:
    return isinstance(x, System | dict) or hasattr(x, "to_tf")


def _has_variable(x: Any) -> bool:
    with suppress(ExactCtrlError):
        return _is_model(x) or ratmatrix(x).var is not None
    return False


def _is_flat(x: Any) -> bool:
    return (items := as_list(x)) is not None and all(as_list(item) is None for item in items)


def _unpacked(posed: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """The posed arguments, with those that hold several taken apart under the names of the given ones."""
    parts = dict(posed)
    if "A" in given and isinstance(parts.get("G"), StateSpace):
        parts |= zip("ABCD" if "B" in given else "A", parts.pop("G").matrices)
    if "RN" in given:  # the equation of a filter is that of the dual regulator
        parts |= {"A": parts["equation"].A.T, "C": parts["equation"].B.T, "RN": parts["equation"].R}
    elif equation := parts.pop("equation", None):
        parts |= {name: getattr(equation, name) for name in "ABQR"}
        parts["S" if "S" in given else "N"] = equation.S
    if recipe := parts.pop("recipe", None):
        del parts["plant"]  # the checker forms the weighted plant, or else that is listed as uncertified
        parts |= {name: getattr(recipe, name) for name in ("minor_loop", "input_scale", "output_scale")}
    problem = parts.pop("problem", None)
    if problem and "r" in given:
        parts |= {"G": problem.model, "r": problem.reference}
        parts |= {name: getattr(problem, name) for name in ("delay", "prefilter", "unity_feedback", "x0")}
    elif problem and "a_M" in given:
        parts["a_M"] = problem.a_M
    elif "unity_feedback" in given:  # the method for one stable loop has neither of these
        parts = {"delay": ZERO, "unity_feedback": False} | parts
    return parts


class Reading:
    """The second reading of one call of `function`. `assumed` is what its answer took from `assuming`."""

    def __init__(self, function: str, given: Mapping[str, Any], assumed: tuple[Any, ...] = ()) -> None:
        self.function, self.given, self.assumed = function, dict(given), assumed
        self.posed: dict[str, Any] = {}
        self.systems: list[Plain] = []  # those that were read, for their time bases

    def checks(self, posed: Mapping[str, Any]) -> Iterator[Check]:
        """The comparison of each posed argument, in their order."""
        if self.function == "ss":
            self.given["G"] = self.given.pop("A")
        elif "A" in self.given and not self._spell_out():
            yield "A", False
            return
        self.posed = _unpacked(posed, self.given)
        for name, read in self.posed.items():
            rule = getattr(self, f"rule_{name}", None)
            yield name, rule(read) if rule else self._by_type(name, read)

    def has_time_base(self, variable: str | None) -> bool:
        """Whether a statement in this variable is in the time base of the arguments."""
        if self.function in _TIMELESS or ("claim" in self.given and self.function not in _CLAIMS):
            return True
        if self.function in _DISCRETE or step_of(self.given.get("dt")) is not None:
            return variable == "z"
        discrete = [G for G in self.systems if step_of(G.dt) is not None]
        if self.systems and all(
            map(models.is_static, discrete or self.systems)
        ):  # a gain suits either time base
            return True
        return (variable == "z") == bool(discrete)

    def _spell_out(self) -> bool:
        """Put the matrices in the place of a model that stands for them, and move the other arguments on."""
        A, names = self._argument("A"), list(self.given)[1:]
        stood_for = [name for name in names[:2] if name in ("B", "C", "G")]
        if not (_has_variable(A) or (stood_for and all(self.given[name] is None for name in stood_for))):
            return True
        self.systems.append(plain(A))
        if (model := models.realization(self.systems[-1])) is None:
            return False
        values = [self.given[name] for name in names]
        for _ in stood_for:
            del values[next(k for k, x in enumerate(values) if x is None)]
        self.given.update(zip(names[len(stood_for) :], values))
        self.given.update({name: getattr(model, name.replace("G", "B")) for name in ("A", *stood_for, "D")})
        return True

    def _argument(self, name: str) -> Any:
        if self.given.get(name, ...) is ...:
            raise Unread
        return self.given[name]

    def _by_type(self, name: str, read: Any) -> bool:
        x = self._argument(name)
        if isinstance(read, Matrix):
            return _same_matrix(name, x, read)
        if x is None or read is None:
            return x is read
        if isinstance(read, System):
            return self._same_model(name, plain(x), read)
        if isinstance(read, Polynomial):
            self.systems.append(plain(poly(x)))
            return poly(x).with_var(None) == read.with_var(None)
        if isinstance(read, tuple):  # one number may stand for all
            numbers = matrix(x).entries
            return read == (numbers * len(read) if len(numbers) == 1 else numbers)
        return bool(read == (x if isinstance(read, bool | str) else scalar(x)))

    def _same_model(self, name: str, G: Plain, model: System) -> bool:
        """A transfer function may act on each of several channels."""
        self.systems.append(G)
        H, dt = plain(model), G.dt if self.given.get("dt") is None else self.given["dt"]
        if dt is not True and step_of(dt) not in (None, step_of(H.dt)) and not models.is_static(G):
            return False
        if models.shape_of(G) == (1, 1) != models.shape_of(H):
            G = models.repeated(G, models.shape_of(H)[0])
        may_cancel = name in _OF_TRANSFER or self.function in _OF_TRANSFER
        return same_transfer(G, H) if may_cancel else same_system(G, H)

    def rule_G(self, read: Any) -> bool:
        """It may be given as the pair `L, d`, or as a fraction `N, D`."""
        if self.function == "damp":
            return self.rule_x(read, "G")
        if self.function in ("realize", "is_realizable"):
            return self._same_model("G", models.pair(self._argument("G"), self._argument("d")), read)
        if self.function.endswith("_mfd") and self._argument("D") is not None:
            G = models.fraction(self.given["G"], self.given["D"], self.function.removesuffix("_mfd"))
            return self._same_model("G", plain(G), read)
        return self._by_type("G", read)

    def rule_x(self, read: Any, name: str = "x") -> bool:
        """A model, a state matrix, a polynomial or its coefficients. One number may be any of them."""
        x = self._argument(name)
        if _is_model(x):
            return isinstance(read, System) and self._by_type(name, read)
        R = ratmatrix(x)
        if R.is_constant and R.nrows == R.ncols:
            if isinstance(read, StateSpace):
                return R.at_infinity() == read.A
            return R.nrows < 2 and self._by_type(name, read)
        is_polynomial = R.nrows == 1 and (R.is_constant or (R.ncols == 1 and R.is_polynomial))
        return isinstance(read, Polynomial) == is_polynomial and self._by_type(name, read)

    def rule_L(self, read: Any) -> bool:
        """In discrete time, a delay becomes a part of the loop. A loop that is zero has none."""
        L, delay = plain(self._argument("L")), scalar(self.given.get("delay", 0))
        if delay.is_zero or "delay" in self.posed or ratmatrix(read).is_zero:
            return self._same_model("L", L, read)
        period = step_of(L.dt)
        return period is not None and self._same_model("L", models.delayed(L, int(delay / period)), read)

    def rule_Phi(self, read: Any) -> bool:
        """A flat list is the coefficients of a polynomial."""
        x = self._argument("Phi")
        return self._same_model("Phi", plain(poly(x) if _is_flat(x) else x), read)

    def rule_Q(self, read: Any) -> bool:
        """A weight, or Youla's parameter, for which 0 stands for a matrix of zeros."""
        is_zero = isinstance(read, System) and not read and ratmatrix(self._argument("Q")).is_zero
        return is_zero or self._by_type("Q", read)

    def rule_D(self, read: Matrix) -> bool:
        """Three matrices stand for a model without feedthrough."""
        return _same_matrix("D", self.given.get("D"), read)

    def rule_equation(self, read: Any) -> bool:
        """The weights of a Kalman filter's equation."""
        G, QN, NN = (self.posed[name] for name in ("G", "QN", "NN"))
        return bool(read.Q == G @ QN @ G.T and read.S == G @ NN)

    def rule_uncertainty(self, read: str) -> bool:
        """The name of the weight that was given."""
        return self._argument(read) is not None

    def rule_weight(self, read: Any) -> bool:
        """It is given under the name of its kind of uncertainty."""
        x = self._argument(self.posed["uncertainty"])
        return x is not None and self._same_model("weight", plain(x), read)

    def rule_dt(self, read: Any) -> bool:
        """`has_time_base` compares it, in the draft itself."""
        return True

    def rule_method(self, read: str) -> bool:
        """Tustin's method has two names."""
        return bool(read == self._argument("method").replace("bilinear", "tustin"))

    def rule_period(self, read: Scalar) -> bool:
        """By default it is that of the model."""
        period = self._argument("period")
        return read == step_of(self.systems[0].dt if period is None else period)

    def rule_ratio(self, read: Scalar) -> bool:
        """The share of the power that is left after a drop in decibels."""
        drop = self._argument("dbdrop")
        return read == (ONE / 2 if drop is None else (ONE * 10) ** (scalar(drop) / 10))

    def rule_frequencies(self, read: tuple[Scalar, ...]) -> bool:
        """They are given as `w`."""
        return self._by_type("w", read)

    def rule_nmeas(self, read: int, name: str = "nmeas") -> bool:
        """A generalized plant may bring its own partition."""
        count = self._argument(name)
        return bool(read == (getattr(self.given["P"], name) if count is None else scalar(count)))

    def rule_ncon(self, read: int) -> bool:
        """As `nmeas`."""
        return self.rule_nmeas(read, "ncon")

    def rule_structure(self, read: Any, name: str = "structure") -> bool:
        """The sizes of blocks, in any order."""
        if (x := self._argument(name)) is None:
            return read is None or self.function == "deadbeat_general_form"  # which then takes the indices
        sizes = matrix(f"[{x.strip().strip('()[]')}]" if isinstance(x, str) else x).entries
        return bool(read == tuple(sorted(filter(None, map(int, sizes)), reverse=True)))

    def rule_indices(self, read: Any) -> bool:
        """As `structure`."""
        return self.rule_structure(read, "indices")

    def _factors(self) -> list[Polynomial]:
        x = self._argument("invariant_factors")
        items = ratmatrix(x).entries if as_list(x) is None else x
        factors = (poly(f).monic().with_var(None) for f in items)
        return sorted((f for f in factors if f.degree), key=lambda f: -f.degree)

    def rule_invariant_factors(self, read: Any) -> bool:
        """Polynomials in any order, of which the constant ones do not count."""
        if read is None or self._argument("invariant_factors") is None:
            return read is self.given["invariant_factors"]
        return [f.with_var(None) for f in read] == self._factors()

    def rule_poles(self, read: Polynomial) -> bool:
        """A polynomial, its roots, or the product of the invariant factors."""
        if (x := self._argument("poles")) is None:
            p = prod(self._factors(), start=read**0)
        elif isinstance(x, Polynomial) or (as_list(x) is None and _has_variable(x)):
            p = poly(x).monic()
        else:
            p = from_roots(f"[{x}]" if isinstance(x, str) and "," in x and "[" not in x else x)
        return p.with_var(None) == read.with_var(None)

    def rule_d(self, read: Any) -> bool:
        """The denominator of a family of Dual Models: a polynomial, or a matrix of them."""
        if isinstance(x := self._argument("d"), System):
            raise Unread  # a Dual Model, from which the denominator is computed
        if isinstance(read, Polynomial):
            return self._by_type("d", read)
        self.systems.append(plain(x))
        return same_transfer(plain(x), plain(read))

    def rule_a_M(self, read: tuple[Scalar, ...]) -> bool:
        """The coefficients of a polynomial in `z`, or in `1/z`."""
        x = self._argument("a_M")
        p = poly(x) if _is_flat(x) or ratmatrix(x).is_polynomial else ratmatrix(x)[0, 0].num
        return p.monic().coeffs == tuple(read)

    def rule_r(self, read: Any) -> bool:
        """A signal, in time or as a transform."""
        x = self._argument("r")
        with suppress(ExactCtrlError):  # a transform has a time base
            self.systems.append(plain(x))
        column = read.rational_matrix() if isinstance(read, System) else read.first
        periods = [T for G in self.systems if (T := step_of(G.dt)) is not None]
        return same_signal(x, column.entries, periods[0] if periods and column.var != "s" else None)

    def rule_where(self, read: Any) -> bool:
        """The region, which assumptions may narrow."""
        return same_statement(self._argument("where"), read, self.assumed)

    def rule_claim(self, read: Any) -> bool:
        """A statement, or a function with its arguments."""
        self.function = read.function
        if read.function == "is_true":
            x = self._argument("claim")
            if read.sides:  # the checker gets the text
                return bool("=".join(read.sides) == x.replace("==", "="))
            return same_statement(x, read.arguments[0])
        if (defaults := _CLAIMS.get(read.function)) is None:  # `algebra` has read its arguments, if any has
            return True
        options = {name: x for name, x in self.given.items() if name not in ("claim", "where", "*")}
        inner = Reading(read.function, defaults | dict(zip(defaults, self.given.get("*", ()))) | options)
        is_same = all(is_same for _, is_same in inner.checks(dict(zip(defaults, read.arguments))))
        self.systems = inner.systems
        return is_same
