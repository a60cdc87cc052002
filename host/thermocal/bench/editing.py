"""Changing one value of a TOML file that a person may also edit, with their comments kept."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit import TOMLDocument

from thermocal import toml_files
from thermocal.files import write_files
from thermocal.toml_files import Key, Tables

# The page and the run share files. Reading takes the lock too: Windows cannot replace a file that is open.
LOCK = threading.RLock()


def read(path: Path) -> Tables:
    with LOCK:
        return toml_files.parse(toml_files.read_text(path), path)


@contextmanager
def editing(path: Path, if_missing: str | None = None) -> Iterator[TOMLDocument]:
    """Yield the file as it is on disk now, and write it back whole if the block succeeds."""
    with LOCK:
        text = toml_files.read_text(path) if if_missing is None or path.exists() else if_missing
        toml_files.parse(text, path)  # tomlkit's own errors name neither the file nor the way out.
        document = tomlkit.parse(text)
        yield document
        write(path, document)


def write(path: Path, document: Mapping[str, Any]) -> None:
    text = tomlkit.dumps(document)
    toml_files.parse(text, path)
    with LOCK:
        write_files({path: text.encode("utf-8")})


def put(document: Any, key: Key, value: object) -> None:
    """Set the value at a dotted key. None removes it, and its table if that is then empty."""
    first, *rest = key
    if rest and isinstance(document.get(first), Mapping):
        put(document[first], rest, value)
        if not document[first]:
            del document[first]
    elif value is None:
        document.pop(first, None)
    elif rest:
        document[first] = reduce(lambda inner, part: {part: inner}, reversed(rest), value)
    elif document.get(first) != value:  # An unchanged value keeps its spelling and its comment.
        document[first] = value


def append(document: TOMLDocument, key: str, table: Mapping[str, Any]) -> None:
    """Add a `[[key]]` table."""
    if not document.get(key):
        document[key] = tomlkit.aot()
    tables: Any = document[key]
    tables.append(dict(table))
