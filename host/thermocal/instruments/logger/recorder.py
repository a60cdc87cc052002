"""Streaming a run to a file, through pulled cables, resets and killed processes."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Self

from thermocal.errors import InputError
from thermocal.instruments.logger.client import Logger
from thermocal.instruments.logger.link import LinkLostError
from thermocal.instruments.logger.state import Run
from thermocal.instruments.logger.transfer import RETRY_S, SYNC_EVERY_S, Transfer, persevere
from thermocal.protocol.commands import Command
from thermocal.protocol.setup import Setup
from thermocal.recordings.series import Series
from thermocal.recordings.tcal import Recording
from thermocal.recordings.tcal.layout import HEAD_BYTES, decode_head, run_in
from thermocal.recordings.tcal.run_file import RunFile
from thermocal.sensors.front_end import FrontEnds
from thermocal.wording import say

_LISTEN_S = 0.5
_CHECK_IN_EVERY_S = 10  # A reset behind a UART bridge shows only as silence.
_ROOM_TO_RECYCLE = 128 * 1024  # With this much flash, a streamed run can go on for ever.


class Recorder(AbstractContextManager["Recorder"]):
    """Made by `start` or `attach`. Closing it before it has `finished` leaves the logger recording to its flash."""

    def __init__(self, logger: Logger, run: int, file: RunFile, front_ends: FrontEnds | None) -> None:
        self.logger = logger
        self.run = run
        self.path = file.path
        self.connected = True
        self.finished = False
        self._transfer = Transfer(logger, run, file)
        self._check_in_at = 0.0
        self._sync_at = logger.clock.monotonic() + SYNC_EVERY_S
        persevere(logger, self._check_in)
        self._recording = Recording(file.path, front_ends, growing=True)
        self.setup = self._recording.head.setup

    @classmethod
    def start(cls, logger: Logger, setup: Setup, path: Path, front_ends: FrontEnds | None = None) -> Self:
        """Start a run, into a new file. `front_ends` are for the live readings: the file holds raw values."""
        with _closed_on_error(RunFile(path, new=True)) as file:
            _make_room(logger, setup.flash_bytes + 2 * HEAD_BYTES)
            return cls(logger, logger.arm(setup, streamed=True), file, front_ends)

    @classmethod
    def attach(cls, logger: Logger, path: Path, front_ends: FrontEnds | None = None) -> Self:
        """Go on with the run that this file was being given, which may have ended meanwhile."""
        with _closed_on_error(RunFile(path, new=False)) as file:
            run = run_in(path) or logger.status().run
            if run is None:
                raise InputError(say("logger.nothing-to-resume", path=path))
            logger.sync(run)
            return cls(logger, run, file, front_ends)

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._transfer.file.close()

    def now(self) -> datetime:
        """The host's time, which `Series.offset` puts on the readings' axis."""
        return datetime.fromtimestamp(self.logger.clock.time(), self._recording.head.zone)

    def poll(self, seconds: float = 1.0) -> Series:
        """Record for this long, or to the run's end. The result has the scans and edges that no earlier one had."""
        self.wait(seconds)
        return self._recording.news()

    def wait(self, seconds: float = math.inf) -> None:
        """Record without looking. A lost link raises nothing: `connected` is False until it is back."""
        until = self.logger.clock.monotonic() + seconds
        while not self.finished:
            left_s = max(0.0, until - self.logger.clock.monotonic())
            self._step(min(left_s, _LISTEN_S))
            if left_s <= _LISTEN_S:
                return

    def stop(self) -> None:
        """End the run and complete the file. Raises InstrumentError if the logger stays away for a minute."""

        def end() -> None:
            self.logger.stop(self.run)
            self._check_in()

        if not self.finished:
            persevere(self.logger, end)

    def _step(self, seconds: float) -> None:
        link = self.logger.link
        try:
            if self.connected:
                link.listen(seconds)
            else:
                self.logger.clock.sleep(min(seconds, RETRY_S))
                self.logger.reconnect()
            frames = [link.streamed.popleft() for _ in range(len(link.streamed))]
            is_whole = self.connected and self._transfer.take(frames)
            if not is_whole or self.logger.clock.monotonic() >= self._check_in_at:
                self._check_in()
        except LinkLostError:
            self.connected = False

    def _check_in(self) -> None:
        """Fill holes from flash, and tell the logger what is safe on disk."""
        logger, transfer = self.logger, self._transfer
        boot_id = logger.identity.boot_id
        logger.link.ask(Command.STREAM, True)
        transfer.catch_up()
        now = logger.clock.monotonic()
        if not transfer.run.is_active:
            logger.link.ask(Command.STREAM, False)
            transfer.complete()
            self.finished = True
        else:
            transfer.secure()
            if now >= self._sync_at or not self.connected or logger.identity.boot_id != boot_id:
                logger.sync(self.run)
                self._sync_at = now + SYNC_EVERY_S
        self._check_in_at = now + _CHECK_IN_EVERY_S
        self.connected = True


def _make_room(logger: Logger, run_bytes: float) -> None:
    """Erase the flash's copies of earlier streamed runs, oldest first, if their files were completed and checked."""
    for run in logger.runs():
        wanted = logger.status().free_bytes < min(run_bytes, 2 * _ROOM_TO_RECYCLE)
        if wanted and run.saved and _was_streamed(logger, run):
            logger.erase(run.number)
    status = logger.status()
    if status.free_bytes < min(run_bytes, _ROOM_TO_RECYCLE) and not status.run:
        raise InputError(say("logger.no-room", port=logger.name, kib=status.free_bytes // 1024))


def _was_streamed(logger: Logger, run: Run) -> bool:
    with suppress(ValueError):
        return bool(run.first_offset) or decode_head(logger.read(run.number, 0, min(run.size, HEAD_BYTES))).streamed
    return False


@contextmanager
def _closed_on_error(file: RunFile) -> Iterator[RunFile]:
    try:
        yield file
    except BaseException:
        file.close()
        raise
