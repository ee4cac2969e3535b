"""Adapted states, isoscalar factors and whole couplings, with the labels that users see."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from exactcg._base import progress
from exactcg._base.errors import choice
from exactcg._base.limits import require_memory
from exactcg._base.pickles import by_fields
from exactcg._basis.making import solved
from exactcg._exact.spins import Spin, half
from exactcg._exact.surd import Surd
from exactcg._groups.families import Irrep
from exactcg._groups.group import Group
from exactcg._subgroups import de_swart, isoscalar
from exactcg._subgroups.adapted import adapted
from exactcg._subgroups.embedding import Embedding
from exactcg._subgroups.isoscalar import Channel, Triple

CONVENTIONS = ("canonical", "de Swart")

_ENTRY_BYTES = 300

State: TypeAlias = tuple[Irrep, int, Spin]  # An irrep of the subgroup, its copy and its state.


@dataclass(frozen=True)
class AdaptedState:
    """State `state` of copy `copy` of the subgroup's irrep `irrep`.

    It is Σ components[s]·|s⟩ over the group's states s. States are named as in `Basis.entries`: by
    m for a spin, and otherwise by their index.
    """

    irrep: Hashable
    copy: int
    state: Spin
    components: dict[Spin, Surd]

    def __reduce__(self) -> tuple[Any, ...]:
        return by_fields("adapted state", self)


@dataclass(frozen=True)
class IsoscalarFactor:
    """In copy `coupling` of c in a × b, the factor of the subgroup's coupling of `left`, from a,
    and `right`, from b, to `total`, from c.

    The three `_copy` fields count the repeats of those irreps in a, b and c. `subgroup_coupling`
    counts the repeats of `total` in `left` × `right`. All count from 0.
    """

    coupling: int
    left: Hashable
    right: Hashable
    total: Hashable
    left_copy: int
    right_copy: int
    total_copy: int
    subgroup_coupling: int
    value: Surd

    def __reduce__(self) -> tuple[Any, ...]:
        return by_fields("isoscalar factor", self)


def is_de_swart(embedding: Embedding, convention: object) -> bool:
    """Read the name of a convention, and refuse one that does not apply."""
    if (
        isinstance(convention, str)
        and "".join(filter(str.isalpha, convention.lower())) == "deswart"
    ):
        de_swart.require_flavour(embedding)
        return True
    choice("convention", convention, CONVENTIONS)
    return False


def _state_name(group: Group, irrep: Irrep, state: int) -> Spin:
    return half(2 * state - irrep.weight[0]) if group.has_spins else state


def state_vectors(
    embedding: Embedding, irrep: Irrep, convention: object
) -> Iterator[tuple[State, dict[Spin, Surd]]]:
    """Yield each adapted state with its components on the group's states."""
    embedding.require_own_states("adapted states")
    signs = de_swart.state_signs(embedding, irrep) if is_de_swart(embedding, convention) else {}
    group, subgroup, states = embedding.group, embedding.subgroup, adapted(embedding, irrep)
    require_memory(_ENTRY_BYTES * states.block_entries, "listing these states", "a smaller irrep")
    for own, count in states.multiplicities.items():
        by_state = [states.components(own, k) for k in range(subgroup.dimension(own))]
        sign = signs.get(own, 1)
        for copy in range(count):
            for k, vectors in enumerate(by_state):
                vector = {_state_name(group, irrep, s): sign * x for s, x in vectors[copy].items()}
                yield (own, copy, _state_name(subgroup, own, k)), vector


def states_of(embedding: Embedding, irrep: Irrep, convention: object) -> list[AdaptedState]:
    return [
        AdaptedState(embedding.subgroup.label(own), copy, state, vector)
        for (own, copy, state), vector in state_vectors(embedding, irrep, convention)
    ]


def channel_values(
    embedding: Embedding, irreps: Triple, convention: object
) -> Iterator[tuple[int, Channel, Surd]]:
    """Yield the isoscalar factors, by coupling and then by channel."""
    converts = is_de_swart(embedding, convention)
    if (pair := isoscalar.couplings(embedding, irreps)) is None:
        return
    coupled, allowed = pair
    found = isoscalar.factors(embedding, irreps, coupled, allowed)
    if converts:
        found = de_swart.converted(found, embedding, irreps, coupled)
    for k in range(len(coupled)):
        for channel, value in zip(found.channels, found.values(k), strict=True):
            yield k, channel, value


def factors_of(embedding: Embedding, irreps: Triple, convention: object) -> list[IsoscalarFactor]:
    label, found = embedding.subgroup.label, []
    for k, x, value in channel_values(embedding, irreps, convention):
        labels = label(x.left), label(x.right), label(x.total)
        counters = x.left_copy, x.right_copy, x.total_copy, x.subgroup_coupling
        found.append(IsoscalarFactor(k, *labels, *counters, value))
    return found


def coefficients_of(
    embedding: Embedding, irreps: Triple, convention: object
) -> dict[tuple[int, State, State, State], Surd]:
    """Return the non-zero coefficients by coupling and adapted states of c, a and b, ascending."""
    factors = list(channel_values(embedding, irreps, convention))
    if not factors:
        return {}
    a, b, c = (adapted(embedding, irrep) for irrep in irreps)
    bound = (factors[-1][0] + 1) * c.module.size * math.isqrt(a.block_entries * b.block_entries)
    require_memory(_ENTRY_BYTES * bound, "listing these coefficients", "isoscalar_factors")
    found: dict[tuple[int, State, State, State], Surd] = {}
    for done, (k, x, value) in enumerate(factors):
        progress.report(f"writing out isoscalar factor {done + 1:,} of {len(factors):,}")
        problem = isoscalar.pair_problem(embedding.subgroup, (x.left, x.right, x.total))
        basis = solved(problem, "coupled", True, False)[x.subgroup_coupling]
        for _, K, (m, n), own in basis.entries():
            key = (
                k,
                (x.total, x.total_copy, K),
                (x.left, x.left_copy, m),
                (x.right, x.right_copy, n),
            )
            found[key] = found.get(key, 0) + value * own  # An overlap of integer vectors: one surd.
    return {key: found[key] for key in sorted(found) if found[key]}
