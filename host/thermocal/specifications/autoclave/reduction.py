"""From its job to results, budgets and deviations."""

from collections.abc import Sequence

import numpy as np

from thermocal.reduction import checks
from thermocal.reduction.evidence import Cell, Table
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import fixed
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import budgets, comparison, distribution
from thermocal.specifications.autoclave.cycles import Entry
from thermocal.specifications.autoclave.job import Job
from thermocal.specifications.autoclave.phases import CYCLES
from thermocal.specifications.autoclave.plateaus import Plateau
from thermocal.specifications.autoclave.windows import BAND_C
from thermocal.wording import Text, listing, say

LIMIT = Limit.either_side(0.5)  # 4.2
_AGREEMENT_C = 0.3  # Ours: one cycle's error may be this far from the mean, or U or a digit if that is more.


def reduce(sheet: Worksheet, autoclave: Job) -> None:
    level = autoclave.sterilization_temperature
    if plateaus := _plateaus(sheet, autoclave):
        _indication_error(sheet, plateaus, level)
    else:
        sheet.omit(sheet.say("forms.error"))
    for run in distribution.reduce(sheet, autoclave, level):
        for number, plateau in enumerate(plateaus, 1):
            if run.table.load != "empty" and plateau.footprint.shares_cycle(run.footprint):
                sheet.deviate("loaded", "5.2", say("autoclave.loaded", run=_name(number), other=run.name))
    checks.scope(sheet, [level], 0, 150)  # 4.1
    checks.covers(sheet, "reference", [level, level + BAND_C], "5.3")
    checks.at_most(sheet, "reference", "resolution", 0.1, "5.3")  # Annex A's own example sits on all three figures.
    checks.at_most(sheet, "reference", "expanded_uncertainty", 0.15, "5.3")
    checks.at_most(sheet, "reference", "stability", 0.15, "5.3")


def _name(number: int) -> Text:
    return say("autoclave.cycle-name", number=number)


def _plateaus(sheet: Worksheet, autoclave: Job) -> list[Plateau]:
    """Each cycle once."""
    level, plateaus = autoclave.sterilization_temperature, list[Plateau]()
    for number, table in enumerate(autoclave.cycles, 1):
        for plateau in Entry(sheet, f"cycles[{number}]", table, level, lambda: _name(len(plateaus) + 1)).plateaus():
            if same := [index for index, each in enumerate(plateaus, 1) if _repeats(plateau, each)]:
                sheet.deviate("too-few-cycles", "6.2.2", say("autoclave.counted-once", run=_name(same[0])))
            else:
                plateaus.append(plateau)
                comparison.check_reference(sheet, _name(len(plateaus)), plateau, level)
                comparison.check_settled(sheet, _name(len(plateaus)), plateau)
    if 0 < len(plateaus) < CYCLES:
        sheet.deviate("too-few-cycles", "6.2.2", say("autoclave.too-few-cycles", found=len(plateaus)))
    return plateaus


def _repeats(plateau: Plateau, other: Plateau) -> bool:
    """Typed lists can be alike by chance only if they hardly vary."""
    if plateau.footprint.tracks or other.footprint.tracks:
        return plateau.footprint.repeats(other.footprint)
    pairs = (plateau.whole, other.whole), (plateau.device, other.device)
    is_copy = all(np.array_equal(ours.celsius, theirs.celsius) and ours.times == theirs.times for ours, theirs in pairs)
    return is_copy and len(np.unique(plateau.whole.kept)) > 2


def _indication_error(sheet: Worksheet, plateaus: Sequence[Plateau], level: float) -> None:
    """Formulas (1) to (5), with the budget of (A.2)."""
    means = np.array([[each.reference.kept.mean(), each.device.kept.mean()] for each in plateaus])
    scatters = np.array([[budgets.mean_u(each.reference.kept), budgets.mean_u(each.device.kept)] for each in plateaus])
    terms, errors = budgets.indication_error(sheet, *np.sqrt((scatters**2).mean(axis=0))), means[:, 1] - means[:, 0]
    actual = float(np.mean([each.whole.mean_c for each in plateaus]))
    result = sheet.add("indication_error", level, errors.mean(), 1, terms=terms, limit=LIMIT, actual=actual)
    assert result.uncertainty
    allowed_c = max(_AGREEMENT_C, float(result.uncertainty.expanded.text), sheet.case.job.device.resolution)
    if np.abs(errors - errors.mean()).max() > allowed_c or np.ptp(errors) > 1.5 * allowed_c:
        found = listing([fixed(each, 1).text for each in errors])
        sheet.deviate("not-stable", "6.2.3", say("autoclave.cycles-disagree", found=found))
    sheet.note(say("autoclave.cycles-done", count=len(plateaus)))
    if matched := [str(number) for number, each in enumerate(plateaus, 1) if each.is_interpolated]:
        sheet.note(say("autoclave.interpolated", numbers=listing(matched)))
    rows: list[list[Cell]] = [
        [fixed(number, 0), *(fixed(each, 3) for each in (mean[0], u[0], mean[1], u[1], error))]
        for number, (mean, u, error) in enumerate(zip(means, scatters, errors, strict=True), 1)
    ]
    titles = [say(f"autoclave.{key}") for key in ("cycle", "reference-mean", "u4", "device-mean", "u5", "error")]
    sheet.evidence += [plateau.table(number) for number, plateau in enumerate(plateaus, 1)]
    sheet.evidence.append(Table(say("autoclave.means"), titles, rows))
    sheet.evidence += [plateau.plot for plateau in plateaus if plateau.plot]
