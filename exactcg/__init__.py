"""Exact generalized Clebsch-Gordan coefficients.

>>> import exactcg as cg
>>> cg.basis([2, 2, 2], 0, symmetry="symmetric").coefficient(0, (0, 0, 0))
Surd('-sqrt(70)/35')
"""

import importlib as _importlib
import typing as _typing

from exactcg._base import version as _version

__version__ = _version.VERSION

# Each name is imported when it is first used. That keeps start-up short, and lets the proof
# checker run without loading any of the prover's arithmetic.
_HOMES = {
    "_api.basis": ["Basis"],
    "_api.functions": ["basis", "decompose", "dimension", "matrix"],
    "_api.irreps": ["irrep"],
    "_api.spanning": ["spanning_set"],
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

if _typing.TYPE_CHECKING:  # The same names, for type checkers and editors.
    from exactcg import dimensions as dimensions
    from exactcg import peers as peers
    from exactcg import plot as plot
    from exactcg import tables as tables
    from exactcg import testing as testing
    from exactcg._api.basis import Basis as Basis
    from exactcg._api.functions import basis as basis
    from exactcg._api.functions import decompose as decompose
    from exactcg._api.functions import dimension as dimension
    from exactcg._api.functions import matrix as matrix
    from exactcg._api.irreps import irrep as irrep
    from exactcg._api.spanning import spanning_set as spanning_set
    from exactcg._base.errors import CheckError as CheckError
    from exactcg._base.errors import ExactCGError as ExactCGError
    from exactcg._base.errors import InputError as InputError
    from exactcg._base.errors import TooLargeError as TooLargeError
    from exactcg._base.limits import set_memory_limit as set_memory_limit
    from exactcg._formats.api import load as load
    from exactcg._formats.api import save as save
    from exactcg._generators.representation import Representation as Representation
    from exactcg._numbers.surd import Surd as Surd
    from exactcg._proofs.api import estimate_dimension as estimate_dimension
    from exactcg._proofs.api import prove as prove
    from exactcg._symbolic.real_basis import real_basis_matrix as real_basis_matrix
    from exactcg._verify.api import verify as verify
    from exactcg._wigner.api import clebsch_gordan as clebsch_gordan
    from exactcg._wigner.api import gaunt as gaunt
    from exactcg._wigner.api import real_gaunt as real_gaunt
    from exactcg._wigner.api import wigner_3j as wigner_3j
    from exactcg._wigner.api import wigner_6j as wigner_6j
    from exactcg._wigner.api import wigner_9j as wigner_9j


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
