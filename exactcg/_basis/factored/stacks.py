"""The classes of several components of spins, one after the other, which are rounded together."""

import itertools
from typing import NamedTuple

from exactcg._base.cache import cached
from exactcg._basis.factored.scales import Scales
from exactcg._counting.gaussian import level_sizes
from exactcg._linalg.integers import Ints
from exactcg._linalg.limbs import BITS
from exactcg._problem.enumeration import classes_by_depth
from exactcg._problem.levels import Classes, is_small, level
from exactcg._problem.space import Space
from exactcg._solve.multiplets import Form, Multiplets

_STACK_LIMBS = 40_000  # Short components are stacked up to about so many limbs.


class Stack(NamedTuple):
    """Components of these `sizes`, with K ascending, on the first classes of the `scales`."""

    scales: Scales
    sizes: list[int]

    @property
    def states(self) -> Ints:
        return self.scales.classes.states[: sum(self.sizes)]

    def mirror(self, skipped: int) -> tuple[Ints, Ints]:
        """As `Classes.mirror`, for the components after the first so many."""
        states, order = self.scales.classes.mirror
        rows = slice(len(order) - sum(self.sizes), len(order) - sum(self.sizes[:skipped]))
        return states[rows], order[rows]


@cached(lambda stack: 8 * stack.scales.classes.states.nbytes + 100 * len(stack.scales))
def stack_of(space: Space, depths: range, form: Form) -> Stack:
    """Return the stack of some depths, which descend."""
    states, starts = classes_by_depth(space, depths)
    sizes = [b - a for a, b in itertools.pairwise(starts)]
    return Stack(Scales(Classes(space, states), form), sizes)


@cached(lambda scales: 100 * len(scales))
def scales_of(classes: Classes, form: Form) -> Scales:
    return Scales(classes, form)


def upper_stacks(multiplets: Multiplets, form: Form, counts: list[int]) -> list[Stack]:
    """Return stacks of so many components each, from K = L down."""
    space, (depth,), stacks = multiplets.space, multiplets.depth, []
    for count in counts:
        if count == 1:
            classes = level(space, (depth,))
            stacks.append(Stack(scales_of(classes, form), [len(classes)]))
        else:  # All targets in a small space share one stack, of which each takes a part.
            stop = -1 if is_small(space) else depth - 1
            scales, sizes = stack_of(space, range(depth + count - 1, stop, -1), form)
            stacks.append(Stack(scales, sizes[:count]))
        depth += count
    return stacks


def stack_counts(multiplets: Multiplets) -> list[int]:
    """Return how many components each stack should take, down to K = 0 or 1/2."""
    space, (depth,) = multiplets.space, multiplets.depth
    middle = space.top[0] // 2
    if is_small(space):
        return [middle + 1 - depth]
    room = _STACK_LIMBS // (len(multiplets) * (1 + space.top[0] // (2 * BITS)))
    counts, held = list[int](), room
    for size in level_sizes(space, middle)[depth : middle + 1]:
        if held + size > room:
            counts.append(0)
            held = 0
        counts[-1] += 1
        held += size
    return counts
