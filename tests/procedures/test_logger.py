import math

import numpy as np
import pytest

from thermocal.errors import InputError


@pytest.fixture
def job(case):
    return case("logger-annex-c")


def step(job, tau, first=-13.0, last=43.0, until=600, interval=1.0):
    """A first-order sensor takes tau·ln 9 from 10 % to 90 %."""
    seconds = np.arange(-60, until, interval)
    job.record("step.csv", seconds, {"T": np.round(last + (first - last) * np.exp(-np.maximum(seconds, 0) / tau), 1)})


@pytest.mark.parametrize(("first", "last"), [(-13, 43), (43, -13)], ids=["rising", "falling"])
def test_a_first_order_sensor(job, first, last):
    step(job, 20, first, last)
    reduced = job.reduce()
    assert reduced.value("response_time") == pytest.approx(20 * math.log(9), abs=0.3)
    assert not reduced.codes


@pytest.mark.parametrize(("sensor", "within"), [("external", False), ("internal", True)])
def test_the_limit_is_a_minute_or_a_quarter_of_an_hour(job, sensor, within):
    step(job, 40)
    job["device"]["sensor"] = sensor
    assert job.reduce().one("response_time")["within_limit"] is within


@pytest.mark.parametrize(
    ("shape", "codes"),
    [
        ({"last": 41.6}, set()),  # 78 % of the span
        ({"last": 41.5}, {"step-too-small"}),
        ({"until": 70}, {"not-stable", "step-too-small", "suspect-reading"}),
        ({"interval": 30}, {"sampling-too-slow"}),
    ],
)
def test_the_step_is_checked(job, shape, codes):
    step(job, 20, **shape)
    assert job.reduce().codes == codes


def test_a_step_up_and_back_must_be_narrowed(job):
    seconds = np.arange(0, 900.0)
    job.record("step.csv", seconds, {"T": np.interp(seconds, [100, 150, 500, 550], [-13, 43, 43, -13])})
    with pytest.raises(InputError, match=r"response.device: .* not one step"):
        job.reduce()
    job["response"]["end"] = 450
    assert job.reduce().value("response_time") == pytest.approx(40)


def test_a_stopwatch_will_do(job):
    job["response"] = {"seconds": 42.5, "initial": -13, "final": 43}
    assert job.reduce().one("response_time")["reported"] == "42"


def test_the_limit_may_be_a_class(job):
    del job["device"]["mpe"]
    job["device"]["accuracy_class"] = 0.3  # of 70 °C
    results = job.reduce().all("indication_error")
    assert results[0]["limit"] == {"low": -0.21, "high": 0.21}
    assert [each["within_limit"] for each in results] == [True, True, False, True, True]


def test_the_triple_point_measured_afterwards_replaces_the_certificates(job):
    job["points"][0] |= {"reference_ohms": [job["rtp_after"]] * 4, "device": [0.0] * 4}
    assert job.reduce().all("indication_error")[0]["value"] == pytest.approx(-0.01, abs=1e-5)
    del job["rtp_after"]
    assert job.reduce().codes == {"no-triple-point"}


def test_formula_3_from_the_records_own_figures_agrees_with_exact_inversion(job):
    for row in job.reduce().table("The SPRT's resistance ratios").rows:
        nominal, _, measured, tabled, slope, celsius = (float(cell.text) for cell in row)
        assert nominal + (measured - tabled) / slope == pytest.approx(celsius, abs=0.0006)


def test_a_mistyped_triple_point_is_refused(job):
    job["rtp_after"] = 25.84402
    with pytest.raises(InputError, match=r"rtp_after: .* typing slip"):
        job.reduce()


@pytest.mark.parametrize(
    ("order", "codes"),
    [
        ([0, 3, 4, 1, 2], set()),
        ([2, 1, 0, 3, 4], {"point-order"}),
        ([0, 1, 2, 4, 3], {"point-order"}),
        ([0, 1, 4], set()),
    ],
)
def test_points_go_outwards_from_zero(job, order, codes):
    job["points"] = [job["points"][index] for index in order]
    assert job.reduce().codes == codes


@pytest.mark.parametrize(
    ("insulation", "codes"),
    [(None, {"insulation"}), ({"input": 19.9, "supply": 500}, {"insulation"}), ({"input": 20, "supply": 500}, set())],
)
def test_a_mains_logger_needs_20_megohms(job, insulation, codes):
    job["device"]["supply"] = "mains"
    if insulation:
        job["insulation"] = insulation
    assert job.reduce().codes == codes


def test_a_chamber_may_be_less_uniform_than_a_bath(job):
    job.standard("bath").update(uniformity=0.05, fluctuation=0.04)
    assert job.reduce().codes == {"standard-inadequate"}
    job.standard("bath")["chamber"] = True
    assert not job.reduce().codes


def test_minutes_typed_as_seconds_are_too_quick_for_a_sensor_inside_its_case(job):
    job["response"] = {"seconds": 12.5, "initial": -13, "final": 43}
    assert "suspect-reading" not in job.reduce().codes
    job["device"]["sensor"] = "internal"
    assert "suspect-reading" in job.reduce().codes


@pytest.mark.parametrize(("own_s", "codes"), [(1, set()), (12, {"suspect-reading"})])
def test_the_reference_beside_a_step_must_have_stepped(job, own_s, codes):
    since_s = np.maximum(np.arange(-100, 500.0), 0)
    columns = {name: 43 - 56 * np.exp(-since_s / tau_s) for name, tau_s in (("SPRT", own_s), ("T", 20))}
    job.record("step.csv", np.arange(600.0), columns)
    assert job.reduce().codes == codes
