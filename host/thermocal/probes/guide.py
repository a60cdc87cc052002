"""Making the recordings for a calibration, while telling the technician what to do next."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments import baths
from thermocal.instruments.logger import Logger, Probe, Recorder, Setup
from thermocal.probes import resistors
from thermocal.probes.comparison import UnsteadyError
from thermocal.probes.lab_file import LabFile
from thermocal.probes.sitting import FEWEST_SCANS, Sitting
from thermocal.probes.tasks import Comparison, Roles
from thermocal.protocol.wiring import default_name
from thermocal.reduction.standards import Sprt, Thermometer
from thermocal.wording import Text, say

_RANGES_OHMS = {"sprt": (5.0, 66.0), "pt100": (20.0, 266.0)}  # between a short circuit and full scale, with a margin
_SCANS_A_SITTING = 24
_NEAR_POINT_K = 1.0
_PATIENCE_S = 2 * 3600
_VIRTUAL_BATH_CELSIUS = (-60.0, 150.0)


@dataclass(frozen=True)
class Guide:
    """On the virtual board it also does the technician's part: it wires the resistors and sets the bath."""

    logger: Logger
    folder: Path
    last_s: float
    tell: Callable[[Text], None]
    ask: Callable[[Text], None]  # returns when the technician has done it

    def resistors(self, certified_ohms: Sequence[float]) -> list[Path]:
        """Each resistor on input 0, on every range that can read it."""
        resistors.check_resistors(certified_ohms)
        sensors = {
            ohms: [s for s, (low, high) in _RANGES_OHMS.items() if low <= ohms <= high] for ohms in certified_ohms
        }
        if unreadable := [ohms for ohms in certified_ohms if not sensors[ohms]]:
            raise InputError(say("probes.unreadable-resistor", ohms=unreadable[0]))
        return [path for ohms in certified_ohms for path in self._resistor(ohms, sensors[ohms])]

    def point(self, celsius: float, probes: Sequence[Probe], lab: LabFile, roles: Roles) -> Path:
        """Record until the bath has been steady near `celsius` for the length of two sittings."""
        lab.scanner(roles.scanner)  # A mistyped name should not show only after the wait.
        probes = _with_reference(probes, lab.reference(roles.reference, roles.scanner))
        self.tell(say("probes.set-bath", celsius=celsius))
        self._set_virtual_bath(celsius)
        path = self._new_path(f"at{celsius:+g}")
        with self._recording(probes, _PATIENCE_S + 2 * self.last_s, path) as recorder:
            self._settle(recorder, celsius, lab, roles)
        return path

    def _resistor(self, ohms: float, sensors: list[str]) -> Iterator[Path]:
        if self.logger.board:
            self.logger.board.connect(0, "ohms", ohms)
        else:
            self.ask(say("probes.connect-resistor", ohms=ohms))
        for sensor in sensors:
            path = self._new_path(f"{ohms:.0f}ohm-{sensor}")
            with self._recording([Probe(0, "resistor", sensor)], self.last_s, path) as recorder:
                recorder.wait()
            resistors.read_resistors(Sitting(path, self.last_s, {}), [ohms])  # Tell of a bad wire now, not at the end.
            yield path

    def _settle(self, recorder: Recorder, target: float, lab: LabFile, roles: Roles) -> None:
        recorder.wait(2 * self.last_s)
        while True:
            try:
                celsius = Comparison(lab, [recorder.path], 2 * self.last_s, roles).points[0].reference_celsius
                if abs(celsius - target) <= _NEAR_POINT_K:
                    return
                reason = say("probes.not-at-point", celsius=celsius, target=target)
            except UnsteadyError as error:
                reason = error.reason
            if recorder.finished:
                raise InstrumentError(say("probes.not-settled", celsius=target, reason=reason))
            self.tell(say("probes.waiting", reason=reason))
            recorder.wait(self.last_s)

    @contextmanager
    def _recording(self, probes: Sequence[Probe], duration_s: float, path: Path) -> Iterator[Recorder]:
        """In precise mode, and stopped whatever happens."""
        quickest_s = Setup(probes, interval_s=_PATIENCE_S).scan_ms("precise") / 1000
        if self.last_s < (needed_s := (FEWEST_SCANS + 1) * quickest_s):
            raise InputError(say("probes.too-short", seconds=needed_s + 1))
        interval_s = max(quickest_s, self.last_s / _SCANS_A_SITTING)
        with Recorder.start(self.logger, Setup(probes, (), interval_s, duration_s, "precise"), path) as recorder:
            self.tell(say("probes.recording", file=path))
            try:
                yield recorder
            except BaseException:
                with suppress(InstrumentError):
                    recorder.stop()
                raise
            recorder.stop()

    def _set_virtual_bath(self, celsius: float) -> None:
        if board := self.logger.board:
            with baths.connect("hart", board.bath_port(), bath_range=_VIRTUAL_BATH_CELSIUS, clock=board.clock) as bath:
                bath.go_to(celsius)

    def _new_path(self, label: str) -> Path:
        stem = f"{datetime.fromtimestamp(self.logger.clock.time()):%Y%m%d-%H%M}-{label}"
        paths = (self.folder / f"{stem}{f'-{n}' if n > 1 else ''}.tcal" for n in count(1))
        return next(path for path in paths if not path.exists())


def _with_reference(probes: Sequence[Probe], reference: Sprt | Thermometer) -> list[Probe]:
    """The reference goes on input 0, unless the technician has described that input."""
    if any(probe.input == 0 for probe in probes):
        return list(probes)
    if isinstance(reference, Sprt):
        return [Probe(0, default_name(0), "sprt", {"rtp": reference.rtp, **reference.coefficients}), *probes]
    return [Probe(0, default_name(0)), *probes]
