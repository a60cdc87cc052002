"""Its demo, in the scene `sim:alarm`."""

from thermocal.guided.demo import ARRIVED_K, IN_BATH, LOOK_S, REFERENCE, Demo, Technician, settle
from thermocal.instruments import baths
from thermocal.instruments.logger import Recorder
from thermocal.toml_files import Tables
from thermocal.virtual import VirtualBoard

_RAMP_K_PER_MIN = 0.2  # alarm 7.2.3 allows 0.3
_RAMP_FROM_K = 3.0


def _run(technician: Technician) -> Tables:
    """7.2.2: the ends and the middle of the range, upwards. 7.2.3: each alarm point."""
    points = technician.points("alarm-points.tcal", [2.0, 5.0, 8.0], readings=4)
    trips = [_trips(technician, direction) for direction in ("high", "low")]
    return {"method": "bath", "appearance": True, "points": points, "trips": trips}


def _trips(technician: Technician, direction: str) -> Tables:
    """Twice from a stable 3 °C away until the relay changes, and back until it resets."""
    setpoint = technician.board.device[f"{direction}_setpoint"]
    span = _RAMP_FROM_K if direction == "high" else -_RAMP_FROM_K
    with technician.bath() as bath, technician.recording(f"alarm-{direction}.tcal", interval_s=5) as recorder:
        for _ in range(2):
            settle(bath, recorder, setpoint - span)
            for target in (setpoint + span, setpoint - span):
                ramp_until_contact(bath, recorder, target, _RAMP_K_PER_MIN, contact=direction)
                recorder.wait(30)
    source = {"file": recorder.path.name, "reference": REFERENCE, "contact": direction}
    return {"setpoint": setpoint, "direction": direction, **source}


def ramp_until_contact(bath: baths.Bath, recorder: Recorder, celsius: float, k_per_min: float, contact: str) -> None:
    """Ramp towards `celsius` until the contact has changed, or the bath is there."""
    recorder.poll(0)  # Earlier changes do not count.
    bath.ramp(celsius, k_per_min)
    while abs(bath.temperature() - celsius) > ARRIVED_K:
        if any(edge.contact == contact for edge in recorder.poll(LOOK_S).edges):
            return


def _plan(board: VirtualBoard) -> Tables:
    alarms = {name: {"setpoint": board.device[f"{name}_setpoint"], "contact": n} for n, name in board.contacts.items()}
    return alarms | {"sensor_range": [-30.0, 50.0]}


DEMO = Demo({"name": "医用温度报警器", "range": [2, 8]}, IN_BATH, _run, plan=_plan)
