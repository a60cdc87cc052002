"""Its demo, in the scene `sim:logger`."""

import csv
from datetime import datetime

from thermocal.guided.demo import IN_BATH, REFERENCE, Demo, Technician
from thermocal.toml_files import Tables

_TRIPLE_POINT_CELSIUS = 0.01


def _run(technician: Technician) -> Tables:
    """7.2: five points outwards from 0 °C, and the SPRT's triple point afterwards. 7.3: the response time."""
    points = technician.points("logger-points.tcal", [0.0, -10.0, -20.0, 10.0, 20.0], readings=4)
    response = _step_response(technician, -15.0)
    return {"rtp_after": _triple_point_ohms(technician), "points": points, "response": response}


def _step_response(technician: Technician, celsius: float) -> Tables:
    """The device's own export of its probe's plunge into a second bath."""
    board, name = technician.board, "logger-step.csv"
    with (technician.folder / name).open("w", encoding="utf-8", newline="") as file:
        export = csv.writer(file)
        export.writerow(["time [simulated]", "probe (°C)"])
        for second in range(240):
            if second == 60:
                board.move_device(celsius)
            export.writerow([datetime.fromtimestamp(int(board.clock.time())), board.display()])
            board.advance(1)
    return {"file": name, "device": 2}


def _triple_point_ohms(technician: Technician) -> float:
    sprt = technician.board.channels[0]
    technician.board.connect(sprt.address, sprt.sensor, _TRIPLE_POINT_CELSIUS, **sprt.parameters)
    with technician.recording("logger-triple-point.tcal", interval_s=2) as recorder:
        ohms = recorder.poll(60).channel(REFERENCE).ohms
    assert ohms is not None
    return round(float(ohms.mean()), 5)


_DEVICE = {"name": "冷链温度记录仪", "range": [-20, 20], "sensor": "external", "supply": "battery", "mpe": 0.5}
DEMO = Demo(_DEVICE, IN_BATH | {"timer": "timer", "triple_point_cell": "triple-point"}, _run)
