"""Untidy ramps, relays and clocks. The relay switches at 8.3 °C unless a test says otherwise."""

import math

import numpy as np
import pytest

from tests.mishaps.bath import sprt_ohms
from tests.mishaps.trial import Trial
from tests.procedures.support import at, budget, course
from tests.procedures.test_alarm import TWICE, job, record, relay, trip  # noqa: F401
from thermocal.errors import InputError

# ruff: noqa: F811
RIGHT = pytest.approx(0.3, abs=0.01)
HELD = (0, 5), (300, 5), (1500, 9), (2100, 9), (2400, 5), (2700, 5), (3900, 9), (4500, 9), (4800, 5)


def outcome(job):
    reduced = job.reduce()
    return trip(reduced), reduced.codes


def on_between(*spans_s):
    return lambda celsius: sum(
        (start <= 2 * np.arange(len(celsius))) & (2 * np.arange(len(celsius)) < end) for start, end in spans_s
    )


def two_files(job, ahead_s=0, kept=slice(None), **own):
    seconds, celsius = course(*TWICE)
    job.record("sprt.csv", seconds, {"ref": celsius})
    job.record("relay.csv", (seconds + ahead_s)[kept], {"relay": relay(celsius)[kept]})
    job["trips"][0] |= {"file": "sprt.csv", "contact": {"file": "relay.csv", "channel": "relay", **own}}


def typed(job, *celsius, **keys):
    job["trips"] = [{"setpoint": 8, "direction": "high", "reference": list(celsius), **keys}]


@pytest.mark.parametrize(
    ("late_s", "value", "codes"),
    [(30, 1.0, set()), (400, 1.0, {"alarm-delay"}), (700, 1.0, {"alarm-delay"})],
    ids=["the sensor's lag", "in the hold", "on the way back"],
)
def test_a_change_after_the_ramp_has_stopped_is_a_trip(job, late_s, value, codes):
    record(job, *HELD, contact=on_between((1500 + late_s, 2250), (3900 + late_s, 4650)))
    assert outcome(job) == (pytest.approx(value), codes)


def test_a_change_as_the_bath_turns_is_a_trip(job):
    record(job, *TWICE, contact=on_between((1504, 1560), (3304, 3360)))
    assert outcome(job) == (pytest.approx(0.96, abs=0.01), set())


def test_the_other_alarms_reset_on_a_shared_relay_is_no_trip(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius) + relay(-celsius, on=-6.0, off=-6.5))
    assert outcome(job) == (RIGHT, set())
    job["trips"][0]["end"] = at(1500)  # Without the way back, it may as well be an early trip that was silenced.
    assert "contact-unclear" in job.reduce().codes
    job["trips"][0]["alarm_state"] = "closed"
    assert outcome(job) == (RIGHT, {"too-few-readings"})


def test_a_dead_alarm_on_a_shared_relay_did_not_trip(job):
    record(job, *TWICE, contact=lambda celsius: relay(-celsius, on=-6.0, off=-6.5))
    assert "contact-unclear" in job.reduce().codes
    job["trips"][0]["alarm_state"] = "closed"
    assert job.reduce().one("alarm_point_deviation")["note"] == "did not trip (by 9.0 °C)"


def test_an_early_trip_is_sure_if_the_other_alarm_is_far_away(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius, on=6.5, off=6.0))
    job["trips"].append({"setpoint": 2, "direction": "low", "reference": [2.0, 2.0]})
    reduced = job.reduce()
    assert (reduced.all("alarm_point_deviation")[0]["value"], reduced.codes) == (pytest.approx(-1.5, abs=0.01), set())


def test_a_contact_that_is_always_in_alarm_is_not_said_to_have_stayed_quiet(job):
    record(job, *TWICE, contact=np.ones_like)
    job["trips"][0]["alarm_state"] = "closed"
    assert job.reduce().one("alarm_point_deviation")["note"] == "not found"


def test_a_reset_by_hand_gives_no_differential(job):
    record(job, *TWICE, contact=on_between((1290, 1520), (3090, 3320)))
    reduced = job.reduce()
    assert (trip(reduced), reduced.codes, reduced.all("switching_differential")) == (RIGHT, set(), [])


def test_a_slow_beepers_pauses_are_in_the_budget(job):
    record(job, *TWICE, contact=lambda celsius: relay(celsius) * (np.arange(len(celsius)) % 15 < 3))
    reduced = job.reduce()
    assert budget(reduced.one("alarm_point_deviation"))["unseen"] == pytest.approx(0.08 / math.sqrt(3), rel=0.01)
    assert not reduced.codes


