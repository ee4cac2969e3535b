"""Choose a format, validate its options, and write it. A new format is one line here."""

import numbers
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from exactcg._base.errors import InputError, InputTypeError, choice, shown
from exactcg._base.files import FilePath, as_path, written_atomically
from exactcg._basis.basis import Basis
from exactcg._formats.c_source import c_lines
from exactcg._formats.comma_separated import csv_lines
from exactcg._formats.export import Export
from exactcg._formats.fortran_source import RESERVED_NAMES, fortran_lines
from exactcg._formats.latex import latex_lines
from exactcg._formats.npz import write_npz
from exactcg._formats.stored import json_lines
from exactcg._formats.text import table_lines
from exactcg._formats.textbook import textbook_lines
from exactcg._formats.view import View
from exactcg._formats.wolfram import wolfram_lines
from exactcg._problem.layout import FORMS

MAX_DIGITS = 10_000

LINES: dict[str, Callable[[Export], Iterator[str]]] = {
    "text": table_lines,
    "json": json_lines,
    "csv": csv_lines,
    "latex": latex_lines,
    "wolfram": wolfram_lines,
    "c": c_lines,
    "fortran": fortran_lines,
}
FORMATS = (*LINES, "npz")
EXTENSIONS = {
    ".txt": "text",
    ".json": "json",
    ".csv": "csv",
    ".tex": "latex",
    ".wl": "wolfram",
    ".m": "wolfram",
    ".c": "c",
    ".h": "c",
    ".f90": "fortran",
    ".npz": "npz",
}

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")


@dataclass(frozen=True)
class Writer:
    """A format with valid options."""

    format: str
    form: str
    digits: int | None
    name: str
    view: View = field(default_factory=View)

    def export(
        self, bases: Iterable[Basis], families: list[dict[str, Any]] | None = None, order: int = 0
    ) -> Export:
        return Export(bases, self.form, self.digits, self.name, families, order, self.view)

    def lines(self, export: Export) -> Iterator[str]:
        if self.view.layout == "textbook":
            return textbook_lines(export, self.format)
        return LINES[self.format](export)

    def write(self, export: Export, file: BinaryIO) -> None:
        if self.format == "npz":
            write_npz(export, file)
        else:
            file.writelines(f"{line}\n".encode() for line in self.lines(export))

    def save(self, export: Export, path: FilePath) -> None:
        with written_atomically(path) as file:
            self.write(export, file)


def choose_writer(
    path: FilePath | None, default: str, format: object, form: object, digits: Any, name: object
) -> Writer:
    """Return the writer for `format`, else for the extension of `path`, else the default."""
    suffix = "" if path is None else as_path(path).suffix.lower()
    if format is None and suffix and suffix not in EXTENSIONS:
        raise InputError(
            f"the extension {shown(suffix)} names no format; use one of {' '.join(EXTENSIONS)}, "
            "or give the format"
        )
    if format is None:
        format = EXTENSIONS.get(suffix, default)
    elif isinstance(format, str):
        format = EXTENSIONS.get("." + format.strip().lower().lstrip("."), format)
    kind = choice("format", format, FORMATS)
    if digits is not None:
        whole = isinstance(digits, numbers.Integral) and not isinstance(digits, bool)
        if not whole or not 1 <= digits <= MAX_DIGITS:
            raise (InputError if whole else InputTypeError)(
                f"digits is {shown(digits)}; it must be an integer from 1 to {MAX_DIGITS:,}"
            )
        if kind in ("json", "npz"):
            held = "exact integers" if kind == "json" else "64-bit floats"
            raise InputError(f"digits do not apply to {kind}, which holds {held}; try csv")
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise InputError(
            f"the name {shown(name)} must be a letter and at most 39 letters, digits or underscores"
        )
    if kind == "fortran" and name.lower() in RESERVED_NAMES:
        raise InputError(
            f"the name {shown(name)} collides with Fortran's selected_real_kind; choose another"
        )
    return Writer(kind, choice("form", form, FORMS), digits and int(digits), name)
