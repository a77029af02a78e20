"""Matrices of balls, in which a result that doubles have found is proved."""
