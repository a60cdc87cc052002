"""Its demo, in the scene `sim:autoclave`."""

from thermocal.guided.demo import Demo, Technician
from thermocal.protocol.wiring import LOOP
from thermocal.toml_files import Tables
from thermocal.virtual import VirtualBoard

_DOOR_OPEN_S = 30  # at the end of a cycle, when one recording gives way to the next


def _run(technician: Technician) -> Tables:
    """6.2.2: three empty cycles, with the display read every 30 s of the plateau. B.3.4: three with each load."""
    cycles, distribution = [], []
    for load in ("empty", "small", "full"):
        for number in (1, 2, 3):
            name = f"autoclave-{load}-{number}.tcal"
            display = _cycle(technician, name)
            if load == "empty":
                cycles.append({"file": name, "reference": "drain", **display})
            distribution.append(
                {"load": load, "file": name, "probes": ["drain", "centre", "top"], "pressure": "pressure"}
            )
    temperature = technician.board.device["sterilization_temperature"]
    return {"sterilization_temperature": temperature, "cycles": cycles, "distribution": distribution}


def _cycle(technician: Technician, name: str) -> Tables:
    board, programme = technician.board, technician.board.device

    def until(second: float) -> float:
        return second - board.clock.monotonic() % programme["cycle_s"]

    with technician.recording(name, interval_s=1) as recorder:  # B.3.3: the pressure at least once a second
        recorder.wait(until(programme["plateau_from_s"]))
        count = int((programme["plateau_to_s"] - programme["plateau_from_s"]) // 30) + 1
        device, times = technician.read_device(recorder, count, every_s=30)
        recorder.wait(until(programme["cycle_s"] - _DOOR_OPEN_S))
    board.advance(until(programme["cycle_s"] + 1))
    return {"device": device, "times": times}


def _plan(board: VirtualBoard) -> Tables:
    wires = [{"input": each.address, "sensor": each.sensor} for each in board.channels]
    for wire, each in zip(wires, board.channels, strict=True):
        wire |= {f"{end}_kpa": each.parameters[end] for end in ("low", "high") if each.sensor == LOOP}
    return {"wires": wires}


_SHOWN = ("indication_error", "equilibration_time", "holding_time", "uniformity", "f0", "pressure_max")
DEMO = Demo(
    {"name": "脉动真空灭菌器温度计"},
    {"reference": "scanner", "pressure": "pressure"},
    _run,
    shows=lambda result: result.quantity in _SHOWN and result.tags in ({}, {"load": "full", "run": 3}),
    settings=lambda board: {"sterilization_temperature": board.device["sterilization_temperature"]},
    plan=_plan,
)
