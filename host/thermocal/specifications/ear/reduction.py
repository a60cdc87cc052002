"""From its job to results, budgets and deviations."""

from collections.abc import Sequence

from thermocal.reduction import checks, points, tables
from thermocal.reduction.evidence import Cell, Table
from thermocal.reduction.points import Pairs
from thermocal.reduction.results import Limit, Missing
from thermocal.reduction.rounding import EXACT_PLACES, fixed, places_for, plain
from thermocal.reduction.sprt import Reference
from thermocal.reduction.stability import Rule, Stability
from thermocal.reduction.standards import Blackbody
from thermocal.reduction.worksheet import Worksheet, headings
from thermocal.specifications.ear import emissivity
from thermocal.specifications.ear.job import Checks, Job
from thermocal.wording import say

SCOPE_C = (35.0, 42.0)  # 5.1
LIMIT = Limit.either_side(0.2)  # 5.1
POINTS = {"initial": (35.0, 37.0, 41.5), "subsequent": (35.0, 37.0, 41.5), "in-use": (37.0,)}  # 7.3.5.1
RULE = Rule("7.3.5.2", readings=3, stability=Stability(0.010), tolerance_c=0.1)
_ANOTHER_POINT_C = 0.5  # Readings further than this from a point do not stand for it.


def reduce(sheet: Worksheet, ear: Job) -> None:
    reference = Reference(sheet, ear.rtp_after)
    complete = _general_checks(sheet, ear.checks)
    taken = [points.take(reference.meter, f"points[{n}]", each, RULE) for n, each in enumerate(ear.points, 1)]
    rows = [row for number, pairs in enumerate(taken) for row in _point(sheet, ear, number, pairs, reference)]
    complete = _has_every_point(sheet, ear, taken) and complete
    _check_standards(sheet, ear, reference)
    if complete:  # 7.4
        sheet.verdict = "fail" if sheet.failed else "pass"
    own = [say(f"ear.{key}") for key in ("ambient", "standard-ohms", "slope", "correction", "error", "outcome")]
    sheet.evidence += [
        tables.readings_table(say("record.readings"), taken, places_for(ear.device.resolution)),
        Table(say("ear.reduction"), [*headings("nominal", "number"), *own], rows, key_columns=2),
        *tables.plots(taken),
    ]


def _point(sheet: Worksheet, ear: Job, index: int, pairs: Pairs, reference: Reference) -> list[list[Cell]]:
    """Formula (2) for each single reading, and the rows of annex D's data reduction."""
    at, ambient = pairs.nominal, ear.points[index].ambient
    if ambient is not None:
        checks.room(sheet, say("ear.ambient-at", at=plain(at, 1)), ambient)
    elif (ambient := ear.environment.temperature) is None:
        raise sheet.error(f"points[{index + 1}].ambient", say("invalid.missing"))
    cavity = sheet.standard("blackbody", Blackbody)
    correction, terms = emissivity.correction(pairs.reference.celsius.mean(), ambient, cavity)
    limit = LIMIT if SCOPE_C[0] <= at <= SCOPE_C[1] else None
    results = [
        sheet.add("laboratory_error", at, error, 2, limit=limit, tags={"reading": number})
        for number, error in enumerate(pairs.errors - correction, 1)
    ]
    sheet.add("emissivity_correction", at, correction, 3, terms=terms)
    if any(result.within_limit is False for result in results):
        sheet.failed.append(say("ear.failed-error", at=plain(at, 1)))
    shared = [plain(ambient, 1), fixed(reference.ohms(at), 4), fixed(reference.slope(at), 5), fixed(correction, 3)]
    outcomes: dict[bool | None, Cell] = {True: say("ear.passed"), False: say("ear.failed"), None: "—"}
    return [
        [plain(at, 1), fixed(number, 0), *shared, each.figure, outcomes[each.within_limit]]
        for number, each in enumerate(results, 1)
    ]


def _general_checks(sheet: Worksheet, made: Checks) -> bool:
    """Whether all four were made."""
    outcomes: dict[str, bool | None] = made.model_dump()
    for key, passed in outcomes.items():
        label = say(f"ear.{key}")
        if passed is None:
            sheet.missing.append(Missing(f"checks.{key}", label))
        elif not passed:
            sheet.failed.append(label)
    return None not in outcomes.values()


def _has_every_point(sheet: Worksheet, ear: Job, taken: Sequence[Pairs]) -> bool:
    taken = [pairs for pairs in taken if abs(pairs.reference.celsius.mean() - pairs.nominal) <= _ANOTHER_POINT_C]
    whole = {pairs.nominal for pairs in taken if len(pairs.device) >= RULE.readings}
    lacking = [at for at in POINTS[ear.verification] if at not in whole]
    for at in lacking:
        sheet.missing.append(Missing(f"points.{at}", say("ear.readings-at", at=plain(at, 1))))
        if all(pairs.nominal != at for pairs in taken):
            sheet.deviate("too-few-points", "7.3.5.1", say("ear.no-point", at=plain(at, 1)))
    return not lacking


def _check_standards(sheet: Worksheet, ear: Job, reference: Reference) -> None:
    used = [*SCOPE_C, *(point.nominal for point in ear.points)]
    reference.check(used, "7.1.1", "7.1.2.3")
    checks.covers(sheet, "blackbody", used, "7.1.2.1")
    if (found := sheet.standard("blackbody", Blackbody).emissivity) < 0.999:
        message = say("ear.emissivity", name=checks.name_of(sheet, "blackbody"), found=plain(found))
        sheet.deviate("standard-inadequate", "7.1.2.1", message)
    checks.covers(sheet, "bath", used, "7.1.2.2")  # table 1
    checks.at_most(sheet, "bath", "uniformity", 0.020, "7.1.2.2")
    checks.at_most(sheet, "bath", "fluctuation", 0.010, "7.1.2.2")
    if round(mpe := reference.readout_mpe_c(SCOPE_C[1]), EXACT_PLACES) > 0.010:
        message = say("ear.readout", name=checks.name_of(sheet, "readout"), found=fixed(mpe, 4))
        sheet.deviate("standard-inadequate", "7.1.2.3", message)
