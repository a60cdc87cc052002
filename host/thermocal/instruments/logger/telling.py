"""The logger's state in words, for the commands and the page."""

import math
from collections.abc import Iterator
from datetime import datetime

from thermocal.instruments.logger import Identity, Logger, Run, SerialPort, Start, State, Status
from thermocal.protocol.entries import Ending
from thermocal.wording import Text, listing, say, verbatim

STATES = {int(state): state.name.lower() for state in State}
_ENDINGS = {int(ending): ending.name.lower().replace("_", "-") for ending in Ending}
_UNITS = (("d", 86_400, 2), ("h", 3600, 2), ("min", 60, 2), ("s", 1, 0))  # and how many are needed to use it


def words(key: str, **fields: object) -> Text:
    return say(f"logger_commands.{key}", **fields)


def span(seconds: float) -> str:
    """In the largest fitting unit, and rounded down: it may be a promise."""
    unit, size = next((unit, size) for unit, size, least in _UNITS if seconds >= least * size)
    return f"{math.floor(round(seconds / size * 10, 6)) / 10:g} {unit}"


def port_line(port: SerialPort) -> Text:
    if port.identity:
        return _identity_line(port.device, port.identity)
    return port.problem or words("other-port", port=port.device, description=port.description)


def status_lines(logger: Logger, status: Status, ahead_s: float, runs: list[Run]) -> Iterator[Text]:
    yield _identity_line(logger.name, logger.identity)
    state = words(f"state-{STATES.get(status.state, 'unknown')}")
    celsius = "—" if status.board_celsius is None else f"{status.board_celsius:.1f}"
    yield words(
        "state", state=state, kib=status.free_bytes // 1024, volts=f"{status.battery_volts:.2f}", celsius=celsius
    )
    yield words("clock", seconds=f"{ahead_s:+.1f}")
    if status.closed_inputs:
        yield words("closed", inputs=listing([str(number) for number in status.closed_inputs]))
    if not status.adc_answers:
        yield say("logger.no-adc", port=logger.name)
    elif status.adc_errors:
        yield words("adc-errors", count=status.adc_errors)
    for run in runs:
        facts = listing([words(f"state-{run_state(run)}"), words("saved" if run.saved else "unsaved")])
        armed_at = datetime.fromtimestamp(run.number)
        yield words("run", run=run.number, time=armed_at, kib=math.ceil(run.size / 1024), facts=facts)
    if not runs:
        yield words("no-runs")


def start_line(start: Start) -> Text:
    if isinstance(start, datetime):
        return words("starts-at", time=f"{start:%Y-%m-%d %H:%M:%S}")
    return words(f"starts-{start}")


def _identity_line(port: str, identity: Identity) -> Text:
    names = {"logger": identity.logger, "board": identity.board, "firmware": identity.firmware}
    return words("identity", port=port, mark=mark(identity.simulated), **names)


def mark(simulated: bool) -> Text:
    return words("simulated") if simulated else verbatim("")


def run_state(run: Run) -> str:
    return "active" if run.is_active else _ENDINGS.get(run.ending, "unknown")
