"""Sterilizer runs as technicians make them. Each job has one cycle, so `too-few-cycles` is left aside."""

import math
import shutil

import numpy as np
import pytest

from tests.procedures.support import at, budget, course
from tests.procedures.test_autoclave import CYCLE, SECONDS, job, load, shape  # noqa: F401
from thermocal.errors import InputError
from thermocal.reduction.evidence import Table

# ruff: noqa: F811
OVERSHOOT = (0, 100), (220, 122), (240, 124), (520, 122), (820, 122), (860, 100), (900, 90)


def codes(reduced):
    return reduced.codes - {"too-few-cycles"}


def notes(reduced):
    return " ".join(reduced.json["notes"])


def curve(corners, seconds):
    return np.interp(seconds, *np.transpose(corners))


def record(job, *corners, dry_from=math.inf):
    """The device reads 0.3 °C high in steam, and 1 °C low without it."""
    seconds, celsius = course(*corners, step=5)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": celsius + np.where(seconds < dry_from, 0.3, -1)})
    return job


def typed(seconds, error=0.3):
    return (curve(OVERSHOOT, seconds) + error).round(2).tolist()


def is_right(job, wanted=frozenset()):
    reduced = job.reduce()
    assert (reduced.value("indication_error"), codes(reduced)) == (pytest.approx(0.3, abs=0.05), wanted)
    return reduced


def test_drying_is_no_cycle_however_long(job):
    is_right(record(job, *CYCLE, (1300, 119), (1700, 122), (5000, 123.5), (5100, 80), dry_from=1040))


def test_drying_that_looks_like_steam_needs_the_job_to_say(job):
    record(job, *CYCLE, (1280, 124), (3000, 124), (3200, 80), dry_from=1040)
    with pytest.raises(InputError, match=r"cycles\[1\].start: .*may be the reheating"):
        job.reduce()
    job["cycles"][0]["cycle"] = 2
    assert "phase-unclear" in job.reduce().codes
    job["cycles"][0]["cycle"] = 1
    is_right(job)


@pytest.mark.parametrize(
    ("corners", "actual"),
    [
        ([(0, 100), (200, 121.8), (240, 120.4), (900, 120.4), (1000, 100)], 120.45),  # only the overshoot gets there
        ([(0, 100), (200, 122), (500, 122), (510, 120), (800, 120), (900, 100)], 121.0),
        ([(0, 100), (200, 120), (600, 120), (700, 90), (900, 120), (1200, 123), (2000, 124), (2100, 90)], 120.0),
    ],
)
def test_a_chamber_below_the_temperature_gets_its_level_stretch(job, corners, actual):
    reduced = is_right(record(job, *corners), {"off-nominal"})
    assert reduced.one("indication_error")["actual"] == pytest.approx(actual, abs=0.05)


def test_another_programme_in_the_file_is_left_out_and_said(job):
    seconds = np.arange(0, 4800, 10.0)
    celsius = np.where(seconds < 1200, 60 + (shape(seconds) - 100) * 75 / 22, shape(seconds % 1200))
    celsius[(seconds > 1050) & (seconds < 1200)] = 35
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": celsius + np.where(seconds < 1200, 0.9, 0.3)})
    assert "another programme's, at 135.0 °C" in notes(is_right(job))


@pytest.mark.parametrize("own", ["device", "reference"])
@pytest.mark.parametrize(
    ("seconds", "wanted"),
    [
        (np.arange(400, 900, 10), set()),
        (np.append(np.arange(0, 400, 2), np.arange(400, 900, 30)), set()),
        (np.arange(0, 460, 10), {"incomplete-cycle"}),
    ],
)
def test_the_means_cover_one_span_whichever_file_is_its_own(job, own, seconds, wanted):
    record(job, *OVERSHOOT).record("log.csv", seconds + 500, {"T": typed(seconds)})
    job["cycles"] = [{"file": "cycle.csv", "reference": "ref", "device": {"file": "log.csv", "channel": "T"}}]
    if own == "reference":
        job["cycles"] = [{"file": "log.csv", "reference": {"file": "cycle.csv", "channel": "ref"}, "device": "T"}]
    assert "at equal intervals" in notes(is_right(job, wanted))


