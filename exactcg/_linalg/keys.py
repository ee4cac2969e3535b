"""Find many pseudo-random 64-bit keys at once."""

import numpy as np

from exactcg._linalg.integers import Ints

_FEW_KEYS = 300  # Up to here a binary search needs fewer numpy calls.


class KeyIndex:
    """The keys in sorted order, with a table from their leading bits to the first that has them."""

    def __init__(self, keys: Ints) -> None:
        self.keys, self._order = keys, keys.argsort()
        self._sorted = keys[self._order]
        self.distinct = not np.count_nonzero(self._sorted[1:] == self._sorted[:-1])

    def rows(self, wanted: Ints) -> Ints:
        """Return the position of each wanted key. All of them must be present."""
        if len(wanted) <= _FEW_KEYS or 4 * len(wanted) < len(self.keys):
            return self._order.take(self._sorted.searchsorted(wanted))
        shift = 63 - len(self.keys).bit_length()
        counts = np.bincount((self._sorted >> shift).view(np.int64))
        places = (counts.cumsum() - counts).take((wanted >> shift).view(np.int64))
        places += self._sorted.take(places) != wanted
        missed = (self._sorted.take(places) != wanted).nonzero()[0]
        places[missed] = self._sorted.searchsorted(wanted[missed])
        rows: Ints = self._order.take(places)
        return rows
