"""Jobs as people save and mistype them."""

import json
import re
import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.procedures.support import DATA, Job
from thermocal import procedures
from thermocal.errors import InputError
from thermocal.specifications import PROCEDURES

FORMAT_1 = DATA.parents[1] / "formats" / "1"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "gbk"])
def test_a_job_and_lab_saved_by_notepad_read_the_same(case, encoding):
    job = case("alarm-annex-c")
    plain = procedures.load(job.save())
    for path in (plain.path, plain.lab_path):
        path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    saved = procedures.load(job.path)
    assert (saved.job, saved.lab) == (plain.job, plain.lab)
    assert saved.job.customer.name == "示例医院"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rtp_after", "rtp_afer", "rtp_afer: unknown key. Did you mean `rtp_after`?"),
        ("repeatability", "repeatibility", "points[1].repeatibility: unknown key. Did you mean `repeatability`?"),
        ("[response]", "[response]\nrtp_after = 25.4", "response.rtp_after: this key belongs at the top"),
        ('"sprt-b"', '"sprt-c"', "standards.reference: not a standard in"),
        ('"sprt-b"', '"scanner"', "standards.reference: scanner is of kind thermometer"),
        ('"logger"', '"loger"', "procedure: 'loger' is not known. Did you mean `logger`?"),
        ("[0.1, 0.1, 0.1, 0.1]", "[0.1, nan, 0.1, 0.1]", "points[1].device[2]: 'nan' is not a finite number"),
        ("[0.1, 0.1, 0.1, 0.1]", "[0.1, 0.1, 0.1]", "points[1].device: the lists differ in length (4 ≠ 3)"),
        ("[0.1, 0.1, 0.1, 0.1]", '[0.1, "0.1", 0.1, 0.1]', "points[1].device[2]: expected a number"),
        ("[0.1, 0.1, 0.1, 0.1]", "[]", "points[1].device: it needs at least 1"),
        ("[0.1, 0.1, 0.1, 0.1]", "[0.1，0.1, 0.1, 0.1]", "full-width punctuation"),
        ("25.4952,", "254.952,", "points[1].reference_ohms: 254.952 Ω is outside the range of standard sprt-b"),
        ("date = 2026-03-18", "date = 2026-03-18\nissued = 2026-03-17", "certificate.issued: the certificate would"),
        ("resolution = 0.1", "resolution = 0", "device.resolution: 0 must be at least"),
        ("resolution = 0.1", "resolution = true", "device.resolution: expected a number"),
        ("resolution = 0.1\n", "", "device.resolution: missing"),
        ("[-20, 50]", "[50, -20]", "device.range: write it as [low, high]"),
        ("mpe = 0.5", "mpe = 0.5\naccuracy_class = 0.5", "device.accuracy_class: give either"),
        ('"step.csv"', r'"data\step.csv"', "Write / for \\"),
        ('"logger"', '"ＬＯＧＧＥＲ"', "Did you mean `logger`?"),
        ("format = 1", 'format = "1"', "format: write `format = 1`"),
        ("format = 1", "format = 2", "Upgrade thermocal"),
        (
            "[response]",
            '[[budget_terms]]\nsource = "x"\nu = 1\nquantity = "f0"\n[response]',
            "budget_terms[1].quantity",
        ),
    ],
)
def test_a_mistake_gets_status_2_and_one_line_that_names_it(thermocal, case, old, new, message):
    path = case("logger-annex-c").save()
    text = (DATA / "logger-annex-c" / "job.toml").read_text(encoding="utf-8")
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    result = thermocal("reduce", path, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert str(path) in result.stderr
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"corection": 0.1}, "standards.scanner.corection: unknown key. Did you mean `correction`?"),
        ({"kind": "scanner"}, "standards.scanner.kind: it must be sprt"),
        ({"corrections": {"P1": [[1, 0.1], [1, 0.2]]}}, "standards.scanner.corrections.P1: give a number, or"),
    ],
)
def test_a_mistake_in_lab_toml_names_that_file(case, change, message):
    job = case("fridge-annex-c")
    job.standard("reference").update(change)
    with pytest.raises(InputError, match=re.escape(f"lab.toml: {message}")):
        job.reduce()


