"""The host's commands, as in docs/protocol.md. Each may be repeated without harm."""

import struct
from binascii import crc32

from micropython import const

from . import VERSION, frames, plan
from .drivers import ds3231

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .loop import Loop
    from .store import Run

_DONE = const(0)
_UNKNOWN_COMMAND = const(1)
_BAD_ARGUMENTS = const(2)
_BUSY = const(3)
_NO_SUCH_RUN = const(4)
_NOT_SAVED = const(5)
_FLASH_FULL = const(6)
_SETUP_DAMAGED = const(7)
_RECYCLED = const(8)
_FLASH_ERROR = const(9)

_FIRST_COMMAND = const(0x40)
_REPLY = const(0x80)
_SETUP = const(0x45)
_LONGEST_SETUP = const(8192)
_LONGEST_READ = const(240)
_LONGEST_CHECK = const(4096)
_LEAST_ROOM = const(8192)  # beyond the set-up: a run's files take whole blocks


class _Refusal(Exception):
    """The argument is the status."""


def _require(condition: object, status: int) -> None:
    if not condition:
        raise _Refusal(status)


class Commands:
    def __init__(self, loop: "Loop") -> None:
        self._loop = loop
        self._store = loop.store
        self._setup = bytearray()
        self._synced_at_us = 0
        self._table: dict[int, tuple[str, Callable[..., bytes | None]]] = {
            0x40: ("<", self._hello),
            0x41: ("<", self._status),
            0x42: ("<", self._time),
            0x43: ("<Q", self._set_clock),
            0x44: ("<IQqI", self._sync),
            _SETUP: ("<H", self._store_setup),
            0x46: ("<IHI", self._arm),
            0x47: ("<I", self._stop),
            0x48: ("<B", self._stream),
            0x49: ("<I", self._list),
            0x4A: ("<IIB", self._read),
            0x4B: ("<IIHI", self._check),
            0x4C: ("<II", self._saved),
            0x4D: ("<IB", self._erase),
            0x4E: ("<B", self._repl),
        }

    def handle(self, kind: int, payload: bytes) -> None:
        if not _FIRST_COMMAND <= kind < _REPLY or len(payload) < 2:
            return  # such as our own frames, from a terminal that echoes
        try:
            status, results = _DONE, self._carry_out(kind, payload[2:]) or b""
        except _Refusal as refusal:
            status, results = refusal.args[0], b""
        except plan.PlanError as error:
            status, results = _BAD_ARGUMENTS, error.args[0].encode()[:40]
        except OSError:
            status, results = _FLASH_ERROR, b""
        self._loop.link.reply(frames.encode(kind + _REPLY, payload[:2] + bytes((status,)) + results))

    def _carry_out(self, kind: int, arguments: bytes) -> bytes | None:
        _require(kind in self._table, _UNKNOWN_COMMAND)
        layout, action = self._table[kind]
        size = struct.calcsize(layout)
        _require(len(arguments) >= size, _BAD_ARGUMENTS)
        fields = struct.unpack(layout, arguments[:size])
        return action(fields[0], arguments[size:]) if kind == _SETUP else action(*fields)

    def _hello(self) -> bytes:
        board = self._loop.board
        text = f"thermocal {VERSION} {board.name} {board.logger_id}"
        return struct.pack("<BBI", frames.PROTOCOL, board.simulated, board.boot_id) + text.encode()

    def _status(self) -> bytes:
        loop = self._loop
        state = number = size = 0
        if recorder := loop.active():
            state = 1 if recorder.is_waiting(loop.clock.now_us()) else 2
            number, size = recorder.run.number, recorder.run.size
        return (
            struct.pack("<BIII", state, number, size, min(self._store.room, 0xFFFFFFFF))
            + loop.housekeeping()
            + struct.pack("<BBI", ~loop.contacts.levels & 0x1F, loop.adc.ready, loop.adc.errors)
        )

    def _time(self) -> bytes:
        clock = self._loop.clock
        comparison = struct.pack("<QIIB", *self._loop.rtc.latest)
        return (
            struct.pack("<QB", clock.now_us(), clock.origin) + comparison + struct.pack("<Q", self._store.clock_set_us)
        )

    def _set_clock(self, unix_us: int) -> None:
        _require(ds3231.FIRST_S <= unix_us // 1_000_000 <= ds3231.LAST_S, _BAD_ARGUMENTS)
        if unix_us != self._store.clock_set_us:  # a repeat would put the clock back
            _require(not self._loop.active(), _BUSY)
            self._loop.clock.set(unix_us)
            self._loop.rtc.restart()
            self._store.note_clock_set(unix_us)

    def _sync(self, number: int, board_us: int, host_us: int, bound_us: int) -> None:
        recorder = self._loop.active()
        if recorder is None or recorder.run.number != number:
            raise _Refusal(_NO_SUCH_RUN)
        _require(board_us <= self._loop.clock.now_us(), _BAD_ARGUMENTS)
        if board_us != self._synced_at_us:
            recorder.add(frames.SYNC, board_us, struct.pack("<qI", host_us, bound_us))
            recorder.hurried = True  # after arming, the cable is about to be pulled
            self._synced_at_us = board_us

    def _store_setup(self, offset: int, piece: bytes) -> None:
        _require(offset <= len(self._setup) and offset + len(piece) <= _LONGEST_SETUP, _BAD_ARGUMENTS)
        known = len(self._setup) - offset
        self._setup[offset : offset + min(known, len(piece))] = piece[:known]
        self._setup.extend(piece[known:])

    def _arm(self, number: int, length: int, crc: int) -> None:
        _require(number, _BAD_ARGUMENTS)
        if number in self._store.runs:  # a repeat, unless a new set-up has come since
            _require(not self._setup, _BAD_ARGUMENTS)
            return
        _require(not self._loop.active(), _BUSY)
        setup = bytes(memoryview(self._setup)[:length])
        _require(len(setup) == length and crc32(setup) == crc, _SETUP_DAMAGED)
        checked = plan.parse(setup.split(b"\n", 1)[0])
        _require(self._store.room >= length + _LEAST_ROOM, _FLASH_FULL)
        self._setup = bytearray()
        self._loop.arm(number, checked, setup)

    def _stop(self, number: int) -> None:
        if self._run(number).end == frames.NOT_ENDED:
            self._loop.stop()

    def _stream(self, on: int) -> None:
        self._loop.link.streaming = bool(on)

    def _list(self, after: int) -> bytes:
        later = [number for number in self._store.runs if number > after]
        _require(later, _NO_SUCH_RUN)
        run = self._run(min(later))
        return struct.pack("<IIIBB", run.number, run.segments[0], run.size, run.end, run.is_saved())

    def _read(self, number: int, offset: int, count: int) -> bytes:
        _require(count <= _LONGEST_READ, _BAD_ARGUMENTS)
        return self._bytes(number, offset, count)

    def _check(self, number: int, offset: int, count: int, crc: int) -> bytes:
        _require(count <= _LONGEST_CHECK, _BAD_ARGUMENTS)
        return struct.pack("<I", crc32(self._bytes(number, offset, count), crc))

    def _saved(self, number: int, size: int) -> None:
        run = self._run(number)
        _require(size <= run.size, _BAD_ARGUMENTS)
        self._store.note_saved(run, size)

    def _erase(self, number: int, force: int) -> None:
        if run := self._store.runs.get(number):
            _require(run.end != frames.NOT_ENDED, _BUSY)
            _require(force or run.is_saved(), _NOT_SAVED)
            self._store.erase(run)

    def _repl(self, force: int) -> None:
        _require(force or not self._loop.active(), _BUSY)
        self._loop.leave()

    def _run(self, number: int) -> "Run":
        _require(number in self._store.runs, _NO_SUCH_RUN)
        return self._store.runs[number]

    def _bytes(self, number: int, offset: int, count: int) -> bytes:
        run = self._run(number)
        _require(offset >= run.segments[0], _RECYCLED)
        return run.read(offset, count)
