"""Keeping a file equal to a run on the logger. Streaming and download both come down to this."""

import zlib
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from itertools import takewhile
from pathlib import Path

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments.logger.client import Logger
from thermocal.instruments.logger.link import LinkLostError
from thermocal.instruments.logger.state import Run
from thermocal.protocol.commands import LONGEST_CHECK, Command, Outcome
from thermocal.protocol.entries import Kind, Readout, sequence_of
from thermocal.protocol.frames import LONGEST, Frame, intact_frames
from thermocal.recordings.tcal import Recording
from thermocal.recordings.tcal.layout import HEAD_BYTES, read_head
from thermocal.recordings.tcal.run_file import RunFile
from thermocal.wording import say

Progress = Callable[[int, int], None]  # steps done, and steps in all

SYNC_EVERY_S = 600  # while streaming
RETRY_S = 0.5
_WAIT_FOR_CABLE_S = 60
_CHUNK = 3840  # sixteen READs
_CHECKED_AT_ONCE = 4 * LONGEST_CHECK
_CHECK_IS_QUICKER = 10  # than reading, roughly: for the progress bar
_SET_BEFORE_ARMING_US = 120_000_000


def _unwatched(done: int, total: int) -> None:
    """Progress that nobody follows."""


class Transfer:
    """Goes on from whatever the file holds. After a LinkLostError, reconnect and call again."""

    def __init__(self, logger: Logger, run: int, file: RunFile) -> None:
        self.logger = logger
        self.file = file
        self.run = logger.run(run)
        self._boot_id: int | None = None
        self._next_number: int | None = None
        if file.size and not self._is_of_this_run():
            raise InputError(say("logger.other-file", path=file.path, run=run))

    def catch_up(self, progress: Progress = _unwatched) -> None:
        """Read from flash all that the file lacks."""
        self._look()
        while self.file.size < self.run.size:
            progress(self.file.size, self._steps())
            start = self.file.size
            data = self.logger.read(self.run.number, start, min(start + _CHUNK, self.run.size))
            if self.logger.boot_id() != self._boot_id:
                self._look()
            elif data:
                self.file.append(data)
            else:
                raise InstrumentError(say("logger.refused-flash-error", port=self.logger.name, detail="READ"))
        last = self._last_frame_before(self.file.size)
        number = sequence_of(last[1]) if last and last[0] == self.file.size else None
        self._next_number = None if number is None else number + 1

    def take(self, frames: Iterable[Frame]) -> bool:
        """Append the streamed frames that come next. False if it is time to `catch_up`: at a hole, or at the end."""
        for frame in frames:
            number = sequence_of(frame) or 0
            if self._next_number is None or number > self._next_number or frame.kind == Kind.END:
                return False
            if number == self._next_number:
                self.file.append(frame.encode())
                self._next_number += 1
        return True

    def secure(self) -> None:
        """Put the file on disk, then let the logger recycle what it had at the last `catch_up`."""
        self.file.sync()
        shortened = Outcome.BAD_ARGUMENTS  # by a reset just now, which the next `catch_up` will find
        self.logger.link.ask_unless(shortened, Command.SAVED, self.run.number, self.run.size)

    def complete(self, progress: Progress = _unwatched) -> None:
        """Check every byte against the flash. An ended run then gets its notes, and the logger may erase it."""
        run = self.run
        for start in range(run.first_offset, run.size, _CHECKED_AT_ONCE):
            progress(run.size + start // _CHECK_IS_QUICKER, self._steps())
            end = min(start + _CHECKED_AT_ONCE, run.size)
            if self.logger.crc(run.number, start, end) != zlib.crc32(self.file.read(start, end - start)):
                raise InstrumentError(say("logger.differs", path=self.file.path, run=run.number))
        if not run.is_active:
            self._add_spare_head()
            self._add_readout()
            self.secure()

    def _steps(self) -> int:
        return self.run.size + self.run.size // _CHECK_IS_QUICKER

    def _look(self) -> None:
        """Find how long the run is now, and whether a reset has changed its end."""
        boot_id = self.logger.boot_id()
        self.logger.link.streamed.clear()  # They may be from before a reset, and flash has them anyway.
        self.run = self.logger.run(self.run.number)
        if boot_id != self._boot_id:
            if self.file.size < self.run.first_offset:
                raise InputError(say("logger.recycled", run=self.run.number))
            self._rejoin()
            self._boot_id = boot_id

    def _rejoin(self) -> None:
        """Go back to the last frame on which file and flash agree. Frames are stamped, so all before it agree too."""
        first, end = self.run.first_offset, min(self.file.size, self.run.size)
        while end > first:
            start = max(first, end - 4 * LONGEST)
            end = self._agreement(start, end)
            if start == first or end - start >= 2 * LONGEST:
                break
        if end < self.file.size:
            last = self._last_frame_before(end)
            self.file.rewind(last[0] if last else end)

    def _agreement(self, start: int, end: int) -> int:
        """Where file and flash first differ. CHECK cannot tell: intact frames of one size all add the same to a CRC."""
        pairs = zip(self.logger.read(self.run.number, start, end), self.file.read(start, end - start), strict=False)
        return start + len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

    def _last_frame_before(self, offset: int) -> tuple[int, Frame] | None:
        """With the offset of its end."""
        start = max(0, offset - 2 * LONGEST)
        frames = intact_frames(self.file.read(start, offset - start))
        return (start + frames[-1][0] + frames[-1][1].size, frames[-1][1]) if frames else None

    def _is_of_this_run(self) -> bool:
        if self.run.first_offset:
            head = read_head(self.file.path)
            return (head.run, head.logger) == (self.run.number, self.logger.identity.logger)
        end = min(self.file.size, self.run.size, LONGEST)
        return self._agreement(0, end) == end

    def _add_spare_head(self) -> None:
        if Kind.SPARE_HEAD not in self.file.notes:
            for _, frame in intact_frames(self.file.read(0, HEAD_BYTES)):
                if frame.kind == Kind.HEAD:
                    self.file.note(Frame(Kind.SPARE_HEAD, frame.payload))

    def _add_readout(self) -> None:
        """Compare the clocks now, unless the host watched the run to its end or has set the clock since."""
        try:
            recording = Recording(self.file.path)
        except InputError:
            return  # Another program's run is copied all the same.
        sessions = recording.index.sessions
        if Kind.READOUT in self.file.notes or not sessions:
            return
        syncs, last_us = sessions[-1].syncs, sessions[-1].last_us
        if recording.head.streamed and syncs and last_us - syncs[-1].board_us < 2e6 * SYNC_EVERY_S:
            return
        boot_id, clocks = self.logger.boot_id(), self.logger.clocks()
        if 0 <= sessions[0].boot.board_us - clocks.set_us < _SET_BEFORE_ARMING_US and self.logger.boot_id() == boot_id:
            self.file.note(Readout(boot_id, clocks.sync, clocks.tick).frame())


def download(logger: Logger, run: int, path: Path, progress: Progress = _unwatched) -> Run:
    """Copy a run, or as much as there is of an active one, and check it. A file that has its start is continued."""
    with closing(RunFile(path, new=not path.exists())) as file:
        transfer = Transfer(logger, run, file)

        def copy() -> None:
            transfer.catch_up(progress)
            transfer.complete(progress)

        try:
            persevere(logger, copy)
        except LinkLostError as error:
            raise LinkLostError(say("logger.download-cut", reason=error.text, path=path)) from error
        return transfer.run


def persevere(logger: Logger, work: Callable[[], None]) -> None:
    """Do it again whenever the link breaks, unless the logger then stays away for a minute."""
    while True:
        try:
            return work()
        except LinkLostError:
            if not _comes_back(logger):
                raise


def _comes_back(logger: Logger) -> bool:
    give_up_at = logger.clock.monotonic() + _WAIT_FOR_CABLE_S
    while logger.clock.monotonic() < give_up_at:
        logger.clock.sleep(RETRY_S)
        with suppress(LinkLostError):
            logger.reconnect()
            return True
    return False
