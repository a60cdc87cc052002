"""The correction for a cavity that is not quite black: annex B of JJG 1164—2019."""

from typing import Any

from thermocal.reduction.budget import Term, type_b
from thermocal.reduction.standards import Blackbody

PROBE, PROBE_HALF_WIDTH = 0.80, 0.10  # B.1: the emissivity of the thermometer's probe
_KELVIN = 273.15


def radiance_shift(celsius: float, ambient: float, cavity: Any, probe: Any) -> Any:
    """Formulas (B.1) and (B.2), with the probe at the room's temperature. The emissivities may be GTC numbers."""
    own, room = (celsius + _KELVIN) ** 4, (ambient + _KELVIN) ** 4
    radiance = cavity * own + (1 - cavity) * (probe * room + (1 - probe) * cavity * own)
    return radiance**0.25 - (celsius + _KELVIN)


def correction(celsius: float, ambient: float, blackbody: Blackbody) -> tuple[float, list[Term]]:
    """The correction, and the two terms of formula (B.3)."""
    import GTC  # Slow to import.

    inputs = {
        "cavity_emissivity": GTC.ureal(blackbody.emissivity, GTC.type_b.uniform(blackbody.emissivity_half_width)),
        "probe_emissivity": GTC.ureal(PROBE, GTC.type_b.uniform(PROBE_HALF_WIDTH)),
    }
    shift = radiance_shift(float(celsius), ambient, *inputs.values())
    return GTC.value(shift), [type_b(name, GTC.component(shift, each), "uniform") for name, each in inputs.items()]
