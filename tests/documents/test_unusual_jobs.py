"""Users' text stays text, long names wrap, and long or wide tables break across pages."""

import zipfile

import openpyxl
import pypdf
import pytest

from tests.documents.support import EXAMPLE_FORM, Pages, copy_job, word_text
from thermocal import documents
from thermocal.errors import InputError

TYPED = {
    "customer.name": "=1+1",
    "customer.address": "#panic()",
    "device.name": "<b>&amp;",
    "device.model": "{{7*7}}",
    "device.maker": r'$x$ *y* _z_ @a "q" -- \n {page} http://示例',
    "device.serial": "-1+2",
    "certificate.number": "<page>/&P",
    "certificate.remarks": "@SUM(A1)\n第二行 𠮷 Ω ℃ ①",
}
PROBES = ["=1+1", "#panic()", "<b>", "{{7*7}}", "{=A1}"]


def cells(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]


def typed_probes(names):
    readings = {name: [round(4 + number / 100, 2)] * 16 for number, name in enumerate(names)}
    return {"readings.file": None, "readings.probes": readings, "readings.centre": names[2]}


def test_users_text_prints_as_typed_in_every_document(tmp_path):
    job = copy_job("fridge-annex-c", tmp_path, TYPED | typed_probes(PROBES), {"standards.scanner.corrections": None})
    documents.report(job, template=EXAMPLE_FORM)
    assert not Pages(tmp_path / "certificate.pdf").lacking(*TYPED.values())
    assert Pages(tmp_path / "certificate.pdf").all_say("证书编号：<page>/&P")
    assert not Pages(tmp_path / "record.pdf").lacking(*TYPED.values(), *PROBES)
    in_word = word_text(tmp_path / "certificate.docx")
    assert not [text for key, text in TYPED.items() if text not in in_word and key != "certificate.number"]
    in_workbook = "\n".join(cell.value for cell in cells(tmp_path / "record.xlsx") if cell.data_type == "s")
    assert not [text for text in (*TYPED.values(), *PROBES) if text not in in_workbook]
    with zipfile.ZipFile(tmp_path / "record.xlsx") as archive:
        assert not [name for name in archive.namelist() if b"<f>" in archive.read(name)]
    assert not documents.verify(tmp_path / "certificate.pdf").differences


def test_characters_that_share_a_glyph_do_not_fail_a_true_certificate(tmp_path):
    written = documents.report(copy_job("alarm-annex-d", tmp_path, {"customer.name": "·•・ –‒ —― －-1 ～~〜 户戶 Ωµ"}))
    assert not documents.verify(written.certificate).differences


def test_a_character_that_the_fonts_lack_is_never_left_blank(tmp_path):
    with pytest.raises(InputError, match=r"customer\.name: .*U\+1F600"):
        documents.report(copy_job("fridge-annex-c", tmp_path, {"customer.name": "示例😀"}))
    written = documents.report(copy_job("fridge-annex-c", tmp_path, typed_probes(["P1", "P2", "P3", "P5", "😀"])))
    assert "[U+1F600]" in Pages(tmp_path / "record.pdf")
    assert "U+1F600" in written.notices[0].en


def test_long_names_are_printed_whole_and_the_cover_stays_one_page(tmp_path):
    long = {
        "customer.name": "示例大学附属示例医院" * 9,
        "customer.address": "No. 2 Example Road, " * 9,
        "device.serial": "SN0123456789" * 12,
        "certificate.checked_by": "示例核验员" * 6,
        "certificate.remarks": "示例备注。" * 380,
    }
    lab = {"lab.name": "示例计量检测所" * 8, "standards.sprt.certificate": "RG2025" * 12}
    lab["lab.accreditation"] = "示例认可编号" * 20
    written = documents.report(copy_job("ear-pass", tmp_path, long, lab))
    pages = Pages(written.certificate)
    assert not pages.lacking(*lab.values(), *list(long.values())[:-1])
    assert lab.pop("lab.accreditation") in pages[0]
    assert not documents.verify(written.certificate).differences
    assert not Pages(tmp_path / "record.pdf").lacking(*lab.values(), *long.values())


def test_40_probes_are_split_into_tables_that_each_have_the_record_number(tmp_path):
    names = [f"P{number}" for number in range(1, 41)]
    documents.report(copy_job("fridge-annex-c", tmp_path, {"device.volume": 9.0, **typed_probes(names)}))
    text = "\n".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "record.pdf").pages)
    assert text.count("（续）") >= 3
    assert all(text.count(f"4.{number:02}") >= 16 for number in range(5, 40))


def test_40_points_run_over_the_page_under_a_repeated_header(tmp_path):
    points = [{"nominal": at, "reference": [at + 0.01] * 4, "device": [at + 0.3] * 4} for at in range(-30, 50, 2)]
    written = documents.report(copy_job("alarm-annex-d", tmp_path, {"points": points}))
    pages, rows = (
        Pages(written.certificate),
        [f"{point['nominal']}.0{point['nominal'] + 0.01:.2f}0.30.2±1.0" for point in points],
    )
    assert not pages.lacking(*rows)
    with_rows = [page for page in pages if any(row in page for row in rows)]
    assert len(with_rows) == 2
    assert all("校准点/°C" in page for page in with_rows)
    assert not documents.verify(written.certificate).differences
