"""Normal forms of polynomial matrices, and the divisors, kernels and equations that rest on them.

Everything is written for rows; columns are transposed. `row_module`, `popov`, `hermite`, `smith` and
`elementary` compute on raw rows. `forms`, `divisors`, `kernels`, `equations` and `infinity` are the public
functions, and `checks` tests their answers against the definitions.
"""
