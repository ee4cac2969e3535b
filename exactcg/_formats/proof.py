"""Prove that a loaded basis is right, and that it is the canonical one."""

import numpy as np

from exactcg._api.basis import Basis
from exactcg._base.errors import CheckError
from exactcg._build.construct import construct
from exactcg._build.factored import Factored
from exactcg._formats.general import require_canonical
from exactcg._generators.general import General
from exactcg._linalg.integers import primitive_columns


def prove_stored(basis: Basis) -> None:
    """Raise `CheckError` unless these are exactly the vectors that the header asks for.

    `Basis.check` proves from the stored numbers alone that they are a basis. Any rotation of a
    basis passes that, so signs, order and paths are then compared with the construction's.
    """
    basis.check()
    stored = basis._vectors
    if isinstance(stored, General):
        require_canonical(basis, stored)
        return
    assert isinstance(stored, Factored)
    built = construct(stored.problem, basis.construction, stored.orthonormal, stored.real)
    if basis._whole and stored.paths() != built.paths():
        raise CheckError("the paths, or their order, are not the canonical ones")
    sectors, start = {sector.choice: sector for sector in built.sectors}, 0
    for sector in stored.sectors:
        right = sectors[sector.choice]
        columns = {route: i for i, route in enumerate(right.routes)}
        ours, theirs = (primitive_columns(s.multiplets.top)[0] for s in (sector, right))
        for i, route in enumerate(sector.routes):
            if route not in columns or not np.array_equal(ours[:, i], theirs[:, columns[route]]):
                raise CheckError(
                    f"vector {start + i} is equivariant, but is not the canonical vector of its "
                    "path: its sign, its place or the path is wrong"
                )
        start += len(sector.routes)
