"""What the steps are made of: waiting, settling, and reading the device's display."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Protocol

from thermocal.guided.live import Live
from thermocal.guided.plan import Plan, Taking
from thermocal.guided.source import Source
from thermocal.guided.status import Answer, Choice, Pressed, Script, Status, Typed
from thermocal.guided.steps import Step
from thermocal.reduction.case import Case
from thermocal.reduction.stability import Stability
from thermocal.wording import Text, listing, say

_LARGEST_TRIM_K = 2.0  # A bath further out than this is not just a little miscalibrated.


class Folder(Protocol):
    """Where a run keeps its job and its progress."""

    def plan(self) -> Plan: ...
    def steps(self) -> list[Step]: ...
    def set_plan(self, key: tuple[str, ...], value: object) -> None: ...
    def store(self, step: Step, readings: Mapping[str, Any]) -> None: ...
    def set_aside(self, step_key: str, readings: Mapping[str, Any], reason: str) -> None: ...


class Guide:
    """One step's view of the run. `taking` is on disk whenever it holds anything."""

    def __init__(self, folder: Folder, case: Case, plan: Plan, live: Live, source: Source, step: Step) -> None:
        self.folder, self.case, self.plan, self.live, self.source, self.step = folder, case, plan, live, source, step
        self.probes = [channel.name for channel in live.series.channels if channel.unit == "°C"]
        self.reference = self.probes[len(self.probes) // 2 if "centre" in step.kind.columns else 0]
        self.file, self.say = live.recorder.path.name, case.procedure.say
        self.hurried = False
        self.taking = Taking(step=step.key, file=self.file)
        if kept := folder.plan().taking:
            if (kept.step, kept.file) == (step.key, self.file):
                self.taking = kept
            else:
                self.discard(kept, "interrupted")

    def keep(self, **changes: Any) -> None:
        taking = self.taking.model_copy(update=changes)
        self.folder.set_plan(("taking",), taking.model_dump(exclude_none=True))
        self.taking = taking

    def discard(self, taking: Taking, reason: str) -> None:
        if taking.values:
            self.folder.set_aside(taking.step, taking.model_dump(exclude={"step"}, exclude_none=True), reason)
        self.folder.set_plan(("taking",), None)

    def finish(self, readings: Mapping[str, Any], until_s: float) -> Script[None]:
        """Put the step into the job, once the recording has all of it."""
        while self.live.last_s < until_s:
            yield Status(say("guided.completing"), left_s=max(0.0, until_s - self.live.now_s))
        self.folder.store(self.step, {"file": self.file, **readings})
        self.folder.set_plan(("taking",), None)

    def seconds_read(self) -> list[float]:
        return [self.live.series.offset(moment) for moment in self.taking.times]

    def pause(self, until_s: float, whole_s: float, message: Text, detail: Text | None = None) -> Script[None]:
        while (left_s := until_s - self.live.now_s) > 0:
            yield Status(message, detail, left_s=left_s, whole_s=whole_s)

    def read(
        self, message: Text, detail: Text | None = None, as_long_as: Callable[[], bool] = lambda: True
    ) -> Script[None]:
        """Ask for one display reading, and keep it with the moment at which it was given."""
        while as_long_as():
            if isinstance(answer := (yield Status(message, detail, "reading")), Typed):
                moment = self.live.moment(answer.seconds)
                self.keep(times=[*self.taking.times, moment], values=[*self.taking.values, answer.value])
                return

    def wait(self, look: Callable[[], Status | None], allowed_s: float = 0.0) -> Script[Answer]:
        """Show what `look` gives until that is None, and call the technician at the time-out.

        Returns the answer that cut the wait short, if one did.
        """
        since_s = self.live.now_s
        while status := look():
            if (waited_s := self.live.now_s - since_s) > allowed_s + 60 * self.plan.timeout_min:
                late = say("guided.timed-out", minutes=int(waited_s // 60), message=status.message)
                status = replace(status, message=late, wants="attention")
            answer = yield status
            heard_alarm = isinstance(answer, Pressed) and status.wants == "alarm"
            if heard_alarm or (answer is Choice.HURRY and status.may_hurry):
                return answer
            if answer is Choice.WAIT:
                since_s, allowed_s = self.live.now_s, 0.0
        return None

    def unsettled(self, rule: Stability, target: float | None = None, tolerance_c: float = 0.0) -> Status | None:
        """Why the probes are not yet stable by `rule`, with the reference near `target`, if they are not."""
        message = say("guided.settling") if target is None else say("guided.settling-at", celsius=target)
        value, left_s = self.live.value(self.reference), self._to_go(rule)
        if faulty := [name for name in self.probes if self.live.value(name) is None]:
            return Status(message, say("guided.no-reading", names=listing(faulty)), may_hurry=value is not None)
        if target is not None and value is not None and round(abs(value - target), 6) > tolerance_c:
            detail = say("guided.off-target", off=f"{value - target:+.2f}", allowed=tolerance_c)
            return Status(message, detail, may_hurry=True)
        detail = say("guided.rule", band=rule.band_c, minutes=rule.duration_s / 60)
        return Status(message, detail, None, left_s, rule.duration_s, may_hurry=True) if left_s else None

    def settle(self, rule: Stability, target: float | None = None, tolerance_c: float = 0.0) -> Script[None]:
        """Wait for stability, unless the technician has chosen to go on without it."""
        if not self.hurried:
            self.hurried = bool((yield from self.wait(lambda: self.unsettled(rule, target, tolerance_c))))

    def bring_bath_to(self, rule: Stability, target: float, tolerance_c: float) -> Script[None]:
        """A bath that settles beside its set point, by the reference, is trimmed once."""
        yield from self.source.go_to(target)
        judged_from_s = self.live.now_s + rule.duration_s  # Until then it may be steady at the last point.

        def look() -> Status | None:
            steady = self.live.fresh and self.live.now_s > judged_from_s and not self._to_go(rule)
            return None if steady else self.unsettled(rule, target, tolerance_c)

        self.hurried = bool((yield from self.wait(look)))
        if not self.hurried and (value := self.live.value(self.reference)) is not None:
            self.source.compare(value)
            trimmed = self.source.nearest_allowed(2 * target - value)
            if tolerance_c < abs(value - target) <= _LARGEST_TRIM_K and trimmed != target:
                yield from self.source.go_to(trimmed)
        yield from self.settle(rule, target, tolerance_c)

    def paired(self) -> list[tuple[float, float | None]]:
        """The readings so far, each with the reference at its moment."""
        references = [self.live.value_at(self.reference, seconds) for seconds in self.seconds_read()]
        return list(zip(self.taking.values, references, strict=True))

    def _to_go(self, rule: Stability) -> float:
        series = self.live.series
        # No stretch counts across a hole: nobody knows what happened in it.
        first = int(series.seconds.searchsorted(self.live.unbroken_from_s))
        return max(
            rule.seconds_to_go(series.seconds[first:], series.channel(name).values[first:]) for name in self.probes
        )
