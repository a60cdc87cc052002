"""Requirements that every specification has: the room, the standards, and the details a certificate must carry."""

from collections.abc import Sequence

from thermocal.reduction.results import Missing
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.standards import Other, Sprt, Thermometer
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import Text, listing, say

_REQUIRED = {
    "certificate": ("number", "date", "place", "calibrated_by", "checked_by", "approved_by", "approver_title"),
    "customer": ("name", "address"),
    "device": ("name", "maker", "model", "serial"),
    "environment": ("temperature", "humidity"),
}
_REQUIRED_OF_STANDARD = ("name", "serial", "range", "certificate", "issued_by", "valid_until")
SECOND_GRADE = 2
_LONGEST_JOB_DAYS = 7


def general(sheet: Worksheet) -> None:
    _details(sheet)
    environment, conditions = sheet.case.job.environment, sheet.case.procedure.conditions
    room(sheet, say("checks.room"), environment.temperature)
    low, high = conditions.humidity
    if environment.humidity is not None and not low <= environment.humidity <= high:
        limit = f"({low:g}~{high:g})" if low else f"≤{high:g}"
        message = say("checks.humidity", found=plain(environment.humidity), limit=limit)
        sheet.deviate("environment", conditions.clause, message)
    day = sheet.case.job.certificate.date
    for role, standard in sheet.case.standards.items():
        if day and standard.valid_until and standard.valid_until < day:
            message = say("checks.expired", name=name_of(sheet, role), until=standard.valid_until, day=day)
            sheet.deviate("standard-expired", sheet.case.procedure.standards_clause, message)


def recordings(sheet: Worksheet) -> None:
    """Warn of a file from another day than the job's, and of corrections that do not fit the logger's state."""
    day = sheet.case.job.certificate.date
    for name, series in sheet.recordings.items():
        first, last = (series.moment(each) for each in series.seconds[[0, -1]])
        if day and first and last and max((first.date() - day).days, (day - last.date()).days) > _LONGEST_JOB_DAYS:
            sheet.warn(say("checks.other-day", file=name, found=first.date(), day=day))
        front_end = sheet.case.lab.front_ends.get(series.logger or "")
        if series.logger and front_end is None and not series.simulated:
            sheet.warn(say("checks.nominal-front-end", logger=series.logger))
        for role, standard in sheet.case.standards.items():
            corrected_on = standard.corrected_on if isinstance(standard, Thermometer) else None
            if corrected_on and front_end and front_end.calibrated and corrected_on < front_end.calibrated:
                sheet.warn(say("checks.stale-corrections", name=name_of(sheet, role), logger=series.logger))


def room(sheet: Worksheet, what: Text, celsius: float | None) -> None:
    conditions = sheet.case.procedure.conditions
    low, high = conditions.celsius
    if celsius is not None and not low <= celsius <= high:
        message = say("checks.outside", what=what, found=plain(celsius), low=plain(low), high=plain(high))
        sheet.deviate("environment", conditions.clause, message)


def scope(sheet: Worksheet, celsius: Sequence[float], low: float, high: float) -> None:
    """Clause 1 of each specification says which temperatures it is for."""
    if outside := [plain(each).text for each in dict.fromkeys(celsius) if not low <= each <= high]:
        sheet.deviate("out-of-scope", "1", say("checks.scope", found=listing(outside), low=low, high=high))


def name_of(sheet: Worksheet, role: str) -> str:
    standard = sheet.case.standards[role]
    return " ".join(filter(None, [standard.name or sheet.case.standard_names[role], standard.serial]))


def covers(sheet: Worksheet, role: str, values: Sequence[float], clause: str) -> None:
    """The standard's range must hold all of `values`: the specification's range and what was measured."""
    standard = sheet.case.standards[role]
    if standard.range and values and not standard.range[0] <= min(values) <= max(values) <= standard.range[1]:
        has, needs = (
            f"({fixed(min(v), 1)}~{fixed(max(v), 1)}) {standard.range_unit}" for v in (standard.range, values)
        )
        sheet.deviate(
            "standard-inadequate", clause, say("checks.range", name=name_of(sheet, role), has=has, needs=needs)
        )


def at_most(sheet: Worksheet, role: str, key: str, allowed: float, clause: str, unit: str = "°C") -> None:
    """A figure of the standard, if lab.toml gives it, against the specification's table."""
    found = getattr(sheet.case.standards[role], key)
    if found is not None and found > allowed:
        sizes = {"found": f"{plain(found)} {unit}".strip(), "allowed": f"{plain(allowed)} {unit}".strip()}
        message = say("checks.figure", name=name_of(sheet, role), figure=say(f"checks.{key}"), **sizes)
        sheet.deviate("standard-inadequate", clause, message)


def second_grade(sheet: Worksheet, clause: str) -> None:
    grade = sheet.standard("reference", Sprt).grade
    if grade is None or grade > SECOND_GRADE:
        sheet.deviate("standard-inadequate", clause, say("checks.grade", name=name_of(sheet, "reference")))


def _details(sheet: Worksheet) -> None:
    case = sheet.case
    tables = [(table, getattr(case.job, table), keys) for table, keys in _REQUIRED.items()]
    for table, values, keys in [*tables, ("lab", case.lab.lab, ("name", "address"))]:
        for key in keys:
            if getattr(values, key) in ("", None):
                sheet.missing.append(Missing(f"{table}.{key}", say(f"details.{table}-{key}")))
    for name in dict.fromkeys(case.standard_names.values()):
        standard = case.lab.standards[name]
        for key in _REQUIRED_OF_STANDARD:
            if getattr(standard, key) in ("", None) and not (key == "range" and isinstance(standard, Other)):
                sheet.missing.append(Missing(f"standards.{name}.{key}", say(f"details.standard-{key}", name=name)))
