"""Achievable tracking errors of a stable plant under a bounded input, and the best of them."""
