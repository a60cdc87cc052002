"""What a refrigerator's run must show beside its formulas: steadiness, sound probes, one window, and what was done."""

import math

import numpy as np
import pytest

from tests.documents.support import Pages
from tests.procedures.support import at, budget
from thermocal import documents
from thermocal.errors import InputError

OFFSETS = {"A": 0.5, "B": 0.3, "C": 0.0, "D": -0.3, "E": -0.5}
MINUTES = np.arange(-120, 16.0)  # The window is from 0 to 15.
WINDOW, TIMES = MINUTES >= 0, [at(60 * minute) for minute in range(16)]
PLACES = [[0.1, 0.1, 0.9], [0.9, 0.9, 0.9], [0.5, 0.5, 0.5], [0.1, 0.9, 0.1], [0.9, 0.1, 0.1]]


def sine(period, half=0.4, phase=0.0):
    return 5 + half * np.sin(2 * np.pi * (MINUTES / period + phase))


def saw(period, half, phase):
    return 5 + half * np.interp((MINUTES / period + phase) % 1, [0, 0.7, 1], [-1, 1, -1])


def decay(rise, since, tau):
    return rise * np.exp(-np.maximum(MINUTES - since, 0) / tau) * (since <= MINUTES)


def scan(job, air, kept=slice(None), **changed):
    """The display reads 0.2 °C above the centre."""
    columns = {name: np.round(air + by, 2) for name, by in OFFSETS.items()} | {"Shown": air + 0.2} | changed
    job.record("scan.csv", 60 * MINUTES[kept], {name: each[kept] for name, each in columns.items()})


def typed(air):
    return {name: np.round(air[WINDOW] + by, 2).tolist() for name, by in OFFSETS.items()}


@pytest.fixture
def job(case):
    job = case("fridge-five-probes")
    del job.standard("reference")["corrections"]
    job["readings"] = {"file": "scan.csv", "probes": list(OFFSETS), "centre": "C", "display": "Shown", "start": at(0)}
    scan(job, sine(12))
    return job


@pytest.mark.parametrize("shape", [sine, saw])
@pytest.mark.parametrize("period", [5, 13, 35, 60])
def test_a_steady_cycle_is_stable_however_wide_or_long(job, shape, period):
    for phase in (0, 0.2, 0.4, 0.6, 0.8):
        scan(job, shape(period, 2.5, phase))
        assert not job.reduce().codes


@pytest.mark.parametrize(
    "air",
    [
        sine(12) + decay(1.5, 6, 3),
        sine(12) + decay(3, -3, 5),
        sine(25) + 3 * np.exp(-(((MINUTES - 8) / 6) ** 2)),
        sine(12) + MINUTES / 60,
        5 - MINUTES / 60,
        5 + np.minimum(1.5 * np.exp(-MINUTES / 12), 18),
    ],
    ids=["door", "door before", "defrost", "drift under a cycle", "drift", "pull-down"],
)
def test_anything_else_in_the_window_is_not(job, air):
    scan(job, air)
    assert job.reduce().codes == {"not-stable"}


def test_a_door_that_has_died_away_or_opens_afterwards_is_harmless(job):
    scan(job, sine(12) + decay(4, -50, 3) + decay(10, 11, 20))
    job["readings"]["start"] = at(-300)
    assert not job.reduce().codes


@pytest.mark.parametrize(
    ("air", "codes"),
    [
        (sine(10, 2), set()),
        (sine(45, 0.3), set()),
        (5 + decay(1, 0, 3), {"not-stable"}),
        (5.6 - MINUTES / 13, {"not-stable"}),
    ],
)
def test_sixteen_records_are_judged_on_what_they_show(job, air, codes):
    job["readings"] = {"probes": typed(air)}
    assert job.reduce().codes == codes


