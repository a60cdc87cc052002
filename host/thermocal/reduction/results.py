"""What a procedure gives: results, deviations and evidence. Every figure here is already rounded for print."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from thermocal.reduction.budget import COVERAGE_FACTOR, Term, combine
from thermocal.reduction.evidence import Evidence
from thermocal.reduction.rounding import Figure, plain, significant
from thermocal.wording import Text, Vocabulary

JSON_FORMAT = 1


@dataclass(frozen=True)
class Limit:
    """An inclusive limit on one side or both."""

    low: float | None = None
    high: float | None = None
    places: int = 1

    @classmethod
    def either_side(cls, size: float) -> "Limit":
        return cls(-size, size)

    def holds(self, value: float) -> bool:
        return (self.low is None or value >= self.low) and (self.high is None or value <= self.high)

    def __str__(self) -> str:
        low, high = (None if end is None else plain(end, self.places) for end in (self.low, self.high))
        if self.high is not None and self.low == -self.high:
            return f"±{high}"
        if low is None or high is None:
            return f"≤{high}" if low is None else f"≥{low}"
        return f"{low}~{high}"


@dataclass(frozen=True)
class Uncertainty:
    u: float
    expanded: Figure  # U (k = 2), rounded up to the result's last place
    budget: Sequence[Term]
    least: float = 0.0  # The standard's own U, or the laboratory's CMC.
    raised_to: Text | None = None  # which of those, if the budget gave less

    @property
    def combined(self) -> Figure:
        return significant(combine(self.budget) if self.raised_to else self.u, 2)

    @property
    def least_earlier(self) -> float:
        """The least U that an earlier release was not wrong to state: without the terms that only refine it."""
        size = COVERAGE_FACTOR * combine([term for term in self.budget if not term.refinement])
        return max(float(significant(size, 2).text), self.least)

    @property
    def two_digits(self) -> Figure:
        return significant(self.expanded.value, 2)


@dataclass(frozen=True)
class Result:
    """One figure of a certificate. Where there is no number ("did not trip"), `note` stands in its place."""

    say: Vocabulary  # its specification's
    quantity: str
    at: Figure | None  # the nominal temperature or set point
    figure: Figure | None
    unit: str
    uncertainty: Uncertainty | None = None
    limit: Limit | None = None
    within_limit: bool | None = None
    note: Text | None = None
    tags: Mapping[str, str | int] = field(default_factory=dict)  # which one, of several at one temperature
    actual: Figure | None = None  # the temperature at which it was in fact found

    @property
    def label(self) -> Text:
        return self.say(f"quantities.{self.quantity}")

    def to_json(self) -> dict[str, Any]:
        uncertainty = self.uncertainty
        budget = uncertainty.budget if uncertainty else ()
        return {
            "quantity": self.quantity,
            "at": self.at and self.at.value,
            "actual": self.actual and self.actual.value,
            **self.tags,
            "value": self.figure and self.figure.value,
            "unit": self.unit,
            "reported": self.figure and self.figure.text,
            "u": uncertainty and uncertainty.u,
            "U": uncertainty and uncertainty.expanded.value,
            "U_reported": uncertainty and uncertainty.expanded.text,
            "limit": self.limit and {"low": self.limit.low, "high": self.limit.high},
            "within_limit": self.within_limit,
            "note": self.note and self.note.en,
            "budget": [{"source": term.source, "u": term.u, "used": term.used} for term in budget],
        }


@dataclass(frozen=True)
class Deviation:
    """A departure from the specification's method. It goes on the certificate."""

    code: str
    clause: str
    message: Text

    def to_json(self) -> dict[str, str]:
        return {"code": self.code, "clause": self.clause, "message": self.message.en, "message_zh": self.message.zh}


@dataclass(frozen=True)
class Missing:
    """A required detail that the job or lab.toml lacks. Any of these makes the documents a draft."""

    key: str
    label: Text


@dataclass(frozen=True)
class Reduction:
    procedure: str
    simulated: bool
    verdict: Literal["pass", "fail"] | None
    results: Sequence[Result]
    deviations: Sequence[Deviation]
    warnings: Sequence[Text]
    notes: Sequence[Text]  # what was done and what was left out, for the certificate
    missing: Sequence[Missing]
    failed: Sequence[Text]  # the items that a verification failed
    evidence: Sequence[Evidence]  # in the order of the annex's record form
    sources: Mapping[str, Path]  # each file read, by its name in the job
    front_ends: Sequence[str]  # the entries of lab.toml's [front_ends] that were applied

    def to_json(self) -> dict[str, Any]:
        return {
            "format": JSON_FORMAT,
            "procedure": self.procedure,
            "simulated": self.simulated,
            "verdict": self.verdict,
            "results": [result.to_json() for result in self.results],
            "deviations": [deviation.to_json() for deviation in self.deviations],
            "warnings": [warning.en for warning in self.warnings],
            "notes": [note.en for note in self.notes],
            "missing": [missing.key for missing in self.missing],
        }