def test_a_figure_that_the_budget_needs_is_never_taken_as_zero(case):
    job = case("fridge-annex-c")
    del job.standard("reference")["stability"]
    with pytest.raises(InputError, match=r"lab.toml: standards.scanner.stability: missing"):
        job.reduce()


def test_a_working_folder_keeps_a_job_from_files_outside_it(case, tmp_path):
    job = case("fridge-annex-c")
    job["readings"]["file"] = str(DATA / "fridge-annex-c" / "scan.csv")
    assert job.reduce().all("uniformity")
    with pytest.raises(InputError, match="outside the working folder"):
        procedures.reduce(procedures.load(job.path, root=tmp_path))


def places(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value[:2]) if isinstance(value, list) else ()
    return [place for key, child in children for place in [(*path, key), *places(child, (*path, key))]]


ODD = [0, -1, 1, 2, 1e-9, 1e6, -273.15, 2000, 10**30, "", "x", "time", True, [], [1], [0, 1], [[1]], {}, None]


@settings(max_examples=250, suppress_health_check=list(HealthCheck))
@given(st.sampled_from(sorted(path.parent.name for path in DATA.glob("*/job.toml"))), st.data())
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_value_anywhere_gives_finite_results_or_a_clear_error(tmp_path, name, data):
    job = Job(tmp_path, name)
    tables = data.draw(st.sampled_from([job.tables, job.standard(data.draw(st.sampled_from(list(job["standards"]))))]))
    *path, key = data.draw(
        st.sampled_from([each for each in places(tables) if each[0] not in ("certificate", "customer")])
    )
    for part in path:
        tables = tables[part]
    if (value := data.draw(st.sampled_from(ODD))) is None:
        del tables[key]
    else:
        tables[key] = value
    try:
        outcome = json.dumps(job.reduce().json, allow_nan=False)
    except InputError as error:
        outcome = error.text.zh
    assert '"results"' in outcome or ".toml" in outcome


@pytest.mark.parametrize("language", ["zh", "en"])
@pytest.mark.parametrize("procedure", PROCEDURES)
def test_a_new_job_has_no_figures_until_its_examples_are_uncommented(thermocal, tmp_path, procedure, language):
    for name in ("fridge-five-probes", "autoclave-recorded"):
        shutil.copytree(DATA / name, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("job.toml"))
    assert thermocal("new", procedure, tmp_path, env={"THERMOCAL_LANG": language}).exit_code == 0
    assert "missing. Add this key" in thermocal("reduce", tmp_path).stderr
    for path in tmp_path.glob("*.toml"):
        path.write_text(re.sub(r"(?m)^#(?! )", "", path.read_text(encoding="utf-8")), encoding="utf-8")
    found = json.loads(thermocal("reduce", tmp_path, "--json").stdout)
    assert found["procedure"] == procedure
    assert "certificate.number" in found["missing"]


def test_new_uses_the_lab_above_and_replaces_no_job(thermocal, tmp_path):
    (tmp_path / "lab.toml").write_text("format = 1")
    thermocal("new", "ear", tmp_path / "一 号")
    assert [path.name for path in (tmp_path / "一 号").iterdir()] == ["job.toml"]
    assert thermocal("new", "fridge", tmp_path / "一 号").exit_code == 2
    assert 'procedure = "ear"' in (tmp_path / "一 号" / "job.toml").read_text(encoding="utf-8")


def test_a_job_and_lab_of_format_1_still_open():
    """Worked by hand: 8.3 − (8.01 + 0.03) and so on; the trips are at 8.25 and 8.35 °C."""
    reduction = procedures.reduce(procedures.load(FORMAT_1 / "job.toml"))
    assert [(each.quantity, each.figure.text) for each in reduction.results] == [
        ("indication_error", "0.3"),
        ("alarm_point_deviation", "0.3"),
    ]
    assert "示例附加分量" in [term.source for term in reduction.results[0].uncertainty.budget]
    assert not reduction.missing
