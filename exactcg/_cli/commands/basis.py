"""`exactcg basis`."""

import argparse

from exactcg._basis.functions import basis
from exactcg._cli import arguments, formats
from exactcg._solve.construct import CONSTRUCTIONS

SUMMARY = "print the exact coupling coefficients"
EXAMPLES = """\
  exactcg basis 2 2 2 -L 0 --symmetric
  exactcg basis 1/2 1 -L 3/2
  exactcg basis 1o 1o 2e -L 1e --labels a b b --symmetric --real
  exactcg basis 8 8 8 -L 1 --group 'SU(3)' --antisymmetric
  exactcg basis 2^3 -L 2 --symmetry 2,1
  exactcg basis 1o^4 -L 0e --symmetry ijkl=jikl=klij --real
  exactcg basis vector^3 -L 0 --point-group 3m --symmetry ijk=ikj
  exactcg basis 2^4 -L 2 --symmetric -o b.json
  exactcg basis 2^4 -L 2 --symmetric --format csv --digits 30"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_factors(parser)
    arguments.add_target(parser)
    add_kind(parser)
    formats.add_options(parser)


def add_kind(parser: argparse.ArgumentParser) -> None:
    """Add the flags that choose among the bases of one space."""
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


def run(args: argparse.Namespace) -> int:
    writer = formats.chosen(args)
    found = basis(
        *arguments.factors_and_target(args),
        **arguments.space_keywords(args),
        real=args.real,
        construction=args.construction,
        orthonormal=args.orthonormal,
    )
    formats.write(writer, writer.export([found]), args.output)
    return 0