@pytest.mark.parametrize(("offset", "wanted"), [(-500, set()), (-400, {"clock"})])
def test_a_clock_offset_is_used_and_checked(job, offset, wanted):
    seconds = np.arange(0, 900, 10)
    record(job, *OVERSHOOT).record("log.csv", seconds + 500, {"T": typed(seconds)})
    job["cycles"][0]["device"] = {"file": "log.csv", "channel": "T", "clock_offset": offset}
    is_right(job, wanted)


@pytest.mark.parametrize(("ahead_s", "wanted"), [(0, set()), (-150, {"clock"}), (7200, {"clock"})])
def test_typed_times_are_checked_against_the_curve(job, ahead_s, wanted):
    seconds = np.arange(215, 820, 30)
    record(job, *OVERSHOOT)["cycles"][0] |= {"device": typed(seconds), "times": [*map(at, seconds + ahead_s)]}
    is_right(job, wanted)


@pytest.mark.parametrize("is_recorded", [True, False])
def test_heat_up_and_exhaust_are_left_out_of_a_list_without_times(job, is_recorded):
    record(job, *OVERSHOOT)["cycles"][0]["device"] = typed(np.arange(95, 880, 30))
    if not is_recorded:
        job["cycles"] = [{"reference": typed(np.arange(170, 850, 15), 0), "device": job["cycles"][0]["device"]}]
    assert "outside the plateau" in notes(is_right(job))


@pytest.mark.parametrize("is_timed", [True, False])
def test_a_typed_reference_beside_the_devices_whole_log(job, is_timed):
    seconds = np.arange(210, 821, 10)
    record(job, *OVERSHOOT)["cycles"][0] |= {"reference": typed(seconds, 0)}
    job["cycles"][0] |= {"times": [*map(at, seconds)]} if is_timed else {}
    is_right(job)


def test_a_typed_reference_that_drifts_is_not_stable(job):
    reference = np.linspace(121.2, 123.6, 13).round(2)
    job["cycles"] = [{"reference": reference.tolist(), "device": (reference + 0.3).round(2).tolist()}]
    is_right(job, {"not-stable"})
    job["cycles"] *= 3
    assert "count once" in str(job.reduce().json["deviations"])


@pytest.mark.parametrize(
    ("keys", "refused"),
    [
        ({"reference": [122.0] * 12, "device": [122.3] * 12, "cycle": 1}, "cycle"),
        ({"reference": [122.0] * 12, "device": [122.3] * 12, "start": 10}, "start"),
        ({"reference": [122.0] * 12, "device": [122.3] * 12, "file": "cycle.csv"}, "file"),
        ({"reference": [122.0] * 12, "device": [122.3] * 12, "times": [0, 30]}, "times"),
        ({"reference": "ref", "device": "dut", "file": "cycle.csv", "times": [0, 30]}, "times"),
        ({"reference": "ref", "device": "dut", "file": "cycle.csv", "cycle": 2}, "cycle"),
        ({"reference": [122.0] * 12, "device": "dut", "file": "cycle.csv", "cycle": 2}, "cycle"),
        ({"reference": [122.0] * 12, "device": {"file": "cycle.csv", "channel": "dut"}, "start": 5000}, "start"),
        ({"reference": "ref", "device": {"file": "cycle.csv", "channel": "ref"}, "file": "cycle.csv"}, "device"),
    ],
)
def test_a_key_that_could_have_no_effect_is_refused(job, keys, refused):
    job["cycles"] = [keys]
    with pytest.raises(InputError, match=rf"cycles\[1\].{refused}:"):
        job.reduce()


def test_times_of_two_typed_lists_are_judged(job):
    job["cycles"] = [{"reference": [122.0] * 12, "device": [122.3] * 6, "times": list(range(0, 600, 100))}]
    is_right(job, {"sampling-too-slow"})


