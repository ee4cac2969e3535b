"""The steps of a proof in words and formulas, shortened where they would be long."""

import re
from fractions import Fraction

from exactcg._base.words import counted
from exactcg._counting.emptiness import why_empty
from exactcg._exact.spins import half
from exactcg._exact.text import int_to_text, rational_to_text
from exactcg._groups.families import Irrep
from exactcg._problem.exchange import SYMMETRIC
from exactcg._problem.problem import BlockKind, Problem
from exactcg._proofs.checker.witness import PRIME
from exactcg._proofs.notation import Formula, Step
from exactcg._proofs.prover import Binomial, CharacterCount, GaussianCount, Witness

_DIGITS = 30  # A longer number is shown by its ends. The claim has the dimension in full.
_TERMS = 25  # Of a polynomial, a decomposition or a vector that is shown whole.
_ITEMS = 12  # Kinds of block, summands or vectors that are shown.
_ENDS = 4  # Terms that are shown at each end of something longer.


def steps(
    problem: Problem, count: GaussianCount | CharacterCount, witness: Witness | None
) -> list[Step]:
    """Return the claim, then the numbered steps."""
    product = problem.product
    kind = "" if product.symmetry.value == "none" else f" that are {product.symmetry} in each block"
    n = len(product.factors)
    claim = (
        f"For {product.group.name}, the space of couplings of {counted(n, 'factor')} to "
        f"$L = {_label(problem, problem.target)}${kind} has dimension "
        f"${int_to_text(count.dimension)}$."
    )
    found = [Step("Claim", [claim]), _blocks(problem, count.kinds)]
    if isinstance(count, CharacterCount):
        return found + _character_steps(problem, count)
    found += _gaussian_steps(problem, count)
    return found if witness is None else [*found, _witness_step(witness)]


def _blocks(problem: Problem, kinds: list[BlockKind]) -> Step:
    parts: list[str | Formula] = []
    for j, kind in enumerate(kinds[:_ITEMS], 1):
        summands = [_label(problem, irrep) for irrep in kind.factor[:_ITEMS]]
        summands += [r"\cdots"] if len(kind.factor) > _ITEMS else []
        each = f"{kind.copies} blocks, each of " if kind.copies > 1 else "1 block of "
        words = rf"B_{{{j}}}: \text{{{each}size {kind.size}, with the factor }}"
        parts.append(Formula([words + summands[0], *(rf"\oplus {x}" for x in summands[1:])]))
    return Step("Blocks", parts + _more(len(kinds), "kinds of block"))


