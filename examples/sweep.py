"""Sweep a conjecture over any `concurrent.futures` executor.

The conjecture: a polynomial with positive coefficients is stable if each four neighbours among them pass
the test for a cubic, `a[k+1] a[k+2] > a[k] a[k+3]`. That is true of cubics, and false from degree 4 on.

Values and verdicts pickle, so the same `sweep` runs on one machine or, through Dask, on many:

    with dask.distributed.Client("address of the scheduler") as client:
        sweep(client.get_executor(), degree=6, largest=9)
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import exactctrl as ec


def counterexamples(start, degree, largest):
    """The polynomials that begin with these coefficients and refute the conjecture, each with its verdict."""
    found = []
    for rest in product(range(1, largest + 1), repeat=degree + 1 - len(start)):
        a = start + rest
        passes = all(a[k + 1] * a[k + 2] > a[k] * a[k + 3] for k in range(degree - 2))
        if passes and not (verdict := ec.is_stable(a)):
            found.append((ec.poly(a), verdict))
    return found


def sweep(executor, degree, largest):
    """All counterexamples of this degree with coefficients from 1 to `largest`."""
    starts = list(product(range(1, largest + 1), repeat=2))
    batches = executor.map(partial(counterexamples, degree=degree, largest=largest), starts)
    return [case for batch in batches for case in batch]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for degree in (3, 4):
            found = sweep(pool, degree, largest=5)
            print(f"degree {degree}: {len(found)} counterexamples")
    print(ec.certify(found[0][1]).statement)
