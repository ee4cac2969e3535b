"""How large an error may be, given how the numbers were stored."""

import numbers
import re
from collections.abc import Iterable
from typing import Any

from exactcg._base.errors import InputError, InputTypeError, shown

DOUBLE = 1e-11  # Room for the rounding in a numerical code, and well below an error of 1e-9.
_BY_DTYPE = {"float32": 1e-5, "complex64": 1e-5, "float16": 2e-3, "bfloat16": 1e-2}
_FEWEST_DIGITS = 4  # Shorter numbers, such as 0.5, are taken as exact.
_DECIMAL = re.compile(r"[+-]?([0-9]*)\.([0-9]*)([eEdDqQ][+-]?[0-9]+)?")


def parse_tolerance(tolerance: Any) -> float:
    number = isinstance(tolerance, numbers.Real) and not isinstance(tolerance, bool)
    if not (number and 0 <= tolerance <= 0.1):
        raise (InputError if number else InputTypeError)(
            f"the tolerance is {shown(tolerance)}; it must be a number from 0 to 0.1, such as 1e-8"
        )
    return float(tolerance)


def dtype_tolerance(dtype: str) -> float:
    """Return the tolerance for the name of a dtype, in either byte order."""
    swapped = {"f4": "float32", "c8": "complex64", "f2": "float16"}
    return _BY_DTYPE.get(swapped.get(dtype.lstrip("<>"), dtype), DOUBLE)


def text_tolerance(texts: Iterable[str]) -> float:
    """Return the tolerance for numbers as they were printed: two units in the last digit."""
    digits: list[int] = []
    decimals: set[int] = set()
    for text in texts:
        if (match := _DECIMAL.fullmatch(text)) and (kept := (match[1] + match[2]).lstrip("0")):
            digits.append(len(kept))
            decimals.add(0 if match[3] else len(match[2]))
            if len(kept) > 13:
                return DOUBLE
    # One long number among short ones is an error to be found, not a sign of rounding.
    if sum(count >= _FEWEST_DIGITS for count in digits) < 2:
        return DOUBLE
    fixed = decimals.pop() if len(decimals) == 1 else 0
    return max(DOUBLE, float(f"2e{1 - max(*digits, fixed)}"))