def _gaussian_steps(problem: Problem, count: GaussianCount) -> list[Step]:
    order = "decreasing" if problem.product.symmetry.value == "antisymmetric" else "non-increasing"
    parts: list[str | Formula] = [
        f"A class is a tuple $m$ that is {order} in each block. In a block's polynomial the "
        r"coefficient of $q^k$ is the number of classes with $\sum m = \sum l - k$."
    ]
    degree = 0
    for j, (kind, binomial) in enumerate(zip(count.kinds, count.binomials, strict=True), 1):
        own = binomial.shift + binomial.k * (binomial.n - binomial.k)
        degree += kind.copies * own
        if j <= _ITEMS:
            known = [0] * min(binomial.shift, count.length) + binomial.coefficients
            whole = own < count.length or binomial.k > binomial.n
            terms = _polynomial(known[: count.length], count.length, whole)
            parts.append(Formula([f"P_{{{j}}} = {_binomial(binomial)}", *terms]))
    names = [f"P_{{{j}}}" + _power(kind.copies) for j, kind in enumerate(count.kinds, 1)]
    names = names if len(names) <= _ENDS else [*names[:2], r"\cdots", names[-1]]
    empty = any(binomial.k > binomial.n for binomial in count.binomials)
    terms = _polynomial(count.product, count.length, empty or degree < count.length)
    found = [
        Step("Gaussian binomials", parts + _more(len(count.kinds), "binomials")),
        Step("Their product", [Formula(["P = " + r"\,".join(names), *terms])]),
    ]
    if count.depth is None:
        reason = why_empty(problem).removeprefix("parity: ").removeprefix("triangle rule: ")
        reason = re.sub(r"[0-9]+", lambda x: f"${_short(x[0])}$", reason)
        return [*found, Step("Selection rule", [f"No class can contribute: {reason}."])]
    L = half(problem.target.weight[0])
    low, high = (f"|M_{{{_number(K)}}}|" for K in (L, L + 1))
    a, b = _number(count.classes()), _number(count.classes(1))
    coefficients: list[str | Formula] = [
        rf"$M_K$ is the set of classes with $\sum m = K$. Here $\sum l - L = {count.depth}$, so "
        f"the coefficients of $q^{{{count.depth}}}$ and $q^{{{count.depth - 1}}}$ in $P$ are",
        Formula([f"{low} = {a},", rf"\ {high} = {b}."]),
    ]
    theorem: list[str | Formula] = [
        "A coupling is fixed by its component $K = L$, which is any vector on $M_L$ that $J_+$ "
        "annihilates. On $M_{L+1}$ the operator $J_+ J_- = J_- J_+ + 2(L + 1)$ is positive "
        "definite, so $J_+$ maps onto it and has rank $|M_{L+1}|$. The dimension is therefore",
        Formula([f"{low} - {high}", f"= {a}", f"- {b}", f"= {_number(count.dimension)}."]),
    ]
    return [*found, Step("Two coefficients", coefficients), Step("Rank theorem", theorem)]


def _witness_step(witness: Witness) -> Step:
    classes, count = len(witness.classes), len(witness.kernel)
    parts: list[str | Formula] = [
        "Write a class as its parts $p = l - m$, in states scaled so that $J_+ v_p = p\\,v_{p-1}$. "
        f"Lower bound: $J_+$ annihilates {counted(count, 'vector')} in echelon form."
    ]
    for i, vector in enumerate(witness.kernel[:_ENDS], 1):
        terms = [
            f"{'-' if x < 0 else '+'} {_coefficient(abs(x))}v({_parts(witness.classes[j])})"
            for j, x in enumerate(vector)
            if x
        ]
        terms = terms if len(terms) <= _ITEMS else [*terms[:_ENDS], r"+ \cdots", terms[-1]]
        parts.append(Formula([f"z_{{{i}}} = {terms[0][2:]}", *terms[1:]]))
    parts += _more(count, "vectors", _ENDS)
    parts.append(
        f"Upper bound: on the {counted(classes, 'class', 'es')} $J_+$ has rank ${witness.rank}$ "
        f"modulo the prime ${PRIME}$, so at least that rank over the rationals. Its kernel has "
        f"dimension at most ${classes} - {witness.rank} = {classes - witness.rank}$."
    )
    return Step("Witness, without the rank theorem", parts)


def _character_steps(problem: Problem, count: CharacterCount) -> list[Step]:
    parts: list[str | Formula] = [
        "$V(a)$ is the irrep with label $a$, and $P_j$ the space of one block $B_j$, whose factor "
        "is $F_j$. The character of a power follows from the factor's by Newton's identities."
    ]
    for j, (kind, power) in enumerate(zip(count.kinds[:_ITEMS], count.powers, strict=False), 1):
        name = r"\mathrm{Sym}" if kind.exchange is SYMMETRIC else r"\mathrm{Alt}"
        space = (rf"{name}{_power(kind.size)}\," if kind.size > 1 else "") + f"F_{{{j}}}"
        parts.append(Formula([f"P_{{{j}}} = {space}", *_direct_sum(problem, power)]))
    names = [f"P_{{{j}}}" + _power(kind.copies) for j, kind in enumerate(count.kinds, 1)]
    names = names if len(names) <= _ENDS else [*names[:2], r"\cdots", names[-1]]
    sizes = (n * problem.product.size((irrep,)) for irrep, n in count.product.items())
    product: list[str | Formula] = [
        "Characters multiply, and the rule of Brauer and Klimyk splits their product into irreps.",
        Formula(["P = " + r" \otimes ".join(names), *_direct_sum(problem, count.product)]),
        f"That is {counted(len(count.product), 'distinct irrep')}, with "
        f"${_number(sum(sizes))}$ states in all.",
    ]
    schur = (
        "By Schur's lemma each copy of the target in $P$ gives one coupling. The dimension is "
        f"therefore the multiplicity of ${_irrep(problem, problem.target)}$, which is "
        f"${_number(count.dimension)}$."
    )
    return [
        Step("Characters of the blocks", parts + _more(len(count.kinds), "blocks")),
        Step("Their product", product),
        Step("Multiplicity", [schur]),
    ]


