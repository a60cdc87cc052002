"""Untidy runs. Each expected.json says what happened, what is right, and why."""

import json
from pathlib import Path

import pytest

from thermocal import procedures
from thermocal.errors import InputError

CASES = sorted(path.parent for path in Path(__file__).with_name("hard").glob("*/expected.json"))


def is_met(wanted, found):
    if wanted.get("refused") or found is None:
        return bool(wanted.get("refused")) and found is None
    codes = {each["code"] for each in found["deviations"]}
    met = [set(wanted.get("deviations", ())) <= codes, found["verdict"] == wanted.get("verdict")]
    met += [bool(codes)] * wanted.get("flagged", False) + [bool(found["missing"])] * wanted.get("draft", False)
    for quantity in {row["quantity"] for row in wanted.get("results", ())}:
        rows, results = ([row for row in each["results"] if row["quantity"] == quantity] for each in (wanted, found))
        met.append(len(rows) == len(results))
        for row, result in zip(rows, results, strict=False):
            met.append("value" not in row or result["value"] == pytest.approx(row["value"], abs=row.get("tolerance")))
            met.append("U_between" not in row or row["U_between"][0] <= result["U"] <= row["U_between"][1])
    return all(met)


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_an_untidy_run_is_right_or_says_so(folder):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    try:
        found = procedures.reduce(procedures.load(folder)).to_json()
    except InputError:
        found = None
    assert any(is_met(wanted, found) for wanted in expected["any_of"]), expected["right"]
