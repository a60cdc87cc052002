"""A `sim:` URL."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from thermocal.errors import InputError
from thermocal.wording import listing, say

SCENES = ("fridge", "autoclave", "alarm", "logger", "ear")  # The last three have a bath.
PORTS = [f"sim:{name}" for name in SCENES]


@dataclass(frozen=True)
class Options:
    scene: str
    speed: float | None = None
    seed: int = 1
    start: int | None = None  # Unix seconds
    state: Path | None = None
    between: float = 1200.0
    unplug: tuple[float, float] | None = None
    cut: tuple[float, float] | None = None
    flash: int = 1408  # KiB, as on a Pico
    python: str | None = None


def _number(kind: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if not low <= (number := kind(text)) <= high:
            raise ValueError
        return number

    return parse


def _start(text: str) -> int:
    moment = datetime.fromisoformat(text)
    if not 2001 <= moment.year <= 2098:  # the DS3231's century, in any time zone
        raise ValueError
    return int(moment.timestamp())


def _stretch(text: str) -> tuple[float, float]:
    start, end = map(float, text.split("-"))
    if not 0 <= start < end < math.inf:
        raise ValueError
    return start, end


def _folder(text: str) -> Path:
    if not text or "\0" in text:
        raise ValueError
    return Path(text).absolute()


def _python(text: str) -> str:
    if text not in ("micropython", "cpython"):
        raise ValueError
    return text


# option: how to read it, and an example
_OPTIONS: dict[str, tuple[Callable[[str], Any], str]] = {
    "speed": (_number(float, 0.01, 1e9), "60"),
    "seed": (_number(int, 0, 999_999), "2"),
    "start": (_start, "2026-03-18T09:00"),
    "state": (_folder, "my-board"),
    "between": (_number(float, 0, 366 * 86400), "1200"),
    "unplug": (_stretch, "60-90"),
    "cut": (_stretch, "60-90"),
    "flash": (_number(int, 64, 16384), "1408"),
    "python": (_python, "cpython"),
}


def parse(url: str) -> Options:
    scene, _, query = url.removeprefix("sim:").partition("?")
    if scene not in SCENES:
        raise InputError(say("virtual.no-scene", url=url, choices=listing(PORTS)))
    values = {}
    for key, _, text in (item.partition("=") for item in query.split("&") if item):
        if key not in _OPTIONS:
            raise InputError(say("virtual.no-option", url=url, key=key, choices=listing(list(_OPTIONS))))
        read, example = _OPTIONS[key]
        try:
            values[key] = read(unquote(text))  # Not parse_qsl: a plus sign in a path or a time zone is meant.
        except ValueError:
            raise InputError(say("virtual.bad-option", url=url, key=key, example=example)) from None
    return Options(scene, **values)