def test_a_copy_another_export_and_an_overlapping_window_count_once(job):
    shutil.copy(job.folder / "cycle.csv", job.folder / "copy.csv")
    seconds, celsius = course(*CYCLE, step=10)
    job.record("again.csv", seconds[5:], {"x": 1.0, "ref": celsius[5:], "dut": celsius[5:] + 0.3})
    table = job["cycles"][0]
    job["cycles"] += [table | {"file": "copy.csv"}, table | {"file": "again.csv"}, table | {"start": 400}]
    assert "mean of 1 cycle(s)" in notes(job.reduce())


def test_cycles_that_disagree_are_a_deviation(job):
    job["cycles"] = [{"reference": [122.0] * 12, "device": [each] * 12} for each in (122.1, 122.2, 123.2)]
    assert job.reduce().codes == {"not-stable"}


@pytest.mark.parametrize(("resolution", "u"), [(0.1, None), (0.5, 0.5 / math.sqrt(12))])
def test_only_a_coarse_display_adds_its_resolution(job, resolution, u):
    job["device"]["resolution"] = resolution
    assert budget(job.reduce().one("indication_error")).get("device_resolution") == pytest.approx(u)


def test_swapped_columns_show_by_their_digits(job):
    seconds, celsius = course(*CYCLE, step=10)
    job.record(
        "cycle.csv", seconds, {"ref": (celsius + 0.3).round(1), "dut": (celsius + np.sin(seconds) / 20).round(2)}
    )
    assert codes(job.reduce()) == {"probe-fault"}


@pytest.mark.parametrize(
    "pack", [np.full(len(SECONDS), 122.0), shape(np.minimum(SECONDS, 500)), shape(SECONDS) + 2.5 * (SECONDS == 500)]
)
def test_a_dead_stuck_or_wild_probe_is_a_fault(job, pack):
    load(job, pack=pack)
    assert "probe-fault" in job.reduce().codes


def test_the_display_is_no_probe(job):
    job["distribution"] = [{"load": "empty", "file": "cycle.csv", "unit": "C", "probes": ["ref", "dut"]}]
    with pytest.raises(InputError, match="own display"):
        job.reduce()


def test_a_late_sag_is_in_the_window_but_a_slow_pack_is_no_sag(job):
    load(job, pack=shape(SECONDS) - np.interp(SECONDS, [600, 630], [0, 3]))
    reduced = job.reduce()
    assert (reduced.value("plateau_time"), reduced.value("holding_time")) == (625, 400)
    assert (reduced.value("uniformity"), codes(reduced)) == (pytest.approx(3.5), {"below-band", "suspect-reading"})
    load(job, pack=shape(SECONDS, 70))
    assert not codes(job.reduce())


def test_a_change_of_rate_does_not_bias_a_probes_mean(job):
    seconds = np.append(np.arange(0, 520.0), np.arange(520, 1100, 10.0))
    celsius = curve([(0, 100), (209, 100), (210, 123), (810, 121.2), (811, 100)], seconds)
    load(job, seconds, drain=celsius, pack=celsius, above=celsius)
    assert job.reduce().value("fluctuation") == pytest.approx(0.9, abs=0.005)


def test_annex_bs_budgets(job):
    load(job, **{"P (kPa abs)": 211.6})
    job["distribution"][0]["pressure"] = 5
    job.lab["standards"]["gauge"], job["standards"]["pressure"] = {"kind": "pressure", "mpe": 2}, "gauge"
    reduced, probe = job.reduce(), math.hypot(0.03, 0.01 / math.sqrt(12), 0.05)
    assert reduced.one("band")["u"] == pytest.approx(probe)
    # A pack that read 0.12 °C lower would open the window two records later, when the spread is 0.2 °C less.
    assert reduced.one("uniformity")["u"] == pytest.approx(math.hypot(probe, probe, 0.2 / math.sqrt(3)))
    assert reduced.one("fluctuation")["U"] >= 0.06
    assert budget(reduced.one("saturation_difference"))["gauge"] == pytest.approx(2 / 6.67 / math.sqrt(3), abs=0.002)


