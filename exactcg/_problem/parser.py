"""The one parser of requests: factors, target, symmetry, labels and group."""

import itertools
import re
from collections.abc import Container, Hashable, Iterator
from typing import Any

from exactcg._base.errors import InputError, InputTypeError, TooLargeError, shown
from exactcg._base.lists import as_items, split_outside_brackets, with_raised_signs
from exactcg._base.words import counted
from exactcg._groups.families import Irrep
from exactcg._groups.group import ParsedGroup, SpinText, choose_group
from exactcg._groups.relations import require_one_group
from exactcg._problem.formulas import parse_formula
from exactcg._problem.misreadings import warn_of_dimensions, warn_of_misreadings
from exactcg._problem.problem import Factor, Problem, Product, block_keys
from exactcg._problem.read_diagrams import parse_blockwise

MAX_FACTORS = 100_000  # Also the limit on the summands of one factor.

_POWER = re.compile(r"(.+)\^\s*([0-9]+)\s*")
_TIMES = "×⊗"
_COPIES = re.compile(r"([0-9]+)\s*[xX](.+)")


def factor_items(ls: Any, names: Container[str] = ()) -> list[Any]:
    """Return one item for each factor, with "2^3" and "1×1" written out. `names` stay whole."""
    if isinstance(ls, range | list | tuple):
        _require_count(len(ls[: MAX_FACTORS + 1]), "factors")
        if set(map(type, ls)) == {int}:
            return list(ls)
    items = as_items(ls)
    if items is None:
        raise InputTypeError(f"ls is {shown(ls)}; it must be a list of factors, such as [2, 2, 2]")
    if not items:
        raise InputError("there are no factors; give at least one, such as [2, 2, 2]")
    if isinstance(ls, str):
        warn_of_misreadings(items)
    expanded: list[Any] = []
    for item in _separated(items, names):
        power = _POWER.fullmatch(item) if isinstance(item, str) else None
        count = _count(power[2], item) if power else 1
        _require_count(len(expanded) + count, "factors")
        expanded += [power[1] if power else item] * count
    return expanded


def _separated(items: list[Any], names: Container[str]) -> Iterator[Any]:
    """Split the items at the signs of a product, each of which must stand between two factors."""
    after_factor = False
    for item in items:
        signed = isinstance(item, str) and any(sign in item for sign in _TIMES)
        if not signed or item.rpartition("^")[0] in names or item in names:
            yield item
            after_factor = True
            continue
        for k, piece in enumerate(split_outside_brackets(item, _TIMES)):
            if k and not after_factor:
                raise InputError(f"the sign in {shown(item)} has no factor before it")
            after_factor = bool(piece.strip()) or (after_factor and not k)
            if piece.strip():
                yield piece.strip()
    if not after_factor:
        raise InputError(f"the sign in {shown(items[-1])} has no factor after it")


def parse_product(
    ls: Any,
    symmetry: object = "none",
    labels: Any = None,
    group: object = None,
    *,
    counting: bool = False,
) -> Product:
    """Validate the arguments that the public functions share.

    For `counting` the list of factors may be empty: that product is the trivial irrep.
    """
    return _parse(_items(ls, counting), [], symmetry, labels, group)


def parse_problem(
    ls: Any,
    L: Any,
    symmetry: object = "none",
    labels: Any = None,
    group: object = None,
    *,
    counting: bool = False,
) -> Problem:
    """Validate the arguments that the public functions share, with a target."""
    summands = _summands(L)
    if len(summands) > 1:
        raise InputError(f"the target {shown(L)} is reducible; ask for one irrep at a time")
    product = _parse(_items(ls, counting), summands, symmetry, labels, group)
    problem = Problem(product, product.group.parse(summands[0]))
    if product.group.is_given:
        require_one_group([*problem.ls, problem.L])
    return problem


def spin_problem(
    what: str,
    ls: Any,
    L: Any,
    symmetry: object,
    labels: Any,
    group: object,
    *,
    counting: bool = False,
) -> Problem:
    """Parse a request that `what` can serve for irreducible spins only."""
    problem = parse_problem(ls, L, symmetry, labels, group, counting=counting)
    problem.product.require_plain_spins(what)
    problem.product.require_exchanges(what)
    return problem


