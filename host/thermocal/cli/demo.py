"""`demo`."""

from pathlib import Path

import click
from rich.table import Column, Table

from thermocal.cli.console import console, language, tell
from thermocal.demo import calibration, example
from thermocal.reduction.results import Reduction
from thermocal.specifications import PROCEDURES, USUAL
from thermocal.wording import say


@click.command(epilog=f"PROCEDURE is {USUAL} unless another is named.")
@click.argument("procedure", type=click.Choice(PROCEDURES), default=USUAL)
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), metavar="DIR", help="Default: demo-PROCEDURE.")
def demo(procedure: str, out: Path | None) -> None:
    """Run a whole calibration on the virtual logger.

    DIR gets the job, an example lab.toml, the recordings, the certificate and the raw records, all marked as
    simulated. Only files that an earlier demo left, and that are unchanged, are replaced.
    """
    out, say_own = out or Path(f"demo-{procedure}"), PROCEDURES[procedure].say
    tell(say_own("demo.about"))
    with console(stderr=True).status("", spinner="line") as status:
        outcome = calibration.calibrate(procedure, out, status.update)
    console().print(_results(outcome.reduction))
    tell(say_own("demo.truth", **outcome.device))
    for deviation in outcome.reduction.deviations:
        tell(deviation.message)
    if outcome.reduction.verdict:
        tell(say(f"demo.{outcome.reduction.verdict}"))
    tell(say("demo.written", minutes=round(outcome.virtual_s / 60), certificate=outcome.certificate, folder=out))


def _results(reduction: Reduction) -> Table:
    first, *others = (say(f"demo.column-{name}")[language()] for name in ("quantity", "at", "result", "expanded"))
    table = Table(first, *(Column(title, justify="right") for title in others), box=None)
    for result in filter(example.of(reduction.procedure).shows, reduction.results):
        figures = result.figure, result.uncertainty and result.uncertainty.expanded
        sizes = (f"{figure.text} {result.unit}" if figure else "" for figure in figures)
        table.add_row(result.label[language()], f"{result.at.text} °C" if result.at else "", *sizes)
    return table
