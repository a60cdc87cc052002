"""Every figure that the specifications print in their examples, to the last printed digit."""

import math

import numpy as np
import pytest

from tests.procedures.support import Job, budget, counted
from thermocal.reduction.standards import Blackbody
from thermocal.specifications.ear import emissivity


def printed(text, digits=0.5):
    """Equal to a printed figure within half of its last digit, or as many digits as a misprint needs."""
    return pytest.approx(float(text), abs=digits * 10 ** -len(text.partition(".")[2]) + 1e-12)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    names = ("alarm-annex-c", "alarm-annex-d", "fridge-annex-c", "logger-annex-c", "autoclave-annex-a")
    jobs = {name: Job(tmp_path_factory.mktemp("example"), name) for name in names}
    return {name: job.reduce() for name, job in jobs.items()}


def figures(result):
    terms = budget(result)
    return terms | {"uc": result["u"], "U": float(result["U_reported"])}


def together(terms, *sources):
    return math.hypot(*(terms[source] for source in sources))


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("s1", "0.032"),
        ("repeatability", "0.016"),
        ("resolution", "0.029"),
        ("sprt_stability", "0.006"),
        ("readout", "0.030"),
        ("bath_uniformity", "0.029"),
        ("bath_fluctuation", "0.029"),
        ("transfer_thermometer", "0.058"),
        ("container", "0.058"),
        ("u3", "0.078"),
        ("uc", "0.10"),
        ("U", "0.2"),
    ],
)
def test_alarm_annex_c(examples, name, figure):
    terms = figures(examples["alarm-annex-c"].one("indication_error"))
    u3 = together(terms, "sprt_stability", "readout", "bath_uniformity", "bath_fluctuation", "transfer_thermometer")
    # The annex adds components that it has already rounded; unrounded they make 0.0769.
    assert (terms | {"s1": terms["repeatability"] * 2, "u3": u3})[name] == printed(figure, 1.5 if name == "u3" else 0.5)


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("s1", "0.042"),
        ("repeatability", "0.021"),
        ("resolution", "0.029"),
        ("sprt_stability", "0.006"),
        ("readout", "0.030"),
        ("bath_uniformity", "0.029"),
        ("bath_fluctuation", "0.029"),
        ("uc", "0.06"),
        ("U", "0.2"),
    ],
)
def test_alarm_annex_d_at_the_5_degrees_of_its_table(examples, name, figure):
    terms = figures(examples["alarm-annex-d"].all("indication_error")[0])
    assert (terms | {"s1": terms["repeatability"] * 2})[name] == printed(figure)


@pytest.mark.parametrize(
    ("name", "mean"), [("alarm-annex-c", "-0.09"), ("alarm-annex-d", "0.18"), ("fridge-annex-c", "0.2")]
)
def test_the_mean_of_each_repeatability_series(examples, name, mean):
    (_, series), *_ = examples[name].table("Repeatability series").rows
    assert np.mean([float(each) for each in series.split(", ")]) == printed(mean)


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("repeatability", "0.094"),
        ("resolution", "0.029"),
        ("scanner_mpe", "0.087"),
        ("scanner_stability", "0.115"),  # printed as 0.116; 0.2/√3 is 0.11547
        ("uc", "0.2"),
        ("U", "0.4"),
    ],
)
def test_fridge_annex_c(examples, name, figure):
    assert figures(examples["fridge-annex-c"].one("display_error"))[name] == printed(figure)


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("repeatability", "0.02"),
        ("resolution", "0.03"),
        ("sprt_stability", "0.008"),
        ("bath_uniformity", "0.003"),
        ("bath_fluctuation", "0.007"),
        ("readout", "0.005"),
        ("readout_mpe", "0.009"),
        ("reference", "0.01"),
        ("uc", "0.03"),
        ("U", "0.1"),
    ],
)
def test_logger_annex_c_at_the_top_of_its_range(examples, name, figure):
    terms = figures(examples["logger-annex-c"].all("indication_error")[-1])
    reference = together(terms, "sprt_stability", "bath_uniformity", "bath_fluctuation", "readout")
    assert (terms | {"reference": reference, "readout_mpe": terms["readout"] * math.sqrt(3)})[name] == printed(figure)


