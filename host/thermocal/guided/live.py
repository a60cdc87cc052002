"""A recording as it grows."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from thermocal.instruments.logger import Recorder
from thermocal.recordings.series import Channel, Edge, Floats, Series
from thermocal.reduction.standards import Standard, Thermometer, corrected

_KEPT_S = 4 * 3600.0  # in memory, for the plot and the stability rule; the file has everything
_FRESH_SCANS, _FRESH_SLACK_S = 3, 2.0


class Live:
    """The probes' readings with the standard's corrections. `series` is replaced whole, so any thread may read it."""

    def __init__(self, recorder: Recorder, standard: Standard) -> None:
        self.recorder, self._standard = recorder, standard
        self._reach_s = _FRESH_SCANS * recorder.setup.interval_s + _FRESH_SLACK_S
        self.at_rest: dict[str, bool | None] = {}  # contacts as a step first found them, for the later steps of a run
        first = recorder.poll(0)
        self.series = replace(first, channels=self._probes(first))

    def add(self, news: Series) -> None:
        old = self.series
        seconds = np.concatenate([old.seconds, news.seconds])
        first = int(np.searchsorted(seconds, seconds[-1] - _KEPT_S)) if len(seconds) else 0
        channels = tuple(
            replace(new, values=np.concatenate([known.values, new.values])[first:])
            for known, new in zip(old.channels, self._probes(news), strict=True)
        )
        self.series = replace(
            news, seconds=seconds[first:], channels=channels, edges=old.edges + news.edges, gaps=old.gaps + news.gaps
        )

    @property
    def now_s(self) -> float:
        """By the computer's clock, to which the recording's axis is tied. It goes on while the cable is out."""
        return self.series.offset(self.recorder.now())

    @property
    def last_s(self) -> float:
        return float(self.series.seconds[-1]) if len(self.series.seconds) else -np.inf

    @property
    def unbroken_from_s(self) -> float:
        return max((gap.end_s for gap in self.series.gaps), default=-np.inf)

    @property
    def fresh(self) -> bool:
        """Whether the last scan tells how things are now."""
        return abs(self.now_s - self.last_s) <= self._reach_s

    def value(self, name: str) -> float | None:
        """The channel's present value, unless it is faulty or the logger is out of reach."""
        return self.value_at(name, self.last_s) if self.fresh else None

    def value_at(self, name: str, seconds: float) -> float | None:
        """That of the last scan up to then, if it is recent."""
        series = self.series
        row = int(series.seconds.searchsorted(seconds, side="right")) - 1
        recent = row >= 0 and seconds - series.seconds[row] <= self._reach_s
        value = float(series.channel(name).values[row]) if recent else np.nan
        return None if np.isnan(value) else value

    def moment(self, seconds: float) -> datetime:
        """For the job, to a tenth of a second."""
        assert self.series.origin  # Our own recordings have a clock.
        moment = self.series.origin + timedelta(seconds=seconds + 0.05)
        return moment.replace(microsecond=moment.microsecond // 100_000 * 100_000)

    def edges(self, contact: str, after_s: float) -> list[Edge]:
        return [edge for edge in self.series.edges if edge.contact == contact and edge.seconds > after_s]

    def closed(self, contact: str) -> bool | None:
        edges = self.edges(contact, -np.inf)
        return edges[-1].closed if edges else self.series.contacts.get(contact)

    def _probes(self, news: Series) -> tuple[Channel, ...]:
        return tuple(replace(each, values=self._corrected(each), ohms=None) for each in news.measured)

    def _corrected(self, channel: Channel) -> Floats:
        if isinstance(self._standard, Thermometer) and channel.unit == "°C":
            return corrected(channel.values, self._standard.correction_for(channel.name) or 0)
        return channel.values
