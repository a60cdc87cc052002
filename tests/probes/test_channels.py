"""Channels against the SPRT. The virtual probes are off by known amounts, and the temperatures are known exactly."""

import shutil
from pathlib import Path

import pytest

from tests.probes.support import LAB, ROLES, board, document, each, record, record_held, refusal
from thermocal import recordings
from thermocal.instruments.logger import Probe
from thermocal.probes.sitting import Sitting
from thermocal.reduction import lab as lab_toml
from thermocal.reduction.standards import corrected

TRUE_R0 = [100.05, 99.96]
POINTS = ["cold", "ice", "warm"]
FRIDGE_AT_ZERO = """
format = 1
procedure = "fridge"
setpoint = 0.0
device = { resolution = 0.1, volume = 0.3, range = [2, 8] }
standards = { reference = "ours" }
readings = { file = "ice.tcal", probes = ["P1", "P2"] }
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("points")
    with board() as logger:
        for name, celsius in (("cold", -30), ("ice", 0), ("warm", 50), ("between", 22), ("hot", 121)):
            record_held(logger, folder / f"{name}.tcal", celsius, TRUE_R0)
        record_held(logger, folder / "drifted.tcal", 22, [100.05, 99.98])
        record_held(logger, folder / "far.tcal", 22, [100.05, 102])
        logger.board.inject("open", 2)
        record_held(logger, folder / "open.tcal", 22, TRUE_R0)
        logger.board.inject("open", 0)
        record_held(logger, folder / "no-sprt.tcal", 22, TRUE_R0)
        logger.board.repair()
        record(logger, folder / "no-input-0.tcal", [Probe(1, "P1")])
        record(logger, folder / "alone.tcal", [Probe(0, "reference", "sprt")])
        record_held(logger, folder / "short.tcal", 22, TRUE_R0, seconds=10)
        logger.board.connect(0, "ohms", 25.0)
        record(logger, folder / "resistor.tcal", [Probe(0, "R", "sprt")])
    with board("2026-10-09") as logger:
        logger.board.connect(0, "ohms", 25.0)
        record(logger, folder / "later-resistor.tcal", [Probe(0, "R", "sprt")])
        record_held(logger, folder / "later.tcal", 22, TRUE_R0)
    with board(seed=2) as logger:
        logger.board.bath_port().write(b"s=25\r")
        record(logger, folder / "other-rising.tcal", logger.wiring()[0])
    return folder


@pytest.fixture
def probes(thermocal, files, lab):
    def run(command, names, *options):
        roles = () if command == "front-end" else ROLES
        return thermocal("probes", command, *(files / f"{name}.tcal" for name in names), *roles, *options)

    return run


def scanner(lab):
    return lab_toml.load(lab).standards["ours"]


def warned(result, words):
    return any(words in warning for warning in document(result)["warnings"])


def test_probe_errors_shrink_between_the_points(probes, files, lab):
    assert probes("calibrate", POINTS).exit_code == 0
    series = recordings.read(files / "between.tcal")
    for name in ("P1", "P2"):
        readings = series.channel(name).values
        assert abs(readings.mean() - 22) > 0.1
        assert corrected(readings, scanner(lab).corrections[name]).mean() == pytest.approx(22, abs=0.001)
    assert scanner(lab).simulated


def test_a_job_applies_the_corrections(thermocal, probes, files, lab):
    lab.write_text(LAB.replace("mpe =", "resolution = 0.01\nmpe ="), encoding="utf-8")
    shutil.copy(files / "ice.tcal", lab.parent)
    lab.with_name("job.toml").write_text(FRIDGE_AT_ZERO, encoding="utf-8")

    def extremes():
        return [result["value"] for result in document(thermocal("reduce", "job.toml", "--json"))["results"][:2]]

    assert extremes() == pytest.approx([0.05 / 0.39083, -0.04 / 0.39083], abs=0.002)
    probes("calibrate", ["cold", "warm"])
    assert extremes() == pytest.approx([0, 0], abs=0.002)


def test_calibrating_twice_does_not_stack(probes, lab):
    first = document(probes("calibrate", POINTS, "--json"))
    written = lab.read_bytes()
    second = document(probes("calibrate", POINTS[::-1], "--json"))
    assert (first["written"], second["written"], lab.read_bytes()) == (True, False, written)
    assert all(abs(row["error_before"]) > 0.08 for row in first["results"])
    assert all(row["error_before"] == 0 for row in second["results"])


def test_a_probe_s_own_coefficients_come_before_its_correction(probes, lab):
    lab.write_text(LAB + "[standards.ours.coefficients]\nP1 = { r0 = 100.05 }\n", encoding="utf-8")
    probes("calibrate", POINTS)
    assert [by for _, by in scanner(lab).corrections["P1"]] == pytest.approx([0, 0, 0], abs=0.001)


def test_the_front_end_s_calibration_is_used_and_its_absence_said(probes, lab):
    nominal = probes("calibrate", ["ice"], "--json")
    assert warned(nominal, "front end of logger SIM-0001 is not calibrated")
    assert warned(probes("front-end", ["resistor"], "--ohms", 25.0025, "--json"), "corrections of ours rest on")
    calibrated = document(probes("calibrate", ["ice"], "--json"))
    assert calibrated["results"][0]["reference"] == pytest.approx(1e-4 / 0.0039885, abs=0.001)


def test_a_check_says_that_corrections_are_older_than_the_front_end_until_they_are_recomputed(probes):
    probes("calibrate", POINTS)
    probes("front-end", ["later-resistor"], "--ohms", 25)
    assert warned(probes("check", ["between"], "--json"), "rest on an earlier front end")
    probes("calibrate", POINTS)
    assert document(probes("check", ["between"], "--json"))["warnings"] == []


def test_a_drifted_probe_fails_the_check_and_its_neighbour_passes(probes, lab):
    probes("calibrate", POINTS)
    written = lab.read_bytes()
    assert document(probes("check", ["between"], "--json"))["passed"]
    found = document(probes("check", ["drifted"], "--json"), status=1)
    assert (found["passed"], found["tolerance"]) == (False, 0.03)
    assert [row["within_tolerance"] for row in found["results"]] == [True, False]
    assert found["results"][1]["error"] == pytest.approx(0.02 * 1.0857 / 0.3883, abs=0.001)  # ΔR0 · W / (dR/dt)
    assert "FAILED: P2" in probes("check", ["drifted"]).stdout
    assert probes("check", ["drifted"], "--tolerance", 0.06).exit_code == 0
    assert lab.read_bytes() == written


def test_an_open_probe_fails_the_check_without_a_number(probes, monkeypatch):
    probes("calibrate", POINTS)
    assert document(probes("check", ["open"], "--json"), status=1)["results"][1]["error"] is None
    monkeypatch.setenv("THERMOCAL_LANG", "zh")
    assert "核查未通过：P2" in probes("check", ["open"]).stdout


def test_what_a_result_leaves_open_is_said(probes, lab):
    assert warned(probes("check", ["between"], "--tolerance", 1, "--json"), "have no corrections")
    probes("calibrate", POINTS)
    former = scanner(lab).corrections["P2"]
    assert warned(probes("check", ["hot"], "--tolerance", 1, "--json"), "outside the temperatures")
    assert warned(probes("check", ["between"], "--only", "P1", "--json"), "were not checked: P2")
    assert warned(probes("check", ["later"], "--json"), "ran out on 2026-09-30")
    one = probes("calibrate", ["open"], "--only", "P1", "--json")
    assert warned(one, "former corrections: P2")
    assert warned(one, "one temperature only")
    assert scanner(lab).corrections["P2"] == former


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        (["ice", "open"], [], "open.tcal: P2 has faulty readings"),
        (["far"], [], "K from the reference. Check that it is in the bath"),
        (["no-sprt"], [], "input 0 has readings that are faulty"),
        (["no-input-0"], [], "no reference thermometer on input 0"),
        (["alone"], [], "no temperature channel but the reference"),
        (["short"], [], "hold 4 scans, and 10 are needed"),
        (["other-rising"], [], "the bath moved by"),
        (["ice", "other-rising"], [], "different loggers"),
        (["between", "drifted"], [], "both near 22.0 °C"),
        (["ice"], ["--only", "P9"], "--only can be: P1, P2"),
        (["ice"], ["--standard", "sprt"], "sprt cannot serve as --standard. These can: ours"),
        (["ice"], ["--reference", "ours"], "ours cannot serve as --reference. These can: sprt"),
        (["ice"], ["--at", 0], "either recordings"),
        ([], [], "either recordings"),
        (["ice"], ["--port", "sim:logger"], "--port is for measuring now"),
        (["ice"], ["--channel", "1-2"], "--channel is for measuring now"),
        ([], ["--port", "sim:logger", "--at", 20, "--last", "5s"], "at least 18s"),
    ],
)
def test_refusals(probes, lab, names, options, words):
    assert words in refusal(probes("calibrate", names, *options), lab)


def test_simulated_corrections_never_replace_real_ones(probes, lab):
    lab.write_text(LAB + "[standards.ours.corrections]\nP7 = 0.04\n", encoding="utf-8")
    assert "has real corrections" in refusal(probes("calibrate", POINTS), lab)


def test_real_figures_never_hide_among_simulated_ones(probes, lab, monkeypatch):
    probes("front-end", ["resistor"], "--ohms", 25)
    probes("calibrate", POINTS)
    written, read = lab.read_bytes(), Sitting.__init__

    def read_as_real(sitting, *arguments):
        read(sitting, *arguments)
        sitting.simulated = False

    monkeypatch.setattr(Sitting, "__init__", read_as_real)
    assert "standards.ours holds simulated" in probes("calibrate", ["ice"]).stderr
    assert "front_ends.SIM-0001 holds simulated" in probes("front-end", ["resistor"], "--ohms", 25.001).stderr
    assert lab.read_bytes() == written


def test_a_check_needs_a_tolerance(probes, lab):
    lab.write_text(LAB.replace("mpe = 0.15", "").replace("stability = 0.03", ""), encoding="utf-8")
    assert "give --tolerance" in refusal(probes("check", ["ice"]), lab)


def test_guided_through_the_virtual_bath(thermocal, lab):
    """The scene's probes have an R0 of 100.021, 99.968 and 100.047 Ω, and a Pt100 changes by 0.39083 Ω/K at 0 °C."""
    live = *ROLES, "--port", "sim:logger", "--last", "1m", "--channel", "1-3"
    result = thermocal("probes", "calibrate", *live, *each("--at", [20, 0]))
    assert "Waiting: the bath moved" in result.stderr
    at_zero = [pairs[0][1] for pairs in scanner(lab).corrections.values()]
    assert at_zero == pytest.approx([-0.021 / 0.39083, 0.032 / 0.39083, -0.047 / 0.39083], abs=0.001)
    again = thermocal("probes", "calibrate", *ROLES, *lab.parent.glob("probes/*.tcal"), "--last", "1m")
    assert "already has these figures" in again.stdout
    checked = document(thermocal("probes", "check", *live, "--at", 18, "--tolerance", 0.002, "--json"))
    assert checked["passed"]


def test_a_bath_that_never_arrives_ends_the_wait(thermocal, lab, monkeypatch):
    monkeypatch.setattr("thermocal.probes.guide._PATIENCE_S", 30)
    monkeypatch.setattr("thermocal.probes.guide.Guide._set_virtual_bath", lambda *_: None)
    result = thermocal("probes", "calibrate", *ROLES, "--port", "sim:logger", "--last", "30s", "--at", 40)
    assert result.exit_code == 1
    assert "had not settled" in result.stderr
    assert "not 40 °C" in result.stderr


def test_a_lab_file_of_format_1_still_corrects(probes, lab):
    shutil.copy(Path(__file__).parents[1] / "formats" / "1" / "lab-with-probes.toml", lab)
    assert document(probes("check", ["between"], "--tolerance", 0.002, "--json"))["passed"]
