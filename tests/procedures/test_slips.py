"""Readings that are not what the device would show at the point, and steps that are no step."""

import numpy as np
import pytest

from tests.procedures.support import course

NOMINALS = (0, -10, -20, 20, 50)


@pytest.fixture
def job(case):
    job = case("logger-own-scatter")
    job["points"] = [{"nominal": at, "reference": [at + 0.01] * 4, "device": [at + 0.6] * 4} for at in NOMINALS]
    return job


@pytest.mark.parametrize(
    ("number", "shown"),
    [(1, 9.4), (2, -9.4), (3, 69.1), (3, 26.0), (4, 50.0)],
    ids=["no sign", "another row", "°F", "digits swapped", "end of the range"],
)
def test_a_whole_row_that_is_wrong_is_in_doubt(job, number, shown):
    assert not job.reduce().codes
    job["points"][number]["device"] = [shown] * 4
    assert job.reduce().codes == {"suspect-reading"}


def test_a_device_with_a_large_error_of_gain_is_not(job):
    for point in job["points"]:
        point["device"] = [round(1.1 * point["nominal"] + 2, 1)] * 4
    assert not job.reduce().codes


def test_a_repeatability_series_does_not_hide_the_points_own_scatter(job):
    job["points"][3] |= {"device": [20.3, 20.6, 20.2, 20.6], "repeatability": [0.3] * 10}
    assert job.reduce().codes == {"suspect-reading"}


def test_a_display_that_climbs_in_halves_does_not_have_tenths(job):
    seconds, celsius = course((0, 10), (1200, 20), (2400, 20), step=10)
    file = job.record("run.csv", seconds, {"R": celsius, "D": np.round((celsius + 0.2) * 2) / 2})
    job["points"][3] = {"nominal": 20, "file": file, "reference": "R", "device": "D"}
    assert job.reduce().codes == {"file-unclear"}


def test_a_sensor_that_leaves_the_bath_before_the_end_is_seen_to(job):
    seconds, celsius = course((0, 20), (3000, 20), step=10)
    file = job.record("run.csv", seconds, {"R": celsius, "D": np.where(seconds < 2200, 20.6, 21.4)})
    job["points"][3] = {"nominal": 20, "file": file, "reference": "R", "device": "D"}
    assert job.reduce().codes == {"not-stable"}
    job.record("run.csv", seconds, {"R": celsius, "D": np.where(seconds < 900, 23.0, 20.6)})  # It was put in late.
    assert not job.reduce().codes


def first_order(seconds, tau_s=15):
    return 1 - np.exp(-np.maximum(seconds, 0) / tau_s)


@pytest.mark.parametrize(
    ("part", "codes"),
    [
        pytest.param(first_order, set(), id="first order"),
        pytest.param(lambda s: 1 - (1 + np.maximum(s, 0) / 10) * (1 - first_order(s, 10)), set(), id="second order"),
        pytest.param(lambda s: np.clip(s / 100, 0, 1), {"suspect-reading"}, id="ramp"),
        pytest.param(lambda s: np.minimum(1.05 * first_order(s, 30), 1), {"suspect-reading"}, id="cut off"),
        pytest.param(lambda s: 1.1 * first_order(s) - 0.1 * first_order(s, 60), {"suspect-reading"}, id="overshoot"),
        pytest.param(lambda s: 0.2 * first_order(s, 20) + 0.8 * first_order(s - 25), {"suspect-reading"}, id="in air"),
        pytest.param(lambda s: first_order(s - s % 20), {"sampling-too-slow"}, id="held"),
    ],
)
def test_only_the_response_to_one_step_counts(job, part, codes):
    seconds = np.arange(0, 700)
    job.record("step.csv", seconds, {"T": np.round(-13 + 56 * part(seconds - 60), 1)})
    found = job.reduce().codes
    assert found >= codes if codes else not found


def test_a_step_stamped_to_the_minute_is_too_coarse(job):
    seconds = np.arange(0, 700, 10)
    job.record("step.csv", seconds - seconds % 60, {"T": np.round(-13 + 56 * first_order(seconds - 130), 1)})
    assert "sampling-too-slow" in job.reduce().codes


def test_an_insulation_over_the_testers_range_is_printed_as_such(job):
    job["insulation"] = {"input": 500, "supply": 80, "tester_limit": 500}
    assert [each["reported"] for each in job.reduce().all("insulation_resistance")] == [">500", "80"]
