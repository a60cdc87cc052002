import math

import numpy as np
import pytest

from tests.procedures.support import at, budget, course
from thermocal.errors import InputError

# Twice from 5 °C to 9 °C at 0.2 °C/min.
TWICE = (0, 5), (300, 5), (1500, 9), (1800, 5), (2100, 5), (3300, 9), (3600, 5)


def relay(celsius, on=8.3, off=7.8):
    state, states = 0.0, []
    for each in celsius:
        state = 1.0 if each >= on else 0.0 if each <= off else state
        states.append(state)
    return np.array(states)


def record(job, *corners, contact=relay, step=2.0):
    seconds, celsius = course(*corners, step=step)
    job.record("ramp.csv", seconds, {"ref": celsius, "relay": contact(celsius)})


@pytest.fixture
def job(case):
    job = case("alarm-annex-d")
    job["trips"] = [{"setpoint": 8, "direction": "high", "file": "ramp.csv", "reference": "ref", "contact": "relay"}]
    record(job, *TWICE)
    return job


def trip(reduced):
    return reduced.value("alarm_point_deviation")


@pytest.mark.parametrize("levels", [(0, 1), (1, 0), (0.02, 4.97)], ids=["closes", "opens", "volts"])
def test_a_trip_is_found_with_either_polarity_and_a_reset_is_no_trip(job, levels):
    record(job, *TWICE, contact=lambda celsius: np.where(relay(celsius), levels[1], levels[0]))
    reduced = job.reduce()
    assert trip(reduced) == pytest.approx(0.3, abs=0.004)
    assert reduced.value("switching_differential") == pytest.approx(0.5, abs=0.02)
    assert not reduced.codes


def test_a_contact_that_follows_a_beeper_trips_at_its_first_edge(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius) * (np.cumsum(relay(celsius)) % 4 == 1))
    assert trip(job.reduce()) == pytest.approx(0.3, abs=0.02)


def test_high_and_low_alarms_may_share_a_contact_and_a_recording(job):
    low = (-4200, 5), (-3900, 5), (-2700, 1), (-2400, 5), (-2100, 5), (-900, 1), (-600, 5)
    record(job, *low, *TWICE, contact=lambda celsius: relay(celsius) + relay(-celsius, on=-1.6, off=-2.1))
    job["trips"].append(job["trips"][0] | {"setpoint": 2, "direction": "low"})
    reduced = job.reduce()
    assert [each["value"] for each in reduced.all("alarm_point_deviation")] == pytest.approx([0.3, -0.4], abs=0.004)
    assert not reduced.codes


def test_a_quick_approach_to_the_start_is_no_part_of_the_ramp(job):
    record(job, (-300, -10), *TWICE)
    assert not job.reduce().codes


def test_the_timing_bound_times_the_rate_is_in_the_budget(job):
    record(job, *TWICE, step=10)
    assert budget(job.reduce().one("alarm_point_deviation"))["timing"] == pytest.approx(
        5 * 0.2 / 60 / math.sqrt(3), rel=0.01
    )


@pytest.mark.parametrize(
    ("corners", "codes"),
    [
        ([(t / 1.5, c) for t, c in TWICE], set()),  # 0.3 °C/min exactly
        ([(t / 1.6, c) for t, c in TWICE], {"ramp-too-fast"}),
        ([(0, 5), (300, 5), (1500, 7), (1740, 9), *TWICE[3:]], {"ramp-too-fast"}),  # only at the end
        ([(0, 5), (300, 5), (420, 7), (1020, 9), *TWICE[3:]], {"ramp-too-fast"}),  # only at first
        ([(-900, -10), (-200, -10), *TWICE[1:]], {"ramp-too-fast"}),  # through the start without a stop
        ([(t, max(c, 6)) for t, c in TWICE], {"ramp-start"}),
        ([*TWICE[:4], (3000, 9), (3600, 5)], {"not-stable"}),
        (TWICE[:4], {"too-few-readings"}),
    ],
)
def test_the_ramp_is_checked(job, corners, codes):
    record(job, *corners)
    assert job.reduce().codes == codes


def test_a_gap_at_the_trip_is_noticed(job):
    seconds, celsius = course(*TWICE)
    kept = (seconds < 1250) | (seconds > 1330)
    job.record("ramp.csv", seconds[kept], {"ref": celsius[kept], "relay": relay(celsius)[kept]})
    assert job.reduce().codes == {"gap"}


