"""Reach a file that may be a live database through SQLite alone.

POSIX drops all of a process's locks on a file when any of its descriptors for that file is closed.
SQLite keeps its own descriptors open for as long as that matters. A plain `open` in one thread
would let other processes into the transaction of another thread, and so corrupt the file.
"""

import os
import sqlite3
from contextlib import closing
from pathlib import PurePath
from urllib.parse import quote


def database_address(absolute: PurePath, options: str) -> str:
    """Return SQLite's URI for a file.

    Separators are escaped too, so the system gets the name as it is. `Path.as_uri` would make the
    server of a Windows UNC path an authority, which SQLite rejects.
    """
    return f"file:{quote(os.fsencode(absolute), safe='')}?{options}"


def has_database_header(absolute: PurePath) -> bool:
    """Tell whether SQLite takes a regular file for one of its own, even a damaged one.

    This waits for no lock, and neither creates nor rolls back a journal.
    """
    address = database_address(absolute, "mode=ro&immutable=1")
    try:
        with closing(sqlite3.connect(address, uri=True)) as db:
            return bool(db.execute("PRAGMA page_count").fetchall()[0][0])
    except sqlite3.Error as error:
        return error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CANTOPEN)
    except UnicodeDecodeError:  # SQLite's complaint quoted a damaged schema.
        return True
