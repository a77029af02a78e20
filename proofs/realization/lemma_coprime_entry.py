"""Lemma: one entry coprime to d leaves only the 2x2 minors through it

Let L = [p, b; c, M] with p coprime to d, and let the 2x2 minors through p be p M - c b = d S. Then a
k-by-k minor through p, times p^(k-2), is d^(k-1) det S; and one that avoids p, times p^k, is det(c b +
d S), which is d^(k-1) (d det S + b adj(S) c). As p is coprime to d, d^(k-1) divides both. A minor with
p's row or column alone is the second kind, after that row or column is repeated, with zeros in S.
"""

import exactctrl as ec

STRENGTH = "proved"


def symbols(letter, nrows, ncols):
    return ec.matrix([[f"{letter}{i}{j}" for j in range(ncols)] for i in range(nrows)])


def check() -> str:
    p, d = ec.scalar("p"), ec.scalar("d")
    for k in (2, 3, 4):
        b, c, S = symbols("b", 1, k), symbols("c", k, 1), symbols("x", k, k)
        L = ec.Matrix.block([[ec.matrix(p), b], [c, (c @ b + S * d) / p]])
        assert L[:k, :k].det() * p ** (k - 2) == d ** (k - 1) * S[:-1, :-1].det()
        assert L[1:, 1:].det() * p**k == d ** (k - 1) * (d * S.det() + (b @ S.adjugate() @ c)[0, 0])
    return "minors of sizes 2 to 4, symbolic entries"


if __name__ == "__main__":
    print(check())
