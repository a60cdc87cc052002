"""The worksheet on which a procedure writes its results, deviations and evidence."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Literal, TypeVar

from thermocal import recordings
from thermocal.errors import InputError
from thermocal.recordings.series import Floats, ReadOptions, Series
from thermocal.reduction import rounding
from thermocal.reduction.budget import COVERAGE_FACTOR, Term, combine
from thermocal.reduction.case import Case
from thermocal.reduction.evidence import Cell, Evidence, Table
from thermocal.reduction.results import Deviation, Limit, Missing, Reduction, Result, Uncertainty
from thermocal.reduction.standards import Standard
from thermocal.reduction.tracks import Track
from thermocal.schema import error_at
from thermocal.wording import Text, listing, say

Kind = TypeVar("Kind", bound=Standard)


class Worksheet:
    def __init__(self, case: Case) -> None:
        self.case, self.say = case, case.procedure.say
        self.results: list[Result] = []
        self.evidence: list[Evidence] = []
        self.corrections: dict[tuple[str, str], Text] = {}  # (standard, channel): what was applied
        self.metered: set[str | None] = set()  # the roles of the standards that gave readings
        self.applied: defaultdict[str | None, set[tuple[str, str]]] = defaultdict(set)  # by role: lab.toml's entries
        self.uncorrected: defaultdict[str | None, list[str]] = defaultdict(list)  # by role: the channels with none
        self.days: set[tuple[str, date]] = set()  # each file or key, with the days of its readings that count
        self.channels: dict[tuple[str, int, str], Text] = {}  # (file, column, heading): whose readings it gave
        self.sprt_ohms: set[float] = set()
        self.is_offset: defaultdict[bytes, set[bool]] = defaultdict(set)  # by file: whether each table moved its clock
        self.missing: list[Missing] = []
        self.failed: list[Text] = []
        self.verdict: Literal["pass", "fail"] | None = None
        self.deviations: list[Deviation] = []
        self._warnings: list[Text] = []
        self._notes: list[Text] = []
        self._omitted: list[Text] = []
        self._claimed: set[tuple[object, ...]] = set()
        self._series: dict[tuple[str, ReadOptions], Series] = {}

    def error(self, key: str, cause: Text, path: Path | None = None) -> InputError:
        return error_at(path or self.case.path, key, cause)

    def deviate(self, code: str, clause: str, message: Text) -> None:
        self.deviations.append(Deviation(code, clause, message))

    def doubt(self, code: str, message: Text) -> None:
        """A deviation that no one clause speaks of: something that could have moved a figure."""
        self.deviate(code, self.case.procedure.method_clause, message)

    def warn(self, warning: Text) -> None:
        """For the raw record alone, and only for what cannot move a figure."""
        self._warnings.append(warning)

    def note(self, note: Text) -> None:
        """Say on the certificate what was done."""
        self._notes.append(note)

    def omit(self, part: Text) -> None:
        """Say on the certificate that a part of the procedure was left out."""
        self._omitted.append(part)

    def refuse(self, key: str, cause: Text) -> None:
        """Refuse a key that could have no effect, or its lack. An earlier release's certificate is only doubted."""
        if not self.case.issued_earlier:
            raise self.error(key, cause)
        self.doubt("job-unclear", say("readings.in-file", file=key, text=cause))

    def worked_on(self, source: str, *moments: datetime | None) -> None:
        self.days |= {(source, moment.date()) for moment in moments if moment}

    def channel_id(self, track: Track) -> tuple[object, ...]:
        """The same for one channel, however its file is named, and in a copy of that file."""
        return track.series.digest, track.column

    def claim(self, track: Track, seconds: Floats) -> bool:
        """Count these records of a track. False if any of them has counted before."""
        channel = self.channel_id(track)
        records = {(channel, round(each - track.shift_s, 3)) for each in seconds.tolist()}
        is_new = self._claimed.isdisjoint(records)
        self._claimed |= records
        return is_new

    def standard(self, role: str, kind: type[Kind]) -> Kind:
        standard = self.case.standards.get(role)
        if not isinstance(standard, kind):
            raise self.error(f"standards.{role}", say("invalid.missing"))
        return standard

    def figure_of(self, role: str, key: str) -> float:
        """A figure that lab.toml may leave out for a standard, but that this procedure's budget needs."""
        value: float | None = getattr(self.case.standards[role], key)
        if value is None:
            cause = say("job.needed-by", procedure=self.case.procedure.name)
            raise self.error(f"standards.{self.case.standard_names[role]}.{key}", cause, self.case.lab_path)
        return value

    def series(self, name: str, options: ReadOptions) -> Series:
        """A file of the job, read once, with its warnings and clock faults noted."""
        if not recordings.is_ours(self.case.locate(name)):  # Only our own recordings can be read in part.
            options = replace(options, start=None, end=None)
        if (name, options) not in self._series:
            series = recordings.read(self.case.locate(name), options, self.case.lab.front_ends).without_repeats()
            self._series[name, options] = series
            # A job never uses an SPRT's nominal temperatures, only its ohms.
            for warning in (each for each in series.warnings if each.key != "tcal.nominal-sprt"):
                self.warn(say("readings.in-file", file=name, text=warning))
            for fault in series.clock_faults:
                self.doubt("clock", say("readings.in-file", file=name, text=fault))
        return self._series[name, options]

    def add(
        self,
        quantity: str,
        at: float | None,
        value: float,
        places: int,
        *,
        unit: str = "°C",
        terms: Sequence[Term] = (),
        limit: Limit | None = None,
        holds: bool | None = None,
        tags: Mapping[str, str | int] | None = None,
        actual: float | None = None,
        measured: bool = True,
    ) -> Result:
        """Round a result, combine its budget, and judge the rounded value against the limit, unless `holds` does.

        `actual` is the temperature at which it was found. U has no floor for a figure that was not `measured`.
        """
        figure = rounding.fixed(value, places)
        uncertainty = (
            self._uncertainty(quantity, unit, terms, places, self._floors(quantity, at, unit) * measured)
            if terms
            else None
        )
        within = limit.holds(float(figure.text)) if limit and holds is None else holds
        where = None if at is None else rounding.plain(at, 1)
        found = None if actual is None else rounding.fixed(actual, max(places, 2))
        result = Result(self.say, quantity, where, figure, unit, uncertainty, limit, within, None, tags or {}, found)
        self.results.append(result)
        return result

    def finish(self) -> Reduction:
        if not self.results and self.verdict is None and not self.failed:
            raise InputError(say("job.nothing-to-reduce", file=self.case.path))
        read, lab = list(self._series.values()), self.case.lab
        front_ends = sorted({series.logger for series in read if series.logger} & lab.front_ends.keys())
        used = [self.case.job, *read, *self.case.standards.values(), *(lab.front_ends[name] for name in front_ends)]
        omitted = [self.say("record.omitted", parts=listing(self._omitted))] if self._omitted else []
        return Reduction(
            procedure=self.case.procedure.name,
            simulated=any(each.simulated for each in used),  # type: ignore[attr-defined]
            verdict=self.verdict,
            results=self.results,
            deviations=list(dict.fromkeys(self.deviations)),
            warnings=list(dict.fromkeys(self._warnings)),
            notes=[*dict.fromkeys(self._notes), *omitted],
            missing=list(dict.fromkeys(self.missing)),
            failed=self.failed,
            evidence=[*self.evidence, *self._closing_tables(front_ends)],
            sources={name: self.case.locate(name) for name, _ in self._series},
            front_ends=front_ends,
        )

    def _floors(self, quantity: str, at: float | None, unit: str) -> list[tuple[float, Text]]:
        """U is never below the laboratory's CMC, nor below that of a standard that gave the readings."""
        case, floors = self.case, []
        for cmc in (each for each in case.lab.cmc if each.enters(case.procedure.name, quantity, unit)):
            floors += [(cmc.expanded_uncertainty, say("record.cmc"))] * cmc.covers(at)
        for role, standard in case.standards.items() if unit == "°C" else ():
            if role in self.metered and (own := getattr(standard, "expanded_uncertainty", None)):
                floors.append((own, say("record.standards-own", name=standard.name or case.standard_names[role])))
        return floors

    def _uncertainty(
        self, quantity: str, unit: str, terms: Sequence[Term], places: int, floors: Sequence[tuple[float, Text]]
    ) -> Uncertainty:
        budget = [replace(term, label=self.say(f"terms.{term.source}")) for term in terms]
        own = (*self.case.lab.budget_terms, *self.case.job.budget_terms)
        budget += [term.term() for term in own if term.enters(self.case.procedure.name, quantity, unit)]
        least, whose = max(floors, key=lambda floor: floor[0], default=(0.0, None))
        if (size := COVERAGE_FACTOR * combine(budget)) >= least:
            whose = None
        size = max(size, least)
        return Uncertainty(size / COVERAGE_FACTOR, rounding.expanded(size, places, least), budget, least, whose)

    def _closing_tables(self, front_ends: Sequence[str]) -> list[Table]:
        applied: list[list[Cell]] = [
            [standard, channel, text] for (standard, channel), text in self.corrections.items()
        ]
        for name in front_ends:
            applied.append([name, "—", say("readings.front-end", **vars(self.case.lab.front_ends[name]))])
        changed: list[list[Cell]] = [
            [entry.entry, rounding.plain(entry.old), rounding.plain(entry.new), entry.time, entry.reason]
            for entry in self.case.job.corrected_entries
        ]
        read: list[list[Cell]] = [
            [file, rounding.fixed(column, 0), name, whose] for (file, column, name), whose in self.channels.items()
        ]
        tables = [
            Table(say("record.sources"), headings("source-file", "column", "channel", "used-as"), read, key_columns=2),
            Table(say("record.corrections"), headings("standard", "channel", "correction"), applied, key_columns=2),
            Table(say("record.corrected-entries"), headings("entry", "old", "new", "time", "reason"), changed),
        ]
        return [table for table in tables if table.rows]


def headings(*keys: str) -> list[Text]:
    return [say(f"record.{key}") for key in keys]
