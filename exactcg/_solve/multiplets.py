"""Copies of one irrep in a space, in factored form, and their components.

Only the highest-weight component is stored: an integer matrix and one norm for each vector. The
other components are lowered from it on demand.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from exactcg._base import progress
from exactcg._base.lazy import cached_property
from exactcg._groups.algebra import Weight
from exactcg._groups.modules import Module, module
from exactcg._linalg.dense import over_common_denominator
from exactcg._linalg.integers import Ints, content, nbytes, plus, times
from exactcg._linalg.sparse import Sparse
from exactcg._problem.layout import ORDERING_POWERS
from exactcg._problem.levels import Classes, alphabet, level, lowering
from exactcg._problem.sectors import JointLevel
from exactcg._problem.space import Space, lone_factor
from exactcg._problem.symmetry import Symmetry

# For each block: its irrep Q, which copy of Q, the irrep after coupling it, and which coupling.
Route: TypeAlias = tuple[tuple[Weight, int, Weight, int], ...]
# Given a state and a node: F_node on the space that holds that state's images, and its denominator.
Lowering: TypeAlias = Callable[[int, int], tuple[Sparse, int]]


class Multiplets:
    """Column i of `top` is vector i on the classes of `level(space, depth)`, and `norms[i]` is
    Σ_m top[m, i]²·weights[m]. The amplitude on the normalised state m is top·√(weights / norm).
    """

    def __init__(self, space: Space, target: Weight, top: Ints, norms: tuple[int, ...]) -> None:
        self.space, self.target, self.top, self.norms = space, target, top, norms

    def __len__(self) -> int:
        return len(self.norms)

    @cached_property
    def depth(self) -> Weight:
        depth = self.space.depth(self.target)
        assert depth is not None
        return depth

    @property
    def nbytes(self) -> int:
        return nbytes(self.top)

    @property
    def bits(self) -> int:
        """About the length of the longest integer."""
        return max(self.norms).bit_length() // 2

    def count_entries(self) -> int:
        """Return about how many entries of `top` are not zero."""
        return int(np.count_nonzero(self.top))

    def select(self, vectors: Sequence[int]) -> "Multiplets":
        if vectors == range(len(self)):
            return self
        norms = tuple(self.norms[i] for i in vectors)
        return Multiplets(self.space, self.target, self.top[:, list(vectors)], norms)


class Recipe(Protocol):
    """Exact vectors as a product of factors that are far smaller than the product."""

    @property
    def expanded(self) -> Multiplets: ...

    @property
    def bits(self) -> int: ...

    @property
    def nbytes(self) -> int:
        """The memory once it is expanded."""

    def count_entries(self, vectors: Sequence[int]) -> int: ...


class Deferred(Multiplets):
    """The `chosen` vectors of a recipe. Floats come from its factors, and it is multiplied out
    only when `top` or `norms` is read."""

    def __init__(self, space: Space, target: Weight, recipe: Recipe, chosen: Sequence[int]) -> None:
        self.space, self.target, self.recipe, self.chosen = space, target, recipe, chosen

    @cached_property
    def top(self) -> Ints:  # type: ignore[override]
        return self.recipe.expanded.select(self.chosen).top

    @cached_property
    def norms(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(self.recipe.expanded.norms[i] for i in self.chosen)

    def __len__(self) -> int:
        return len(self.chosen)

    @property
    def nbytes(self) -> int:
        return self.recipe.nbytes

    @property
    def bits(self) -> int:
        return self.recipe.bits

    def count_entries(self) -> int:
        return self.recipe.count_entries(self.chosen)

    def select(self, vectors: Sequence[int]) -> "Multiplets":
        if vectors == range(len(self)):
            return self
        return Deferred(self.space, self.target, self.recipe, [self.chosen[i] for i in vectors])


@dataclass(frozen=True, eq=False)
class Sector:
    """The vectors in which position p holds summand `choice[p]` of its factor.

    A mixed symmetry also moves the summands. Then there is a piece of the vectors for each
    arrangement of them, and the norms, which the pieces share, are those of the whole vectors.
    """

    choice: tuple[int, ...]
    pieces: dict[tuple[int, ...], Multiplets]
    routes: tuple[Route, ...]

    @staticmethod
    def of(choice: tuple[int, ...], multiplets: Multiplets, routes: Sequence[Route]) -> "Sector":
        return Sector(choice, {choice: multiplets}, tuple(routes))

    def __len__(self) -> int:
        return len(self.routes)

    @property
    def multiplets(self) -> Multiplets:
        """The one piece of a sector of irreducible factors."""
        (multiplets,) = self.pieces.values()
        return multiplets

    @property
    def norms(self) -> tuple[int, ...]:
        return next(iter(self.pieces.values())).norms

    @property
    def top(self) -> Ints:
        """The top components of the pieces, one below the other."""
        tops = [piece.top for piece in self.pieces.values()]
        return tops[0] if len(tops) == 1 else np.concatenate(tops)

    def select(self, vectors: Sequence[int]) -> "Sector":
        pieces = {choice: piece.select(vectors) for choice, piece in self.pieces.items()}
        return Sector(self.choice, pieces, tuple(self.routes[i] for i in vectors))


def split_pieces(
    choices: Sequence[tuple[int, ...]],
    joint: JointLevel,
    target: Weight,
    top: Ints,
    norms: Sequence[int],
) -> dict[tuple[int, ...], Multiplets]:
    """Return the pieces of vectors on a joint level, less those that have no class."""
    tops = np.split(top, np.cumsum([len(x) for x in joint.levels])[:-1])
    return {
        choice: Multiplets(space, target, piece_top, tuple(norms))
        for choice, space, piece_top in zip(choices, joint.spaces, tops, strict=True)
        if len(piece_top)
    }


class Form(NamedTuple):
    """One of `FORMS`. Where a block holds several summands of a reducible factor, a class has
    `spread` times as many orderings in the whole tensor as in its own space.

    With `orbits`, a symmetry and the offsets on its axes, a class has its orbit's orderings.
    """

    name: str
    spread: int
    orbits: tuple[Symmetry, tuple[int, ...]] | None = None


@dataclass(frozen=True, eq=False)
class Component:
    """The image of one state v of the target is the polynomial factor·numbers[:, i].

    The amplitude on a normalised state is numbers·√(scale·weights / norm).
    """

    classes: Classes
    numbers: Ints
    weights: Ints
    factor: Fraction
    scale: Fraction

    def squares(self, form: Form) -> tuple[list[int], list[int]]:
        """Return (p, q) such that a coefficient is numbers[m, i]·√(p[m] / (q[m]·norm[i]))."""
        return form_squares(self.classes, self.weights, self.scale, form)


def form_squares(
    classes: Classes, weights: Ints, scale: Fraction, form: Form
) -> tuple[list[int], list[int]]:
    """Return scale·weights times w, 1 or 1/w for the form, as numerators and denominators."""
    above, below = times(weights, scale.numerator), [scale.denominator] * len(classes)
    if form.orbits is not None:
        symmetry, offsets = form.orbits
        above = times(
            above, symmetry.fold(classes.states + offsets)[1] ** ORDERING_POWERS[form.name]
        )
    if form.name == "monomial":
        above = times(times(above, classes.orderings), form.spread)
    elif form.name == "tensor":
        below = times(classes.orderings, scale.denominator * form.spread).tolist()
    return above.tolist(), below


def identity(space: Space, target: Weight) -> Multiplets:
    """Return the one vector of a space with a `lone_factor`. Its weights count as 1."""
    return Multiplets(space, target, np.ones((1, 1), dtype=np.int64), (1,))


def components(multiplets: Multiplets) -> list[Component]:
    """Return the component for each state of the target, in the order of the states."""
    return list(upper_components(multiplets, None).values())


def upper_components(multiplets: Multiplets, reach: Weight | None) -> dict[int, Component]:
    """Return the components of the states that lie at most `reach` below the top, or of all."""
    space, target = multiplets.space, multiplets.target
    position = lone_factor(space, target)
    if position is not None and reach is None:  # This needs no matrices, however large the irrep.
        return _identity_components(multiplets, position, slice(None))
    irrep = module(space.algebra, target)
    states = np.arange(irrep.size)
    if reach is not None:
        states = states[(irrep.depths <= reach).all(axis=1)]
    if position is not None:
        return _identity_components(multiplets, position, states)
    own_depths = irrep.depths[states] + np.array(multiplets.depth, dtype=np.int64)
    depths = dict(zip(states.tolist(), map(tuple, own_depths.tolist()), strict=True))
    by_state: dict[int, Component] = {}
    images: dict[int, tuple[Ints, Fraction]] = {}
    step = coupled_lowering(multiplets)
    for state in reversed(depths):
        progress.report(f"lowering: component {len(by_state) + 1:,} of {len(states):,}")
        classes, opposite = level(space, depths[state]), irrep.size - 1 - state
        if not by_state:
            numbers, factor = multiplets.top, Fraction(1)
        elif space.algebra.rank == 1 and state < opposite:
            numbers, factor = by_state[opposite].numbers, by_state[opposite].factor
            numbers = numbers[level(space, depths[opposite]).mirror[1]]
            if mirror_sign(space, multiplets.depth) < 0:
                numbers = -numbers
        else:
            numbers, factor = lowered_image(irrep, state, images, step)
        images[state] = numbers, factor
        scale = factor**2 * Fraction(int(irrep.metric[-1]), int(irrep.metric[state]))
        by_state[state] = Component(classes, numbers, classes.weights, factor, scale)
    return {state: by_state[state] for state in depths}


def state_depth(multiplets: Multiplets, state: int) -> Weight:
    """Return the depth in the space of a state of the target."""
    below = module(multiplets.space.algebra, multiplets.target).depths[state].tolist()
    return tuple(map(operator.add, multiplets.depth, below))


def coupled_lowering(multiplets: Multiplets) -> Lowering:
    def step(state: int, node: int) -> tuple[Sparse, int]:
        matrix = lowering(multiplets.space, state_depth(multiplets, state), node)
        return matrix, alphabet(multiplets.space).lowering[node].denominator

    return step


def lowered_image(
    irrep: Module, state: int, known: dict[int, tuple[Ints, Fraction]], step: Lowering
) -> tuple[Ints, Fraction]:
    """Return the image of a state, as `combination` does, from those of the states above it."""
    node, parent = irrep.origins[state].tolist()
    # F·v_parent = Σ_u image[u]·v_u, and every u but this state is already known.
    image = irrep.lowering[node].image(parent)
    coefficient = image.pop(state)
    (matrix, denominator), (numbers, factor) = step(parent, node), known[parent]
    terms = [(factor / denominator / coefficient, matrix.apply(numbers))]
    terms += [(-x / coefficient * known[u][1], known[u][0]) for u, x in image.items()]
    return combination(terms)


def combination(terms: list[tuple[Fraction, Ints]]) -> tuple[Ints, Fraction]:
    """Return Σ x·array as coprime integers and a positive factor."""
    if len(terms) == 1 and terms[0][0] > 0:
        factor, total = terms[0]
    else:
        integers, q = over_common_denominator([x for x, _ in terms])
        total, factor = np.zeros_like(terms[0][1], dtype=np.int64), Fraction(1, q)
        for k, (_, array) in zip(integers.tolist(), terms, strict=True):
            total = plus(total, times(array, k))
    common = content(total) or 1
    return (total // common if common > 1 else total), factor * common


def mirror_sign(space: Space, depth: Weight) -> int:
    """For spins, T[-K, -m] = (-1)^(Σl - L)·T[K, m]. Return that sign for sorted classes."""
    flips = sum(len(block.positions) // 2 for block in space.fermions)
    return -1 if (depth[0] + flips) % 2 else 1


def lone_states(multiplets: Multiplets, position: int) -> Ints:
    """Return the one class of each component of an `identity`."""
    size = multiplets.space.algebra.dimension(multiplets.target)
    states = np.zeros((size, len(multiplets.space.order)), dtype=np.int32)
    states[:, position] = np.arange(size)
    return states


def _identity_components(
    multiplets: Multiplets, position: int, chosen: Ints | slice
) -> dict[int, Component]:
    space, states = multiplets.space, lone_states(multiplets, position)[chosen]
    one, unit = np.ones(1, dtype=np.int64), Fraction(1)
    return {
        int(row[0, position]): Component(_Lone(space, row), multiplets.top, one, unit, unit)
        for row in states[:, None]
    }


class _Lone(Classes):
    """A class with one non-trivial state. It has one ordering, and needs no matrices."""

    @property
    def orderings(self) -> Ints:
        return np.ones(1, dtype=np.int64)
