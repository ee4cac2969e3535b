"""The method of Barthelemy, Dusson, Hernandez and Zhang for l^N, symmetric, in float64.

It lists the classes, builds the sparse matrix M^up, and finds its kernel with SciPy's sparse LU.
The top block is made square by random rows, since its kernel is unstable without pivoting. That
kernel is orthonormalised, and one triangular solve gives the other components.
"""

import itertools
import math

import numpy as np
import scipy.sparse
import scipy.sparse.linalg


class Baseline:
    """The classes of l^N and the ladders between them, shared by all L."""

    def __init__(self, l: int, N: int) -> None:
        self.l, self.N = l, N
        tuples = itertools.combinations_with_replacement(range(2 * l + 1), N)
        states = np.fromiter(itertools.chain.from_iterable(tuples), dtype=np.int64).reshape(-1, N)
        self.digits = (2 * l + 1) ** np.arange(N)[::-1]
        sums = states.sum(axis=1) - N * l
        self.levels = {K: states[sums == K] for K in range(-N * l - 1, N * l + 2)}
        self.ladders: dict[int, scipy.sparse.csr_array] = {}

    def raising(self, K: int) -> scipy.sparse.csr_array:
        """Return J+ from weight K to K + 1, on normalised states."""
        if K not in self.ladders:
            source, target, l = self.levels[K], self.levels[K + 1], self.l
            following = np.concatenate((source[:, 1:], np.full((len(source), 1), 2 * l)), axis=1)
            column, place = (source < following).nonzero()
            state, own = source[column, place], source[column]
            row = (target @ self.digits).searchsorted(own @ self.digits + self.digits[place])
            copies = (own == state[:, None]).sum(axis=1)
            copies *= 1 + (own == state[:, None] + 1).sum(axis=1)
            values = np.sqrt(copies * (state + 1) * (2 * l - state))
            shape = (len(target), len(source))
            self.ladders[K] = scipy.sparse.csr_array((values, (row, column)), shape=shape)
        return self.ladders[K]

    def top_kernel(self, L: int) -> np.ndarray:
        B = self.raising(L)
        count = B.shape[1] - B.shape[0]
        if not B.shape[0] or not count:
            return np.eye(B.shape[1], count)
        extra = np.random.default_rng(0).standard_normal((count, B.shape[1]))
        square = scipy.sparse.vstack((B, scipy.sparse.csr_array(extra)), format="csr")
        lu = scipy.sparse.linalg.splu(square.T)
        return np.linalg.qr(lu.solve(np.eye(B.shape[1], count, -B.shape[0]), trans="T"))[0]

    def basis(self, L: int) -> np.ndarray:
        """Return the amplitudes: a row for each class with |K| <= L, a column for each vector."""
        top = self.top_kernel(L)
        if not L or not top.size:
            return top
        blocks = [[None] * (2 * L + 1) for _ in range(2 * L)]
        for k, K in enumerate(range(-L, L)):
            size = len(self.levels[K])
            blocks[k][k] = math.sqrt((L + K + 1) * (L - K)) * scipy.sparse.eye_array(size)
            blocks[k][k + 1] = -self.raising(K).T
        upper = scipy.sparse.block_array(blocks, format="csc")
        lu = scipy.sparse.linalg.splu(upper[:, : -len(top)], permc_spec="NATURAL")
        return np.concatenate((lu.solve(-(upper[:, -len(top) :] @ top)), top))