def test_a_bath_that_hunts_at_the_fastest_rate_is_not_too_fast(job):
    seconds, celsius = course(*[(t / 1.5, c) for t, c in TWICE])
    celsius += 0.02 * np.sin(seconds / 40) + np.random.default_rng(1).normal(0, 0.002, len(seconds))
    job.record("ramp.csv", seconds, {"ref": celsius, "relay": relay(celsius)})
    assert outcome(job) == (RIGHT, set())


def test_a_readout_that_froze_at_the_trip_is_noticed(job):
    seconds, celsius = course(*TWICE)
    frozen = np.where((seconds > 1230) & (seconds < 1300), 8.1, celsius)
    job.record("ramp.csv", seconds, {"ref": frozen, "relay": relay(celsius)})
    assert job.reduce().codes == {"probe-fault"}


def test_warming_the_bath_afterwards_is_no_third_ramp(job):
    record(job, *TWICE, (3900, 5), (4500, 23))
    assert outcome(job) == (RIGHT, set())


def test_records_five_minutes_apart_are_too_coarse(job):
    record(job, *TWICE, step=300)
    assert "sampling-too-slow" in job.reduce().codes


def test_the_contacts_own_file_takes_a_clock_offset(job):
    two_files(job, 150, clock_offset=-150)
    assert outcome(job) == (RIGHT, set())


def test_the_references_clock_offset_moves_it_against_the_tables_contact(job):
    two_files(job, 150)
    reference = {"file": "sprt.csv", "channel": "ref", "clock_offset": 150}
    job["trips"][0] |= {"file": "relay.csv", "contact": "relay", "reference": reference}
    assert outcome(job) == (RIGHT, set())


def test_a_table_with_no_file_has_its_contact_beside_the_reference(job):
    job["trips"][0]["reference"] = {"file": job["trips"][0].pop("file"), "channel": "ref", "clock_offset": 600}
    assert outcome(job) == (RIGHT, set())


def test_key_presses_are_true_times(job):
    reference = {"file": "ramp.csv", "channel": "ref", "clock_offset": 150}
    job["trips"] = [{"setpoint": 8, "direction": "high", "reference": reference, "times": [at(1440), at(3240)]}]
    assert outcome(job) == (RIGHT, set())


@pytest.mark.parametrize(
    ("ahead_s", "kept", "code"),
    [
        (60, slice(None), "clock"),  # equally long
        (-120, slice(100, None), "clock"),  # It would have reset while the bath still rose.
        (0, slice(700, None), "gap"),
        (0, slice(1400), "gap"),
    ],
)
def test_a_contacts_file_must_fit_the_ramps(job, ahead_s, kept, code):
    two_files(job, ahead_s, kept)
    assert code in job.reduce().codes


def test_files_that_share_no_time_are_refused(job):
    two_files(job, 28800)
    with pytest.raises(InputError, match=r"trips\[1\].contact: .*clock_offset"):
        job.reduce()


def test_one_trip_cannot_serve_two_alarms(job):
    job["trips"].append(job["trips"][0] | {"setpoint": 8.5})
    assert job.reduce().codes == {"contact-unclear"}


def test_a_ramp_in_two_windows_counts_once(job):
    job["trips"] = [job["trips"][0] | {"end": at(end_s)} for end_s in (1000, 1800)]
    assert outcome(job) == (RIGHT, {"too-few-readings"})


@pytest.mark.parametrize(("given", "lag_s"), [({}, 30), ({"time_constant": 90}, 90)])
def test_the_sensors_lag_is_in_the_budgets(job, given, lag_s):
    job["device"] |= given
    reduced = job.reduce()
    lag_u = budget(reduced.one("alarm_point_deviation"))["sensor_lag"]
    assert lag_u == pytest.approx(lag_s / 60 * 0.2 / math.sqrt(3), rel=0.01)
    moving_u = budget(reduced.one("switching_differential"))["moving_bath"]
    assert moving_u == pytest.approx((lag_s + 1) / 60 * (0.2 + 0.8) / math.sqrt(3), rel=0.01)
    typed(job, 8.3, 8.3, timing_bound=10)
    terms = budget(job.reduce().one("alarm_point_deviation"))
    assert [terms["sensor_lag"], terms["timing"]] == pytest.approx(np.array([lag_s, 10]) / 60 * 0.3 / math.sqrt(3))


