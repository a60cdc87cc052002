"""The logger in the field: `ports`, `status`, `record`, `arm`, `download` and `erase`."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from thermocal.cli import logger_options as options
from thermocal.cli import logger_text as text
from thermocal.cli.console import language, print_json, progress_bar, tell
from thermocal.errors import InputError, ThermocalError
from thermocal.instruments import logger as instrument
from thermocal.instruments.logger import Logger, Recorder, Run, State, connect, find_ports, telling
from thermocal.instruments.logger.telling import words
from thermocal.recordings.tcal.layout import read_head, run_in
from thermocal.recordings.tcal.run_file import name_at
from thermocal.virtual.options import PORTS
from thermocal.wording import listing

_SUFFIX = ".tcal"


@click.command()
@options.json_option
def ports(as_json: bool) -> None:
    """List serial ports and the loggers on them. Only the USB ports of Pico and ESP32 boards are opened."""
    found = find_ports()
    if as_json:
        print_json({"ports": [text.port_json(port) for port in found]})
        return
    for port in found:
        tell(telling.port_line(port))
    if not any(port.identity for port in found):
        tell(words("no-logger", ports=listing(PORTS[:-1]), last=PORTS[-1]))


@click.command()
@options.port_option
@options.json_option
def status(port: str | None, as_json: bool) -> None:
    """Show the logger's state and runs."""
    with connect(port, keep=True) as logger:
        ahead_s = logger.clocks().ahead_s
        facts = logger, logger.status(), ahead_s, logger.runs()
    if as_json:
        print_json(text.status_json(*facts))
        return
    for line in telling.status_lines(*facts):
        tell(line)


@click.command()
@options.port_option
@click.option("--out", required=True, type=Path, metavar="FILE.tcal", help="The recording. It is never overwritten.")
@click.option("--resume", is_flag=True, help="Go on with the run that --out was being given, as it was set up.")
@options.setup_options(interval="1s")
def record(port: str | None, out: Path, resume: bool, **typed: Any) -> None:
    """Stream a recording to a file, until its duration is over or Ctrl-C is pressed.

    If the cable is pulled, the logger goes on in its flash, and the file is filled in when it is back.
    """
    from thermocal.cli.logger_watch import watch

    wishes = options.Wishes(**typed)
    _require_suffix(out)
    with connect(port) as logger, _told_how_to_resume(out):
        recorder = Recorder.attach(logger, out) if resume else Recorder.start(logger, wishes.setup(logger), out)
        with recorder:
            tell(text.plan_line(recorder.run, recorder.setup))
            ran_out = watch(recorder)
            recorder.stop()
    text.tell_about(out)
    if not ran_out and recorder.setup.duration_s is not None:
        raise KeyboardInterrupt


@click.command()
@options.port_option
@options.setup_options(interval="10s")
@click.option(
    "--start", default="now", metavar="WHEN", help="now, button, a delay such as 30m, 14:30, or a date and time."
)
def arm(port: str | None, start: str, **typed: Any) -> None:
    """Set the logger to record on its own, and say how long its flash will last."""
    wishes = options.Wishes(**typed)
    with connect(port, keep=True) as logger:
        setup = wishes.setup(logger)
        when = options.start(start, datetime.fromtimestamp(logger.clock.time()).astimezone())
        run = logger.arm(setup, when)
        lasts_s = logger.status().free_bytes / setup.bytes_per_s
    tell(text.plan_line(run, setup))
    tell(telling.start_line(when))
    tell(words("flash-lasts", span=telling.span(lasts_s)))
    if setup.duration_s is not None and lasts_s < setup.duration_s:
        tell(words("flash-too-small", span=telling.span(setup.duration_s), run=run), err=True)


@click.command()
@click.argument("run", type=click.IntRange(1, 0xFFFFFFFF), required=False, metavar="[RUN]")
@options.port_option
@click.option("--out", type=Path, default=Path(), metavar="FILE.tcal|FOLDER", help="By default this folder.")
@click.option(
    "--stop/--keep-running",
    default=None,
    help="By default an active run is stopped if it has begun and has no duration.",
)
def download(run: int | None, port: str | None, out: Path, stop: bool | None) -> None:
    """Copy runs from the logger and check them: RUN, or all that are new, or with none new the latest.

    A download that was cut short goes on when the same command is given again.
    """
    into_folder = out.is_dir() or not out.suffix
    if not into_folder:
        _require_suffix(out)
    with connect(port, keep=True) as logger:
        for each in [logger.run(run)] if run else _wanted(logger, None if into_folder else out):
            _fetch(logger, each, out / name_at(each.number) if into_folder else out, stop)
        for each in logger.runs():
            if not each.saved:
                tell(words("left-running" if each.is_active else "left-unsaved", run=each.number), err=True)


@click.command()
@click.argument("run", type=click.IntRange(1, 0xFFFFFFFF), required=False, metavar="[RUN]")
@options.port_option
@click.option("--force", is_flag=True, help="Also erase what is still active or has not been downloaded.")
def erase(run: int | None, port: str | None, force: bool) -> None:
    """Remove RUN, or every run, from the logger. One that has not been downloaded is refused."""
    with connect(port, keep=True) as logger:
        chosen = [logger.run(run)] if run else sorted(logger.runs(), key=lambda each: not each.saved)
        for each in chosen:
            logger.erase(each.number, force=force)
            tell(words("erased", run=each.number))
    if not chosen:
        tell(words("no-runs"))


def _require_suffix(path: Path) -> None:
    if path.suffix.lower() != _SUFFIX:
        raise InputError(words("not-tcal", path=path))


@contextmanager
def _told_how_to_resume(path: Path) -> Iterator[None]:
    """For an error that comes after the file has begun to grow."""
    was_there = path.exists()
    try:
        yield
    except ThermocalError as error:
        if was_there or not path.exists():
            raise
        error.text = words("resume-later", reason=error.text)
        raise


def _wanted(logger: Logger, file: Path | None) -> list[Run]:
    runs = logger.runs()
    if not runs:
        raise InputError(words("nothing-to-download", port=logger.name))
    new = [run for run in runs if not run.saved] or runs[-1:]
    if file is None:
        return [run for run in new if not run.first_offset] or new  # A recycled run needs its own file.
    begun = run_in(file)
    return [run for run in runs if run.number == begun] or new[-1:]


def _fetch(logger: Logger, run: Run, path: Path, stop: bool | None) -> None:
    """An active run is stopped only once the file has shown that it can be written."""
    with progress_bar() as bar:
        task = bar.add_task(words("downloading", run=run.number)[language()])

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)

        run = instrument.download(logger, run.number, path, show)
        if stop is None and run.is_active:
            stop = logger.status().state == State.LOGGING and read_head(path).setup.duration_s is None
        if stop and run.is_active:
            logger.stop(run.number)
            instrument.download(logger, run.number, path, show)
    if stop and run.is_active:
        tell(words("stopped", run=run.number))
    text.tell_about(path)
