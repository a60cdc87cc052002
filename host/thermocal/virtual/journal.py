"""A kept board: everything that was done to it, and when.

The board is deterministic, so replaying the journal brings it back whole: flash, RAM, bath and all, without the
reset that a snapshot would need. SQLite makes each entry atomic, and locks the folder on any system.
"""

import json
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any

from thermocal import __version__
from thermocal.errors import InputError, InstrumentError
from thermocal.files import explaining
from thermocal.virtual.process import Recipe
from thermocal.wording import say

_FILE = "virtual-board.sqlite"
_FORGOTTEN_AFTER_S = 3600
_TABLES = """
    PRAGMA locking_mode = EXCLUSIVE;
    PRAGMA synchronous = OFF;
    BEGIN EXCLUSIVE;
    CREATE TABLE IF NOT EXISTS board (version TEXT, recipe TEXT, us INTEGER);
    CREATE TABLE IF NOT EXISTS requests (us INTEGER, request TEXT);
    COMMIT;
"""


def default_folder(scene: str, seed: int) -> Path:
    """Where a board is kept if the user named no folder. One that was left alone for an hour is forgotten."""
    cache = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    root = os.environ.get("THERMOCAL_SIM_STATE") or Path(cache, "thermocal", __version__)
    folder = Path(root, f"{scene}-{seed}").absolute()
    with suppress(OSError):
        if time.time() - (folder / _FILE).stat().st_mtime > _FORGOTTEN_AFTER_S:
            (folder / _FILE).unlink()
    return folder


class Journal:
    """Opens the folder's journal, or starts one for `recipe`."""

    def __init__(self, folder: Path, recipe: Recipe) -> None:
        self._folder = folder
        with explaining(folder), self._explaining():
            folder.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(folder / _FILE, timeout=2, isolation_level=None, check_same_thread=False)
        try:
            self._load(recipe)
        except BaseException:
            self.close()
            raise

    def _load(self, recipe: Recipe) -> None:
        with self._explaining():
            self._db.executescript(_TABLES)
        if not self._execute("SELECT * FROM board"):
            self._execute("INSERT INTO board VALUES (?, ?, 0)", __version__, json.dumps(astuple(recipe)))
        version, kept, self.us = self._execute("SELECT version, recipe, us FROM board")[0]
        if version != __version__:  # Other firmware would not do the same again.
            raise InputError(say("virtual.other-version", folder=self._folder, version=version))
        try:
            self.recipe = Recipe(*json.loads(kept))
        except (ValueError, TypeError) as error:
            raise InputError(say("virtual.bad-state", folder=self._folder, reason=error)) from error
        if self.recipe.scene != recipe.scene:
            raise InputError(say("virtual.other-scene", folder=self._folder, scene=self.recipe.scene))

    def requests(self) -> list[tuple[int, str]]:
        return self._execute("SELECT us, request FROM requests ORDER BY rowid")

    def add(self, us: int, request: str) -> None:
        self._execute("INSERT INTO requests VALUES (?, ?)", us, request)

    def reach(self, us: int) -> None:
        self._execute("UPDATE board SET us = ?", us)

    def close(self) -> None:
        self._db.close()

    def _execute(self, statement: str, *values: object) -> list[Any]:
        with self._explaining():
            return self._db.execute(statement, values).fetchall()

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InstrumentError(say("virtual.in-use", folder=self._folder)) from error
            raise InputError(say("virtual.bad-state", folder=self._folder, reason=error)) from error
