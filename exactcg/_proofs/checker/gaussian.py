"""Check the count of classes for spins: each Gaussian binomial, their product, two coefficients."""

import itertools
import math
import operator
from fractions import Fraction

from exactcg._base import progress
from exactcg._base.errors import TooLargeError
from exactcg._base.limits import format_count, require_memory
from exactcg._proofs.checker.claim import Charges, Claim, require_factors
from exactcg._proofs.checker.reading import expect, fields, integer, integers, items, rational

MAX_WORK = 2 * 10**10  # Predicted operations on 30-bit digits.

_OVERHEAD = 60  # Of one operation on integers, in digits.


def check_gaussian(claim: Claim, evidence: object) -> tuple[int, int, int]:
    """Return the depth Σl - L, and the numbers of classes with Σm = L and with Σm = L + 1."""
    keys = ["depth", "binomials", "product", "classes", "classes_above"]
    depth, listed, product, classes, above = fields(evidence, "the evidence", keys)
    expect("blocks", "the number of binomials", len(items(listed, "binomials")), len(claim.blocks))
    top, shift, boxes, given = 0, 0, [], []
    parity: Charges = (0,) * len(claim.group.moduli)
    for number, (block, binomial) in enumerate(zip(claim.blocks, listed, strict=True), 1):
        ((twice_spin,), charges), k = block.factor[0], block.size
        n = twice_spin + (1 if claim.antisymmetric else k)
        found = {"n": n, "k": k, "shift": claim.antisymmetric * k * (k - 1) // 2}
        found["power"] = block.copies
        *numbers, coefficients = fields(binomial, f"binomial {number}", [*found, "coefficients"])
        for key, value in zip(found, numbers, strict=True):
            name = f"'{key}' of binomial {number}"
            expect("blocks", name, integer(value, name), found[key])
        top += twice_spin * k * block.copies
        shift += found["shift"] * block.copies
        parity = claim.group.add(parity, charges, k * block.copies)
        boxes.append((k, n - k))
        given.append(coefficients)
    d = Fraction(top - claim.target[0][0], 2)
    expect("depth", "sum(l) - L", rational("depth", depth, "the depth"), d)
    # No class has Σm = L, with the parity asked for, unless all this holds.
    length = int(d) + 1 if d >= 0 and d.denominator == 1 and parity == claim.target[1] else 0

    # [a + b, a]_q counts the partitions in an a x b box; below q^length a smaller box will do.
    boxes = [(min(*box, length), min(max(box), length)) for box in boxes]
    require_factors(claim)
    total = _checked_product(boxes, [block.copies for block in claim.blocks], given, length)
    total = ([0] * min(shift, length) + total)[:length]
    _compare("product", "the product", product, total)
    above_found, found_at = [0, 0, *total][-2:]
    expect("coefficients", "|M_L|", integer(classes, "classes"), found_at)
    expect("coefficients", "|M_(L+1)|", integer(above, "classes_above"), above_found)
    return length - 1, found_at, above_found


def _checked_product(
    boxes: list[tuple[int, int]], copies: list[int], given: list[object], length: int
) -> list[int]:
    """Check each binomial's coefficients, and return the product of the binomials' powers."""
    # The product starts from the kind of block that would take the most passes to multiply in.
    first = max(range(len(boxes)), key=lambda j: boxes[j][0] * copies[j])
    start = copies[first] if boxes[first][1] < copies[first] else 1
    left = [count - start * (j == first) for j, count in enumerate(copies)]
    _require_size(boxes, copies, left, length)
    total: list[int] = []
    for j, (box, coefficients) in enumerate(zip(boxes, given, strict=True)):
        polynomial = _pascal(*box, length)
        _compare("binomials", f"binomial {j + 1}", coefficients, polynomial)
        if j == first:
            total = _power(polynomial, start, length)
    for j, (box, count) in enumerate(zip(boxes, left, strict=True)):
        for done in range(count if box[0] else 0):
            progress.report(f"checking the product: block {j + 1}, copy {done + 1:,}")
            total = _times_binomial(total, *box)
    return total


def _pascal(a: int, b: int, length: int) -> list[int]:
    """Return [a + b, a]_q below q^length, by [n, k] = [n - 1, k - 1] + q^k·[n - 1, k].

    A polynomial is held as its value at a power of 2 that exceeds every coefficient.
    """
    if a < 0 or not length:
        return []
    width = math.comb(a + b, a).bit_length() // 8 + 1  # In bytes.
    bits = 8 * width * length
    row, mask = [1] * (a + 1), (1 << bits) - 1
    for j in range(b if a else 0):
        progress.report(f"checking a Gaussian binomial: row {j + 1:,} of {b:,}")
        for k in range(1, a + 1):
            value = row[k - 1] + (row[k] << 8 * width * k)
            row[k] = value & mask if value.bit_length() > bits else value
    data = row[a].to_bytes(width * min(length, a * b + 1), "little")
    return [int.from_bytes(data[i : i + width], "little") for i in range(0, len(data), width)]


def _power(p: list[int], c: int, length: int) -> list[int]:
    """Return Q = P^c below q^length, for P = 0 or P(0) = 1. It solves P·Q' = c·P'·Q."""
    if c == 1 or len(p) <= 1:
        return p + [0] * (length - len(p))
    found = [1]
    for n in range(1, length):
        terms = range(1, min(len(p), n + 1))
        found.append(sum((c * k + k - n) * p[k] * found[n - k] for k in terms) // n)
    return found


def _times_binomial(series: list[int], a: int, b: int) -> list[int]:
    """Multiply by [a + b, a]_q = Π_i (1 - q^(b + i)) / (1 - q^i): differences and running sums."""
    if a < 0:
        return [0] * len(series)
    for i in range(1, a + 1):
        series = series[: b + i] + list(map(operator.sub, series[b + i :], series))
        for start in range(i):
            series[start::i] = itertools.accumulate(series[start::i])
    return series


def _compare(step: str, name: str, written: object, found: list[int]) -> None:
    given = integers(written, name)
    expect(step, f"the number of coefficients of {name}", len(given), len(found))
    for k, (a, b) in enumerate(zip(given, found, strict=True)):
        if a != b:
            expect(step, f"the coefficient of q^{k} in {name}", a, b)


def _require_size(
    boxes: list[tuple[int, int]], copies: list[int], left: list[int], length: int
) -> None:
    """`left` has the copies that `_times_binomial` multiplies in, after `_power` took the rest."""
    work, passes, total, row = 0, 1, 0, 0
    for (a, b), count, rest in zip(boxes, copies, left, strict=True):
        if a < 0:
            work += rest * length
        elif a:
            width = a * ((b // a + 1).bit_length() + 2)  # Bounds the bits of C(a + b, a).
            terms = min(length, a * b + 1)
            packed = terms * (width + 8)
            work += a * b * (10 * _OVERHEAD + packed // 30)
            passes += a * rest + terms * (2 + width // 30) * (count - rest > 1)
            total, row = total + width * count, max(row, (a + 3) * packed)
    work += length * (2 * passes * (_OVERHEAD + total // 60) + len(boxes))
    if work > MAX_WORK:
        raise TooLargeError(
            f"checking this proof takes {format_count(work)} operations, beyond the checker's "
            f"limit of {MAX_WORK:.0e}"
        )
    require_memory(row // 7 + length * (200 + total // 2), "checking this proof", "a smaller one")
