"""Its guided run: the points, and for each trip (7.2.3) settling 3 °C short of it and ramping until it changes."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal, cast

from pydantic import Field

from thermocal.guided.guide import Guide
from thermocal.guided.plan import Plan, Wire
from thermocal.guided.points import POINTS, AtPoints, PointsPlan, device_range, point
from thermocal.guided.status import Pressed, Script, Status
from thermocal.guided.steps import Kind, Step
from thermocal.protocol.wiring import contact_name
from thermocal.schema import Celsius, Strict
from thermocal.specifications.alarm import PROCEDURE, ramps, reduction, trips
from thermocal.toml_files import Tables

say = PROCEDURE.say
TRIPS = Kind(
    say, "trips", ("reference", "contact"), ("setpoint", "direction"), recurs=True, rows=1, extras={"tripped": "unless"}
)
PAGE_KEY = 0  # in place of a contact's input: the technician presses a key when the alarm sounds
_BEYOND_C = 3.0  # An alarm that is still quiet this far past its set point did not trip.
_NEAR_C = 0.5  # to either end of a ramp: by the reference, a bath is never exactly where it was set
_AFTER_S = 15.0  # The ramp goes on a little, so that the reference is known on both sides of the change.
_LATE_CHANGE_S = 300.0  # for the rest of the ramp, and for an alarm that waits before it sounds


class _Alarm(Strict):
    setpoint: Celsius | None = None
    contact: Literal[0, 1, 2, 3, 4, 5] = 0


class _Plan(PointsPlan):
    high: _Alarm = Field(default_factory=_Alarm)
    low: _Alarm = Field(default_factory=_Alarm)
    rate: Annotated[float, Field(ge=0.05, le=ramps.FASTEST_C_PER_MIN)] = 0.2  # °C/min
    resets: bool = False  # ramp back after each trip, for the switching differential

    @property
    def alarms(self) -> dict[str, _Alarm]:
        return {name: each for name, each in (("high", self.high), ("low", self.low)) if each.setpoint is not None}


def _point(guide: Guide) -> Script[None]:
    return point(guide, reduction.RULES["bath" if guide.source.is_bath else "transfer"])


def _trip(guide: Guide) -> Script[None]:
    plan = cast(_Plan, guide.plan)
    live, source, direction = guide.live, guide.source, guide.step.subject["direction"]
    number, start = getattr(plan, direction).contact, ROUTINE.needs(guide.step)[0]
    contact = None if number == PAGE_KEY else contact_name(number)
    yield from guide.bring_bath_to(reduction.RULES["bath"].stability, start, ramps.START_ALLOWANCE_C)
    if contact:
        state = live.at_rest.setdefault(direction, live.closed(contact))
        latched = Status(say("guided.latched"), wants="attention", may_hurry=True)
        yield from guide.wait(lambda: None if live.closed(contact) == state else latched)
    from_s = max(live.now_s - ramps.HOLD.duration_s, live.unbroken_from_s, 0.0)
    end = source.nearest_allowed(guide.step.subject["setpoint"] + _sign(guide.step) * _BEYOND_C)
    tripped_s = yield from _ramp(guide, start, end, contact, "ramping")
    if tripped_s is not None and contact and plan.resets:
        yield from _ramp(guide, end, start, contact, "ramping-back")
    until_s = live.now_s
    if not source.by_hand:
        yield from source.hold()
    how: dict[str, Any] = {"contact": contact} if contact else {"times": [live.moment(tripped_s)] if tripped_s else []}
    window = {"start": live.moment(from_s), "end": live.moment(until_s)}
    yield from guide.finish(window | {"reference": guide.reference} | how, until_s)
    yield from source.hold()


def _ramp(guide: Guide, start: float, end: float, contact: str | None, key: str) -> Script[float | None]:
    """Ramp to `end` until the contact changes or the key is pressed, and say when that was."""
    live, rate, began_s, arrived_s = guide.live, cast(_Plan, guide.plan).rate, guide.live.now_s, math.inf
    message = say(f"guided.{key}", celsius=end, rate=rate)
    hint = say("guided.watching", contact=contact) if contact else say("guided.press-at-alarm")

    def look() -> Status | None:
        nonlocal arrived_s
        value = live.value(guide.reference)
        if value is not None and math.copysign(1, end - start) * (end - value) < _NEAR_C:
            arrived_s = min(arrived_s, live.last_s)
        if (contact and live.edges(contact, began_s)) or live.last_s > arrived_s + _LATE_CHANGE_S:
            return None
        # The Enter that started the ramp, if pressed twice, must not pass for the alarm.
        listens = not contact and (value is None or abs(value - start) > _NEAR_C)
        return Status(message, hint, "alarm" if listens else None)

    yield from guide.source.ramp(end, rate)
    answer = yield from guide.wait(look, allowed_s=60 * abs(end - start) / rate)
    changes = live.edges(contact, began_s) if contact else [answer] if isinstance(answer, Pressed) else []
    if not changes:
        return None
    yield from guide.pause(changes[0].seconds + _AFTER_S, _AFTER_S, say("guided.changed"))
    return changes[0].seconds


def _sign(step: Step) -> int:
    return 1 if step.subject["direction"] == "high" else -1


class _Routine(AtPoints):
    kinds, scripts, plan_type = (POINTS, TRIPS), {"points": _point, "trips": _trip}, _Plan
    of_the_day = ("appearance", "rtp_after")

    def planned(self, tables: Tables, plan: _Plan) -> Iterable[Step]:
        yield from super().planned(tables, plan)
        for direction, alarm in plan.alarms.items() if tables.get("method") == "bath" else ():
            yield from [Step(TRIPS, {"setpoint": alarm.setpoint, "direction": direction})] * trips.WANTED

    def followed(self, held: Sequence[Step]) -> Tables:
        alarms = [step.subject for step in held if step.subject.get("direction") in ("high", "low")]
        return super().followed(held) | {each["direction"]: {"setpoint": each["setpoint"]} for each in alarms}

    def settings(self, tables: Tables) -> dict[str, tuple[str, ...]]:
        cards = {"plan": (*super().settings(tables)["plan"], "sensor_range")}
        alarms = ("high.setpoint", "high.contact", "low.setpoint", "low.contact", "rate", "resets")
        return cards | {"alarms": alarms} if self.in_bath(tables) else cards

    def usual_points(self, tables: Tables) -> list[float]:
        ends = device_range(tables) if tables.get("method") == "bath" else None
        return [ends[0], round(sum(ends) / 2, 6), ends[1]] if ends else []  # 7.2.2.1

    def in_bath(self, tables: Tables) -> bool:
        return tables.get("method") != "transfer"

    def needs(self, step: Step) -> list[float]:
        if step.kind is POINTS:
            return [step.subject["nominal"]]
        beyond = -ramps.START_C, trips.LIMIT_C
        return [round(step.subject["setpoint"] + _sign(step) * each, 6) for each in beyond]

    def wires(self, tables: Tables, plan: Plan) -> list[Wire]:
        return super().wires(tables, plan) if self.in_bath(tables) else plan.wires[:1] or [Wire(input=1)]

    def contacts(self, plan: _Plan) -> Iterable[int]:
        return sorted({alarm.contact for alarm in plan.alarms.values()} - {PAGE_KEY})

    def probes_role(self, tables: Tables) -> str:
        return "reference" if self.in_bath(tables) else "transfer"


ROUTINE = _Routine()
