"""The figures, names and dates that a certificate may print, each under a key.

A certificate's proof lists the facts it printed, and `verify` looks each one up here again. So a key, once
released, must keep giving the same text for the same data. Keys may be added.
"""

import calendar
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from thermocal.forms.blocks import Content, Fact
from thermocal.reduction.case import Case
from thermocal.reduction.results import Reduction, Result
from thermocal.reduction.rounding import plain
from thermocal.wording import Language, Text, say


@dataclass(frozen=True)
class Stated:
    """A result as a certificate states it. `value` is the result's note where it has no figure."""

    key: str
    result: Result
    at: Content
    actual: Content
    value: Content
    expanded: Content
    limit: Content


class Facts:
    def __init__(self, case: Case, reduction: Reduction, language: Language, fingerprint: str) -> None:
        self.case, self.reduction, self.language = case, reduction, language
        self.checks: dict[str, bool | None] = case.job.model_dump().get("checks", {})
        self.texts = {"fingerprint": fingerprint, **dict(self._details()), **dict(self._conclusions())}
        seen: Counter[str] = Counter()
        self.results = [self._state(result, seen) for result in reduction.results]

    def word(self, key: str, /, **fields: object) -> Text:
        """An entry of the inner page."""
        return self.case.procedure.say(f"forms.{key}", **fields)

    def __getitem__(self, key: str) -> Fact | None:
        """None if the job leaves it blank."""
        return Fact(key, self.texts[key]) if self.texts.get(key) else None

    @property
    def is_verification(self) -> bool:
        """A verification (检定) ends in a verdict, and a calibration (校准) never does."""
        return self.case.procedure.valid_months is not None

    @property
    def marks(self) -> list[Fact]:
        return [mark for mark in (self["mark.simulated"], self["mark.draft"]) if mark]

    def _details(self) -> Iterator[tuple[str, str]]:
        case, certificate = self.case, self.case.job.certificate
        yield from _flatten("", case.job.model_dump())
        yield from _flatten("lab.", case.lab.lab.model_dump())
        for name in case.standard_names.values():
            yield from _flatten(f"standards.{name}.", case.lab.standards[name].model_dump())
        yield from _flatten("certificate.", {"issued": certificate.issued or certificate.date})
        yield "specification", case.specification_number or ""
        if self.reduction.verdict == "pass" and certificate.date:
            months = min(certificate.interval_months, case.procedure.valid_months or 0)
            yield from _flatten("certificate.", {"valid_until": _last_day(certificate.date, months)})

    def _conclusions(self) -> Iterator[tuple[str, str]]:
        reduction = self.reduction
        title = "notice" if reduction.verdict == "fail" else "verification" if self.is_verification else "calibration"
        terms = {
            "title": title,
            "verdict": reduction.verdict,
            "mark.simulated": reduction.simulated and "simulated",
            "mark.draft": bool(reduction.missing) and "draft",
            **{f"checks.{name}": "pass" if held else "fail" for name, held in self.checks.items() if held is not None},
        }
        yield from ((key, say(f"facts.{term}")[self.language]) for key, term in terms.items() if term)
        yield from ((deviation_key(each.code, each.clause), each.clause) for each in reduction.deviations)

    def _state(self, result: Result, seen: Counter[str]) -> Stated:
        which = [f"at={result.at}"] * bool(result.at) + [f"{tag}={value}" for tag, value in sorted(result.tags.items())]
        name = f"results.{result.quantity}[{','.join(which)}]"
        seen[name] += 1
        name += f"#{seen[name]}" if seen[name] > 1 else ""
        expanded = result.uncertainty and result.uncertainty.expanded
        figures = {
            "at": result.at,
            "actual": result.actual,
            "reported": result.figure,
            "U": expanded,
            "limit": result.limit,
        }
        self.texts.update({f"{name}.{key}": str(figure) for key, figure in figures.items() if figure})
        at, actual, reported, expanded_fact, limit = (self[f"{name}.{key}"] for key in figures)
        return Stated(name, result, at, actual, reported or result.note, expanded_fact, limit)


def deviation_key(code: str, clause: str) -> str:
    return f"deviations.{code}[{clause}]"


def _flatten(prefix: str, table: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """A table's single values and ranges, by their dotted keys. Lists of readings are no facts."""
    for name, value in table.items():
        key = prefix + name
        match value:
            case dict():
                yield from _flatten(f"{key}.", value)
            case date():
                yield key, value.isoformat()
                yield from ((f"{key}.{part}", f"{getattr(value, part):02}") for part in ("year", "month", "day"))
            case [float(low), float(high)] if low < high:
                yield from ((key, f"{plain(low)}~{plain(high)}"), *_flatten(f"{key}.", {"low": low, "high": high}))
            case str():
                yield key, value
            case int() | float() if not isinstance(value, bool):
                yield key, plain(value, 1 if name.endswith(("temperature", "setpoint")) else 0).text


def _last_day(first: date, months: int) -> date:
    """The day before the same date `months` later, or that month's last day if it has no such date."""
    year, month = divmod(first.year * 12 + first.month - 1 + months, 12)
    if year > date.max.year:
        return date.max
    days = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, 1) + timedelta(days=min(first.day - 1, days) - 1)
