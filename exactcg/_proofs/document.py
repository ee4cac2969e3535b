"""A proof as JSON. docs/dimensions.md defines the format; `checker` reads it."""

import json
from typing import Any

from exactcg._exact.spins import half
from exactcg._exact.text import int_to_text, rational_to_text
from exactcg._groups.families import Irrep
from exactcg._groups.group import Group
from exactcg._problem.problem import BlockKind, Problem
from exactcg._proofs.checker import FORMAT, VERSION
from exactcg._proofs.checker.witness import PRIME
from exactcg._proofs.prover import CharacterCount, GaussianCount, Witness

_EXACT_IN_JSON = 2**53  # Other programs read larger JSON numbers as rounded floats.


def document(
    problem: Problem, count: GaussianCount | CharacterCount, witness: Witness | None
) -> dict[str, Any]:
    group = problem.product.group
    claim = {
        "group": group.name,
        "symmetry": problem.product.symmetry.value,
        "blocks": [_block(group, kind) for kind in count.kinds],
        "target": group.text(problem.target),
        "dimension": _number(count.dimension),
    }
    found: dict[str, Any] = {"format": FORMAT, "version": VERSION, "claim": claim}
    if isinstance(count, GaussianCount):
        found["evidence"] = _gaussian(problem, count)
    else:
        found["evidence"] = _characters(problem, count)
    if witness is not None:
        found["witness"] = {
            "classes": witness.classes,
            "kernel": [list(map(_number, vector)) for vector in witness.kernel],
            "prime": PRIME,
            "rank": witness.rank,
        }
    return found


def json_text(value: Any, indent: str = "") -> str:
    """Return JSON with one line for each key, and for each item of a list of lists or objects."""
    inner = indent + "  "
    line = json.dumps(value) if indent else ""
    if isinstance(value, dict) and not 0 < len(line) + len(indent) <= 90:
        parts = [f'{inner}"{key}": {json_text(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(parts) + f"\n{indent}}}"
    if isinstance(value, list) and len(line) + len(indent) > 80 and type(value[0]) in (list, dict):
        return "[\n" + ",\n".join(inner + json_text(item, inner) for item in value) + f"\n{indent}]"
    return line


def _number(number: int) -> int | str:
    return number if abs(number) < _EXACT_IN_JSON else int_to_text(number)


def _block(group: Group, kind: BlockKind) -> dict[str, Any]:
    return {"factor": list(map(group.text, kind.factor)), "size": kind.size, "copies": kind.copies}


def _gaussian(problem: Problem, count: GaussianCount) -> dict[str, Any]:
    length = 0 if count.depth is None else count.depth + 1
    product = list(map(_number, count.product[:length]))
    binomials = [
        {
            "n": _number(binomial.n),
            "k": binomial.k,
            "shift": binomial.shift,
            "power": kind.copies,
            "coefficients": list(map(_number, binomial.coefficients[:length])),
        }
        for kind, binomial in zip(count.kinds, count.binomials, strict=True)
    ]
    return {
        "depth": rational_to_text(half(problem.twice_depth)),
        "binomials": binomials,
        "product": product + [0] * (length - len(product)),
        "classes": _number(count.classes()),
        "classes_above": _number(count.classes(1)),
    }


def _characters(problem: Problem, count: CharacterCount) -> dict[str, Any]:
    group = problem.product.group

    def terms(decomposition: dict[Irrep, int]) -> list[list[int | str]]:
        return [[group.text(irrep), _number(n)] for irrep, n in decomposition.items()]

    return {
        "cartan": group.algebra.cartan.tolist(),
        "powers": [
            {"block": _block(group, kind), "decomposition": terms(power)}
            for kind, power in zip(count.kinds, count.powers, strict=True)
        ],
        "product": terms(count.product),
        "target": group.text(problem.target),
        "multiplicity": _number(count.dimension),
    }
