"""`inspect` and `export`."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from thermocal import recordings
from thermocal.cli.console import console, language, print_json, progress_bar, tell
from thermocal.errors import InputError
from thermocal.recordings.series import ReadOptions, Series
from thermocal.recordings.summary import ChannelSummary, Summary, summarise
from thermocal.wording import Text, say

if TYPE_CHECKING:
    from thermocal.sensors.front_end import FrontEnds

Command = TypeVar("Command", bound=Callable[..., None])

_FORMAT = 1


def _read_options(command: Command) -> Command:
    for name, kind, text in (
        ("--sheet", click.STRING, "A workbook's sheet, by name or by number from 1."),
        ("--unit", click.Choice(["C", "F", "K"], case_sensitive=False), "The unit of temperatures that have none."),
        ("--date-order", click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False), "For dates such as 03/04/26."),
    ):
        command = click.option(name, type=kind, help=text, metavar="C|F|K" if name == "--unit" else None)(command)
    return command


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@_read_options
def inspect(file: Path, as_json: bool, **options: Any) -> None:
    """Show the channels in FILE, a recording or another maker's export, and all that was skipped or assumed."""
    front_ends = _front_ends(file)
    summary = summarise(recordings.chunks(file, ReadOptions(**options), front_ends))
    if as_json:
        print_json(_document(summary, front_ends))
    else:
        _show(summary, front_ends)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("out", type=click.Path(path_type=Path))
@click.option("--force", is_flag=True, help="Replace OUT if it exists.")
@_read_options
def export(file: Path, out: Path, force: bool, **options: Any) -> None:
    """Write the readings in FILE to OUT, a .csv or .xlsx file, in °C, kPa absolute and Ω."""
    from thermocal.recordings import writers

    if out.suffix.lower() not in writers.SUFFIXES:
        raise InputError(say("inspect.unknown-format", file=out))
    target = out.resolve()  # A folder on the way to it may not exist yet.
    if target.is_file() and file.exists() and target.samefile(file):
        raise InputError(say("inspect.is-input", file=out))
    if target.is_file() and target.stat().st_size and not force:
        raise InputError(say("inspect.exists", file=out))
    front_ends = _front_ends(file)
    summary = summarise(recordings.chunks(file, ReadOptions(**options), front_ends))
    pieces = recordings.chunks(file, front_ends=front_ends) if summary.first.logger else [summary.first]
    writers.write(out, summary, _with_progress(pieces, summary.rows), language())
    rows = summary.rows - len(summary.first.events)
    tell(say("inspect.written", file=out, rows=rows, channels=len(summary.channels)))
    for note in (*_provenance(summary, front_ends), *map(_warning, summary.warnings)):
        tell(note, err=True)
    if rows >= writers.EXCEL_ROWS:
        tell(_warning(say("inspect.beyond-excel", most=writers.EXCEL_ROWS - 1)), err=True)


def _front_ends(file: Path) -> "FrontEnds":
    """The loggers' calibrations in the nearest lab.toml, so that a recording reads as it does in a job."""
    if not recordings.is_ours(file) or not any((folder / "lab.toml").is_file() for folder in file.resolve().parents):
        return {}  # without the time that it takes to import the job's models
    from thermocal.reduction import lab

    return lab.load(lab.require(file.resolve().parent)).front_ends


def _with_progress(pieces: Iterable[Series], rows: int) -> Iterator[Series]:
    with progress_bar() as bar:
        task = bar.add_task(say("inspect.writing")[language()], total=rows)
        for series in pieces:
            yield series
            bar.advance(task, len(series.seconds))


