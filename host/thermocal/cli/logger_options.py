"""The options that say where the logger is and what it is to measure."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any, TypeVar

import click

from thermocal.errors import InputError
from thermocal.instruments.logger import Contact, Logger, Probe, Setup, Start
from thermocal.protocol.setup import Mode
from thermocal.protocol.wiring import SENSORS, contact_name, default_name
from thermocal.virtual.options import PORTS
from thermocal.wording import say

_Command = TypeVar("_Command", bound=Callable[..., Any])

_UNIT_S = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400}
_AMOUNT = re.compile(r"(\d{1,9}(?:\.\d{1,9})?) ?(ms|min|[smhd]) ?")
_INPUTS = re.compile(r"(\d{1,2})(?:-(\d{1,2}))?")
_LATEST_START = timedelta(days=366)

port_option = click.option(
    "--port",
    metavar="PORT",
    help=f"A serial port, a pyserial URL, or {PORTS[0]} and its like. By default the one logger.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def together(*decorators: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    def add(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return add


def setup_options(interval: str) -> Callable[[_Command], _Command]:
    """Add the options that `Wishes` takes."""
    return together(
        click.option("--interval", default=interval, show_default=True, metavar="TIME", help="Between scans."),
        click.option("--duration", metavar="TIME", help="Such as 20m, 1h30m or 7d. By default until stopped."),
        click.option(
            "--channel",
            "channels",
            multiple=True,
            metavar="INPUTS[:SENSOR][,KEY=VALUE]",
            help=f"Such as 1-9, 0:sprt or 4:4-20mA,low=0,high=500,name=steam. Sensors: {', '.join(SENSORS)}. "
            "May be repeated. By default a Pt100 on 1-16.",
        ),
        click.option(
            "--contact", "contacts", multiple=True, metavar="INPUT[:NAME][,invert]", help="1 to 4, or 5 for the button."
        ),
        click.option("--mode", type=click.Choice(["precise", "fast"]), help="By default precise, if there is time."),
        click.option("--mains", type=click.Choice([50, 60]), default=50, show_default=True, help="In Hz."),
    )


@dataclass
class Wishes:
    """The options as typed. A mistake shows at once, before any port is opened."""

    interval: str
    duration: str | None
    channels: Sequence[str]
    contacts: Sequence[str]
    mode: Mode | None
    mains: int

    def __post_init__(self) -> None:
        self._interval_s = seconds("--interval", self.interval)
        self._duration_s = None if self.duration is None else seconds("--duration", self.duration)
        self._probes = [probe for text in self.channels for probe in _probes(text)]
        self._contacts = [_contact(text) for text in self.contacts]

    def setup(self, logger: Logger) -> Setup:
        probes, contacts = logger.wiring()
        timing = self._interval_s, self._duration_s, self.mode, self.mains
        return Setup(self._probes or probes, self._contacts or contacts, *timing)


def seconds(option: str, text: str) -> float:
    """From "90s", "1.5h" or "1h30m". A bare number is refused, since it could as well mean minutes as seconds."""
    plain = _plain(text).lower()
    total = sum(float(amount) * _UNIT_S[unit] for amount, unit in _AMOUNT.findall(plain))
    if _AMOUNT.sub("", plain) or not total:
        raise InputError(say("logger_commands.bad-time", option=option, text=text))
    return total


def start(text: str, now: datetime) -> Start:
    """From "now", "button", a delay, a time of day (the next such), or a date and time."""
    plain = _plain(text)
    if plain in ("now", "button"):
        return "now" if plain == "now" else "button"
    try:
        moment = _moment(plain, now).astimezone()
    except (ValueError, OverflowError, OSError, InputError):
        raise InputError(say("logger_commands.bad-start", text=text)) from None
    if not now < moment < now + _LATEST_START:
        raise InputError(say("logger_commands.start-out-of-range", text=text, now=f"{now:%Y-%m-%d %H:%M}"))
    return moment


def _moment(text: str, now: datetime) -> datetime:
    if found := re.fullmatch(r"(\d\d?):(\d\d)(?::(\d\d))?", text):
        today = datetime.combine(now.date(), time(int(found[1]), int(found[2]), int(found[3] or 0)))
        return today if today.astimezone() > now else today + timedelta(days=1)
    return datetime.fromisoformat(text) if ":" in text else now + timedelta(seconds=seconds("--start", text))


def _probes(text: str) -> list[Probe]:
    found = re.fullmatch(r"([^:=]+?)(?::([^,=]+))?((?:,[^,=]+=[^,]+)*)", _plain_signs(text).strip())
    spans = [_span(_plain(item)) for item in found[1].split(",")] if found else []
    pairs = re.findall(r", *([^,=]+?) *= *([^,]+)", found[3]) if found else []
    given = dict(pairs)
    if not found or not all(spans) or len(given) < len(pairs):
        raise InputError(say("logger_commands.bad-channel", text=text))
    sensor = _plain(found[2] or "pt100")
    sensor = next((known for known in SENSORS if known.lower() == sensor.lower()), sensor)
    name = given.pop("name", None)
    parameters = {key: value if key == "unit" else _number(value) for key, value in given.items()}
    return [Probe(number, name or default_name(number), sensor, parameters) for span in spans for number in span]


def _span(text: str) -> range:
    found = _INPUTS.fullmatch(text)
    return range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)


def _number(text: str) -> float | str:
    """What is no number is passed on, for the probe to refuse by its key."""
    try:
        return float(_plain(text))
    except ValueError:
        return text


def _contact(text: str) -> Contact:
    found = re.fullmatch(r"(\d)(?::([^,]+))?(,invert)?", _plain_signs(text).strip())
    if not found:
        raise InputError(say("logger_commands.bad-contact", text=text))
    return Contact(int(found[1]), found[2] or contact_name(int(found[1])), bool(found[3]))


def _plain(text: str) -> str:
    """A Chinese input method types full-width digits and letters."""
    return unicodedata.normalize("NFKC", text).strip()


def _plain_signs(text: str) -> str:
    """The same for the separators alone, so that a name stays as it was typed."""
    return text.translate(str.maketrans("：，＝", ":,="))
