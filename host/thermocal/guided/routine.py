"""How a specification is carried out on the page. Its `guided.py` has a `ROUTINE` that overrides what differs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar

from thermocal.errors import InputError
from thermocal.guided.guide import Guide
from thermocal.guided.plan import Plan, Wire
from thermocal.guided.status import Script
from thermocal.guided.steps import Kind, Step
from thermocal.instruments.logger import Contact, Probe, Setup
from thermocal.protocol.wiring import contact_name
from thermocal.reduction.case import Case
from thermocal.reduction.standards import Sprt, Standard, Thermometer
from thermocal.toml_files import Tables
from thermocal.wording import say


class Routine:
    """`tables` is the job as written, which may be far from complete, and `plan` is of `plan_type`."""

    kinds: tuple[Kind, ...]
    scripts: Mapping[str, Callable[[Guide], Script[None]]]  # for each table that the logger can measure
    plan_type: type[Plan] = Plan
    interval_s = 2.0
    layouts: ClassVar[Mapping[int, list[list[float]]]] = {}  # the probes' places by their number, the centre midway
    many_probes = False  # The technician may add more.
    of_the_day: tuple[str, ...] = ()  # its own keys of the job that one for the same device a year later lacks
    renewed: ClassVar[Tables] = {}  # and those that it then has
    no_readings: ClassVar[Tables] = {}  # what makes a job valid before it has any

    def planned(self, tables: Tables, plan: Any) -> Iterable[Step]:
        return map(Step, self.kinds)

    def followed(self, held: Sequence[Step]) -> Tables:
        """The plan that a job made without the page has followed."""
        return {}

    def settings(self, tables: Tables) -> dict[str, tuple[str, ...]]:
        """The plan's dotted keys that the page shows, by the titles of their cards."""
        return {"plan": ("timeout_min",)}

    def usual_points(self, tables: Tables) -> list[float]:
        """The specification's own points for this device, in its order; none while the job does not tell enough."""
        return []

    def in_bath(self, tables: Tables) -> bool:
        return False

    def needs(self, step: Step) -> Iterable[float]:
        """The temperatures that the bath must be allowed to reach for a result to mean anything."""
        return [value for value in step.subject.values() if isinstance(value, int | float)]

    def wires(self, tables: Tables, plan: Plan) -> list[Wire]:
        """One for each place of a layout. Without one, the reference comes first."""
        return [Wire(input=0, sensor="sprt")]

    def contacts(self, plan: Any) -> Iterable[int]:
        return ()

    def probes_role(self, tables: Tables) -> str:
        """The role of the standard whose probes are on the logger."""
        return "reference"

    def standard(self, case: Case) -> Standard:
        return case.standards[self.probes_role(case.job.model_dump())]

    def setup(self, case: Case, plan: Plan, interval_s: float | None = None, duration_s: float | None = None) -> Setup:
        """What the logger is to measure."""
        wired = self.wires(case.job.model_dump(), plan)
        if wired[0].is_pressure:
            raise InputError(say("guided.pressure-first"))
        probes = [Probe(wire.input, wire.name, wire.sensor, _parameters(wire, self.standard(case))) for wire in wired]
        contacts = [Contact(number, contact_name(number)) for number in self.contacts(plan)]
        return Setup(probes, contacts, interval_s or self.interval_s, duration_s)

    def positions(self, count: int) -> Tables:
        """What a job must say of a layout of so many probes."""
        return {}


def _parameters(wire: Wire, standard: Standard) -> dict[str, Any]:
    """The probe's own coefficients, so that the live values are those that the reduction will find."""
    if wire.is_pressure:
        return {"low": wire.low_kpa, "high": wire.high_kpa}
    if isinstance(standard, Sprt):
        return {"rtp": standard.rtp, **standard.coefficients}
    if isinstance(standard, Thermometer) and wire.sensor == "pt100" and wire.name in standard.coefficients:
        return standard.coefficients[wire.name].model_dump(exclude_none=True)
    return {}
