"""The worksheet on which a procedure writes its results, deviations and evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeVar

from thermocal import recordings
from thermocal.errors import InputError
from thermocal.recordings.series import ReadOptions, Series
from thermocal.reduction import rounding
from thermocal.reduction.budget import COVERAGE_FACTOR, Term, combine
from thermocal.reduction.case import Case
from thermocal.reduction.evidence import Cell, Evidence, Table
from thermocal.reduction.results import Deviation, Limit, Missing, Reduction, Result, Uncertainty
from thermocal.reduction.standards import Standard
from thermocal.schema import error_at
from thermocal.wording import Text, say

Kind = TypeVar("Kind", bound=Standard)


class Worksheet:
    def __init__(self, case: Case) -> None:
        self.case, self.say = case, case.procedure.say
        self.results: list[Result] = []
        self.evidence: list[Evidence] = []
        self.corrections: dict[tuple[str, str], Text] = {}  # (standard, channel): what was applied
        self.uncorrected: set[str | None] = set()  # the roles of thermometers that had no correction to apply
        self.missing: list[Missing] = []
        self.failed: list[Text] = []
        self.verdict: Literal["pass", "fail"] | None = None
        self._deviations: list[Deviation] = []
        self._warnings: list[Text] = []
        self._series: dict[tuple[str, ReadOptions], Series] = {}

    def error(self, key: str, cause: Text, path: Path | None = None) -> InputError:
        return error_at(path or self.case.path, key, cause)

    def deviate(self, code: str, clause: str, message: Text) -> None:
        self._deviations.append(Deviation(code, clause, message))

    def warn(self, warning: Text) -> None:
        self._warnings.append(warning)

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
            series = recordings.read(self.case.locate(name), options, self.case.lab.front_ends)
            self._series[name, options] = series
            # A job never uses an SPRT's nominal temperatures, only its ohms.
            moot = [say("tcal.nominal-sprt", name=channel.name) for channel in series.channels if channel.nominal]
            for warning in (each for each in series.warnings if each not in moot):
                self.warn(say("readings.in-file", file=name, text=warning))
            for fault in series.clock_faults:
                self.deviate("clock", self.case.procedure.method_clause, say("readings.in-file", file=name, text=fault))
        return self._series[name, options]

    @property
    def recordings(self) -> dict[str, Series]:
        return {name: series for (name, _), series in self._series.items()}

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
    ) -> Result:
        """Round a result, combine its budget, and judge the rounded value against the limit, unless `holds` does."""
        figure = rounding.fixed(value, places)
        uncertainty = self._uncertainty(quantity, terms, places) if terms else None
        within = limit.holds(float(figure.text)) if limit and holds is None else holds
        where = None if at is None else rounding.plain(at, 1)
        result = Result(self.say, quantity, where, figure, unit, uncertainty, limit, within, tags=tags or {})
        self.results.append(result)
        return result

    def finish(self) -> Reduction:
        if not self.results:
            raise InputError(say("job.nothing-to-reduce", file=self.case.path))
        read, lab = list(self._series.values()), self.case.lab
        front_ends = sorted({series.logger for series in read if series.logger} & lab.front_ends.keys())
        used = [self.case.job, *read, *self.case.standards.values(), *(lab.front_ends[name] for name in front_ends)]
        return Reduction(
            procedure=self.case.procedure.name,
            simulated=any(each.simulated for each in used),  # type: ignore[attr-defined]
            verdict=self.verdict,
            results=self.results,
            deviations=list(dict.fromkeys(self._deviations)),
            warnings=list(dict.fromkeys(self._warnings)),
            missing=self.missing,
            failed=self.failed,
            evidence=[*self.evidence, *self._closing_tables(front_ends)],
            sources={name: self.case.locate(name) for name, _ in self._series},
            front_ends=front_ends,
        )

    def _uncertainty(self, quantity: str, terms: Sequence[Term], places: int) -> Uncertainty:
        terms = [replace(term, label=self.say(f"terms.{term.source}")) for term in terms]
        own = [
            term.term()
            for term in (*self.case.lab.budget_terms, *self.case.job.budget_terms)
            if term.enters(self.case.procedure.name, quantity)
        ]
        u = combine([*terms, *own])
        return Uncertainty(u, rounding.expanded(COVERAGE_FACTOR * u, places), [*terms, *own])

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
        tables = [
            Table(say("record.corrections"), headings("standard", "channel", "correction"), applied, key_columns=2),
            Table(say("record.corrected-entries"), headings("entry", "old", "new", "time", "reason"), changed),
        ]
        return [table for table in tables if table.rows]


def headings(*keys: str) -> list[Text]:
    return [say(f"record.{key}") for key in keys]
