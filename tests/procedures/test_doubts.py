"""What goes on the certificate of any procedure: a reader's doubts, dates, corrections, and the floors of U."""

import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from tests.documents.support import Pages
from tests.procedures.support import at, budget, course
from thermocal import documents, recordings
from thermocal.errors import InputError
from thermocal.reduction import doubts
from thermocal.reduction.tracks import paces_s, slowest_s
from thermocal.wording import section

SECONDS, CELSIUS = course((0, 8), (300, 5), (1800, 5), step=60)


@pytest.fixture
def job(case):
    job = case("alarm-annex-c")
    job.record("run.csv", SECONDS, {"R": CELSIUS - 0.03, "D": CELSIUS + 0.2})
    job["points"] = [{"nominal": 5, "file": "run.csv", "reference": "R", "device": "D"}]
    return job


def rewrite(job, old, new):
    path = job.folder / "run.csv"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_every_warning_of_the_readers_has_been_weighed():
    source = "".join(path.read_text("utf-8") for path in Path(recordings.__file__).parent.rglob("*.py"))
    warned = set(re.findall(r'\.warn\(\s*"([\w-]+)"|\.warn_of\([\w.]+, "([\w-]+)"', source))
    weighed = doubts.HARMLESS | doubts.CODES.keys()
    assert {first or second for first, second in warned} <= weighed <= {*section("exports"), *section("tcal")}


def test_a_unit_that_the_file_contradicts_is_a_deviation_only_for_a_channel_that_is_used(job):
    job.record("run.csv", SECONDS, {"R": CELSIUS - 0.03, "D": CELSIUS + 0.2, "room (°F)": 73})
    job["points"][0]["unit"] = "C"
    assert not job.reduce().codes
    job.record("run.csv", SECONDS, {"R": CELSIUS - 0.03, "D (°F)": CELSIUS * 1.8 + 32})
    assert job.reduce().codes == {"file-unclear"}


def test_times_without_a_unit_are_a_doubt_about_the_clock(job):
    rows = "".join(
        f"{second:g},{celsius - 0.03:.2f},{celsius:.1f}\n" for second, celsius in zip(SECONDS, CELSIUS, strict=True)
    )
    (job.folder / "run.csv").write_text("time,R,D\n" + rows)
    assert job.reduce().codes == {"clock"}
    rewrite(job, "time,", "time (s),")
    assert not job.reduce().codes


@pytest.mark.parametrize("scale", [lambda c: c * 1.8 + 32, lambda c: c + 273.15], ids=["°F", "K"])
def test_another_scale_without_its_unit_does_not_pass_for_celsius(job, scale):
    job.record("run.csv", SECONDS, {"R": CELSIUS - 0.03, "D": scale(CELSIUS)})
    assert "file-unclear" in job.reduce().codes


@pytest.mark.parametrize(("day", "codes"), [(17, set()), (19, set()), (16, {"date"}), (21, {"date"})])
@pytest.mark.parametrize("typed", [False, True])
def test_the_jobs_date_is_a_day_of_the_work(job, day, codes, typed):
    if typed:
        job["points"] = [{"nominal": 5, "reference": [5.0] * 4, "device": [5.1] * 4, "times": [at(0)] * 4}]
    job["certificate"]["date"] = date(2026, 3, day)
    assert job.reduce().codes == codes


@pytest.mark.parametrize(
    ("corrections", "codes"),
    [
        ({"R": 0.03}, set()),
        ({"R": 0.03, "CH2": 0.1}, set()),
        ({"CH1": 0.03}, {"no-correction"}),
        ({"R": [[8, 0.03], [11, 0.03]]}, set()),  # 3 °C beyond a span of 3 °C
        ({"R": [[8, 0.03], [10, 0.03]]}, {"no-correction"}),
    ],
)
def test_a_correction_that_is_not_applied_or_is_stretched_is_a_deviation(job, corrections, codes):
    del job.standard("transfer")["correction"]
    job.standard("transfer")["corrections"] = corrections
    assert job.reduce().codes == codes


def test_coefficients_that_a_file_of_temperatures_cannot_use_are_a_deviation(job):
    job.standard("transfer")["coefficients"] = {"R": {"r0": 100.2}}
    assert job.reduce().codes == {"no-correction"}


@pytest.mark.parametrize(
    ("cmc", "expanded"),
    [
        ({"expanded_uncertainty": 0.45}, "0.5"),
        ({"expanded_uncertainty": 0.3004}, "0.4"),  # Two digits would round it to less.
        ({"expanded_uncertainty": 0.1}, "0.2"),
        ({"expanded_uncertainty": 0.45, "procedure": "fridge"}, "0.2"),
        ({"expanded_uncertainty": 0.45, "range": [-30, 0]}, "0.2"),
        ({"expanded_uncertainty": 0.45, "range": [0, 50], "quantity": "indication_error"}, "0.5"),
    ],
)
def test_u_is_never_below_the_laboratorys_cmc(job, cmc, expanded):
    job.lab["cmc"] = [cmc]
    assert job.reduce().one("indication_error")["U_reported"] == expanded


