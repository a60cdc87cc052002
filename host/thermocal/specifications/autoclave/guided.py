"""Its guided run: a sterilizer's programme, for its thermometer (6.2) or for its chamber (annex B)."""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from thermocal.guided.guide import Guide
from thermocal.guided.plan import Plan, Wire
from thermocal.guided.routine import Routine
from thermocal.guided.status import Script, Status, confirm
from thermocal.guided.steps import Kind, Step
from thermocal.specifications.autoclave import PROCEDURE, phases, stays
from thermocal.specifications.autoclave.job import Job
from thermocal.specifications.autoclave.plateaus import DISPLAY_INTERVAL_S
from thermocal.specifications.autoclave.run import PROBES
from thermocal.toml_files import Tables

say, _BOTH = PROCEDURE.say, ("reference", "device")
CYCLES = Kind(say, "cycles", _BOTH, recurs=True, free=_BOTH, rows=14, apart_c=5.0)
DISTRIBUTION = Kind(say, "distribution", ("probes", "pressure"), ("load",), recurs=True, optional=("pressure",))
_COOL_C = 20.0  # This far below the sterilization temperature no cycle is under way, and F0 gains next to nothing.


class _Plan(Plan):
    loads: list[Literal["empty", "small", "full"]] = Field(default_factory=list)


def _cycle(guide: Guide) -> Script[None]:
    job, live, reads_display = guide.case.job, guide.live, guide.step.table == "cycles"
    assert isinstance(job, Job)
    level = job.sterilization_temperature
    if guide.taking.start is None:
        if not reads_display:
            yield from confirm(say("guided.load", load=say(f"forms.load-{guide.step.subject['load']}")))
        cooling = Status(say("guided.cooling"))
        yield from guide.wait(lambda: None if _is_cool(guide, level) else cooling)
        guide.keep(start=live.moment(live.last_s))
    start_s = live.series.offset(guide.taking.start or live.moment(0))
    while (end_s := _end(guide, start_s, level)) is None:
        if not _is_hot(guide, level):
            yield from guide.wait(lambda: _off_plateau(guide, start_s, level))
        elif reads_display:
            yield from _read(guide, level)
        else:
            yield Status(say("guided.plateau"))
    yield from _finish(guide, start_s, end_s)


def _off_plateau(guide: Guide, start_s: float, level: float) -> Status | None:
    if _is_hot(guide, level) or _end(guide, start_s, level) is not None:
        return None
    return Status(say("guided.cooling") if _plateau(guide, start_s, level) else say("guided.heating", celsius=level))


def _read(guide: Guide, level: float) -> Script[None]:
    """6.2.3: each 30 s, counted from the first reading."""
    seconds, number = guide.seconds_read(), len(guide.taking.values) + 1
    if seconds:
        due_s = seconds[0] + (round((seconds[-1] - seconds[0]) / DISPLAY_INTERVAL_S) + 1) * DISPLAY_INTERVAL_S
        yield from guide.pause(due_s, DISPLAY_INTERVAL_S, say("guided.next-on-plateau", number=number))
    yield from guide.read(say("guided.read-on-plateau", number=number), None, lambda: _is_hot(guide, level))


def _finish(guide: Guide, start_s: float, end_s: float) -> Script[None]:
    """The thermometer's cycles run with the chamber empty, so each also serves as a run of the empty load."""
    live, taking = guide.live, guide.taking
    window = {"start": live.moment(start_s), "end": live.moment(end_s)}
    gauges = [each.name for each in live.series.channels if each.unit == "kPa"]
    chamber = window | {"probes": guide.probes} | ({"pressure": gauges[0]} if gauges else {})
    if guide.step.table == "distribution":
        yield from guide.finish(chamber, end_s)
    elif len(taking.values) < 2:
        guide.discard(taking, "too few readings")
        yield from confirm(say("guided.plateau-missed"))
    else:
        yield from guide.finish(
            window | {"reference": guide.reference, "device": taking.values, "times": taking.times}, end_s
        )
        empty = next(
            (step for step in guide.folder.steps() if step.subject.get("load") == "empty" and not step.entry), None
        )
        if empty:
            guide.folder.store(empty, {"file": guide.file, **chamber})


def _is_hot(guide: Guide, level: float) -> bool:
    """By the last scan, so that the prompts go on while the cable is out."""
    return bool(_holding(guide, level)[-1])


def _holding(guide: Guide, level: float) -> NDArray[np.bool_]:
    """The scans at the temperature, and those of a chamber that has settled a little below it."""
    seconds, celsius = guide.live.series.seconds, guide.live.series.channel(guide.reference).values
    earlier = [np.interp(seconds - stays.PULSE_S * part, seconds, celsius, left=np.nan) for part in (0.5, 1)]
    is_level = (np.abs(celsius - earlier) <= stays.LEVEL_C).all(axis=0)
    return np.asarray((celsius >= level) | (is_level & (celsius >= level - stays.NEAR_C)))


def _is_cool(guide: Guide, level: float) -> bool:
    value = guide.live.value(guide.reference)
    return value is not None and value < level - _COOL_C


def _plateau(guide: Guide, start_s: float, level: float) -> float | None:
    """When the reference had been at the temperature for longer than a pulse, if it has."""
    series = guide.live.series
    hot = series.seconds[(series.seconds >= start_s) & _holding(guide, level)]
    count = int(stays.PULSE_S / guide.live.recorder.setup.interval_s)
    return float(hot[count]) if len(hot) > count else None


def _end(guide: Guide, start_s: float, level: float) -> float | None:
    """The first scan after the plateau with every probe cool. It is found in the recording, so a resumed run agrees."""
    if (plateau_s := _plateau(guide, start_s, level)) is None:
        return None
    series = guide.live.series
    hottest = np.fmax.reduce([series.channel(name).values for name in guide.probes])
    cool = series.seconds[(series.seconds > plateau_s) & (hottest < level - _COOL_C)]
    return float(cool[0]) if len(cool) else None


class _Routine(Routine):
    kinds, scripts, plan_type = (CYCLES, DISTRIBUTION), {"cycles": _cycle, "distribution": _cycle}, _Plan
    interval_s, many_probes = 1.0, True  # B.3.3's rate for the pressure

    def planned(self, tables: Tables, plan: _Plan) -> Iterable[Step]:
        yield from [Step(CYCLES)] * phases.CYCLES
        for load in (load for load in PROBES if load in plan.loads):
            yield from [Step(DISTRIBUTION, {"load": load})] * phases.CYCLES

    def followed(self, held: Sequence[Step]) -> Tables:
        return {"loads": list(dict.fromkeys(step.subject["load"] for step in held if step.subject))}

    def settings(self, tables: Tables) -> dict[str, tuple[str, ...]]:
        return {"plan": ("timeout_min", "loads")}

    def wires(self, tables: Tables, plan: Plan) -> list[Wire]:
        return plan.wires or [Wire(input=1)]


ROUTINE = _Routine()
