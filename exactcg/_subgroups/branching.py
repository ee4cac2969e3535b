"""Which irreps of a subgroup an irrep holds, from its character."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from exactcg._base.cache import cached
from exactcg._counting.characters import Decomposition, _Multiplier, weight_system
from exactcg._groups.families import Irrep
from exactcg._subgroups.embedding import Embedding, irrep_text, smallest_irrep


@cached(lambda found: 500 * len(found))
def branching(embedding: Embedding, irrep: Irrep) -> dict[Irrep, int]:
    """Return the subgroup's irreps in ascending order, with their multiplicities."""
    weights, counts = weight_system(embedding.group.algebra, irrep.weight)
    characters: dict[tuple[int | Fraction, ...], Decomposition] = defaultdict(dict)
    for own, n in zip(embedding.restricted(weights, irrep.charges), counts.tolist(), strict=True):
        character = characters[own.charges]
        character[own.weight] = character.get(own.weight, 0) + n
    algebra, found = embedding.subgroup.algebra, {}
    for charges, character in characters.items():
        total: Decomposition = defaultdict(int)
        weights, counts = np.array([*character], dtype=np.int64), np.array([*character.values()])
        _Multiplier(algebra)._add_product(total, {(0,) * algebra.rank: 1}, weights, counts)
        found.update({Irrep(weight, charges): n for weight, n in total.items() if n})
    return dict(sorted(found.items()))


def defining_rule(embedding: Embedding) -> str:
    """Return the branching of the defining irrep as text, by which a person knows an embedding."""
    irrep = smallest_irrep(embedding.group)
    terms = []
    for own, count in branching(embedding, irrep).items():
        text = irrep_text(embedding.subgroup, own)
        terms.append(text if count == 1 else f"{count}x{text}")
    return f"{irrep_text(embedding.group, irrep)} -> {' + '.join(terms)}"
