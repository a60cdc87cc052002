import numpy as np
import pytest

from tests.procedures.support import at, course
from thermocal.errors import InputError

# At or above 121 °C from 210 s to 830 s.
CYCLE = (0, 100), (220, 122), (820, 122), (1040, 100)


def shape(seconds, lag=0):
    return np.interp(seconds - lag, *np.transpose(CYCLE))


@pytest.fixture
def job(case):
    job = case("autoclave-recorded")
    del job.standard("reference")["correction"]
    del job["distribution"]
    seconds, celsius = course(*CYCLE, step=10)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": celsius + 0.3})
    job["cycles"] = [{"file": "cycle.csv", "unit": "C", "reference": "ref", "device": "dut"}]
    return job


def error(job):
    return job.reduce().value("indication_error")


REFERENCE_MEAN = (61 * 122 + 121) / 62  # 220 s to 830 s: the record at 210 s is the first, and dropped


def test_the_first_record_of_the_plateau_is_dropped(job):
    job["cycles"][0]["device"] = [999.0, *[122.3] * 20]
    assert error(job) == pytest.approx(122.3 - REFERENCE_MEAN)


def test_typed_readings_off_the_plateau_are_left_out(job):
    seconds = np.arange(150, 900, 30.0)
    job["cycles"][0] |= {
        "device": [122.3 if 210 < each <= 830 else 110.0 for each in seconds],
        "times": [*map(at, seconds)],
    }
    reduced = job.reduce()
    assert reduced.value("indication_error") == pytest.approx(122.3 - REFERENCE_MEAN)
    assert "4 reading(s) were taken to lie outside" in reduced.warnings


@pytest.mark.parametrize("clock_s", [0, 437, -86400 * 365])
def test_the_sterilizers_own_file_is_matched_by_its_rise_and_fall(job, clock_s):
    seconds = np.arange(7, 1040, 30.0)
    job.record("own.csv", seconds + clock_s, {"T": shape(seconds) + 0.3})
    job["cycles"][0]["device"] = {"file": "own.csv", "channel": "T"}
    reduced = job.reduce()
    assert reduced.value("indication_error") == pytest.approx(122.3 - REFERENCE_MEAN)
    assert (f"moved by {-clock_s} s" in reduced.warnings) == bool(clock_s)


def test_another_cycles_file_is_refused(job):
    seconds, celsius = course((0, 100), (220, 122), (400, 122), (620, 100), step=10)
    job.record("own.csv", seconds, {"T": celsius})
    job["cycles"][0]["device"] = {"file": "own.csv", "channel": "T"}
    with pytest.raises(InputError, match="may be another cycle"):
        job.reduce()


def test_three_cycles_in_one_file_are_three_cycles_and_a_pulse_is_none(job):
    seconds = np.arange(0, 3600, 10.0)
    celsius = np.maximum(shape(seconds % 1200), 121.5 - np.abs(seconds - 1120) / 2)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": celsius + 0.1 * (1 + seconds // 1200)})
    reduced = job.reduce()
    assert (reduced.value("indication_error"), reduced.codes) == (pytest.approx(0.2), set())
    assert "briefly" in reduced.warnings
    job["cycles"][0]["cycle"] = 3
    assert error(job) == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("step", "codes"), [(15, set()), (20, {"sampling-too-slow"}), (80, {"sampling-too-slow", "too-few-readings"})]
)
def test_the_reference_must_be_read_each_15_s(job, step, codes):
    seconds, celsius = course(*CYCLE, step=step)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": celsius})
    assert job.reduce().codes == codes | {"too-few-cycles"}


def test_a_reference_that_fails_on_the_plateau_is_noticed(job):
    seconds, celsius = course(*CYCLE, step=10)
    job.record("cycle.csv", seconds, {"ref": np.where(seconds > 600, np.nan, celsius), "dut": celsius})
    assert "probe-fault" in job.reduce().codes


def test_a_cooler_programme_gets_its_error_and_a_curve_without_steam_is_refused(job):
    job["sterilization_temperature"] = 134
    reduced = job.reduce()
    assert (reduced.value("indication_error"), reduced.one("indication_error")["actual"]) == pytest.approx(
        (0.3, 122), abs=0.07
    )
    assert "off-nominal" in reduced.codes
    seconds, celsius = course(*CYCLE, step=10)
    job.record("cycle.csv", seconds, {"ref": celsius - 30, "dut": celsius})
    with pytest.raises(InputError, match=r"cycles\[1\]: cycle.csv never reaches 134 °C; its highest is 92.00"):
        job.reduce()


SECONDS = np.arange(0, 1100.0)


def load(job, seconds=SECONDS, **changed):
    """The pack lags the drain by 12 s, and the probe above it is 0.5 °C hotter."""
    columns = {"drain": shape(seconds), "pack": shape(seconds, 12), "above": shape(seconds) + 0.5} | changed
    job.record("load.csv", seconds, columns)
    job["cycles"] = []
    job["distribution"] = [{"load": "small", "file": "load.csv", "unit": "C", "probes": ["drain", "pack", "above"]}]


def test_annex_b_by_record_times(job):
    load(job)
    reduced = job.reduce()
    expected = {"equilibration_time": 17, "holding_time": 608, "plateau_time": 625, "uniformity": 1.5, "band": 1.5}
    assert {name: reduced.value(name) for name in expected} == pytest.approx(expected)
    assert reduced.codes == {"too-few-cycles"}


