"""What the procedures with a standard platinum resistance thermometer share."""

from collections.abc import Sequence

from thermocal.reduction import checks
from thermocal.reduction.budget import Term, bounded
from thermocal.reduction.evidence import Table
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.standards import Readout, Sprt
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

_W_PER_KELVIN_AT_WATER = 0.0039885  # dWr/dT of ITS-90 at 0.01 °C
_IMPLAUSIBLE_SHIFT_C = 1.0


class Reference:
    """The job's SPRT with its readout, and the triple-point value that is in force."""

    def __init__(self, sheet: Worksheet, rtp_after: float | None) -> None:
        self._sheet = sheet
        self.sprt, self._readout = sheet.standard("reference", Sprt), sheet.standard("readout", Readout)
        self.rtp = rtp_after or self.sprt.rtp
        self.meter = Meter(sheet, "reference", rtp_after)
        shift_c = (self.rtp - self.sprt.rtp) / self.sprt.rtp / _W_PER_KELVIN_AT_WATER
        if abs(shift_c) > _IMPLAUSIBLE_SHIFT_C:
            raise sheet.error("rtp_after", say("sprt.implausible", shift=fixed(shift_c, 2), rtp=plain(self.sprt.rtp)))
        self._shift_c = abs(shift_c) if abs(shift_c) > self.sprt.stability else 0.0
        if self._shift_c:
            message = say("sprt.drifted", shift=fixed(shift_c * 1000, 1), allowed=plain(self.sprt.stability * 1000))
            sheet.deviate("standard-inadequate", sheet.case.procedure.standards_clause, message)
        self.table = Table(
            say("sprt.triple-point"),
            [say("sprt.rtp-certified"), say("sprt.rtp-after"), say("sprt.rtp-shift")],
            [
                [
                    plain(self.sprt.rtp),
                    plain(rtp_after) if rtp_after else None,
                    fixed(shift_c * 1000, 1) if rtp_after else None,
                ]
            ],
        )
        self._curve = self.sprt.curve(rtp_after)

    def ohms(self, celsius: float) -> float:
        return float(self._curve.ohms(self._calibrated(celsius)))

    def slope(self, celsius: float) -> float:
        """dR/dt in Ω/K."""
        return float(self._curve.slope(self._calibrated(celsius)))

    def readout_mpe_c(self, celsius: float) -> float:
        return self._readout.relative_mpe * self.ohms(celsius) / self.slope(celsius)

    def terms(self, celsius: float) -> list[Term]:
        """Nobody knows when an SPRT shifted by more than its stability, or which Rtp its readout used."""
        terms = [bounded("sprt_stability", self.sprt.stability), bounded("readout", self.readout_mpe_c(celsius))]
        return [*terms, bounded("sprt_shift", self._shift_c)] if self._shift_c else terms

    def check(self, celsius: Sequence[float], clause: str, readout_clause: str) -> None:
        """Grade, and the ranges of thermometer and readout, for the temperatures in `celsius`."""
        checks.second_grade(self._sheet, clause)
        checks.covers(self._sheet, "reference", celsius, clause)
        checks.covers(self._sheet, "readout", [self.ohms(each) for each in celsius], readout_clause)

    def _calibrated(self, celsius: float) -> float:
        """Readings typed in °C may lie beyond the coefficients in lab.toml; the nearest end then gives the slope."""
        low, high = self._curve.range_celsius
        return celsius if low - 1 <= celsius <= high + 1 else min(max(celsius, low), high)
