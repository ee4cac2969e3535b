"""Parse the command line, run one subcommand, and turn its outcome into an exit status."""

import argparse
import importlib
import os
import pkgutil
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from types import ModuleType
from typing import NoReturn

from exactcg._base import progress
from exactcg._base.errors import CheckError, ExactCGError, InputError, choice, shown, suggestion
from exactcg._base.escaping import printable
from exactcg._base.limits import set_memory_limit
from exactcg._base.version import VERSION
from exactcg._cli import commands

_EXAMPLES = """\
examples:
  exactcg basis 2 2 2 -L 0 --symmetric
  exactcg dim 8^8 -L 0 --symmetric
  exactcg basis --help

The exit status is 0 for success, 1 for a failed check, and 2 for bad input or a refusal."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, epilog: str) -> None:
        super().__init__(
            prog=prog,
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self._negative_number_matcher = re.compile(r"-[0-9.]")  # "-1/2" is a value.

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")

    def parse(self, arguments: Sequence[str]) -> argparse.Namespace:
        """Parse, naming a misspelt option before anything that it causes."""
        options = list(self._option_string_actions)
        for word in arguments:
            if word == "--":
                break
            name = word.split("=")[0] if word.startswith("--") else word[:2]
            if re.match(r"-[^0-9.]", word) and name not in options:
                hint = suggestion(word.lower(), options)
                raise InputError(f"unknown option {shown(word)}{hint}; use {', '.join(options)}")
        return self.parse_intermixed_args(arguments)


def _command(name: str) -> ModuleType:
    return importlib.import_module(f"{commands.__name__}.{name}")


def _run(arguments: Sequence[str]) -> int:
    names = sorted(found.name for found in pkgutil.iter_modules(commands.__path__))
    if not arguments or arguments[0] in ("-h", "--help", "help"):
        listed = "\n".join(f"  {name:8} {_command(name).SUMMARY}" for name in names)
        print(
            "usage: exactcg COMMAND ...\n\nExact generalized Clebsch-Gordan coefficients.\n\n"
            f"commands:\n{listed}\n\n{_EXAMPLES}",
            file=sys.stdout if arguments else sys.stderr,
        )
        return 0 if arguments else 2
    if arguments[0] == "--version":
        print(f"exactcg {VERSION}")
        return 0
    name = choice("command", arguments[0], names)
    command = _command(name)
    parser = _Parser(f"exactcg {name}", command.SUMMARY, f"examples:\n{command.EXAMPLES}")
    command.add_arguments(parser)
    parser.add_argument(
        "--memory-limit", metavar="SIZE", help="refuse work predicted to need more (default 4GB)"
    )
    try:
        args = parser.parse(arguments[1:])
    except SystemExit:  # After --help.
        return 0
    previous = set_memory_limit(args.memory_limit)
    try:
        with progress.shown_on(sys.stderr), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"note: {message}")
            status: int = command.run(args)
    finally:
        set_memory_limit(previous)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except CheckError as error:
        return _failed(f"check failed: {error}", 1)
    except ExactCGError as error:
        return _failed(str(error), 2)
    except MemoryError:
        return _failed("out of memory; a lower --memory-limit refuses such requests early", 2)
    except KeyboardInterrupt:
        return _failed("interrupted", 128 + signal.SIGINT)
    except OSError as error:
        # Python flushes stdout once more as it exits, and would report the error again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0 if isinstance(error, BrokenPipeError) else _failed(str(error), 2)
    return status


def _failed(message: str, status: int) -> int:
    _say(message)
    return status


def _say(message: str) -> None:
    with progress.shown_on(None):
        print(f"exactcg: {printable(message)}", file=sys.stderr)
