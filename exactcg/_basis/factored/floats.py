"""All components of some multiplets as correctly rounded floats, by the fastest way that applies.

| vectors | way |
|---|---|
| spins, coupled | each entry is a product of entries of small tables |
| spins | the upper components are found as exact limbs, by `chain.py`, and mirrored |
| spins, real | the same limbs are converted, exactly |
| other groups | all components are found as exact integers |
"""

import itertools
import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactcg._basis.factored.chain import chains, whitened
from exactcg._basis.factored.real import conversions
from exactcg._basis.factored.scales import ListedScales
from exactcg._basis.factored.stacks import scales_of, stack_counts, stack_of, upper_stacks
from exactcg._linalg import rounding
from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import MAX_GAIN, Limbs
from exactcg._linalg.units import Normalised
from exactcg._problem.space import Space, lone_factor
from exactcg._solve.multiplets import (
    Deferred,
    Form,
    Multiplets,
    components,
    lone_states,
    mirror_sign,
)
from exactcg._solve.tree import Tree


class Rounded(NamedTuple):
    """values[i, m] for the classes `states`, of which `sizes[K]` belong to each component in turn.

    A value is 0.0 only if it is exactly zero. Others that are too small for a float are `marked`,
    as by `rounding.marked_entry`.
    """

    states: Ints
    sizes: list[int]
    values: Floats
    marked: bool


def lowers_in_floats(space: Space) -> bool:
    """Tell whether the ladders are small enough to act on limbs."""
    return space.algebra.rank == 1 and space.top[0] <= MAX_GAIN >> 2


def way_to_floats(multiplets: Multiplets) -> str:
    """Name the way that `rounded_components` will take, for the prediction of its memory."""
    if not lowers_in_floats(multiplets.space):
        return "exact"
    if _tree(multiplets) is not None and 2 * multiplets.bits <= rounding.MAX_BITS:
        return "tables"
    return "top" if whitened(multiplets) is None else "whitened"


def rounded_components(multiplets: Multiplets, form: Form, real: bool) -> Rounded:
    space = multiplets.space
    if (position := lone_factor(space, multiplets.target)) is not None:
        states = lone_states(multiplets, position)
        p, q = (form.spread if form.name == x else 1 for x in ("monomial", "tensor"))
        one = rounding.marked_entry(int(multiplets.top[0, 0]), p, q * multiplets.norms[0])
        return Rounded(states, [1] * len(states), np.full((1, len(states)), one), math.isinf(one))
    if real:
        return _real(multiplets, form)
    if (tabulated := _from_tables(multiplets, form)) is not None:
        return tabulated
    return _mirrored(multiplets, form) if lowers_in_floats(space) else _exactly(multiplets, form)


def _exactly(multiplets: Multiplets, form: Form) -> Rounded:
    parts = components(multiplets)
    numbers = Limbs.of(np.concatenate([part.numbers for part in parts]))
    above, below = zip(*(part.squares(form) for part in parts), strict=True)
    scales = ListedScales(list(itertools.chain(*above)), list(itertools.chain(*below)))
    values = np.empty((len(multiplets), len(scales)))
    marked = scales.round_into(values, numbers, Normalised(multiplets.norms), [1], [len(scales)])
    states = [part.classes.states for part in parts]
    return Rounded(np.concatenate(states), list(map(len, states)), values, marked)


def _tree(multiplets: Multiplets) -> tuple[Tree, Sequence[int]] | None:
    if isinstance(multiplets, Deferred) and isinstance(multiplets.recipe, Tree):
        tree = multiplets.recipe
        return (tree, multiplets.chosen) if tree.has_small_tables else None
    return None


