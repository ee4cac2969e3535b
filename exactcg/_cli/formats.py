"""The flags that choose an export format and its layout, and the writing that they ask for."""

import argparse
import itertools
import sys
from contextlib import suppress
from dataclasses import replace

from exactcg._base.errors import InputError
from exactcg._cli import arguments, output
from exactcg._formats.export import Export
from exactcg._formats.states import States
from exactcg._formats.view import FOR_PEOPLE, View
from exactcg._formats.writers import FORMATS, LINES, Writer, choose_writer
from exactcg._groups.group import Group

_LAYOUTS = {
    "textbook": "two spins: a square table for each M, with the square roots understood",
    "kets": "each state as a sum of products of kets",
    "weights": "name the states by their weights, not by indices",
}


def add_options(parser: argparse.ArgumentParser) -> None:
    arguments.add_form(parser)
    parser.set_defaults(form=None)
    output.add_output(parser)
    parser.add_argument(
        "--format", metavar="|".join(FORMATS), help="default: by the extension of -o, else text"
    )
    parser.add_argument(
        "--digits", type=int, metavar="N", help="decimals with N correct significant digits"
    )
    parser.add_argument(
        "--name", default="cg", help="the start of identifiers in C and Fortran (default cg)"
    )
    people = parser.add_argument_group("for text and LaTeX")
    layouts = people.add_mutually_exclusive_group()
    for word, help in _LAYOUTS.items():
        layouts.add_argument(f"--{word}", dest="shown", action="store_const", const=word, help=help)
    people.add_argument(
        "--subgroup", metavar="NAME", help="on the states of a subgroup such as 'SU(2)xU(1)'"
    )


def chosen(args: argparse.Namespace) -> Writer:
    """Return the writer. Call this before any long work, so that a bad flag costs nothing."""
    form = args.form or ("state" if args.shown == "kets" else "monomial")
    writer = choose_writer(args.output, "text", args.format, form, args.digits, args.name)
    if writer.format not in LINES and args.output is None and sys.stdout.isatty():
        raise InputError(f"{writer.format} is a binary format; give -o FILE")
    if args.shown is None and args.subgroup is None:
        return writer
    if writer.format not in FOR_PEOPLE:
        raise InputError(f"--{args.shown or 'subgroup'} is for text and latex, not {writer.format}")
    if args.shown == "kets" and form != "state":
        raise InputError("kets are normalised states, so their form is 'state'; leave out --form")
    if args.shown != "textbook":
        return replace(writer, view=View("kets" if args.shown == "kets" else "rows", States()))
    if args.form not in (None, "tensor") or args.digits is not None or args.subgroup is not None:
        raise InputError("the textbook table is exact, and takes no --form, --digits or --subgroup")
    return replace(writer, view=View("textbook"))


def for_group(writer: Writer, args: argparse.Namespace, group: Group) -> Writer:
    """Return the writer with the states of --subgroup, once the group is known."""
    if args.subgroup is None or group.is_given:
        return writer
    from exactcg._subgroups.relabelling import adapted_to  # Slow to import, and seldom needed.

    return replace(writer, view=replace(writer.view, states=adapted_to(group, args.subgroup)))


def write(writer: Writer, export: Export, args: argparse.Namespace) -> None:
    """Write to -o. A view that does not suit the first basis is refused before any output."""
    bases = iter(export.bases)
    if writer.view != View() and (first := next(bases, None)) is not None:
        writer = for_group(writer, args, first._problem.product.group)
        writer.view.require(first._problem, first.real)
        export = replace(export, bases=itertools.chain([first], bases), view=writer.view)
    if args.output is not None:
        with suppress(BrokenPipeError):
            writer.save(export, args.output)
    elif writer.format in LINES:
        output.write_lines(writer.lines(export))
    else:
        with output.stdout() as stream:
            writer.write(export, stream.buffer)
