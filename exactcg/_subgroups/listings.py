"""Branching rules, adapted states and isoscalar factors as printed tables."""

from collections import defaultdict
from collections.abc import Sequence

from exactcg._exact.surd import Surd
from exactcg._formats.listing import Cell, Listing, Panel
from exactcg._groups.families import Irrep
from exactcg._groups.group import Group
from exactcg._subgroups.branching import branching, defining_rule
from exactcg._subgroups.catalogue import known_embeddings
from exactcg._subgroups.embedding import Embedding, irrep_text
from exactcg._subgroups.naming import described, fitting_embeddings
from exactcg._subgroups.records import channel_values, coefficients_of, state_vectors

_COUNTERS = ("left_copy", "right_copy", "total_copy", "subgroup_coupling")


def subgroup_listing(group: Group) -> Listing:
    rows = [(x.full_name, defining_rule(x)) for x in known_embeddings(group)]
    return Listing(f"the known subgroups of {group.name}", ("subgroup", "defining_irrep"), rows)


def embedding_notes(embedding: Embedding, name: str | None) -> list[str]:
    """Say which embedding is taken, and which others fit its name, if it was named."""
    others = () if name is None else fitting_embeddings(embedding.group, name)[1:]
    return [
        f"the subgroup is {described(embedding)}",
        *(f"the name also fits {described(x)}" for x in others),
    ]


def branching_listing(embedding: Embedding, irreps: Sequence[Irrep], notes: list[str]) -> Listing:
    group, subgroup = embedding.group, embedding.subgroup
    rows = [
        (irrep_text(group, irrep), irrep_text(subgroup, own), subgroup.dimension(own), count)
        for irrep in irreps
        for own, count in branching(embedding, irrep).items()
    ]
    columns = ("irrep", "subgroup_irrep", "dimension", "multiplicity")
    return Listing(f"branching, {_chain(embedding)}", columns, rows, notes)


def state_listing(
    embedding: Embedding, irreps: Sequence[Irrep], convention: str, notes: list[str]
) -> Listing:
    group, subgroup = embedding.group, embedding.subgroup
    rows = [
        (irrep_text(group, irrep), irrep_text(subgroup, own), copy, state, component, value)
        for irrep in irreps
        for (own, copy, state), vector in state_vectors(embedding, irrep, convention)
        for component, value in vector.items()
    ]
    columns = ("irrep", "subgroup_irrep", "copy", "state", "component", "value")
    return Listing(f"adapted states, {_chain(embedding)}, {convention}", columns, rows, notes)


def factor_listing(
    embedding: Embedding,
    pair: tuple[Irrep, Irrep],
    targets: Sequence[Irrep],
    convention: str,
    notes: list[str],
) -> Listing:
    """One panel for each total: a row for each left and right, and a column for each coupling."""
    group, subgroup = embedding.group, embedding.subgroup
    found = [
        (c, k, x, value)
        for c in targets
        for k, x, value in channel_values(embedding, (*pair, c), convention)
    ]
    repeated = {c for c, k, _, _ in found if k}
    rows: list[Sequence[Cell]] = []
    blocks: dict[Irrep, dict[str, dict[str, Surd]]] = defaultdict(lambda: defaultdict(dict))
    for c, k, x, value in found:
        target = irrep_text(group, c)
        left, right, total = (irrep_text(subgroup, own) for own in (x.left, x.right, x.total))
        rows.append((target, k, left, right, total, *(getattr(x, n) for n in _COUNTERS), value))
        row = f"{_marked(left, '#', x.left_copy)} x {_marked(right, '#', x.right_copy)}"
        column = _marked(f"{target}_{k}" if c in repeated else target, "#", x.total_copy)
        blocks[x.total][_marked(row, " _", x.subgroup_coupling)][column] = value
    panels = []
    for own, block in sorted(blocks.items(), reverse=True):
        heads = list(next(iter(block.values())))
        cells = [[line[head] for head in heads] for line in block.values()]
        heading = f"total {irrep_text(subgroup, own)}"
        panels.append(Panel(heading, "left x right", heads, list(block), cells))
    if repeated or any(getattr(x, name) for _, _, x, _ in found for name in _COUNTERS):
        notes = [*notes, "_k is coupling k, and #k is copy k of a subgroup irrep; both from 0"]
    title = f"isoscalar factors of {_product(embedding, pair)}, {_chain(embedding)}, {convention}"
    columns = ("irrep", "coupling", "left", "right", "total", *_COUNTERS, "value")
    return Listing(title, columns, rows, notes, panels)


def coefficient_listing(
    embedding: Embedding,
    pair: tuple[Irrep, Irrep],
    targets: Sequence[Irrep],
    convention: str,
    notes: list[str],
) -> Listing:
    rows = []
    for c in targets:
        for (k, *states), value in coefficients_of(embedding, (*pair, c), convention).items():
            row: list[Cell] = [irrep_text(embedding.group, c), k]
            for own, copy, state in states:
                row += [irrep_text(embedding.subgroup, own), copy, state]
            rows.append([*row, value])
    sides = [f"{side}{x}" for side in ("total", "left", "right") for x in ("", "_copy", "_state")]
    title = f"coefficients of {_product(embedding, pair)}, {_chain(embedding)}, {convention}"
    return Listing(title, ("irrep", "coupling", *sides, "value"), rows, notes)


def _chain(embedding: Embedding) -> str:
    return f"{embedding.group.name} to {embedding.subgroup.name}"


def _product(embedding: Embedding, pair: tuple[Irrep, Irrep]) -> str:
    return " x ".join(irrep_text(embedding.group, irrep) for irrep in pair)


def _marked(text: str, mark: str, count: int) -> str:
    return f"{text}{mark}{count}" if count else text
