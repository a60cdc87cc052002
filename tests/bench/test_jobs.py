"""Job folders and the register, as the page reads and writes them."""

import shutil
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
from pypdf import PdfReader

from thermocal import procedures
from thermocal.bench import by_hand, jobs, register
from thermocal.bench.folder import JobFolder
from thermocal.bench.register import Register
from thermocal.bench.workspace import Workspace, file_name
from thermocal.errors import InputError
from thermocal.guided import steps
from thermocal.guided.plan import Wire, assign
from thermocal.guided.points import POINTS
from thermocal.specifications.alarm.guided import TRIPS
from thermocal.specifications.cold_chain import guided as cold_chain

TESTS = Path(__file__).parents[1]
CASES = TESTS / "procedures" / "data"
NAMES = ["alarm-recorded-trips", "alarm-rounding", "autoclave-recorded", "ear-pass", "fridge-annex-c", "logger-annex-c"]
DAY = date(2026, 3, 18)


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "bench").mkdir()
    shutil.copy(CASES / "lab.toml", tmp_path / "bench")
    return Workspace(tmp_path / "bench")


def case(workspace, name):
    shutil.copytree(CASES / name, workspace.root / name)
    return JobFolder(workspace, name)


def figures(reduction):
    return sorted((each.quantity, str(each.at), str(each.figure)) for each in reduction.results)


@pytest.mark.parametrize("name", NAMES)
def test_a_job_written_by_hand_is_the_same_after_a_step_is_repeated_with_its_own_readings(workspace, name):
    folder = case(workspace, name)
    before, comment = figures(folder.reduce()), folder.file("job.toml").read_text(encoding="utf-8").splitlines()[0]
    step = [each for each in folder.steps() if each.entry][-1]
    folder.repeat(step, "示例")
    assert step.entry.items() <= folder.plan().set_aside[0].items()
    again = next(each for each in folder.steps() if each.key == step.key)
    assert again.entry is None
    folder.store(again, step.entry)
    assert figures(procedures.reduce(procedures.load(folder.path))) == before
    assert folder.file("job.toml").read_text(encoding="utf-8").startswith(comment)


def test_last_years_job_gives_its_device_and_plan_but_no_finding(workspace):
    old = case(workspace, "alarm-recorded-trips")
    new = jobs.create_from(old, "2027", date(2027, 3, 1))
    tables = new.tables()
    assert [tables[key] for key in ("customer", "device", "standards")] == [
        old.tables()[key] for key in ("customer", "device", "standards")
    ]
    assert not {"points", "trips", "environment"} & tables.keys()
    assert ("number" in tables["certificate"], tables["certificate"]["date"]) == (False, date(2027, 3, 1))
    assert [step.label.en for step in new.steps() if not step.entry][2:5] == [
        "Point 8 °C",
        "High alarm 8 °C, trip 1",
        "High alarm 8 °C, trip 2",
    ]


@pytest.mark.parametrize("ends", [[0, 50], [-10, 50], [-20, 50], [-40, 50], [-50, 50], [-30, 70]])  # clause 4
def test_a_loggers_five_points_are_whole_tens_with_both_ends_and_go_out_from_zero(ends):
    found = cold_chain.ROUTINE.usual_points({"device": {"range": ends}})
    below, above = (
        sorted((each for each in found if each < 0), reverse=True),
        sorted(each for each in found if each > 0),
    )
    assert found == [0, *below, *above]
    assert (len(found), {*ends} <= {*found}, {each % 10 for each in found}) == (5, True, {0})


def test_a_new_job_names_what_it_lacks_and_takes_no_folders_place(workspace):
    folder = jobs.create(workspace, "a/../b:c", "fridge", DAY)
    assert folder.path == workspace.root / "a_.._b_c"
    with pytest.raises(InputError, match=r"Resolution/°C, Volume/m³, Range.*, Reference, Set point"):
        folder.settings()
    with pytest.raises(InputError, match="exists already"):
        jobs.create(workspace, "a/../b:c", "ear", DAY)


def test_the_list_gives_each_jobs_state_and_survives_broken_ones(workspace):
    jobs.create(workspace, "new", "ear", DAY)
    case(workspace, "fridge-annex-c")
    started = case(workspace, "ear-pass")
    started.repeat(started.steps()[0], "示例")
    broken = [
        "=",
        'procedure = ["x"]',
        'format = 2\nprocedure = "ear"',
        'procedure = "alarm"\ntrips = [{ direction = "high" }]',
    ]
    for number, text in enumerate(broken):
        (workspace.root / str(number)).mkdir()
        (workspace.root / str(number) / "job.toml").write_text(text)
    states = {each.name: each.state for each in jobs.summaries(workspace)}
    assert [states.pop(name) for name in ("new", "fridge-annex-c", "ear-pass", "3")] == [
        "new",
        "measured",
        "started",
        "measured",
    ]
    assert set(states.values()) == {"broken"}


