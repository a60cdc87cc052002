"""Scanner channels beside the reference thermometer in a bath: their corrections, and whether these still hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thermocal.errors import InputError
from thermocal.probes.sitting import Sitting, unsteadiness
from thermocal.protocol.wiring import Probe
from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed
from thermocal.reduction.standards import Sprt, Thermometer, corrected
from thermocal.wording import Text, listing, say

Pairs = list[list[float]]  # [reading, correction]

_REFERENCE_INPUT = 0
_BATH_BAND_K = 0.05
_UNSTEADY_K = 0.02
_LARGEST_CORRECTION_K = 2.5  # A probe further off than this is not in the bath, or not the sensor it is said to be.
_SAME_POINT_K = 1.0


class UnsteadyError(InputError):
    """A sitting that waiting may put right."""

    def __init__(self, sitting: Sitting, reason: Text) -> None:
        super().__init__(say("probes.unsteady", file=sitting.path, reason=reason))
        self.reason = reason


@dataclass(frozen=True)
class Point:
    """One channel at one temperature, as means. A faulty channel has NaN."""

    file: str
    channel: str
    reference_celsius: float
    reading_celsius: float  # as a job takes it, before any correction
    corrected_celsius: float  # with the correction that lab.toml has now

    @property
    def correction_k(self) -> float:
        return _rounded(self.reference_celsius - self.reading_celsius, 4)

    @property
    def error_k(self) -> float:
        return _rounded(self.corrected_celsius - self.reference_celsius, 3)


def compare(
    sitting: Sitting, scanner: Thermometer, reference: Sprt | Thermometer, channels: Sequence[str]
) -> Iterator[Point]:
    """The `channels` of a sitting, or all that measure temperature, against the thermometer on input 0."""
    truth = _reference_celsius(sitting, reference)
    if (band_k := float(np.ptp(truth))) > _BATH_BAND_K:
        raise UnsteadyError(sitting, say("probes.unsteady-bath", kelvin=band_k, limit=_BATH_BAND_K))
    for probe in _chosen(sitting, channels):
        readings = _uncorrected(sitting, probe, scanner)
        if (kelvin := unsteadiness(readings - truth)) > _UNSTEADY_K:
            raise UnsteadyError(
                sitting, say("probes.unsteady-channel", channel=probe.name, kelvin=kelvin, limit=_UNSTEADY_K)
            )
        means = (float(each.mean()) for each in (truth, readings, _corrected(readings, scanner, probe)))
        yield Point(str(sitting.path), probe.name, *means)


def corrections(points: Sequence[Point]) -> dict[str, Pairs]:
    by_channel: dict[str, list[Point]] = defaultdict(list)
    for point in sorted(points, key=lambda point: point.reference_celsius):
        if np.isnan(point.reading_celsius):
            raise InputError(say("probes.faulty", file=point.file, channel=point.channel))
        if abs(point.correction_k) > _LARGEST_CORRECTION_K:
            raise InputError(say("probes.far-off", file=point.file, channel=point.channel, kelvin=-point.correction_k))
        by_channel[point.channel].append(point)
    for own in by_channel.values():
        for low, high in pairwise(own):
            if high.reference_celsius - low.reference_celsius < _SAME_POINT_K:
                celsius = low.reference_celsius
                raise InputError(say("probes.same-point", file=low.file, other=high.file, celsius=celsius))
    return {
        channel: [[_rounded(point.reading_celsius, 3), point.correction_k] for point in own]
        for channel, own in by_channel.items()
    }


def gaps_in_check(points: Sequence[Point], scanner: Thermometer) -> Iterator[Text]:
    """What a check at these points leaves open."""
    in_force = {point.channel: scanner.correction_for(point.channel) for point in points}
    beyond = {point.channel: None for point in points if _is_beyond(point.reference_celsius, in_force[point.channel])}
    for key, channels in (
        ("probes.not-checked", [name for name in scanner.corrections if name not in in_force]),
        ("probes.uncorrected", [name for name, correction in in_force.items() if correction is None]),
        ("probes.beyond-points", list(beyond)),
    ):
        if channels:
            yield say(key, channels=listing(channels))


def _is_beyond(celsius: float, pairs: Pairs | float | None) -> bool:
    return isinstance(pairs, list) and not pairs[0][0] - _SAME_POINT_K <= celsius <= pairs[-1][0] + _SAME_POINT_K


def _chosen(sitting: Sitting, channels: Sequence[str]) -> list[Probe]:
    probes = {probe.name: probe for probe in sitting.probes if probe.input != _REFERENCE_INPUT and probe.unit == "°C"}
    if not probes:
        raise InputError(say("probes.no-channels", file=sitting.path))
    if unknown := [name for name in channels if name not in probes]:
        raise InputError(say("probes.no-channel", file=sitting.path, channel=unknown[0], choices=listing(list(probes))))
    return [probe for name, probe in probes.items() if name in channels or not channels]


def _reference_celsius(sitting: Sitting, reference: Sprt | Thermometer) -> Floats:
    probe = next((probe for probe in sitting.probes if probe.input == _REFERENCE_INPUT and probe.unit == "°C"), None)
    if probe is None:
        raise InputError(say("probes.no-reference", file=sitting.path))
    if isinstance(reference, Sprt):
        ohms = sitting.ohms(probe)
        celsius = reference.curve().celsius(np.nan if ohms is None else ohms)
    elif probe.sensor == "sprt" and not probe.parameters:
        raise InputError(say("probes.not-an-sprt", file=sitting.path))
    else:
        celsius = _corrected(_uncorrected(sitting, probe, reference), reference, probe)
    low, high = reference.range or (-np.inf, np.inf)
    if not np.all((celsius >= low - _SAME_POINT_K) & (celsius <= high + _SAME_POINT_K)):
        raise InputError(say("probes.bad-reference", file=sitting.path))
    return celsius


def _uncorrected(sitting: Sitting, probe: Probe, thermometer: Thermometer) -> Floats:
    ohms, own = sitting.ohms(probe), thermometer.coefficients.get(probe.name)
    return own.curve.celsius(ohms) if own and ohms is not None else sitting.celsius(probe)


def _corrected(readings: Floats, thermometer: Thermometer, probe: Probe) -> Floats:
    return corrected(readings, thermometer.correction_for(probe.name) or 0.0)


def _rounded(value: float, places: int) -> float:
    return value if np.isnan(value) else float(fixed(value, places).text)
