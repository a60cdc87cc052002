import math

import numpy as np
import pytest

from tests.procedures.support import at, budget
from thermocal.errors import InputError

NAMES = ["A", "B", "C", "D", "E"]


def scan(job, seconds, **changed):
    """Five probes at 4.0 to 4.4 °C. C, the centre, gains 0.01 °C a minute."""
    columns = {name: 4 + number / 10 for number, name in enumerate(NAMES)} | {"C": 4.2 + seconds / 6000} | changed
    job.record("scan.csv", seconds, columns)


@pytest.fixture
def job(case):
    job = case("fridge-five-probes")
    del job.standard("reference")["corrections"]
    job["readings"] = {"file": "scan.csv", "unit": "C", "probes": NAMES, "centre": "C", "display": [5.0] * 16}
    job["readings"]["start"] = at(0)
    scan(job, np.arange(0, 1800, 10.0))
    return job


def test_the_five_formulas(job):
    reduced = job.reduce()
    expected = {"upper_deviation": -0.6, "lower_deviation": -1.0, "uniformity": 0.4, "fluctuation": 0.15}
    assert {name: reduced.value(name) for name in expected} == pytest.approx(expected)
    assert reduced.value("display_error") == pytest.approx(5 - 4.275)
    assert (reduced.codes, reduced.warnings) == (set(), "")


def test_only_the_minute_marks_from_the_start_count(job):
    seconds = np.arange(0, 1800, 10.0)
    scan(job, seconds, A=np.where((seconds % 60 == 0) & (seconds >= 300) & (seconds <= 1200), 4.0, 9.0))
    job["readings"]["start"] = at(300)
    reduced = job.reduce()
    assert reduced.value("upper_deviation") == pytest.approx(-0.6)
    assert reduced.value("display_error") == pytest.approx(5 - 4.325)


def test_typed_times_pair_the_display_with_the_probe_at_that_moment(job):
    job["readings"]["times"] = [at(0), *(at(60 * minute + 20) for minute in range(1, 16))]
    reduced = job.reduce()
    assert reduced.value("display_error") == pytest.approx(5 - 4.275 - 15 * 20 / 6000 / 16, abs=1e-5)
    assert not reduced.codes
    job["readings"]["times"][-1] = at(1000)
    assert job.reduce().codes == {"off-schedule"}


def test_upper_and_lower_deviation_have_a_budget(job):
    terms = budget(job.reduce().one("lower_deviation"))
    root = math.sqrt(3)
    expected = {
        "repeatability": 0,
        "resolution": 0.005 / root,
        "scanner_mpe": 0.15 / root,
        "scanner_stability": 0.2 / root,
    }
    assert terms == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "hottest", "within"), [([2, 6], 6.54, True), ([2, 6], 6.56, False), ([2, 8], 7.0, True)]
)
def test_limits_follow_the_range_and_the_reported_value(job, kind, hottest, within):
    job["device"]["range"] = kind
    scan(job, np.arange(0, 960, 60.0), E=hottest)
    assert job.reduce().one("upper_deviation")["within_limit"] is within


def test_a_probe_open_between_two_marks_is_noticed(job):
    seconds = np.arange(0, 1800, 10.0)
    scan(job, seconds, B=np.where(seconds == 130, np.nan, 4.1))
    assert job.reduce().codes == {"probe-fault"}


def test_a_probe_open_after_the_window_is_no_deviation(job):
    seconds = np.arange(0, 1800, 10.0)
    scan(job, seconds, B=np.where(seconds > 1000, np.nan, 4.1))
    assert not job.reduce().codes


def test_a_dead_probe_does_not_count_as_a_probe(job):
    seconds = np.arange(0, 1800, 10.0)
    scan(job, seconds, A=np.where(seconds > 1000, 4.0, np.nan))
    reduced = job.reduce()
    assert reduced.codes == {"probe-fault", "too-few-probes"}
    assert reduced.value("lower_deviation") == pytest.approx(-0.9)


def test_a_gap_drops_its_records_and_their_display_values(job):
    scan(job, np.array([each for each in np.arange(0, 1800, 10.0) if not 80 < each < 220]))
    job["readings"]["display"][2:4] = [99.0, 99.0]
    reduced = job.reduce()
    assert reduced.codes == {"gap", "too-few-readings"}
    assert reduced.value("display_error") == pytest.approx(5 - 4.2 - (120 - 5) / 100 / 14)


