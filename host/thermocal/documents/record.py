"""The raw record: the annex's form with every reading, then the results, their budgets and where the data came from."""

from collections.abc import Sequence

from thermocal import __version__
from thermocal.documents import budgets, curves, particulars
from thermocal.documents.particulars import labelled, worded
from thermocal.documents.pdf import Document
from thermocal.documents.proof import Carried
from thermocal.forms.blocks import Block, Content, Fields, Line, Section, Table, numbered, phrase, with_headings
from thermocal.forms.facts import Facts
from thermocal.forms.tables import checks, name_of
from thermocal.reduction import evidence


def sections(facts: Facts, amendment: int, files: Sequence[Carried]) -> list[Section]:
    """Each is a numbered section of record.pdf and a sheet of record.xlsx."""
    reduction = facts.reduction
    tables = [Table(**vars(each)) for each in reduction.evidence if isinstance(each, evidence.Table)]
    found: list[Section] = [
        (phrase("particulars"), _particulars(facts, amendment)),
        (phrase("readings"), tables),
        (phrase("pictures"), _pictures(reduction.evidence)),
        (worded(facts, "results"), _results(facts)),
        (phrase("budgets"), budgets.tables(reduction.results)),
        (phrase("findings"), _findings(facts)),
        (phrase("sources"), _sources(facts, files)),
    ]
    return [section for section in found if section[1]]


def plotted_readings(facts: Facts) -> list[Section]:
    """A last sheet, for the workbook alone: on paper it could run to hundreds of pages."""
    plots = [each for each in facts.reduction.evidence if isinstance(each, evidence.Plot)]
    return [(phrase("curves"), [block for plot in plots for block in curves.listed(plot)])] if plots else []


def compose(facts: Facts, amendment: int, parts: Sequence[Section]) -> Document:
    title = worded(facts, "record")
    signatures = [
        (worded(facts, "calibrated-by"), facts["certificate.calibrated_by"]),
        (phrase("checked-by"), facts["certificate.checked_by"]),
        (worded(facts, "date"), facts["certificate.date"]),
        (phrase("checked-on"), ""),
    ]
    blocks = [Line("page-title", title), *with_headings(parts), Fields("signatures", signatures)]
    number = particulars.number(facts, "record-number", amendment)
    return Document(title, facts["lab.name"], number, facts.marks, [*blocks, Line("end", phrase("end"))])


def _particulars(facts: Facts, amendment: int) -> list[Block]:
    rows = [
        *labelled(facts, "customer.name", "customer.address"),
        *particulars.device(facts),
        *particulars.device_details(facts),
        (worded(facts, "basis"), particulars.basis(facts)),
        *particulars.conditions(facts),
        (worded(facts, "calibrated-by"), facts["certificate.calibrated_by"]),
        (phrase("checked-by"), facts["certificate.checked_by"]),
    ]
    optional = [
        (phrase("received"), facts["certificate.received"]),
        (phrase("remarks"), facts["certificate.remarks"]),
        (phrase("amendment"), particulars.amendment_notice(facts, amendment)),
    ]
    standards = particulars.standards(facts)
    return [
        Fields("form", rows + [row for row in optional if row[1]]),
        Table(worded(facts, "standards"), standards.columns, standards.rows),
        *particulars.draft_notice(facts),
    ]


def _pictures(shown: Sequence[evidence.Evidence]) -> list[Block]:
    pictures: list[Block] = []
    for each in shown:
        if not isinstance(each, evidence.Table):
            pictures += [each, *curves.close_ups(each)] if isinstance(each, evidence.Plot) else [each]
    return pictures


def _results(facts: Facts) -> list[Block]:
    headers = ["quantity", "at", "value", "unit", "expanded", "limit" if facts.is_verification else "reference-limit"]
    rows: list[list[Content]] = [
        [
            name_of(each),
            each.at,
            each.figure or each.note,
            each.unit,
            each.uncertainty.expanded if each.uncertainty else None,
            str(each.limit) if each.limit else None,
        ]
        for each in facts.reduction.results
    ]
    blocks: list[Block] = [Table("", [phrase(header) for header in headers], rows)]
    if facts.is_verification:
        blocks.append(
            Fields("form", [*checks(facts), (phrase("conclusion"), facts["verdict"] or phrase("no-verdict"))])
        )
    if facts.reduction.failed:
        blocks += [Line("caption", phrase("failed")), numbered(facts.reduction.failed)]
    return blocks


def _findings(facts: Facts) -> list[Block]:
    return [
        Line("caption", worded(facts, "deviations")),
        numbered(particulars.deviations(facts)),
        Line("caption", phrase("warnings")),
        numbered(facts.reduction.warnings),
    ]


def _sources(facts: Facts, files: Sequence[Carried]) -> list[Block]:
    rows = [(phrase(f"source-{file.role}", name=file.name), file.sha256) for file in files if file.role != "image"]
    return [
        Fields("digests", rows, caption=phrase("digests")),
        Line("note", phrase("reduced-by", version=__version__, fingerprint=facts["fingerprint"])),
    ]
