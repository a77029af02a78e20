"""Fields, polynomials, rational functions and matrices. Knows no control; alone imports flint."""
