from fractions import Fraction

from hypothesis import example, given
from hypothesis import strategies as st

import exactctrl as ec
from exactctrl.algebra.approximate.decimals import magnitude, rounded, rounded_among_neighbours

numbers = st.builds(lambda x, e: x * Fraction(10) ** e, st.fractions(), st.integers(-400, 400))


@given(numbers, st.integers(1, 30))
@example(Fraction(-25, 1000), 1)
@example(Fraction(10**40 - 1), 45)
@example(Fraction(1, 10**400), 3)
def test_the_quick_rounding_is_that_of_a_scalar(x, digits):
    assert rounded(ec.matrix([[x]]), digits)[0, 0] == ec.scalar(x).rounded(digits)
    assert not x or 1 <= abs(x) / Fraction(10) ** magnitude(ec.scalar(x)) < 10


def test_an_entry_keeps_fewer_digits_beside_larger_ones():
    M = ec.matrix("[1.26 0.00126 0.000126; 0 1.26 0; 0 0 1.26]")
    assert rounded_among_neighbours(M, 2) == ec.matrix("[1.3 0.001 0; 0 1.3 0; 0 0 1.3]")
    assert rounded_among_neighbours(ec.matrix("[1 1.26e-9]"), 2) == ec.matrix("[1 1.3e-9]")
