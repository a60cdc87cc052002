"""The `thermocal` command. A subcommand's module is imported only when it runs, so `--help` stays quick."""

import importlib
import io
import sys

import click

from thermocal import __version__
from thermocal.cli.console import tell
from thermocal.errors import ThermocalError
from thermocal.files import as_reported

# command: (its module in this package, which has a click command of the same name; its line in --help)
_COMMANDS = {
    "demo": ("demo", "Run a whole calibration on the virtual logger."),
    "bench": ("bench", "Open the page that guides a calibration."),
    "new": ("jobs", "Write a commented job to fill in."),
    "reduce": ("jobs", "Print a job's results, budgets and deviations."),
    "report": ("documents", "Write the certificate and raw records of jobs."),
    "verify": ("documents", "Recompute a certificate from the data inside it."),
    "inspect": ("recordings", "Show what a recording or another maker's file holds."),
    "export": ("recordings", "Convert a recording to .csv or .xlsx."),
    "ports": ("logger", "List serial ports and the loggers on them."),
    "install": ("install", "Put the firmware on a board."),
    "status": ("logger", "Show the logger's state and runs."),
    "record": ("logger", "Stream a recording to a file."),
    "arm": ("logger", "Set the logger to record on its own."),
    "download": ("logger", "Copy a run from the logger."),
    "erase": ("logger", "Remove a run from the logger."),
    "probes": ("probes", "Calibrate and check the logger's own channels."),
}
_INTERRUPTED = 130


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f"{__name__}.{_COMMANDS[cmd_name][0]}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has gone.
        except (ThermocalError, OSError) as caught:
            error = as_reported(caught)
            tell(error.text, err=True)
            ctx.exit(error.exit_status)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(_INTERRUPTED)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="thermocal")
def cli() -> None:
    """Temperature calibration, from probe to certificate."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A GBK console lacks some signs, such as ³.
    cli(prog_name="thermocal")