def test_a_reference_without_its_figures_makes_annex_b_a_draft(job):
    load(job)
    del job.standard("reference")["stability"]
    reduced = job.reduce()
    assert (reduced.one("band")["U"], reduced.json["missing"]) == (None, ["standards.steam-logger-b.stability"])


@pytest.mark.parametrize(
    ("header", "first", "kpa", "found", "wanted", "said"),
    [
        ("P (kPa)", 101, 211.6, 211.6, set(), "as absolute pressure, which fits"),
        ("P (kPa)", 0, 110.3, 211.6, set(), "as gauge pressure, which fits"),
        ("P (kPa gauge)", 0, 110.3, 211.6, set(), "standard atmosphere"),
        ("P (kPa)", 101, 110.3, 211.6, {"file-unclear"}, "standard atmosphere"),
        ("P (kPa)", 1, 211.6, 211.6, {"file-unclear"}, ""),
        ("P (kPa abs)", 0, 110.3, 110.3, {"file-unclear"}, ""),
    ],
)
def test_saturation_judges_gauge_or_absolute(job, header, first, kpa, found, wanted, said):
    load(job, **{header: np.interp(SECONDS, [0, 200], [first, kpa])})
    job["distribution"][0]["pressure"] = 5
    reduced = job.reduce()
    assert (reduced.value("pressure_max"), codes(reduced)) == (pytest.approx(found, abs=0.1), wanted)
    assert said in notes(reduced)


def test_the_certificate_says_what_was_done_and_left_out(job):
    assert "Not done this time: Temperature distribution" in notes(job.reduce())
    load(job)
    job["distribution"][0] |= {"f0_temperature": 134, "z": 8}
    job.lab["standards"]["gauge"], job["standards"]["pressure"] = {"kind": "pressure", "mpe": 2}, "gauge"
    assert job.reduce().json["notes"] == [
        "Small load: 1 run(s) with 3 probe(s), over 09:03:42–09:13:50.",
        "F0 is for 134 °C and z = 8 °C.",
        "No result rests on the pressure gauge that is listed.",
        "Not done this time: Indication error, Empty chamber test, Full load test, Chamber pressure.",
    ]


SLOW = [116.6, 119.5, 121.0, 121.7, 122.1, 122.2, *[122.3] * 14]  # 45 s behind a chamber that is at 122 °C


def test_a_slow_display_without_times_leaves_its_plateau_in_doubt(job):
    record(job, *CYCLE)
    job["cycles"][0]["device"] = SLOW
    assert codes(job.reduce()) == {"clock"}
    job["cycles"] = [{"reference": [122.0] * 40, "device": SLOW}]
    assert codes(job.reduce()) == {"clock"}


def noisy(seconds, swing=0.3, period=47):
    celsius, noise = curve(CYCLE, seconds), np.random.default_rng(1).normal(0, 0.02, len(seconds))
    return (celsius + swing * np.sin(2 * np.pi * seconds / period) * (celsius > 121.9) + noise).round(2)


def test_a_reference_that_sticks_for_the_whole_plateau_is_a_fault(job):
    seconds = np.arange(0, 1000, 5.0)
    job.record("cycle.csv", seconds, {"ref": noisy(seconds).clip(max=121.3), "dut": (noisy(seconds) + 0.3).round(1)})
    assert codes(job.reduce()) == {"probe-fault"}


def test_a_step_in_one_thermometer_alone_is_in_doubt(job):
    seconds = np.arange(0, 1000, 5.0)
    job.record("cycle.csv", seconds, {"ref": noisy(seconds) + 1.2 * (seconds > 500), "dut": noisy(seconds).round(1)})
    assert codes(job.reduce()) == {"suspect-reading", "not-stable"}


