"""How each kind of built-in group writes its irreps.

To the mathematics, an irrep is a highest weight of a semisimple algebra and some charges that add
under products: a U(1) charge, or a parity modulo 2. A new kind of group needs only a `Family`.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactcg._base.cache import cached_small
from exactcg._base.errors import InputError, InputTypeError, shown, warn
from exactcg._base.lists import as_items
from exactcg._base.words import counted
from exactcg._exact.spins import exact_rational, half, spin_text, twice
from exactcg._exact.text import int_to_text
from exactcg._groups.algebra import Algebra, Weight, algebra, shifted
from exactcg._groups.names import (
    MAX_NAMED_DIMENSION,
    Name,
    default_names,
    highest_root,
    physics_names,
    read_name,
)
from exactcg._groups.representation import Representation, trivial_like

USE_PHYSICS = "cg.Group(..., names='physics') or --names physics"

_PARITY = re.compile(r"(.*[0-9.½₂])\s*([eo])")
_PERMUTATION_GROUPS = {
    "A4": ("the Lie algebra of SU(5)", "alternating", "T"),
    "A5": ("the Lie algebra of SU(6)", "alternating", "I"),
    "S4": ("Schoenflies's name for -4", "symmetric", "O, or Td"),
}


@dataclass(frozen=True, order=True)
class Irrep:
    """A highest weight and some charges; or, for a group of the user's own, its `matrices`.

    A point group's irrep is its `place` in the order of the books, where the trivial one is 0.
    """

    weight: Weight
    charges: tuple[int | Fraction, ...] = ()
    matrices: Representation | None = None
    place: int = 0


@cached_small(entries=100, size=500)
def _whole_spin(spin: int) -> Irrep:
    """Most requests have only these."""
    return Irrep((2 * spin,))


def written_parity(value: object) -> re.Match[str] | None:
    """Match text such as "2e": the spin, then the letter."""
    return _PARITY.fullmatch(value.strip().lower()) if isinstance(value, str) else None


def role(value: object) -> str | None:
    """Return "adjoint" or "fundamental" if the label is that word."""
    word = value.strip().lower() if isinstance(value, str) else None
    return word if word in ("adjoint", "fundamental") else None


def other_meaning(group: str) -> str:
    """Return the end of an error about a label, for a name that books use for another group too."""
    if group in _PERMUTATION_GROUPS:
        ours, kind, point = _PERMUTATION_GROUPS[group]
        return f". {group} is {ours}; the {kind} group {group} is the point group {point}"
    if re.fullmatch("[CD][0-9]+", group):
        return f". {group} is the Lie algebra; the point group is 'point:{group}'"
    return ""


def is_half_integer(value: object) -> bool:
    """Tell whether a label is half an odd number, with or without a parity."""
    parity = written_parity(value)
    number = exact_rational(parity[1] if parity else value)
    return number is not None and number.denominator == 2


@dataclass(frozen=True)
class Family(ABC):
    """One factor of a group. Each charge adds modulo its item of `moduli`; 0 means freely.

    `physics` chooses the naming. It changes how names are read and shown, and never a label.
    """

    name: str
    algebra: Algebra
    moduli: tuple[int, ...] = ()
    physics: bool = field(default=False, kw_only=True)

    @abstractmethod
    def parse(self, value: Any) -> Irrep:
        """Return the irrep that a user's label names."""

    @abstractmethod
    def label(self, irrep: Irrep) -> Hashable:
        """Return the normal form of the label, which `parse` reads back."""

    def irrep_name(self, irrep: Irrep, readable: bool) -> str | None:
        """Return the name, if there is one beside the label. `parse` reads a `readable` one."""
        return None


