"""A procedure's description, and a case: one job with its laboratory, ready to reduce."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thermocal.reduction.job import Job
from thermocal.reduction.lab import Lab
from thermocal.reduction.standards import Standard
from thermocal.wording import Text, Vocabulary


@dataclass(frozen=True)
class Conditions:
    """A specification's clause on the room, and its limits."""

    clause: str
    celsius: tuple[float, float]
    humidity: tuple[float, float]


@dataclass(frozen=True)
class Procedure:
    """What a specification's folder says of itself. docs/architecture.md lists the folder's parts."""

    name: str
    package: str
    number: str | None  # None while the specification is a draft
    job_type: type[Job]
    roles: Mapping[str, type[Standard]]  # the kind that each key of [standards] must name, if not `Other`
    principal: tuple[str, ...]  # the quantities that no certificate may leave out
    budgets: tuple[str, ...]  # the quantities that have one
    conditions: Conditions
    standards_clause: str
    method_clause: str
    valid_months: int | None = None  # the longest validity, for a verification (检定), which ends in a verdict

    @property
    def say(self) -> Vocabulary:
        return Vocabulary(self.package.rpartition(".")[2])

    @property
    def specification(self) -> Text:
        """The specification's title."""
        return self.say("title")

    def part(self, name: str) -> Any:
        """A module of its folder, imported only by those who need it."""
        return importlib.import_module(f"{self.package}.{name}")


@dataclass(frozen=True)
class Case:
    path: Path
    job: Job
    lab_path: Path
    lab: Lab
    procedure: Procedure
    locate: Callable[[str], Path]  # from a file's name in the job to the file
    issued_earlier: bool = False  # by a release that let a key go unused or unsaid

    @property
    def standard_names(self) -> dict[str, str]:
        """Each role that the job fills, and the standard's name in lab.toml."""
        return self.job.standards.model_dump(exclude_none=True)

    @property
    def standards(self) -> dict[str, Standard]:
        return {role: self.lab.standards[name] for role, name in self.standard_names.items()}

    @property
    def specification_number(self) -> str | None:
        return self.lab.specifications.get(self.procedure.name) or self.procedure.number
