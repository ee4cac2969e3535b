"""`Basis`: exact vectors, and the ways to read them."""

import operator
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from numpy.typing import NDArray

from exactcg._base.errors import InputError, InputIndexError, InputTypeError, choice, shown
from exactcg._build.tensor import full_tensor
from exactcg._build.vectors import Path, Vectors
from exactcg._groups.group import label_text
from exactcg._groups.layout import FORMS, Layout
from exactcg._groups.lists import as_items
from exactcg._numbers.spins import Spin, half, twice
from exactcg._numbers.surd import surd

State: TypeAlias = Spin  # A projection m, or the index of a state.


@dataclass(frozen=True)
class Request:
    """The arguments of `basis` in normal form; passing them again gives the same basis."""

    ls: tuple[Any, ...]
    L: Any
    symmetry: str
    labels: tuple[Hashable, ...] | None
    group: str | None
    real: bool
    construction: str


class Basis:
    """A basis of equivariant functions, as `exactcg.basis` returns it.

    Vector i has the components F_K = Σ_m c[i, K, m]·A_m1···A_mN. `b[i]` and `b[i:j]` are bases of
    the chosen vectors, numbered from 0 again. A basis is immutable and picklable.

    `form` scales the tensor T by the number w of distinct orderings of m inside the blocks:
    "tensor" is T, "state" is T·√w, and "monomial" is c = T·w.
    """

    def __init__(self, request: Request, vectors: Vectors, whole: bool = True) -> None:
        self._request, self._vectors, self._whole = request, vectors, whole

    @property
    def ls(self) -> tuple[Any, ...]:
        """The factors, in normal form."""
        return self._request.ls

    @property
    def L(self) -> Any:
        """The target, in normal form."""
        return self._request.L

    @property
    def symmetry(self) -> str:
        return self._request.symmetry

    @property
    def labels(self) -> tuple[Hashable, ...] | None:
        return self._request.labels

    @property
    def group(self) -> str | None:
        """The name of the group; None for a basis from generators."""
        return self._request.group

    @property
    def real(self) -> bool:
        return self._request.real

    @property
    def construction(self) -> str:
        return self._request.construction

    @property
    def orthonormal(self) -> bool:
        """Whether the vectors are orthonormal. If not, they are in reduced echelon form."""
        return self._vectors.orthonormal

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of `to_numpy()`."""
        return (len(self), *self._layout.sizes)

    @cached_property
    def paths(self) -> tuple[Path, ...]:
        """The quantum numbers of each vector."""
        return tuple(self._vectors.paths())

    @property
    def _layout(self) -> Layout:
        return self._vectors.layout

    def __len__(self) -> int:
        return len(self._vectors)

    def __iter__(self) -> Iterator["Basis"]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, i: int | slice) -> "Basis":
        chosen = range(len(self))[i] if isinstance(i, slice) else [self._vector_index(i)]
        whole = self._whole and chosen == range(len(self))
        return Basis(self._request, self._vectors.select(chosen), whole)

    def __repr__(self) -> str:
        return f"<Basis: {describe(self)}>"

    def entries(
        self, form: str = "monomial"
    ) -> Iterator[tuple[int, State, tuple[State, ...], Any]]:
        """Stream the non-zero coefficients as (i, K, m, value), by i and then K ascending.

        m is in the order of the factors, and non-increasing inside each block.

        >>> import exactcg as cg
        >>> for i, K, m, value in cg.basis([1, 1], 0, symmetry="symmetric").entries():
        ...     print(i, K, m, value)
        0 0 (1, -1) 2*sqrt(3)/3
        0 0 (0, 0) -sqrt(3)/3
        """
        entries = self._vectors.entries(choice("form", form, FORMS))
        if not len(self):
            return iter(())
        target, *names = (state_names(self._layout, axis) for axis in range(len(self.shape) - 1))
        return (
            (i, target[state], tuple(map(operator.getitem, names, states)), value)
            for i, state, states, value in entries
        )

    def coefficient(self, i: int, m: Any, K: Any = None, form: str = "monomial") -> Any:
        """Return one coefficient of vector i; zero if it is forbidden.

        m may be in any order inside a block; an antisymmetric basis then gives the sign of that
        order. K defaults to the one component in which m can occur.
        """
        form, i, layout = choice("form", form, FORMS), self._vector_index(i), self._layout
        items = as_items(m)
        if items is None or len(items) != len(self.ls):
            raise InputError(f"m is {shown(m)}; it must have {len(self.ls)} items, one per factor")
        given = [self._state(axis, item, "m") for axis, item in enumerate(items, 1)]
        states, sign = layout.representative(given)
        if K is not None:
            candidates: Sequence[int] = [self._state(0, K, "K")]
        elif all(layout.spins) and not self.real:
            doubled = 2 * sum(states) - sum(layout.sizes[1:]) + len(states) + layout.sizes[0] - 1
            candidates = [doubled // 2] if 0 <= doubled < 2 * layout.sizes[0] else []
        else:
            candidates = range(layout.sizes[0])
        values = [
            x for k in candidates if sign and (x := self._vectors.value(i, k, states, form)) != 0
        ]
        if len(values) > 1:
            raise InputError(f"m = {shown(m)} occurs in {len(values)} components; give K")
        return values[0] * sign if values else surd(0)

    def to_sparse(self, form: str = "monomial") -> tuple[NDArray[Any], NDArray[Any]]:
        """Return `entries(form)` as (indices, values), the floats correctly rounded.

        Each row of the int32 array `indices` is a position on the axes of `to_numpy()`.
        """
        return self._vectors.sparse(choice("form", form, FORMS))

    def to_numpy(self) -> NDArray[Any]:
        """Return the tensor T[i, K, m_1, ..., m_N], m ascending, the floats correctly rounded."""
        return full_tensor(self._vectors)

    def check(self) -> bool:
        """Prove equivariance, symmetry, orthonormality and completeness in exact arithmetic.

        Returns True or raises `CheckError`. For `orthonormal=False`, unit norm and independence
        take the place of orthonormality. A part `b[i]` of a basis need not be complete.
        """
        self._vectors.check(self._whole)
        return True

    def _vector_index(self, i: Any) -> int:
        if isinstance(i, bool) or not hasattr(i, "__index__"):
            raise InputTypeError(f"the vector index is {shown(i)}; it must be an integer")
        if not -len(self) <= i < len(self):
            raise InputIndexError(f"there is no vector {shown(i)}: the basis has {len(self)}")
        return operator.index(i) % len(self)

    def _state(self, axis: int, value: Any, name: str) -> int:
        """Return the index of the state that a user names on an axis."""
        size, spin = self._layout.sizes[axis], self._layout.spins[axis]
        state, odd = divmod(twice(value, name, signed=True) + (size - 1 if spin else 0), 2)
        if odd or not 0 <= state < size:
            low, high = (half(1 - size), half(size - 1)) if spin else (0, size - 1)
            raise InputError(
                f"invalid {name} {shown(value)}: it must be from {low} to {high} in steps of 1"
            )
        return state


def state_names(layout: Layout, axis: int) -> Sequence[State]:
    """Return what users call the states of an axis: projections, or indices."""
    size = layout.sizes[axis]
    return [half(2 * s + 1 - size) for s in range(size)] if layout.spins[axis] else range(size)


def describe(basis: Basis) -> str:
    """Return one line that says which basis this is."""
    count = len(basis)
    factors = " ".join(map(label_text, basis.ls))
    words = [basis.group or "given generators", basis.symmetry]
    words += ["real"] * basis.real + ["reduced echelon form"] * (not basis.orthonormal)
    coupling = f"{factors} -> {label_text(basis.L)}"
    return ", ".join([f"{count} vector{'s' * (count != 1)}", coupling, *words])
