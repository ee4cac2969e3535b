"""Read the name of a subgroup: "SU(2)xU(1)", "remove 1,3" or "SO(3):principal"."""

import re
from dataclasses import replace

from exactcg._base.errors import InputError, shown, warn
from exactcg._groups.group import Group, parse_group
from exactcg._subgroups.branching import defining_rule
from exactcg._subgroups.catalogue import STANDARD, known_embeddings
from exactcg._subgroups.dynkin import numbering, without_nodes
from exactcg._subgroups.embedding import Embedding

_NODES = re.compile(r"(remove|extended) ?([0-9]{1,9}(?:[, ]+[0-9]{1,9})*)")


def named_embedding(group: Group, text: str) -> Embedding:
    """Return the embedding that a name stands for, with a warning if that is open to doubt.

    It is not if only one is listed under this very name, or if one of those is the standard one.
    """
    taken, *others = fitting_embeddings(group, text)
    spelling = _spelling(taken.subgroup), taken.subgroup.moduli
    alike = [
        x for x in known_embeddings(group) if (_spelling(x.subgroup), x.subgroup.moduli) == spelling
    ]
    is_settled = len({x.rows for x in alike}) == 1 or any(x.kind == STANDARD for x in alike)
    if others and not is_settled:
        warn(
            f"{shown(text)} fits several subgroups of {group.name}. It is taken as "
            f"{described(taken)}; for another write {'; or '.join(map(described, others))}"
        )
    return taken


def described(embedding: Embedding) -> str:
    return f"{embedding.full_name!r}, where {defining_rule(embedding)}"


def fitting_embeddings(group: Group, text: str) -> list[Embedding]:
    """Return the distinct embeddings that a name fits, the preferred one first."""
    name, _, kind = (" ".join(part.split()) for part in text.partition(":"))
    candidates = list(known_embeddings(group))
    is_kind = _NODES.fullmatch(name.lower()) or any(x.kind == name.lower() for x in candidates)
    if is_kind and not kind:
        name, kind = "", name
    if nodes := _NODES.fullmatch(kind.lower()):
        candidates = [_removal(group, nodes[1], nodes[2])]
    elif kind:
        candidates = [x for x in candidates if x.kind == kind.lower()]
    if name or not kind:
        candidates = _fitting(candidates, name)
    if not candidates:
        names = dict.fromkeys(x.subgroup.name for x in known_embeddings(group))
        raise InputError(
            f"unknown subgroup {shown(text)} of {group.name}; the known ones are "
            f"{', '.join(names) or 'none'}. Others are given by the nodes to remove, as in "
            "'remove 1,2', or by their generators"
        )
    distinct: dict[object, Embedding] = {}
    for embedding in candidates:
        distinct.setdefault(frozenset(embedding.rows), embedding)
    return list(distinct.values())


def _removal(group: Group, word: str, listed: str) -> Embedding:
    nodes, rank = sorted(map(int, re.split("[, ]+", listed))), group.algebra.rank
    if len(set(nodes)) < len(nodes) or not 1 <= nodes[0] <= nodes[-1] <= rank:
        raise InputError(
            f"cannot remove the nodes {shown(listed)}: they must be distinct, and those of "
            f"{group.name} are numbered from 1 to {rank}"
        )
    if word == "extended" and len(group.algebra.summands) > 1:
        raise InputError(f"{group.name} is not simple, so it has no extended diagram")
    return without_nodes(group, nodes, word == "extended")


def _fitting(candidates: list[Embedding], name: str) -> list[Embedding]:
    """Return the candidates that are this group, perhaps less all their U(1) factors.

    Those that also spell their factors alike come first, so that SO(3) is not taken for SU(2).
    """
    try:
        wanted = parse_group(name)
    except InputError:
        return []
    if any(wanted.moduli):  # A parity.
        return []
    found = []
    for candidate in candidates:
        own, rank = candidate.subgroup, candidate.subgroup.algebra.rank
        order = numbering(own.algebra.cartan, wanted.algebra.cartan)
        if order is not None and wanted.moduli in (own.moduli, ()):
            rows = [candidate.rows[k] for k in (*order, *range(rank, rank + len(wanted.moduli)))]
            unlike = _spelling(own) != _spelling(wanted), own.moduli != wanted.moduli
            found.append((unlike, replace(candidate, subgroup=wanted, rows=tuple(rows))))
    return [embedding for _, embedding in sorted(found, key=lambda item: item[0])]


def _spelling(group: Group) -> list[str]:
    return sorted(family.name for family in group.families if family.algebra.rank)
