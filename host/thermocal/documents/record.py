"""The raw record: the annex's form with every reading, then the results, their budgets and where the data came from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from thermocal import __version__
from thermocal.documents import particulars
from thermocal.documents.particulars import labelled, worded
from thermocal.documents.pdf import Document
from thermocal.documents.proof import Carried
from thermocal.forms.blocks import Block, Content, Fields, Line, Section, Table, numbered, phrase, with_headings
from thermocal.forms.facts import Facts
from thermocal.forms.tables import checks, name_of, tag_words
from thermocal.reduction import evidence
from thermocal.reduction.budget import COVERAGE_FACTOR
from thermocal.reduction.evidence import Plot, Trace
from thermocal.reduction.results import Result, Uncertainty
from thermocal.reduction.rounding import plain
from thermocal.wording import Text, listing, say

_MOST_LISTED = 100_000  # readings of one plot


def sections(facts: Facts, amendment: int, files: Sequence[Carried]) -> list[Section]:
    """Each is a numbered section of record.pdf and a sheet of record.xlsx."""
    reduction = facts.reduction
    tables = [Table(**vars(each)) for each in reduction.evidence if isinstance(each, evidence.Table)]
    found: list[Section] = [
        (phrase("particulars"), _particulars(facts, amendment)),
        (phrase("readings"), tables),
        (phrase("pictures"), _pictures(reduction.evidence)),
        (worded(facts, "results"), _results(facts)),
        (phrase("budgets"), _budgets(reduction.results)),
        (phrase("findings"), _findings(facts)),
        (phrase("sources"), _sources(facts, files)),
    ]
    return [section for section in found if section[1]]


def plotted_readings(facts: Facts) -> list[Section]:
    """A last sheet, for the workbook alone: on paper it could run to hundreds of pages."""
    plots = [each for each in facts.reduction.evidence if isinstance(each, Plot)]
    return [(phrase("curves"), [block for plot in plots for block in curve_tables(plot)])] if plots else []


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
            pictures += [each, *_close_ups(each)] if isinstance(each, Plot) else [each]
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
    blocks: list[Block] = [Table("", [phrase(header) for header in headers], rows)] if rows else []
    if facts.is_verification:
        conclusion = phrase("conclusion"), facts["verdict"] or phrase("no-verdict")
        blocks += [Line("caption", phrase("checks-and-conclusion")), Fields("form", [*checks(facts), conclusion])]
    if facts.reduction.notes:
        blocks += [Line("caption", phrase("notes")), numbered(facts.reduction.notes)]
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


def _budgets(results: Sequence[Result]) -> list[Block]:
    """Results with the same terms stand side by side in one table, above the formula if the budget is our own."""
    alike: dict[object, list[Result]] = {}
    for result in results:
        if result.uncertainty:
            terms = ((term.label, term.evaluation, term.distribution) for term in result.uncertainty.budget)
            alike.setdefault((result.unit, *terms), []).append(result)
    return [block for group in alike.values() for block in _explained(group)]


def _explained(results: Sequence[Result]) -> list[Block]:
    formulas: dict[Text, list[Text]] = {}
    raised: dict[Text, list[Text]] = {}
    for result in results:
        if formula := result.say.find(f"formulas.{result.quantity}"):
            formulas.setdefault(formula, []).append(result.label)
        if result.uncertainty and result.uncertainty.raised_to:
            raised.setdefault(result.uncertainty.raised_to, []).append(result.label)
    notes = [
        Line("note", phrase(key, name=listing(list(dict.fromkeys(labels))), text=text))
        for key, found in (("formula", formulas), ("raised", raised))
        for text, labels in found.items()
    ]
    return [_budget(results), *notes]


def _budget(results: Sequence[Result]) -> Table:
    uncertainties = [result.uncertainty for result in results if result.uncertainty]
    rows: list[list[Content]] = [
        [terms[0].label, terms[0].evaluation, phrase(terms[0].distribution), *(term.figure for term in terms)]
        for terms in zip(*(each.budget for each in uncertainties), strict=True)
    ]
    totals = [_totals(each) for each in uncertainties]
    for key in totals[0]:
        if any(cells := [each[key] for each in totals]):
            rows.append([phrase(key), "", "", *cells])
    labels = list(dict.fromkeys(result.label for result in results))
    header: list[Content] = [phrase(key) for key in ("source", "evaluation", "distribution")]
    header += [
        (result.label, "\n", _budget_heading(result)) if labels[1:] else _budget_heading(result) for result in results
    ]
    return Table(phrase("budget-of", name=listing(labels), unit=results[0].unit), header, rows, key_columns=3)


def _totals(uncertainty: Uncertainty) -> dict[str, Content]:
    unused = [term.label for term in uncertainty.budget if not term.used]
    return {
        "unused": listing(unused) if unused else None,
        "combined": uncertainty.combined,
        "coverage-factor": plain(COVERAGE_FACTOR),
        "expanded-two-digits": uncertainty.two_digits,
        "expanded-reported": uncertainty.expanded,
    }


def _budget_heading(result: Result) -> Content:
    at = phrase("budget-at", at=result.at) if result.at else result.label
    return phrase("qualified", name=at, which=tag_words(result)) if result.tags else at


def _close_ups(plot: Plot) -> list[Plot]:
    """The window alone, if the plot has a band: beside a whole heating and cooling, a few degrees are a thin line."""
    bands = [span for span in plot.spans if span.axis == "value" and span.low < span.high]
    windows = [span for span in plot.spans if span.axis == "time" and span.low < span.high]
    if not bands or not windows:
        return []
    traces = []
    for trace in plot.traces:
        inside = (trace.seconds >= windows[0].low) & (trace.seconds <= windows[0].high)
        traces.append(replace(trace, seconds=trace.seconds[inside], values=trace.values[inside]))
    return [Plot(say("documents.close-up", title=plot.title), plot.origin, traces, bands)]


def curve_tables(plot: Plot) -> Iterator[Block]:
    """Every reading of a plot, unrounded. Traces that were read at the same instants share a table."""
    if sum(len(trace.values) for trace in plot.traces) > _MOST_LISTED:
        yield Line("paragraph", phrase("curve-too-long", title=plot.title))
        return
    together: dict[bytes, list[Trace]] = {}
    for trace in plot.traces:
        together.setdefault(trace.seconds.tobytes(), []).append(trace)
    yield from (_curve_table(plot, traces) for traces in together.values())


def _curve_table(plot: Plot, traces: Sequence[Trace]) -> Table:
    times = [plot.origin + timedelta(seconds=each) if plot.origin else each for each in traces[0].seconds.tolist()]
    readings = [[value if math.isfinite(value) else None for value in trace.values.tolist()] for trace in traces]
    header: list[Content] = [phrase("in-unit", name=trace.label, unit=trace.unit) for trace in traces]
    time = phrase("curve-time" if plot.origin else "axis-seconds")
    return Table(plot.title, [time, *header], list(zip(times, *readings, strict=True)))