def _from_tables(multiplets: Multiplets, form: Form) -> Rounded | None:
    if (tree_and_columns := _tree(multiplets)) is None:
        return None
    (tree, chosen), (top,), (depth,) = tree_and_columns, multiplets.target, multiplets.depth
    scales, sizes = stack_of(multiplets.space, range(depth + top, depth - 1, -1), form)
    if (factors := tree.factors(scales.classes.states, chosen)) is None:
        return None
    growth = [math.comb(top, k) for k in range(top + 1)]
    values = np.empty((len(chosen), len(scales)))
    marked = scales.round_into(values, factors, Normalised(factors.norms), growth, sizes)
    return Rounded(scales.classes.states, sizes, values, marked)


def _mirrored(multiplets: Multiplets, form: Form) -> Rounded:
    (top,), stacks = multiplets.target, upper_stacks(multiplets, form, stack_counts(multiplets))
    # K = 0 is its own mirror image.
    images = [x.mirror(int(x is stacks[-1] and top % 2 == 0)) for x in stacks] if top else []
    states = np.concatenate([*(x for x, _ in images), *(x.states for x in stacks[::-1])])
    upper = [size for stack in stacks[::-1] for size in stack.sizes]
    starts = [*itertools.accumulate((-sum(x.sizes) for x in stacks), initial=len(states))]
    values, marked = np.empty((len(multiplets), len(states))), False
    for chain in chains(multiplets, stacks):
        step = 0
        for k, ((scales, sizes), numbers) in enumerate(zip(stacks, chain.numbers, strict=True)):
            step += len(sizes)
            growth = [math.comb(top, step - 1 - j) for j in range(len(sizes))]
            out = values[chain.vectors, starts[k + 1] : starts[k]]
            marked |= scales.round_into(out, numbers, chain.units, growth, sizes)
    if images:
        pairs = zip(images, starts[1:], strict=True)
        order = np.concatenate([rows + (start - starts[-1]) for (_, rows), start in pairs])
        _reflect(values, order, mirror_sign(multiplets.space, multiplets.depth))
    return Rounded(states, [*upper[::-1][: (top + 1) // 2], *upper], values, marked)


def _reflect(values: Floats, order: Ints, sign: int) -> None:
    """Fill the first columns with those that follow, in some order and with a sign."""
    for lower, upper in zip(values[:, : len(order)], values[:, len(order) :], strict=True):
        upper.take(order, out=lower, mode="clip")  # Every index is in range.
        if sign < 0:
            np.subtract(0.0, lower, out=lower)  # Plain negation would give -0.0.


def _real(multiplets: Multiplets, form: Form) -> Rounded:
    space, L = multiplets.space, multiplets.target[0] // 2
    stages = [(x, x.count(L), x.halves(L)) for x in conversions(space, L)][::-1]
    states = [x.states for x in sorted(x for _, _, halves in stages for x in halves)]
    sizes = list(map(len, states))
    starts = [0, *itertools.accumulate(sizes)]
    values, marked = np.empty((len(multiplets), starts[-1])), False
    # The matrices are 2^N times too large, and a component K > 0 is shared by two real ones.
    excess = 4 ** len(space.order)
    divisors = [math.comb(2 * L, L - K) * excess // (2 if K else 1) for K in range(L + 1)]
    for chain in chains(multiplets, upper_stacks(multiplets, form, [n for _, n, _ in stages])):
        out = values[chain.vectors]
        for (stage, count, halves), sources in zip(stages, chain.numbers, strict=True):
            edges = stage.starts[: 2 * count + 1 : 2]
            matrix = stage.matrix.block(range(edges[-1]), range(stage.source_starts[count]))
            runs = list(map(operator.sub, edges[1:], edges))
            rounded, of_stage = np.empty((len(out), edges[-1])), divisors[stage.Ks.start :][:count]
            marked |= scales_of(stage.classes, form).round_into(
                rounded, sources.after(matrix), chain.units, of_stage, runs
            )
            signed = {1: rounded, -1: 0.0 - rounded}  # Plain negation would give -0.0.
            for K, rows, sign, _ in halves:
                out[:, starts[L + K] : starts[L + K + 1]] = signed[sign][:, rows]
    return Rounded(np.concatenate(states), sizes, values, marked)
