"""Its demo, in the scene `sim:ear`."""

from thermocal.guided.demo import IN_BATH, Demo, Technician
from thermocal.toml_files import Tables


def _run(technician: Technician) -> Tables:
    """7.3: an initial verification, with three readings at each of its three temperatures."""
    points = technician.points("ear-points.tcal", [35.0, 37.0, 41.5], readings=3)
    checks = dict.fromkeys(("appearance", "optics", "operation", "mode_indication"), True)
    return {"verification": "initial", "checks": checks, "points": points}


DEMO = Demo(
    {"name": "红外耳温计", "range": [34, 43], "probe_covers": True, "test_mode": "示例：长按测量键 3 s"},
    IN_BATH | {"blackbody": "blackbody", "apparatus": "apparatus"},
    _run,
    shows=lambda result: result.quantity == "laboratory_error",
    settings=lambda board: {"verification": "initial"},
)
