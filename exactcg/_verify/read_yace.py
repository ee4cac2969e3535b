"""Read the functions of a .yace file, the format of LAMMPS's pair_style pace.

`functions` maps each central species to a list of functions. One function is

    rho_p += Σ_t ctildes[t, p] · Re Π_k A(mus[k], ns[k], ls[k], ms_combs[t, k])

for each density p, with both tables flattened row by row. The radial part is not read.
"""

import re
from dataclasses import dataclass

import numpy as np

from exactcg._base.errors import InputError, shown
from exactcg._linalg.integers import Floats, Ints
from exactcg._verify.table_text import number
from exactcg._verify.tolerances import text_tolerance
from exactcg._verify.yaml_tree import Item, Node, parse_yaml

_INTEGER = re.compile(r"[+-]?[0-9]{1,9}")
_YAML_FLOATS = {".nan": "nan", ".inf": "inf", "+.inf": "inf", "-.inf": "-inf"}


@dataclass(frozen=True, eq=False)
class Function:
    """`factors` has (mu, n, l) for each column of `ms`, sorted. `ctildes` is [term, density]."""

    line: int
    mu0: int
    factors: tuple[tuple[int, int, int], ...]
    ms: Ints
    ctildes: Floats


def read_yace(text: str, name: str) -> tuple[list[Function], float]:
    """Return the functions of a file, and the tolerance that its digits call for."""
    if re.search(r"^num_c_tilde_max *=", text, re.MULTILINE):
        raise InputError(f"{name} is in the older .ace text format; convert it to .yace")
    root = parse_yaml(text, name)
    species = (
        root.fields(name).get("functions") if isinstance(root, Node) and root.is_mapping else None
    )
    if not isinstance(species, Node) or not species.is_mapping:
        raise InputError(f"{name} has no mapping 'functions', which a .yace file must have")
    functions: list[Function] = []
    texts: list[str] = []
    for key, listing in species.fields(name).items():
        if listing in ("", "~", "null"):
            continue
        if not isinstance(listing, Node) or listing.is_mapping:
            raise InputError(
                f"{name}, line {species.line}: the functions of {shown(key)} must be a list"
            )
        for node in listing.items:
            if not isinstance(node, Node) or not node.is_mapping:
                raise InputError(f"{name}, line {listing.line}: each function must be a mapping")
            fields = node.fields(name)
            try:
                functions.append(_function(node.line, fields))
            except InputError as error:
                raise InputError(f"{name}, line {node.line}: {error}") from None
            texts += _texts(fields, "ctildes", None, "")
    if not functions:
        raise InputError(f"{name}, line {species.line}: there are no functions")
    return functions, text_tolerance(texts)


def _function(line: int, fields: dict[str, Item]) -> Function:
    mu0 = _count(fields, "mu0", 0)
    rank, densities, terms = (
        _count(fields, key, 1) for key in ("rank", "ndensity", "num_ms_combs")
    )
    mus, ns, ls = (_integers(fields, key, rank, "rank") for key in ("mus", "ns", "ls"))
    if min(ls) < 0:
        raise InputError(f"ls has {min(ls)}; no l is negative")
    ms = np.array(_integers(fields, "ms_combs", terms * rank, "num_ms_combs * rank")).reshape(
        terms, rank
    )
    if len(beyond := np.argwhere(abs(ms) > ls)):
        term, k = beyond[0]
        raise InputError(f"ms_combs has m = {ms[term, k]} for l = {ls[k]}, in tuple {term + 1}")
    values: list[float] = []
    for text in _texts(fields, "ctildes", terms * densities, "num_ms_combs * ndensity"):
        if not isinstance(value := number(_YAML_FLOATS.get(text.lower(), text)), float):
            raise InputError(f"ctildes has {shown(text)}, which is not a real number")
        values.append(value)
    factors = list(zip(mus, ns, ls, strict=True))
    order = sorted(range(rank), key=factors.__getitem__)
    return Function(
        line, mu0, tuple(sorted(factors)), ms[:, order], np.reshape(values, (terms, densities))
    )


def _field(fields: dict[str, Item], key: str) -> Item:
    if key not in fields:
        raise InputError(f"the function has no {key!r}")
    return fields[key]


def _count(fields: dict[str, Item], key: str, least: int) -> int:
    text = _field(fields, key)
    if not isinstance(text, str) or not _INTEGER.fullmatch(text) or int(text) < least:
        given = shown(text) if isinstance(text, str) else "a list"
        raise InputError(f"{key} is {given}; it must be an integer, at least {least}")
    return int(text)


def _texts(fields: dict[str, Item], key: str, length: int | None, rule: str) -> list[str]:
    node = _field(fields, key)
    texts = [x for x in node.items if isinstance(x, str)] if isinstance(node, Node) else []
    if not isinstance(node, Node) or node.is_mapping or len(texts) < len(node.items):
        raise InputError(f"{key} must be a flat list of numbers")
    if length not in (None, len(texts)):
        raise InputError(f"{key} has {len(texts)} items, but {rule} is {length}")
    return texts


def _integers(fields: dict[str, Item], key: str, length: int, rule: str) -> list[int]:
    texts = _texts(fields, key, length, rule)
    for text in dict.fromkeys(texts):
        if not _INTEGER.fullmatch(text):
            raise InputError(
                f"{key} has {shown(text)}, which is not an integer of at most 9 digits"
            )
    return list(map(int, texts))