@pytest.mark.parametrize(
    "probe",
    [
        np.full(len(MINUTES), 5.5),
        np.where(MINUTES < 12, sine(12), 5.0),
        sine(12) + 17,
        sine(12) + 1.5 * (MINUTES == 7),
        sine(12) - 1.5 * (MINUTES >= 7),
        np.round(sine(12) + 0.3, 2),
    ],
    ids=["stuck", "stops", "outside", "wild", "falls", "copy of B"],
)
def test_a_probe_that_does_not_follow_the_chamber_is_a_fault(job, probe):
    scan(job, sine(12), A=probe)
    assert job.reduce().codes == {"probe-fault"}


def test_a_dead_centre_leaves_the_other_results(job):
    scan(job, sine(12), C=np.where(WINDOW, np.nan, 5))
    reduced = job.reduce()
    assert reduced.codes == {"probe-fault", "too-few-probes"}
    assert reduced.value("uniformity") == pytest.approx(1.8)
    assert reduced.json["notes"] == ["Not done this time: Display error."]


def test_end_alone_chooses_the_last_quarter_of_an_hour(job):
    scan(job, sine(12) + 3 * (MINUTES < -90))
    job["readings"]["end"] = job["readings"].pop("start")
    reduced = job.reduce()
    assert (reduced.value("upper_deviation"), reduced.codes) == (pytest.approx(0.9), set())


@pytest.mark.parametrize("side", [{"display": [5.2] * 16}, {"probes": typed(sine(12))}])
def test_typed_values_need_their_time_in_a_long_file(job, side):
    del job["readings"]["start"]
    job["readings"] |= side
    with pytest.raises(InputError, match=r"readings.start: scan.csv runs for 135 min.*Add `start`"):
        job.reduce()


@pytest.mark.parametrize("when", [{"start": at(0)}, {"end": at(900)}, {"times": TIMES}])
def test_typed_probes_pair_with_a_display_on_another_clock_which_shows_their_cycle(job, when):
    air = sine(60, 1.5)
    job.record("own.csv", 60 * MINUTES + 777, {"T": air + 0.2})
    display = {"file": "own.csv", "channel": "T", "clock_offset": -777}
    job["readings"] = {"probes": typed(air), "centre": "C", "display": display, **when}
    reduced = job.reduce()
    assert (reduced.value("display_error"), reduced.codes) == (pytest.approx(0.2, abs=0.005), set())


def test_a_slow_display_is_compared_at_its_own_records_alone(job):
    air = sine(40, 1)
    scan(job, air)
    job.record("own.csv", 60 * MINUTES[::5], {"T": air[::5] + 0.2})
    job["readings"]["display"] = {"file": "own.csv", "channel": "T"}
    reduced = job.reduce()
    assert (reduced.value("display_error"), reduced.codes) == (pytest.approx(0.2, abs=0.005), {"too-few-readings"})


def test_a_display_out_of_step_with_the_centre_has_another_clock(job):
    scan(job, sine(40, 1))
    job.record("own.csv", 60 * MINUTES + 900, {"T": sine(40, 1) + 0.2})
    job["readings"]["display"] = {"file": "own.csv", "channel": "T"}
    assert job.reduce().codes == {"clock"}


@pytest.mark.parametrize(
    ("display", "codes"), [([41.4] * 16, {"suspect-reading"}), (typed(sine(12))["C"], {"suspect-reading"})]
)
def test_a_display_in_another_unit_or_copied_from_a_probe_is_in_doubt(job, display, codes):
    job["readings"]["display"] = display
    assert job.reduce().codes == codes


def test_a_set_point_must_fit_the_data_but_a_fridge_may_fail(job):
    scan(job, sine(12) + 3.5)
    assert job.reduce().codes == {"off-nominal"}
    job["readings"]["display"] = [5.0] * 16
    reduced = job.reduce()
    assert (reduced.one("upper_deviation")["within_limit"], reduced.codes) == (False, set())


