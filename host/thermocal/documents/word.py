"""Filling a laboratory's own Word form."""

import zipfile
from collections.abc import Iterable, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import docx
import jinja2
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING
from docx.shared import Pt, RGBColor
from docxtpl import DocxTemplate
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from thermocal.documents import certificate, particulars
from thermocal.documents.characters import visible
from thermocal.errors import InputError
from thermocal.files import explaining
from thermocal.forms.blocks import Content, words
from thermocal.forms.facts import Facts
from thermocal.forms.tables import checks, name_of
from thermocal.reduction.budget import COVERAGE_FACTOR
from thermocal.wording import say

_MAX_UNPACKED_BYTES = 64 << 20
_RED = RGBColor(0xC0, 0x18, 0x18)
_TABLES = {
    "lab": ("name", "address", "phone", "accreditation"),
    "certificate": (
        *("number", "date", "received", "issued", "valid_until", "interval_months", "place", "remarks"),
        *("calibrated_by", "checked_by", "approved_by", "approver_title"),
    ),
    "customer": ("name", "address"),
    "device": ("name", "maker", "model", "serial", "resolution", "range"),
    "environment": ("temperature", "humidity"),
}
_STANDARD = ("name", "maker", "model", "serial", "range", "certificate", "issued_by", "valid_until")


class _Sandbox(ImmutableSandboxedEnvironment):
    """A form presents figures and computes none, so the two operators that can exhaust memory are refused."""

    intercepted_binops = frozenset(("*", "**"))

    def call_binop(self, context: object, operator: str, left: object, right: object) -> object:
        raise SecurityError(operator)


def fill(template: Path, fields: Mapping[str, Any], marks: Sequence[str]) -> bytes:
    """The form with `fields` filled in, and with `marks` on every page whatever the form says."""
    content, filled = _read(template), BytesIO()
    try:
        form = DocxTemplate(BytesIO(content))
        form.render(dict(fields), _Sandbox(undefined=jinja2.StrictUndefined, finalize=_as_typed), autoescape=True)
        form.save(filled)
        document = docx.Document(filled)
    except SecurityError as error:
        raise InputError(say("report.template-unsafe", file=template, reason=error)) from None
    except jinja2.TemplateError as error:
        raise InputError(say("report.template-field", file=template, reason=error)) from None
    except Exception as error:  # A form's expression, or a part of the file, can fail in any way.
        raise InputError(say("report.template-broken", file=template, reason=str(error)[:100])) from error
    if marks:
        _mark(document, "  ".join(marks))
    document.save(marked := BytesIO())
    return _undated(marked)


def _read(template: Path) -> bytes:
    try:
        with explaining(template), zipfile.ZipFile(template) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
            if max(unpacked_bytes, template.stat().st_size) > _MAX_UNPACKED_BYTES:
                raise InputError(say("report.template-too-large", file=template, megabytes=_MAX_UNPACKED_BYTES >> 20))
            return template.read_bytes()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError(say("report.template-not-docx", file=template)) from None


def _as_typed(value: object) -> Markup:
    """Text even after `|safe`. Braces go as entities, or docxtpl would turn a user's {_{ into {{."""
    return Markup(str(escape(visible(str(value)))).replace("{", "&#123;").replace("}", "&#125;"))


def _mark(document: Any, text: str) -> None:
    """Word shows one of three headers on each page of a section, and an absent one follows the section before."""
    for index, section in enumerate(document.sections):
        for header in (section.header, section.first_page_header, section.even_page_header):
            if index and header.is_linked_to_previous:
                continue
            paragraph = header.add_paragraph()
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            paragraph.paragraph_format.line_spacing_rule = WD_LINE_SPACING.SINGLE
            font = paragraph.add_run(text).font
            font.bold, font.hidden, font.size, font.color.rgb = True, False, Pt(14), _RED


def _undated(package: BytesIO) -> bytes:
    """The same archive without the time and the system at which each member was written."""
    output = BytesIO()
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return output.getvalue()


def collect(facts: Facts, amendment: int) -> dict[str, Any]:
    """A form's fields, as docs/documents.md lists them: plain text, already rounded and worded."""

    def text(content: Content) -> str:
        return words(content or "", facts.language)

    def table(name: str, keys: Iterable[str]) -> dict[str, str]:
        return {key: text(facts[f"{name}.{key}"]) for key in keys}

    standards = {name: facts.case.lab.standards[name] for name in facts.case.standard_names.values()}
    return {
        **{name: table(name, keys) for name, keys in _TABLES.items()},
        **{key: text(facts[key]) for key in ("title", "procedure", "verdict", "fingerprint")},
        "specification": text(particulars.basis(facts)),
        "details": [{"label": text(label), "value": text(value)} for label, value in particulars.device_details(facts)],
        "standards": [
            {**table(f"standards.{name}", _STANDARD), "range_unit": each.range_unit, "accuracy": text(each.accuracy())}
            for name, each in standards.items()
        ],
        "results": [
            {
                "quantity": each.result.quantity,
                "label": text(name_of(each.result)),
                "at": text(each.at),
                "reported": text(each.value),
                "unit": each.result.unit,
                "U": text(each.expanded),
                "k": str(COVERAGE_FACTOR) if each.expanded else "",
                "limit": text(each.limit),
            }
            for each in facts.results
        ],
        "checks": [{"label": text(label), "value": text(value)} for label, value in checks(facts)],
        "failed": list(map(text, facts.reduction.failed)),
        "deviations": list(map(text, particulars.deviations(facts))),
        "notes": list(map(text, certificate.notes(facts))),
        "statements": list(map(text, certificate.statements(facts))),
        "missing": [text(each.label) for each in facts.reduction.missing],
        "amendment": text(particulars.amendment_notice(facts, amendment)),
    }
