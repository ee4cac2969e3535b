"""`exactcg dim`."""

import argparse
import sys

from exactcg._base import progress
from exactcg._base.errors import InputError, shown, warn
from exactcg._basis.functions import decompose, dimension
from exactcg._cli import arguments, output
from exactcg._counting.emptiness import why_empty
from exactcg._exact.text import int_to_text
from exactcg._families.dimension_tables import decomposition_grid, is_range, power_grid
from exactcg._formats.grid import FORMATS, Grid, grid_lines
from exactcg._groups.group import SU2, parse_group
from exactcg._problem.parser import parse_problem
from exactcg._proofs.api import estimate_dimension

SUMMARY = "print the number of basis vectors: for one L, for all, or as a table"
EXAMPLES = """\
  exactcg dim 8^8 -L 0 --symmetric
  exactcg dim 7/2^4 --antisymmetric
  exactcg dim 8 8 --group 'SU(3)'
  exactcg dim vector^4 --point-group -3m --symmetry ijkl=jikl=klij
  exactcg dim 3 -N 1..8
  exactcg dim 0..7 -N 4 --format latex"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_factors(parser)
    arguments.add_target(parser, required=False)
    parser.add_argument(
        "-N",
        metavar="RANGE",
        help="a table of l^N for each FACTOR l; l, N and L may be ranges such as 1..8 or 2,4",
    )
    parser.add_argument(
        "--estimate", action="store_true", help="the paper's asymptotic estimate, for one L"
    )
    output.add_format(parser, FORMATS)
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    chosen = output.chosen_format(args, FORMATS)
    if args.estimate and (args.L is None or args.N is not None or chosen != "text"):
        raise InputError("--estimate prints one number as text: it needs -L, and takes no -N")
    given = arguments.has_matrices(args)
    if given and (args.N is not None or chosen != "text"):
        flag = "--generators" if args.point_group is None else "--point-group"
        raise InputError(f"with {flag} there is one number, as text, and no table")
    if args.N is not None:
        output.write_lines(grid_lines(_table(args), chosen), args.output)
        return 0
    for word in filter(is_range, [] if given else [*args.ls, args.L]):
        raise InputError(f"the range {shown(word)} asks for a table, which needs -N")
    (ls, L), keywords = arguments.factors_and_target(args), arguments.space_keywords(args)
    if args.labels is not None and args.symmetry is None:
        warn("--labels changes no count without --symmetric or the like")
    if L is None:
        grid = decomposition_grid(decompose(ls, **keywords))
        output.write_lines(grid_lines(grid, chosen), args.output)
    elif args.estimate:
        output.write_lines([f"{estimate_dimension(ls, L, **keywords):.6g}"], args.output)
    else:
        count = dimension(ls, L, **keywords)
        problem = None if given else parse_problem(ls, L, **keywords)
        if problem is None or chosen == "text":
            output.write_lines([int_to_text(count)], args.output)
        else:
            target = problem.product.group.label(problem.target)
            output.write_lines(grid_lines(decomposition_grid({target: count}), chosen), args.output)
        if problem and not count:
            with progress.shown_on(None):
                print(f"exactcg: the space is empty; {why_empty(problem)}", file=sys.stderr)
    return 0


def _table(args: argparse.Namespace) -> Grid:
    if args.labels is not None or (args.group is not None and parse_group(args.group) != SU2):
        raise InputError("a table with -N is of equal spins; it takes neither --labels nor --group")
    return power_grid(" ".join(args.ls), args.N, args.L, args.symmetry)
