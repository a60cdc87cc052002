"""Writing calibrations into lab.toml, with the laboratory's comments and the former file kept."""

import copy
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Table, Whitespace

from thermocal import toml_files
from thermocal.errors import InputError
from thermocal.files import explaining, write_files
from thermocal.reduction import lab
from thermocal.reduction.standards import Sprt, Standard, Thermometer
from thermocal.wording import listing, say

_OUR_COMMENT = "# thermocal probes: "


class LabFile:
    """A lab.toml: the given one, or the nearest to the working folder."""

    def __init__(self, path: Path | None) -> None:
        self.path = (path / lab.FILE_NAME if path.is_dir() else path) if path else lab.require(Path.cwd())
        self.lab = lab.load(self.path)

    def scanner(self, name: str) -> Thermometer:
        found = {key: each for key, each in self.lab.standards.items() if isinstance(each, Thermometer)}
        self._require_among(found, name, "--standard")
        return found[name]

    def reference(self, name: str, scanner: str) -> Sprt | Thermometer:
        standards = self.lab.standards.items()
        found = {key: each for key, each in standards if isinstance(each, Sprt | Thermometer) and key != scanner}
        self._require_among(found, name, "--reference")
        return found[name]

    def update(self, keys: Sequence[str], values: Mapping[str, Any], source: str) -> Path | None:
        """Merge `values` into the table at `keys`, and name their `source` in a comment beside the first of them.

        Returns the copy of the former file, or None if there was nothing to change.
        """
        changes: Mapping[str, Any] = values
        for key in reversed(keys):
            changes = {key: changes}
        text = toml_files.read_text(self.path)  # Someone may have edited it during an hour of measuring.
        former = toml_files.parse(text, self.path)
        try:
            wanted = _merge(copy.deepcopy(former), changes)
            if wanted == former:
                return None
            document = _merge(tomlkit.parse(text), changes)
            _comment(document, keys, next(iter(values)), source)
            text = tomlkit.dumps(document)
            if tomlkit.parse(text).unwrap() != wanted:
                raise ValueError("the edit would change something else")
        except (TOMLKitError, TypeError, ValueError) as error:
            raise InputError(say("probes.cannot-edit", file=self.path, table=".".join(keys))) from error
        lab.parse(text, self.path)
        return self._replace(text)

    def _replace(self, text: str) -> Path:
        with explaining(self.path):
            former = self.path.read_bytes()
        backup = next(path for n in count(1) if not (path := Path(f"{self.path}.{n}.bak")).exists())
        newline = "\r\n" if b"\r" in former else "\n"
        write_files({self.path.resolve(): text.replace("\n", newline).encode("utf-8"), backup: former})
        return backup

    def _require_among(self, found: Mapping[str, Standard], name: str, option: str) -> None:
        if name not in found:
            choices = listing(list(found) or ["—"])
            raise InputError(say("probes.no-standard", file=self.path, option=option, name=name, choices=choices))


def _merge(table: Any, changes: Mapping[str, Any]) -> Any:
    """For plain tables and tomlkit's alike."""
    tail = _take_tail(table)
    for key, value in changes.items():
        if isinstance(value, dict) and key in table:
            _merge(table[key], value)
        elif table.get(key) != value:
            table[key] = value
    _last_lines(table).extend(tail)
    return table


def _take_tail(table: Any) -> list[Any]:
    """tomlkit counts the blank line and comments that open the next table as this one's, and would add after them."""
    lines = _last_lines(table)
    trailing = range(max((n + 1 for n, (key, _) in enumerate(lines) if key), default=0), len(lines))
    start = next((n for n in trailing if isinstance(lines[n][1], Whitespace)), len(lines))
    tail, lines[start:] = lines[start:], []
    return tail


def _last_lines(table: Any) -> list[Any]:
    """The (key, item) pairs of a table's last sub-table, or its own. Blank lines and comments have no key."""
    if not isinstance(table, Table):
        return []
    lines = table.value.body
    return _last_lines(lines[-1][1]) if lines and isinstance(lines[-1][1], Table) else lines


def _comment(document: Any, keys: Sequence[str], key: str, source: str) -> None:
    """An inline table has no room for a comment, and the laboratory's own is not replaced."""
    table = document
    for part in keys:
        table = table[part]
        if isinstance(table, InlineTable):
            return
    item = table[key]
    if not item.trivia.comment or item.trivia.comment.startswith(_OUR_COMMENT):
        item.comment(_OUR_COMMENT + "".join(sign if sign.isprintable() else "?" for sign in source))