def _polynomial(coefficients: list[int], length: int, whole: bool) -> list[str]:
    """Return "= a", "+ b q", ...; the last terms of a long one are those that the proof uses."""
    degrees = [k for k, c in enumerate(coefficients) if c]
    kept = degrees if len(degrees) <= _TERMS else degrees[:_ENDS] + degrees[-2:]
    terms = [
        f"{_coefficient(coefficients[k])}q{_power(k)}" if k else _number(coefficients[0])
        for k in kept
    ]
    if len(kept) < len(degrees):
        terms.insert(_ENDS, r"\cdots")
    if not whole:
        if not length:
            return []
        terms.append(f"O(q{_power(length)})")
    return [f"{'+' if k else '='} {term}" for k, term in enumerate(terms or ["0"])]


def _direct_sum(problem: Problem, decomposition: dict[Irrep, int]) -> list[str]:
    """Return "= V(0)", "+ 2 V(1)", ...; a long one keeps its ends and the target."""
    terms: list[str] = []
    for k, (irrep, n) in enumerate(decomposition.items()):
        near = min(k, len(decomposition) - 1 - k) < _ENDS
        if len(decomposition) <= _TERMS or near or irrep == problem.target:
            terms.append(_coefficient(n) + _irrep(problem, irrep))
        elif terms[-1] != r"\cdots":
            terms.append(r"\cdots")
    return [(r"\oplus " if k else "= ") + term for k, term in enumerate(terms or ["0"])]


def _binomial(binomial: Binomial) -> str:
    shift = rf"q{_power(binomial.shift)}\," if binomial.shift else ""
    return rf"{shift}\genfrac{{[}}{{]}}{{0pt}}{{}}{{{_number(binomial.n)}}}{{{binomial.k}}}_q"


def _label(problem: Problem, irrep: Irrep) -> str:
    text = re.sub("[eo]", r"\\mathrm{\g<0>}", problem.product.group.text(irrep))
    return re.sub(r"[0-9]+", lambda digits: _short(digits[0]), text)


def _irrep(problem: Problem, irrep: Irrep) -> str:
    label = _label(problem, irrep)
    return f"V{label}" if label.startswith("(") else f"V({label})"


def _parts(parts: list[int]) -> str:
    words = list(map(str, parts))
    return ",".join(words if len(words) <= _ITEMS else [*words[:2], r"\ldots", *words[-_ENDS:]])


def _number(number: int | Fraction) -> str:
    return "/".join(map(_short, rational_to_text(number).split("/")))


def _short(digits: str) -> str:
    if len(digits) <= _DIGITS:
        return digits
    return rf"{digits[:8]}\ldots {digits[-8:]}\ (\text{{{len(digits)} digits}})"


def _coefficient(number: int) -> str:
    return "" if number == 1 else _number(number) + r"\,"


def _power(exponent: int) -> str:
    return "" if exponent == 1 else f"^{{{exponent}}}"


def _more(count: int, what: str, shown: int = _ITEMS) -> list[str | Formula]:
    return [f"The JSON form lists all {count} {what}."] if count > shown else []
