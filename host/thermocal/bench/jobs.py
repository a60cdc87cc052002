"""The workspace's jobs: listing them, and making new ones."""

import tomllib
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, Literal

from thermocal.bench import editing
from thermocal.bench.folder import DOCUMENTS, JobFolder
from thermocal.bench.workspace import JOB_FILE, Workspace, file_name
from thermocal.errors import InputError
from thermocal.files import as_reported
from thermocal.guided import plan
from thermocal.procedures import blanks
from thermocal.specifications import PROCEDURES
from thermocal.toml_files import Tables, get
from thermocal.wording import Text, say

State = Literal["new", "interrupted", "started", "measured", "changed", "reported", "broken"]
# What was found or decided on the day. A job for the same device a year later starts without it.
_OF_THE_DAY = (
    *((key,) for key in ("environment", "corrected_entries")),
    *(("certificate", key) for key in ("number", "date", "received", "issued", "remarks")),
)


@dataclass(frozen=True)
class Summary:
    name: str
    state: State
    tables: Tables
    changed_at: float = 0.0
    done: int = 0
    steps: int = 0
    problem: Text | None = None

    def text(self, *key: str) -> str:
        value = get(self.tables, key)
        return "" if value is None else str(value)


def summaries(workspace: Workspace) -> list[Summary]:
    """The last changed first. A job that cannot be read is listed with the reason."""
    return sorted((summary(workspace, name) for name in workspace.job_names()), key=lambda each: -each.changed_at)


def summary(workspace: Workspace, name: str) -> Summary:
    try:
        folder = JobFolder(workspace, name)
        tables, planned, changed_at = folder.tables(), folder.plan(), folder.file(JOB_FILE).stat().st_mtime
        listed, certificate = folder.steps(), folder.file(DOCUMENTS[0])
        reported_at = certificate.stat().st_mtime if certificate.is_file() else None
    except (InputError, OSError) as error:
        return Summary(name, "broken", {}, problem=as_reported(error).text)
    done = sum(step.entry is not None for step in listed)
    state: State = "new" if not done else "started" if done < len(listed) else "measured"
    if planned.recording and not (reported_at and done == len(listed)):
        state = "interrupted"
    elif reported_at:
        state = "reported" if reported_at >= changed_at else "changed"
    return Summary(name, state, tables, changed_at, done, len(listed))


def create(workspace: Workspace, name: str, procedure: str, today: date) -> JobFolder:
    """A blank job, with the only standard that suits each required role already chosen."""
    folder = _new_folder(workspace, workspace.root, name)
    standards = folder.register.load().standards
    document = tomllib.loads(blanks.job(procedure, "en"))  # The forms take the place of its comments.
    editing.put(document, ("certificate", "date"), today)
    model: Any = PROCEDURES[procedure].job_type.model_fields["standards"].annotation
    for role, kind in PROCEDURES[procedure].roles.items():
        suited = [key for key, standard in standards.items() if isinstance(standard, kind)]
        if len(suited) == 1 and model.model_fields[role].is_required():
            editing.put(document, ("standards", role), suited[0])
    editing.write(folder.file(JOB_FILE), document)
    return folder


def create_from(old: JobFolder, name: str, today: date) -> JobFolder:
    """The same customer, device, standards and plan, with no readings and no certificate number.

    It is put beside the old job's lab.toml, so that the standards' names mean the same.
    """
    folder, tables = _new_folder(old.workspace, old.register.path.parent, name), old.tables()
    own = (*(kind.table for kind in old.routine.kinds), *old.routine.of_the_day)
    for key in (*_OF_THE_DAY, *((key,) for key in own)):
        editing.put(tables, key, None)
    editing.put(tables, ("certificate", "date"), today)
    tables |= old.routine.renewed
    planned = old.plan().model_dump(exclude=set(plan.PROGRESS), exclude_defaults=True)
    editing.write(folder.file(plan.FILE_NAME), {"format": 1, **planned})
    editing.write(folder.file(JOB_FILE), tables)
    return folder


def _new_folder(workspace: Workspace, parent: Path, name: str) -> JobFolder:
    if not name.strip(" ."):
        raise InputError(say("bench.job-unnamed"))
    folder = JobFolder(workspace, (parent / file_name(name)).relative_to(workspace.root).as_posix())
    if folder.path.exists():
        raise InputError(say("bench.job-exists", name=folder.name))
    return folder
