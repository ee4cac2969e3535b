"""`exactcg prove`."""

import argparse

from exactcg._cli import arguments, output
from exactcg._proofs.api import prove

SUMMARY = "print a proof of the number of basis vectors"
EXAMPLES = """\
  exactcg prove 2 2 2 -L 0 --symmetric
  exactcg prove 2^4 -L 2 --symmetric --witness -o proof.json && exactcg check proof.json
  exactcg prove 2^3 -L 2 --symmetry 2,1
  exactcg prove 1o^4 -L 0e --symmetry ijkl=jikl=klij
  exactcg prove 8 8 8 -L 8 --group 'SU(3)' --format latex"""

_FORMATS = ("text", "latex", "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_factors(parser)
    for flag in ("--generators", "--point-group"):  # These only get the reason why not.
        parser._option_string_actions[flag].help = argparse.SUPPRESS
    arguments.add_target(parser)
    parser.add_argument(
        "--witness",
        action="store_true",
        help="add exact kernel vectors and a rank modulo a prime (irreducible spins)",
    )
    output.add_format(parser, _FORMATS)
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    ls, L = arguments.factors_and_target(args)
    proof = prove(ls, L, **arguments.space_keywords(args), witness=args.witness)
    chosen = output.chosen_format(args, _FORMATS)
    render = {"text": proof.__str__, "latex": proof.to_latex, "json": proof.to_json}[chosen]
    output.write_lines([render()], args.output)
    return 0