class Rotations(Family):
    """SU(2) and SO(3): a spin. With the inversion they are SU(2)xZ2 and O(3): also a parity."""

    def parse(self, value: Any) -> Irrep:
        if type(value) is int and 0 <= value < 100 and not self.physics and not self.moduli:
            return _whole_spin(value)
        if word := role(value):
            return self._in_role(word)
        if self.physics:
            return self._of_dimension(value)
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

    def irrep_name(self, irrep: Irrep, readable: bool) -> str | None:
        return int_to_text(irrep.weight[0] + 1) if self.physics else None

    def _in_role(self, word: str) -> Irrep:
        if word == "adjoint":
            return Irrep((2,), (0,) * len(self.moduli))
        if self.name == "SU(2)xZ2":
            raise InputError(f"'fundamental' is ambiguous for {self.name}; give '1/2e' or '1/2o'")
        return Irrep((1 if self.name == "SU(2)" else 2,), (1,) * len(self.moduli))

    def _of_dimension(self, value: Any) -> Irrep:
        name, number = read_name(value), exact_rational(value)
        if name and name.dimension and not name.primes and not name.letters:
            return Irrep((name.dimension - 1,))
        if number is not None and number.denominator == 1 and number > 0:  # Too long for a name.
            return Irrep((int(number) - 1,))
        raise InputError(
            f"invalid SU(2) name {shown(value)}: with the names of physics, SU(2) in a product "
            "takes a dimension, so spin 0 is 1, spin 1/2 is 2 and spin 1 is 3"
        )


class Lorentz(Family):
    """SO(1,3) and its double cover: two spins."""

    def parse(self, value: Any) -> Irrep:
        if word := role(value):
            choices = "(1,0) or (0,1)" if word == "adjoint" else "(1/2,1/2), (1/2,0) or (0,1/2)"
            raise InputError(f"{word!r} is ambiguous for {self.name}; give {choices}")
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


class Cyclic(Circle):
    """Zn: an integer charge q, which adds modulo n. The generator is exp(2πi·q/n)."""

    def parse(self, value: Any) -> Irrep:
        charge = exact_rational(value)
        if charge is None or charge.denominator != 1:
            raise InputError(
                f"invalid {self.name} charge {shown(value)}: it must be an integer, which counts "
                f"modulo {self.moduli[0]}; the trivial irrep is 0"
            )
        return Irrep((), (int(charge) % self.moduli[0],))


