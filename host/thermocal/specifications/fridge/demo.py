"""Its demo, in the scene `sim:fridge`."""

from thermocal.guided.demo import Demo, Technician
from thermocal.toml_files import Tables


def _run(technician: Technician) -> Tables:
    """7.2.2: nine probes, and the display once a minute for a quarter of an hour."""
    with technician.recording("fridge.tcal", interval_s=10) as recorder:
        display, times = technician.read_device(recorder, 16, every_s=60)
        recorder.wait(10)
    probes = [probe.name for probe in recorder.setup.probes]
    readings: Tables = {"file": recorder.path.name, "probes": probes, "centre": "P5", "layout": "standard"}
    readings |= {"display": display, "times": times}
    return {"setpoint": technician.board.device["setpoint"], "load": "empty", "readings": readings}


_DEVICE = {"name": "医用冷藏箱", "volume": 0.8, "range": [2, 8]}
DEMO = Demo(_DEVICE, {"reference": "scanner"}, _run, settings=lambda board: {"setpoint": board.device["setpoint"]})
