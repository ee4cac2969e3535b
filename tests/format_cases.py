"""Bases of every kind, and helpers, for the tests of files and tables."""

import hashlib
import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

import exactcg as cg

BUILT_IN = {
    "one block": ([2] * 4, 2, {"symmetry": "symmetric"}),
    "tree": (["1/2", 1, "3/2"], 1, {}),
    "interleaved": ([1, 2, 1, 2], 2, {"symmetry": "symmetric", "labels": "abab"}),
    "fermions": (["5/2", 1, "5/2", "5/2"], "3/2", {"symmetry": "antisymmetric"}),
    "direct": ([1, 1, 2], 2, {"construction": "direct"}),
    "echelon": ([2] * 4, 4, {"symmetry": "symmetric", "orthonormal": False}),
    "real": ([1, 2, 2, 1], 1, {"symmetry": "symmetric", "labels": [1, 1, 1, 3], "real": True}),
    "real fermions": ([2, 2, 1], 2, {"symmetry": "antisymmetric", "real": True}),
    "reducible": (["0e+2x1o"] * 2, "1o", {"symmetry": "symmetric"}),
    "identity": ([0, 3, 0], 3, {}),
    "empty": ([1, 1, 1], 0, {"symmetry": "symmetric"}),
    "SU(3)": ([(1, 1)] * 2, (1, 1), {"group": "SU(3)"}),
    "SU(5) identity": ([(1, 0, 0, 1), (0, 0, 0, 0)], (1, 0, 0, 1), {"group": "SU(5)"}),
    "G2": ([(1, 0)] * 3, (0, 0), {"group": "G2", "symmetry": "antisymmetric"}),
    "U(1)": (["1/3", -1], "-2/3", {"group": "U(1)"}),
    "Lorentz": ([("1/2", "1/2")] * 2, (1, 0), {"group": "SO(1,3)"}),
    "product": ([((1, 0), "1/2", "1/6")] * 2, ((0, 1), 1, "1/3"), {"group": "SU(3)xSU(2)xU(1)"}),
}
NAMES = [*BUILT_IN, "plane", "complex", "not unitary"]


def case(name):
    if name in BUILT_IN:
        ls, L, keywords = BUILT_IN[name]
        return cg.basis(ls, L, **keywords)
    if name == "plane":
        plane = cg.Representation([[[0, -1], [1, 0]]], [[[1, 0], [0, -1]]], name="V */ ,=1")
        return cg.basis([plane] * 4, 0, symmetry="symmetric", labels="aabb")
    if name == "complex":
        turn = cg.Representation([[[1, "1 + sqrt(2)*I"], ["1 - sqrt(2)*I", -1]]])
        return cg.basis([turn], turn, orthonormal=False)
    shear = cg.Representation([[[0, 1], [0, 0]]])
    return cg.basis([shear, shear], 0, orthonormal=False)


def assert_same(a, b):
    def described(x):
        request = x.ls, x.L, x.symmetry, x.labels, x.group, x.real, x.construction, x.orthonormal
        return request, x.shape, x.paths

    assert described(a) == described(b)
    assert list(a.entries()) == list(b.entries())


def resealed(document):
    """Return a changed document as text with a right checksum, as docs/formats.md defines it."""
    content = {key: value for key, value in document.items() if key != "checksum"}
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return json.dumps({**content, "checksum": hashlib.sha256(text.encode()).hexdigest()})


def tool(folder, *command):
    """Run a compiler or a program in a folder; skip the test if the compiler is absent."""
    if not command[0].startswith("./") and shutil.which(command[0]) is None:
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def table_content(path):
    with closing(sqlite3.connect(path)) as db:
        return list(db.iterdump())
