"""What users stored of point groups keeps opening."""

import pickle
import pickletools
from pathlib import Path

import exactcg as cg

STORED = Path(__file__).parent.parent / "data" / "stored"


def objects():
    return [
        cg.point_group("Ih", 2),
        cg.point_group("-62m", "axial"),
        cg.property_tensor("312", "piezoelectric"),
        cg.property_tensor("-4", "optical activity"),
        cg.property_tensor("422", "ijk=-jik", axial=True),
        *cg.invariant_harmonics("3", 4),
    ]


def test_pickles_load_whole_and_name_only_the_stable_entry_point():
    made = objects()
    new = pickle.dumps(made, 2)
    named = {x for op, x, _ in pickletools.genops(new) if op.name == "GLOBAL" and "exactcg" in x}
    assert named == {"exactcg._base.pickles restore"}
    for data in (new, (STORED / "crystals-v1.pickle").read_bytes()):
        loaded = pickle.loads(data)
        assert loaded == made and list(map(str, loaded)) == list(map(str, made))
    assert len(set(made)) == len(made)
    assert isinstance(made[2], cg.types.PropertyTensor) and isinstance(made[-1], cg.types.Harmonic)


def test_a_stored_basis_with_a_fivefold_axis_opens():
    stored = cg.load(STORED / "basis-v1-fivefold.json")
    fresh = cg.basis([cg.point_group("I")] * 3, 0)
    assert stored.check() and list(stored.entries()) == list(fresh.entries()) != []
