"""From its job to results, budgets and deviations."""

from collections.abc import Sequence

from thermocal.reduction import checks, points, tables
from thermocal.reduction.evidence import Cell, Table
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.results import Deviation, Limit, Missing, Result
from thermocal.reduction.rounding import EXACT_PLACES, fixed, places_for, plain
from thermocal.reduction.sprt import Reference
from thermocal.reduction.stability import Rule, Stability
from thermocal.reduction.standards import Blackbody
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.ear import emissivity
from thermocal.specifications.ear.job import Job
from thermocal.wording import say

SCOPE_C = (35.0, 42.0)  # 5.1
LIMIT = Limit.either_side(0.2)  # 5.1
POINTS = {"initial": (35.0, 37.0, 41.5), "subsequent": (35.0, 37.0, 41.5), "in-use": (37.0,)}  # 7.3.5.1
RULE = Rule("7.3.5.2", readings=3, stability=Stability(0.010), tolerance_c=0.1, averaged=False)
_COARSEST_C = 0.1  # A coarser display cannot be held to 5.1.


def reduce(sheet: Worksheet, ear: Job) -> None:
    reference = Reference(sheet, ear.rtp_after)
    _check_standards(sheet, ear, reference)
    _check_device(sheet, ear)
    taken, rows, failed = [], [], []
    for number, point in enumerate(ear.points, 1):
        before = len(sheet.deviations)
        taken.append(points.take(reference.meter, f"points[{number}]", point, RULE))
        results, own_rows = _point(sheet, ear, number - 1, taken[-1], reference)
        rows += own_rows
        failed.append((any(result.within_limit is False for result in results), sheet.deviations[before:]))
    checks.closing(sheet)
    _conclude(sheet, ear, taken, failed)
    titles = [say(f"ear.{key}") for key in ("ambient", "standard-ohms", "slope", "correction", "error", "outcome")]
    if taken:
        sheet.evidence += [
            reference.table,
            tables.readings_table(sheet.say, taken, places_for(ear.device.resolution)),
            Table(say("ear.reduction"), [sheet.say("record.nominal"), say("record.number"), *titles], rows, 2),
            *tables.plots(taken),
        ]


def _conclude(
    sheet: Worksheet, ear: Job, taken: Sequence[Pairs], points_found: Sequence[tuple[bool, list[Deviation]]]
) -> None:
    """7.4. One sound failure decides, whatever was then left undone. A pass needs it all, and no deviation.

    Each point comes with whether it failed, and its own deviations. A failure is sound without those, and without
    any that bear on every point.
    """
    made: dict[str, bool | None] = ear.checks.model_dump()
    sheet.failed += [say(f"ear.{key}") for key, passed in made.items() if passed is False]
    general = [each for each in sheet.deviations if not any(each in own for _, own in points_found)]
    for pairs, (failed, own) in zip(taken, points_found, strict=True):
        if failed and not general and all(_leaves_a_failure(each) for each in own):
            sheet.failed.append(say("ear.failed-error", at=plain(pairs.nominal, 1)))
    lacking = [at for at in POINTS[ear.verification] if all(pairs.nominal != at for pairs in taken)]
    undone = [Missing(f"checks.{key}", say(f"ear.{key}")) for key, passed in made.items() if passed is None]
    undone += [Missing(f"points.{at}", say("ear.readings-at", at=plain(at, 1))) for at in lacking]
    if sheet.failed:
        sheet.verdict = "fail"
        for each in undone:
            sheet.omit(each.label)
        return
    for at in lacking:
        sheet.deviate("too-few-points", "7.3.5.1", say("ear.no-point", at=plain(at, 1)))
    sheet.missing += undone
    if sheet.deviations:
        sheet.missing.append(Missing("verdict", say("ear.no-deviations")))
    elif not undone:
        sheet.verdict = "pass"


def _leaves_a_failure(deviation: Deviation) -> bool:
    """Neither stopping early nor a further failed reading makes a failed reading less sure."""
    return deviation.code == "too-few-readings" or deviation.message.key == "ear.passed-over"


def _point(
    sheet: Worksheet, ear: Job, index: int, pairs: Pairs, reference: Reference
) -> tuple[list[Result], list[list[Cell]]]:
    """Formula (2) for each single reading, and the rows of annex D's data reduction."""
    at, ambient = pairs.nominal, ear.points[index].ambient
    if ambient is not None:
        checks.room(sheet, say("ear.ambient-at", at=plain(at, 1)), ambient)
    elif (ambient := ear.environment.temperature) is None:
        raise sheet.error(f"points[{index + 1}].ambient", say("invalid.missing"))
    cavity = sheet.standard("blackbody", Blackbody)
    correction, terms = emissivity.correction(pairs.actual, ambient, cavity)
    limit = LIMIT if SCOPE_C[0] <= at <= SCOPE_C[1] else None
    results = [
        sheet.add("laboratory_error", at, error, 2, limit=limit, tags={"reading": number}, actual=pairs.actual)
        for number, error in enumerate(pairs.errors - correction, 1)
    ]
    sheet.add("emissivity_correction", at, correction, 3, terms=terms, measured=False)
    unused = [each - correction for each in pairs.passed_over]
    if beyond := [each for each in unused if limit and not limit.holds(round(each, 2))]:
        sheet.doubt("suspect-reading", say("ear.passed-over", at=plain(at, 1), found=fixed(max(beyond, key=abs), 2)))
    elif unused:
        sheet.warn(say("ear.unused", at=plain(at, 1), count=len(unused), found=fixed(max(unused, key=abs), 2)))
    shared = [plain(ambient, 1), fixed(reference.ohms(at), 4), fixed(reference.slope(at), 5), fixed(correction, 3)]
    outcomes: dict[bool | None, Cell] = {True: say("ear.passed"), False: say("ear.failed"), None: "—"}
    return results, [
        [plain(at, 1), fixed(number, 0), *shared, each.figure, outcomes[each.within_limit]]
        for number, each in enumerate(results, 1)
    ]


def _check_device(sheet: Worksheet, ear: Job) -> None:
    low, high = ear.device.range or SCOPE_C
    if any(not low <= at <= high for at in POINTS[ear.verification]):
        sheet.deviate("out-of-scope", "1", say("ear.narrow-range", low=plain(low, 1), high=plain(high, 1)))
    if ear.device.resolution > _COARSEST_C:
        sheet.deviate("out-of-scope", "5.1", say("ear.coarse", found=plain(ear.device.resolution)))
    if ear.certificate.interval_months > (longest := sheet.case.procedure.valid_months or 0):
        sheet.warn(say("ear.interval", months=longest))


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
