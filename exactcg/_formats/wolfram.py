"""Wolfram Language: one expression, for `Get`."""

from collections.abc import Iterable, Iterator
from typing import Any

from exactcg._base.sealed import listed
from exactcg._basis.basis import Basis
from exactcg._exact.decimals import decimal_parts
from exactcg._exact.surd import Surd
from exactcg._formats.export import Export, basis_header, file_header, reported, request_texts


def wolfram_lines(export: Export) -> Iterator[str]:
    yield "<|"
    yield from _strings("Header", file_header(export, "wolfram"))
    if export.families is None:
        (basis,) = export.bases
        yield from _fields(basis, export)
    else:
        yield '"Bases" -> {'
        yield from listed(_association(basis, export) for basis in export.bases)
        yield "}"
    yield "|>"


def _association(basis: Basis, export: Export) -> Iterator[str]:
    yield "<|"
    yield from _fields(basis, export)
    yield "|>"


def _fields(basis: Basis, export: Export) -> Iterator[str]:
    yield from _strings("Inputs", basis_header(basis))
    for key, text in zip(("ls", "Labels", "L"), request_texts(basis), strict=True):
        yield f'"{key}" -> {_string(text)},'
    yield f'"Dimension" -> {len(basis)},'
    yield '"Entries" -> {'
    yield from listed(
        [f"{{{i}, {K}, {{{', '.join(map(str, m))}}}, {_value(value, export.digits)}}}"]
        for i, K, m, value in reported(basis, basis.entries(export.form))
    )
    yield "}"


def _strings(key: str, lines: Iterable[str]) -> Iterator[str]:
    yield f'"{key}" -> {{'
    yield from listed([_string(line)] for line in lines)
    yield "},"


def _string(text: str) -> str:
    def written(c: str) -> str:
        if " " <= c <= "~":
            return ("\\" if c in '"\\' else "") + c
        return f"\\:{ord(c):04x}" if ord(c) < 1 << 16 else f"\\|{ord(c):06x}"

    return '"' + "".join(map(written, text)) + '"'


def _value(value: Any, digits: int | None) -> str:
    """Return the exact value and, with `digits`, a decimal of that precision after it."""
    if isinstance(value, Surd):
        exact = str(value).replace("sqrt(", "Sqrt[").replace(")", "]")
    else:
        import sympy

        exact = sympy.mathematica_code(value)
    if digits is None:
        return exact
    real, imaginary = (_decimal(part, digits) for part in decimal_parts(value, digits))
    return f"{exact}, {real}" + (f" + ({imaginary})*I" if imaginary != "0" else "")


def _decimal(text: str, digits: int) -> str:
    mantissa, _, exponent = text.partition("e")
    return "0" if text == "0.0" else f"{mantissa}`{digits}" + (exponent and f"*^{int(exponent)}")
