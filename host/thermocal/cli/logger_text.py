"""What the logger's commands print."""

import math
from collections import deque
from pathlib import Path

from thermocal.cli.console import tell
from thermocal.instruments.logger import Identity, Logger, Run, SerialPort, Setup, Status
from thermocal.instruments.logger.telling import STATES, mark, run_state, span, words
from thermocal.recordings import tcal
from thermocal.recordings.series import Series
from thermocal.wording import Text, listing, say


def identity_json(identity: Identity) -> dict[str, object]:
    return {
        "id": identity.logger,
        "board": identity.board,
        "firmware": identity.firmware,
        "simulated": identity.simulated,
    }


def port_json(port: SerialPort) -> dict[str, object]:
    return {
        "port": port.device,
        "description": port.description,
        "logger": port.identity and identity_json(port.identity),
    }


def status_json(logger: Logger, status: Status, ahead_s: float, runs: list[Run]) -> dict[str, object]:
    return {
        "port": logger.name,
        "logger": identity_json(logger.identity),
        "state": STATES.get(status.state, "unknown"),
        "free_bytes": status.free_bytes,
        "battery_volts": status.battery_volts,
        "board_celsius": status.board_celsius,
        "clock_ahead_s": round(ahead_s, 3),
        "closed_inputs": status.closed_inputs,
        "adc_answers": status.adc_answers,
        "adc_errors": status.adc_errors,
        "runs": [{"run": r.number, "bytes": r.size, "state": run_state(r), "downloaded": bool(r.saved)} for r in runs],
    }


def plan_line(run: int, setup: Setup) -> Text:
    names = listing([each.name for each in setup.probes] + [each.name for each in setup.contacts])
    mode = say(f"logger.mode-{setup.scan_mode}")
    return words("plan", run=run, names=names, interval=f"{setup.interval_s:g}", mode=mode)


def latest_readings(news: Series) -> list[str]:
    values = [(channel, channel.values[-1]) for channel in news.measured]
    return [f"{each.name} " + ("—" if math.isnan(value) else f"{value:.3f} {each.unit}") for each, value in values]


def tell_about(path: Path) -> None:
    """What a file that has just been checked holds, and what its reader should know."""
    recording = tcal.Recording(path)
    (last,) = deque(recording.chunks(recording.blocks), maxlen=1)
    scans = sum(block.scans for block in recording.blocks)
    length = span(round(last.seconds[-1])) if scans else span(0)
    tell(words("written", path=path, scans=scans, length=length, mark=mark(last.simulated)))
    if (drift := recording.drift()) and drift not in last.warnings:
        tell(drift)
    for warning in (*last.warnings, *last.clock_faults):
        tell(warning, err=True)
