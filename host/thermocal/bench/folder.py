"""One job's folder: job.toml as the commands know it, bench.toml beside it, and its recordings."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import tomlkit

from thermocal import documents, procedures
from thermocal.bench import editing, fields
from thermocal.bench.register import Register
from thermocal.bench.workspace import JOB_FILE, Workspace
from thermocal.errors import InputError
from thermocal.guided import plan, steps
from thermocal.guided.plan import Plan, Wire
from thermocal.guided.routine import Routine
from thermocal.guided.steps import Step
from thermocal.reduction.case import Case, Procedure
from thermocal.reduction.job import CorrectedEntry
from thermocal.reduction.results import Reduction
from thermocal.reduction.standards import Other, Sprt
from thermocal.schema import check_format, validate
from thermocal.specifications import PROCEDURES
from thermocal.toml_files import Key, Tables, get
from thermocal.wording import Language, Text, listing, say

DOCUMENTS = ("certificate.pdf", "record.pdf", "record.xlsx", "result.json")


class JobFolder:
    """It keeps nothing in memory, so the page, a run and a text editor all see the same job."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        self.workspace, self.name = workspace, name
        self.path = workspace.inside(workspace.root, name)
        self.register = Register(workspace.lab_path(self.path))

    def file(self, name: str) -> Path:
        return self.workspace.inside(self.path, name)

    def tables(self) -> Tables:
        """The job as it is written, which may be far from complete."""
        path = self.file(JOB_FILE)
        tables = editing.read(path)
        check_format(tables, path)
        if str(tables.get("procedure")) not in PROCEDURES:
            procedures.parse_job(tomlkit.dumps(tables), path)  # which says what is wrong
        return tables

    @property
    def procedure(self) -> Procedure:
        procedure: Procedure = PROCEDURES[self.tables()["procedure"]]
        return procedure

    @property
    def routine(self) -> Routine:
        return routine_of(self.procedure)

    @property
    def takes_ohms(self) -> bool:
        """Whether the reference's readings may be resistances."""
        return self.procedure.roles.get(self.routine.probes_role(self.tables())) is Sprt

    def plan_tables(self) -> Tables:
        path = self.file(plan.FILE_NAME)
        if path.exists():
            return editing.read(path)
        held = list(steps.held(self.routine.kinds, self.tables()))
        return {"format": 1} | (self.routine.followed(held) if held else {})

    def plan(self) -> Plan:
        path = self.file(plan.FILE_NAME)
        return self._parse_plan(self.plan_tables(), path if path.exists() else self.file(JOB_FILE))

    def steps(self) -> list[Step]:
        with editing.LOCK:
            tables, routine = self.tables(), self.routine
            return steps.merged(routine.planned(tables, self.plan()), steps.held(routine.kinds, tables))

    def wires(self) -> list[Wire]:
        return self.routine.wires(self.tables(), self.plan())

    def set(self, key: Key, value: object) -> None:
        with editing.editing(self.file(JOB_FILE)) as document:
            editing.put(document, key, value)

    def set_plan(self, key: Key, value: object) -> None:
        with self._editing_plan() as document:
            editing.put(document, key, value)

    def store(self, step: Step, readings: Mapping[str, Any]) -> None:
        """Put a step's readings into the job."""
        self.set_plan(("format",), 1)  # From now on the job's tables do not stand for its plan.
        with editing.editing(self.file(JOB_FILE)) as document:
            if not step.kind.single:
                editing.append(document, step.table, {**step.subject, **readings})
            elif document.get(step.table):
                raise InputError(say("bench.changed-meanwhile", step=step.label))
            else:
                for key, value in readings.items():
                    editing.put(document, (step.table, key), value)

    def repeat(self, step: Step, reason: str) -> None:
        """Take a step's readings out of the job, so that it is to do again. They stay in bench.toml."""
        if not reason.strip():
            raise InputError(say("bench.no-reason"))
        with editing.editing(self.file(JOB_FILE)) as document:
            self._entry(document, step)
            self.set_aside(step.key, step.entry or {}, reason)
            tables: Any = document[step.table]
            if step.kind.single or len(tables) == 1:
                del document[step.table]
            else:
                del tables[step.index]

    def set_aside(self, step_key: str, readings: Mapping[str, Any], reason: str) -> None:
        with self._editing_plan() as document:
            editing.append(document, "set_aside", {"step": step_key, "time": now(), "reason": reason, **readings})

    def correct(self, step: Step, key: Key, index: int, new: float, reason: str) -> None:
        """Change one typed reading of a finished step, at `key` in its table."""
        with editing.editing(self.file(JOB_FILE)) as document:
            values = get(self._entry(document, step), key)
            entry = self._correction(step, key[-1], index, float(values[index]), new, reason)
            values[index] = new
            editing.append(document, "corrected_entries", entry)

    def note_correction(self, step: Step, index: int, old: float, new: float, reason: str) -> None:
        """Keep the change of a display reading that is not in the job yet."""
        entry = self._correction(step, "device", index, old, new, reason)
        with editing.editing(self.file(JOB_FILE)) as document:
            editing.append(document, "corrected_entries", entry)

    def check_complete(self) -> None:
        """Name every value that a reduction cannot do without, and that is still blank."""
        tables, forms = self.tables(), fields.of_job(self.procedure)
        needed = [field for name, form in forms.items() for field in form if not field.in_optional or name in tables]
        if blank := [field.label for field in needed if field.required and get(tables, field.key) is None]:
            raise InputError(say("bench.incomplete", fields=listing(blank)))

    def settings(self, step: Step | None = None, readings: Mapping[str, Any] | None = None) -> Case:
        """The job without its readings, or with only these. It says what is missing for a run or a reduction."""
        procedure, path = self.procedure, self.file(JOB_FILE)
        of_readings = {kind.table for kind in self.routine.kinds}
        tables = {key: value for key, value in self.tables().items() if key not in of_readings}
        self.check_complete()
        tables |= self.routine.no_readings
        if step and readings:
            entry = {**step.subject, **readings}
            tables[step.table] = entry if step.kind.single else [entry]
        job = validate(procedure.job_type, tables, path)
        case = Case(path, job, self.register.path, self.register.load(), procedure, self.file)
        for role, name in case.standard_names.items():
            if not isinstance(case.lab.standards.get(name), procedure.roles.get(role, Other)):
                raise InputError(say("bench.no-standard", role=procedure.say(f"form.standards-{role}"), name=name))
        return case

    def reduce(self) -> Reduction:
        self.check_complete()
        with editing.LOCK:
            case = procedures.load(self.file(JOB_FILE), self.register.path, self.workspace.root)
        return procedures.reduce(replace(case, locate=self.file))

    def report(self, language: Language, *, amend: bool = False) -> documents.Report:
        for name in (*DOCUMENTS, "superseded"):
            self.file(name)  # An earlier certificate is read and filed away, so none of these may be a link out.
        return documents.report(self.path, language=language, amend=amend, root=self.workspace.root)

    @contextmanager
    def _editing_plan(self) -> Iterator[tomlkit.TOMLDocument]:
        path = self.file(plan.FILE_NAME)
        with editing.editing(path, if_missing="" if path.exists() else tomlkit.dumps(self.plan_tables())) as document:
            yield document
            self._parse_plan(document.unwrap(), path)

    def _parse_plan(self, tables: Tables, path: Path) -> Plan:
        """Format 1 lets a plan hold the keys of any specification. Those of the others mean nothing here."""
        check_format(tables, path)
        model, known = self.routine.plan_type, (routine_of(each).plan_type for each in PROCEDURES.values())
        others = {key for each in known for key in each.model_fields} - model.model_fields.keys()
        return validate(model, {key: value for key, value in tables.items() if key not in others}, path)

    def _entry(self, document: Any, step: Step) -> Any:
        """The step's table, if it is still what the user was looking at."""
        if step not in self.steps():
            raise InputError(say("bench.changed-meanwhile", step=step.label))
        return document[step.table] if step.kind.single else document[step.table][step.index]

    def _correction(self, step: Step, key: str, index: int, old: float, new: float, reason: str) -> dict[str, Any]:
        if not reason.strip():
            raise InputError(say("bench.no-reason"))
        which = say("bench.which-reading", step=step.label, column=column_label(key), number=index + 1)
        entry = {"entry": f"{which.zh} / {which.en}", "old": old, "new": new, "time": now(), "reason": reason}
        return validate(CorrectedEntry, entry, self.file(JOB_FILE)).model_dump()


def routine_of(procedure: Procedure) -> Routine:
    routine: Routine = procedure.part("guided").ROUTINE
    return routine


def column_label(key: str) -> Text | str:
    """A list of typed readings by its key. Probes go by their own names."""
    known = ("device", "display", "reference", "reference_ohms")
    return say(f"bench.column-{key.replace('display', 'device')}") if key in known else key


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)
