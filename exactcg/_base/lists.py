"""Lists as users write them: "2,2,2", "[2, 2, 2]", "(1,0) (0,1)", or any Python sequence."""

import re
from collections.abc import Iterable, Iterator, Mapping, Set
from numbers import Integral
from typing import Any

from exactcg._base.errors import InputError, TooLargeError, shown

_MAX_SYMBOLIC_ENTRIES = 10_000
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_SIGNED = re.compile(
    r"((?:Γ|gamma|(?<![a-z])G)_?[1-8]|(?:Σ|sigma)_?[gu]?)\^?\+(?![0-9]|[^\Wgu_]|gamma|g[0-9])",
    re.IGNORECASE,
)
_PRIMED = re.compile(r"(?-i:[0-9AE])(?:bar|b|\*|[\u0304\u0305¯])?['\"]+$", re.IGNORECASE)


def with_raised_signs(text: str) -> str:
    """Write the plus sign of a name such as Γ6+ or Σ+ as a superscript, which starts no sum."""
    return _SIGNED.sub(r"\1⁺", text) if "+" in text else text


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """Split text at the separators that no bracket encloses."""
    pieces: list[str] = []
    expected: list[str] = []
    start = 0
    for k, character in enumerate(text):
        if character in _CLOSING:
            expected.append(_CLOSING[character])
        elif character in ")]}":
            if not expected or expected.pop() != character:
                raise InputError(f"the brackets in {shown(text)} do not match")
        elif character in separators and not expected:
            pieces.append(text[start:k])
            start = k + 1
    if expected:
        raise InputError(f"the brackets in {shown(text)} do not match")
    return [*pieces, text[start:]]


def _enclosed(text: str) -> bool:
    """Tell whether the first character is a bracket that closes at the last."""
    level = 0
    for k, character in enumerate(text):
        level += (character in _CLOSING) - (character in ")]}")
        if level <= 0:
            return 0 < k == len(text) - 1
    return False


def _unquoted(items: list[str]) -> Iterator[str]:
    """Drop quotation marks, which may span several items, but not the prime of 15'."""
    opened = ""
    for item in items:
        if not opened and item.startswith(("'", '"')):
            opened, item = item[0], item[1:]
        if opened and item.endswith(opened):
            opened, item = "", item[:-1]
        primed = _PRIMED.search(item) and item[0] not in "'\""
        yield item if primed else item.strip("'\"")


def split_items(text: str) -> list[str]:
    """Return the items of a written list. Commas, semicolons or spaces separate them."""
    written = text
    text = re.sub(r" ?([,;/^]) ?", r"\1", " ".join(text.split()))
    text = re.sub(r" \+ ", "+", re.sub(r"(?<=[0-9]) ?[xX] ?", "x", text))
    signs = {match.end() - 1 for match in _SIGNED.finditer(text)}  # A space after Γ6+ ends it.
    text = re.sub(r"\+ ", lambda plus: plus[0] if plus.start() in signs else "+", text)
    split_outside_brackets(text, "")
    if _enclosed(text):
        text = text[1:-1].strip()
    items = list(_unquoted(split_outside_brackets(text.removesuffix(","), ",; ")))
    if text and not all(items):
        raise InputError(f"the list {shown(written)} has an empty item")
    return items if text else []


def explicit_matrix(value: Any) -> Any:
    """Return a sympy matrix expression, such as a MatrixSymbol, entry by entry; else the value."""
    if not getattr(value, "is_MatrixExpr", False) or hasattr(value, "tolist"):
        return value
    rows, columns = value.shape
    if not isinstance(rows * columns, Integral):
        raise InputError(f"{shown(value)} has the shape {value.shape}; its sizes must be numbers")
    if rows * columns > _MAX_SYMBOLIC_ENTRIES:
        raise TooLargeError(
            f"{shown(value)} has more than {_MAX_SYMBOLIC_ENTRIES:,} entries, which is the limit "
            "for a matrix expression"
        )
    return value.as_explicit()


def as_items(value: Any) -> list[Any] | None:
    """Return the items of a sequence or of a written list; None for anything else."""
    if isinstance(value, str):
        return list(split_items(value))
    if type(value) in (list, tuple):
        return list(value)
    unordered = isinstance(value, bytes | bytearray | Mapping | Set)
    iterable = isinstance(value, Iterable) or getattr(value, "is_Matrix", False)
    if unordered or not iterable or getattr(value, "ndim", 1) == 0:
        return None
    return list(explicit_matrix(value))
