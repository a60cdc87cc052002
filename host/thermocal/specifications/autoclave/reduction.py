"""From its job to results, budgets and deviations."""

import math
from collections.abc import Sequence

import numpy as np

from thermocal.reduction import checks
from thermocal.reduction.budget import bounded, scatter, type_a, type_b
from thermocal.reduction.evidence import Cell, Table
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import cycles, distribution
from thermocal.specifications.autoclave.cycles import Plateau
from thermocal.specifications.autoclave.job import Job
from thermocal.wording import say

LIMIT = Limit.either_side(0.5)  # 4.2
CYCLES, RECORDS = 3, 10  # 6.2.2
_OTHER_PROGRAMME_C = 5.0  # A plateau so far above the sterilization temperature belongs to another programme.


def reduce(sheet: Worksheet, autoclave: Job) -> None:
    level = autoclave.sterilization_temperature
    plateaus = [
        plateau
        for number, table in enumerate(autoclave.cycles, 1)
        for plateau in cycles.take(sheet, f"cycles[{number}]", table, level)
    ]
    if plateaus:
        _check_cycles(sheet, plateaus, level)
        _indication_error(sheet, plateaus, level)
    distribution.reduce(sheet, autoclave.distribution, level)
    loaded = {(run.file, run.start, run.cycle) for run in autoclave.distribution if run.load != "empty"}
    if any((table.file, table.start, table.cycle) in loaded for table in autoclave.cycles):
        sheet.warn(say("autoclave.loaded"))  # 5.2
    checks.scope(sheet, [level], 0, 150)  # 4.1
    checks.covers(sheet, "reference", [level, level + distribution.BAND_C], "5.3")
    checks.at_most(sheet, "reference", "resolution", 0.1, "5.3")  # Annex A's own example sits on all three figures.
    checks.at_most(sheet, "reference", "expanded_uncertainty", 0.15, "5.3")
    checks.at_most(sheet, "reference", "stability", 0.15, "5.3")


def _indication_error(sheet: Worksheet, plateaus: Sequence[Plateau], level: float) -> None:
    """Formulas (1) to (5), which drop each series' first record, with the budget of (A.2)."""
    kept = [[each.values.celsius[1:] for each in (plateau.reference, plateau.device)] for plateau in plateaus]
    means = np.array([[series.mean() for series in pair] for pair in kept])
    scatters = np.array([[scatter(series) / math.sqrt(len(series)) for series in pair] for pair in kept])
    reference_u, device_u = np.sqrt((scatters**2).mean(axis=0))
    terms = [
        type_b("reference_calibration", sheet.figure_of("reference", "expanded_uncertainty") / 2),
        bounded("reference_resolution", sheet.figure_of("reference", "resolution") / 2),
        type_b("reference_stability", sheet.figure_of("reference", "stability")),
        type_a("reference_repeatability", reference_u),
        type_a("device_repeatability", device_u),
    ]
    sheet.add("indication_error", level, (means[:, 1] - means[:, 0]).mean(), 1, terms=terms, limit=LIMIT)  # 7.1
    rows: list[list[Cell]] = [
        [fixed(number, 0), *(fixed(each, 3) for each in (mean[0], u[0], mean[1], u[1]))]
        for number, (mean, u) in enumerate(zip(means, scatters, strict=True), 1)
    ]
    titles = ["autoclave.cycle", "record.reference-mean", "autoclave.u4", "record.device-mean", "autoclave.u5"]
    sheet.evidence += [plateau.table(number) for number, plateau in enumerate(plateaus, 1)]
    sheet.evidence.append(Table(say("autoclave.means"), [say(title) for title in titles], rows))
    sheet.evidence += [plateau.plot for plateau in plateaus if plateau.plot]


def _check_cycles(sheet: Worksheet, plateaus: Sequence[Plateau], level: float) -> None:
    if len(plateaus) < CYCLES:
        sheet.deviate("too-few-cycles", "6.2.2", say("autoclave.too-few-cycles", found=len(plateaus)))
    if len({(each.reference.values.read.tobytes(), each.device.values.read.tobytes()) for each in plateaus}) < len(
        plateaus
    ):
        sheet.warn(say("autoclave.same-records"))
    for number, plateau in enumerate(plateaus, 1):
        reference, device = plateau.reference.values, plateau.device.values
        for name, values in (("reference", reference), ("device", device)):
            if len(values) < 2:
                raise sheet.error(f"{plateau.key}.{name}", say("autoclave.no-records", found=len(values)))
        if len(reference) < RECORDS:
            message = say("autoclave.too-few-records", number=number, found=len(reference))
            sheet.deviate("too-few-readings", "6.2.2", message)
        if len(device) < RECORDS:  # Only annex A, which is advice, wants ten of the device's.
            sheet.warn(say("autoclave.few-device-records", number=number, found=len(device)))
        if not level <= (mean := reference.celsius[1:].mean()) <= level + _OTHER_PROGRAMME_C:
            message = say("autoclave.off-level", number=number, found=fixed(mean, 2), at=plain(level))
            sheet.deviate("off-nominal", "6.2.3", message)
