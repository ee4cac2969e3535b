"""The stored form of a basis from generators: a coefficient is number·√square.

Both are sums of rational multiples of square roots, stored as pairs [radicand, rational].
"""

import functools
from collections.abc import Iterator
from typing import Any

import gmpy2

from exactcg._api.basis import Basis, Request
from exactcg._base.errors import CheckError, InputError, shown
from exactcg._formats.sealed import canonical, field, items, listed
from exactcg._generators.equations import System, Unknown, parse_system
from exactcg._generators.general import General, Vector
from exactcg._generators.radicals import Radical, total
from exactcg._generators.relations import is_unitary
from exactcg._generators.representation import from_data, to_data
from exactcg._numbers.spins import exact_rational
from exactcg._numbers.text import int_from_text, int_to_text


def axis_fields(system: System) -> dict[str, Any]:
    """Return the matrices, and `ls` and `L` as places in their list."""
    axes = [(axis, axis._name) for axis in (*system.factors, system.target)]
    places = {axis: k for k, axis in enumerate(dict.fromkeys(axes))}
    written = []
    for axis, name in places:
        data = to_data(axis)
        from_data(data)  # An entry too long to read back is refused now, while nothing is lost.
        written.append({"name": name, **data})
    *ls, L = (places[axis] for axis in axes)
    return {"representations": written, "ls": ls, "L": L}


def vector_lines(vectors: General) -> Iterator[str]:
    def line(vector: Vector) -> list[str]:
        entries = [[*name, _written(x)] for name, x in vector.numbers.items()]
        square = _written(vector.square)
        return [canonical({"entries": entries, "number": vector.number, "square": square})]

    return listed(map(line, vectors.vectors))


def _written(number: Radical) -> list[list[str]]:
    return [[int_to_text(root), str(x)] for root, x in sorted(number.terms.items())]


def read_general(data: dict[str, Any], labels: Any) -> tuple[Request, General]:
    known = [
        from_data({key: field(x, key, list) for key in ("generators", "elements")}, x.get("name"))
        for x in items(data, "representations", dict)
    ]
    places = [*items(data, "ls", int), field(data, "L", int)]
    if not all(0 <= k < len(known) for k in places):
        raise CheckError('"ls" or "L" names no representation')
    *ls, L = (known[k] for k in places)
    system = parse_system(ls, L, field(data, "symmetry", str), labels, None)
    unitary, orthonormal = is_unitary([L, *ls]), field(data, "orthonormal", bool)
    direct = field(data, "construction", str) == "direct" and not field(data, "real", bool)
    if not direct or (orthonormal and not unitary):
        raise CheckError("these matrices have no basis of the kind that the header names")
    vectors = tuple(_vector(system, x) for x in items(data, "vectors", dict))
    request = Request(
        system.factors, system.target, system.symmetry, system.labels, None, False, "direct"
    )
    return request, General(system, vectors, unitary, orthonormal)


def _vector(system: System, data: dict[str, Any]) -> Vector:
    sizes = system.layout.sizes
    numbers: dict[Unknown, Radical] = {}
    for entry in items(data, "entries", list):
        match entry:
            case [int(state), list(states), list(terms)] if set(map(type, states)) == {int}:
                name, number = (state, tuple(states)), _number(terms)
            case _:
                raise InputError(f"{shown(entry)} is not an entry [K, m, number]")
        inside = len(states) + 1 == len(sizes) and all(
            0 <= x < size for x, size in zip((state, *states), sizes, strict=True)
        )
        if not inside or system.layout.representative(states) != (name[1], 1):
            raise CheckError(f"{shown(name)} is no class of these factors")
        if name in numbers or not number:
            raise CheckError(f"the entry {shown(name)} is repeated or zero")
        numbers[name] = number
    square = _number(field(data, "square", list))
    if not numbers or not _is_positive(square):
        raise CheckError("a vector must have entries, and a positive square")
    return Vector(numbers, square, field(data, "number", int))


@functools.lru_cache(maxsize=1024)
def _root(text: str) -> Radical:
    return Radical.sqrt(int_from_text(text))


def _number(terms: list[Any]) -> Radical:
    found = []
    for term in terms:
        match term:
            case [str(root), str(text)] if (x := exact_rational(text)) is not None:
                found.append(_root(root).scaled(gmpy2.mpq(x.numerator, x.denominator)))
            case _:
                raise InputError(f"{shown(term)} is not a term [radicand, rational]")
    return total(found)


def _is_positive(number: Radical) -> bool:
    return number == number.conjugate() and number.sign() > 0


def require_canonical(basis: Basis, stored: General) -> None:
    """Compare each vector with the canonical one of its number, whatever their scales."""
    right = General.solved(stored.system, stored.orthonormal).vectors
    for i, vector in enumerate(stored.vectors):
        placed = vector.number == i if basis._whole else 0 <= vector.number < len(right)
        if not placed or not _equal(vector, right[vector.number]):
            raise CheckError(
                f"vector {i} is equivariant, but is not the canonical vector of its number: its "
                "phase, its scale or its place is wrong"
            )


def _equal(a: Vector, b: Vector) -> bool:
    if a.numbers.keys() != b.numbers.keys():
        return False
    first = min(a.numbers)
    x, y = a.numbers[first], b.numbers[first]
    return (
        _is_positive(x * y.conjugate())
        and x * x * a.square == y * y * b.square
        and all(a.numbers[name] * y == b.numbers[name] * x for name in a.numbers)
    )
