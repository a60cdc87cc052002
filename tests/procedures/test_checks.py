"""What every procedure checks: the room, the standards, the details, and a laboratory's own budget terms."""

import math
from datetime import date

import pytest

from tests.procedures.support import budget

ALARM, TRANSFER, FRIDGE = "alarm-annex-d", "alarm-annex-c", "fridge-annex-c"
LOGGER, AUTOCLAVE, EAR = "logger-annex-c", "autoclave-annex-a", "ear-pass"


@pytest.mark.parametrize(
    ("name", "clause", "celsius", "humidity"),
    [
        (ALARM, "6.1", (15, 30), (0, 85)),
        (FRIDGE, "6.1", (10, 30), (0, 80)),
        (LOGGER, "6.1", (15, 35), (0, 85)),
        (AUTOCLAVE, "5.1", (10, 30), (15, 85)),
        (EAR, "7.1.3", (18, 28), (10, 85)),
    ],
)
def test_the_rooms_limits_are_inclusive(case, name, clause, celsius, humidity):
    job = case(name)
    for end, beyond in ((0, -0.1), (1, 0.1)):
        job["environment"] = {"temperature": celsius[end], "humidity": humidity[end]}
        assert not job.reduce().codes
        job["environment"] = {"temperature": celsius[end] + beyond, "humidity": max(humidity[end] + beyond, 0)}
        found = [(each["code"], each["clause"]) for each in job.reduce().json["deviations"]]
        assert found == [("environment", clause)] * (2 if humidity[end] else 1)


def test_a_standard_is_valid_on_its_last_day(case):
    job = case(FRIDGE)
    job.standard("reference")["valid_until"] = date(2026, 3, 18)
    assert not job.reduce().codes
    job["certificate"]["date"] = date(2026, 3, 19)
    assert job.reduce().codes == {"standard-expired"}
    job.standard("reference")["valid_until"] = job["certificate"]["date"] = date(
        2026, 3, 17
    )  # The file is of the 18th.
    assert job.reduce().codes == {"standard-expired"}


@pytest.mark.parametrize(
    ("name", "role", "key", "value"),
    [
        (ALARM, "reference", "grade", 3),
        (ALARM, "reference", "range", [0, 420]),
        (ALARM, "readout", "relative_mpe", 2.1e-4),
        (ALARM, "readout", "range", [0, 25]),
        (ALARM, "bath", "uniformity", 0.06),
        (ALARM, "bath", "fluctuation", 0.06),
        (ALARM, "bath", "range", [-20, 50]),
        (TRANSFER, "transfer", "resolution", 0.1),
        (TRANSFER, "transfer", "mpe", 0.11),
        (FRIDGE, "reference", "resolution", 0.1),
        (FRIDGE, "reference", "mpe", 0.2),
        (FRIDGE, "reference", "range", [2, 8]),
        (LOGGER, "readout", "relative_mpe", 4e-5),
        (LOGGER, "bath", "uniformity", 0.02),
        (LOGGER, "bath", "fluctuation", 0.03),
        (LOGGER, "bath", "range", [-10, 90]),
        (AUTOCLAVE, "reference", "resolution", 0.2),
        (AUTOCLAVE, "reference", "expanded_uncertainty", 0.16),
        (AUTOCLAVE, "reference", "stability", 0.16),
        (AUTOCLAVE, "reference", "range", [0, 125]),
        (EAR, "readout", "relative_mpe", 4e-5),  # 0.012 °C
        (EAR, "bath", "uniformity", 0.021),
        (EAR, "bath", "fluctuation", 0.011),
        (EAR, "blackbody", "emissivity", 0.998),
    ],
)
def test_a_standard_below_its_specifications_table(case, name, role, key, value):
    job = case(name)
    job.standard(role)[key] = value
    assert job.reduce().codes == {"standard-inadequate"}


def test_missing_details_make_a_draft_and_no_deviation(case):
    job = case(FRIDGE)
    del job["customer"], job["environment"], job.standard("reference")["valid_until"]
    reduced = job.reduce()
    assert not reduced.codes
    assert reduced.json["missing"] == [
        *("customer.name", "customer.address", "environment.temperature", "environment.humidity"),
        "standards.scanner.valid_until",
    ]


def test_a_laboratorys_own_terms_enter_the_budgets_they_name(case):
    job = case(FRIDGE)
    before = job.reduce()
    job.lab["budget_terms"] = [
        {"source": "自热", "u": 0.1, "procedure": "fridge", "quantity": "display_error"},
        {"source": "another procedure's", "u": 9, "procedure": "ear"},
    ]
    job["budget_terms"] = [
        {"source": "drift", "half_width": 0.2, "distribution": "arcsine"},
        {"source": "U", "expanded_uncertainty": 0.3, "k": 3},
    ]
    after = job.reduce()
    assert after.one("display_error")["u"] == pytest.approx(math.sqrt(before.one("display_error")["u"] ** 2 + 0.04))
    assert budget(after.one("upper_deviation")).keys() - budget(before.one("upper_deviation")).keys() == {"drift", "U"}


def test_a_simulated_standard_marks_the_job(case):
    job = case(FRIDGE)
    assert job.reduce().json["simulated"] is False
    job.standard("reference")["simulated"] = True
    assert job.reduce().json["simulated"] is True


def test_every_standard_of_a_job_can_expire(case):
    job = case(EAR)
    job.lab["standards"]["whole"] = {"kind": "other", "valid_until": date(2026, 1, 1)}
    job["standards"]["apparatus"] = "whole"
    job.standard("blackbody")["valid_until"] = date(2026, 1, 1)
    assert [each["code"] for each in job.reduce().json["deviations"]] == ["standard-expired"] * 2
