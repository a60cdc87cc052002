"""A point's readings from a recording, here for the alarm: stable is 0.05 °C in 10 min."""

import numpy as np
import pytest

from tests.mishaps.trial import lagged
from tests.procedures.support import at, course
from thermocal.errors import InputError
from thermocal.reduction.stability import Stability

STAIRS = (0, 20), (600, 2), (1800, 2), (2100, 5), (3300, 5), (3600, 8), (4800, 8), (5400, 20)


def record(job, seconds, celsius, **changed):
    """The device reads 0.3 °C high, and lags by a minute, so that a reading on a slope would show."""
    job.record("run.csv", seconds, {"ref": celsius, "dut": np.interp(seconds - 60, seconds, celsius) + 0.3} | changed)


@pytest.fixture
def job(case):
    job = case("alarm-annex-d")
    job["points"] = [
        {"nominal": each, "file": "run.csv", "unit": "C", "reference": "ref", "device": "dut"} for each in (2, 5, 8)
    ]
    record(job, *course(*STAIRS, step=10))
    return job


def errors(reduced):
    return [each["value"] for each in reduced.all("indication_error")]


def test_each_point_is_read_in_its_stable_stretch(job):
    reduced = job.reduce()
    assert errors(reduced) == pytest.approx([0.3] * 3)
    assert (reduced.codes, reduced.warnings) == (set(), "")


def test_the_order_is_the_recordings_and_not_the_jobs(job):
    job["points"].reverse()
    assert not job.reduce().codes
    seconds, celsius = course(*STAIRS, step=10)
    record(job, seconds, celsius[::-1])
    assert job.reduce().codes == {"point-order"}


def test_a_hunting_bath_is_not_stable(job):
    seconds, celsius = course(*STAIRS, step=10)
    record(job, seconds, celsius + 0.04 * np.sin(seconds / 40) * (celsius == 5))
    (deviation,) = job.reduce().json["deviations"]
    assert (deviation["code"], deviation["clause"]) == ("not-stable", "7.2.2.2")
    assert "At 5 °C" in deviation["message"]
    assert "5 °C 点" in deviation["message_zh"]


def test_a_stay_of_five_minutes_is_not_stable(job):
    record(job, *course(*STAIRS[:4], (2400, 5), (2700, 8), (4800, 8), step=10))
    reduced = job.reduce()
    assert (reduced.codes, errors(reduced)) == ({"not-stable"}, pytest.approx([0.3] * 3))


def test_a_point_is_not_read_at_its_neighbour(job):
    seconds, celsius = course(*[(t, 4.2 if c == 2 else c) for t, c in STAIRS], step=10)
    record(job, seconds, celsius, dut=celsius * 1.1)
    job["points"][0]["nominal"] = 4.2
    assert errors(job.reduce()) == pytest.approx([0.42, 0.5, 0.8])


def test_a_recording_too_short_to_show_stability_says_so(job):
    record(job, *course((0, 2), (240, 2), step=10))
    job["points"], job["customer_points"] = job["points"][:1], True
    reduced = job.reduce()
    assert not reduced.codes
    assert "too few to show stability" in reduced.warnings


def test_typed_readings_are_paired_with_the_reference_at_their_times(job):
    seconds, celsius = course(*STAIRS, step=10)
    record(job, seconds, celsius + seconds / 1e5)
    job["points"][0] |= {"device": [2.2] * 4, "times": [at(1300), at(1400), at(1500), at(1600)]}
    assert errors(job.reduce())[0] == pytest.approx(0.2 - 0.0145)


def test_a_reading_typed_too_early_is_not_stable(job):
    job["points"][0] |= {"device": [2.2] * 4, "times": [at(900), at(1400), at(1500), at(1600)]}
    assert job.reduce().codes == {"not-stable"}


def test_a_slow_logger_with_its_own_clock_sets_the_pace(job):
    seconds, celsius = course(*STAIRS, step=150)
    job.record("own.csv", seconds + 3600, {"T": celsius - 0.4})
    for point in job["points"]:
        point["device"] = {"file": "own.csv", "channel": "T", "clock_offset": -3600}
    reduced = job.reduce()
    assert errors(reduced) == pytest.approx([-0.4] * 3)
    assert not reduced.codes


