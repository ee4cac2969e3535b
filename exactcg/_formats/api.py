"""`save` and `load`."""

from typing import Any

from exactcg._base.errors import InputTypeError, located, shown
from exactcg._base.files import FilePath, as_path
from exactcg._basis.basis import Basis
from exactcg._formats.reading import kind_of, read_document
from exactcg._formats.stored import BASES, read_bases, read_basis
from exactcg._formats.writers import choose_writer


def save(
    b: Basis,
    path: FilePath,
    *,
    format: str | None = None,
    form: str = "monomial",
    digits: int | None = None,
    name: str = "cg",
) -> None:
    """Write a basis to a file, whole or not at all. The same request gives the same bytes.

    `format` is "json", "text", "csv", "latex", "npz", "wolfram", "c" or "fortran". It defaults to
    that of the extension, and to JSON if there is none. Only JSON can be loaded again; it holds
    every `form` at once. `digits` gives decimals of that many correctly rounded significant
    digits in place of 64-bit floats. `name` starts the identifiers in C and Fortran.

    >>> import exactcg as cg, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "b.json")
    ...     save(cg.basis([2, 2, 2], 0, symmetry="symmetric"), path)
    ...     load(path).coefficient(0, (0, 0, 0))
    Surd('-sqrt(70)/35')
    """
    if not isinstance(b, Basis):
        raise InputTypeError(f"save takes a Basis and then a file name, not {shown(b)}")
    writer = choose_writer(as_path(path), "json", format, form, digits, name)
    writer.save(writer.export([b]), path)


def load(path: FilePath) -> Any:
    """Return the `Basis` in a JSON file; for a table or every target, the list of its bases.

    A malformed, truncated or newer file raises `InputError`, an oversized one `TooLargeError`, and
    one that changed after it was written `CheckError`. Nothing in the file is run as code.
    Loading is not a proof: `exactcg check` is.
    """
    document = read_document(path)
    with located(path):
        return list(read_bases(document)) if kind_of(document) == BASES else read_basis(document)
