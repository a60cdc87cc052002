"""Every key of every job model is used or refused, however the job gives its readings."""

import copy
from datetime import date, datetime
from types import NoneType
from typing import Annotated, Literal, get_args, get_origin

import pytest
import tomlkit
from pydantic import BaseModel

from tests.procedures.support import NINE, Job, at, course
from thermocal import procedures
from thermocal.documents import certificate, record
from thermocal.errors import InputError
from thermocal.forms.facts import Facts
from thermocal.specifications import PROCEDURES

# This only says what the file at hand says itself: its dates begin with the year.
RESTATED = {"date_order"}
FIXED = {"format", "procedure"}
GAUGE = {"kind": "pressure", "mpe": 2.5}
TABLES = {
    "budget_terms": [{"source": "示例", "half_width": 0.3}],
    "corrected_entries": [{"entry": "示例", "old": 1.0, "new": 2.0, "time": NINE, "reason": "示例"}],
}


def in_files(job):
    """The points of a typed job, with the reference in the table's file and the device in its own."""
    for number, point in enumerate(job["points"]):
        seconds, celsius = course((0, point["nominal"] + 3), (300, point["nominal"]), (1500, point["nominal"]), step=30)
        own = {"file": job.record(f"d{number}.csv", seconds, {"T": celsius + 0.1}), "channel": "T"}
        file = job.record(f"r{number}.csv", seconds, {"T": celsius})
        job["points"][number] = {"nominal": point["nominal"], "file": file, "reference": "T", "device": own}


def beside_typed(job):
    in_files(job)
    for point in job["points"]:
        del point["file"]
        point |= {"reference": [point["nominal"]] * 3, "times": [at(1200), at(1260), at(1320)]}


def mains_and_stopwatch(job):
    job["device"]["supply"], job["insulation"] = "mains", {"input": 500, "supply": 500}
    job["response"] = {"seconds": 30, "initial": -13, "final": 43}


def typed_fridge(job):
    probes = {f"P{n}": [4.0 + n / 10 + step % 2 / 50 for step in range(16)] for n in range(1, 10)}
    job["readings"] = {"probes": probes, "centre": "P5", "display": [4.5] * 16}


BASES = [
    *((name, None) for name in ("alarm-annex-c", "alarm-annex-d", "alarm-recorded-trips", "ear-pass")),
    *((name, None) for name in ("autoclave-annex-a", "autoclave-recorded", "fridge-five-probes", "logger-annex-c")),
    ("logger-own-scatter", in_files),
    ("ear-pass", beside_typed),
    ("logger-own-scatter", mains_and_stopwatch),
    ("fridge-annex-c", typed_fridge),
]


def base(folder, name, change):
    job = Job(folder, name)
    job.tables |= copy.deepcopy(TABLES)
    known = job.lab["standards"]
    spares = {each["kind"]: each | {"serial": "示例"} for each in (*known.values(), {"kind": "other"}, GAUGE)}
    job.lab["standards"] = {f"spare {kind}": each for kind, each in spares.items()} | known
    if change:
        change(job)
    job.save()
    return job


def tables_of(model, path=()):
    """Each table of a loaded job; of an array, the first."""
    yield path, type(model)
    for name, value in model:
        inner, step = (value[0], (name, 0)) if isinstance(value, list) and value else (value, (name,))
        if isinstance(inner, BaseModel):
            yield from tables_of(inner, (*path, *step))


def kinds_in(annotation):
    if get_origin(annotation) in (Literal, list, dict) or not get_args(annotation):
        yield annotation
    else:
        for each in get_args(annotation)[:1] if get_origin(annotation) is Annotated else get_args(annotation):
            yield from kinds_in(each)


def others(annotation, value, job):
    """Values that the key could have in place of `value`."""
    if value is not None:
        yield None
    for kind in kinds_in(annotation):
        if get_origin(kind) is Literal:
            yield from get_args(kind)
        elif get_origin(kind) is list:
            yield from (
                ([value[0] + 0.5, *value[1:]],)
                if isinstance(value, list) and value and type(value[0]) in (int, float)
                else ()
            )
            yield from ([0.5, 1.5, 0.2], [2, 8], [[0.5] * 3], [NINE] * 3, [0, 60, 120, 180], [0] * 16, ["—"])
        elif kind is not NoneType:
            own = ["示例 2", *list(job.lab["standards"])[:7], *PROCEDURES[job["procedure"]].budgets]
            numbers = [(value if type(value) in (int, float) else 0) + each for each in (0.5, 7, 80, 200, 1000)]
            days = {date: [date(2026, 3, 10), date(2026, 3, 30)], datetime: [at(1400), at(30)]}
            yield from ({bool: [True, False], str: own, int: [2, 7], float: numbers} | days).get(kind, ())


def all_that_is_said(job):
    """The results, the certificate and the raw record; or else the refusal."""
    job.path.write_text(tomlkit.dumps(job.tables), encoding="utf-8")
    try:
        case = procedures.load(job.path)
        facts = Facts(case, procedures.reduce(case), "en", "0")
    except InputError as error:
        return error.text
    tables = [each for _, blocks in record.sections(facts, 0, []) for each in blocks if hasattr(each, "rows")]
    return repr([facts.reduction.to_json(), certificate.compose(facts, 0, {}), tables])


def has_effect(job, table, name, annotation, before):
    value = table.get(name)
    try:
        for other in others(annotation, value, job):
            table.pop(name, None)
            table.update({} if other is None else {name: other})
            after = all_that_is_said(job)
            # That a value of the wrong kind is refused shows nothing.
            cause = getattr(after, "fields", {}).get("cause")
            is_moot = cause and cause.key.startswith(
                ("invalid.", "procedures.wrong-kind", "procedures.unknown-standard")
            )
            if after != before and not is_moot:
                return True
        return False
    finally:
        table.pop(name, None)
        table.update({} if value is None else {name: value})


@pytest.mark.parametrize(("name", "change"), BASES, ids=lambda each: getattr(each, "__name__", each) or "")
def test_no_key_is_accepted_without_effect(tmp_path, name, change):
    job, idle = base(tmp_path, name, change), []
    before = all_that_is_said(job)
    assert isinstance(before, str), before
    for path, model in tables_of(procedures.load(job.path).job):
        table = job.tables
        for step in path:
            table = table[step] if isinstance(step, int) else table.setdefault(step, {})
        for key, field in model.model_fields.items():
            is_table = any(_is_model(kind) for kind in kinds_in(field.annotation)) and not _may_be_plain(field)
            if (
                key not in RESTATED | FIXED
                and not is_table
                and not has_effect(job, table, key, field.annotation, before)
            ):
                idle.append(".".join(map(str, (*path, key))))
    assert idle == []


def test_the_jobs_above_have_every_table_of_every_model(tmp_path):
    jobs = [procedures.load(base(tmp_path / str(n), *each).path).job for n, each in enumerate(BASES)]
    tried = {model for job in jobs for _, model in tables_of(job)}
    wanted, waiting = set(), [each.job_type for each in PROCEDURES.values()]
    while waiting:
        wanted.add(model := waiting.pop())
        kinds = [kind for field in model.model_fields.values() for kind in kinds_in(field.annotation)]
        waiting += [_model_of(kind) for kind in kinds if _is_model(kind)]
    assert wanted == tried


def _model_of(kind):
    return get_args(kind)[0] if get_origin(kind) is list else kind


def _is_model(kind):
    return isinstance(_model_of(kind), type) and issubclass(_model_of(kind), BaseModel)


def _may_be_plain(field):
    return str in kinds_in(field.annotation)
