"""Prove that multiplets are what they claim to be, in exact arithmetic.

The generators act here through code of their own, by sorting, so the proof shares neither the
class lookup nor the ladder matrices of the construction.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from exactcg._base import progress
from exactcg._base.errors import CheckError
from exactcg._basis.factored.batch import Batch
from exactcg._exact.surd import surd
from exactcg._groups.algebra import Algebra, Weight
from exactcg._groups.modules import Ladder, module
from exactcg._linalg import dense
from exactcg._linalg.integers import Ints, plus
from exactcg._linalg.orthogonal import gram, squared_norms
from exactcg._linalg.sparse import Sparse
from exactcg._problem.exchange import Row, sorted_classes
from exactcg._problem.layout import FORMS
from exactcg._problem.levels import Classes, level
from exactcg._problem.problem import Problem
from exactcg._problem.sectors import JointLevel, is_sector, occupied_arrangements, row_space
from exactcg._problem.space import Space, lone_factor
from exactcg._problem.symmetry import Symmetry
from exactcg._solve.multiplets import Component, Multiplets, Sector

_FORM_SAMPLE = 8
_Term: TypeAlias = tuple[Fraction, Ints, Ints]  # A factor, classes, and their coefficients.


def check_pieces(problem: Problem, sector: Sector) -> None:
    """The other checks work in the spaces of the pieces. Tie those to the problem."""
    product, choice = problem.product, sector.choice
    if not is_sector(product, choice):
        raise CheckError(f"symmetry fails: the summands {choice} name no sector")
    if not sector.pieces.keys() <= set(product.symmetry.arrangements(choice)):
        raise CheckError(f"symmetry fails: the sector {choice} holds a piece of another")
    for arrangement, piece in sector.pieces.items():
        space = row_space(product, arrangement)
        if (
            piece.space.algebra.summands != space.algebra.summands
            or set(piece.space.blocks) != set(space.blocks)
            or piece.target != problem.target.weight
        ):
            raise CheckError("equivariance fails: the vectors belong to another problem")


def check_top(pieces: Sequence[Multiplets], orthogonal: bool) -> None:
    """Prove that the vectors are orthogonal, or only that they are independent.

    With equivariance, Schur's lemma carries this from the top component to all others.
    """
    if len(pieces[0]) == 1:
        return
    products = functools.reduce(
        plus, (gram(x.top, level(x.space, x.depth).weights) for x in pieces)
    )
    if orthogonal and np.count_nonzero(products) != np.count_nonzero(products.diagonal()):
        raise CheckError("orthogonality fails: two vectors have a non-zero product")
    if not orthogonal and len(dense.echelon_rows(products)[1]) < len(products):
        raise CheckError("completeness fails: the vectors are linearly dependent")


def check_identities(problem: Problem, sector: Sector) -> None:
    """Prove the defining identities of a symmetry, which the solver does not use, on the top.

    Permutations commute with the group, so equivariance carries them to all components. The
    lengths of orbits, which scale the listed entries, are counted again for a few classes.
    """
    symmetry, known = problem.product.symmetry, JointLevel.of(problem, list(sector.pieces))
    every = JointLevel.of(problem, occupied_arrangements(problem, sector.choice))
    for identity in symmetry.identities(symmetry.size):
        if symmetry.applied(identity, known.states, every.states).apply(sector.top).any():
            raise CheckError(f"symmetry fails: a vector does not have the symmetry {symmetry}")
    sample = known.states[:_FORM_SAMPLE]
    for states, length in zip(sample.tolist(), symmetry.fold(sample)[1].tolist(), strict=True):
        if symmetry.orderings(states) != length * symmetry.of_rows.orderings(states):
            raise CheckError("normalisation fails: a class has the wrong number of orderings")


def check_batch(batches: Sequence[Batch], symmetry: Symmetry, real: bool) -> None:
    """Prove symmetry in the rows, unit norm and equivariance of all components of some vectors."""
    for state, parts in enumerate(zip(*(batch.parts for batch in batches), strict=True)):
        for part in parts:
            _check_classes(part.classes)
        shares = ([n * x.scale for n in squared_norms(x.numbers, x.weights)] for x in parts)
        norms = tuple(map(sum, zip(*shares, strict=True)))
        if any(batch.multiplets.norms != norms for batch in batches) or min(norms) <= 0:
            raise CheckError(f"normalisation fails: component {state} does not have norm 1")
        # Equivariance is proved with `factor`, but the entries are computed with √scale.
        if min(x.factor for x in parts) <= 0 or len({x.scale / x.factor**2 for x in parts}) > 1:
            raise CheckError(f"equivariance fails: component {state} has a wrong sign or scale")
    for batch in batches:
        _check_equivariance(batch.multiplets, batch.parts, real)
        _check_forms(batch, symmetry.of_rows)


def _check_forms(batch: Batch, symmetry: Symmetry) -> None:
    """Tie the entries in each form to the amplitudes that were proved, on one vector."""
    part, norm = batch.parts[-1], batch.multiplets.norms[0]
    rows = part.numbers[:, 0].nonzero()[0].tolist()[:_FORM_SAMPLE]
    forms = (batch.values(0, -1, rows, form) for form in FORMS)
    for row, monomial, state, tensor in zip(rows, *forms, strict=True):
        number, weight = int(part.numbers[row, 0]), int(part.weights[row])
        if state.signed_square * norm != number * abs(number) * weight * part.scale:
            raise CheckError("normalisation fails: an entry is not its amplitude")
        root = surd(symmetry.orderings(batch.classes[-1][row]))
        if monomial != state * root or state != tensor * root:
            raise CheckError("normalisation fails: the forms do not differ by the orderings")


def _check_equivariance(multiplets: Multiplets, parts: list[Component], real: bool) -> None:
    space, target = multiplets.space, multiplets.target
    if lone_factor(space, target) is not None:
        if (multiplets.top != 1).any():  # The identity commutes with every generator.
            raise CheckError("a product with trivial irreps must be the identity")
        return
    generators: Callable[[Algebra, Weight], list[Ladder]] = _real_generators if real else _ladders
    acting = [generators(space.algebra, highest) for highest, _ in space.powers]
    for g, on_target in enumerate(generators(space.algebra, target)):
        for state, part in enumerate(parts):
            progress.report(f"checking generator {g + 1}, component {state + 1} of {len(parts)}")
            terms = _acted(space, [ladders[g] for ladders in acting], part)
            for u, x in on_target.image(state).items():
                terms.append((-x * parts[u].factor, parts[u].classes.states, parts[u].numbers))
            if not _cancel(terms):
                raise CheckError(f"equivariance fails: generator {g + 1} on component {state}")


def _check_classes(classes: Classes) -> None:
    """A class stands for all its orderings, so valid, distinct classes are the symmetry."""
    states, rows = classes.states, classes.space.rows
    ordered = all((np.diff(states[:, row]) <= -exchange.gap).all() for row, exchange in rows)
    if not ordered or _numbered(states)[1] != len(states):
        raise CheckError("symmetry fails: the classes are not distinct ordered tuples")


def _ladders(algebra: Algebra, highest: Weight) -> list[Ladder]:
    irrep = module(algebra, highest)
    return [*irrep.raising, *irrep.lowering]


def _real_generators(_: Algebra, highest: Weight) -> list[Ladder]:
    """Return i·J_z and J+ - J-, which generate so(3), on the real states u_a of `real`."""
    l = highest[0] // 2
    about_z = [{l - a: Fraction(-a)} if a else {} for a in range(-l, l + 1)]
    about_y = []
    for a in range(-l, l + 1):
        mu, side = abs(a), -1 if a < 0 else 1
        image: dict[int, Fraction] = defaultdict(Fraction)
        if mu < l:
            image[l + side * (mu + 1)] -= l - mu
        if mu > 1 or a == 1:
            image[l + side * (mu - 1)] += (l + mu) * (2 if a == 1 else 1)
        about_y.append(dict(image))
    return [Ladder.from_images(about_z), Ladder.from_images(about_y)]


def _acted(space: Space, ladders: list[Ladder], part: Component) -> list[_Term]:
    """Return a generator's action on a component, one term for each block."""
    terms, states = [], part.classes.states
    for block, ladder in zip(space.blocks, ladders, strict=True):
        places = np.array(block.positions)
        row, place, slot = ladder.values[states[:, places]].nonzero()
        old = states[row, places[place]]
        values, moved = ladder.values[old, slot], states[row]
        moved[np.arange(len(row)), places[place]] = ladder.targets[old, slot]
        moved, signs = sorted_classes(moved, [Row(block.positions, block.exchange)])
        number, count = _numbered(moved)
        distinct = np.empty((count, moved.shape[1]), dtype=moved.dtype)
        distinct[number] = moved
        image = Sparse((count, len(states)), number, row, values * signs).apply(part.numbers)
        terms.append((part.factor / ladder.denominator, distinct, image))
    return terms


def _numbered(states: Ints) -> tuple[Ints, int]:
    """Give equal rows equal numbers; return the numbers and how many there are."""
    order = np.lexsort(states.T)
    new = np.ones(len(states), dtype=bool)
    new[1:] = (states[order[1:]] != states[order[:-1]]).any(axis=1)
    numbers = np.empty(len(states), dtype=np.int64)
    numbers[order] = new.cumsum() - 1
    return numbers, int(new.sum())


def _cancel(terms: list[_Term]) -> bool:
    """Tell whether the polynomials add up to zero."""
    numbers, count = _numbered(np.concatenate([states for _, states, _ in terms]))
    factors, _ = dense.over_common_denominator([factor for factor, _, _ in terms])
    values = factors.repeat([len(states) for _, states, _ in terms])
    adding = Sparse((count, len(numbers)), numbers, np.arange(len(numbers)), values)
    return not adding.apply(np.concatenate([array for _, _, array in terms])).any()
