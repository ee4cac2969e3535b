"""The components of spins from K = L down to 0 or 1/2, as exact limbs.

Step k is K = L - k. The components below K = 0 are mirror images.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from exactcg._basis.factored.stacks import Stack
from exactcg._counting.memory import group_size
from exactcg._linalg.limbs import BITS, Limbs
from exactcg._linalg.units import Normalised
from exactcg._linalg.whitened import Orthonormalised
from exactcg._solve.descent import descent
from exactcg._solve.mixing import Mixing
from exactcg._solve.multiplets import Deferred, Multiplets
from exactcg._solve.tree import Tree


class Chain(NamedTuple):
    """Some `vectors` on each stack in turn, and the `units` that make them orthonormal."""

    vectors: slice
    units: Normalised | Orthonormalised
    numbers: Iterator[Limbs]


def whitened(multiplets: Multiplets) -> Mixing | None:
    """Return the recipe of vectors whose floats need no exact Gram-Schmidt."""
    if isinstance(multiplets, Deferred) and isinstance(multiplets.recipe, Mixing):
        return multiplets.recipe if multiplets.recipe.has_few_zeros else None
    return None


def chains(multiplets: Multiplets, stacks: list[Stack]) -> Iterator[Chain]:
    """Yield all the vectors, in groups."""
    space, (depth,), counts = multiplets.space, multiplets.depth, [len(x.sizes) for x in stacks]
    if isinstance(multiplets, Deferred):
        chosen, recipe = multiplets.chosen, multiplets.recipe
        if (mixing := whitened(multiplets)) is not None:
            short, units = mixing.for_floats(list(chosen), sum(sum(x.sizes) for x in stacks))
            yield Chain(slice(None), units, descent(space, depth, short, counts))
            return
        if isinstance(recipe, Tree) and recipe.has_small_tables:
            factors = recipe.factors(np.concatenate([x.states for x in stacks]), chosen)
            if factors is not None:
                edges = itertools.accumulate((len(x.states) for x in stacks), initial=0)
                rows = itertools.starmap(slice, itertools.pairwise(edges))
                numbers: Iterator[Limbs] = (Limbs.of(factors.block(x).T) for x in rows)
                yield Chain(slice(None), Normalised(factors.norms), numbers)
                return
    top, start = multiplets.top, 0
    while start < len(multiplets):  # The last vectors mostly have shorter integers.
        limbs = 1 + max(multiplets.norms[start:]).bit_length() // 2 // BITS
        group = slice(start, start + group_size(limbs * stacks[-1].sizes[0]))
        numbers = descent(space, depth, Limbs.of(top[:, group]), counts)
        yield Chain(group, Normalised(multiplets.norms[group]), numbers)
        start = group.stop
