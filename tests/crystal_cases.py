"""Point groups in floats, and their tensors by brute force."""

import csv
import functools
from pathlib import Path

import numpy as np

import exactcg as cg


def rows(name):
    with open(Path(__file__).parent / "data" / "crystals" / f"{name}.csv") as file:
        return list(csv.DictReader(file))


@functools.cache
def elements(name, of="vector"):
    return [np.array(x.tolist(), dtype=float) for x in cg.point_group(name, of).elements]


def closure(generators):
    found = {}
    queue = [np.eye(len(generators[0]))]
    for g in queue:
        key = np.rint(g * 1e6).astype(int).tobytes()
        if key not in found:
            found[key] = g
            queue += [g @ h for h in generators]
    return list(found.values())


def averaged(name, formula, axial=False, seed=0):
    """Return a random tensor, averaged over the formula's permutations and over the group."""
    first, *words = formula.split("=")
    tensor = np.random.default_rng(seed).normal(size=[3] * len(first))
    for word in words * 300:  # Alternating projections converge; every word here is a swap.
        sign = -1 if word.startswith("-") else 1
        tensor = (tensor + sign * np.einsum(f"{word.lstrip('-')}->{first}", tensor)) / 2
    images = []
    for R in closure(elements(name)):
        image = tensor * (np.linalg.det(R) if axial else 1)
        for _ in first:
            image = np.tensordot(image, R, (0, 1))
        images.append(image)
    return np.mean(images, axis=0)
