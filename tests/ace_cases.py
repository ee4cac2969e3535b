"""Neighbourhoods and brute-force lists of products, for the tests of ACE bases."""

import functools
import itertools

import numpy as np
from harmonics import harmonics


def neighbours(species, seed=0, samples=(), count=7):
    """Return the names and the positions of some atoms."""
    rng = np.random.default_rng(seed)
    return np.resize(species, count), rng.normal(size=(*samples, count, 3))


def radial(n, points):
    return np.cos(1.7 * n * np.linalg.norm(points, axis=-1))


def one_body_value(names, points, name, n, l, m, real=False):
    terms = (names == name) * radial(n, points) * harmonics(l, points, real)[..., l + m]
    return terms.sum(axis=-1)


def one_body_values(ace, names, points):
    return np.stack([one_body_value(names, points, *x, ace.real) for x in ace.one_body], axis=-1)


@functools.cache
def products_by_brute_force(species, order, nmax, lmax, keep):
    triples = list(itertools.product(species, range(1, nmax + 1), range(lmax + 1)))
    return [
        product
        for k in range(1, order + 1)
        for product in itertools.combinations_with_replacement(triples, k)
        if keep(product)
    ]


def dimension_by_weights(product, L):
    """Count the monomials with Σm = L, less those with Σm = L + 1; none for the wrong parity."""
    if (sum(l for _, _, l in product) + L) % 2:
        return 0
    ranges = [[(triple, m) for m in range(-triple[2], triple[2] + 1)] for triple in product]
    monomials = {tuple(sorted(factors)) for factors in itertools.product(*ranges)}
    sums = [sum(m for _, m in monomial) for monomial in monomials]
    return sums.count(L) - sums.count(L + 1)
