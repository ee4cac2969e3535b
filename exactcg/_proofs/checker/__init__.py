"""Check a proof of a dimension, from its JSON alone.

This package shares no arithmetic with the prover. It works in Python's own integers, imports
neither FLINT nor numpy, and has its own reader of labels and its own Cartan matrices.

    step                    prover                        checker
    Gaussian binomials      the product formula           the q-Pascal rule
    a diagram's polynomial  hooks and contents            Weyl's product over pairs of states
    their product           FLINT's multiplication        a recurrence; differences and running sums
    witness                 `basis`, and FLINT's rank     its own J+ and sparse elimination
    weights of an irrep     Freudenthal's formula         Demazure's formula
    products of characters  Brauer-Klimyk and Newton      the same rules, in separate code
    a diagram's character   Jacobi-Trudi determinant      Murnaghan-Nakayama border strips
    the group of a formula  a search through its cosets   Schreier-Sims, from the formula's text
"""

from exactcg._base.errors import InputError, shown
from exactcg._proofs.checker.average import check_average
from exactcg._proofs.checker.characters import check_characters
from exactcg._proofs.checker.claim import read_claim
from exactcg._proofs.checker.gaussian import check_gaussian
from exactcg._proofs.checker.reading import expect, fields, integer
from exactcg._proofs.checker.witness import check_witness

FORMAT = "exactcg-proof"
VERSION = 2  # The newest. Version 1 is for a symmetry that is one word.


def check_proof(document: object) -> str:
    """Verify parsed JSON, and return one line that states what it proves.

    Raises `CheckError`, which names the step, if a number is wrong; `InputError` if the document
    is malformed or of a newer version; and `TooLargeError` if checking would take too long.
    """
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'this is not a proof: it lacks "format": "{FORMAT}"')
    version = integer(document.get("version"), "the proof's version")
    if not 1 <= version <= VERSION:
        raise InputError(
            f"the proof has version {shown(version)}; this release reads versions 1 to {VERSION}"
            + (", so upgrade exactcg" if version > VERSION else "")
        )
    keys = [
        "format",
        "version",
        "claim",
        "evidence",
        *(["witness"] if "witness" in document else []),
    ]
    _, _, written, evidence, *witness = fields(document, "the proof", keys)
    claim = read_claim(written, version)
    spins = claim.group.has_spins and all(len(block.factor) == 1 for block in claim.blocks)
    if spins and not claim.equations:
        depth, classes, above = check_gaussian(claim, evidence)
        expect("dimension", "the dimension", claim.dimension, classes - above)
        if witness:
            check_witness(claim, witness[0], depth, classes)
            return f"{claim.statement}, by Gaussian binomials and by a witness"
        if any(block.diagram for block in claim.blocks):
            return f"{claim.statement}, by the q-hook-content formula"
        return f"{claim.statement}, by Gaussian binomials"
    if claim.equations:
        expect("dimension", "the dimension", claim.dimension, check_average(claim, evidence))
        if witness:
            raise InputError("the proof has a witness, which an index formula cannot have")
        return f"{claim.statement}, by a character average"
    expect("dimension", "the dimension", claim.dimension, check_characters(claim, evidence))
    if witness:
        raise InputError("the proof has a witness, which only irreducible spins can have")
    return f"{claim.statement}, by characters"
