"""Send results to stdout or to a file."""

import argparse
import sys
from collections.abc import Iterable

from exactcg._base import progress
from exactcg._base.files import written_atomically


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write to FILE, not to stdout")


def write_lines(lines: Iterable[str], path: str | None = None) -> None:
    """Stream lines to a file, atomically, or to stdout."""
    if path is not None:
        with written_atomically(path) as file:
            file.writelines(f"{line}\n".encode(errors="backslashreplace") for line in lines)
        return
    encoding = sys.stdout.encoding or "utf-8"
    # On a terminal the output is its own progress, and a status line would cut through it.
    with progress.shown_on(None if sys.stdout.isatty() else sys.stderr):
        for line in lines:
            sys.stdout.write(f"{line}\n".encode(encoding, "backslashreplace").decode(encoding))
