import pytest


@pytest.fixture
def job(case):
    return case("ear-pass")


@pytest.mark.parametrize(("reference", "verdict"), [(37.0, "pass"), (36.996, "pass"), (36.99, "fail")])
def test_one_reading_decides_by_its_reported_error(job, reference, verdict):
    job.standard("blackbody")["emissivity"] = 1.0
    job["points"][1] = {"nominal": 37, "reference": [reference] * 3, "device": [37.0, 37.0, 37.2]}
    reduction = job.reduce().reduction
    assert reduction.verdict == verdict
    assert [each.en for each in reduction.failed] == ["Laboratory error at 37.0 °C"] * (verdict == "fail")


@pytest.mark.parametrize("check", ["appearance", "optics", "operation", "mode_indication"])
def test_each_general_check_is_needed_and_can_fail(job, check):
    job["checks"][check] = False
    assert job.reduce().json["verdict"] == "fail"
    del job["checks"][check]
    found = job.reduce().json
    assert (found["verdict"], found["missing"]) == (None, [f"checks.{check}"])


def test_a_missing_point_leaves_no_verdict_unless_the_check_is_in_use(job):
    job["points"] = job["points"][1:2]
    reduced = job.reduce()
    assert (reduced.json["verdict"], reduced.codes) == (None, {"too-few-points"})
    job["verification"] = "in-use"
    assert job.reduce().json["verdict"] == "pass"


def test_a_missing_reading_leaves_no_verdict(job):
    for key in ("reference_ohms", "device"):
        job["points"][0][key].pop()
    reduced = job.reduce()
    assert (reduced.json["verdict"], reduced.codes) == (None, {"too-few-readings"})
    assert reduced.json["missing"] == ["verdict"]


def test_the_room_is_checked_at_each_point(job):
    job["points"][0]["ambient"] = 28.1
    assert job.reduce().codes == {"environment"}


def test_the_cavity_must_be_within_a_tenth_of_the_point(job):
    job["points"][1] = {"nominal": 37, "reference": [37.11] * 3, "device": [37.1] * 3}
    assert job.reduce().codes == {"off-nominal"}


def test_readings_at_37_degrees_do_not_verify_the_other_points(job):
    job["points"] = [job["points"][1] | {"nominal": each} for each in (35, 37, 41.5)]
    reduced = job.reduce()
    assert (reduced.json["verdict"], reduced.codes) == (None, {"off-nominal"})


def test_a_failure_at_a_point_that_departs_from_the_method_decides_nothing(job):
    job["points"][1] = {"nominal": 37, "reference": [37.3] * 3, "device": [37.9] * 3}
    assert job.reduce().json["verdict"] is None
    job["points"][0] = {"nominal": 35, "reference": [35.0] * 3, "device": [35.6] * 3}
    reduction = job.reduce().reduction
    assert (reduction.verdict, [each.en for each in reduction.failed]) == ("fail", ["Laboratory error at 35.0 °C"])


def test_an_expired_standard_spoils_a_failed_error_but_not_a_failed_check(job):
    job.standard("reference")["valid_until"] = job["certificate"]["date"].replace(month=1)
    job["points"][0]["device"] = [35.6] * 3
    assert job.reduce().json["verdict"] is None
    job["checks"]["optics"] = False
    assert job.reduce().json["verdict"] == "fail"


def test_a_verifier_who_stops_at_the_first_failed_reading_gets_a_final_notice(job):
    job["points"], job["checks"] = [{"nominal": 35, "reference": [35.0], "device": [35.9]}], {}
    found = job.reduce().json
    assert (found["verdict"], found["missing"]) == ("fail", [])
    assert "Three readings at 41.5 °C" in found["notes"][0]


def test_a_failed_reading_in_the_thermometers_own_log_is_not_passed_over(job):
    job["verification"] = "in-use"
    reference = job.record("bath.csv", range(0, 1500, 10), {"T": 37.0})
    own = {"file": job.record("own.csv", [1200, 1260, 1320, 1380], {"T": [37.4, 37.0, 37.0, 37.0]}), "channel": "T"}
    job["points"] = [{"nominal": 37, "file": reference, "reference": "T", "device": own}]
    reduced = job.reduce()
    assert (reduced.json["verdict"], reduced.codes) == (None, {"suspect-reading"})


@pytest.mark.parametrize("device", [{"resolution": 1.0}, {"range": [36, 39]}])
def test_a_thermometer_that_the_regulation_cannot_judge_does_not_pass(job, device):
    job["device"] |= device
    assert (job.reduce().json["verdict"], "out-of-scope" in job.reduce().codes) == (None, True)


@pytest.mark.parametrize(("later", "verdict", "codes"), [(36.985, "pass", set()), (37.02, None, {"clock"})])
def test_untimed_readings_need_one_level_of_the_bath(job, later, verdict, codes):
    job["verification"] = "in-use"
    bath = job.record("bath.csv", range(0, 3000, 10), {"T": [36.98] * 150 + [later] * 150})
    job["points"] = [{"nominal": 37, "file": bath, "reference": "T", "device": [37.1, 37.1, 37.0]}]
    reduced = job.reduce()
    assert (reduced.json["verdict"], reduced.codes) == (verdict, codes)
    assert any("without times are taken as made at the end" in note for note in reduced.json["notes"])


def test_the_raw_record_tells_of_a_logged_reading_that_was_not_used(job):
    job["verification"] = "in-use"
    reference = job.record("bath.csv", range(0, 1500, 10), {"T": 37.0})
    own = {"file": job.record("own.csv", [1200, 1260, 1320, 1380], {"T": [37.1, 37.0, 37.0, 37.0]}), "channel": "T"}
    job["points"] = [{"nominal": 37, "file": reference, "reference": "T", "device": own}]
    assert "1 further reading(s), not used" in job.reduce().warnings
