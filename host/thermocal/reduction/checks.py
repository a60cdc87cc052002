"""Requirements that every specification has: the room, the standards, and the details a certificate must carry."""

from collections.abc import Sequence
from datetime import date

from thermocal.reduction.job import FromFile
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
    _file_keys(sheet)
    _expiry(sheet, sheet.case.job.certificate.date)


def closing(sheet: Worksheet) -> None:
    """What can be judged only when all the readings have been taken. It may be called again."""
    _dates(sheet)
    if len(sheet.sprt_ohms) > 1 and all(round(each, 2) == each for each in sheet.sprt_ohms):
        sheet.doubt("standard-inadequate", say("readings.coarse-ohms"))
    budgeted = {(result.quantity, result.unit) for result in sheet.results if result.uncertainty}
    for term in sheet.case.job.budget_terms:  # Its result may still be to come.
        if not any(term.enters(sheet.case.procedure.name, *each) for each in budgeted):
            sheet.warn(say("checks.idle-term", source=term.source))
    for role, standard in sheet.case.standards.items():
        if isinstance(standard, Thermometer) and sheet.uncorrected[role]:
            held = [(table, name) for table in ("corrections", "coefficients") for name in getattr(standard, table)]
            if unused := [name for table, name in held if (table, name) not in sheet.applied[role]]:
                names = {"channels": listing(list(dict.fromkeys(sheet.uncorrected[role]))), "unused": listing(unused)}
                sheet.doubt("no-correction", say("readings.uncorrected", name=name_of(sheet, role), **names))


def traceable(sheet: Worksheet, role: str) -> None:
    """A result with no standard behind it makes the documents a draft."""
    if role not in sheet.case.standards:
        sheet.missing.append(Missing(f"standards.{role}", sheet.say(f"details.standards-{role}")))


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


def _expiry(sheet: Worksheet, day: date | None) -> None:
    for role, standard in sheet.case.standards.items():
        if day and standard.valid_until and standard.valid_until < day:
            message = say("checks.expired", name=name_of(sheet, role), until=standard.valid_until, day=day)
            sheet.deviate("standard-expired", sheet.case.procedure.standards_clause, message)


def _dates(sheet: Worksheet) -> None:
    """The job's date must be a day of the work, and the standards valid on its last."""
    day = sheet.case.job.certificate.date
    if day is None or not sheet.days:
        return
    away = {(name, worked): abs((worked - day).days) for name, worked in sheet.days}
    allowed = _LONGEST_JOB_DAYS if min(away.values()) <= 1 else 0
    far = {name: worked for (name, worked), days in sorted(away.items()) if days > allowed}
    for worked in sorted(set(far.values())):
        names = listing([name for name in far if far[name] == worked])
        sheet.doubt("date", say("checks.other-day", file=names, found=worked, day=day))
    if not any(each.code == "standard-expired" for each in sheet.deviations):
        _expiry(sheet, max(worked for _, worked in sheet.days))


def _file_keys(sheet: Worksheet) -> None:
    """The keys about a file must have a file to be about."""
    for name, value in sheet.case.job:
        for number, table in enumerate(value if isinstance(value, list) else [value], 1):
            if isinstance(table, FromFile) and not any(source is table for source in table.sources):
                keys = ["file", "date_order", "sheet", *["unit"] * (table.unit != "C")]
                for key in keys if table.sources else [*keys, "start", "end"]:
                    if getattr(table, key) is not None:
                        place = f"{name}[{number}]" if isinstance(value, list) else name
                        sheet.refuse(f"{place}.{key}", say("readings.no-channel"))
