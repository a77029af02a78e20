"""Floating-point checks of norms and designs, which share no code with the solver."""

import numpy as np


def arrays(G):
    return [np.array(M) for M in G.matrices]


def gain(G, frequency):
    """The largest singular value of a state-space model at one frequency (per sample if discrete)."""
    A, B, C, D = arrays(G)
    if frequency == np.inf:
        return np.linalg.norm(D, 2)
    point = np.exp(1j * frequency) if G.is_discrete else 1j * frequency
    return np.linalg.norm(D + C @ np.linalg.solve(point * np.eye(len(A)) - A, B), 2)


def closed_loop(P, K):
    """The matrices of `u = K y` around the last inputs and outputs of `P`."""
    (A, B, C, D), (Ak, Bk, Ck, Dk) = arrays(P), arrays(K)
    (m, p), n, k = Dk.shape, len(A), len(Ak)
    # u and y, as functions of (x, xk, w).
    u = np.linalg.solve(np.eye(m) - Dk @ D[-p:, -m:], np.hstack([Dk @ C[-p:], Ck, Dk @ D[-p:, :-m]]))
    outputs = np.hstack([C, np.zeros((len(C), k)), D[:, :-m]]) + D[:, -m:] @ u
    top = np.hstack([A, np.zeros((n, k)), B[:, :-m]]) + B[:, -m:] @ u
    bottom = np.hstack([np.zeros((k, n)), Ak, np.zeros((k, B.shape[1] - m))]) + Bk @ outputs[-p:]
    states = np.vstack([top, bottom])
    return states[:, : n + k], states[:, n + k :], outputs[:-p, : n + k], outputs[:-p, n + k :]


def sampled_peak(A, B, C, D, discrete):
    """The largest gain on a grid that includes the frequencies of the poles."""
    poles = np.linalg.eigvals(A)
    if discrete:
        points = np.exp(1j * np.concatenate([[0], np.geomspace(1e-4, np.pi, 400), np.angle(poles)]))
    else:
        points = 1j * np.concatenate([[0], np.geomspace(1e-4, 1e5, 400), poles.imag])
    values = D + C @ np.linalg.solve(points[:, None, None] * np.eye(len(A)) - A, B[None].astype(complex))
    return np.linalg.svd(values, compute_uv=False).max()


def assert_achieves(design):
    """The standard loop is stable, and no sampled gain is above gamma."""
    P = design.plant.system
    matrices = closed_loop(P, design.K_standard)
    poles = np.linalg.eigvals(matrices[0])
    assert (abs(poles) < 1 if P.is_discrete else poles.real < 0).all()
    assert sampled_peak(*matrices, P.is_discrete) < float(design.gamma) * (1 + 1e-6)
