"""Orthonormal vectors as the short echelon vectors, whose Gram-Schmidt waits until it is needed."""

from collections.abc import Sequence

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._groups.algebra import Weight
from exactcg._linalg.cholesky import Whitening, whitening
from exactcg._linalg.conditioning import conditioning
from exactcg._linalg.integers import Ints, magnitude, nbytes, times
from exactcg._linalg.limbs import Limbs
from exactcg._linalg.orthogonal import diagonalising, gram, mixed
from exactcg._linalg.whitened import Orthonormalised
from exactcg._problem.levels import Level
from exactcg._solve.multiplets import Multiplets

# For fewer and shorter vectors, longer integers cost more than the slices that they spare.
_MANY_VECTORS, _LONG_BITS = 40, 60
_MANY_COMPONENTS = 8  # Conditioning costs as much as so many top components gain by it.
_FEW_VECTORS = 4  # Up to here exact Gram-Schmidt costs too little to put off.
_MAX_BITS = 300  # Of echelon vectors that are whitened; the range of a float sets this.


class Mixing:
    """The `Recipe` of Gram-Schmidt on the `vectors`, which lie on these classes.

    Exact values need the `exact` matrix, whose integers grow to thousands of bits. For floats its
    `whitening` is enough.
    """

    def __init__(self, classes: Level, target: Weight, vectors: Ints) -> None:
        self._classes, self._target, self.vectors = classes, target, vectors

    @staticmethod
    def repays(vectors: Ints) -> bool:
        return len(vectors.T) > _FEW_VECTORS

    @cached_property
    def has_few_zeros(self) -> bool:
        """Whether the mixing seldom makes an entry zero, which no whitening could show.

        With several blocks it often does: the result is then nearly a coupling tree.
        """
        space = self._classes.space
        is_one_block = space.algebra.rank == 1 and len(space.blocks) == 1
        return is_one_block and self._length <= _MAX_BITS

    @cached_property
    def _length(self) -> int:
        return magnitude(self.vectors).bit_length()

    @cached_property
    def _gram(self) -> Ints:
        weights = self._classes.weights
        if self._target != (0,) or self._classes.space.algebra.rank != 1:
            return gram(self.vectors, weights)
        # A class of an invariant has the same products as its mirror image.
        rows = np.arange(len(weights))
        copies = 1 + np.sign(self._classes.mirror[1] - rows)
        half = copies.nonzero()[0]
        return gram(self.vectors[half], times(weights[half], copies[half]))

    @property
    def _wanted_bits(self) -> int:
        """The longer the integers, the smaller are the smallest entries of the unit vectors."""
        return 80 + 3 * self._length // 2

    @cached_property
    def whitening(self) -> Whitening:
        return whitening(self._gram, self._wanted_bits)

    @cached_property
    def exact(self) -> tuple[Ints, list[int]]:
        """The matrix, and the squared norms of vectors·matrix, whose columns are not primitive."""
        return diagonalising(self._gram)

    def for_floats(self, chosen: list[int], classes: int) -> tuple[Limbs, Orthonormalised]:
        """Return the columns to lower onto so many classes, and what makes vectors of them."""
        first = min(chosen)
        if not self._is_worth_conditioning(len(chosen), classes):
            units = Orthonormalised(self.whitening, chosen, self._exact_entry)
            return Limbs.of(self.vectors[:, first:]), units
        matrix, whitening = self._conditioning
        units = Orthonormalised(whitening, chosen, self._conditioned_entry)
        return Limbs.of_product(self.vectors[:, first:], matrix[first:, first:]), units

    def _is_worth_conditioning(self, vectors: int, classes: int) -> bool:
        """Nearly orthonormal integers are longer, but need no slices."""
        is_costly = vectors >= _MANY_VECTORS or self._length >= _LONG_BITS
        return is_costly and classes >= _MANY_COMPONENTS * len(self.vectors)

    @cached_property
    def _conditioning(self) -> tuple[Ints, Whitening]:
        return conditioning(self._gram, self._wanted_bits)

    def _exact_entry(self, row: Ints) -> tuple[int, int]:
        """Return a vector's entry and squared norm, given a row from its own column on."""
        (matrix, norms), own = self.exact, -len(row)
        return int(row @ matrix[own:, own]), norms[own]

    def _conditioned_entry(self, row: Ints) -> tuple[int, int]:
        """As `_exact_entry`. Undoing the conditioning keeps exact Gram-Schmidt's integers short."""
        (matrix, _), short = self._conditioning, np.zeros(len(row), dtype=object)
        for j in range(-1, -len(row) - 1, -1):
            short[j] = (row[j] - short[j:] @ matrix[j:, j]) // matrix[j, j]
        return self._exact_entry(short)

    @cached_property
    def expanded(self) -> Multiplets:
        top, norms = mixed(self.vectors, *self.exact)
        return Multiplets(self._classes.space, self._target, top, tuple(norms))

    @property
    def bits(self) -> int:
        _, norms = self.exact
        return max(norms).bit_length() // 2

    @property
    def nbytes(self) -> int:
        """Each vector that is mixed in adds about a quarter of its length."""
        height, count = len(self.vectors), len(self.vectors.T)
        bits = self._length * (4 + count) // 4
        return nbytes(self.vectors) + (height + 2 * count) * count * (40 + bits // 7)

    def count_entries(self, vectors: Sequence[int]) -> int:
        """A vector is mixed with all later ones."""
        reached = np.logical_or.accumulate(self.vectors[:, ::-1].astype(bool), axis=1)[:, ::-1]
        return int(reached.sum(axis=0)[list(vectors)].sum())
