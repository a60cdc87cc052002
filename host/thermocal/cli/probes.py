"""`probes`: calibrating and checking the logger's own channels (docs/probes.md)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from thermocal.cli import logger_options as options
from thermocal.cli import probes_text as text
from thermocal.cli.console import language, tell
from thermocal.errors import InputError, InstrumentError
from thermocal.instruments.logger import connect
from thermocal.probes.guide import Guide
from thermocal.probes.lab_file import LabFile
from thermocal.probes.tasks import ChannelCalibration, Check, FrontEndCalibration, Roles, tolerance_of
from thermocal.wording import Text, say

_FOLDER = "probes"


class _Number(click.FloatRange):
    """click's own range lets NaN through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number: float = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


_source_options = options.together(
    click.argument("files", nargs=-1, type=Path, metavar="[FILE.tcal]..."),
    options.port_option,
    click.option("--out", type=Path, metavar="DIR", help=f"For new recordings. By default {_FOLDER}/ beside lab.toml."),
    click.option("--last", default="2m", show_default=True, metavar="TIME", help="The end of each recording to use."),
    click.option("--lab", type=Path, metavar="lab.toml", help="By default in this folder, or the nearest above."),
    options.json_option,
)
_bath_options = options.together(
    click.option("--standard", required=True, metavar="NAME", help="The scanner, as lab.toml names it."),
    click.option("--reference", required=True, metavar="NAME", help="The thermometer on input 0, likewise."),
    click.option("--at", multiple=True, type=_Number(-200, 420), metavar="°C", help="A bath point to measure now."),
    click.option("--channel", "channels", multiple=True, metavar="INPUTS[:SENSOR]", help="With --at; as for record."),
    click.option("--only", multiple=True, metavar="NAME", help="Take only this channel. May be repeated."),
)
_dry_run_option = click.option("--dry-run", is_flag=True, help="Leave lab.toml as it is.")


class _Bath:
    """The values of `_bath_options`, which it takes out of `typed`."""

    def __init__(self, typed: dict[str, Any]) -> None:
        self.roles = Roles(typed.pop("standard"), typed.pop("reference"), typed.pop("only"))
        self.at, self.channels = typed.pop("at"), typed.pop("channels")


class _Source:
    """Where the recordings come from: the files named, or else the logger."""

    def __init__(self, files: Sequence[Path], port: str | None, out: Path | None, last: str, lab: Path | None) -> None:
        if files and (port or out):
            raise InputError(say("probes.only-live", option="--port" if port else "--out"))
        self.files, self.last_s, self.lab = files, options.seconds("--last", last), LabFile(lab)
        self._port, self._folder = port, out or self.lab.path.parent / _FOLDER

    @contextmanager
    def guide(self) -> Iterator[Guide]:
        with connect(self._port) as logger:
            yield Guide(logger, self._folder, self.last_s, lambda note: tell(note, err=True), _ask)

    def points(self, bath: _Bath) -> Iterator[Sequence[Path]]:
        """The recordings so far, after each point."""
        if bool(self.files) == bool(bath.at):
            raise InputError(say("probes.files-or-live"))
        if self.files:
            if bath.channels:
                raise InputError(say("probes.only-live", option="--channel"))
            yield self.files
            return
        wishes, files = options.Wishes("1h", None, bath.channels, (), None, 50), []
        with self.guide() as guide:
            if not bath.channels and not guide.logger.board:
                raise InputError(say("probes.which-channels"))
            probes = wishes.setup(guide.logger).probes
            for celsius in bath.at:
                files.append(guide.point(celsius, probes, self.lab, bath.roles))
                yield files


def _ask(request: Text) -> None:
    click.prompt(request[language()], default="", show_default=False, prompt_suffix=" ", err=True)


@click.group()
def probes() -> None:
    """Calibrate and check the logger's own channels.

    Each command guides you through its recordings, or takes ones that you already have.
    """


@probes.command("front-end", short_help="Calibrate the board against standard resistors.")
@click.option("--ohms", multiple=True, required=True, type=_Number(1, 2200), help="Each resistor, as certified.")
@_source_options
@_dry_run_option
def front_end(ohms: Sequence[float], dry_run: bool, as_json: bool, **typed: Any) -> None:
    """Calibrate the board's standards and its ADC's nonlinearity against standard resistors, such as 10, 25, 50,
    100 and 200 Ω."""
    source = _Source(**typed)
    if not (files := source.files):
        with source.guide() as guide:
            files = guide.resistors(ohms)
    calibration = FrontEndCalibration(source.lab, files, source.last_s, ohms)
    text.front_end(calibration).saved(source.lab.path, None if dry_run else calibration.save).show(as_json)


@probes.command(short_help="Calibrate channels against the reference thermometer.")
@_bath_options
@_source_options
@_dry_run_option
def calibrate(dry_run: bool, as_json: bool, **typed: Any) -> None:
    """Calibrate channels against the reference thermometer, in a bath, with one recording for each temperature."""
    bath, source = _Bath(typed), _Source(**typed)
    for files in source.points(bath):  # after each point, so that a bad probe shows before the next is waited for
        calibration = ChannelCalibration(source.lab, files, source.last_s, bath.roles)
    text.channels(calibration).saved(source.lab.path, None if dry_run else calibration.save).show(as_json)


@probes.command(short_help="Check that the channels' corrections still hold.")
@_bath_options
@click.option(
    "--tolerance", type=_Number(0.001, 10), metavar="K", help="By default the smaller of its mpe and stability."
)
@_source_options
@click.pass_context
def check(context: click.Context, /, tolerance: float | None, as_json: bool, **typed: Any) -> None:
    """Check the corrected channels against the reference thermometer. Writes nothing to lab.toml, and exits with 1
    if a channel is faulty or has drifted."""
    bath, source = _Bath(typed), _Source(**typed)
    tolerance_k = tolerance or tolerance_of(source.lab, bath.roles.scanner)
    *_, files = source.points(bath)
    outcome = Check(source.lab, files, source.last_s, bath.roles, tolerance_k)
    text.check(outcome).show(as_json)
    context.exit(InstrumentError.exit_status if outcome.failed else 0)
