"""Read text and JSON as people save them, and write files whole or not at all."""

import codecs
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from exactcg._base.errors import InputError, InputTypeError, shown
from exactcg._base.limits import require_memory

FilePath: TypeAlias = str | os.PathLike[str]

_PARSED_BYTES = 10  # Memory for each byte of a text file, once it is parsed.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(f"the file name is {shown(path)}; it must be a string or a path")
    return Path(path)


def read_bytes(path: FilePath, expansion: int = _PARSED_BYTES) -> bytes:
    """Return a file's content, unless `expansion` times its size is beyond the memory limit."""
    what, pieces, size = f"reading {path}", [], 0
    try:
        with as_path(path).open("rb") as file:
            require_memory(expansion * os.fstat(file.fileno()).st_size, what, "a smaller file")
            while piece := file.read(1 << 24):  # A pipe does not tell its size.
                pieces.append(piece)
                require_memory(expansion * (size := size + len(piece)), what, "a smaller file")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return b"".join(pieces)


def decode(data: bytes, name: object, fallback: str | None = None) -> str:
    """Return UTF-8, UTF-16 or UTF-32 as text with "\\n" line ends and no byte-order mark.

    `fallback` is the encoding for bytes that are not UTF-8; without it they are an error.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8-sig":
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name}, line {line}: not valid {encoding.removesuffix('-sig').upper()} text; "
                "save the file as UTF-8"
            ) from None
        text = data.decode(fallback, errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_json(path: FilePath) -> Any:
    """Return the content of a JSON file."""
    return parse_json(decode(read_bytes(path), path), path)


def parse_json(text: str, name: object) -> Any:
    """Parse strict JSON: no repeated key, no NaN. `name` says where the text is from."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"{name}: the key {shown(key)} occurs twice in one object")
            found[key] = value
        return found

    def constant(word: str) -> None:
        raise InputError(f"{name}: {word} is not a JSON number")

    if not text.strip():
        raise InputError(f"{name} is empty")
    try:
        return json.loads(text, object_pairs_hook=unique, parse_constant=constant)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON is truncated" if cut else f"not valid JSON ({error.msg})"
        raise InputError(f"{name}, line {error.lineno}: {cause}") from None
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name}: a number is too long for JSON; write it as a string") from None


@contextmanager
def written_atomically(path: FilePath) -> Iterator[BinaryIO]:
    """Yield a file that replaces `path` once it is complete. After a failure `path` is as before.

    A device or a pipe, which cannot be replaced, is written directly.
    """
    given = as_path(path)
    target = Path(os.path.realpath(given))
    temporary = target.parent / f".{target.name[:100]}.{secrets.token_hex(4)}.tmp"
    try:
        if given.exists() and not given.is_file():
            with given.open("wb") as file:
                yield file
            return
        with temporary.open("xb") as file:
            try:
                if target.exists():
                    temporary.chmod(target.stat().st_mode)
                yield file
                file.flush()
                os.fsync(file.fileno())
                file.close()
                temporary.replace(target)
            finally:
                temporary.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
