"""`Basis`: exact vectors, and the ways to read them."""

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from numpy.typing import NDArray

from exactcg._base.errors import (
    InputError,
    InputIndexError,
    InputTypeError,
    TooLargeError,
    choice,
    flag,
    shown,
)
from exactcg._base.lists import as_items
from exactcg._base.numerics import with_default_numerics
from exactcg._base.pickles import restore
from exactcg._base.words import counted
from exactcg._basis.folded import Folded
from exactcg._basis.partners import all_partners
from exactcg._basis.rows import short_table
from exactcg._basis.symbolic.display import formulas
from exactcg._basis.symbolic.evaluation import on_points, on_values
from exactcg._basis.symbolic.one_body import OneBody, one_body
from exactcg._basis.symbolic.polynomials import in_functions, in_symbols
from exactcg._basis.tensor import full_tensor
from exactcg._basis.vectors import Path, Vectors
from exactcg._exact.spins import Spin, half, twice
from exactcg._exact.surd import surd
from exactcg._exact.typesetting import displayed
from exactcg._groups.group import label_text
from exactcg._problem.layout import FORMS, Layout

State: TypeAlias = Spin  # A projection m, or the index of a state.


class Basis:
    """A basis of equivariant functions, as `exactcg.basis` returns it.

    Vector i has the components F_K = Σ_m c[i, K, m]·A_m1···A_mN. `b[i]` and `b[i:j]` are bases of
    the chosen vectors, numbered from 0 again. A basis is immutable and picklable. Two are equal if
    they have the same vectors, in the same order, for the same factors, labels, symmetry and
    target. `str` shows the first coefficients.

    `form` scales the tensor T by the number w of distinct orderings of m inside the blocks:
    "tensor" is T, "state" is T·√w, and "monomial" is c = T·w.
    """

    def __init__(
        self,
        vectors: Vectors,
        construction: str,
        whole: bool = True,
        places: Sequence[int] | None = None,
    ) -> None:
        self._vectors, self._construction, self._whole = vectors, construction, whole
        self._places = places  # In the canonical basis; known only of vectors solved just now.
        self._problem = vectors.problem

    def __reduce__(self) -> tuple[Any, ...]:
        kind = self.real, self.construction, self.orthonormal, self._whole
        return restore, ("basis", self._problem.arguments(), *kind, self._vectors.plain())

    @property
    def ls(self) -> tuple[Any, ...]:
        """The factors, in normal form."""
        return self._problem.ls

    @property
    def L(self) -> Any:
        """The target, in normal form."""
        return self._problem.L

    @property
    def symmetry(self) -> Any:
        """The symmetry under permutations, in normal form."""
        return self._problem.product.symmetry.value

    @property
    def labels(self) -> tuple[Hashable, ...] | None:
        """The label of each factor, or None if none were given."""
        return self._problem.product.labels

    @property
    def group(self) -> str | None:
        """The name of the group; None for a basis from generators."""
        return self._problem.group_name

    @property
    def real(self) -> bool:
        """Whether the coefficients are those for real spherical harmonics."""
        return self._vectors.real

    @property
    def construction(self) -> str:
        """How the vectors were chosen: "coupled" or "direct"."""
        return self._construction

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

    @property
    def _listed(self) -> Vectors | Folded:
        """The vectors on the classes that users see."""
        return Folded(self._vectors) if self._problem.product.symmetry.folds else self._vectors

    def __len__(self) -> int:
        return len(self._vectors)

    def __iter__(self) -> Iterator["Basis"]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, i: int | slice) -> "Basis":
        chosen = range(len(self))[i] if isinstance(i, slice) else [self._vector_index(i)]
        whole = self._whole and chosen == range(len(self))
        places = None if self._places is None else [self._places[k] for k in chosen]
        return Basis(self._vectors.select(chosen), self._construction, whole, places)

    @cached_property
    def _key(self) -> Hashable:
        """What equal bases share, short of their numbers."""
        product = self._problem.product
        space = product.group.name, product.factors, product.labels, product.symmetry
        return space, self._problem.target, self.real, len(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        if self._key != other._key:
            return False
        alike = (self.construction, self.orthonormal) == (other.construction, other.orthonormal)
        if alike and self._places is not None and other._places is not None:
            return list(self._places) == list(other._places)
        return self._vectors is other._vectors or self._vectors.equals(other._vectors)

    def __hash__(self) -> int:
        return hash(self._key)

    def __str__(self) -> str:
        return short_table(self._vectors, lambda i: self[i]._listed.entries("monomial"))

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
        entries = self._listed.entries(choice("form", form, FORMS))
        if not len(self):
            return iter(())
        target, *names = map(self._layout.state_names, range(len(self.shape) - 1))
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
        states, sign = layout.symmetry.class_of(given)
        if K is not None:
            candidates: Sequence[int] = [self._state(0, K, "K")]
        elif all(layout.spins) and not self.real:
            doubled = 2 * sum(states) - sum(layout.sizes[1:]) + len(states) + layout.sizes[0] - 1
            candidates = [doubled // 2] if 0 <= doubled < 2 * layout.sizes[0] else []
        else:
            candidates = range(layout.sizes[0])
        values = [
            x for k in candidates if sign and (x := self._listed.value(i, k, states, form)) != 0
        ]
        if len(values) > 1:
            raise InputError(f"m = {shown(m)} occurs in {len(values)} components; give K")
        return values[0] * sign if values else surd(0)

    def to_sparse(self, form: str = "monomial") -> tuple[NDArray[Any], NDArray[Any]]:
        """Return `entries(form)` as (indices, values), the floats correctly rounded.

        Each row of the int32 array `indices` is a position on the axes of `to_numpy()`.
        """
        return self._listed.sparse(choice("form", form, FORMS))

    def to_matrix(self, form: str = "monomial") -> tuple[NDArray[Any], NDArray[Any]]:
        """Return (values, classes): a row for each vector, and a column for each class.

        `values[i, c]` is correctly rounded. Row c of the int32 array `classes` is the position
        (K, m_1, ..., m_N) on the axes of `to_numpy()`. The classes come in the order of
        `entries()`, and those on which every vector is zero are left out.

        >>> import exactcg as cg
        >>> values, classes = cg.basis([1, 1], 0, symmetry="symmetric").to_matrix()
        >>> values.round(4).tolist(), classes.tolist()
        ([[1.1547, -0.5774]], [[0, 2, 0], [0, 1, 1]])
        """
        return self._listed.matrix(choice("form", form, FORMS))

    def to_numpy(self) -> NDArray[Any]:
        """Return the tensor T[i, K, m_1, ..., m_N], m ascending, the floats correctly rounded."""
        return full_tensor(self._vectors)

    def to_sympy(
        self,
        *variables: Any,
        functions: str | None = None,
        radial: Any = None,
        column: Any = None,
        pooled: bool = False,
    ) -> list[Any]:
        """Return each vector as a sympy column, K ascending, of polynomials in one-body functions.

        A symmetric block is one variable; otherwise each position is. Give no argument, one for
        each variable, or one for each factor: its 2l + 1 expressions, a function of m, a name, or
        a matrix or array of the shape of its tensors.
        With `functions`, the arguments are points, and the keywords are as in `evaluate_points`.

        >>> import exactcg as cg
        >>> cg.basis([1, 1], 0, symmetry="symmetric").to_sympy()
        [Matrix([[2*sqrt(3)*A_{-1}*A_{1}/3 - sqrt(3)*A_{0}**2/3]])]
        """
        if flag("pooled", pooled) or any(x is not None for x in (functions, radial, column)):
            chosen = self._one_body(functions, radial, column)
            return in_functions(self._vectors, variables, chosen, pooled)
        return in_symbols(self._vectors, variables)

    def to_latex(self, components: int = 12, terms: int = 8) -> str:
        """Return the first terms of the first components, for LaTeX's mathematics mode."""
        return formulas(self._vectors, components, terms)

    def _repr_latex_(self) -> str | None:
        try:
            return displayed(self.to_latex())
        except TooLargeError:
            return None  # The notebook then shows the plain description.

    @with_default_numerics
    def evaluate(self, *values: Any, digits: int | None = None) -> NDArray[Any]:
        """Return F[..., i, K]: the tensor contracted with one-body values A[..., m].

        Give one array for each factor, or for each symmetric block; their leading axes broadcast.
        An array whose last axis does not fit the states may hold the factor's tensors.
        Floats give floats. Exact input gives exact sympy numbers, and `digits` sympy floats.

        >>> import exactcg as cg
        >>> cg.basis([1, 1], 0, real=True).evaluate([1, 2, 3], [4, 5, 6])
        array([[32*sqrt(3)/3]], dtype=object)
        """
        return on_values(self._vectors, values, digits)

    @with_default_numerics
    def evaluate_points(
        self,
        points: Any,
        functions: str = "spherical",
        *,
        radial: Any = None,
        column: Any = None,
        pooled: bool = True,
        digits: int | None = None,
    ) -> NDArray[Any]:
        """Return `evaluate` on the sums A_m = Σ_j radial(n, l, r_j)·φ_m(points[..., j, :]).

        φ is "spherical" or "solid" harmonics of (x, y, z), "Ynm" of (θ, φ), or a `column` of the
        Wigner matrix "D" of (α, β, γ); for `radial`, r goes before the angles. n is the factor's
        label. With `pooled=False` nothing is summed: each block or factor takes one point.

        >>> import exactcg as cg
        >>> cg.basis([1, 1], 0, real=True).evaluate_points([(1, 0, 0), (0, 2, 0)], "solid")
        array([[5*sqrt(3)/3]], dtype=object)
        """
        chosen = self._one_body(functions, radial, column)
        return on_points(self._vectors, points, chosen, pooled, digits)

    def partners(self, block: int = 0) -> dict[tuple[tuple[int, ...], ...], "Basis"]:
        """Return a basis for each standard tableau of one block's diagram, this one among them.

        Vector i of each belongs to one copy of the permutation group's irrep, and they follow
        Young's orthogonal form. Only the first tableau's tensors are symmetric in its rows.

        >>> import exactcg as cg
        >>> list(cg.basis(["1/2"] * 3, "1/2", symmetry=(2, 1)).partners())
        [((0, 1), (2,)), ((0, 2), (1,))]
        """
        kind = self._construction, self._whole, self._places
        return {
            tableau: self if x is self._vectors else Basis(x, *kind)
            for tableau, x in all_partners(self._vectors, block).items()
        }

    def check(self) -> bool:
        """Prove equivariance, symmetry, orthonormality and completeness in exact arithmetic.

        Returns True or raises `CheckError`. For `orthonormal=False`, unit norm and independence
        take the place of orthonormality. A part `b[i]` of a basis need not be complete.
        """
        self._vectors.check(self._whole)
        return True

    def _one_body(self, functions: Any, radial: Any, column: Any) -> OneBody:
        return one_body(self._problem.product, self.real, functions, radial, column)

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


def describe(basis: Basis, text: Callable[[Any], str] = label_text) -> str:
    """Return the line for `repr` and for programs. `text` writes the label of an axis."""
    product = basis._problem.product
    coupling = f"{' '.join(map(text, basis.ls))} -> {text(basis.L)}"
    words = [counted(len(basis), "vector"), coupling, product.group.name, str(product.symmetry)]
    if basis.real:
        words.append("real")
    if not basis.orthonormal:
        words.append("reduced echelon form")
    return ", ".join(words)
