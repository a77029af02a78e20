"""Model following by multirate sampling, after Miyasato: the input changes `m` times between two samples.

Throughout, `q` is the delay by one period, and a polynomial in it is the tuple of its ascending coefficients.
"""
