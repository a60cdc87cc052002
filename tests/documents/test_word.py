"""A laboratory's own Word form."""

import re
import zipfile
from pathlib import Path

import docx
import pytest

from tests.documents.support import EXAMPLE_FORM, ONE_OF_EACH, copy_job, snapshot, word_headers, word_text
from thermocal import procedures
from thermocal.documents import word
from thermocal.documents.edition import Edition
from thermocal.errors import InputError


def edition_of(case, folder):
    loaded = procedures.load(copy_job(case, folder))
    return Edition(loaded, procedures.reduce(loaded), "zh")


def form_with(folder, text):
    document = docx.Document()
    document.add_paragraph(text)
    document.save(folder / "form.docx")
    return folder / "form.docx"


@pytest.mark.parametrize("case", ONE_OF_EACH)
def test_the_example_form_takes_every_procedure(tmp_path, case):
    edition = edition_of(case, tmp_path)
    (tmp_path / "filled.docx").write_bytes(edition.word(EXAMPLE_FORM, 0))
    text = word_text(tmp_path / "filled.docx")
    for result in edition.facts.reduction.results:
        assert f"\n{result.figure}\n{result.unit}\n" in text
    for said in ("示例计量检测所", "示例医院", "000123", "RG2025-", "示例批准人", "不得部分复制", "以下空白"):
        assert said in text
    assert "{" not in text


def test_the_filled_form_holds_no_time_of_writing(tmp_path):
    (tmp_path / "filled.docx").write_bytes(word.fill(EXAMPLE_FORM, _fields(tmp_path), []))
    with zipfile.ZipFile(tmp_path / "filled.docx") as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}


def _fields(folder):
    return word.collect(edition_of("ear-pass", folder).facts, 0)


def test_the_manual_lists_every_field(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "documents.md").read_text(encoding="utf-8")
    for name, value in _fields(tmp_path).items():
        row = re.search(rf"^\| [^|]*`{name}\.?`.*", manual, re.MULTILINE)
        assert row, name
        inner = value[0] if isinstance(value, list) and value else value
        assert not [key for key in inner if isinstance(inner, dict) and f"`{key}`" not in row[0]]


def test_marks_reach_every_header_of_a_form_that_has_none(tmp_path):
    document = docx.Document()
    document.sections[0].different_first_page_header_footer = True
    document.add_section().header.is_linked_to_previous = False
    document.save(tmp_path / "form.docx")
    (tmp_path / "filled.docx").write_bytes(word.fill(tmp_path / "form.docx", {}, ["模拟数据"]))
    assert [header.count("模拟数据") for header in word_headers(tmp_path / "filled.docx")] == [1] * 6


@pytest.mark.parametrize("typed", ["<b>&amp;</b>", "{{7*7}}", "{_{7*7}_}", "{% if %}"])
def test_a_field_stays_text_even_where_the_form_calls_it_safe(tmp_path, typed):
    filled = word.fill(form_with(tmp_path, "{{ name }} {{ name|safe }}"), {"name": typed}, [])
    (tmp_path / "filled.docx").write_bytes(filled)
    assert word_text(tmp_path / "filled.docx") == f"{typed} {typed}"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{{ name.__class__.__mro__ }}", "not allowed"),
        ("{{ cycler.__init__.__globals__ }}", "not allowed"),
        ("{{ name * 9999999999 }}", "not allowed"),
        ("{{ nmae }}", "'nmae' is undefined"),
        ("{% for x in %}", "a field of the template is wrong"),
        ("{% include 'lab.toml' %}", "cannot be filled"),
    ],
)
def test_a_form_can_only_show_the_fields(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"form\.docx: .*{cause}"):
        word.fill(form_with(tmp_path, text), {"name": "示例"}, [])


def test_a_bad_form_stops_all_the_documents(thermocal, tmp_path):
    job = copy_job("alarm-annex-d", tmp_path)
    (tmp_path / "form.docx").write_text("an old .doc under a new name")
    before = snapshot(tmp_path)
    run = thermocal("report", job, "--template", tmp_path / "form.docx")
    assert run.exit_code == 2
    assert "not a .docx file" in run.stderr
    assert snapshot(tmp_path) == before
