"""The raw record, as a PDF and as a workbook."""

import csv
import hashlib
import json
import tomllib
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

from tests.documents.support import ONE_OF_EACH, Pages, attachments
from thermocal.documents import pictures
from thermocal.documents.columns import condense
from thermocal.documents.record import curve_tables
from thermocal.forms.blocks import Line, Table, words
from thermocal.reduction.evidence import Plot, Trace
from thermocal.wording import verbatim

PICTURES = {
    "alarm-recorded-trips": (2, ["设定值", "动作", "复位"]),
    "fridge-annex-c": (1, ["取值时段"]),
    "logger-annex-c": (1, ["10 %", "90 %"]),
    "autoclave-recorded": (5, ["灭菌温度带", "局部放大"]),
    "ear-pass": (0, []),
}
WEEK_S = 7 * 86400


def workbook(folder):
    return openpyxl.load_workbook(folder / "record.xlsx")


def numbers(sheet):
    return [cell for row in sheet.iter_rows(values_only=True) for cell in row if isinstance(cell, int | float)]


def columns_of(path):
    with path.open(encoding="utf-8") as file:
        return {column[0]: column[1:] for column in zip(*csv.reader(file), strict=True)}


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_has_the_forms_particulars_and_each_source_files_digest(issued, case):
    folder = issued(case)
    pages = Pages(folder / "record.pdf")
    assert pages.all_say(f"共 {len(pages)} 页")
    assert not pages.lacking("记录编号：DEMO-", "委托单位 示例医院", "出厂编号 000123", "RG2025-", "核验员", "以下空白")
    digests = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (folder / "job.toml", *folder.glob("*.csv"))]
    assert not pages.lacking(*digests)
    assert set(digests) <= {cell.value for cell in workbook(folder)["数据来源"]["B"]}


@pytest.mark.parametrize("case", ["alarm-recorded-trips", "logger-annex-c", "ear-pass"])
def test_has_every_typed_reading_and_in_the_workbook_as_a_number(issued, case):
    points = tomllib.loads((issued(case) / "job.toml").read_text(encoding="utf-8"))["points"]
    ohms = [reading for point in points for reading in point["reference_ohms"]]
    assert not Pages(issued(case) / "record.pdf").lacking(*(f"{reading:.5f}" for reading in ohms))
    stored = numbers(workbook(issued(case))["测量数据"])
    assert {*ohms, *(reading for point in points for reading in point["device"])} <= set(stored)


def test_has_a_fridges_records_as_read_and_the_corrections_applied(issued):
    folder = issued("fridge-annex-c")
    scan = columns_of(folder / "scan.csv")
    rows = ["".join(f"{float(scan[f'P{probe}'][row]):.2f}" for probe in range(1, 10)) for row in range(16)]
    assert not Pages(folder / "record.pdf").lacking(*rows, "P2 0.04 °C", "P5 -0.06 °C")
    assert datetime(2026, 3, 18, 9, 45) in [cell.value for cell in workbook(folder)["测量数据"]["B"]]


def test_has_the_budget_of_the_fridge_specifications_annex_c(issued):
    sheet = workbook(issued("fridge-annex-c"))["不确定度评定"]
    rows = [[cell for cell in row if cell] for row in sheet.iter_rows(values_only=True)]
    last = {row[0]: row[-1] for row in reversed(rows) if row}  # The display error ends the first table.
    assert [last[key] for key in ("测量重复性", "分辨力", "温度巡检仪最大允许误差")] == [0.094, 0.029, 0.087]
    assert [last[key] for key in ("未计入的分量（二者取大）", "包含因子 k")] == ["分辨力", 2]
    assert [last[f"扩展不确定度 U（{key}）"] for key in ("两位有效数字", "报告值")] == [0.34, 0.4]
    assert not Pages(issued("fridge-annex-c") / "record.pdf").lacking("0.094", "0.087", "0.34")


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_has_every_result_and_warning(issued, case):
    reduced = json.loads((issued(case) / "result.json").read_text(encoding="utf-8"))
    sheet = next(each for each in workbook(issued(case)) if each.title.endswith("结果"))
    stored = [cell.value for cell in sheet["C"] if cell.data_type == "n" and cell.value is not None]
    assert stored == [float(result["reported"]) for result in reduced["results"]]
    assert not Pages(issued(case, "en") / "record.pdf").lacking(*reduced["warnings"])


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_has_its_pictures(issued, case):
    count, labels = PICTURES[case]
    assert not Pages(issued(case) / "record.pdf").lacking(*labels)
    assert sum(len(sheet._images) for sheet in workbook(issued(case))) == count
    assert not attachments(issued(case) / "record.pdf")


def test_the_workbook_lists_every_plotted_reading(issued):
    folder = issued("logger-annex-c")
    assert numbers(workbook(folder)["曲线数据"]) == [float(each) for each in columns_of(folder / "step.csv")["T"]]


def test_a_weeks_plot_keeps_one_spike_and_one_hole_in_few_points():
    values = np.sin(np.arange(WEEK_S) / 3000)
    values[123_456], values[400_000:400_002] = 30, np.nan
    plot = Plot(verbatim("week"), datetime(2026, 3, 18), [Trace(verbatim("P1"), np.arange(float(WEEK_S)), values)])
    drawn = pictures.describe(plot, "zh")
    before, after = drawn["traces"][0]["lines"]
    assert len(before) + len(after) < 1300
    heights = {label: height for height, label in drawn["scales"][0]["ticks"]}
    assert max(y for _, y in before) == heights["30"]
    assert [type(block) for block in curve_tables(plot)] == [Line]


def test_a_long_table_is_set_side_by_side_with_every_reading_in_order():
    start = datetime(2026, 3, 18, 9)
    rows = [[str(n), start + timedelta(seconds=n), f"r{n}", f"d{n}" if n < 5 else ""] for n in range(100)]
    long, short = condense(Table("cycle", ["No.", "Time", "Reference", "Device"], rows), "en")
    assert len(long.rows) <= 34
    assert words(long.columns[1], "en") == "Time\n2026-03-18"
    in_order = [cell for n in range(100) for cell in (str(n), f"09:{n // 60:02}:{n % 60:02}", f"r{n}")]
    assert [cell for row in long.rows for cell in row if cell] == in_order
    assert short.rows == [(str(n), f"d{n}") for n in range(5)]