def test_a_certificate_carries_the_cmc_that_it_rests_on(job):
    job.lab["cmc"] = [{"expanded_uncertainty": 0.45}]
    assert not documents.verify(documents.report(job.save()).certificate).differences


def test_u_is_never_below_the_standards_own(job):
    job.standard("transfer")["expanded_uncertainty"] = 0.35
    assert job.reduce().one("indication_error")["U_reported"] == "0.4"


def test_a_term_or_a_cmc_in_degrees_stays_out_of_a_budget_in_seconds(case):
    job = case("logger-annex-c")
    job.lab |= {"cmc": [{"expanded_uncertainty": 9.0}], "budget_terms": [{"source": "示例", "u": 9.0}]}
    response = job.reduce().one("response_time")
    assert "示例" not in budget(response)
    assert response["U"] < 3


def test_an_sprt_that_shifted_widens_u_to_cover_the_shift(case):
    job = case("logger-own-scatter")
    job["rtp_after"] = 25.48371 * (1 + 0.09 * 0.0039885)
    reduced = job.reduce()
    assert "standard-inadequate" in reduced.codes
    assert all(each["U"] > 0.09 for each in reduced.all("indication_error"))


@pytest.mark.parametrize("key", [{"file": "run.csv"}, {"start": 60}, {"unit": "F"}, {"sheet": 1}])
def test_a_key_about_a_file_is_refused_beside_typed_readings(job, key):
    job["points"] = [{"nominal": 5, "reference": [5.0] * 4, "device": [5.1] * 4} | key]
    with pytest.raises(InputError, match=rf"points\[1\].{next(iter(key))}: .* no effect"):
        job.reduce()


def test_a_tables_window_is_in_true_time_for_a_file_of_its_own(job):
    seconds, celsius = course((0, 5.9), (1800, 5.9), (1860, 5.2), (5400, 5.2), step=60)
    own = {"file": job.record("own.csv", seconds + 3600, {"D": celsius}), "channel": "D", "clock_offset": -3600}
    job["points"] = [{"nominal": 5, "reference": [4.97] * 4, "device": own, "start": at(4000), "end": at(5000)}]
    reduced = job.reduce()
    assert (reduced.value("indication_error"), reduced.codes) == (pytest.approx(0.2), set())


def test_a_copy_of_the_references_file_is_no_device(job):
    (job.folder / "copy.csv").write_bytes((job.folder / "run.csv").read_bytes())
    job["points"][0]["device"] = {"file": "copy.csv", "channel": "R"}
    with pytest.raises(InputError, match="the same channel"):
        job.reduce()


def test_a_point_that_is_listed_twice_does_not_count_twice(job):
    job["points"] *= 2
    assert job.reduce().codes == {"too-few-points"}


def test_a_change_of_rate_is_no_gap_but_a_lost_record_is():
    seconds = np.concatenate([np.arange(0, 20), np.arange(20, 100, 5), np.arange(105, 200, 5)]).astype(float)
    assert seconds[:-1][np.diff(seconds) > 1.5 * paces_s(seconds)].tolist() == [95]
    assert slowest_s(seconds) == 5


@pytest.mark.parametrize(
    ("reference", "device", "codes"),
    [
        ("Bath", "DUT in bath", set()),
        ("Bath SV", "D", {"suspect-reading"}),
        ("R", "Bath PV", {"suspect-reading"}),
        ("R", "设定温度", {"suspect-reading"}),
        ("R", "最高温度", {"suspect-reading"}),
        ("R corrected", "D", {"suspect-reading"}),
    ],
)
def test_a_heading_betrays_a_column_number_that_is_out(job, reference, device, codes):
    job.record("run.csv", SECONDS, {reference: CELSIUS - 0.03, device: CELSIUS + 0.2})
    job["points"][0] |= {"reference": 2, "device": 3}
    assert job.reduce().codes == codes


def test_a_readout_that_hangs_only_looks_stable(job):
    seconds = np.arange(0, 3000, 10.0)
    noisy = (4.97 + np.random.default_rng(1).normal(0, 0.003, len(seconds))).round(4)
    job.record("run.csv", seconds, {"R": np.where(seconds < 2000, noisy, 4.97), "D": np.full(len(seconds), 5.2)})
    assert job.reduce().codes == {"probe-fault"}


def test_resistances_to_a_hundredth_of_an_ohm_are_too_coarse(case):
    job = case("ear-pass")
    for point in job["points"]:
        point.pop("reference", None)
        point["reference_ohms"] = [round(25.5 + point["nominal"] / 9.9, 2)] * 3
    assert "standard-inadequate" in job.reduce().codes


def test_the_raw_record_names_the_columns_that_were_used(job):
    documents.report(job.save())
    assert not Pages(job.folder / "record.pdf").lacking("读数来源", "run.csv 2 R 标准器", "run.csv 3 D 被校器具")
