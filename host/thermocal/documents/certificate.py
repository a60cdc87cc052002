"""The certificate: a cover, the particulars that every specification's clause on results lists, and its inner page."""

from collections.abc import Mapping

from thermocal import forms
from thermocal.documents import particulars
from thermocal.documents.particulars import labelled, worded
from thermocal.documents.pdf import Document
from thermocal.forms.blocks import Block, Content, Fields, Line, PageBreak, Rows, numbered, phrase, with_headings
from thermocal.forms.facts import Facts
from thermocal.reduction.budget import COVERAGE_FACTOR
from thermocal.wording import section


def compose(facts: Facts, amendment: int, images: Mapping[str, bytes]) -> Document:
    kind = "notice" if facts.reduction.verdict == "fail" else "certificate"
    number = particulars.number(facts, f"{kind}-number", amendment)
    blocks = [*_particulars(facts, amendment), PageBreak(), *_results(facts)]
    return Document(facts["title"], facts["lab.name"], number, facts.marks, blocks, _cover(facts, number), images)


def statements(facts: Facts) -> list[Content]:
    said: list[Content] = [worded(facts, "only-this-item"), phrase("no-partial-copy")]
    if not facts.is_verification:
        said.append(phrase("recalibration", months=facts["certificate.interval_months"]))
    elif valid_until := facts["certificate.valid_until"]:
        said.append(phrase("validity", day=valid_until))
    return said


def notes(facts: Facts) -> list[Content]:
    said = [*facts.reduction.notes, *forms.of(facts).notes(facts)]
    if any(each.expanded for each in facts.results):
        said.append(phrase("coverage", k=str(COVERAGE_FACTOR)))
    if any(each.limit for each in facts.results) and not facts.is_verification:
        said.append(phrase("for-reference"))
    return said


def _cover(facts: Facts, number: Content) -> list[Block]:
    english = next(entry.en for entry in section("facts").values() if entry[facts.language] == facts.texts["title"])
    subject = labelled(facts, "customer.name", "customer.address") + particulars.device(facts)
    if facts.is_verification:
        conclusion = facts["verdict"] or phrase("no-verdict")
        subject += [(worded(facts, "basis"), particulars.basis(facts)), (phrase("conclusion"), conclusion)]
    contact = [key for key in ("lab.phone", "lab.accreditation") if facts[key]]
    return [
        Line("issuer", facts["lab.name"]),
        Line("title", facts["title"]),
        *([Line("subtitle", english)] if facts.language != "en" else []),
        Line("number", number),
        Fields("cover", subject),
        Fields("signers", _signers(facts), caption=worded(facts, "seal")),
        Fields("dates", _dates(facts)),
        Fields("imprint", labelled(facts, "lab.address", *contact)),
    ]


def _signers(facts: Facts) -> Rows:
    approver, title = facts["certificate.approved_by"], facts["certificate.approver_title"]
    return [
        (phrase("approved-by"), phrase("with-title", name=approver, title=title) if title else approver),
        (phrase("checked-by"), facts["certificate.checked_by"]),
        (worded(facts, "calibrated-by"), facts["certificate.calibrated_by"]),
    ]


def _dates(facts: Facts) -> Rows:
    labels = {
        "received": phrase("received"),
        "date": worded(facts, "date"),
        "issued": phrase("issued"),
        "valid_until": phrase("valid-until"),
    }
    rows: Rows = []
    for name, label in labels.items():
        key = f"certificate.{name}"
        if facts[key]:
            rows.append((label, phrase("day", **{part: facts[f"{key}.{part}"] for part in ("year", "month", "day")})))
        elif name == "date":
            rows.append((label, None))
    return rows


def _particulars(facts: Facts, amendment: int) -> list[Block]:
    amended = [particulars.amendment_notice(facts, amendment)] if amendment else []
    declared = [*amended, *statements(facts), phrase("proof", fingerprint=facts["fingerprint"])]
    return with_headings(
        [
            (worded(facts, "basis-heading"), [Line("paragraph", particulars.basis(facts))]),
            (worded(facts, "item"), [Fields("form", particulars.device(facts) + particulars.device_details(facts))]),
            (worded(facts, "conditions"), [Fields("form", particulars.conditions(facts))]),
            (worded(facts, "standards"), [particulars.standards(facts), Line("note", phrase("traceable"))]),
            (worded(facts, "deviations"), [numbered(particulars.deviations(facts))]),
            (phrase("statements"), [numbered(declared)]),
        ]
    ) + particulars.draft_notice(facts)


def _results(facts: Facts) -> list[Block]:
    blocks = [Line("page-title", worded(facts, "results")), *forms.inner_page(facts)]
    if said := notes(facts):
        blocks += [Line("heading", phrase("notes")), numbered(said)]
    if remarks := facts["certificate.remarks"]:
        blocks += [Line("heading", phrase("remarks")), Line("paragraph", remarks)]
    return [*blocks, Line("end", phrase("end"))]
