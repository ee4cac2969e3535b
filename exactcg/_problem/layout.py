"""The axes of a coupling tensor."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactcg._exact.spins import Spin, half
from exactcg._problem.symmetry import Symmetry

FORMS = ("monomial", "state", "tensor")
ORDERING_POWERS = {"monomial": 2, "state": 1, "tensor": 0}  # A form is T times √w to this power.


@dataclass(frozen=True)
class Layout:
    """`sizes` has the target's number of states, then each factor's. `spins` says, for the same
    axes, whether users name a state by its projection m and not by its index."""

    sizes: tuple[int, ...]
    spins: tuple[bool, ...]
    symmetry: Symmetry

    def state_name(self, axis: int, state: int) -> Spin:
        """Return the projection of a state, or its index where states have no projection."""
        return half(2 * state + 1 - self.sizes[axis]) if self.spins[axis] else state

    def state_names(self, axis: int) -> Sequence[Spin]:
        states = range(self.sizes[axis])
        return [self.state_name(axis, s) for s in states] if self.spins[axis] else states
