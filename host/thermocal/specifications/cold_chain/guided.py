"""Its guided run: the points. A response time comes from the device's own record or a stopwatch."""

import math
from collections.abc import Iterable, Sequence

from thermocal.guided.guide import Guide
from thermocal.guided.points import POINTS, AtPoints, PointsPlan, device_range, point
from thermocal.guided.status import Script
from thermocal.guided.steps import Kind, Step
from thermocal.reduction.standards import Bath
from thermocal.specifications.cold_chain import PROCEDURE, reduction
from thermocal.toml_files import Tables

RESPONSE = Kind(PROCEDURE.say, "response", ("device",), single=True, figures=("initial", "final", "seconds"))
_POINTS = 5  # 7.2


class _Plan(PointsPlan):
    response: bool = True


def _point(guide: Guide) -> Script[None]:
    bath = guide.case.standards["bath"]
    assert isinstance(bath, Bath)
    return point(guide, reduction.RULES[reduction.enclosure(bath)])


class _Routine(AtPoints):
    kinds, scripts, plan_type = (POINTS, RESPONSE), {"points": _point}, _Plan
    of_the_day = ("insulation", "rtp_after")

    def planned(self, tables: Tables, plan: _Plan) -> Iterable[Step]:
        return [*super().planned(tables, plan), *[Step(RESPONSE)] * plan.response]

    def followed(self, held: Sequence[Step]) -> Tables:
        return super().followed(held) | {"response": any(step.kind is RESPONSE for step in held)}

    def settings(self, tables: Tables) -> dict[str, tuple[str, ...]]:
        return {"plan": ("points", "reading_interval_s", "response", "timeout_min")}

    def usual_points(self, tables: Tables) -> list[float]:
        """7.2: both ends, 0 °C and whole tens between, evenly spread, and taken from 0 °C outwards."""
        if not (ends := device_range(tables)):
            return []
        chosen = {*ends, min(max(0.0, ends[0]), ends[1])}
        first, last = max(ends[0], reduction.SCOPE_C[0]), min(ends[1], reduction.SCOPE_C[1])
        tens = {10.0 * each for each in range(math.ceil(first / 10), math.floor(last / 10) + 1)}
        while len(chosen) < _POINTS and tens - chosen:
            chosen.add(max(sorted(tens - chosen), key=lambda ten: min(abs(ten - each) for each in chosen)))
        return sorted(chosen, key=lambda each: (each > 0, abs(each)))


ROUTINE = _Routine()
