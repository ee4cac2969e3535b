"""`Proof`: a dimension with its evidence."""

from exactcg._base.errors import flag
from exactcg._groups.problem import Problem
from exactcg._proofs import notation
from exactcg._proofs.checker import check_proof
from exactcg._proofs.document import document, json_text
from exactcg._proofs.evidence import CharacterCount, GaussianCount, Witness
from exactcg._proofs.wording import steps


class Proof:
    """Why a space has its dimension, as `exactcg.prove` returns it.

    `str(proof)` is the proof as text, and a notebook shows it typeset. These and the LaTeX shorten
    long polynomials and numbers; the JSON holds everything.
    """

    def __init__(
        self, problem: Problem, count: GaussianCount | CharacterCount, witness: Witness | None
    ) -> None:
        self._parts = problem, count, witness

    @property
    def dimension(self) -> int:
        """The dimension that is proved."""
        return self._parts[1].dimension

    def to_latex(self, standalone: bool = True) -> str:
        """Return a LaTeX document, or without `standalone` its body, which needs amsmath."""
        return "\n".join(notation.latex_lines(steps(*self._parts), flag("standalone", standalone)))

    def to_json(self) -> str:
        """Return the versioned JSON that `exactcg check` verifies."""
        return json_text(document(*self._parts))

    def check(self) -> bool:
        """Run the independent checker on the JSON form; return True or raise `CheckError`."""
        check_proof(document(*self._parts))
        return True

    def __str__(self) -> str:
        return "\n".join(notation.text_lines(steps(*self._parts)))

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        return "\n".join(notation.markdown_lines(steps(*self._parts)))
