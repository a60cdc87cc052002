"""What the demo does with the folder that it is given."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from thermocal.demo import folder
from thermocal.errors import InputError
from thermocal.specifications.fridge import demo


def contents(path):
    return {each.name: each.is_file() and each.read_bytes() for each in path.iterdir()}


def test_by_default_it_is_the_fridge_and_it_can_be_run_verified_and_reported_again(thermocal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = Path("demo-fridge")
    assert str(out / "certificate.pdf") in thermocal("demo").stdout
    (out / "notes.txt").write_text("mine")
    monkeypatch.setenv("THERMOCAL_LANG", "zh")
    assert "模拟数据" in thermocal("demo").stdout
    certificate = (out / "certificate.pdf").read_bytes()
    assert thermocal("verify", out / "certificate.pdf").exit_code == 0
    assert thermocal("report", out).exit_code == 0
    assert (out / "certificate.pdf").read_bytes() == certificate
    assert (out / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["job.toml", "lab.toml", "fridge.tcal", ".thermocal-demo.json"])
def test_a_users_file_stops_it_and_nothing_is_written(thermocal, tmp_path, name):
    out = tmp_path / "out"
    out.mkdir()
    (out / name).write_text("mine")
    done = thermocal("demo", "--out", out)
    assert (done.exit_code, contents(out)) == (2, {name: b"mine"})
    assert name in done.stderr
    assert "--out" in done.stderr


def test_a_demos_file_is_the_users_once_they_have_changed_it(tmp_path):
    folder.fill(tmp_path, {"job.toml": b"1", "a.tcal": b"1"})
    folder.fill(tmp_path, {"job.toml": b"2"})
    folder.fill(tmp_path, {"job.toml": b"3", "a.tcal": b"3"})
    (tmp_path / "job.toml").write_bytes(b"edited")
    with pytest.raises(InputError, match=r"job\.toml"):
        folder.fill(tmp_path, {"a.tcal": b"4", "job.toml": b"4"})
    assert [(tmp_path / name).read_bytes() for name in ("job.toml", "a.tcal")] == [b"edited", b"3"]


def test_a_folder_in_a_files_place(tmp_path):
    folder.fill(tmp_path, {"record.pdf": b"1"})
    (tmp_path / "record.pdf").unlink()
    (tmp_path / "record.pdf").mkdir()
    with pytest.raises(InputError, match=r"record\.pdf"):
        folder.fill(tmp_path, {"record.pdf": b"2"})


def test_the_first_formats_list_of_files_is_understood(tmp_path):
    sample = Path(__file__).parents[1] / "formats/1/thermocal-demo.json"
    (tmp_path / ".thermocal-demo.json").write_bytes(sample.read_bytes())
    (tmp_path / "job.toml").write_bytes(b"abc")
    folder.fill(tmp_path, {"job.toml": b"new"})
    assert (tmp_path / "job.toml").read_bytes() == b"new"


def test_a_newer_list_says_to_upgrade(tmp_path):
    (tmp_path / ".thermocal-demo.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="Upgrade"):
        folder.check(tmp_path, [])


@pytest.mark.parametrize("arguments", [["oven"], ["--out", "file"], ["--out", "file/below"]])
def test_bad_arguments(thermocal, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    Path("file").write_text("mine")
    done = thermocal("demo", *arguments)
    assert (done.exit_code, Path("file").read_text()) == (2, "mine")
    assert Path(arguments[-1]).name in done.stderr


def test_ctrl_c_leaves_nothing(thermocal, tmp_path, monkeypatch):
    def interrupted(technician):
        with technician.recording("fridge.tcal", interval_s=10) as recorder:
            recorder.wait(30)
            raise KeyboardInterrupt

    monkeypatch.setattr(demo, "DEMO", replace(demo.DEMO, run=interrupted))
    assert thermocal("demo", "--out", tmp_path / "out").exit_code == 130
    assert contents(tmp_path / "out") == {}
