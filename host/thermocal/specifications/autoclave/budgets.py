"""Annex A's budget, and ours for annex B's temperatures."""

import math
from collections.abc import Sequence

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import rounding
from thermocal.reduction.budget import COVERAGE_FACTOR, Term, bounded, scatter, type_a, type_b
from thermocal.reduction.results import Missing
from thermocal.reduction.worksheet import Worksheet

_FIGURES = ("expanded_uncertainty", "resolution", "stability")
_ANNEX_A_DISPLAY_C = 0.1  # Table A.1 has no term for the display's resolution, and its example shows tenths.
_SIGMA_PER_MEDIAN = 1.4826  # of a normal distribution's absolute values


def mean_u(kept: Floats) -> float:
    """Formulas (A.3) and (A.4)."""
    return scatter(kept) / math.sqrt(len(kept))


def indication_error(sheet: Worksheet, reference_u: float, device_u: float) -> list[Term]:
    """Formula (A.2)."""
    digit = sheet.case.job.device.resolution
    return [
        *_reference(sheet),
        type_a("reference_repeatability", reference_u),
        type_a("device_repeatability", device_u),
        *[bounded("device_resolution", digit / 2)] * (digit > _ANNEX_A_DISPLAY_C),
    ]


def expanded_c(sheet: Worksheet, reference: Floats, device: Floats) -> float:
    """The U that one cycle's kept records would be given: the measure of what could move the error."""
    terms = indication_error(sheet, mean_u(reference), mean_u(device))
    return float(rounding.expanded(COVERAGE_FACTOR * math.hypot(*(term.u for term in terms)), 1).text)


def probe_c(sheet: Worksheet) -> float:
    """How far one probe's reading may be out."""
    return COVERAGE_FACTOR * math.hypot(*(term.u for term in _reference(sheet))) if _is_stated(sheet) else 0.0


def noise_u(celsius: Floats) -> float:
    """The scatter of one reading of the noisiest probe, from second differences, which the chamber hardly enters."""
    bends = [np.abs(np.diff(probe[np.isfinite(probe)], 2)) for probe in celsius]
    return max((_SIGMA_PER_MEDIAN * float(np.median(each)) / math.sqrt(6) for each in bends if len(each)), default=0.0)


def chamber(sheet: Worksheet, quantity: str, noise: float, further: Sequence[Term]) -> list[Term]:
    """No terms, and a draft, if lab.toml lacks a figure of the reference."""
    if not _is_stated(sheet):
        return []
    times = math.sqrt(2) if quantity == "uniformity" else 1.0  # It is the difference of two probes.
    calibration, resolution, stability = _reference(sheet, times)
    own = [resolution] if quantity == "fluctuation" else [calibration, resolution, stability]
    return [*own, type_a("reference_repeatability", times * noise), *further]


def _reference(sheet: Worksheet, times: float = 1.0) -> list[Term]:
    expanded, resolution, stability = (times * sheet.figure_of("reference", key) for key in _FIGURES)
    return [
        type_b("reference_calibration", expanded / COVERAGE_FACTOR),
        bounded("reference_resolution", resolution / 2),
        type_b("reference_stability", stability),
    ]


def _is_stated(sheet: Worksheet) -> bool:
    name, standard = sheet.case.standard_names["reference"], sheet.case.standards["reference"]
    lacking = [key for key in _FIGURES if getattr(standard, key) is None]
    sheet.missing += [Missing(f"standards.{name}.{key}", sheet.say(f"details.reference-{key}")) for key in lacking]
    return not lacking