def test_an_alarm_that_stays_quiet_gives_no_number(job):
    record(job, *[(t * 1.5, c if c == 5 else 11) for t, c in TWICE], contact=np.zeros_like)
    result = job.reduce().one("alarm_point_deviation")
    assert (result["value"], result["reported"], result["within_limit"]) == (None, None, False)
    assert result["note"] == "did not trip (by 11.0 °C)"


def test_an_alarm_that_fails_once_is_not_averaged_away(job):
    record(
        job, *TWICE, (3900, 5), (5400, 10), contact=lambda celsius: relay(celsius) * (np.arange(len(celsius)) < 1800)
    )
    assert job.reduce().codes == {"did-not-trip"}


def test_a_latched_alarm_trips_once(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius, off=-99))
    reduced = job.reduce()
    assert trip(reduced) == pytest.approx(0.3, abs=0.004)
    assert reduced.codes == {"too-few-readings"}
    assert "still on" in reduced.json["notes"][0]


def test_key_presses_stand_in_for_a_contact(job):
    del job["trips"][0]["contact"]
    job["trips"][0]["times"] = [at(1260), at(3120)]
    result = job.reduce().one("alarm_point_deviation")
    assert result["value"] == pytest.approx(0.3)
    assert budget(result)["repeatability"] == pytest.approx(0.1)
    job["trips"][0]["times"] = [at(1700)]
    with pytest.raises(InputError, match=r"trips\[1\].times: at 09:28:20 the reference was not moving"):
        job.reduce()


def test_tables_with_one_set_point_are_one_alarm(job):
    job["trips"] = [{"setpoint": 8, "direction": "high", "reference": [each]} for each in (8.2, 8.4)]
    reduced = job.reduce()
    assert (trip(reduced), reduced.codes) == (pytest.approx(0.3), set())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"contact": "ref"}, r"contact: channel ref is not a signal"),
        ({"setpoint": 30}, r"direction: .* no rise towards 30"),
    ],
)
def test_a_recording_that_shows_no_alarm_is_an_error(job, change, message):
    job["trips"][0] |= change
    with pytest.raises(InputError, match=message):
        job.reduce()


def test_fewer_than_three_points_need_the_customers_word(job):
    del job["points"][0]
    assert job.reduce().codes == {"too-few-points"}
    job["customer_points"] = True
    assert not job.reduce().codes


def test_three_readings_are_too_few_and_widen_the_repeatability(job):
    job["points"][0] |= {"reference": [5.0] * 3, "device": [5.0, 5.4, 5.2]}
    del job["points"][0]["repeatability"]
    reduced = job.reduce()
    assert reduced.codes == {"too-few-readings"}
    assert budget(reduced.all("indication_error")[0])["repeatability"] == pytest.approx(0.2 / math.sqrt(3))


def test_a_transfer_thermometer_needs_its_correction(case):
    job = case("alarm-annex-c")
    del job.standard("transfer")["correction"]
    reduced = job.reduce()
    assert (reduced.value("indication_error"), reduced.codes) == (pytest.approx(-0.07), {"no-correction"})


def test_a_stray_pulse_before_the_trip_is_noticed(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius) + (np.arange(len(celsius)) == 500))
    reduced = job.reduce()
    assert reduced.codes == {"contact-unclear", "trips-differ"}


def test_an_alarm_that_trips_just_after_the_start_is_a_trip(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius, on=5.12, off=5.05))
    assert trip(job.reduce()) == pytest.approx(-2.88, abs=0.004)


def test_a_ramp_named_twice_counts_once(job):
    job["trips"] = [job["trips"][0] | {"end": at(1800)}] * 2
    assert job.reduce().codes == {"too-few-readings"}


def test_one_spike_does_not_split_a_ramp(job):
    seconds, celsius = course(*TWICE)
    job.record("ramp.csv", seconds, {"ref": celsius + 0.3 * (seconds == 700), "relay": relay(celsius)})
    assert not job.reduce().codes


def test_a_ramp_that_stops_short_has_not_tested_the_alarm(job):
    job["trips"][0]["end"] = at(810)
    result = job.reduce().one("alarm_point_deviation")
    assert (result["note"], result["within_limit"]) == ("not tested (the ramp ended at 6.7 °C)", None)
