"""`verify` on certificates that release 1 issued, in data/release-1/."""

import json
from pathlib import Path

import pytest

from tests.documents.support import assemble, attachments, pages_of

ISSUED = Path(__file__).with_name("data") / "release-1"
WHY = "that release's method had faults"


@pytest.mark.parametrize("name", ["alarm-recorded-trips", "fridge-swing-is-no-scatter", "idle-keys"])
def test_one_whose_figures_were_right_verifies(thermocal, name):
    run = thermocal("verify", ISSUED / f"{name}.pdf")
    assert (run.exit_code, WHY in run.output) == (0, False)


@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("logger-clock-offset", "says “0.4”, but the data gives “0.2”"),
        ("fridge-U-below-standard", "says “0.1”, but the data gives “0.2”"),
        ("ear-invalid-conditions", "verdict: the certificate says “合格”"),
    ],
)
def test_one_whose_figure_was_wrong_fails_and_is_told_why(thermocal, name, what):
    run = thermocal("verify", ISSUED / f"{name}.pdf")
    assert (run.exit_code, what in run.output, WHY in run.output) == (1, True, True)


def test_a_deviation_that_release_1_missed_is_told_in_full(thermocal):
    run = thermocal("verify", ISSUED / "alarm-typed-not-stable.pdf")
    assert (run.exit_code, "may be wrong: At 2 °C the reference moved 0.900 °C" in run.output) == (0, True)


def test_one_that_rests_on_a_guessed_quarter_of_an_hour_is_doubted(thermocal):
    assert "may be wrong: readings.start" in thermocal("verify", ISSUED / "fridge-default-start.pdf").output


def test_an_altered_one_is_not_excused_by_its_age(thermocal, tmp_path):
    path = ISSUED / "logger-clock-offset.pdf"
    files = attachments(path)
    files["job.toml"] = files["job.toml"].replace(b"-1200", b"-1140")
    assert json.loads(files["proof.json"])["version"] == "0.1.0"
    run = thermocal("verify", assemble(tmp_path / "c.pdf", pages_of(path), files))
    assert (run.exit_code, WHY in run.output) == (1, False)
