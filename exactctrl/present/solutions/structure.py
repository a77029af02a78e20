"""Worked solutions of the indices, hidden modes, the Luenberger and Kalman forms, and minimal models."""

from typing import Any

from exactctrl.algebra.linear.krylov import krylov_chains, krylov_indices
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.present import Document, counted, factored, formula, listed, solution, words
from exactctrl.present.solutions._models import (
    SMALL,
    Combination,
    expanded_and_factored,
    root_table,
    sentence,
    state_model,
)
from exactctrl.results import Verdict
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, characteristic_polynomial, tf
from exactctrl.systems.models.realization import reachable_part, unreachable_block
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.stability.stability import Spectrum
from exactctrl.systems.structure.kalman import KalmanDecomposition
from exactctrl.systems.structure.luenberger import LuenbergerForm

_LISTED_UP_TO = 40  # states; to tell which chain has which length takes the long exact vectors


def _name(k: int, i: int, dual: bool) -> Any:
    power = "" if not k else "A" if k == 1 else "A^{@k}"
    return formula((f"c_{{@i}} {power}" if dual else f"{power} b_{{@i}}").strip(), k=k, i=i + 1)


def _search(doc: Document, A: Matrix, B: Matrix, dual: bool = False) -> int:
    """The Krylov vectors in the order of the search, each kept or dropped; returns how many are kept.

    With `dual`, `B` is `C`.
    """
    n, kind = A.nrows, "row" if dual else "column"
    doc.section(
        "The @kinds of the @name matrix",
        kinds=kind + "s",
        name="observability" if dual else "controllability",
    )
    doc.equation(r"A = @A, \quad " + ("C" if dual else "B") + " = @B", A=A, B=B)
    A, B = (A.T, B.T) if dual else (A, B)
    order = r"c_1, c_2, \ldots, c_1 A, c_2 A, \ldots" if dual else r"b_1, b_2, \ldots, A b_1, A b_2, \ldots"
    doc.say(
        f"Let {'$c_i$ be row $i$ of $C$' if dual else '$b_i$ be column $i$ of $B$'}. "
        f"Take the @kinds ${order}$ in turn, and keep each that is independent of those kept before it. "
        "Once one is dropped, so is the rest of its chain.",
        kinds=kind + "s",
    )
    if n > _LISTED_UP_TO:
        lengths = krylov_indices(A, B)
        doc.say(
            "The chains that are kept have these lengths, longest first: @lengths.", lengths=listed(lengths)
        )
        return sum(lengths)
    chains = krylov_chains(A, B)
    if n > SMALL:
        rows = [(_name(0, i, dual), k, _name(k, i, dual)) for i, k in enumerate(chains.lengths)]
        doc.table(["chain of", "kept", "first dropped"], rows)
        return chains.rank
    lines, powers = [], [B]
    for _ in range(max(chains.lengths, default=0)):
        powers.append(A @ powers[-1])
    for k, i in sorted(chains.kept + [(k, i) for i, k in enumerate(chains.lengths)]):
        outcome: Any = "kept"
        if k == chains.lengths[i]:
            terms = zip(chains.relations[:, i].entries, chains.kept)
            relation = Combination([(c, _name(*label, dual)) for c, label in terms])
            outcome = words("dropped: it is $@relation$", relation=relation)
        lines.append((_name(k, i, dual), powers[k][:, i].entries, outcome))
    doc.table([kind, "entries", "outcome"], lines)
    return chains.rank


@solution("reachability_indices", title="Reachability indices")
@solution("observability_indices", title="Observability indices")
def indices(doc: Document, found: tuple[int, ...], A: Matrix, **other: Matrix) -> None:
    """The search, and the lengths of its chains."""
    dual = "C" in other
    rank = _search(doc, A, other["C" if dual else "B"], dual)
    doc.conclude(
        "The indices are the lengths of the chains, longest first: @found. They add up to @r, for @n, "
        "so the pair is @verdict.",
        found=listed(found),
        r=rank,
        n=counted(A.nrows, "state"),
        verdict="not " * (rank < A.nrows) + ("observable" if dual else "reachable"),
    )


@solution("is_reachable", title="Reachability")
@solution("is_observable", title="Observability")
@solution("is_stabilizable", title="Stabilizability")
@solution("is_detectable", title="Detectability")
def hidden_modes(doc: Document, verdict: Verdict, A: Matrix, **other: Any) -> None:
    """The search, and the modes that it does not cover."""
    dual, located = "C" in other, isinstance(verdict.witness, Spectrum)
    M, p = other["C" if dual else "B"], verdict.witness.polynomial
    rank = _search(doc, A, M, dual)
    doc.say("The kept ones span @r of @n.", r=rank, n=counted(A.nrows, "dimension"))
    if p.degree > 0:
        doc.section("The hidden modes")
        if A.nrows <= SMALL:
            block = unreachable_block(A.T, M.T).T if dual else unreachable_block(A, M)
            doc.say("On the remaining dimensions, $A$ acts as $A_h = @block$.", block=block)
        else:
            doc.say("Let $A_h$ be the action of $A$ on the remaining dimensions.")
        expanded_and_factored(doc, r"\det(@x I - A_h)", p)
        if located:
            root_table(doc, p, verdict.witness.discrete, "mode")
    quality = [["reachable", "observable"], ["stabilizable", "detectable"]][located][dual]
    doc.conclude(
        "The pair is @answer. @why", answer="not " * (not verdict) + quality, why=sentence(verdict.reason)
    )
    if located and p.degree > 0:
        doc.figure("The hidden modes.", verdict)