def _document(summary: Summary, front_ends: "FrontEnds") -> dict[str, object]:
    series = summary.first

    def at(seconds: float) -> str | None:
        return _iso(series.moment(seconds))

    return {
        "format": _FORMAT,
        "rows": summary.rows,
        "start": _iso(summary.start),
        "end": _iso(summary.end),
        "duration_s": summary.duration_s,
        "interval_s": summary.interval_s,
        "simulated": series.simulated,
        "logger": series.logger,
        "front_end_calibrated": series.logger in front_ends if series.logger else None,
        "warnings": [warning[language()] for warning in summary.warnings],
        "channels": [_figures(each) for each in summary.channels if not each.channel.housekeeping],
        "housekeeping": [_figures(each) for each in summary.channels if each.channel.housekeeping],
        "edges": [
            {"contact": e.contact, "time": at(e.seconds), "closed": e.closed, "bound_s": e.bound_s, "source": e.source}
            for e in summary.edges
        ],
        "gaps": [{"start": at(gap.start_s), "end": at(gap.end_s)} for gap in summary.gaps],
    }


def _figures(summary: ChannelSummary) -> dict[str, object]:
    channel = summary.channel
    figures = {"min": summary.low, "max": summary.high, "mean": summary.mean, "mkt": summary.mean_kinetic}
    rounded = {key: None if value is None else float(f"{value:.12g}") for key, value in figures.items()}
    named = {"name": channel.name, "unit": channel.unit, "column": channel.column, "unit_assumed": channel.unit_assumed}
    return named | {"count": summary.count} | rounded


def _iso(moment: datetime | None) -> str | None:
    if moment is None:
        return None
    text = moment.isoformat(timespec="milliseconds" if moment.microsecond and not moment.microsecond % 1000 else "auto")
    return text.replace("+00:00", "Z") if moment.tzname() == "Z" else text


def _show(summary: Summary, front_ends: "FrontEnds") -> None:
    series, elapsed = summary.first, timedelta(seconds=round(summary.duration_s))
    duration = f"{elapsed.days} d " * bool(elapsed.days) + str(timedelta(seconds=elapsed.seconds))
    interval = "—" if summary.interval_s is None else f"{summary.interval_s:g} s"
    tell(say("inspect.heading", file=series.source.name, rows=summary.rows, duration=duration, interval=interval))
    if summary.start and summary.end:
        tell(say("inspect.period", start=_clock(summary.start), end=_clock(summary.end)))
    for note in _provenance(summary, front_ends):
        tell(note)
    _print_table(summary.channels)
    for contact in series.contacts:
        tell(say("inspect.contact", contact=contact, count=sum(edge.contact == contact for edge in summary.edges)))
    if summary.gaps:
        lost_s = sum(gap.end_s - gap.start_s for gap in summary.gaps)
        tell(_warning(say("inspect.gaps", count=len(summary.gaps), seconds=f"{lost_s:.0f}")))
    for warning in summary.warnings:
        tell(_warning(warning))


def _clock(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds")


def _provenance(summary: Summary, front_ends: "FrontEnds") -> Iterator[Text]:
    if summary.first.simulated:
        yield say("inspect.simulated-note")
    if logger := summary.first.logger:
        yield say("inspect.calibrated" if logger in front_ends else "inspect.nominal", logger=logger)


def _warning(text: Text) -> Text:
    return say("inspect.warning", text=text)


def _print_table(channels: list[ChannelSummary]) -> None:
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for key in ("column", "channel", "unit", "count", "min", "max", "mean", "mkt"):
        is_text = key in ("channel", "unit")
        title = say(f"inspect.{key}")[language()]
        table.add_column(title, justify="left" if is_text else "right", no_wrap=key != "channel", overflow="fold")
    for each in channels:
        channel = each.channel
        style = ".3f" if channel.unit == "°C" else ".7g"
        figures = ["—" if v is None else f"{v:z{style}}" for v in (each.low, each.high, each.mean, each.mean_kinetic)]
        name = "".join(filter(str.isprintable, channel.name))
        table.add_row(str(channel.column), name, channel.unit + "?" * channel.unit_assumed, str(each.count), *figures)
    console().print(table)
