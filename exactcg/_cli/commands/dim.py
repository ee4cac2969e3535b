"""`exactcg dim`."""

import argparse

from exactcg._api.functions import dimension
from exactcg._cli import arguments, output
from exactcg._numbers.text import int_to_text

SUMMARY = "print the number of basis vectors"
EXAMPLES = """\
  exactcg dim 8^8 -L 0 --symmetric"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_factors(parser)
    arguments.add_target(parser)
    output.add_output(parser)


def run(args: argparse.Namespace) -> int:
    count = dimension(*arguments.factors_and_target(args), **arguments.space_keywords(args))
    output.write_lines([int_to_text(count)], args.output)
    return 0
