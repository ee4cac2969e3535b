"""`exactcg basis`."""

import argparse

from exactcg._api.functions import basis
from exactcg._build.construct import CONSTRUCTIONS
from exactcg._cli import arguments, output
from exactcg._formats.text import text_lines

SUMMARY = "print the exact coupling coefficients"
EXAMPLES = """\
  exactcg basis 2 2 2 -L 0 --symmetric
  exactcg basis 1/2 1 -L 3/2
  exactcg basis 1o 1o 2e -L 1e --labels a b b --symmetric --real
  exactcg basis 8 8 8 -L 1 --group 'SU(3)' --antisymmetric"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_factors(parser)
    arguments.add_target(parser)
    parser.add_argument("--real", action="store_true", help="for real spherical harmonics")
    parser.add_argument(
        "--construction",
        type=arguments.one_of("construction", CONSTRUCTIONS),
        default="coupled",
        metavar="|".join(CONSTRUCTIONS),
        help="block after block (the default), or one kernel for all blocks",
    )
    parser.add_argument(
        "--no-orthonormal",
        dest="orthonormal",
        action="store_false",
        help="the reduced echelon basis, with far smaller numbers",
    )
    arguments.add_form(parser)
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    found = basis(
        *arguments.factors_and_target(args),
        **arguments.space_keywords(args),
        real=args.real,
        construction=args.construction,
        orthonormal=args.orthonormal,
    )
    output.write_lines(text_lines(found, args.form), args.output)
    return 0
