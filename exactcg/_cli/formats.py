"""The flags that choose an export format, and the writing that they ask for."""

import argparse
import sys
from contextlib import suppress

from exactcg._base.errors import InputError
from exactcg._cli import arguments, output
from exactcg._formats.export import Export
from exactcg._formats.writers import FORMATS, LINES, Writer, choose_writer


def add_options(parser: argparse.ArgumentParser) -> None:
    arguments.add_form(parser)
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


def chosen(args: argparse.Namespace) -> Writer:
    """Return the writer. Call this before any long work, so that a bad flag costs nothing."""
    writer = choose_writer(args.output, "text", args.format, args.form, args.digits, args.name)
    if writer.format not in LINES and args.output is None and sys.stdout.isatty():
        raise InputError(f"{writer.format} is a binary format; give -o FILE")
    return writer


def write(writer: Writer, export: Export, path: str | None) -> None:
    if path is not None:
        with suppress(BrokenPipeError):
            writer.save(export, path)
    elif writer.format in LINES:
        output.write_lines(LINES[writer.format](export))
    else:
        with output.stdout() as stream:
            writer.write(export, stream.buffer)
