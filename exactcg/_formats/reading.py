"""Tell by its content what kind of file this is."""

from typing import Any

from exactcg._base.errors import InputError
from exactcg._base.files import FilePath, decode, parse_json, read_bytes


def read_document(path: FilePath) -> Any:
    """Return the content of a JSON file; say what to do if it is another file of ours."""
    data = read_bytes(path)
    text = "an archive" if data.startswith(b"PK\3\4") else decode(data, path)
    del data
    if text.strip() and text.lstrip()[0] not in "{[":
        raise InputError(f"{path} is not JSON; only the json format and tables can be read back")
    return parse_json(text, path)


def kind_of(document: Any) -> Any:
    return document.get("format") if isinstance(document, dict) else None
