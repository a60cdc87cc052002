"""`bench`: the page that guides a calibration."""

from datetime import date
from pathlib import Path

import click

from thermocal.cli.console import language, tell
from thermocal.virtual.options import PORTS
from thermocal.wording import say


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default=Path(), metavar="[DIR]")
@click.option("--port", metavar="P", help=f"The logger's port, or {PORTS[0]} and its like to try the page without one.")
@click.option(
    "--http-port", type=click.IntRange(0, 65535), default=8737, metavar="N", help="8737; 0 takes any free one."
)
@click.option("--no-browser", is_flag=True, help="Print the page's address without opening it.")
def bench(folder: Path, port: str | None, http_port: int, no_browser: bool) -> None:
    """Open the page that guides a calibration, on the jobs and lab.toml in DIR (by default this folder).

    Only this computer can reach the page. Ctrl-C ends it; a run that was under way can be resumed.
    """
    from thermocal.bench import practice
    from thermocal.bench.page import server
    from thermocal.bench.page.shell import Bench
    from thermocal.bench.station import Station
    from thermocal.bench.workspace import Workspace

    with server.listen(http_port) as listener:
        opened = Bench(Workspace(folder), Station(port))
        folder.mkdir(parents=True, exist_ok=True)
        if opened.station.virtual:
            practice.provide_lab(opened.register, date.today())
        tell(say("bench.open-at", url=server.url_of(listener), root=opened.workspace.root))
        server.serve(opened, listener, language(), browser=not no_browser)