@pytest.mark.parametrize(("period", "wanted"), [(30, {"clock"}), (47, set())])
def test_a_display_read_in_step_with_the_chambers_swing_needs_its_clock(job, period, wanted):
    seconds = np.arange(0, 1000, 2.0)
    celsius = noisy(seconds, 0.5, period)
    job.record("cycle.csv", seconds, {"ref": celsius})
    job["cycles"][0] |= {"device": (celsius[125:390:15] + 0.3).tolist(), "times": list(map(at, seconds[125:390:15]))}
    assert codes(job.reduce()) == wanted


def test_a_few_typed_references_cannot_stand_for_a_long_plateau_that_drifts(job):
    job["cycles"] = [{"reference": [122.0] * 12, "device": np.linspace(122.3, 123.3, 40).round(1).tolist()}]
    assert codes(job.reduce()) == {"clock"}


def test_two_probes_with_the_same_noise_are_one(job):
    seconds = np.arange(0, 1000, 5.0)
    job.record("run.csv", seconds, {"A": noisy(seconds), "B": noisy(seconds), "C": noisy(seconds, 0.2)})
    job["distribution"] = [{"load": "small", "file": "run.csv", "probes": ["A", "B", "C"]}]
    assert "probe-fault" in job.reduce().codes


def test_drying_after_a_much_cooler_programme_is_not_taken_on_trust(job):
    cooler = (0, 60), (100, 109), (400, 109), (460, 72)
    record(job, *cooler, (520, 112), (600, 121), (700, 123), (1500, 123), (1600, 60), dry_from=460)
    assert codes(job.reduce()) == {"phase-unclear"}


def test_a_display_that_freezes_and_then_catches_up_is_a_fault(job):
    seconds = np.arange(0, 900, 5.0)
    celsius = curve(OVERSHOOT, seconds)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": np.where(abs(seconds - 545) < 300, 124.3, celsius + 0.3)})
    assert "probe-fault" in job.reduce().codes


def test_probes_may_be_logged_more_slowly_than_the_pressure_in_their_file(job):
    seconds = np.arange(0, 1000.0)
    celsius = np.where(seconds % 5, np.nan, curve(CYCLE, seconds))
    job.record("run.csv", seconds, {"A": celsius, "B": celsius + 0.2, "P (kPa abs)": 211.7 + (seconds == 502)})
    job["distribution"] = [{"load": "empty", "file": "run.csv", "probes": ["A", "B"], "pressure": "P"}]
    reduced, hot_s = job.reduce(), seconds[celsius >= 121]
    assert (reduced.value("holding_time"), codes(reduced)) == (np.ptp(hot_s), set())
    assert reduced.value("pressure_max") == pytest.approx(212.7)


def test_a_jacket_is_not_the_chambers_thermometer(job):
    seconds, celsius = course((0, 30), (200, 122), (800, 122), (900, 60), step=5)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": (123 + np.sin(seconds / 30) / 3).round(1)})
    assert "probe-fault" in job.reduce().codes


def chamber_with(job, header, kpa, **keys):
    """Steam at 122 °C has 211.6 kPa (IAPWS-IF97)."""
    seconds = np.arange(0, 1000.0)
    job.record(
        "run.csv", seconds, {"A": curve(CYCLE, seconds), "B": curve(CYCLE, seconds) + 0.01, header: kpa(seconds)}
    )
    job["distribution"] = [{"load": "empty", "file": "run.csv", "probes": ["A", "B"], "pressure": "P", **keys}]
    return job.reduce()


def test_a_gauge_takes_the_local_atmosphere(job):
    reduced = chamber_with(job, "P (kPa gauge)", lambda seconds: seconds * 0 + 130.6, atmosphere=81)
    assert (reduced.value("pressure_max"), codes(reduced)) == (pytest.approx(211.6), set())
    assert reduced.value("saturation_difference") == pytest.approx(0, abs=0.1)
    with pytest.raises(InputError, match=r"distribution\[1\].atmosphere: "):
        chamber_with(job, "P (kPa abs)", lambda seconds: seconds * 0 + 211.6, atmosphere=81)


