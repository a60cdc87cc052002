"""`new` and `reduce`."""

from collections.abc import Sequence
from pathlib import Path

import click
from rich import box
from rich.table import Table

from thermocal import procedures
from thermocal.cli.console import console, language, print_json, tell
from thermocal.forms.tables import tag_words
from thermocal.procedures import blanks
from thermocal.reduction.results import Reduction, Result
from thermocal.specifications import PROCEDURES
from thermocal.wording import Text, listing, say


@click.command()
@click.argument("procedure", type=click.Choice(PROCEDURES))
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def new(procedure: str, folder: Path) -> None:
    """Write a commented job.toml in DIR, and a lab.toml if there is none in DIR or above it."""
    for path in blanks.write(procedure, folder, language()):
        tell(say("jobs.wrote", path=path))
    tell(say("jobs.next", path=folder))


@click.command()
@click.argument("job", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON for a program to read.")
def reduce(job: Path, as_json: bool) -> None:
    """Print the results, budgets and deviations of JOB, a job.toml or its folder."""
    case = procedures.load(job)
    reduction = procedures.reduce(case)
    if as_json:
        print_json(reduction.to_json())
        return
    click.echo(f"{case.specification_number or ''} {case.procedure.specification[language()]}".strip())
    if reduction.simulated:
        tell(say("jobs.simulated"))
    console().print(_results(reduction.results), *_budgets(reduction.results))
    _findings(reduction)


def _words(key: str, /, **fields: object) -> str:
    return say(f"jobs.{key}", **fields)[language()]


def _name(result: Result) -> str:
    """The quantity and, where there are several at one temperature, which one."""
    which = [tag_words(result, tag, section="jobs") for tag in result.tags]
    return listing([result.label, *which])[language()]


def _results(results: Sequence[Result]) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    table.add_column(_words("quantity"), overflow="fold")
    for key in ("at", "result", "expanded", "limit"):
        table.add_column(_words(key), justify="right", overflow="fold")
    table.add_column()
    for each in results:
        value = each.note[language()] if each.note else f"{each.figure} {each.unit}"
        within = "" if each.within_limit is None else _words("within" if each.within_limit else "beyond")
        others = (each.at, each.uncertainty and each.uncertainty.expanded, each.limit)
        at, expanded, limit = (str(cell or "") for cell in others)
        table.add_row(_name(each), at, value, expanded, limit, within)
    return table


def _budgets(results: Sequence[Result]) -> list[Table]:
    tables = []
    for each in results:
        if each.uncertainty:
            table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 2))
            table.add_column(
                _words("budget", name=_name(each), at=f", {each.at} °C" if each.at else ""), overflow="fold"
            )
            table.add_column(f"u/{each.unit}")
            for term in each.uncertainty.budget:
                table.add_row(term.label[language()], f"{term.figure} {'' if term.used else _words('unused')}")
            table.add_row(_words("combined"), f"{each.uncertainty.combined}\n")
            if each.uncertainty.raised_to:
                table.add_row(_words("raised", whose=each.uncertainty.raised_to), f"{each.uncertainty.expanded}\n")
            tables.append(table)
    return tables


def _findings(reduction: Reduction) -> None:
    if reduction.verdict:
        tell(say(f"jobs.verdict-{reduction.verdict}", items=listing(list(reduction.failed))))
    if not reduction.deviations:
        tell(say("jobs.no-deviations"))
    lists: dict[str, list[tuple[str, Text]]] = {
        "deviations": [(f"{each.code} ({each.clause}): ", each.message) for each in reduction.deviations],
        "notes": [("", each) for each in reduction.notes],
        "warnings": [("", each) for each in reduction.warnings],
        "missing": [(f"{each.key}: ", each.label) for each in reduction.missing],
    }
    for key, lines in lists.items():
        if lines:
            click.echo("\n  ".join([_words(key), *(prefix + text[language()] for prefix, text in lines)]))
