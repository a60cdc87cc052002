"""Commands and replies over a line that may drop, repeat or corrupt bytes, or go away altogether."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from thermocal.errors import InstrumentError
from thermocal.instruments import PORT_ERRORS
from thermocal.instruments.logger.ports import Line
from thermocal.protocol.commands import LONGEST_READ, Command, Outcome, Reply, Request
from thermocal.protocol.entries import sequence_of
from thermocal.protocol.frames import Decoder, Frame
from thermocal.wording import say

_SHORTEST_WAIT_S, _LONGEST_WAIT_S = 0.1, 1.5
_PATIENCE_WITH_NOISE_S = 40.0
_LAPSES_OF_A_BAD_LINE, _MOST_LAPSES = 2, 20
_SMALLEST_PIECE = 16
_MOST_AT_ONCE = 1 << 16
_MOST_STREAMED = 4096  # Older frames are dropped, and read from flash if they are wanted.


class LinkLostError(InstrumentError):
    """The port has gone, or the logger does not answer."""


class RefusedError(InstrumentError):
    """The logger answered, but did not do it."""

    def __init__(self, port: str, command: Command, reply: Reply) -> None:
        self.outcome = reply.outcome
        known = reply.outcome in list(Outcome)
        cause = Outcome(reply.outcome).name.lower().replace("_", "-") if known else "unknown-command"
        detail = f"{command.name} {printable(reply.rest)}".strip()
        super().__init__(say(f"logger.refused-{cause}", port=port, detail=detail))


class Link:
    """`piece` is how many bytes are worth sending or asking for at a time: fewer when the line is bad."""

    def __init__(self, line: Line, patience_s: float) -> None:
        self.line = line
        self.patience_s = patience_s
        self.piece = LONGEST_READ
        self.streamed: deque[Frame] = deque(maxlen=_MOST_STREAMED)
        self._clock = line.clock
        self.decoder = Decoder()
        self._tag = round(self._clock.time() * 1000)  # unlike those in replies that an earlier process left unread
        self._wait_s = _SHORTEST_WAIT_S
        self._failing_s = 0.0
        self._lapses = 0

    def ask(self, command: Command, *arguments: int) -> Reply:
        """Repeat a command until it is answered, which the protocol allows for all of them."""
        while (reply := self.attempt([Request(command, arguments)])[0]) is None:
            pass
        return reply

    def ask_unless(self, expected: Outcome, command: Command, *arguments: int) -> Reply | None:
        """None if the command is refused for the `expected` reason."""
        try:
            return self.ask(command, *arguments)
        except RefusedError as refusal:
            if refusal.outcome != expected:
                raise
            return None

    def attempt(self, requests: Sequence[Request]) -> list[Reply | None]:
        """Send the requests once; None for those that got no reply. Raises LinkLostError when patience is used up."""
        began, damaged = self._clock.monotonic(), self.decoder.damaged
        with self._guarded():
            replies = self._exchange(requests)
        took_s, damage = self._clock.monotonic() - began, self.decoder.damaged > damaged
        self._adapt(replies, took_s, damage=damage)
        self._judge(any(replies), took_s, damage=damage)
        for request, reply in zip(requests, replies, strict=True):
            if reply and reply.outcome != Outcome.DONE:
                raise RefusedError(self.line.name, request.command, reply)
        return replies

    def listen(self, seconds: float) -> None:
        """Let time pass, and add what the logger has streamed meanwhile to `streamed`."""
        self._clock.sleep(seconds)
        with self._guarded():
            data = self._read_waiting()
        self._sort(self.decoder.feed(data) if data else self.decoder.flush())

    def reopen(self) -> None:
        with self._guarded():
            self.line.reopen()

    def _exchange(self, requests: Sequence[Request]) -> list[Reply | None]:
        """Replies come in order, so the last one ends the wait. So does a quiet line."""
        tags = [(self._tag + 1 + number) & 0xFFFF for number in range(len(requests))]
        self._tag = tags[-1]
        self.line.port.write(b"".join(request.frame(tag).encode() for request, tag in zip(requests, tags, strict=True)))
        replies: list[Reply | None] = [None] * len(requests)
        began = heard = self._clock.monotonic()
        over = False
        while replies[-1] is None and not over:
            data = self.line.port.read(1)
            data += self._read_waiting() if data else b""
            now = self._clock.monotonic()
            heard = now if data else heard
            over = now - heard >= self._wait_s or now - began >= _LONGEST_WAIT_S
            for frame in self._sort(self.decoder.feed(data) + (self.decoder.flush() if over else [])):
                replies = [had or r.reply_in(frame, tag) for had, r, tag in zip(replies, requests, tags, strict=True)]
        return replies

    def _adapt(self, replies: list[Reply | None], took_s: float, *, damage: bool) -> None:
        """Losses call for smaller pieces. Silence calls for a longer wait, in case the logger is only slow."""
        if all(replies):
            self.piece = min(LONGEST_READ, self.piece + 2 * len(replies))
            self._wait_s = min(_LONGEST_WAIT_S, max(_SHORTEST_WAIT_S, 2 * took_s))
        elif 2 * replies.count(None) > len(replies):
            self.piece = max(_SMALLEST_PIECE, self.piece * 3 // 4)
            self._wait_s = _SHORTEST_WAIT_S if damage else min(_LONGEST_WAIT_S, 1.3 * self._wait_s)

    def _judge(self, answered: bool, took_s: float, *, damage: bool) -> None:
        """A line that garbles replies, or fails and recovers, has a logger on it and deserves more patience."""
        if damage or (answered and self._failing_s):
            self._lapses = min(self._lapses + 1, _MOST_LAPSES)
        elif answered:
            self._lapses = max(self._lapses - 1, 0)
        self._failing_s = 0.0 if answered else self._failing_s + took_s
        noisy = self._lapses >= _LAPSES_OF_A_BAD_LINE
        if self._failing_s >= (_PATIENCE_WITH_NOISE_S if noisy else self.patience_s):
            self._failing_s, self._lapses = 0.0, 0
            raise LinkLostError(say("logger.noisy" if noisy else "logger.silent", port=self.line.name))

    def _read_waiting(self) -> bytes:
        data = bytearray()
        while len(data) < _MOST_AT_ONCE and (count := self.line.port.in_waiting):
            data += self.line.port.read(count)
        return bytes(data)

    def _sort(self, frames: list[Frame]) -> list[Frame]:
        """Keep a run's frames in `streamed`, and give the others back."""
        self.streamed.extend(frame for frame in frames if sequence_of(frame) is not None)
        return [frame for frame in frames if sequence_of(frame) is None]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except PORT_ERRORS as error:
            raise LinkLostError(say("logger.unplugged", port=self.line.name)) from error


def printable(text: bytes) -> str:
    """The logger's words, with nothing in them that a terminal would act on."""
    return "".join(sign if sign.isprintable() else "?" for sign in text.decode("ascii", "replace"))
