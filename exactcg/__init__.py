"""Exact generalized Clebsch-Gordan coefficients.

>>> import exactcg as cg
>>> cg.basis([2, 2, 2], 0, symmetry="symmetric").coefficient(0, (0, 0, 0))
Surd('-sqrt(70)/35')
"""

import importlib as _importlib
import typing as _typing

from exactcg._api.basis import Basis
from exactcg._api.functions import basis, decompose, dimension, matrix
from exactcg._api.irreps import irrep
from exactcg._api.spanning import spanning_set
from exactcg._base import version as _version
from exactcg._base.errors import CheckError, ExactCGError, InputError, TooLargeError
from exactcg._base.limits import set_memory_limit
from exactcg._generators.representation import Representation
from exactcg._numbers.surd import Surd
from exactcg._symbolic.real_basis import real_basis_matrix
from exactcg._wigner.api import clebsch_gordan, gaunt, real_gaunt, wigner_3j, wigner_6j, wigner_9j

__version__ = _version.VERSION

__all__ = [
    "Basis",
    "CheckError",
    "ExactCGError",
    "InputError",
    "Representation",
    "Surd",
    "TooLargeError",
    "basis",
    "clebsch_gordan",
    "decompose",
    "dimension",
    "estimate_dimension",
    "gaunt",
    "irrep",
    "load",
    "matrix",
    "prove",
    "real_basis_matrix",
    "real_gaunt",
    "save",
    "set_memory_limit",
    "spanning_set",
    "verify",
    "wigner_3j",
    "wigner_6j",
    "wigner_9j",
]

# The upper layers are imported when they are first used, which keeps start-up short.
_SUBMODULES = ("dimensions", "peers", "plot", "tables", "testing")
_HOMES = {
    "estimate_dimension": "_proofs",
    "load": "_formats",
    "prove": "_proofs",
    "save": "_formats",
    "verify": "_verify",
}

if _typing.TYPE_CHECKING:
    from exactcg import dimensions as dimensions
    from exactcg import peers as peers
    from exactcg import plot as plot
    from exactcg import tables as tables
    from exactcg import testing as testing
    from exactcg._formats.api import load, save
    from exactcg._proofs.api import estimate_dimension, prove
    from exactcg._verify.api import verify
else:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"{__name__}.{name}")
        if name in _HOMES:
            return getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}.api"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBMODULES, "__version__"]
