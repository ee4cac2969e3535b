"""Which irreps of a subgroup an irrep holds, from its character."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from fractions import Fraction

from exactcg._base.cache import cached
from exactcg._counting.characters import Decomposition, irreps_of_character, weight_system
from exactcg._groups.families import Irrep
from exactcg._subgroups.embedding import Embedding, defining_irreps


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
        for weight, n in irreps_of_character(algebra, character).items():
            found[Irrep(weight, charges)] = n
    return dict(sorted(found.items()))


def defining_rule(embedding: Embedding) -> str:
    """Return the branching of the defining irreps as text, by which a person knows an embedding."""
    rules = []
    for irrep in defining_irreps(embedding.group):
        terms = []
        for own, count in branching(embedding, irrep).items():
            text = embedding.shown_subgroup.irrep_name(own)
            terms.append(text if count == 1 else f"{count}x{text}")
        rules.append(f"{embedding.group.irrep_name(irrep)} -> {' + '.join(terms)}")
    return " and ".join(rules)


def defining_shape(embedding: Embedding) -> Hashable:
    """Return the dimensions in `defining_rule`, which no choice of labels or charges changes."""
    algebra, shapes = embedding.subgroup.algebra, []
    for irrep in defining_irreps(embedding.group):
        parts = [
            tuple(sorted(simple.dimension(weight) for simple, weight in algebra.split(own.weight)))
            for own in Counter(branching(embedding, irrep)).elements()
        ]
        shapes.append(tuple(sorted(parts)))
    return tuple(shapes)
