"""Each procedure's certificate, read back: the items of its specification's clause on results, and its figures."""

import json
import re
import tomllib

import pypdf
import pytest
import typst

from tests.documents.support import CALIBRATIONS, CASES, ONE_OF_EACH, Pages, copy_job, squeeze
from thermocal import documents
from thermocal.errors import InputError

SPECIFICATIONS = {
    "alarm": "医用温度报警器在线校准规范",
    "fridge": "食品与医用冷藏箱温度参数校准规范",
    "logger": "冷链温度记录仪校准规范",
    "autoclave": "JJF 1308—2011《医用热力灭菌设备温度计校准规范》",
    "ear": "JJG 1164—2019《红外耳温计检定规程》",
}
LAB = tomllib.loads((CASES / "lab.toml").read_text(encoding="utf-8"))
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="40" height="20" fill="red"/></svg>'


def job_of(case):
    return tomllib.loads((CASES / case / "job.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_every_page_is_a4_and_has_the_number_and_its_place_among_the_pages(issued, case):
    path = issued(case) / "certificate.pdf"
    pages = Pages(path)
    assert pages.all_say(f"证书编号：{job_of(case)['certificate']['number']}")
    assert all(f"第{number}页共{len(pages)}页" in page for number, page in enumerate(pages, 1))
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pypdf.PdfReader(path).pages} == {
        (595, 842)
    }
    assert pages[-1].endswith("以下空白")


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_says_who_what_where_when_and_by_which_specification(issued, case):
    job, work = job_of(case), "检定" if case.startswith("ear") else "校准"
    pages = Pages(issued(case) / "certificate.pdf")
    assert not pages.lacking(
        f"{work}证书",
        *("示例计量检测所", "地址 示例市示例路 1 号", "委托单位 示例医院", "单位地址 示例市示例路 2 号"),
        *(f"器具名称 {job['device']['name']}", "型号规格 DEMO-1", "出厂编号 000123", "制造单位 示例制造厂"),
        *(f"{work}地点 示例医院 药剂科", f"{work}日期 2026 年 03 月 18 日", "签发日期 2026 年 03 月 18 日"),
        *("环境温度 23.0 °C", "相对湿度 45 %RH", SPECIFICATIONS[job["procedure"]]),
        *("批准人 示例批准人（技术负责人）", "核验员 示例核验员", f"{work}员 示例校准员"),
        *(f"结果仅对被{work[0]}对象有效", "未经实验室书面批准，不得部分复制本证书"),
    )
    assert "草稿" not in pages
    assert "模拟数据" not in pages


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_lists_each_standard_used_with_its_traceability_and_no_other(issued, case):
    pages, used = Pages(issued(case) / "certificate.pdf"), job_of(case)["standards"].values()
    for name, standard in LAB["standards"].items():
        if name in used:
            assert f"{standard['name']} {standard['serial']}" in pages
            assert f"{standard['certificate']} 示例计量科学研究院 2026-09-30" in pages
        else:
            assert standard["serial"] not in pages


@pytest.mark.parametrize("case", CALIBRATIONS)
def test_a_calibration_states_k_and_the_interval_and_passes_no_judgement(issued, case):
    pages = Pages(issued(case) / "certificate.pdf")
    assert not pages.lacking("包含因子 k = 2", "建议复校时间间隔为 12 个月", "仅供参考")
    assert "合格" not in pages
    assert not re.search(r"JJF\(.\)[^《]", "".join(pages)), "a draft specification has no number"


@pytest.mark.parametrize("case", ["alarm-recorded-trips", "logger-annex-c"])
def test_each_point_has_its_error_and_its_uncertainty_in_one_row(issued, case):
    expected = json.loads((CASES / case / "expected.json").read_text(encoding="utf-8"))["results"]
    found = json.loads((issued(case) / "result.json").read_text(encoding="utf-8"))["results"]
    actual = {each["at"]: f"{each['actual']:z.2f}" for each in found if each["quantity"] == "indication_error"}
    rows = [f"{r['at']} {actual[r['at']]} {r['reported']} {r['U_reported']}" for r in expected if "U_reported" in r]
    assert len(rows) >= 3
    assert not Pages(issued(case) / "certificate.pdf").lacking(*rows)


def test_a_fridges_results_stand_in_one_row_as_in_its_annex(issued):
    expected = json.loads((CASES / "fridge-annex-c" / "expected.json").read_text(encoding="utf-8"))["results"]
    pages = Pages(issued("fridge-annex-c") / "certificate.pdf")
    assert "温度上偏差/°C 温度下偏差/°C 温度均匀度/°C 温度波动度/(°C/15 min) 温度显示误差/°C" in pages
    assert not pages.lacking(
        "结果" + "".join(each["reported"] for each in expected), "0.3 0.3 0.5 0.2 0.4", "负载条件 空载"
    )


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_every_result_is_on_the_results_page_as_the_reduction_rounded_it(issued, case):
    folder = issued(case)
    printed = "".join(Pages(folder / "certificate.pdf")[2:])
    for result in json.loads((folder / "result.json").read_text(encoding="utf-8"))["results"]:
        assert re.search(re.escape(result["reported"]) + ".*" + re.escape(result["U_reported"] or ""), printed)
    assert "其他结果" not in printed, "each result has its place in the form"


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_in_english_only_the_users_own_words_are_chinese(issued, case):
    typed = squeeze((CASES / case / "job.toml").read_text(encoding="utf-8") + str(LAB))
    for name in ("certificate.pdf", "record.pdf"):
        pages = Pages(issued(case, "en") / name)
        assert f"Page 2 of {len(pages)}" in pages
        assert {sign for sign in "".join(pages) if sign > "\u2e80"} <= set(typed)


def test_a_deviation_is_stated_with_its_clause(issued):
    assert "对校准规范的偏离 1. 第 B.3.4 条" in Pages(issued("autoclave-recorded") / "certificate.pdf")
    assert "对校准规范的偏离 无" in Pages(issued("fridge-annex-c") / "certificate.pdf")


def test_a_passed_verification_is_valid_for_a_year_less_a_day(issued):
    assert not Pages(issued("ear-pass") / "certificate.pdf").lacking(
        *("检定结论 合格", "有效期至 2027 年 03 月 17 日", "“测试模式”", "每次测量更换新的探头保护罩"),
        "外观 合格 光学系统 合格 工作正常性 合格 模式提示功能 合格",
    )


def test_a_failed_verification_is_a_notice_that_names_what_failed(issued):
    pages = Pages(issued("ear-in-use-bad-optics") / "certificate.pdf")
    assert not pages.lacking("检定结果通知书", "检定结论 不合格", "光学系统 不合格", "不合格项 1. 光学系统")
    assert re.search(r"37\.03[67]\.\d\d0\.01-0\.090\.01±0\.2", "".join(pages))
    assert "检定证书" not in pages
    assert "有效期至" not in pages[0]


def test_an_incomplete_verification_is_a_draft_without_a_conclusion(tmp_path):
    written = documents.report(copy_job("ear-pass", tmp_path, {"checks.optics": None}))
    pages = Pages(written.certificate)
    assert pages.all_say("草稿")
    assert not pages.lacking("检定结论 未作结论", "光学系统 —")
    assert "有效期至" not in pages[0]


def test_is_pdf_a_3_with_all_fonts_embedded(issued):
    reader = pypdf.PdfReader(issued("fridge-annex-c") / "certificate.pdf")
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert len(reader.root_object["/AF"]) == len(reader.attachments) == 4
    fonts = [font.get_object() for page in reader.pages for font in page["/Resources"]["/Font"].values()]
    descriptors = [font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts]
    assert all({"/FontFile2", "/FontFile3"} & set(descriptor) for descriptor in descriptors)


def test_the_cover_has_the_laboratorys_images_and_the_number_it_gives_a_specification(tmp_path):
    (tmp_path / "徽标.svg").write_text(LOGO)
    (tmp_path / "mark.png").write_bytes(typst.compile(b"#set page(width: 9mm, height: 9mm, fill: blue)", format="png"))
    lab = {"lab.logo": "徽标.svg", "lab.accreditation_mark": "mark.png", "specifications.fridge": "JJF(示例) 1—2026"}
    certificate = documents.report(copy_job("fridge-annex-c", tmp_path, lab_changes=lab)).certificate
    drawing = pypdf.PdfReader(certificate).pages[0].get_contents().get_data()
    assert b"1 0 0 scn" in drawing
    assert b" Do" in drawing
    assert "JJF(示例) 1—2026《食品与医用冷藏箱温度参数校准规范》" in Pages(certificate)
    assert not documents.verify(certificate).differences


@pytest.mark.parametrize(("name", "cause"), [("absent.png", "there is no image"), ("scan.csv", "PNG or JPEG")])
def test_a_logo_that_cannot_be_printed_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=rf"lab\.toml: lab\.logo: .*{cause}"):
        documents.report(copy_job("fridge-annex-c", tmp_path, lab_changes={"lab.logo": name}))


def test_an_alarm_that_did_not_trip_has_words_in_place_of_a_figure(tmp_path):
    quiet = {"setpoint": 8.0, "direction": "high", "reference": [11.0, 11.0], "tripped": False}
    written = documents.report(copy_job("alarm-annex-c", tmp_path, {"trips": [quiet], "appearance": True}))
    note = written.reduction.results[-1].note.zh
    assert not Pages(written.certificate).lacking(f"上限 8.0 {note}", "校准前检查 外形结构完好", "传递标准")
    assert not documents.verify(written.certificate).differences


def test_a_mains_powered_logger_has_its_insulation_resistance(tmp_path):
    changes = {"device.supply": "mains", "insulation": {"input": 500, "supply": 15}}
    pages = Pages(documents.report(copy_job("logger-annex-c", tmp_path, changes)).certificate)
    assert not pages.lacking(
        "外部交流供电", "（外壳与输入端子之间） 500 MΩ ≥20", "（外壳与电源端子之间） 15 MΩ", "第 7.1.3 条"
    )