def test_a_gap_or_an_open_reference_in_the_stretch_is_noticed(job):
    seconds, celsius = course(*STAIRS, step=10)
    record(job, seconds, celsius, ref=np.where(seconds == 1500, np.nan, celsius))
    assert job.reduce().codes == {"probe-fault"}
    kept = (seconds < 1300) | (seconds > 1400)
    record(job, seconds[kept], celsius[kept])
    assert job.reduce().codes == {"gap"}


def test_a_point_that_the_recording_never_visits_is_an_error(job):
    job["points"][0]["nominal"] = -20
    with pytest.raises(InputError, match=r"points\[1\].nominal: .* never comes near -20"):
        job.reduce()


def test_a_column_of_ohms_goes_through_its_90(job):
    seconds, _ = course((0, 0), (900, 0), step=10)
    job.record("run.csv", seconds, {"R (Ω)": job.standard("reference")["rtp"], "dut": 0.2})
    job["points"] = [{"nominal": 0, "file": "run.csv", "reference_ohms": "R", "device": "dut"}]
    assert errors(job.reduce()) == pytest.approx([0.2 - 0.01], abs=1e-5)  # Rtp is the resistance at 0.01 °C.


def test_a_live_trace_knows_how_long_it_must_still_hold():
    seconds, celsius = course((0, 9), (100, 5), (500, 5), step=10)
    rule = Stability(0.05)
    assert rule.seconds_to_go(seconds, celsius) == 200
    assert rule.seconds_to_go(*course((0, 5), (600, 5.05), step=10)) == 0
    assert rule.seconds_to_go(seconds, np.where(seconds == 400, np.nan, celsius)) == 510


def test_a_bath_idling_at_a_point_before_the_run_is_passed_over(job):
    seconds, celsius = course((-1500, 8), (-300, 8), *STAIRS, step=10)
    record(job, seconds, celsius, dut=celsius + np.where(seconds < 0, 0.9, 0.3))
    reduced = job.reduce()
    assert (errors(reduced), reduced.codes) == (pytest.approx([0.3] * 3), set())
    assert "more than once" in reduced.warnings


def test_a_device_that_lags_far_behind_the_bath_is_not_stable(job):
    seconds, celsius = course(*STAIRS, step=10)
    record(job, seconds, celsius, dut=celsius + 18 * np.exp(-seconds / 500))
    reduced = job.reduce()
    assert reduced.codes == {"not-stable"}
    assert reduced.json["deviations"][0]["message"].startswith("At 2 °C the device had not settled")


def test_the_device_is_not_the_reference(job):
    job["points"][1]["device"] = 2
    with pytest.raises(InputError, match=r"points\[2\].device: it is the same channel"):
        job.reduce()


@pytest.mark.parametrize("frozen_s", [3540, 3640], ids=["before the bath arrived", "and stayed when it left"])
def test_a_frozen_display_is_suspect(job, frozen_s):
    seconds, celsius = course(*STAIRS, (6000, 20), step=10)
    record(job, seconds, celsius, dut=np.interp(np.minimum(seconds, frozen_s) - 60, seconds, celsius) + 0.3)
    assert job.reduce().codes == {"suspect-reading"}


@pytest.mark.parametrize(("first_error", "codes"), [(0.3, set()), (0.9, {"suspect-reading"})])
def test_a_point_that_was_done_twice_must_agree_with_itself(job, first_error, codes):
    seconds, celsius = course(*STAIRS, *((at_s + 5400, each) for at_s, each in STAIRS[1:]), step=10)
    record(job, seconds, celsius, dut=celsius + np.where(seconds < 5400, first_error, 0.3))
    assert job.reduce().codes == codes


@pytest.mark.parametrize("step_s", [35, 70])
def test_a_display_in_half_degrees_is_seen_however_seldom_it_is_logged(job, step_s):
    seconds, celsius = course(*STAIRS, step=step_s)
    record(job, seconds, celsius, dut=np.round(2 * celsius) / 2)
    assert "file-unclear" in job.reduce().codes


def test_a_minus_sign_lost_at_zero_is_suspect(job):
    job["points"] = [{"nominal": t, "reference": [t] * 4, "device": [t - 0.3] * 4} for t in (0.0, 2.0, 5.0, 8.0)]
    assert "suspect-reading" not in job.reduce().codes
    job["points"][0]["device"] = [0.3] * 4
    assert "suspect-reading" in job.reduce().codes


