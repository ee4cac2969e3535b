"""Read a symmetry that is a word, a Young diagram, a tableau, or a list of these."""

import numbers
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

from exactcg._base.errors import InputError, InputTypeError, choice, shown
from exactcg._base.lists import as_items
from exactcg._base.words import counted
from exactcg._problem.diagrams import Blockwise, Filled
from exactcg._problem.exchange import ANTISYMMETRIC, SYMMETRIC, Row
from exactcg._problem.partitions import (
    Diagram,
    Tableau,
    diagram_of,
    first_tableau,
    is_standard,
)
from exactcg._problem.symmetry import (
    SYMMETRIES,
    Blocks,
    Symmetry,
    exchange_of,
    find_blocks,
    word_symmetry,
)

Item: TypeAlias = str | Diagram | Tableau
ACCEPTED = (
    "'none', 'symmetric', 'antisymmetric', a Young diagram such as (2, 1), a list with one of "
    "these for each block, or an index formula such as 'ijk=-jik'"
)


def parse_blockwise(value: Any, keys: Sequence[Hashable]) -> Symmetry:
    """Read a word, a diagram, a standard tableau, or a list with one of these for each block."""
    if isinstance(value, str) and value.strip().isalpha():
        try:
            return word_symmetry(choice("symmetry", value, SYMMETRIES), keys)
        except InputError as error:
            cause = str(error).partition("; it must")[0]
            raise InputError(f"{cause}; it must be {ACCEPTED}") from None
    given = value.split(";") if isinstance(value, str) and ";" in value else as_items(value)
    if not given:
        raise (InputTypeError if given is None else InputError)(
            f"symmetry is {shown(value)}; it must be {ACCEPTED}"
        )
    blocks, whole = find_blocks(keys), _shape(given)
    items = [_item(item) for item in given] if whole is None else [whole]
    if len(items) != len(blocks):
        sizes = ", ".join(str(len(block)) for block in blocks[:20])
        example = shown(["symmetric"] * len(blocks))
        raise InputError(
            f"symmetry {shown(value)} has {counted(len(items), 'item')}, but equal factors with "
            f"equal labels form {counted(len(blocks), 'block')}, of size {sizes}; give one item "
            f"for each block, as in {example}"
        )
    return blockwise(blocks, [_fitted(*pair) for pair in zip(items, blocks, strict=True)])


def blockwise(blocks: Blocks, items: Sequence[Item]) -> Symmetry:
    """Return the symmetry with these items, which are in normal form, on the blocks."""
    rows, filled = [], []
    for block, item in zip(blocks, items, strict=True):
        if item == "none":
            rows += [Row((p,), SYMMETRIC) for p in block]
        elif isinstance(item, str):
            rows.append(Row(block, exchange_of(item).among(len(block))))
        else:
            filled.append(Filled(block, _tableau(item)))
            rows += filled[-1].rows
    that_matter = {x for x, block in zip(items, blocks, strict=True) if len(block) > 1} or {
        items[0]
    }
    if not filled and len(that_matter) == 1:
        return Symmetry(that_matter.pop(), tuple(sorted(rows)))
    value = items[0] if len(items) == 1 else tuple(items)
    return Blockwise(value, tuple(sorted(rows)), tuple(filled))


def _tableau(shape: Any) -> Tableau:
    return first_tableau(shape) if isinstance(shape[0], int) else tuple(shape)


def _whole_numbers(items: Sequence[Any] | None) -> tuple[int, ...] | None:
    def is_whole(x: Any) -> bool:
        if isinstance(x, str):
            return x.isascii() and x.isdecimal() and len(x) < 10
        return isinstance(x, numbers.Integral) and not isinstance(x, bool)

    return tuple(map(int, items)) if items and all(map(is_whole, items)) else None


def _shape(items: Sequence[Any]) -> Diagram | Tableau | None:
    """Return the diagram or the tableau that a list spells. Only a tableau starts with 0."""
    if (rows := _whole_numbers(items)) is not None:
        if rows[0] < 1 or rows[-1] < 0 or list(rows) != sorted(rows, reverse=True):
            raise InputError(
                f"{shown(rows)} is no Young diagram: list the lengths of its rows, the longest "
                "first, as in (3, 1)"
            )
        return tuple(filter(None, rows))
    lines = [_whole_numbers(as_items(item)) or () for item in items]
    if lines[0][:1] != (0,):
        return None
    if not is_standard(tuple(lines)):
        raise InputError(
            f"{shown(items)} is no standard tableau: the numbers from 0 must increase along its "
            "rows and down its columns, as in ((0, 2), (1,))"
        )
    return tuple(lines)


def _item(value: Any) -> Item:
    if isinstance(value, str) and value.strip().isalpha():
        return choice("symmetry", value, SYMMETRIES)
    items = as_items(value)
    if not items or (shape := _shape(items)) is None:
        raise InputError(
            f"{shown(value)} is no symmetry of a block; give 'none', 'symmetric', "
            "'antisymmetric' or a Young diagram such as (2, 1)"
        )
    return shape


def _fitted(item: Any, block: tuple[int, ...]) -> Item:
    """Return the normal form of an item, which must have one box for each position."""
    if isinstance(item, str):
        return item
    diagram: Diagram = item if isinstance(item[0], int) else diagram_of(item)
    if sum(diagram) != (n := len(block)):
        fitting = f"({n - 1}, 1)" if n > 1 else "(1,)"
        raise InputError(
            f"the diagram {shown(diagram)} has {counted(sum(diagram), 'box', 'es')}, but its block "
            f"has {counted(n, 'factor')}; its rows must add up to {n}, as in {fitting}"
        )
    if len(diagram) == 1 or diagram[0] == 1:
        return (SYMMETRIC if len(diagram) == 1 else ANTISYMMETRIC).word
    return diagram if _tableau(item) == first_tableau(diagram) else tuple(item)


def with_tableau(symmetry: Symmetry, keys: Sequence[Hashable], filled: Filled) -> Symmetry:
    """Return the symmetry with another tableau on one of its blocks of mixed symmetry."""
    blocks = find_blocks(keys)
    items: list[Any] = [symmetry.value] if len(blocks) == 1 else as_items(symmetry.value) or []
    items[blocks.index(filled.positions)] = _fitted(filled.tableau, filled.positions)
    return blockwise(blocks, items)
