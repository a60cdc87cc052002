"""What the commands share when they print."""

import json
import locale
import os
from typing import TYPE_CHECKING

import click

from thermocal.wording import Language, Text

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress


def language() -> Language:
    """THERMOCAL_LANG, else the system's language. Windows names it "Chinese (Simplified)_China"."""
    try:
        name = os.environ.get("THERMOCAL_LANG") or locale.getlocale()[0] or ""
    except ValueError:
        name = ""
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"


def tell(text: Text, *, err: bool = False) -> None:
    click.echo(text[language()], err=err)


def print_json(document: object) -> None:
    """Print ASCII-only JSON, which reads the same through every console code page."""
    click.echo(json.dumps(document, indent=2, allow_nan=False))


def console(*, stderr: bool = False) -> "Console":
    """A rich console on which users' text is never taken for markup."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def progress_bar() -> "Progress":
    """A progress bar on standard error, shown on a terminal only."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    output = console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    return Progress(*columns, console=output, transient=True, disable=not output.is_terminal)
