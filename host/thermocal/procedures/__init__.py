"""`reduce(load("job.toml"))` gives a job's results, budgets and deviations."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import get_args

from thermocal import toml_files
from thermocal.errors import InputError
from thermocal.reduction import checks, lab
from thermocal.reduction.budget import Scoped
from thermocal.reduction.case import Case, Procedure
from thermocal.reduction.job import Job
from thermocal.reduction.results import Reduction
from thermocal.reduction.standards import Other
from thermocal.reduction.worksheet import Worksheet
from thermocal.schema import check_format, error_at, validate
from thermocal.specifications import PROCEDURES
from thermocal.wording import Text, say

FILE_NAME = "job.toml"


def parse_job(text: str, path: Path) -> Job:
    """A job on its own, without its laboratory; `path` names it in an error."""
    tables = toml_files.parse(text, path)
    check_format(tables, path)
    name = tables.get("procedure")
    if not isinstance(name, str) or name not in PROCEDURES:
        raise error_at(path, "procedure", say("invalid.missing") if name is None else _not_among(str(name), PROCEDURES))
    job: Job = validate(PROCEDURES[name].job_type, tables, path)
    return job


def load(path: Path | str, lab_path: Path | None = None, root: Path | None = None) -> Case:
    """Read a job, or the job.toml in a folder, and the nearest lab.toml. With `root`, nothing outside it is read."""
    path = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    job = parse_job(toml_files.read_text(_inside(root, path)), path)
    lab_path = _inside(root, lab_path or lab.require(path.parent))
    case = Case(path, job, lab_path, lab.load(lab_path), PROCEDURES[job.procedure], partial(_locate, path.parent, root))
    _check_standards(case)
    _check_terms(path, job.budget_terms, [case.procedure])
    _check_terms(lab_path, case.lab.budget_terms, list(PROCEDURES.values()))
    _check_terms(lab_path, case.lab.cmc, list(PROCEDURES.values()), "cmc")
    for name in case.lab.specifications:
        if name not in PROCEDURES:
            raise error_at(lab_path, f"specifications.{name}", _not_among(name, PROCEDURES))
    return case


def reduce(case: Case) -> Reduction:
    """Reduce a case by its specification."""
    sheet = Worksheet(case)
    checks.general(sheet)
    case.procedure.part("reduction").reduce(sheet, case.job)
    checks.closing(sheet)
    return sheet.finish()


def _locate(folder: Path, root: Path | None, name: str) -> Path:
    return _inside(root, folder / name.replace("\\", "/"))  # A job written on Windows may have backslashes.


def _inside(root: Path | None, path: Path) -> Path:
    if root is None:
        return path
    # Resolving a path on another drive would already reach that drive, or the computer that it names.
    elsewhere = path.absolute().drive.lower() not in (root.absolute().drive.lower(), root.resolve().drive.lower())
    if elsewhere or not path.resolve().is_relative_to(root.resolve()):
        raise InputError(say("procedures.outside", file=path, root=root))
    return path


def _check_standards(case: Case) -> None:
    for role, name in case.standard_names.items():
        key, wanted = f"standards.{role}", case.procedure.roles.get(role, Other)
        if name not in case.lab.standards:
            cause = _not_among(name, case.lab.standards)
            raise error_at(case.path, key, say("procedures.unknown-standard", lab=case.lab_path, cause=cause))
        if not isinstance(standard := case.lab.standards[name], wanted):
            (kind,) = get_args(wanted.model_fields["kind"].annotation)
            raise error_at(case.path, key, say("procedures.wrong-kind", name=name, found=standard.kind, wanted=kind))


def _check_terms(
    path: Path, terms: Sequence[Scoped], procedures: Sequence[Procedure], table: str = "budget_terms"
) -> None:
    """A term that matches no budget would vanish without a word."""
    for number, term in enumerate(terms, 1):
        matching = [procedure for procedure in procedures if term.procedure in (None, procedure.name)]
        if not matching:
            names = [procedure.name for procedure in procedures]
            raise error_at(path, f"{table}[{number}].procedure", _not_among(term.procedure or "", names))
        quantities = list(dict.fromkeys(quantity for procedure in matching for quantity in procedure.budgets))
        if term.quantity is not None and term.quantity not in quantities:
            raise error_at(path, f"{table}[{number}].quantity", _not_among(term.quantity, quantities))


def _not_among(given: str, choices: Iterable[str]) -> Text:
    choices, given = list(choices), given[:60]
    if near := difflib.get_close_matches(unicodedata.normalize("NFKC", given).lower(), choices, n=1):
        return say("procedures.not-among-near", given=given, near=near[0])
    return say("procedures.not-among", given=given, choices=", ".join(choices[:20]) or "—")
