"""Users' labels as JSON data that reads back equal, and as one line of harmless text."""

import math
import numbers
import re
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from exactcg._base.errors import InputError, InputTypeError, shown
from exactcg._base.escaping import printable
from exactcg._base.sealed import SAFE_INTEGER, canonical
from exactcg._exact.spins import exact_rational
from exactcg._exact.text import int_from_text, int_to_text, rational_to_text

MAX_DEPTH = 20  # Of tuples inside one label.

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")  # In the text of a bare object; new in each run.


def label_to_data(label: Any, depth: int = 0) -> Any:
    """Return a label as JSON data; refuse one that would not read back equal."""
    if isinstance(label, np.generic):
        label = label.item()
    if label is None or isinstance(label, bool):
        return label
    if isinstance(label, str):
        return str.__str__(label)
    if isinstance(label, numbers.Integral):
        number = int(label)
        return number if abs(number) < SAFE_INTEGER else {"integer": int_to_text(number)}
    if isinstance(label, numbers.Rational):
        return {
            "rational": rational_to_text(Fraction(int(label.numerator), int(label.denominator)))
        }
    if isinstance(label, float) and not math.isnan(label):
        return {"float": repr(float(label))}
    if isinstance(label, bytes):
        return {"bytes": label.hex()}
    if isinstance(label, tuple | frozenset) and depth < MAX_DEPTH:
        items = [label_to_data(item, depth + 1) for item in label]
        return items if isinstance(label, tuple) else {"set": sorted(items, key=canonical)}
    raise InputTypeError(
        f"the label {shown(label)} cannot be stored without loss; use numbers, strings, bytes, "
        f"None, or tuples and frozensets of these, at most {MAX_DEPTH} deep"
    )


def label_from_data(data: Any, depth: int = 0) -> Hashable:
    """Undo `label_to_data`."""
    if depth > MAX_DEPTH:
        raise InputError("a label is nested too deeply")
    match data:
        case None | int() | str():
            return data
        case list():
            return tuple(label_from_data(item, depth + 1) for item in data)
        case {"set": list(items)}:
            return frozenset(label_from_data(item, depth + 1) for item in items)
        case {"integer": str(text)}:
            return int_from_text(text)
        case {"rational": str(text)} if (number := exact_rational(text)) is not None:
            return number
        case {"float": str(text)} | {"bytes": str(text)}:
            try:
                return float(text) if "float" in data else bytes.fromhex(text)
            except ValueError as error:
                raise InputError(f"{shown(data)} is not a label") from error
    raise InputError(f"{shown(data)} is not a label")


def labels_text(labels: Iterable[Hashable]) -> str:
    """Return labels on one line. Strings are quoted, so that 1 and "1" stay apart.

    >>> print(labels_text([1, "1", ("H", 2), "a b"]))
    1 '1' ('H' 2) 'a b'
    """
    return " ".join(map(_label_text, labels))


def _label_text(label: Any) -> str:
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return f"({labels_text(label)})"
    if isinstance(label, frozenset):
        return "{" + " ".join(sorted(map(_label_text, label))) + "}"
    if isinstance(label, str):
        return "'" + printable(label.replace("\\", "\\\\").replace("'", "\\'")) + "'"
    if type(label) in (int, Fraction):
        return rational_to_text(label)
    return printable(_ADDRESS.sub("", str(label)))