@pytest.mark.parametrize(
    ("seconds", "codes"),
    [
        (np.arange(0, 1800, 300.0), {"sampling-too-slow", "too-few-readings"}),
        (np.arange(0, 600, 60.0), {"too-few-readings"}),
    ],
)
def test_no_record_counts_twice(job, seconds, codes):
    scan(job, seconds)
    assert job.reduce().codes == codes


def test_the_display_may_come_from_the_fridges_own_file_with_a_slow_clock(job):
    seconds = np.arange(-600, 1800, 60.0)
    job.record("own.csv", seconds - 120, {"T": 4.5 + seconds / 6000})
    job["readings"]["display"] = {"file": "own.csv", "channel": "T", "clock_offset": 120}
    assert job.reduce().value("display_error") == pytest.approx(0.3)


def test_typed_probes_get_their_corrections(job):
    job.standard("reference")["corrections"] = {"E": [[4.0, 0.1], [5.0, 0.3]]}
    job["readings"] = {"probes": {name: [4.5] * 16 for name in NAMES}}
    reduced = job.reduce()
    assert reduced.value("upper_deviation") == pytest.approx(-0.3)
    assert "no-correction" not in reduced.codes  # The standard holds none that went unused.
    assert not reduced.all("display_error")


def test_a_fridge_that_is_still_cooling_is_not_stable(job):
    seconds = np.arange(0, 960, 60.0)
    scan(job, seconds, **{name: 7 + number / 10 - seconds / 300 for number, name in enumerate(NAMES)})
    assert job.reduce().codes == {"not-stable"}


def test_the_centre_probe_is_drawn_at_the_centre(job):
    job["readings"] |= {"layout": "standard", "centre": 2}  # the file's second column: A
    places = {each.name: (each.x, each.y, each.z, each.centre) for each in job.reduce().table("Probe layout").positions}
    assert places["A"] == (0.5, 0.5, 0.5, True)
    assert len(set(places.values())) == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"display": [5.0] * 15}, r"readings.display: there are 15 values"),
        ({"probes": ["A", "B", 2]}, r"readings.probes: channel A is named twice"),
        ({"probes": ["A", "B"]}, r"readings.centre: the centre must be one of"),
        ({"probes": ["A", "Z"]}, r"readings.probes: scan.csv has no channel 'Z'"),
        ({"start": at(7200)}, r"readings.start: .* no records"),
        ({"file": "other.csv"}, r"readings.file: .*no such file"),
        ({"display": 2}, r"readings.display: channel A is also one of `probes`"),
        ({"layout": "standard", "positions": [[0.5] * 3] * 5}, r"readings.layout: give `layout` or `positions`"),
        ({"layout": "standard", "probes": NAMES[:4]}, r"readings.layout: .* not 4"),
        ({"times": [at(60 * minute) for minute in range(17)]}, r"readings.times: there are 17"),
        ({"positions": [[0, 0, 0]]}, r"readings.positions: the lists differ"),
    ],
)
def test_readings_that_cannot_give_a_result_name_their_key(job, change, message):
    job["readings"] |= change
    with pytest.raises(InputError, match=message):
        job.reduce()


def test_the_compressors_swing_is_no_part_of_an_extremes_uncertainty(job):
    seconds = np.arange(0, 960, 60.0)
    scan(job, seconds, **{name: 5 + 2 * np.sin(seconds / 50 + number) for number, name in enumerate(NAMES)})
    reduced = job.reduce()
    for quantity in ("upper_deviation", "lower_deviation", "uniformity", "fluctuation"):
        assert budget(reduced.one(quantity))["repeatability"] < 0.001
    assert not reduced.codes


def test_a_volume_in_litres_is_refused(job):
    job["device"]["volume"] = 300
    with pytest.raises(InputError, match=r"device.volume: the volume is in m³"):
        job.reduce()


def test_a_file_from_another_month_is_a_deviation(job):
    job["certificate"]["date"] = at(40 * 86400).date()
    assert job.reduce().codes == {"date"}


def test_a_humidity_is_no_probe(job):
    scan(job, np.arange(0, 960, 60.0), humidity=45.5)
    job["readings"] = {"file": "scan.csv", "probes": [*NAMES, "humidity"]}
    with pytest.raises(InputError, match=r"readings.probes: .*humidity"):
        job.reduce()