def test_a_set_point_must_be_in_the_fridges_range(job):
    scan(job, sine(12) + 2)
    job["setpoint"], job["device"]["range"] = 7.0, [2, 6]
    assert job.reduce().codes == {"out-of-scope"}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("file", "scan.csv"),
        ("start", at(0)),
        ("end", at(900)),
        ("unit", "F"),
        ("sheet", 1),
        ("date_order", "dmy"),
        ("repeatability", [0.1, 0.2]),
    ],
)
def test_a_key_that_could_have_no_effect_is_refused(job, key, value):
    job["readings"] = {"probes": typed(sine(12)), key: value}
    with pytest.raises(InputError, match=f"readings.{key}: "):
        job.reduce()


def test_uniformity_and_fluctuation_have_budgets(job):
    reduced, digit = job.reduce(), 0.005**2 / 3
    assert reduced.one("uniformity")["u"] == pytest.approx(math.sqrt(2 * (digit + 0.15**2 / 3 + 0.2**2 / 3)))
    assert reduced.one("fluctuation")["u"] == pytest.approx(math.sqrt(2 * digit + 0.15**2 / 3))


def test_a_probes_own_noise_is_its_repeatability(job):
    noise = np.random.default_rng(1).normal(0, 0.04, (5, len(MINUTES)))
    scan(
        job, sine(6), **{name: sine(6, 1) + by + each for (name, by), each in zip(OFFSETS.items(), noise, strict=True)}
    )
    assert budget(job.reduce().one("upper_deviation"))["repeatability"] == pytest.approx(0.04, abs=0.015)


@pytest.mark.parametrize(
    ("mpe", "expanded", "term"),
    [
        (0.15, 0.1, ("scanner_mpe", 0.0866)),
        (0.05, 0.1, ("scanner_uncertainty", 0.05)),
        (None, 0.1, ("scanner_uncertainty", 0.05)),
    ],
)
def test_the_scanner_counts_by_its_mpe_or_its_uncertainty(job, mpe, expanded, term):
    del job.standard("reference")["mpe"]
    job.standard("reference").update({"expanded_uncertainty": expanded} | ({"mpe": mpe} if mpe else {}))
    terms = budget(job.reduce().one("display_error"))
    assert (len(terms), terms[term[0]]) == (4, pytest.approx(term[1], abs=1e-4))


def test_a_layout_and_a_load_are_printed_only_if_stated(job):
    del job["load"]
    written = documents.report(job.save())
    assert not Pages(written.certificate).lacking(
        "负载条件 未注明", "测量点数量 5", "布点 未注明", "对校准规范的偏离 无"
    )
    assert "布点示意图" not in Pages(job.folder / "record.pdf")


def test_above_two_cubic_metres_the_certificate_shows_the_layout_and_verifies(job):
    job["device"]["volume"] = 3.0
    assert job.reduce().codes == {"no-layout"}
    job["readings"]["positions"] = PLACES
    assert not job.reduce().codes
    certificate = documents.report(job.save()).certificate
    assert not Pages(certificate).lacking("布点 见布点示意图", "C（中心点）")
    assert not documents.verify(certificate).differences


def test_the_display_is_compared_with_a_probe_at_the_centre(job):
    job["readings"] |= {"positions": PLACES, "centre": "A"}
    assert job.reduce().codes == {"off-centre"}


def test_doors_that_open_again_and_again_are_no_cycle(job):
    scan(job, sine(18) + sum(decay(2.5, since, 5) for since in (-35, -15, 6)), kept=MINUTES >= -60)
    assert job.reduce().codes == {"not-stable"}


@pytest.mark.parametrize(
    "by",
    [
        decay(1.2, 5, 2) - 1.2 * (MINUTES >= 5),
        np.maximum(MINUTES + 55, 0) / 60,
        -np.maximum(MINUTES + 10, 0) / 30,
        decay(0.7, -40, 2) - 0.7 * (MINUTES >= -40),
    ],
    ids=["slips", "drifts slowly", "begins to drift", "fell long before"],
)
def test_a_probe_that_parts_from_the_others_beneath_the_cycle_is_not_steady(job, by):
    scan(job, saw(18, 0.7, 0.3), E=saw(18, 0.7, 0.3) - 0.5 + by)
    assert job.reduce().codes == {"not-stable"}


