"""What a person would do at the virtual board: start recordings, set the bath, wait, and read the device."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from thermocal.instruments import baths
from thermocal.instruments.logger import Logger, Recorder, Setup
from thermocal.reduction.results import Result
from thermocal.toml_files import Tables
from thermocal.virtual import VirtualBoard

IN_BATH = {"reference": "sprt", "readout": "readout", "bath": "bath"}
REFERENCE = "reference"
_BATH_RANGE = (-60.0, 150.0)
ARRIVED_K = 0.005
_STABLE_S = 660  # Every specification that gives a time asks for ten minutes.
LOOK_S = 10


class Technician:
    """Files go into `folder`. `on_file` is told the name of each recording as it begins."""

    def __init__(self, logger: Logger, folder: Path, on_file: Callable[[str], None]) -> None:
        assert logger.board
        self.board, self.folder = logger.board, folder
        self._logger, self._on_file = logger, on_file

    @contextmanager
    def recording(self, name: str, interval_s: float) -> Iterator[Recorder]:
        """Record the scene's probes and contacts during the block. Beside a reference thermometer, only that."""
        self._on_file(name)
        probes, contacts = self._logger.wiring()
        setup = Setup([probe for probe in probes if probe.name == REFERENCE] or probes, contacts, interval_s)
        with Recorder.start(self._logger, setup, self.folder / name) as recorder:
            yield recorder
            recorder.stop()

    def bath(self) -> baths.Bath:
        return baths.connect("hart", self.board.bath_port(), bath_range=_BATH_RANGE, clock=self.board.clock)

    def read_device(self, recorder: Recorder, count: int, every_s: float) -> tuple[list[float], list[datetime]]:
        """The device's display, and when it was read."""
        values, times = [], []
        for number in range(count):
            recorder.wait(every_s if number else 0)
            values.append(self.board.display())
            times.append(recorder.now().replace(microsecond=0, tzinfo=None))
        return values, times

    def points(self, name: str, nominals: list[float], readings: int) -> list[Tables]:
        """One recording of the bath at each temperature in turn, and a job's `points` for it."""
        points = []
        with self.bath() as bath, self.recording(name, interval_s=10) as recorder:
            for nominal in nominals:
                settle(bath, recorder, nominal)
                device, times = self.read_device(recorder, readings, every_s=60)
                points.append(
                    {"nominal": nominal, "file": name, "reference": REFERENCE, "device": device, "times": times}
                )
                recorder.wait(LOOK_S)
        return points


@dataclass(frozen=True)
class Demo:
    """A specification carried out in its scene. Its `demo.py` has one, `DEMO`."""

    device: Tables
    standards: dict[str, str]  # by their names in the example lab.toml
    run: Callable[[Technician], Tables]  # gives the keys of the job that are its own
    shows: Callable[[Result], bool] = lambda result: True  # in the summary
    settings: Callable[[VirtualBoard], Tables] = lambda board: {}  # of a job for trying the page
    plan: Callable[[VirtualBoard], Tables] = lambda board: {}  # and of its plan


def settle(bath: baths.Bath, recorder: Recorder, celsius: float) -> None:
    bath.go_to(celsius)
    while abs(bath.temperature() - celsius) > ARRIVED_K:
        recorder.wait(LOOK_S)
    recorder.wait(_STABLE_S)
