"""The vectors of a basis from generators."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactcg._base.errors import CheckError
from exactcg._build.vectors import Entry, Path
from exactcg._generators.equations import System, Unknown
from exactcg._generators.matrices import Span, collected
from exactcg._generators.radicals import ONE, Radical, total
from exactcg._generators.relations import is_unitary
from exactcg._generators.solve import Solution, solutions
from exactcg._generators.unknowns import unknowns
from exactcg._groups.layout import FORMS, Layout
from exactcg._numbers.surd import surd


@dataclass(frozen=True, eq=False)
class Vector:
    """The monomial coefficients are numbers·√square. `number` is its place in the whole basis."""

    numbers: Solution
    square: Radical
    number: int


@dataclass(frozen=True, eq=False)
class General:
    """The `Vectors` of a `System`. Only where it is `unitary` do they have norm 1."""

    system: System
    vectors: tuple[Vector, ...]
    unitary: bool
    orthonormal: bool

    @staticmethod
    def solved(system: System, orthonormal: bool) -> "General":
        unitary = is_unitary([system.target, *system.factors])
        vectors = []
        for i, numbers in enumerate(solutions(system, orthonormal and unitary)):
            if unitary:
                square = _product(system, numbers, numbers).inverse()
                square = square.scaled(system.target.dimension)
            else:  # The leading entry of the tensor is 1.
                (_, states), leading = next(iter(numbers.items()))
                square = (leading * leading).inverse().scaled(system.layout.orderings(states) ** 2)
            vectors.append(Vector(numbers, square, i))
        return General(system, tuple(vectors), unitary, orthonormal and unitary)

    @property
    def layout(self) -> Layout:
        return self.system.layout

    def __len__(self) -> int:
        return len(self.vectors)

    def paths(self) -> list[Path]:
        target, factors = (self.system.target,), self.system.factors
        zeros = (0,) * len(factors)
        return [Path(target, (v.number,), target, (0,), zeros, factors) for v in self.vectors]

    def select(self, indices: Sequence[int]) -> "General":
        return replace(self, vectors=tuple(self.vectors[i] for i in indices))

    def _places(self) -> Iterator[tuple[int, Unknown]]:
        for i, vector in enumerate(self.vectors):
            yield from ((i, name) for name in sorted(vector.numbers, key=lambda name: name[0]))

    def _factors(self, i: int, name: Unknown, form: str) -> tuple[Radical, Radical]:
        """Return (x, s) such that an entry is x·√s."""
        vector, w = self.vectors[i], self.system.layout.orderings(name[1])
        return vector.numbers[name], vector.square.scaled(gmpy2.mpq(1, w ** FORMS.index(form)))

    def entries(self, form: str) -> Iterator[Entry]:
        return ((i, *name, self.value(i, *name, form)) for i, name in self._places())

    def value(self, i: int, state: int, states: tuple[int, ...], form: str) -> Any:
        """Return a `Surd` where the value is one, and otherwise an exact sympy number."""
        if (state, states) not in self.vectors[i].numbers:
            return surd(0)
        x, square = self._factors(i, (state, states), form)
        if x == x.conjugate() and (whole := x * x * square).is_rational:
            return surd(x.sign() * whole.terms[1].numerator, whole.terms[1].denominator)
        if square.is_rational:
            rational = square.terms[1]
            return (x.to_sympy() * surd(rational.numerator, rational.denominator)).expand()
        import sympy

        return x.to_sympy() * sympy.sqrt(square.to_sympy())

    def supports(self) -> Iterator[NDArray[Any]]:
        return (np.array([states for _, states in vector.numbers]) for vector in self.vectors)

    def sparse(self, form: str, beside: int = 0) -> tuple[NDArray[Any], NDArray[Any]]:
        places, values, is_complex = list(self._places()), [], False
        for i, name in places:
            x, square = self._factors(i, name, form)
            parts = x.real_and_imaginary()
            is_complex |= bool(parts[1])
            values.append(complex(*(y.sign() * (y * y * square).rounded_root() for y in parts)))
        indices = np.array([(i, state, *states) for i, (state, states) in places], dtype=np.int32)
        array = np.array(values, dtype=complex)
        shape = (len(places), len(self.layout.sizes) + 1)
        return indices.reshape(shape), array if is_complex else array.real.copy()

    def check(self, complete: bool) -> None:
        system, span = self.system, Span()
        allowed = set(unknowns(system))
        columns = {name: system.column(name) for v in self.vectors for name in v.numbers}
        for i, vector in enumerate(self.vectors):
            numbers = vector.numbers
            terms = (
                (row, x * y) for name, x in numbers.items() for row, y in columns[name].items()
            )
            if not numbers.keys() <= allowed or collected(terms):
                raise CheckError(f"equivariance fails for vector {i}")
            norm = _product(system, numbers, numbers) * vector.square
            if self.unitary and norm != ONE.scaled(system.target.dimension):
                raise CheckError(f"normalisation fails for vector {i}")
            if not self.orthonormal and not span.add(numbers):
                raise CheckError("completeness fails: the vectors are linearly dependent")
        if self.orthonormal:
            for a, b in itertools.combinations(self.vectors, 2):
                if _product(system, a.numbers, b.numbers):
                    raise CheckError("orthogonality fails: two vectors have a non-zero product")
        if complete and len(self) != (expected := len(solutions(system, False))):
            raise CheckError(f"completeness fails: {len(self)} vectors in dimension {expected}")


def _product(system: System, a: Solution, b: Solution) -> Radical:
    """Return the Hermitian product of two tensors, summed over K and all ordered m."""
    return total(
        (a[name].conjugate() * b[name]).scaled(gmpy2.mpq(1, system.layout.orderings(name[1])))
        for name in a.keys() & b.keys()
    )


def full_matrix(system: System) -> tuple[int, int, dict[tuple[int, int], Radical]]:
    """Return the shape and entries of the paper's M: a square block for each generator.

    Rows and columns are the pairs (m, K), m in lexicographic order and K fastest.
    """
    names = sorted(unknowns(system, every=True), key=lambda name: name[::-1])
    number = {name: k for k, name in enumerate(names)}
    entries = {
        (g * len(names) + number[state, states], k): x
        for k, name in enumerate(names)
        for (g, state, states), x in system.column(name).items()
    }
    blocks = len(system.target._generators) + len(system.target._elements)
    return blocks * len(names), len(names), entries
