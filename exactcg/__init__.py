"""Exact generalized Clebsch-Gordan coefficients.

>>> import exactcg as cg
>>> cg.basis([2, 2, 2], 0, symmetry="symmetric").coefficient(0, (0, 0, 0))
Surd('-sqrt(70)/35')
"""

import importlib as _importlib
import typing as _typing

from exactcg._base.version import VERSION

__version__ = VERSION
del VERSION

# Each name is imported when it is first used, so that start-up pays only for what it needs.
_HOMES = {
    "_api.basis": ["Basis"],
    "_api.functions": ["basis", "decompose", "dimension", "matrix"],
    "_api.irreps": ["irrep"],
    "_base.errors": ["CheckError", "ExactCGError", "InputError", "TooLargeError"],
    "_base.limits": ["set_memory_limit"],
    "_formats.api": ["load", "save"],
    "_generators.representation": ["Representation"],
    "_numbers.surd": ["Surd"],
    "_proofs.api": ["estimate_dimension", "prove"],
    "_symbolic.real_basis": ["real_basis_matrix"],
    "_verify.api": ["verify"],
    "_wigner.api": ["clebsch_gordan", "gaunt", "real_gaunt", "wigner_3j", "wigner_6j", "wigner_9j"],
}
_SUBMODULES = ["dimensions", "peers", "plot", "tables", "testing"]

__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> _typing.Any:
    if name in _SUBMODULES:
        return _importlib.import_module(f"{__name__}.{name}")
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(_importlib.import_module(f"{__name__}.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBMODULES, "__version__"]
