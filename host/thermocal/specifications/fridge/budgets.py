"""The budgets: annex C's for the display error, and ours after it for the rest. words.toml states their formulas."""

import math
from dataclasses import replace

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.budget import COVERAGE_FACTOR, Term, bounded, repeatability_or_resolution, scatter, type_b
from thermocal.reduction.standards import Thermometer
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge.job import Job

_WITNESSES = 4  # other probes, which between them show the cycle in any phase


def display_error(sheet: Worksheet, fridge: Job, errors: Floats) -> list[Term]:
    terms = repeatability_or_resolution(scatter(fridge.readings.repeatability or errors), fridge.device.resolution)
    return [*terms, _accuracy(sheet), _stability(sheet)]


def extreme(sheet: Worksheet, noise_c: float) -> list[Term]:
    """One reading of one probe."""
    return [*_reading(sheet, noise_c), _accuracy(sheet), _stability(sheet)]


def uniformity(sheet: Worksheet, highest_noise_c: float, lowest_noise_c: float) -> list[Term]:
    """Two such readings, taken as independent."""
    return _twice(extreme(sheet, math.hypot(highest_noise_c, lowest_noise_c) / math.sqrt(2)))


def fluctuation(sheet: Worksheet, noise_c: float) -> list[Term]:
    """Two readings of one probe. Its drift since its calibration cancels, and its accuracy bounds their difference."""
    return [*_twice(_reading(sheet, noise_c)), _accuracy(sheet)]


def noise(celsius: Floats, probe: int) -> float:
    """The scatter of one row's readings. The compressor's swing is the result, and no error of it."""
    own, others = celsius[probe], np.delete(celsius, probe, axis=0)
    others, own = others[np.isfinite(others).all(axis=1)][:, np.isfinite(own)], own[np.isfinite(own)]
    if not len(others) or len(own) <= 2 * _WITNESSES:
        return 0.0
    own, others = own - own.mean(), others - others.mean(axis=1, keepdims=True)
    likeness = np.abs(others @ own) / np.maximum(np.linalg.norm(others, axis=1), 1e-9)
    witnesses = others[np.argsort(-likeness, kind="stable")[:_WITNESSES]].T
    shares = np.linalg.lstsq(witnesses, own, rcond=1e-9)[0]
    unexplained = np.sum((own - witnesses @ shares) ** 2) / (len(own) - 1 - len(shares)) / (1 + shares @ shares)
    return float(np.sqrt(min(unexplained, np.mean(np.diff(own, 2) ** 2) / 6)))


def _reading(sheet: Worksheet, noise_c: float) -> list[Term]:
    return repeatability_or_resolution(noise_c, sheet.figure_of("reference", "resolution"))


def _twice(terms: list[Term]) -> list[Term]:
    return [replace(term, u=term.u * math.sqrt(2)) for term in terms]


def _accuracy(sheet: Worksheet) -> Term:
    """C.5.2.1, or the scanner's own uncertainty if that is larger or it has no MPE."""
    scanner = sheet.standard("reference", Thermometer)
    own = type_b("scanner_uncertainty", (scanner.expanded_uncertainty or 0.0) / COVERAGE_FACTOR)
    if own.u and scanner.mpe is None:
        return own
    by_mpe = bounded("scanner_mpe", sheet.figure_of("reference", "mpe"))
    return replace(own, refinement=True) if own.u > by_mpe.u else by_mpe


def _stability(sheet: Worksheet) -> Term:
    """C.5.2.2."""
    return bounded("scanner_stability", sheet.figure_of("reference", "stability"))
