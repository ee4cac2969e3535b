"""How each kind of built-in group writes its irreps.

To the mathematics, an irrep is a highest weight of a semisimple algebra and some charges that add
under products: a U(1) charge, or a parity modulo 2. A new kind of group needs only a `Family`.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactcg._base.errors import InputError, InputTypeError, shown
from exactcg._base.lists import as_items
from exactcg._base.words import counted
from exactcg._exact.spins import exact_rational, half, spin_text, twice
from exactcg._groups.algebra import Algebra, Weight, algebra, shifted
from exactcg._groups.representation import Representation, trivial_like

MAX_NAMED_DIMENSION = 10**5

_PARITY = re.compile(r"(.*[0-9.½₂])\s*([eo])")
_NAME = re.compile(r"([0-9]{1,9})\s*(bar|\*)?")


@dataclass(frozen=True, order=True)
class Irrep:
    """A highest weight and some charges; or, for a group of the user's own, its `matrices`."""

    weight: Weight
    charges: tuple[int | Fraction, ...] = ()
    matrices: Representation | None = None


def written_parity(value: object) -> re.Match[str] | None:
    """Match text such as "2e": the spin, then the letter."""
    return _PARITY.fullmatch(value.strip().lower()) if isinstance(value, str) else None


def is_half_integer(value: object) -> bool:
    """Tell whether a label is half an odd number, with or without a parity."""
    parity = written_parity(value)
    number = exact_rational(parity[1] if parity else value)
    return number is not None and number.denominator == 2


@dataclass(frozen=True)
class Family(ABC):
    """One factor of a group. Each charge adds modulo its item of `moduli`; 0 means freely."""

    name: str
    algebra: Algebra
    moduli: tuple[int, ...] = ()

    @abstractmethod
    def parse(self, value: Any) -> Irrep:
        """Return the irrep that a user's label names."""

    @abstractmethod
    def label(self, irrep: Irrep) -> Hashable:
        """Return the normal form of the label, which `parse` reads back."""