def test_a_pressure_that_trails_the_probes_is_a_fault(job):
    reduced = chamber_with(
        job, "P (kPa abs)", lambda seconds: 211.6 - 110 * np.exp(-np.maximum(seconds - 150, 0) / 110)
    )
    assert codes(reduced) == {"probe-fault"}


def test_low_first_readings_count_if_the_plateau_has_room_for_them(job):
    record(job, *CYCLE)
    typed = [112.9, 118.1, 120.6, *[122.3] * 16]
    job["cycles"][0]["device"] = typed
    reduced = job.reduce()
    assert "clock" in codes(reduced)
    assert reduced.all("indication_error")[0]["value"] == pytest.approx(np.mean(typed[1:]) - 122, abs=0.05)


def test_the_raw_record_keeps_typed_readings_that_were_left_out(job):
    typed = [103.7, 111.4, 117.9, *[122.3] * 20, 108.6]
    record(job, *CYCLE)
    job["cycles"][0]["device"] = typed
    tables = [each for each in job.reduce().reduction.evidence if isinstance(each, Table)]
    assert [float(row[1].text) for row in tables[0].rows] == typed


def test_a_fine_probe_that_falls_silent_in_a_quiet_chamber_is_a_fault(job):
    seconds = np.arange(0, 1000, 1.0)
    chamber = noisy(seconds, swing=0.02)
    held = np.where((seconds > 400) & (seconds < 450), chamber[400], chamber)
    job.record("cycle.csv", seconds, {"ref": held, "dut": (chamber + 0.3).round(2)})
    job["device"]["resolution"] = 0.01
    assert codes(job.reduce()) == {"probe-fault"}


def test_a_reference_that_slides_half_a_degree_from_the_device_is_in_doubt(job):
    seconds = np.arange(0, 1000, 5.0)
    wetted_c = 0.5 * (1 - np.exp(-np.maximum(seconds - 500, 0) / 12))
    job.record("cycle.csv", seconds, {"ref": (noisy(seconds) - wetted_c).round(2), "dut": noisy(seconds).round(1)})
    assert codes(job.reduce()) == {"suspect-reading", "not-stable"}


@pytest.mark.parametrize("over_s", [3, 60])
def test_a_probe_of_annex_b_that_shifts_against_the_others_is_in_doubt(job, over_s):
    seconds = np.arange(0, 1100, 1.0)
    chamber = curve(CYCLE, seconds)
    load(
        job,
        seconds,
        drain=chamber,
        pack=chamber + 0.2,
        above=chamber + np.interp(seconds - 500, [0, over_s], [0.5, 1.9]),
    )
    assert codes(job.reduce()) == {"suspect-reading"}


@pytest.mark.parametrize(("slow", "found"), [("ref", {"not-stable"}), ("dut", set())])
def test_a_reference_that_creeps_alone_has_not_settled(job, slow, found):
    seconds = np.arange(0, 1000, 5.0)
    columns = {"ref": noisy(seconds, swing=0.05) + 0.5, "dut": (noisy(seconds, swing=0.05) + 0.6).round(1)}
    columns[slow] = (columns[slow] - 1.2 * np.exp(-np.maximum(seconds - 220, 0) / 200)).round(1 + (slow == "ref"))
    job.record("cycle.csv", seconds, columns)
    assert codes(job.reduce()) == found


def test_a_reference_that_sinks_alone_is_in_doubt(job):
    seconds = np.arange(0, 1000, 5.0)
    chamber = noisy(seconds, swing=0.05)
    sunk = chamber + 0.5 - np.interp(seconds, [400, 800], [0, 0.7])
    job.record("cycle.csv", seconds, {"ref": sunk.round(2), "dut": (chamber + 0.6).round(1)})
    assert codes(job.reduce()) == {"not-stable"}
