"""The raw record's uncertainty budgets: results with the same terms stand side by side in one table."""

from collections.abc import Sequence

from thermocal.forms.blocks import Content, Table, phrase
from thermocal.forms.tables import tag_words
from thermocal.reduction.budget import COVERAGE_FACTOR
from thermocal.reduction.results import Result, Uncertainty
from thermocal.reduction.rounding import plain
from thermocal.wording import listing


def tables(results: Sequence[Result]) -> list[Table]:
    alike: dict[object, list[Result]] = {}
    for result in results:
        if result.uncertainty:
            terms = ((term.label, term.evaluation, term.distribution) for term in result.uncertainty.budget)
            alike.setdefault((result.unit, *terms), []).append(result)
    return [_table(group) for group in alike.values()]


def _table(results: Sequence[Result]) -> Table:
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
    header += [(result.label, "\n", _column(result)) if labels[1:] else _column(result) for result in results]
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


def _column(result: Result) -> Content:
    at = phrase("budget-at", at=result.at)
    return phrase("qualified", name=at, which=tag_words(result)) if result.tags else at
