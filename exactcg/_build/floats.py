"""All components of some multiplets as correctly rounded floats."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._build.multiplets import (
    Component,
    Form,
    Multiplets,
    components,
    form_squares,
    lone_factor,
    reflection,
)
from exactcg._build.real import real_components
from exactcg._groups.algebra import Weight
from exactcg._groups.levels import level, lowering
from exactcg._groups.space import Space
from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import MAX_GAIN, Limbs
from exactcg._linalg.rounding import FEW_ENTRIES, Roots, rounded, rounded_limbs


@dataclass(frozen=True, eq=False)
class RoundedComponent:
    """values[m, i] for the classes `states`. A tiny value may round to 0.0, hence `nonzero`."""

    states: Ints
    values: Floats
    nonzero: NDArray[np.bool_]


def rounded_components(multiplets: Multiplets, form: Form, real: bool) -> list[RoundedComponent]:
    """Return the component for each state of the target, in the order of the states."""
    space = multiplets.space
    if real or space.algebra.rank != 1 or lone_factor(space, multiplets.target) is not None:
        return _from_exact((real_components if real else components)(multiplets), multiplets, form)
    (top,), (depth,) = multiplets.target, multiplets.depth
    if top < 2 or multiplets.top.size <= FEW_ENTRIES // 2 or space.top[0] > MAX_GAIN:
        upper = _from_exact(components(multiplets)[(top + 1) // 2 :][::-1], multiplets, form)
    else:
        upper = _lowered_in_limbs(multiplets, form)
    lower = []
    for k, part in enumerate(upper[: (top + 1) // 2]):
        order, sign = reflection(space, (depth + k,), (depth,))
        values = part.values[order] if sign > 0 else 0.0 - part.values[order]
        states = level(space, (depth + top - k,)).states
        lower.append(RoundedComponent(states, values, part.nonzero[order]))
    return lower + upper[::-1]


def _from_exact(
    parts: list[Component], multiplets: Multiplets, form: Form
) -> list[RoundedComponent]:
    columns = Roots([1] * len(multiplets), multiplets.norms)
    return [
        RoundedComponent(
            part.classes.states,
            rounded(part.numbers, Roots(*part.squares(form)), columns),
            part.numbers != 0,
        )
        for part in parts
    ]


@cached(lambda roots: 200 * len(roots.squares))
def _class_roots(space: Space, depth: Weight, form: Form) -> Roots:
    classes = level(space, depth)
    return Roots(*form_squares(classes, classes.weights, Fraction(1), form))


def _lowered_in_limbs(multiplets: Multiplets, form: Form) -> list[RoundedComponent]:
    """For spins, return the components K = L, L - 1, ... down to 0 or 1/2.

    The exact integers run to thousands of bits, so only their leading bits are lowered. A vector
    with an entry that these do not settle, such as a zero by cancellation, is redone exactly.
    """
    space, (top,), (depth,) = multiplets.space, multiplets.target, multiplets.depth
    limbs, growth = Limbs.of(multiplets.top), 1
    parts, unsettled = [], set()
    for k in range(top // 2 + 1):
        progress.report(f"rounding component {k + 1} of {top // 2 + 1}")
        if k:
            limbs = limbs.after(lowering(space, (depth + k - 1,), 0))
            growth *= k * (top - k + 1)  # |J-·v|² / |v|²
        if 2 * k == top and limbs.errors is not None:
            order, sign = reflection(space, (depth + k,), (depth,))
            odd = (order == np.arange(len(order))) & (sign < 0)  # Its own mirror image, negated.
            limbs.parts[:, odd] = limbs.errors[odd] = 0
        columns = Roots([1] * len(multiplets), [growth * norm for norm in multiplets.norms])
        values, doubts = rounded_limbs(limbs, _class_roots(space, (depth + k,), form), columns)
        parts.append(RoundedComponent(level(space, (depth + k,)).states, values, values != 0))
        unsettled |= doubts
    if redo := sorted(unsettled):
        chosen = multiplets.select(redo)
        exact = _from_exact(components(chosen)[(top + 1) // 2 :][::-1], chosen, form)
        for part, settled in zip(parts, exact, strict=True):
            part.values[:, redo], part.nonzero[:, redo] = settled.values, settled.nonzero
    return parts
