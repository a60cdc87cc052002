"""The front end against standard resistors, on a virtual ADC as nonlinear as its datasheet allows."""

import numpy as np
import pytest

from tests.probes.support import SPRT, board, document, each, record, refusal
from thermocal import recordings
from thermocal.instruments.logger import Probe
from thermocal.recordings.series import ReadOptions
from thermocal.reduction import lab as lab_toml

RESISTORS = [10.0003, 24.9991, 60.002, 100.004, 199.993]
CUBIC_PPM = 2 * 12 * 2.165  # the model's third-order term, for 12 ppm of span
UNSEEN_CELSIUS = [-50, 121, 250, 400]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("resistors")
    with board() as logger:
        logger.board.set_errors(nonlinearity_ppm=12)
        for name, sensor, resistors in (("low", "sprt", RESISTORS[:3]), ("high", "pt100", RESISTORS[1:])):
            for number, ohms in enumerate(resistors):
                logger.board.connect(number, "ohms", ohms)
            record(logger, folder / f"{name}.tcal", [Probe(n, f"R{n}", sensor) for n in range(len(resistors))])
        for number, celsius in enumerate(UNSEEN_CELSIUS):
            logger.board.connect(number, "sprt", celsius, **SPRT)
            logger.board.connect(number + 4, "pt100", celsius)
        thermometers = [Probe(n, f"T{n}", *(("sprt", SPRT) if n < 4 else ())) for n in range(8)]
        record(logger, folder / "thermometers.tcal", thermometers)
        logger.board.connect(0, "ohms", 25.0)
        logger.board.set_errors(noise=300)
        record(logger, folder / "noisy.tcal", [Probe(0, "R0", "sprt")])
    return folder


@pytest.fixture
def front_end(thermocal, files, lab):
    def run(*options, ohms=RESISTORS, names=("low", "high")):
        paths = [files / f"{name}.tcal" for name in names]
        return thermocal("probes", "front-end", *paths, *each("--ohms", ohms), *options)

    return run


def errors_mk(files, lab):
    series = recordings.read(files / "thermometers.tcal", ReadOptions(), lab_toml.load(lab).front_ends)
    return 1000 * (np.array([series.channel(f"T{n}").values.mean() for n in range(8)]) - 2 * UNSEEN_CELSIUS)


def test_nonlinearity_shrinks_at_temperatures_that_no_resistor_stood_for(front_end, files, lab):
    assert np.abs(errors_mk(files, lab)).max() > 25
    found = document(front_end("--json"))
    assert np.abs(errors_mk(files, lab)).max() < 1
    assert dict(found["nonlinearity"]) == pytest.approx({8: CUBIC_PPM, 32: CUBIC_PPM}, abs=1.5)
    assert found["warnings"] == []
    assert found["simulated"]
    assert lab_toml.load(lab).front_ends["SIM-0001"].simulated


def test_the_board_s_standards_are_found_apart_from_the_nonlinearity(front_end):
    """Only ratios are measured, so resistors that are all 80 ppm higher mean standards that are too."""
    found = document(front_end("--json", ohms=[ohms * 1.00008 for ohms in RESISTORS]))
    assert (found["standard_25_ohms"], found["standard_100_ohms"]) == pytest.approx((25.002, 100.008), rel=1e-6)
    assert dict(found["nonlinearity"])[32] == pytest.approx(CUBIC_PPM, abs=1.5)


def test_calibrating_again_does_not_build_on_the_first_time(front_end, lab):
    direct = document(front_end("--json", "--dry-run"))
    assert not direct["written"]
    front_end(ohms=[ohms * 1.001 for ohms in RESISTORS])
    again = document(front_end("--json"))
    for key in ("standard_25_ohms", "standard_100_ohms", "nonlinearity"):
        assert again[key] == direct[key]
    written = lab.read_bytes()
    assert "already has these figures" in front_end().stdout
    assert lab.read_bytes() == written


def test_what_the_resistors_cannot_tell_is_kept_and_said(front_end):
    first = document(front_end("--json"))
    second = document(front_end("--json", ohms=[24.9991], names=["low"]))
    assert (second["standard_100_ohms"], second["nonlinearity"]) == (first["standard_100_ohms"], first["nonlinearity"])
    assert second["standard_25_ohms"] == pytest.approx(25, rel=1e-6)
    for warning, words in zip(second["warnings"], ["no resistor to spare", "100 Ω standard", "gain 32"], strict=True):
        assert words in warning


@pytest.mark.parametrize(
    ("ohms", "names", "words"),
    [
        ([10.0003, 24.9991, 60.02, 100.004, 199.993], ["low", "high"], "Check --ohms against their certificates"),
        ([10.0003, 24.9991, 60.002, 100.009, 199.993], ["low", "high"], "resistors disagree"),
        ([24.9991, 50.0], ["low"], "no recording shows the resistor of 50.0"),
        ([150.0], ["low"], "low.tcal: no channel reads near 150.0"),
        ([24.9991, 25.01], ["low"], "cannot be told apart"),
        ([25.0], ["noisy"], "noisy.tcal: the resistor of 25.0 Ω is unsteady"),
        (["nan"], ["low"], "not a number"),
        ([25.0], ["absent"], "absent.tcal"),
        ([1000.0], [], "cannot read 1000.0"),
    ],
)
def test_refusals(front_end, lab, ohms, names, words):
    assert words in refusal(front_end(*([] if names else ["--port", "sim:logger"]), ohms=ohms, names=names), lab)


def test_a_technician_is_asked_for_each_resistor_and_told_at_once_of_a_wrong_one(thermocal, lab, monkeypatch):
    logger = board()
    logger.board.connect(0, "ohms", 100.0)
    logger.board = None  # so that nobody wires the next
    monkeypatch.setattr("thermocal.cli.probes.connect", lambda _: logger)
    result = thermocal("probes", "front-end", *each("--ohms", [100, 200, 150]), "--last", "20s", input="\n\n\n")
    assert refusal(result, lab).count("press Enter") == 2
    assert "no channel reads near 200.0" in result.stderr


def test_guided_through_three_resistors(thermocal, lab):
    result = thermocal("probes", "front-end", "--port", "sim:logger", *each("--ohms", [10, 25, 50]), "--last", "30s")
    assert result.exit_code == 0
    assert result.stdout.startswith("SIMULATED")
    assert dict(lab_toml.load(lab).front_ends["SIM-0001"].nonlinearity)[32] == pytest.approx(CUBIC_PPM / 4, abs=2)
    assert len(list(lab.parent.glob("probes/*.tcal"))) == 5
