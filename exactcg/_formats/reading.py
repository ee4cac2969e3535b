"""Tell by its content what kind of file this is."""

from typing import Any

from exactcg._base.errors import InputError
from exactcg._base.files import FilePath, as_path, decode, parse_json, read_bytes

_SQLITE = b"SQLite format 3\0"


def is_database(path: FilePath) -> bool:
    """Tell whether this is an SQLite file, without consuming a pipe."""
    try:
        if not as_path(path).is_file():
            return False
        with as_path(path).open("rb") as file:
            return file.read(len(_SQLITE)) == _SQLITE
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_document(path: FilePath) -> Any:
    """Return the content of a JSON file; say what to do if it is another file of ours."""
    if is_database(path):
        raise InputError(f"{path} is an SQLite file; open a table with exactcg.tables.open")
    data = read_bytes(path)
    text = "an archive" if data.startswith(b"PK\3\4") else decode(data, path)
    del data
    if text.strip() and text.lstrip()[0] not in "{[":
        raise InputError(f"{path} is not JSON; only the json format and tables can be read back")
    return parse_json(text, path)


def kind_of(document: Any) -> Any:
    return document.get("format") if isinstance(document, dict) else None