def product_of(
    group: ParsedGroup,
    factors: tuple[Factor, ...],
    labels: tuple[Hashable, ...] | None,
    symmetry: object,
) -> Product:
    """Return the product of factors that are parsed already."""
    keys = block_keys(factors, labels)
    parsed = parse_formula(symmetry, keys) or parse_blockwise(symmetry, keys)
    return Product(group, factors, labels, parsed)


def pair_of(group: ParsedGroup, a: Irrep, b: Irrep) -> Product:
    """Return the product of two irreps, with no symmetry."""
    return product_of(group, ((a,), (b,)), None, "none")


def _items(ls: Any, counting: bool) -> list[Any]:
    """Empty text is never a product of no factors: it is more likely a variable left unset."""
    is_empty = (isinstance(ls, range | list | tuple) and not ls) or getattr(ls, "shape", ()) == (0,)
    if counting and is_empty:
        return []
    return factor_items(ls)


def _parse(
    items: list[Any], also: list[Any], symmetry: object, labels: Any, group: object
) -> Product:
    # A long product repeats one object, which is parsed once.
    written = dict(zip(map(id, items), items, strict=True))
    summands = {key: _summands(item) for key, item in written.items()}
    irreps = list(itertools.chain(*summands.values(), also))
    chosen = choose_group(group, irreps)
    if chosen.is_given:
        summands = {key: [item] for key, item in written.items()}
    try:
        factors = {key: tuple(map(chosen.parse, values)) for key, values in summands.items()}
    except InputError as error:
        texts = (x for values in summands.values() for x in values if isinstance(x, str))
        if any(re.search(r"[xX]|\*[0-9(]|^\*$", text) for text in texts):
            raise InputError(f"{error}. Separate factors by spaces or ×, not by x or *") from None
        raise
    warn_of_dimensions(chosen, irreps)
    parsed = tuple(map(factors.__getitem__, map(id, items)))
    return product_of(chosen, parsed, parse_labels(labels, len(items)), symmetry)


def parse_labels(labels: Any, count: int) -> tuple[Hashable, ...] | None:
    """Return one hashable for each of `count` factors, or None if there are no labels."""
    if labels is None:
        return None
    items = as_items(labels.tolist() if hasattr(labels, "tolist") else labels)
    if items is None:
        raise InputTypeError(f"labels is {shown(labels)}; it must be a list, one for each factor")
    if isinstance(labels, str) and len(items) == 1 and len(labels) == count:
        items = list(labels)
    if len(items) != count:
        raise InputError(
            f"labels {shown(labels)} has {counted(len(items), 'item')}; "
            f"it must have {count}, one for each factor"
        )
    for item in items:
        try:
            hash(item)
        except TypeError:
            raise InputTypeError(
                f"the label {shown(item)} is not hashable; use a number, a string or a tuple"
            ) from None
    return tuple(items)


def _summands(item: Any) -> list[Any]:
    if not isinstance(item, str):
        return [item]
    text = with_raised_signs(item.strip())
    inner = text[1:-1]
    if text[:1] + text[-1:] == "()" and not set(inner) & set(",; ()[]"):
        text = inner  # Brackets that only group, as in "(9/2)^5".
    summands: list[Any] = []
    for term in split_outside_brackets(text.removeprefix("+"), "+"):
        copies = _COPIES.fullmatch(term.strip())
        count = _count(copies[1], item) if copies else 1
        _require_count(len(summands) + count, "summands in one factor")
        summands += [copies[2] if copies else term] * count
    return list(map(SpinText, summands)) if isinstance(item, SpinText) else summands


def _count(digits: str, item: str) -> int:
    count = int(digits) if len(digits) < 20 else MAX_FACTORS + 1
    if not count:
        raise InputError(f"{shown(item)} asks for no copies; the count must be at least 1")
    return count


def _require_count(count: int, what: str) -> None:
    if count > MAX_FACTORS:
        raise TooLargeError(f"there are more than {MAX_FACTORS:,} {what}, which is the limit")
