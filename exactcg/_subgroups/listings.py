"""Branching rules, adapted states and isoscalar factors as printed tables."""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence

from exactcg._exact.surd import Surd
from exactcg._formats.listing import Cell, Listing, Panel
from exactcg._groups.families import Irrep
from exactcg._groups.group import Group
from exactcg._subgroups.branching import branching, defining_rule
from exactcg._subgroups.catalogue import known_embeddings
from exactcg._subgroups.embedding import Embedding
from exactcg._subgroups.isoscalar import Channel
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
    group, subgroup = embedding.group, embedding.shown_subgroup
    rows: list[Sequence[Cell]] = []
    for irrep in irreps:
        for own, count in branching(embedding, irrep).items():
            labels = group.text(irrep), subgroup.text(own)
            rows.append((*labels, subgroup.dimension(own), count, subgroup.irrep_name(own)))
    columns = ("irrep", "subgroup_irrep", "dimension", "multiplicity", "name")
    title = f"branching of {', '.join(map(group.display, irreps))}, {_chain(embedding)}"
    return Listing(title, columns, rows, notes)


def state_listing(
    embedding: Embedding, irreps: Sequence[Irrep], convention: str, notes: list[str], named: bool
) -> Listing:
    whole, part = _writers(embedding, named)
    rows = [
        (whole(irrep), part(own), copy, state, component, value)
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
    named: bool,
) -> Listing:
    group, subgroup = embedding.group, embedding.subgroup
    found = [
        (c, k, x, value)
        for c in targets
        for k, x, value in channel_values(embedding, (*pair, c), convention)
    ]
    rows: list[Sequence[Cell]] = []
    for c, k, x, value in found:
        labels = map(subgroup.text, (x.left, x.right, x.total))
        rows.append((group.text(c), k, *labels, *(getattr(x, n) for n in _COUNTERS), value))
    if found and any(group.display(c) != group.text(c) for c in targets):
        notes = [*notes, f"the columns are {', '.join(map(group.display, targets))}"]
    if named:
        sides = sorted({own for _, _, x, _ in found for own in (x.left, x.right)})
        shown = zip(map(embedding.shown_subgroup.display, sides), sides, strict=True)
        if legend := [text for text, own in shown if text != subgroup.text(own)]:
            notes = [*notes, f"left and right are {', '.join(legend)}"]
    if any(k or any(getattr(x, name) for name in _COUNTERS) for _, k, x, _ in found):
        notes = [*notes, "_k is coupling k, and #k is copy k of a subgroup irrep; both from 0"]
    title = f"isoscalar factors of {_product(embedding, pair)}, {_chain(embedding)}, {convention}"
    columns = ("irrep", "coupling", "left", "right", "total", *_COUNTERS, "value")
    return Listing(title, columns, rows, notes, _panels(embedding, found))


def _panels(embedding: Embedding, found: list[tuple[Irrep, int, Channel, Surd]]) -> list[Panel]:
    """One for each total: a row for each left and right, and a column for each coupling."""
    subgroup, repeated = embedding.shown_subgroup, {c for c, k, _, _ in found if k}
    target, name = map(functools.cache, (embedding.group.irrep_name, subgroup.irrep_name))
    blocks: dict[Irrep, dict[str, dict[str, Surd]]] = defaultdict(lambda: defaultdict(dict))
    for c, k, x, value in found:
        left = _marked(name(x.left), "#", x.left_copy)
        right = _marked(name(x.right), "#", x.right_copy)
        column = _marked(f"{target(c)}_{k}" if c in repeated else target(c), "#", x.total_copy)
        blocks[x.total][_marked(f"{left} x {right}", " _", x.subgroup_coupling)][column] = value
    panels = []
    for own, block in sorted(blocks.items(), reverse=True):
        heads = list(next(iter(block.values())))
        cells = [[line[head] for head in heads] for line in block.values()]
        heading = f"total {subgroup.display(own)}"
        panels.append(Panel(heading, "left x right", heads, list(block), cells))
    return panels


def coefficient_listing(
    embedding: Embedding,
    pair: tuple[Irrep, Irrep],
    targets: Sequence[Irrep],
    convention: str,
    notes: list[str],
    named: bool,
) -> Listing:
    whole, part = _writers(embedding, named)
    rows = []
    for c in targets:
        for (k, *states), value in coefficients_of(embedding, (*pair, c), convention).items():
            row: list[Cell] = [whole(c), k]
            for own, copy, state in states:
                row += [part(own), copy, state]
            rows.append([*row, value])
    sides = [f"{side}{x}" for side in ("total", "left", "right") for x in ("", "_copy", "_state")]
    title = f"coefficients of {_product(embedding, pair)}, {_chain(embedding)}, {convention}"
    return Listing(title, ("irrep", "coupling", *sides, "value"), rows, notes)


def _writers(embedding: Embedding, named: bool) -> list[Callable[[Irrep], str]]:
    """Return what writes an irrep of the group, and of the subgroup; if `named`, with its name."""
    groups = embedding.group, embedding.shown_subgroup
    return [functools.cache(group.display if named else group.text) for group in groups]


def _chain(embedding: Embedding) -> str:
    return f"{embedding.group.name} to {embedding.subgroup.name}"


def _product(embedding: Embedding, pair: tuple[Irrep, Irrep]) -> str:
    return " x ".join(map(embedding.group.display, pair))


def _marked(text: str, mark: str, count: int) -> str:
    return f"{text}{mark}{count}" if count else text