def test_a_device_read_long_after_it_left_the_bath_has_another_clock(job):
    seconds, celsius = course((0, 23), (600, 23), (1500, 5), (3300, 5), (3700, 23), (6000, 23), step=30)
    job.record("sprt.csv", seconds + 1200, {"ref": celsius})
    job.record("own.csv", seconds, {"T": celsius + 0.1})
    job["points"] = [
        {"nominal": 5, "file": "sprt.csv", "reference": "ref", "device": {"file": "own.csv", "channel": "T"}}
    ]
    assert "clock" in job.reduce().codes


@pytest.mark.parametrize(
    ("frozen_s", "ahead_s", "codes"),
    [(3420, 0, {"suspect-reading"}), (3420, 40, {"suspect-reading"}), (np.inf, 0, set()), (np.inf, -180, set())],
)
def test_a_display_that_stops_short_in_its_own_file_is_told_from_another_clock(job, frozen_s, ahead_s, codes):
    seconds, celsius = course(*STAIRS[:5], (3400, 7), (3700, 8), (4800, 8), step=10)
    record(job, seconds, celsius)
    shown = np.round(np.interp(np.minimum(seconds, frozen_s) - 10, seconds, celsius) + 0.3, 1)
    job["points"][2]["device"] = {"file": job.record("own.csv", seconds + ahead_s, {"T": shown}), "channel": "T"}
    job["points"][2]["end"] = at(4500)
    assert job.reduce().codes == codes


@pytest.mark.parametrize(("short_c", "codes"), [(0, set()), (0.6, {"suspect-reading"}), (1, {"suspect-reading"})])
@pytest.mark.parametrize("lag_s", [60, 240])
def test_a_slow_sensor_whose_approach_breaks_off_has_frozen(job, lag_s, short_c, codes):
    seconds, celsius = course(*STAIRS[:5], (3310, 8), (6000, 8), step=10)
    job["points"] = job["points"][2:]
    job["customer_points"] = True
    shown = lagged(celsius, lag_s, step_s=10).clip(max=np.where(seconds > 3300, 8 - short_c, np.inf))
    record(job, seconds, celsius, dut=np.round(shown + 0.3, 1))
    assert job.reduce().codes == codes


@pytest.mark.parametrize("ahead_s", [-110, 0, 110])
@pytest.mark.parametrize(("frozen_s", "codes"), [(np.inf, set()), (3620, {"suspect-reading"})])
def test_a_sensor_that_hangs_as_the_bath_arrives_is_seen_on_any_clock(job, frozen_s, ahead_s, codes):
    seconds, celsius = course(*STAIRS[:6], (6000, 8), step=10)
    record(job, seconds, celsius)
    shown = np.round(np.interp(np.minimum(seconds, frozen_s), seconds, lagged(celsius, 120, step_s=10)) + 0.3, 1)
    own = job.record("own.csv", seconds[::3] + ahead_s, {"T": shown[::3]})
    job["points"][2] |= {"device": {"file": own, "channel": "T"}, "end": at(5700)}
    assert job.reduce().codes == codes


@pytest.mark.parametrize(
    ("lag_s", "declared", "codes"), [(25, {}, set()), (120, {}, {"alarm-delay"}), (120, {"time_constant": 120}, set())]
)
def test_the_points_betray_a_sensor_too_slow_for_the_alarm_points_budget(job, lag_s, declared, codes):
    seconds, celsius = course(*STAIRS, step=10)
    record(job, seconds, celsius, dut=np.round(lagged(celsius, lag_s, step_s=10) + 0.3, 1))
    job["trips"] = [{"setpoint": 8, "direction": "high", "reference": [7.7, 7.75]}]
    job["device"] |= declared
    assert job.reduce().codes == codes


@pytest.mark.parametrize(("shown", "codes"), [([5.4, 5.3, 5.2, 5.2], {"not-stable"}), ([5.3, 5.2, 5.4, 5.3], set())])
def test_two_digits_one_way_are_a_device_that_still_settles(job, shown, codes):
    job["points"][1] = {"nominal": 5, "reference": [5.01] * 4, "device": shown}
    assert job.reduce().codes == codes


def test_untimed_readings_may_be_from_a_dip_after_the_stable_stretch(job):
    record(job, *course(*STAIRS[:5], (3330, 4.7), (3500, 4.95), (3800, 8), (5000, 8), step=10))
    job["points"][1]["device"] = [5.1] * 4
    assert job.reduce().codes == {"clock"}
