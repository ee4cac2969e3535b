"""Tell equal rows of an integer array from different ones."""

import numpy as np

from exactcg._linalg.integers import WORD, Ints


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows of non-negative integers, sorted, and each row's place in them."""
    codes, bound = np.zeros(len(rows), dtype=np.int64), 1
    for column in rows.T:
        size = int(column.max(initial=0)) + 1
        if bound * size >= WORD:
            codes, bound = np.unique(codes, return_inverse=True)[1], len(rows)
        codes, bound = codes * size + column, bound * size
    _, first, places = np.unique(codes, return_index=True, return_inverse=True)
    return rows[first], places
