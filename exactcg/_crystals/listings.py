"""The printed tables of groups, tensors and harmonics."""

from collections.abc import Sequence

from exactcg._crystals.harmonics import MAX_POLYNOMIAL_DEGREE, invariant_harmonics
from exactcg._crystals.properties import PROPERTIES, PropertyTensor, property_tensor
from exactcg._exact.spins import Spin
from exactcg._formats.listing import Cell, Listing, Panel
from exactcg._groups.point_names import GROUPS, other_settings, parse_point_group


def group_listing() -> Listing:
    rows = [
        [x.name, x.schoenflies, x.system, " ".join(other.name for other in other_settings(x))]
        for x in GROUPS
    ]
    return Listing("point groups", ["group", "schoenflies", "system", "on_other_axes"], rows)


def overview_listing(group: str) -> Listing:
    rows: list[list[Cell]] = [
        [name, kind.formula, "axial" if kind.axial else "polar", len(property_tensor(group, name))]
        for name, kind in PROPERTIES.items()
    ]
    title = f"independent components in the point group {parse_point_group(group)}"
    return Listing(title, ["property", "formula", "parity", "count"], rows)


def tensor_listing(tensor: PropertyTensor) -> Listing:
    """People see the relations, and a matrix of up to two indices. Records hold every component."""
    solved, notation = tensor._solved, tensor._notation
    rows = [
        [notation.name(index), solved.text(index), "yes" if index in solved.independent else "no"]
        for index in solved.sums
    ]
    if len(notation.shape) == 2:
        height, width = notation.shape
        cells = [[solved.text((i, k)) for k in range(width)] for i in range(height)]
        panel = Panel("", notation.symbol, range(1, width + 1), range(1, height + 1), cells)
    else:
        shown = [index for index in solved.listed if solved.sums[index]]
        names, cells = list(map(notation.name, shown)), [[solved.text(x)] for x in shown]
        panel = Panel("", "component", ["value"], names, cells)
    columns = ["component", "value", "independent"]
    return Listing(tensor._heading, columns, rows, tensor._lines(), [panel])


def harmonics_listing(group: str, degrees: Sequence[Spin]) -> Listing:
    """People see the formulas, and their number for each l. Records hold the formulas."""
    # The highest degree comes first, so that one beyond the limit is refused at once.
    found = {l: invariant_harmonics(group, l) for l in sorted(degrees, reverse=True)}
    rows: list[list[Cell]] = []
    notes = ["Y(l,m) is normalised, with Condon-Shortley phases."]
    for l in degrees:
        for k, harmonic in enumerate(found[l]):
            polynomial = str(harmonic.polynomial()) if l <= MAX_POLYNOMIAL_DEGREE else None
            rows.append([l, k, str(harmonic), str(harmonic.norm_squared), polynomial])
            notes.append(f"l = {l}, norm^2 = {harmonic.norm_squared}: {harmonic}")
            if polynomial is not None:
                notes.append(f"  proportional to {polynomial}")
    title = f"invariant harmonics of the point group {parse_point_group(group)}"
    counts = Panel("", "l", degrees, ["count"], [[len(found[l]) for l in degrees]])
    columns = ["l", "number", "harmonic", "norm_squared", "polynomial"]
    return Listing(title, columns, rows, notes, [counts])