@solution("luenberger", title="The Luenberger form")
def luenberger_form(doc: Document, form: LuenbergerForm, A: Matrix, B: Matrix) -> None:
    """The search, the two transforms, and the pair in the new coordinates."""
    rank = _search(doc, A, B)
    doc.say("The indices, the lengths of the chains, are @indices.", indices=listed(form.indices))
    doc.section("The transforms")
    doc.say(
        r"Each dropped column gives a relation $\sum_k A^k B d_k = 0$. The highest coefficients $d_k$ of the "
        "relations are the columns of $S_2$. The partial sums of Horner's rule on each relation, the last "
        "first, are the columns of $S_1$."
    )
    if rank < A.nrows:
        doc.say("Unit vectors complete $S_1$, for @n.", n=counted(A.nrows - rank, "unreachable state"))
    doc.equation(r"S_1 = @S1, \quad S_2 = @S2", S1=form.S1, S2=form.S2)
    doc.section("The form")
    doc.say(r"With $x = S_1 \bar{x}$ and $u = S_2 \bar{u}$, each chain is a string of integrators or delays.")
    if rank == A.nrows or A.nrows <= SMALL:
        doc.equation(r"S_1^{-1} A S_1 = @A, \quad S_1^{-1} B S_2 = @B", A=form.A, B=form.B)
    doc.say("The only rows that are not fixed by the indices are the last of each block.")
    doc.equation("A^* = @A", A=form.A_star)
    doc.conclude(
        "On the reachable states, the pair is $(J_0 + E A^*, E)$ with blocks of sizes @indices.",
        indices=listed(form.indices),
    )


@solution("kalman_decomposition", title="The Kalman decomposition")
def kalman(doc: Document, parts: KalmanDecomposition, G: StateSpace) -> None:
    """The two subspaces, a basis that fits both, and the four groups of modes."""
    a, b, c, _ = parts.sizes
    doc.section("Two subspaces")
    state_model(doc, G)
    doc.say(
        r"The reachable subspace $R$, spanned by the columns of $B, A B, \ldots$, has dimension @r. The "
        r"unobservable subspace $N$, on which $C, C A, \ldots$ vanish, has dimension @n. They share @a.",
        r=a + b,
        n=a + c,
        a=counted(a, "dimension"),
    )
    doc.section("A basis that fits both")
    doc.say("Start from a basis of what they share. Extend it to $R$, then to $R + N$, then to every state.")
    doc.equation("T = @T", T=parts.T)
    doc.say(r"With $x = T \bar{x}$, the model is block triangular.")
    doc.equation("@G", G=parts.system)
    kinds = [(True, False), (True, True), (False, False), (False, True)]
    rows = [(*kind, size, factored(p)) for kind, size, p in zip(kinds, parts.sizes, parts.polynomials)]
    doc.table(["reachable", "observable", "states", "characteristic polynomial"], rows)
    doc.conclude(
        "The transfer matrix comes from the reachable and observable group alone: @b of the @n.",
        b=b,
        n=counted(G.nstates, "state"),
    )


def _removal(doc: Document, G: StateSpace, minimal: StateSpace) -> None:
    reached = reachable_part(G)
    whole, middle, least = (characteristic_polynomial(x) for x in (G, reached, minimal))
    doc.section("Removing hidden modes")
    doc.say(r"Keep the span of $B, A B, \ldots$, and of that, what $C, C A, \ldots$ can tell apart.")
    rows = [
        ("as given", G.nstates, None),
        ("reachable part", reached.nstates, factored(whole // middle)),
        ("its observable part", minimal.nstates, factored(middle // least)),
    ]
    doc.table(["model", "states", "factor removed"], rows)


def _realization(doc: Document, G: Model, minimal: StateSpace) -> None:
    R = G.rational_matrix()
    doc.section("Realizing the transfer matrix")
    doc.equation(r"D = G(\infty) = @D", D=minimal.D)
    if 1 in G.shape:
        doc.say("With one input or one output, $A$ is a companion matrix of the least common denominator.")
    else:
        doc.say(
            r"Expand $G = D + H_1 @x^{-1} + H_2 @x^{-2} + \ldots$. The block Hankel matrix of the $H_k$ has "
            "rank @n. Its first independent columns are a basis of the states, and $A$ shifts them by one "
            "block. Its characteristic polynomial is the pole polynomial.",
            x=formula(G.var),
            n=minimal.nstates,
        )
    expanded_and_factored(doc, r"\det(@x I - A)", minimal.A.charpoly(R.var or G.var))


@solution("minreal", title="A minimal model")
def minimal_model(doc: Document, minimal: Model, G: Model) -> None:
    """What is removed, or how the states are found."""
    doc.section("The model")
    state_model(doc, G)
    if isinstance(minimal, StateSpace):
        _removal(doc, G, minimal) if isinstance(G, StateSpace) else _realization(doc, G, minimal)
    elif isinstance(G, CharacteristicForm):
        hidden = G.d / characteristic_polynomial(minimal)
        doc.say("In lowest terms, it is $@G$.", G=factored(tf(G)))
        doc.say("Over the pole polynomial of that matrix, $d$ leaves the factor $@h$.", h=factored(hidden))
    else:
        doc.say("A transfer matrix is kept in lowest terms, so it has no hidden mode to remove.")
    doc.section("The minimal model")
    state_model(doc, minimal)
    doc.conclude(
        "It has the same transfer matrix, and order @n.", n=characteristic_polynomial(minimal).degree
    )