def test_f0_is_the_coldest_probes(job):
    load(job, pack=np.where((SECONDS >= 200) & (SECONDS < 800), 121.1, 50))
    assert job.reduce().value("f0") == pytest.approx(10, abs=1e-4)
    job["distribution"][0] |= {"f0_temperature": 115.1, "z": 6}
    assert job.reduce().value("f0") == pytest.approx(100, abs=1e-3)


def test_a_dip_breaks_the_holding_time_and_fails_the_band(job):
    load(job, pack=np.where(SECONDS == 400, 120.9, shape(SECONDS, 12)))
    reduced = job.reduce()
    assert (reduced.value("holding_time"), reduced.value("plateau_time")) == (429, 625)
    assert reduced.one("band")["within_limit"] is False
    assert "below-band" in reduced.codes


def test_an_early_spike_is_not_the_arrival(job):
    load(job, above=np.where(SECONDS == 150, 121.2, shape(SECONDS) + 0.5))
    assert job.reduce().value("equilibration_time") == 17


def test_neither_a_gap_nor_an_open_probe_counts_as_holding(job):
    load(job, SECONDS[(SECONDS <= 400) | (SECONDS >= 500)])
    reduced = job.reduce()
    assert (reduced.value("holding_time"), "gap" in reduced.codes) == (330, True)
    load(job, pack=np.where(SECONDS >= 500, np.nan, shape(SECONDS, 12)))
    reduced = job.reduce()
    assert (reduced.value("holding_time"), "probe-fault" in reduced.codes) == (277, True)


def test_a_recording_that_starts_hot_is_incomplete(job):
    load(job, SECONDS[300:])
    assert "incomplete-cycle" in job.reduce().codes


def test_a_pack_that_never_gets_there_is_named(job):
    load(job, pack=shape(SECONDS) - 2)
    reduced = job.reduce()
    assert (reduced.value("holding_time"), reduced.value("equilibration_time")) == (0, None)
    assert (reduced.value("uniformity"), reduced.one("band")["within_limit"]) == (pytest.approx(2.5), False)
    assert reduced.value("f0") == pytest.approx(10**-0.11 * (600 + 2 * 43.4) / 60, abs=0.03)
    assert "the coldest, pack, reached 120.00" in str(reduced.json["deviations"])


def test_each_load_has_its_own_runs(job):
    load(job, np.arange(0, 4400.0), **{name: shape(np.arange(0, 4400.0) % 1100) for name in ("drain", "pack", "above")})
    loads = enumerate(("small", "full", "small", "small"), 1)
    job["distribution"] = [job["distribution"][0] | {"load": each, "cycle": number} for number, each in loads]
    reduced = job.reduce()
    runs = [(each["load"], each["run"]) for each in reduced.all("f0")]
    assert runs == [("small", 1), ("full", 1), ("small", 2), ("small", 3)]
    assert [each["message"] for each in reduced.json["deviations"]] == ["Full load: 1 run(s); the method wants 3."]


def test_air_shows_as_a_probe_below_saturation(job):
    steady = np.where((SECONDS > 200) & (SECONDS < 800), 123.0, 100)
    load(job, drain=steady, pack=steady - 1, above=steady, **{"P (kPa abs)": 232.23})  # saturated at 125 °C
    job["distribution"][0]["pressure"] = 5
    reduced = job.reduce()
    assert reduced.value("saturation_difference") == pytest.approx(-3, abs=0.01)
    assert reduced.one("pressure_max")["reported"] == "232.2"
    assert "standards.pressure" in reduced.json["missing"]


def test_a_pause_after_the_plateau_adds_no_lethality(job):
    load(job, SECONDS[:850])
    before = job.reduce().value("f0")
    load(
        job,
        np.append(SECONDS[:850], [2700, 2701]),
        **dict.fromkeys(["drain", "pack", "above"], np.append(shape(SECONDS[:850]), [120, 120])),
    )
    reduced = job.reduce()
    assert reduced.value("f0") == pytest.approx(before, abs=0.3)
    assert "gap" in reduced.codes


def test_records_that_stop_on_the_plateau_are_an_incomplete_cycle(job):
    seconds, celsius = course(*CYCLE[:3], step=10)
    job.record("cycle.csv", seconds, {"ref": celsius, "dut": celsius})
    assert job.reduce().codes == {"incomplete-cycle", "too-few-cycles"}


def test_another_programme_than_the_jobs_is_off_nominal(job):
    job["sterilization_temperature"] = 115
    assert "off-nominal" in job.reduce().codes


def test_a_typing_slip_is_a_deviation(job):
    job["cycles"][0]["device"] = [122.3] * 10 + [112.3] + [122.3] * 10
    assert "suspect-reading" in job.reduce().codes


def test_a_pressure_without_a_unit_must_fit_steam_in_kpa_absolute(job):
    load(job, pressure=211.6)  # saturated at 122 °C
    job["distribution"][0]["pressure"] = "pressure"
    assert "fits saturated steam as kPa absolute" in str(job.reduce().json["notes"])
    for other_unit in (110.3, 2.116):
        job.record(
            "load.csv", SECONDS, dict.fromkeys(["drain", "pack", "above"], shape(SECONDS)) | {"pressure": other_unit}
        )
        with pytest.raises(InputError, match="must give its unit"):
            job.reduce()


@pytest.mark.parametrize(("highest", "within"), [(124.0, True), (124.04, False)])
def test_rounding_does_not_hide_a_reading_above_the_band(job, highest, within):
    load(job, above=np.where(SECONDS == 400, highest, shape(SECONDS)))
    reduced = job.reduce()
    assert (reduced.one("band")["reported"], reduced.one("band")["within_limit"]) == ("3.0", within)
    assert ("above-band" not in reduced.codes) == within
