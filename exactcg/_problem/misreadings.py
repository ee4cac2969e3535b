"""Notes on text whose released reading is probably not the one that was meant."""

import re

from exactcg._base.errors import InputError, shown, warn
from exactcg._groups.group import parse_group
from exactcg._groups.point_names import find_point_group


def warn_of_misreadings(items: list[str]) -> None:
    """Say how the items of a written list are read, where that is probably not what they mean."""
    for item in dict.fromkeys(items):
        copies = re.fullmatch(r"([0-9]+)[xX]([^+]+)", item)
        if copies and not re.search(r"[0-9.][eEoO]", item):
            note = (
                f"{shown(item)} is read as one factor, a sum with the multiplicity {copies[1]}; "
                f"for a product of two factors write {shown(' '.join(copies.groups()))}"
            )
        elif times := re.search(r"(?:^|\+)([0-9]+)×([0-9]+(?:/2)?[eo])", item):
            note = (
                f"the × in {shown(item)} is read as separating two factors; for copies within one "
                f"factor write {shown('x'.join(times.groups()))}"
            )
        else:
            continue
        warn(note)


def explain_point_group(name: str) -> None:
    """Say so if --group has the name of a point group: in a note if it is a Lie algebra's too."""
    if (group := find_point_group(name)) is None:
        return
    try:
        algebra = parse_group(name).name
    except InputError:
        raise InputError(
            f"{shown(name)} is a point group, and --group takes Lie groups; "
            f"use --point-group {group.name}, or `exactcg crystal {group.name}`"
        ) from None
    warn(
        f"--group {algebra} is the Lie algebra {algebra}; "
        f"for the point group {group} use --point-group {group.name}"
    )