@pytest.mark.parametrize(
    ("name", "quantity", "larger", "smaller"),
    [
        ("alarm-annex-c", "indication_error", "resolution", "repeatability"),
        ("alarm-annex-d", "indication_error", "resolution", "repeatability"),
        ("fridge-annex-c", "display_error", "repeatability", "resolution"),
        ("logger-annex-c", "indication_error", "resolution", "repeatability"),
    ],
)
def test_only_the_larger_of_repeatability_and_resolution_counts(examples, name, quantity, larger, smaller):
    assert counted(examples[name].all(quantity)[0]) & {larger, smaller} == {larger}


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("reference_calibration", "0.075"),
        ("reference_resolution", "0.03"),
        ("reference_stability", "0.15"),
        ("uc", "0.19"),
    ],
)
def test_autoclave_annex_a(examples, name, figure):
    assert figures(examples["autoclave-annex-a"].one("indication_error"))[name] == printed(figure)


def test_autoclave_annex_a_has_u_of_0_38_in_the_record(examples):
    (result,) = examples["autoclave-annex-a"].reduction.results
    assert result.uncertainty.two_digits.text == "0.38"


@pytest.mark.parametrize(
    ("cycle", "kept", "reference", "u4", "device", "u5"),
    [
        (0, 11, "136.023", "0.062", "136.309", "0.064"),
        (1, 15, "135.921", "0.078", "135.987", "0.088"),
        (2, 12, "136.000", "0.049", "136.025", "0.045"),
    ],
)
def test_autoclave_table_a3_which_divides_by_the_root_of_one_record_fewer(
    examples, cycle, kept, reference, u4, device, u5
):
    _, *row = (each.value for each in examples["autoclave-annex-a"].table("Means of the cycles").rows[cycle])
    as_the_table = math.sqrt(kept / (kept - 1))
    assert [row[0], row[2]] == [printed(reference), printed(device)]
    assert [row[1] * as_the_table, row[3] * as_the_table] == [printed(u4, 1), printed(u5, 1)]


# ambient, cavity; table B.1; table B.2: at 0.9990, mean, change, u; table B.3: at 0.70, at 0.90, mean, change, u
EAR = """
18 35.0  -0.006  -0.013 -0.006 0.013 0.004  -0.005 -0.007 -0.006 0.002 0.000
18 37.0  -0.007  -0.014 -0.007 0.014 0.004  -0.006 -0.008 -0.007 0.002 0.000
18 41.5  -0.008  -0.017 -0.008 0.017 0.005  -0.007 -0.009 -0.008 0.002 0.001
23 35.0  -0.005  -0.009 -0.005 0.009 0.003  -0.004 -0.005 -0.005 0.001 0.000
23 37.0  -0.005  -0.010 -0.005 0.010 0.003  -0.005 -0.006 -0.005 0.001 0.000
23 41.5  -0.007  -0.014 -0.007 0.014 0.004  -0.006 -0.008 -0.007 0.002 0.000
28 35.0  -0.003  -0.005 -0.003 0.005 0.002  -0.002 -0.003 -0.003 0.000 0.000
28 37.0  -0.003  -0.007 -0.003 0.007 0.002  -0.003 -0.003 -0.003 0.000 0.000
28 41.5  -0.005  -0.010 -0.005 0.010 0.003  -0.004 -0.005 -0.005 0.001 0.000
"""
ear_rows = pytest.mark.parametrize(
    "row", [line.split() for line in EAR.strip().split("\n")], ids=lambda row: f"{row[0]}-{row[1]}"
)
CAVITY = Blackbody(kind="blackbody", emissivity=0.9995, emissivity_half_width=0.0005)


@ear_rows
def test_ear_table_b1(row):
    assert emissivity.correction(float(row[1]), float(row[0]), CAVITY)[0] == printed(row[2])


@ear_rows
def test_ear_table_b2(row):
    celsius, ambient = float(row[1]), float(row[0])
    low, black = (emissivity.radiance_shift(celsius, ambient, cavity, 0.8) for cavity in (0.999, 1.0))
    u = emissivity.correction(celsius, ambient, CAVITY)[1][0].u
    assert black == printed("0.000000")
    assert [low, (low + black) / 2, black - low, u] == [printed(figure, 1) for figure in row[3:7]]


@ear_rows
def test_ear_table_b3(row):
    celsius, ambient = float(row[1]), float(row[0])
    dull, dark = (emissivity.radiance_shift(celsius, ambient, 0.9995, probe) for probe in (0.7, 0.9))
    u = emissivity.correction(celsius, ambient, CAVITY)[1][1].u
    assert [dull, dark, (dull + dark) / 2, dull - dark, u] == [printed(figure, 1) for figure in row[7:]]


def test_ear_formula_b3_adds_the_two_in_quadrature(case):
    result = case("ear-pass").reduce().all("emissivity_correction")[1]  # 37 °C in a room at 18 °C
    assert result["u"] == pytest.approx(math.hypot(0.014, 0.002) / 2 / math.sqrt(3), abs=0.0002)