def test_a_correction_needs_a_reason_and_reaches_the_raw_record(workspace):
    folder = case(workspace, "alarm-annex-d")
    step = folder.steps()[1]
    with pytest.raises(InputError, match="reason"):
        folder.correct(step, ("device",), 2, 15.1, " ")
    folder.correct(step, ("device",), 2, 15.1, '看错 "15.2"')
    (kept,) = procedures.load(folder.path).job.corrected_entries
    assert (kept.old, kept.new, kept.reason) == (15.2, 15.1, '看错 "15.2"')
    assert "Point 15 °C, Device no. 3" in kept.entry
    assert abs(kept.time - datetime.now().astimezone()) < timedelta(hours=1)
    assert folder.steps()[1].entry["device"] == [15.2, 15.2, 15.1, 15.2]
    assert "看错" in "".join(page.extract_text() for page in PdfReader(folder.report("zh").paths[1]).pages)
    with pytest.raises(InputError, match="changed elsewhere"):  # as from a second tab
        folder.correct(step, ("device",), 2, 15.0, "示例")


def test_typed_readings_are_stored_only_if_they_reduce_and_an_odd_one_is_queried(workspace):
    folder = jobs.create_from(case(workspace, "alarm-annex-d"), "typed", DAY)
    step, readings = folder.steps()[0], {"reference": [5.0] * 4, "device": [5.2, 5.2, 52, 5.2]}
    assert [each.en for each in by_hand.slips(step, readings)] == ["Device: 52 is far from the other readings."]
    with pytest.raises(InputError, match=r"^Device: .*4 ≠ 3"):
        by_hand.store(folder, step, readings | {"device": [5.2] * 3})
    assert "points" not in folder.tables()
    by_hand.store(folder, step, readings | {"device": [5.2] * 4, "repeatability": None})
    assert str(folder.reduce().results[0].figure) == "0.2"


@pytest.mark.parametrize(
    ("step", "readings", "count"),
    [
        (steps.Step(POINTS, {"nominal": -20.0}), {"reference": [-20.0] * 4, "device": [19.8] * 4}, 1),
        (steps.Step(POINTS, {"nominal": 5.0}), {"reference": [26.01] * 4, "device": [5.2] * 4}, 1),
        (steps.Step(POINTS, {"nominal": 5.0}), {"reference_ohms": [26.01] * 4, "device": [5.2] * 4}, 0),
        (steps.Step(TRIPS, {"setpoint": 8.0, "direction": "high"}), {"reference": [82.5]}, 1),
    ],
)
def test_a_typed_column_that_is_far_from_its_step_is_queried(step, readings, count):
    assert len(list(by_hand.slips(step, readings))) == count


@pytest.mark.parametrize(("centre", "places"), [("P8", 15), ("P3", 0)])
def test_a_large_refrigerators_typed_probes_have_the_places_of_the_pages_layout(workspace, centre, places):
    folder = jobs.create_from(case(workspace, "fridge-annex-c"), "large", DAY)
    folder.set(("device", "volume"), 3.0)
    by_hand.store(folder, folder.steps()[0], {"probes": {f"P{n}": [5.0] * 16 for n in range(1, 16)}, "centre": centre})
    assert len(folder.tables()["readings"].get("positions", ())) == places


