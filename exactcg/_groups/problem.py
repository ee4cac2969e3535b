"""A request for a built-in group, parsed and in normal form."""

import functools
import itertools
import re
import sys
import warnings
from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from exactcg._base.errors import InputError, InputTypeError, TooLargeError, choice, shown
from exactcg._groups.families import Irrep, written_parity
from exactcg._groups.group import O3, SU2, Group, parse_group
from exactcg._groups.layout import SYMMETRIES, Blocks, Layout, find_blocks, parse_labels
from exactcg._groups.lists import as_items, split_outside_brackets

MAX_FACTORS = 100_000  # Also the limit on the summands of one factor.

Factor: TypeAlias = tuple[Irrep, ...]  # Its summands, in the order written.

_POWER = re.compile(r"(.+)\^\s*([0-9]+)\s*")
_TIMES = "×⊗"
_COPIES = re.compile(r"([0-9]+)\s*[xX](.+)")


@dataclass(frozen=True)
class Product:
    """The factors, with their permutation symmetry."""

    group: Group
    factors: tuple[Factor, ...]
    labels: tuple[Hashable, ...] | None
    symmetry: str

    @functools.cached_property
    def blocks(self) -> Blocks:
        return find_blocks(self.factors, self.labels, self.symmetry)

    @property
    def antisymmetric(self) -> bool:
        return self.symmetry == "antisymmetric"

    @property
    def reducible(self) -> bool:
        return any(len(factor) > 1 for factor in self.factors)

    def require_irreducible(self, function: str) -> None:
        if self.reducible:
            raise InputError(f"{function} takes irreducible factors; ask for each summand in turn")

    def size(self, factor: Factor) -> int:
        """Return the number of states of a factor."""
        return sum(self.group.algebra.dimension(irrep.weight) for irrep in factor)

    def label(self, factor: Factor) -> Hashable:
        """Return an irrep's label, or the text of a sum."""
        return self.group.label(factor[0]) if len(factor) == 1 else self.text(factor)

    def text(self, factor: Factor) -> str:
        """Return a factor as text that parses back, such as "2x0e+1o"."""
        runs = [(len(list(run)), irrep) for irrep, run in itertools.groupby(factor)]
        return "+".join(f"{n}x" * (n > 1) + self.group.text(irrep) for n, irrep in runs)

    def layout(self, target: Irrep) -> Layout:
        axes = [(target,), *self.factors]
        spins = tuple(self.group.has_spins and len(axis) == 1 for axis in axes)
        return Layout(tuple(map(self.size, axes)), spins, self.blocks, self.antisymmetric)


@dataclass(frozen=True)
class Problem:
    """A product and a target irrep: one space of equivariant functions."""

    product: Product
    target: Irrep


def factor_items(ls: Any, names: Container[str] = ()) -> list[Any]:
    """Return one item for each factor, with "2^3" and "1×1" written out. `names` stay whole."""
    if isinstance(ls, range | list | tuple):
        _require_count(len(ls[: MAX_FACTORS + 1]), "factors")
    items = as_items(ls)
    if items is None:
        raise InputTypeError(f"ls is {shown(ls)}; it must be a list of factors, such as [2, 2, 2]")
    if not items:
        raise InputError("there are no factors; give at least one, such as [2, 2, 2]")
    if isinstance(ls, str):
        warn_of_misreadings(items)
    expanded: list[Any] = []
    for item in _separated(items, names):
        power = _POWER.fullmatch(item) if isinstance(item, str) else None
        count = _count(power[2], item) if power else 1
        _require_count(len(expanded) + count, "factors")
        expanded += [power[1] if power else item] * count
    return expanded


def _separated(items: list[Any], names: Container[str]) -> Iterator[Any]:
    """Split the items at the signs of a product, each of which must stand between two factors."""
    after_factor = False
    for item in items:
        signed = isinstance(item, str) and any(sign in item for sign in _TIMES)
        if not signed or item.rpartition("^")[0] in names or item in names:
            yield item
            after_factor = True
            continue
        for k, piece in enumerate(split_outside_brackets(item, _TIMES)):
            if k and not after_factor:
                raise InputError(f"the sign in {shown(item)} has no factor before it")
            after_factor = bool(piece.strip()) or (after_factor and not k)
            if piece.strip():
                yield piece.strip()
    if not after_factor:
        raise InputError(f"the sign in {shown(items[-1])} has no factor after it")


