"""The step in which the technician reads a display at a steady temperature."""

from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any

from pydantic import Field

from thermocal.guided.guide import Guide
from thermocal.guided.plan import Plan
from thermocal.guided.routine import Routine
from thermocal.guided.status import Script
from thermocal.guided.steps import Kind, Step
from thermocal.reduction.stability import Rule
from thermocal.schema import Celsius
from thermocal.toml_files import Tables, get
from thermocal.wording import say

_BOTH = ("reference", "device")
POINTS = Kind(say, "points", _BOTH, ("nominal",), free=_BOTH, rows=5, apart_c=1.0, extras={"repeatability": "numbers"})


class PointsPlan(Plan):
    points: Annotated[list[Celsius], Field(max_length=50)] | None = None  # None: the specification's own
    reading_interval_s: Annotated[float, Field(ge=5, le=600)] = 30


class AtPoints(Routine):
    """Its first kind of step is the point."""

    plan_type: type[PointsPlan] = PointsPlan

    def planned(self, tables: Tables, plan: Any) -> Iterable[Step]:
        points = self.usual_points(tables) if plan.points is None else plan.points
        return [Step(self.kinds[0], {"nominal": at}) for at in points]

    def followed(self, held: Sequence[Step]) -> Tables:
        return {"points": [step.subject["nominal"] for step in held if "nominal" in step.subject]}

    def settings(self, tables: Tables) -> dict[str, tuple[str, ...]]:
        return {"plan": ("points", "reading_interval_s", "timeout_min")}

    def in_bath(self, tables: Tables) -> bool:
        return True


def device_range(tables: Tables) -> tuple[float, float] | None:
    match get(tables, ("device", "range")):
        case [int(low) | float(low), int(high) | float(high)] if -273 < low < high < 1000:
            return float(low), float(high)
    return None


def point(guide: Guide, rule: Rule, before: Callable[[Guide], Script[None]] | None = None) -> Script[None]:
    """`before` comes ahead of each reading, once the temperature is stable."""
    assert isinstance(guide.plan, PointsPlan)
    interval_s, hint = guide.plan.reading_interval_s, guide.say.find("guided.hint")
    criteria = rule.stability, guide.step.subject["nominal"], rule.tolerance_c
    if guide.source.is_bath and len(guide.taking.values) < rule.readings:
        yield from guide.bring_bath_to(*criteria)
    while (count := len(guide.taking.values)) < rule.readings:
        which = {"number": count + 1, "count": rule.readings}
        if count:
            due_s = guide.seconds_read()[-1] + interval_s
            yield from guide.pause(due_s, interval_s, say("guided.next-reading", **which))
        yield from guide.settle(*criteria)
        if before:
            yield from before(guide)
        yield from guide.read(
            say("guided.read", **which), hint, lambda: guide.hurried or not guide.unsettled(*criteria)
        )
    taking = guide.taking
    readings = {"reference": guide.reference, "device": taking.values, "times": taking.times}
    ambient = {} if taking.ambient is None else {"ambient": taking.ambient}
    yield from guide.finish(ambient | readings, guide.seconds_read()[-1])
