"""The bath of a run: driven through its port, or set by the technician as the run tells them."""

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from thermocal.errors import InputError
from thermocal.guided.plan import BathLink, Plan
from thermocal.guided.status import Script, confirm
from thermocal.instruments import baths
from thermocal.instruments.logger import Logger
from thermocal.reduction.case import Case
from thermocal.wording import Text, say

Range = tuple[float, float]
# Other pyserial URLs can name files to write.
_PORT = re.compile(r"(?i)COM\d+|/dev/(?!.*\.\.)[\w./:-]+|(socket|rfc2217)://[\w.-]+:\d+")
_READ_S, _RAMP_READ_S = 10.0, 2.0
_ANYWHERE = (-273.0, 2000.0)


class Source:
    """On the virtual board there is a `bath` even when it is set `by_hand`: it stands in for the hand."""

    def __init__(self, ranges: dict[str, Range], bath: baths.Bath | None, *, by_hand: bool) -> None:
        self._ranges, self._bath, self.by_hand = ranges, bath, by_hand
        self.is_bath, self.ramping = bool(ranges), False
        self.celsius: float | None = None  # by a driven bath's own sensor
        self._read_at_s = -math.inf

    def check(self, celsius: float) -> None:
        for whose, (low, high) in self._ranges.items():
            if not low <= celsius <= high:
                raise InputError(say(f"guided.outside-{whose}", celsius=celsius, low=low, high=high))

    def nearest_allowed(self, celsius: float) -> float:
        for low, high in self._ranges.values():
            celsius = min(max(celsius, low), high)
        return round(celsius, 2)

    def go_to(self, celsius: float) -> Script[None]:
        self.check(celsius)
        yield from self._tell(say("guided.set-bath", celsius=celsius))
        if self._bath:
            self._bath.go_to(celsius)
        self.ramping = False

    def ramp(self, celsius: float, k_per_min: float) -> Script[None]:
        self.check(celsius)
        self.ramping = True
        yield from self._tell(say("guided.ramp-bath", celsius=celsius, rate=k_per_min))
        if self._bath:
            self._bath.ramp(celsius, k_per_min)

    def hold(self) -> Script[None]:
        if self.ramping:
            yield from self._tell(say("guided.stop-ramp"))
            if self._bath:
                self._bath.hold()
            self.ramping = False

    def attend(self, now_s: float) -> None:
        """Call after each poll. Reading the bath also steps a ramp that its controller cannot run itself."""
        if self._bath and not self.by_hand and now_s >= self._read_at_s + (_RAMP_READ_S if self.ramping else _READ_S):
            self.celsius, self._read_at_s = self._bath.temperature(), now_s

    def compare(self, reference_celsius: float) -> None:
        if self._bath:
            self._bath.confirm(reference_celsius)

    def _tell(self, message: Text) -> Script[None]:
        if self.by_hand:
            yield from confirm(message)


@contextmanager
def connect(case: Case, plan: Plan, logger: Logger, *, needed: bool) -> Iterator[Source]:
    """Leaving the block, for whatever reason, stops a ramp that the run drives."""
    if not needed:
        yield Source({}, None, by_hand=False)
        return
    bath_range = case.standards["bath"].range
    if bath_range is None and plan.bath.protocol:
        raise InputError(say("guided.no-bath-range", name=case.standard_names["bath"]))
    device_range = plan.sensor_range or case.job.model_dump()["device"].get("range")
    ranges = {"bath": _pair(bath_range), "device": _pair(device_range)}
    with ExitStack() as stack:
        bath = _open(stack, case, plan.bath, logger, ranges)
        yield Source(ranges, bath and stack.enter_context(bath), by_hand=not plan.bath.protocol)


def _open(stack: ExitStack, case: Case, link: BathLink, logger: Logger, ranges: dict[str, Range]) -> baths.Bath | None:
    """A virtual logger never drives a real bath: it could not see what that does."""
    port: Any  # pyserial's stubs give its base class too few methods.
    if logger.board:
        protocol, port = "hart", logger.board.bath_port()
    elif not link.protocol:
        return None
    elif not _PORT.fullmatch(link.port):
        raise InputError(say("guided.bad-bath-port", port=link.port))
    else:
        protocol = link.protocol if link.protocol in baths.PROTOCOLS else str(case.locate(link.protocol))
        port = baths.open_port(protocol, link.port, link.baud)
    stack.enter_context(port)
    return baths.connect(
        protocol,
        port,
        bath_range=ranges["bath"],
        device_range=ranges["device"],
        clock=logger.clock,
        address=link.address,
    )


def _pair(ends: list[float] | None) -> Range:
    return (ends[0], ends[1]) if ends else _ANYWHERE