def warn_of_misreadings(items: list[str]) -> None:
    """Say how the items of a written list are read, where that is probably not what they mean."""
    for item in dict.fromkeys(items):
        copies = re.fullmatch(r"([0-9]+)[xX]([^+]+)", item)
        if copies and not re.search(r"[0-9.][eEoO]", item):
            note = (
                f"{shown(item)} is read as one factor, a sum with the multiplicity {copies[1]}; "
                f"for a product of two factors write {shown(' '.join(copies.groups()))}"
            )
        elif times := re.search(r"(?:^|\+)([0-9]+)×([0-9]+[eo])", item):
            note = (
                f"the × in {shown(item)} is read as separating two factors; for copies within one "
                f"factor write {shown('x'.join(times.groups()))}"
            )
        else:
            continue
        warnings.warn(note, stacklevel=_outside())


def _outside() -> int:
    """Return the `stacklevel` of the first caller outside this package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("exactcg."):
        frame, level = frame.f_back, level + 1
    return level


def parse_product(
    ls: Any, symmetry: object = "none", labels: Any = None, group: object = None
) -> Product:
    """Validate the arguments that the public functions share."""
    return _parse(ls, (), symmetry, labels, group)


def parse_problem(
    ls: Any, L: Any, symmetry: object = "none", labels: Any = None, group: object = None
) -> Problem:
    """Validate the arguments that the public functions share, with a target."""
    summands = _summands(L)
    if len(summands) > 1:
        raise InputError(f"the target {shown(L)} is reducible; ask for one irrep at a time")
    product = _parse(ls, summands, symmetry, labels, group)
    return Problem(product, product.group.parse(summands[0]))


def _parse(ls: Any, also: Any, symmetry: object, labels: Any, group: object) -> Product:
    items = factor_items(ls)
    # A long product repeats one object, which is parsed once.
    written = {id(item): item for item in items}
    summands = {key: _summands(item) for key, item in written.items()}
    if group is None:
        parity = any(map(written_parity, itertools.chain(also, *summands.values())))
        chosen = O3 if parity else SU2
    else:
        chosen = parse_group(group)
    try:
        factors = {key: tuple(map(chosen.parse, values)) for key, values in summands.items()}
    except InputError as error:
        texts = (x for values in summands.values() for x in values if isinstance(x, str))
        if any(re.search(r"[xX]|\*[0-9(]|^\*$", text) for text in texts):
            raise InputError(f"{error}. Separate factors by spaces or ×, not by x or *") from None
        raise
    return Product(
        chosen,
        tuple(factors[id(item)] for item in items),
        parse_labels(labels, len(items)),
        choice("symmetry", symmetry, SYMMETRIES),
    )


def _summands(item: Any) -> list[Any]:
    if not isinstance(item, str):
        return [item]
    text = item.strip()
    inner = text[1:-1]
    if text[:1] + text[-1:] == "()" and not set(inner) & set(",; ()[]"):
        text = inner  # Brackets that only group, as in "(9/2)^5".
    summands: list[Any] = []
    for term in split_outside_brackets(text.removeprefix("+"), "+"):
        copies = _COPIES.fullmatch(term.strip())
        count = _count(copies[1], item) if copies else 1
        _require_count(len(summands) + count, "summands in one factor")
        summands += [copies[2] if copies else term] * count
    return summands


def _count(digits: str, item: str) -> int:
    count = int(digits) if len(digits) < 20 else MAX_FACTORS + 1
    if not count:
        raise InputError(f"{shown(item)} asks for no copies; the count must be at least 1")
    return count


def _require_count(count: int, what: str) -> None:
    if count > MAX_FACTORS:
        raise TooLargeError(f"there are more than {MAX_FACTORS:,} {what}, which is the limit")
