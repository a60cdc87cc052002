"""Following a recording on the console until it ends or Ctrl-C is pressed."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich.columns import Columns
from rich.console import Group
from rich.live import Live

from thermocal.cli.console import console, language
from thermocal.cli.logger_text import latest_readings
from thermocal.instruments.logger import LinkLostError, Recorder
from thermocal.instruments.logger.telling import words
from thermocal.wording import say

_POLL_S = 1.0
_OVERDUE_S = 600  # how long past the run's end a logger that is away is waited for


def watch(recorder: Recorder) -> bool:
    """Whether the run ended by itself. If not, it is still to be stopped."""
    clock, output = recorder.logger.clock, console(stderr=True)
    due_at = clock.monotonic() + (recorder.setup.duration_s or math.inf)
    connected, scans = True, 0
    with _ctrl_c() as pressed, Live(console=output, transient=True, auto_refresh=False) as live:
        while not recorder.finished and not pressed.is_set():
            news = recorder.poll(_POLL_S)
            scans += len(news.seconds)
            if connected != (connected := recorder.connected):
                output.print(words("reconnected" if connected else "disconnected")[language()], soft_wrap=True)
                due_at = max(due_at, clock.monotonic())  # The computer may have slept past the end.
            if not connected and clock.monotonic() > due_at + _OVERDUE_S:
                raise LinkLostError(say("logger.unplugged", port=recorder.logger.name))
            if len(news.seconds) and output.is_terminal:
                heading = words("watching", scans=scans, time=f"{news.moment(news.seconds[-1]):%H:%M:%S}")
                live.update(Group(heading[language()], Columns(latest_readings(news), padding=(0, 3))), refresh=True)
    return recorder.finished


@contextmanager
def _ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that the run can be ended in good order. A second one interrupts."""
    pressed = threading.Event()

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)
