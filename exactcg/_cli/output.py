"""Send results to stdout or to a file."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from exactcg._base import progress
from exactcg._base.files import written_atomically
from exactcg._cli.arguments import one_of

_SUFFIXES = {"csv": ".csv", "json": ".json", "latex": ".tex"}


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write to FILE, not to stdout")


def add_format(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    """Add --format, for a command whose output is text unless it is asked otherwise."""
    suffixes = ", ".join(_SUFFIXES[name] for name in formats if name in _SUFFIXES)
    parser.add_argument(
        "--format",
        type=one_of("format", formats),
        metavar="|".join(formats),
        help=f"default: by the suffix of FILE ({suffixes}), else text",
    )


def chosen_format(args: argparse.Namespace, formats: Sequence[str]) -> str:
    """Return the format that --format names, else that of the output's suffix, else text."""
    suffix = Path(args.output or "").suffix.lower()
    return args.format or next((name for name in formats if _SUFFIXES.get(name) == suffix), "text")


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
