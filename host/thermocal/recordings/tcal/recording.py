"""An open .tcal file, read piece by piece as series."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from thermocal.errors import InputError
from thermocal.files import explaining
from thermocal.protocol.entries import Ending
from thermocal.recordings.series import Edge, Gap, ReadOptions, Series
from thermocal.recordings.tcal.convert import ContactHistory, Faults, Scans, convert
from thermocal.recordings.tcal.index import Block, Index
from thermocal.recordings.tcal.layout import read_head
from thermocal.recordings.tcal.timeline import Timeline
from thermocal.sensors.front_end import FrontEnd, FrontEnds
from thermocal.wording import Text, say

_WINDOW_MARGIN_S = 120  # kept either side of a window, for a reader that interpolates or takes the nearest scan
_SCANS_A_CHUNK = 16_384  # few enough to be converted within the processor's cache
_DRIFT_WORTH_TELLING_S = 0.1
_ENDINGS: dict[int, str] = {Ending.FLASH_FULL: "tcal.flash-full", Ending.FLASH_FAILED: "tcal.flash-failed"}


class Recording:
    """Opening it checks and indexes the whole file, which is quick; scans are converted only when asked for.

    A file that is `growing` is still being recorded, and is read through `news`.
    """

    def __init__(self, path: Path, front_ends: FrontEnds | None = None, *, growing: bool = False) -> None:
        self.path = path
        self.head = read_head(path)
        self.index = Index(path, self.head.setup)
        self.blocks = self.index.blocks
        self._growing = growing
        self._first: Block | None = None
        self._blocks_told = 0
        self._clock_entries = -1
        self._faults = Faults()
        self._contacts = ContactHistory(self.head.setup.contacts)
        self._front_end = (front_ends or {}).get(self.head.logger, FrontEnd())
        if self._front_end.simulated and not self.head.simulated:
            raise InputError(say("tcal.simulated-front-end", file=path.name, logger=self.head.logger))
        self._extend()

    def news(self) -> Series:
        """What no earlier call has given. Old blocks are forgotten, so that a long recording takes no more memory."""
        self._extend()
        series = self.remarked(self.series(self.blocks[self._blocks_told :]))
        del self.blocks[:-1]
        self._blocks_told = len(self.blocks)
        return series

    def window(self, options: ReadOptions) -> list[Block]:
        """The blocks that cover `options.start` to `options.end`, and never none if the file has any."""
        axis = Series(self.path, self.timeline.moment(self._origin_s), np.empty(0), ())
        low, high = 0, len(self.blocks)
        if options.start is not None:
            start_s = axis.offset(options.start) - _WINDOW_MARGIN_S
            low = max(0, bisect_right(self.blocks, start_s, key=lambda b: self._at(b.session, b.first_us)) - 1)
        if options.end is not None:
            end_s = axis.offset(options.end) + _WINDOW_MARGIN_S
            high = bisect_left(self.blocks, end_s, key=lambda b: self._at(b.session, b.last_us)) + 1
        return self.blocks[low : max(high, low + 1)]

    def scans(self, blocks: Sequence[Block]) -> Scans:
        size = self.index.scan_bytes
        frames = bytearray(size * sum(block.scans for block in blocks))
        view, filled = memoryview(frames), 0
        with explaining(self.path), self.path.open("rb") as file:
            for block in blocks:
                file.seek(block.offset)
                filled += file.readinto(view[filled : filled + block.scans * size])
        if filled < len(frames):
            raise InputError(say("tcal.changed", file=self.path.name))
        return Scans.unpack(self.head.setup, frames)

    def series(self, blocks: Sequence[Block]) -> Series:
        """These blocks' readings, with the edges and gaps that no earlier call has given. See also `remarked`."""
        scans = self.scans(blocks)
        channels, faults = convert(scans, self._front_end)
        self._faults += faults
        seconds, done = np.empty(len(scans.board_us)), 0
        for session, group in groupby(blocks, key=lambda block: block.session):
            part = slice(done, done := done + sum(block.scans for block in group))
            seconds[part] = self.timeline.seconds(session, scans.board_us[part]) - self._origin_s
        edges = self._new_edges() if self.blocks or not self._growing else ()  # They count from the first scan.
        return Series(
            self.path,
            self.timeline.moment(self._origin_s),
            seconds,
            channels,
            edges=edges,
            contacts=dict(self._contacts.first_states),
            gaps=self._new_gaps(),
            simulated=self.head.simulated,
            logger=self.head.logger,
        )

    def chunks(self, blocks: Sequence[Block]) -> Iterator[Series]:
        """One series or more, each of bounded size. The last is `remarked`."""
        batch: list[Block] = []
        scans = 0
        for block in blocks:
            if scans >= _SCANS_A_CHUNK:
                yield self.series(batch)
                batch, scans = [], 0
            batch.append(block)
            scans += block.scans
        yield self.remarked(self.series(batch))

    def remarked(self, series: Series) -> Series:
        """The series with the clock's faults, and warnings about the file and the scans converted so far."""
        faults = [
            say("tcal.fault", name=name, count=count, cause=say(f"tcal.fault-{cause}"))
            for (name, cause), count in self._faults.items()
        ]
        warnings = *self.warnings(), *faults, *self._contacts.warnings.values()
        return replace(series, warnings=warnings, clock_faults=self.timeline.faults)

    def drift(self) -> Text | None:
        """How far the logger's clock was corrected, if anything measured that."""
        seconds, ppm = self.timeline.drift_s, self.timeline.drift_ppm
        return None if seconds is None else say("tcal.drift", seconds=f"{seconds:+.2f}", ppm=f"{ppm:+.1f}")

    def warnings(self) -> Iterator[Text]:
        """What can be said about the file without converting its scans."""
        index = self.index
        if index.skipped_bytes or index.missing_frames:
            yield say("tcal.damaged", file=self.path.name, bytes=index.skipped_bytes, frames=index.missing_frames)
        if index.end is None and not self._growing:
            yield say("tcal.unfinished", file=self.path.name)
        if index.end and index.end.reason in _ENDINGS:
            yield say(_ENDINGS[index.end.reason])
        if len(index.sessions) > 1:
            yield say("tcal.resets", count=len(index.sessions) - 1)
        if (drift := self.drift()) and abs(self.timeline.drift_s or 0) >= _DRIFT_WORTH_TELLING_S:
            yield drift
        for probe in self.head.setup.probes:
            if probe.is_nominal:
                yield say("tcal.nominal-sprt", name=probe.name)

    def _extend(self) -> None:
        with explaining(self.path), self.path.open("rb") as file:
            self.index.extend(file, final=not self._growing)
        if self._clock_entries != self.index.clock_entries:
            self._clock_entries = self.index.clock_entries
            self.timeline = Timeline(self.index.sessions, self.index.readout, self.head.zone)
        self._first = first = self._first or (self.blocks[0] if self.blocks else None)
        self._origin_s = float(self.timeline.seconds(first.session, first.first_us)) if first else 0.0

    def _at(self, session: int, board_us: int) -> float:
        return float(self.timeline.seconds(session, board_us)) - self._origin_s

    def _new_edges(self) -> tuple[Edge, ...]:
        changes, self.index.changes = self.index.changes, []
        edges = []
        for session, group in groupby(changes, key=lambda pair: pair[0]):
            own = [change for _, change in group]
            seconds = self.timeline.seconds(session, [change.board_us for change in own]) - self._origin_s
            off_s = self._at(session - 1, self.index.sessions[session - 1].last_us) if session else -np.inf
            edges += [self._contacts.add(change, at, off_s) for change, at in zip(own, seconds.tolist(), strict=True)]
        return tuple(sorted(filter(None, edges), key=lambda edge: edge.seconds))

    def _new_gaps(self) -> tuple[Gap, ...]:
        """A gap runs between the scans either side of a reset, a missed scan, or a lost frame that may be an edge."""
        blocks, self._blocks_told = self.blocks[max(0, self._blocks_told - 1) :], len(self.blocks)
        return tuple(
            Gap(self._at(before.session, before.last_us), self._at(block.session, block.first_us))
            for before, block in pairwise(blocks)
            if block.session != before.session
            or block.first_us - before.last_us > self.index.longest_step_us
            or (block.after_loss and self.head.setup.contacts)
        )