class Rotations(Family):
    """SU(2) and SO(3): a spin. With the inversion they are SU(2)xZ2 and O(3): also a parity."""

    def parse(self, value: Any) -> Irrep:
        parity = written_parity(value)
        if parity and not self.moduli:
            needed = "SU(2)xZ2" if is_half_integer(value) else "O(3)"
            raise InputError(f"{shown(value)} has a parity, which needs {needed}, not {self.name}")
        doubled = twice(parity[1] if parity else value)
        if doubled % 2 and self.name in ("SO(3)", "O(3)"):
            raise InputError(
                f"invalid spin {shown(value)}: {self.name} has integer spins only; "
                "half-integers need the group SU(2), or with a parity SU(2)xZ2"
            )
        if not self.moduli:
            return Irrep((doubled,))
        if doubled % 2 and not parity:
            spin = spin_text(doubled)
            raise InputError(
                f"the spin {shown(value)} needs a parity here, and a half-integer has no natural "
                f"one; write {shown(spin + 'e')} or {shown(spin + 'o')}"
            )
        return Irrep((doubled,), ("eo".index(parity[2]) if parity else doubled // 2 % 2,))

    def label(self, irrep: Irrep) -> Hashable:
        doubled = irrep.weight[0]
        return spin_text(doubled) + "eo"[int(irrep.charges[0])] if self.moduli else half(doubled)


class Lorentz(Family):
    """SO(1,3) and its double cover: two spins."""

    def parse(self, value: Any) -> Irrep:
        items = as_items(value)
        if items is None or len(items) != 2:
            raise InputError(
                f"invalid {self.name} label {shown(value)}: it must be two spins, such as "
                "('1/2', '1/2') or (0, 0)"
            )
        return Irrep(tuple(map(twice, items)))

    def label(self, irrep: Irrep) -> Hashable:
        return tuple(map(half, irrep.weight))


class Circle(Family):
    """U(1): a rational charge."""

    def parse(self, value: Any) -> Irrep:
        charge = exact_rational(value)
        if charge is None or (isinstance(value, float) and charge.denominator > 1024):
            raise InputError(
                f"invalid {self.name} charge {shown(value)}: it must be an exact rational, "
                "such as -1 or '1/6'"
            )
        return Irrep((), (charge,))

    def label(self, irrep: Irrep) -> Hashable:
        charge = irrep.charges[0]
        return int(charge) if charge.denominator == 1 else charge


class Dynkin(Family):
    """Dynkin labels; the rows of a Young diagram for SU(n); or a name such as "3bar"."""

    def parse(self, value: Any) -> Irrep:
        rank = self.algebra.rank
        items = as_items(value)
        items = [value] if items is None else items
        if len(items) == 1 and rank > 1:
            number = exact_rational(items[0])
            small = number is not None and abs(number) < 10**9
            if name := _NAME.fullmatch(str(number if small else items[0]).strip().lower()):
                return Irrep(self._named(int(name[1]), bool(name[2])))
        numbers = [exact_rational(item) for item in items]
        labels = [int(x) for x in numbers if x is not None and x.denominator == 1 and x >= 0]
        if len(labels) == len(items) == rank:
            return Irrep(tuple(labels))
        young = self.algebra.summands == (("A", rank),) and len(labels) == len(items) == rank + 1
        if young and labels == sorted(labels, reverse=True):
            return Irrep(tuple(labels[i] - labels[i + 1] for i in range(rank)))
        by_name = ", or a dimension such as '8' or '3bar'" if rank > 1 else ""
        raise (InputTypeError if value is None or isinstance(value, bool) else InputError)(
            f"invalid {self.name} label {shown(value)}: it must be "
            f"{counted(rank, 'non-negative integer')} (Dynkin labels), such as "
            f"{shifted((0,) * rank, 0, 1)}{by_name}"
        )

    def label(self, irrep: Irrep) -> Hashable:
        return irrep.weight

    def _named(self, dimension: int, bar: bool) -> Weight:
        if dimension > MAX_NAMED_DIMENSION:
            raise InputError(
                f"the name {dimension} is beyond {MAX_NAMED_DIMENSION:,}; give Dynkin labels"
            )
        found = sorted(self._of_dimension(dimension, (0,) * self.algebra.rank, 0), reverse=True)
        if not found:
            raise InputError(
                f"{self.name} has no irrep of dimension {dimension}; a single number names an "
                "irrep by its dimension, and the trivial irrep is 1"
            )
        if self.algebra.summands[0][0] == "D":
            found.reverse()  # The customary 16 of SO(10) is the last node.
        if set(found) != {found[0], self.algebra.dual(found[0])}:
            raise InputError(
                f"the name {dimension} is ambiguous for {self.name}; give one of the Dynkin labels "
                + ", ".join(map(str, found))
            )
        return found[-1 if bar else 0]

    def _of_dimension(self, dimension: int, weight: Weight, start: int) -> Iterator[Weight]:
        """Search the labels from `start` on: the dimension grows with every label."""
        while (size := self.algebra.dimension(weight)) < dimension:
            for i in range(start + 1, len(weight)):
                yield from self._of_dimension(dimension, shifted(weight, i, 1), i)
            weight = shifted(weight, start, 1)
        if size == dimension:
            yield weight


@dataclass(frozen=True)
class Given(Family):
    """A group that is known only by the matrices of some representations, such as `model`."""

    model: Representation | None = field(default=None, compare=False)

    def parse(self, value: Any) -> Irrep:
        if isinstance(value, Representation):
            return Irrep((), (), value)
        if self.model is None or exact_rational(value) != 0:
            raise InputError(
                f"{shown(value)} cannot be coupled with a Representation; give a Representation "
                "of the same group, or 0 for the trivial one"
            )
        return Irrep((), (), trivial_like(self.model))

    def label(self, irrep: Irrep) -> Hashable:
        return irrep.matrices


def cartan_family(name: str, letter: str, rank: int) -> Dynkin:
    """Return the family of a Cartan type, with the small coincidences resolved."""
    if rank == 1:
        return Dynkin(name, algebra(("A", 1)))
    if (letter, rank) == ("D", 2):
        return Dynkin(name, algebra(("A", 1), ("A", 1)))
    return Dynkin(name, algebra((letter, rank)))
