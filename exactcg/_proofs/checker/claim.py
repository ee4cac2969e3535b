"""The claim of a proof: a group, blocks of factors, a target and a dimension."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from exactcg._base.errors import TooLargeError, shown
from exactcg._exact.text import int_to_text
from exactcg._proofs.checker import reading
from exactcg._proofs.checker.reading import fields, integer, items, require, text

MAX_RANK = 32
MAX_FACTORS = 100_000

Weight: TypeAlias = tuple[int, ...]  # Dynkin labels; twice m for a spin.
Charges: TypeAlias = tuple[int | Fraction, ...]
Irrep: TypeAlias = tuple[Weight, Charges]

# What each number of a label means, for the groups whose labels are not Dynkin labels.
_SLOTS = {
    "SU(2)": ["spin"],
    "SO(3)": ["integer spin"],
    "O(3)": ["integer spin", "parity"],
    "SO(1,3)": ["spin", "spin"],
    "SO(2)": ["charge"],
    "U(1)": ["charge"],
}
_RANKS = {"D": range(2, MAX_RANK + 1), "E": range(6, 9), "F": range(4, 5), "G": range(2, 3)}
_NUMBER = r"-?[0-9]+(?:/[0-9]+)?[eo]?"
_LABEL = re.compile(rf"\(*{_NUMBER}\)*(?:,\(*{_NUMBER}\)*)*")
_SHOWN_BLOCKS = 12


class Group:
    """`cartan[i]` is the simple root i as a weight. A charge adds modulo its item of `moduli`."""

    def __init__(self, name: str) -> None:
        self.name, self.has_spins = name, name in ("SU(2)", "SO(3)", "O(3)")
        self.slots: list[str] = []
        self.cartan: list[list[int]] = []
        for word in name.split("x"):
            if word in _SLOTS:
                self.slots += _SLOTS[word]
                matrices = [[[2]] for slot in _SLOTS[word] if slot.endswith("spin")]
            else:
                matrices = [_cartan(*_cartan_type(word))]
                self.slots += ["Dynkin label"] * len(matrices[0])
            for matrix in matrices:
                above = [row + [0] * len(matrix) for row in self.cartan]
                self.cartan = above + [[0] * len(above) + row for row in matrix]
            if len(self.slots) > MAX_RANK:
                raise TooLargeError(f"the group {shown(name)} is beyond rank {MAX_RANK}")
        self.moduli = [2 if s == "parity" else 0 for s in self.slots if s in ("parity", "charge")]

    def irrep(self, step: str, label: object) -> Irrep:
        """Return the irrep of a label such as "3/2", "2e" or "((1,0),1/2,1/6)"."""
        if not _LABEL.fullmatch(written := text(label, "a label")):
            reading.malformed("a label", label, "such as '3/2', '2e' or '(1,0)'")
        words = re.findall(r"[-0-9/]+|[eo]", written)
        wrong = f"{shown(label)} is no irrep of {self.name}"
        require(step, len(words) == len(self.slots), wrong)
        weight: list[int] = []
        charges: list[int | Fraction] = []
        for word, slot in zip(words, self.slots, strict=True):
            require(step, (word in "eo") == (slot == "parity"), wrong)
            if slot == "parity":
                charges.append("eo".index(word))
            elif slot == "charge":
                charges.append(reading.rational(step, word, "a charge"))
            else:
                number = reading.rational(step, word, "a label")
                require(step, number >= 0 and number.denominator <= 1 + (slot == "spin"), wrong)
                weight.append(int(number * (2 if slot.endswith("spin") else 1)))
        return tuple(weight), tuple(charges)

    def add(self, charges: Charges, others: Charges, times: int) -> Charges:
        """Return charges + times·others."""
        sums = (a + times * b for a, b in zip(charges, others, strict=True))
        return tuple(x % q if q else x for x, q in zip(sums, self.moduli, strict=True))


def _cartan_type(word: str) -> tuple[str, int]:
    match = re.fullmatch(r"(SU|SO|Sp|O|U)\((-?[0-9,]+)\)|([A-G])(-?[0-9]+)", word)
    if not match:
        reading.malformed("the group", word, "a name such as 'SU(2)' or 'G2'")
    kind, digits = match[1] or match[3], match[2] or match[4]
    n = int(digits) if digits.isdigit() else 0
    classical = {"SU": ("A", n - 1), "SO": ("DB"[n % 2], n // 2), "Sp": ("C", n // 2 * (~n & 1))}
    letter, rank = classical.get(kind, (kind, n))
    if rank > MAX_RANK:
        raise TooLargeError(f"the group {shown(word)} is beyond rank {MAX_RANK}")
    known = letter in "ABCDEFG" and rank in _RANKS.get(letter, range(1, MAX_RANK + 1))
    require("claim", known, f"there is no built-in group {shown(word)}")
    return letter, rank


def _cartan(letter: str, n: int) -> list[list[int]]:
    """From the Dynkin diagram and the squared lengths of the roots, in Bourbaki's numbering."""
    joined = {j: j - 1 for j in range(1, n)}  # Each node's one neighbour on its left.
    joined |= {"D": {n - 1: n - 3}, "E": {1: -1, 2: 0}}.get(letter, {})
    edges = {edge for edge in joined.items() if edge[1] >= 0} | (
        {(3, 1)} if letter == "E" else set()
    )
    uneven = {"B": [2] * (n - 1) + [1], "C": [1] * (n - 1) + [2], "F": [2, 2, 1, 1], "G": [1, 3]}
    lengths = uneven.get(letter, [1] * n)
    matrix = [[2 if i == j else 0 for j in range(n)] for i in range(n)]
    for i, j in edges | {(j, i) for i, j in edges}:
        matrix[i][j] = -max(1, lengths[i] // lengths[j])
    return matrix


@dataclass(frozen=True)
class Block:
    """`copies` separate blocks, each of `size` positions that hold the sum `factor`."""

    factor: tuple[Irrep, ...]
    size: int
    copies: int


@dataclass(frozen=True)
class Claim:
    group: Group
    antisymmetric: bool
    blocks: list[Block]
    target: Irrep
    dimension: int
    statement: str


def read_block(step: str, group: Group, written: object) -> Block:
    labels, size, copies = fields(written, "a block", ["factor", "size", "copies"])
    factor = tuple(group.irrep(step, label) for label in items(labels, "a factor"))
    block = Block(factor, integer(size, "a block's size"), integer(copies, "a block's copies"))
    require(step, min(len(factor), block.size, block.copies) > 0, "a block is empty")
    return block


def read_claim(written: object) -> Claim:
    keys = ["group", "symmetry", "blocks", "target", "dimension"]
    name, symmetry, listed, target, count = fields(written, "the claim", keys)
    group = Group(text(name, "the group"))
    if symmetry not in ("none", "symmetric", "antisymmetric"):
        reading.malformed("the symmetry", symmetry, "'none', 'symmetric' or 'antisymmetric'")
    blocks = [read_block("claim", group, block) for block in items(listed, "the claim's blocks")]
    require("claim", bool(blocks), "there are no factors")
    single = all(block.size == 1 for block in blocks)
    require("claim", single or symmetry != "none", "without symmetry every block has size 1")
    irrep, dimension = group.irrep("claim", target), integer(count, "the dimension")
    names = []
    for block, source in zip(blocks[:_SHOWN_BLOCKS], listed, strict=False):
        word = "+".join(source["factor"])
        word = f"({word})" if "+" in word or ("/" in word and word[0] != "(") else word
        if block.size > 1:
            word = f"{'Alt' if symmetry == 'antisymmetric' else 'Sym'}^{int_to_text(block.size)}"
            word += f"({'+'.join(source['factor'])})"
        names.append(word + (f"^{int_to_text(block.copies)}" if block.copies > 1 else ""))
    names += [f"... ({len(blocks) - len(names):,} more)"] if len(blocks) > len(names) else []
    statement = f"{name}: {' x '.join(names)} -> {target} has dimension {int_to_text(dimension)}"
    return Claim(group, symmetry == "antisymmetric", blocks, irrep, dimension, statement)


def require_factors(claim: Claim, limit: int = MAX_FACTORS) -> None:
    if sum(block.size * block.copies for block in claim.blocks) > limit:
        raise TooLargeError(f"the claim has more than {limit:,} factors, the checker's limit")
