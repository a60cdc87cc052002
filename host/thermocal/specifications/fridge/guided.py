"""Its guided run: one quarter of an hour."""

from thermocal.guided.guide import Guide
from thermocal.guided.plan import Plan, Wire
from thermocal.guided.routine import Routine
from thermocal.guided.status import Script, Status
from thermocal.guided.steps import Kind
from thermocal.specifications.fridge import PROCEDURE, steadiness
from thermocal.specifications.fridge.course import Course
from thermocal.specifications.fridge.job import INTERVAL_S, RECORDS, Job
from thermocal.specifications.fridge.layouts import STANDARD, probes_needed
from thermocal.toml_files import Tables, get

say = PROCEDURE.say
_PLANE = ((0.1, 0.9), (0.9, 0.9), (0.5, 0.5), (0.1, 0.1), (0.9, 0.1))
READINGS = Kind(
    say, "readings", ("probes", "centre", "display"), single=True, free=("display",), optional=("display",),
    span_s=RECORDS * INTERVAL_S, rows=RECORDS, apart_c=5.0, extras={"repeatability": "numbers"},
)  # fmt: skip


def _readings(guide: Guide) -> Script[None]:
    """7.2.2. The first reading is the first minute mark."""
    job = guide.case.job
    assert isinstance(job, Job)
    if not guide.taking.values:
        yield from guide.settle(job.device.limits.stability)
        if not guide.hurried:
            yield from guide.wait(lambda: _unsteady(guide, job.setpoint))
    while (count := len(guide.taking.values)) < RECORDS:
        which, detail = {"number": count + 1, "count": RECORDS}, None
        if seconds := guide.seconds_read():
            mark_s = seconds[0] + count * INTERVAL_S
            if any(each - seconds[0] - number * INTERVAL_S > INTERVAL_S / 2 for number, each in enumerate(seconds)):
                mark_s, detail = seconds[-1] + INTERVAL_S, say("guided.off-schedule")
            yield from guide.pause(mark_s, INTERVAL_S, say("guided.next-reading", **which), detail)
        yield from guide.read(say("guided.read", **which), detail if count else say("guided.hint"))
    taking, count = guide.taking, len(guide.probes)
    readings = {"probes": guide.probes, "centre": guide.reference, "display": taking.values, "times": taking.times}
    yield from guide.finish(readings | ROUTINE.positions(count), guide.seconds_read()[-1])


def _unsteady(guide: Guide, setpoint: float) -> Status | None:
    """What the reduction would say against the last quarter of an hour."""
    series = guide.live.series
    window = series.seconds[series.seconds >= series.seconds[-1] - (RECORDS - 1) * INTERVAL_S]
    course = Course.of(series.seconds, [series.channel(name).values for name in guide.probes], window)
    found = steadiness.disturbed(course) or steadiness.unproven(course, setpoint)
    if found is None:
        return None
    return Status(say("guided.settling"), say("chamber-unsteady", text=found), may_hurry=True)


class _Routine(Routine):
    kinds, scripts = (READINGS,), {"readings": _readings}
    interval_s = 5.0  # time for 16 precise channels
    # Above 2 m³ the layout is the user's (7.2.1.3). The page offers the corners and the centre of each plane.
    layouts = STANDARD | {15: [[x, y, z] for z in (0.9, 0.5, 0.1) for x, y in _PLANE]}
    no_readings = {"readings": {"probes": ["—"]}}

    def wires(self, tables: Tables, plan: Plan) -> list[Wire]:
        volume = get(tables, ("device", "volume"))
        count = probes_needed(volume if isinstance(volume, int | float) else 0) or max(self.layouts)
        return plan.wires if len(plan.wires) in self.layouts else [Wire(input=n + 1) for n in range(count)]

    def positions(self, count: int) -> Tables:
        return {"layout": "standard"} if count in STANDARD else {"positions": self.layouts[count]}


ROUTINE = _Routine()