@pytest.mark.parametrize(
    ("celsius", "keys", "codes"),
    [
        ((8.0, 8.5), {}, set()),
        ((8.0, 8.6), {}, {"trips-differ"}),
        ((6.2, 6.2), {}, set()),
        ((2.2, 2.2), {}, {"suspect-reading"}),
        ((8.3, 8.3), {"times": [at(0), at(1500)]}, set()),
        ((8.3, 8.3), {"times": [at(0), at(300)]}, {"ramp-too-fast"}),
        ((8.3, 8.3), {"times": [at(90 * 86400), at(90 * 86400 + 1500)]}, {"date"}),
    ],
)
def test_typed_trips_are_checked(job, celsius, keys, codes):
    typed(job, *celsius, **keys)
    assert outcome(job) == (pytest.approx(np.mean(celsius) - 8), codes)


def test_a_low_alarm_at_the_top_of_the_range_is_in_doubt(job):
    job["device"]["range"], job["customer_points"] = [2, 8], True
    typed(job, 8.3, 8.3, direction="low")
    assert job.reduce().codes == {"suspect-reading"}


TYPED = {"reference": [8.3, 8.3], "contact": None, "file": None}
PRESSED = {"contact": None, "times": [at(1290), at(3090)]}
OWN = {"file": "ramp.csv", "channel": "relay"}


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        (TYPED | {"alarm_state": "open"}, "alarm_state"),
        (TYPED | {"times": [at(0)]}, "times"),
        (TYPED | {"file": "ramp.csv"}, "file"),
        (TYPED | {"start": at(0)}, "start"),
        (TYPED | {"tripped": False, "timing_bound": 5}, "timing_bound"),
        (PRESSED | {"alarm_state": "open"}, "alarm_state"),
        (PRESSED | {"tripped": True}, "tripped"),
        ({"tripped": False}, "tripped"),
        ({"timing_bound": 5}, "timing_bound"),
        ({"contact": OWN | {"unit": "F"}}, "contact.unit"),
        ({"reference": OWN | {"channel": "ref"}, "unit": "F"}, "unit"),
        ({"reference": OWN | {"channel": "ref"}, "contact": OWN}, "file"),
    ],
)
def test_a_key_of_a_trip_that_would_have_no_effect_is_refused(job, keys, name):
    job["trips"] = [{key: value for key, value in (job["trips"][0] | keys).items() if value is not None}]
    with pytest.raises(InputError, match=rf"trips\[1\]\.{name}:"):
        job.reduce()


def test_a_key_of_the_job_that_would_have_no_effect_is_refused(job):
    job["standards"]["transfer"] = "digital"
    with pytest.raises(InputError, match=r"standards\.transfer:"):
        job.reduce()
    del job["standards"]["transfer"], job["points"]
    job["customer_points"] = True
    assert "chose the points, but has none" in job.reduce().warnings


def test_the_documents_say_what_was_done(job):
    del job["points"]
    reduced = job.reduce()
    assert reduced.json["notes"][-1] == "Not done this time: Indication error, the low alarm's deviation."
    assert reduced.one("alarm_point_deviation")["actual"] == pytest.approx(8.3, abs=0.01)
    (row,) = reduced.table("Alarm point deviation (the reference when the signal changed)").rows
    assert [cell.value for cell in row[2:6]] == pytest.approx([8.3, 8.3, 8.3, 0.3], abs=0.01)


@pytest.mark.parametrize(("lost", "kind"), [((), "right"), ((1,), "flagged")])
def test_edges_that_the_logger_lost_are_a_deviation(tmp_path, lost, kind):
    trial = Trial(tmp_path, "alarm-annex-d", 0)
    seconds, celsius = course(*TWICE, (3900, 5), (5100, 9), (5400, 5), step=10)
    edges = [
        (start_s + after_s, closed) for start_s in (0, 1800, 3600) for after_s, closed in ((1290, True), (1590, False))
    ]
    kept = [(0, False), *(edge for number, edge in enumerate(edges) if number not in lost)]
    name = trial.tcal("run.tcal", seconds, [sprt_ohms(trial, celsius)], "sprt", kept)
    trial.job |= {
        "method": "bath",
        "trips": [{"setpoint": 8, "direction": "high", "file": name, "reference": "P1", "contact": "C1"}],
    }
    trial.sound = not lost
    trial.truth("alarm_point_deviation", 0.3)
    assert trial.judge().kind == kind