def test_a_stuck_probe_may_flicker_but_a_damped_one_is_sound(job):
    scan(job, sine(30, 1), C=5.4 + np.random.default_rng(1).normal(0, 0.01, len(MINUTES)))
    assert job.reduce().codes == {"probe-fault"}
    scan(job, sine(30, 1), A=sine(30, 0.1, -0.2))
    assert not job.reduce().codes


@pytest.mark.parametrize(
    "shown", [np.where(MINUTES == 8, 0, sine(12)), np.where(MINUTES < -30, sine(12), 5.3)], ids=["glitch", "stops"]
)
def test_a_recorded_display_that_leaps_or_stops_is_in_doubt(job, shown):
    scan(job, sine(12), Shown=np.round(shown, 1))
    job["readings"]["repeatability"] = [0.2, 0.3, 0.2, 0.1]
    assert job.reduce().codes == {"suspect-reading"}


@pytest.mark.parametrize(("name", "codes"), [("Shown", set()), ("设定温度", {"suspect-reading"})])
def test_a_display_that_never_moves_is_noted_and_a_set_point_column_doubted(job, name, codes):
    scan(job, sine(12), **{name: np.full(len(MINUTES), 5.0)})
    job["readings"]["display"] = name
    reduced = job.reduce()
    assert reduced.codes == codes
    assert reduced.json["notes"] == ["The display showed 5.0 °C throughout, while the centre moved by 0.8 °C."]


def test_a_defrosts_tail_may_hide_the_trough_that_was_due(job):
    scan(job, sine(20, 0.55, 0.5) + decay(3.2, -7, 7))
    assert job.reduce().codes == {"not-stable"}


def test_a_scanners_mean_is_no_probe(job):
    scan(job, sine(12), Avg=np.round(sine(12) + 0.01, 2))
    job["readings"]["probes"] = ["B", "C", "D", "E", "Avg"]
    assert job.reduce().codes == {"suspect-reading"}


def test_an_export_in_whole_degrees_is_too_coarse(job):
    scan(job, sine(12), **{name: np.round(sine(12) + by) for name, by in OFFSETS.items()})
    assert "standard-inadequate" in job.reduce().codes


@pytest.mark.parametrize(("ahead_s", "codes"), [(0, set()), (-420, {"clock"})])
def test_the_cycle_before_a_window_on_one_flank_shows_the_displays_clock(job, ahead_s, codes):
    air = saw(40, 1.2, 0.05)
    scan(job, air)
    job.record("own.csv", 60 * np.arange(-120, 30) + ahead_s, {"T": np.resize(air[:40], 150).round(1) + 0.2})
    job["readings"]["display"] = {"file": "own.csv", "channel": "T"}
    assert job.reduce().codes == codes


def test_the_certificate_says_that_untimed_display_values_were_paired_by_order(job):
    job["readings"]["display"] = typed(sine(12).round(1))["A"]
    assert any("have no times" in note for note in job.reduce().json["notes"])


@pytest.mark.parametrize(("by_c", "codes"), [(0, set()), (1.1, {"not-stable"})])
def test_a_quick_slip_shows_in_sixteen_typed_records(job, by_c, codes):
    probes = {name: sine(14, 0.5) + offset for name, offset in OFFSETS.items()}
    probes["E"] += decay(by_c, 5, 1.2) - by_c * (MINUTES >= 5)
    job["readings"] = {"centre": "C", "probes": {name: each[WINDOW].round(2).tolist() for name, each in probes.items()}}
    assert job.reduce().codes - {"no-correction"} == codes
