"""`check` must fail on each kind of damage."""

from dataclasses import replace

import numpy as np
import pytest

import exactcg as cg
from exactcg._linalg.orthogonal import squared_norms
from exactcg._problem.levels import level
from exactcg._solve.multiplets import Sector


def with_top(b, change, renormalise=True):
    sector = b._vectors.sectors[0]
    old = sector.multiplets
    top = change(old.top.astype(object))
    norms = squared_norms(top, level(old.space, old.depth).weights) if renormalise else old.norms
    sector = Sector.of(
        sector.choice, replace(old, top=top, norms=tuple(norms)), sector.routes[: top.shape[1]]
    )
    return cg.Basis(replace(b._vectors, sectors=(sector,)), b.construction)


@pytest.fixture(
    params=[
        {"ls": [3, 3, 3], "L": 3, "symmetry": "symmetric"},
        {"ls": [3, 3, 3], "L": 3, "symmetry": "symmetric", "real": True},
        {"ls": ["7/2"] * 4, "L": 2, "symmetry": "antisymmetric"},
        {"ls": [8, 8], "L": 8, "group": "SU(3)"},
    ],
    ids=str,
)
def b(request):
    return cg.basis(**request.param)


def test_an_untouched_copy_passes(b):
    assert len(b) == 2 and with_top(b, lambda top: top).check()


def test_one_changed_entry(b):
    def bump(top):
        top[-1, 0] += 1
        return top[:, :1]

    damaged = with_top(b, bump)
    with pytest.raises(cg.CheckError, match=r"equivariance|normalisation"):
        damaged._vectors.check(complete=False)


def test_wrong_norm(b):
    with pytest.raises(cg.CheckError, match="normalisation"):
        with_top(b, lambda top: 2 * top, renormalise=False).check()


def test_mixed_vectors(b):
    with pytest.raises(cg.CheckError, match="orthogonality"):
        with_top(b, lambda top: top @ np.array([[1, 1], [0, 1]])).check()


def test_missing_vector(b):
    with pytest.raises(cg.CheckError, match="completeness"):
        with_top(b, lambda top: top[:, :1]).check()


def test_dependent_echelon_vectors():
    b = cg.basis([3, 3, 3], 3, symmetry="symmetric", orthonormal=False)
    with pytest.raises(cg.CheckError, match="dependent"):
        with_top(b, lambda top: top[:, [0, 0]]).check()