def with_display(job, heading="shown", sensor_s=0, relay_s=0):
    """The alarm switches as its display passes 8 °C. The two run so far behind the bath."""
    seconds, celsius = course((0, 5), (900, 5), (2100, 9), (2400, 5), (3300, 5), (4500, 9), (4800, 5))
    shown = np.round(np.interp(seconds - sensor_s, seconds, celsius) - 0.1, 1)
    contact = relay(np.interp(seconds - relay_s, seconds, shown), on=7.99, off=7.5)
    file = job.record("all.csv", seconds, {"ref": celsius, heading: shown, "relay": contact})
    job["trips"][0] |= {"file": file, "contact": "relay"}
    job["points"] = [{"nominal": 5, "file": file, "reference": "ref", "device": "shown", "end": at(900)}]
    job["customer_points"] = True


@pytest.mark.parametrize(
    ("late", "codes"),
    [({"sensor_s": 20}, set()), *((each, {"alarm-delay"}) for each in ({"sensor_s": 150}, {"relay_s": 100}))],
)
def test_a_recorded_display_shows_a_slow_sensor_or_a_delay(job, late, codes):
    with_display(job, **late)
    assert job.reduce().codes == codes


def test_a_slow_sensor_that_the_job_states_is_within_u(job):
    with_display(job, sensor_s=150)
    job["device"]["time_constant"] = 150
    del job["points"][0]["end"]
    result, codes = outcome(job)[0], job.reduce().codes
    assert abs(result - 0.05) < job.reduce().one("alarm_point_deviation")["U"]
    assert "alarm-delay" not in codes


def test_an_offset_with_the_wrong_sign_is_a_deviation(job):
    two_files(job, ahead_s=40, clock_offset=-40)
    assert outcome(job) == (RIGHT, set())
    assert "The times of relay.csv were corrected by -40 s." in job.reduce().json["notes"]
    two_files(job, ahead_s=40, clock_offset=40)
    assert "clock" in job.reduce().codes


def test_events_listed_to_the_minute_are_within_u(job):
    record(job, *TWICE)
    del job["trips"][0]["contact"]
    job["trips"][0]["times"] = [at(1260), at(3060)]  # for 1319 s and 3119 s, at 8.397 °C
    result = job.reduce().one("alarm_point_deviation")
    assert abs(result["value"] - 0.397) < result["U"]


def test_typed_trips_that_lost_their_minus_are_suspect(job):
    typed(job, 1.21, 1.19, setpoint=-1, direction="low")
    job["device"]["range"] = [-1, 8]
    assert "suspect-reading" in job.reduce().codes


def test_a_quiet_ramp_that_ended_within_the_limit_condemns_nothing(job):
    typed(job, 8.2, 8.2, tripped=False)
    reduced = job.reduce()
    assert reduced.one("alarm_point_deviation")["within_limit"] is None
    assert any("do not show that it has failed" in note for note in reduced.json["notes"])


def test_a_file_whose_clock_is_corrected_once_is_out_everywhere(job):
    two_files(job, 120, clock_offset=-120)
    job["trips"].append(job["trips"][0] | {"contact": {"file": "relay.csv", "channel": "relay"}})
    assert "corrected in one place and not in another" in str(job.reduce().json["deviations"])


@pytest.mark.parametrize(("ahead_s", "codes"), [(0, set()), (120, {"alarm-delay"}), (-120, {"clock"})])
def test_a_display_in_the_contacts_file_shows_that_files_clock(job, ahead_s, codes):
    seconds, celsius = course((0, 5), (900, 5), (2100, 9), (3300, 5), (4200, 5), (5400, 9), (6600, 5))
    job.record("sprt.csv", seconds, {"ref": celsius})
    job.record("own.csv", (seconds + ahead_s)[40:], {"T": celsius.round(1)[40:], "K": relay(celsius, 8.0, 7.0)[40:]})
    job["trips"][0] |= {"file": "sprt.csv", "contact": {"file": "own.csv", "channel": "K"}}
    device = {"file": "own.csv", "channel": "T"}
    job["points"] = [{"nominal": 5, "file": "sprt.csv", "reference": "ref", "device": device, "end": at(800)}]
    job["customer_points"] = True
    assert job.reduce().codes == codes


def test_trips_that_are_the_set_point_beside_a_display_that_is_out_may_be_that_display(job):
    typed(job, 8.0, 8.1)
    job["points"], job["customer_points"] = [{"nominal": 8, "reference": [8.01] * 4, "device": [7.3] * 4}], True
    assert job.reduce().codes == {"suspect-reading"}


def test_two_silent_ramps_are_as_many_as_the_method_asks(job):
    typed(job, 9.5, 9.6, tripped=False)
    assert not job.reduce().codes