class Dynkin(Family):
    """Dynkin labels; the rows of a Young diagram for SU(n); or a name such as "3bar"."""

    def parse(self, value: Any) -> Irrep:
        try:
            return self._parsed(value)
        except InputError as error:
            raise type(error)(f"{error}{other_meaning(self.name)}") from None

    def _parsed(self, value: Any) -> Irrep:
        rank = self.algebra.rank
        items = as_items(value)
        items = [value] if items is None else items
        if len(items) == 1 and (word := role(items[0])):
            return Irrep(self._in_role(word))
        if len(items) == 1 and rank > 1 and (name := read_name(items[0])):
            bracketed = (
                value.lstrip()[:1] == "[" if isinstance(value, str) else items[0] is not value
            )
            return Irrep(self._bracketed(name) if bracketed else self._named(name))
        numbers = [exact_rational(item) for item in items]
        labels = [int(x) for x in numbers if x is not None and x.denominator == 1 and x >= 0]
        if len(labels) == len(items) == rank:
            return Irrep(tuple(labels))
        rows = labels if len(labels) == len(items) else []
        if len(rows) == rank + 1 and (weight := self._of_diagram(rows)):
            return Irrep(weight)
        by_name = ", or a dimension such as '8' or '3bar'" if rank > 1 else ""
        raise (InputTypeError if value is None or isinstance(value, bool) else InputError)(
            f"invalid {self.name} label {shown(value)}: it must be "
            f"{counted(rank, 'non-negative integer')} (Dynkin labels), such as "
            f"{shifted((0,) * rank, 0, 1)}{by_name}{self._diagram_hint(rows)}"
        )

    def label(self, irrep: Irrep) -> Hashable:
        return irrep.weight

    def irrep_name(self, irrep: Irrep, readable: bool) -> str | None:
        if self.algebra.rank == 1 or max(irrep.weight) >= MAX_NAMED_DIMENSION:
            return None
        if (size := self.algebra.dimension(irrep.weight)) > MAX_NAMED_DIMENSION:
            return None
        default_name, usual = (
            next((str(name) for name, weight in names.items() if weight == irrep.weight), None)
            for names in (self._names(size), physics_names(self.algebra, size))
        )
        if readable or default_name == usual:
            return default_name
        return usual if default_name is None else f"{default_name}[physics:{usual}]"

    def _names(self, dimension: int) -> dict[Name, Weight]:
        return (physics_names if self.physics else default_names)(self.algebra, dimension)

    def _named(self, name: Name) -> Weight:
        if name.dimension > MAX_NAMED_DIMENSION:
            raise InputError(
                f"the name {name.dimension} is beyond {MAX_NAMED_DIMENSION:,}; give Dynkin labels"
            )
        usual, plain = physics_names(self.algebra, name.dimension), name._replace(bar=False)
        if not usual:
            raise InputError(
                f"{self.name} has no irrep of dimension {name.dimension}; a single number names an "
                "irrep by its dimension, and the trivial irrep is 1"
            )
        weight = self._names(name.dimension).get(plain)
        if weight is None or (name.bar and self._has_mirror_image(weight)):
            raise InputError(self._choices(name, usual))
        meant = self.algebra.dual(weight) if name.bar else weight
        if weight != usual[plain]:
            warn(
                f"{name} of {self.name} is read as {meant}, but in the physics literature it is "
                f"the conjugate, {self.algebra.dual(meant)}; for that use {USE_PHYSICS}"
            )
        return meant

    def _has_mirror_image(self, weight: Weight) -> bool:
        """The two spinors of SO(4n) are not conjugates, but some books bar one of them."""
        letter, rank = self.algebra.summands[0]
        mirrored = len(self.algebra.summands) > 1 or (letter == "D" and rank % 2 == 0)
        return mirrored and weight[-2] != weight[-1]

    def _choices(self, name: Name, usual: dict[Name, Weight]) -> str:
        listed = ", ".join(f"{other} = {weight}" for other, weight in usual.items())
        if (name.primes or name.letters) and not any(
            x.primes == name.primes and name.letters in ("", x.letters) for x in usual
        ):
            listed = ", ".join(
                f"{self.irrep_name(Irrep(weight), False)} = {weight}" for weight in usual.values()
            )
            return f"{self.name} has no irrep {name}; of that dimension it has {listed}"
        refused = f"the name {name} is ambiguous for {self.name}; it may be {listed}"
        if self._names(name.dimension) == usual:
            return refused
        return f"{refused}. Give the Dynkin labels, or for these names use {USE_PHYSICS}"

    def _bracketed(self, name: Name) -> Weight:
        """Read [3], which is a name, though it looks like a Young diagram."""
        hint = self._diagram_hint([name.dimension]) if name == Name(name.dimension) else ""
        if not hint:
            return self._named(name)
        note = f"[{name}] is read as the dimension {name}, not as a Young diagram{hint}"
        try:
            weight = self._named(name)
        except InputError as error:
            raise InputError(f"{error}. {note}") from None
        warn(note)
        return weight

    def _of_diagram(self, rows: list[int]) -> Weight | None:
        """Return the irrep of a Young diagram, if this is SU(n) and the rows are one."""
        rank = self.algebra.rank
        if self.algebra.summands != (("A", rank),) or not 0 < len(rows) <= rank + 1:
            return None
        rows = rows + [0] * (rank + 1 - len(rows))
        weight = tuple(rows[i] - rows[i + 1] for i in range(rank))
        return weight if min(weight) >= 0 else None

    def _diagram_hint(self, rows: list[int]) -> str:
        if self._of_diagram(rows) is None:
            return ""
        count = self.algebra.rank + 1
        return (
            f"; a Young diagram needs all {count} rows, {shown(rows + [0] * (count - len(rows)))}"
        )

    def _in_role(self, word: str) -> Weight:
        """The fundamental irrep is the smallest; in doubt if a spinor is as small as the vector."""
        of, zero = self.algebra, (0,) * self.algebra.rank
        nodes = [shifted(zero, i, 1) for i in range(of.rank)]
        if len(of.summands) > 1:  # SO(4).
            choices = [(2, 0), (0, 2)] if word == "adjoint" else [(1, 1), *nodes]
        elif word == "adjoint":
            choices = [highest_root(of)]
        elif of.summands[0][0] in "BD":
            choices = [x for x in nodes if of.dimension(x) <= of.dimension(nodes[0])]
        else:
            choices = [min(nodes, key=of.dimension)]
        if len(choices) > 1:
            listed = ", ".join(f"{self.irrep_name(Irrep(x), False)} = {x}" for x in choices)
            raise InputError(f"{word!r} is ambiguous for {self.name}; give one of {listed}")
        return choices[0]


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