def test_an_imported_file_states_no_layout_though_its_probes_have_the_pages_names(workspace):
    folder = jobs.create_from(case(workspace, "fridge-annex-c"), "imported", DAY)
    names = [wire.name for wire in folder.wires()]
    rows = [f"{DAY} 09:{minute:02}:00," + ",".join(["5.0"] * len(names)) for minute in range(16)]
    (folder.path / "scan.csv").write_text("\n".join([",".join(["Time", *names]), *rows]))
    by_hand.store(folder, folder.steps()[0], {"file": "scan.csv", "probes": names, "centre": names[len(names) // 2]})
    assert not {"layout", "positions"} & folder.tables()["readings"].keys()


def test_a_whole_file_may_hold_both_trips_but_a_stretch_of_it_leaves_one_to_do(workspace):
    listed = case(workspace, "alarm-recorded-trips").steps()
    assert steps.surely_waiting(listed) == []
    stretches = [replace(step, entry=step.entry and {**step.entry, "end": 900.0}) for step in listed]
    assert [step.key for step in steps.surely_waiting(stretches)] == ["trips 8 high #2", "trips 2 low #2"]


def test_one_ramp_cannot_be_imported_as_both_trips(workspace):
    folder = case(workspace, "alarm-recorded-trips")
    first, second = (step for step in folder.steps() if step.subject.get("direction") == "high")
    with pytest.raises(InputError, match="already used"):
        by_hand.store(folder, second, first.entry)


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("scan.csv", "scan_2.csv"),
        ("..\\..\\x.csv", "_.._x.csv"),
        ("JOB.toml", "imported_JOB.toml"),
        ("nul.txt", "_nul.txt"),
    ],
)
def test_a_dropped_file_takes_nothings_place(workspace, tmp_path, wanted, name):
    folder = case(workspace, "fridge-annex-c")
    (tmp_path / "upload").write_text("new")
    assert by_hand.add_file(folder, tmp_path / "upload", wanted) == name
    assert sorted(by_hand.data_files(folder)) == sorted(
        {"scan.csv", name, *[p.name for p in folder.path.glob("expected*")]}
    )
    assert file_name(name) == name


@pytest.mark.parametrize("name", ["..", "../secret.csv", "a/../../secret.csv", "..\\secret.csv", "\0"])
def test_no_name_leads_out_of_the_folder(workspace, name):
    with pytest.raises(InputError, match="outside the folder"):
        JobFolder(workspace, name)


def test_no_job_or_link_leads_out_of_the_folder(workspace, tmp_path):
    folder, secret = case(workspace, "fridge-annex-c"), tmp_path / "secret.csv"
    shutil.copy(folder.file("scan.csv"), secret)
    for name in ("../../secret.csv", str(secret)):
        folder.set(("readings", "file"), name)
        with pytest.raises(InputError, match="outside"):
            folder.reduce()
    folder.set(("readings", "file"), "scan.csv")
    try:
        (folder.path / "certificate.pdf").symlink_to(secret)
    except OSError:
        pytest.skip("this user may not make links")
    with pytest.raises(InputError, match="outside"):
        folder.report("zh")


def test_a_probe_that_is_moved_changes_places_with_the_one_that_was_there():
    wired = [Wire(input=1), Wire(input=2, sensor="T"), Wire(input=3)]
    assert [(each.input, each.sensor) for each in assign(wired, 0, 2)] == [(2, "T"), (1, "pt100"), (3, "pt100")]
    assert [each.input for each in assign(wired, 2, 16)] == [1, 2, 16]


@pytest.mark.parametrize(
    ("day", "warning"),
    [
        (date(2026, 7, 31), None),
        (date(2026, 8, 1), "in 60 d"),
        (date(2026, 9, 30), "in 0 d"),
        (date(2026, 10, 1), "expired"),
    ],
)
def test_a_standard_is_warned_of_before_it_falls_due(workspace, day, warning):
    found = register.due(Register(workspace.root / "lab.toml").load().standards["sprt"], day)
    assert warning in found.en if warning else found is None


def test_the_register_keeps_comments_and_refuses_what_would_stop_every_job(workspace):
    kept = Register(workspace.root / "lab.toml")
    before = kept.path.read_text(encoding="utf-8")
    for name, values, new in [("sprt", {"kind": "other"}, True), ("sprt", {"rtp": None}, False), ("", {}, True)]:
        with pytest.raises(InputError):
            kept.save_standard(name, values, new=new)
    scanner = kept.tables()["standards"]["scanner"]
    kept.save_standard("scanner", register.parse_corrections(register.show_corrections(scanner)), new=False)
    assert kept.path.read_text(encoding="utf-8") == before
    kept.save_standard("二号.槽", {"kind": "bath", "uniformity": 0.01, "fluctuation": 0.02}, new=True)
    assert kept.load().standards["二号.槽"].fluctuation == 0.02
    assert kept.path.read_text(encoding="utf-8").startswith(before.splitlines()[0])


@pytest.mark.parametrize("typed", ["P1: 0,04", "P1: 1 2; 3", "P1: 1\nP1: 2", "P1:"])
def test_a_doubtful_correction_is_refused(typed):
    with pytest.raises(InputError):
        register.parse_corrections(typed)


def test_a_plan_of_format_1_opens_and_a_newer_one_says_to_upgrade(workspace):
    folder = case(workspace, "alarm-annex-d")
    shutil.copy(TESTS / "formats" / "1" / "bench.toml", folder.path)
    plan = folder.plan()
    assert (plan.high.contact, plan.bath.port, plan.taking.values) == (1, "COM4", [5.3, 5.2])
    folder.file("bench.toml").write_text("format = 2")
    with pytest.raises(InputError, match=r"(?i)upgrade"):
        folder.plan()