@pytest.mark.parametrize(("behind_s", "codes"), [(10, set()), (150, {"alarm-delay"})])
@pytest.mark.parametrize("corrected", ["display", "reference"])
def test_a_display_in_a_file_of_its_own_shows_a_slow_sensor(job, behind_s, codes, corrected):
    seconds, celsius = course((0, 5), (900, 5), (2100, 9), (3300, 5), (4200, 5), (5400, 9), (6600, 5))
    sensor = np.interp(seconds - behind_s, seconds, celsius)
    job.record("sprt.csv", seconds, {"ref": celsius, "relay": relay(sensor, 8.0, 7.0)})
    job.record("own.csv", seconds[::15] + 120, {"T": sensor.round(1)[::15]})
    job["trips"][0] |= {"file": "sprt.csv"}
    point = {"reference": {"file": "sprt.csv", "channel": "ref"}, "device": {"file": "own.csv", "channel": "T"}}
    point["device" if corrected == "display" else "reference"]["clock_offset"] = -120 if corrected == "display" else 120
    job["points"], job["customer_points"] = [{"nominal": 5, "end": at(880), **point}], True
    assert job.reduce().codes == codes


@pytest.mark.parametrize("heading", ["shown", "报警器", "报警器读数(℃)"])
@pytest.mark.parametrize(("relay_s", "codes"), [(0, set()), (180, {"alarm-delay"})])
def test_a_display_that_only_its_heading_names_shows_a_delay(job, heading, relay_s, codes):
    with_display(job, heading, relay_s=relay_s)
    job["points"] = [{"nominal": 5, "reference": [5.01] * 4, "device": [4.9] * 4}]
    assert job.reduce().codes == codes


def test_an_offset_with_the_wrong_sign_shows_in_files_of_equal_length(job):
    two_files(job, ahead_s=30, clock_offset=30)
    assert "clock" in job.reduce().codes


@pytest.mark.parametrize(("at_the_point", "codes"), [(4.9, set()), (4.2, {"suspect-reading"})])
def test_the_display_before_a_ramp_has_the_error_of_the_points(job, at_the_point, codes):
    with_display(job)
    job["points"] = [{"nominal": 5, "reference": [5.01] * 4, "device": [at_the_point] * 4}]
    assert job.reduce().codes == codes


@pytest.mark.parametrize(("is_room", "codes"), [(False, {"alarm-delay"}), (True, set())])
def test_the_one_temperature_in_the_alarms_own_log_is_its_display(job, is_room, codes):
    seconds, celsius = course(*HELD)
    contact = relay(np.interp(seconds - 180, seconds, celsius), on=8.0, off=7.5)
    job.record("sprt.csv", seconds, {"ref": celsius})
    job.record("log.csv", seconds, {"温度(℃)": np.round(23 + 0 * celsius if is_room else celsius, 1), "报警": contact})
    job["trips"][0] |= {"file": "sprt.csv", "contact": {"file": "log.csv", "channel": "报警", "clock_offset": 0}}
    job["points"] = [{"nominal": 5, "reference": [5.01] * 4, "device": [5.0] * 4}]
    job["customer_points"] = True
    assert job.reduce().codes == codes


def test_the_move_to_a_point_is_no_third_ramp(job):
    ramps = [(at_s + 3000, each) for at_s, each in TWICE]
    seconds, celsius = course((0, 5), (600, 5), (1050, 8.5), (2400, 8.5), (2700, 5), *ramps)
    file = job.record("all.csv", seconds, {"ref": celsius, "shown": np.round(celsius, 1), "relay": relay(celsius)})
    job["trips"][0] |= {"file": file, "contact": "relay"}
    job["points"] = [{"nominal": 8.5, "file": file, "reference": "ref", "device": "shown", "end": at(2400)}]
    job["customer_points"] = True
    value, codes = outcome(job)
    assert value == RIGHT
    assert "ramp-too-fast" not in codes


@pytest.mark.parametrize(("sensor_s", "codes"), [(20, set()), (150, {"alarm-delay"})])
def test_a_display_that_is_logged_every_five_minutes_still_shows_its_lag(job, sensor_s, codes):
    with_display(job, "other", sensor_s=sensor_s)
    seconds, celsius = course((0, 5), (900, 5), (2100, 9), (2400, 5), (3300, 5), (4500, 9), (4800, 5))
    logged_s = np.arange(0, 4800, 300.0)
    own = job.record("own.csv", logged_s, {"T": np.round(np.interp(logged_s - sensor_s, seconds, celsius) - 0.1, 1)})
    job["points"][0]["device"] = {"file": own, "channel": "T", "clock_offset": 0}
    assert job.reduce().codes - {"too-few-readings"} == codes
