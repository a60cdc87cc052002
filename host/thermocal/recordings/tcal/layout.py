"""The bytes of a .tcal file: a header, then frames. Long stretches of scans are checked and viewed as arrays.

The first frames are the head, the run's description of itself. A spare copy ends the file.
"""

import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermocal.errors import InputError
from thermocal.files import explaining
from thermocal.protocol.entries import STAMP, Kind
from thermocal.protocol.frames import MAGIC, MARK, Frame, frame_at, intact_frames, is_whole
from thermocal.protocol.setup import Head, NewerProtocolError
from thermocal.wording import say

FORMAT = 1
HEADER = MAGIC + struct.pack("<H", FORMAT)

_LONGEST_STRETCH = 4096
_WORTH_AN_ARRAY = 8
HEAD_BYTES = 10_240  # The longest set-up fits, with the logger's line and the frames round them.
_SEARCHED = 1 << 16


def check_header(path: Path, start: bytes) -> bool:
    """Whether the file starts with our header. One from a later release is an error."""
    if len(start) == len(HEADER) and start.startswith(MAGIC):
        version = int.from_bytes(start[len(MAGIC) :], "little")
        if version > FORMAT:
            raise InputError(say("tcal.newer", file=path.name, version=version, known=FORMAT))
    return start == HEADER


def column(data: bytes | bytearray, dtype: str, offset: int, count: int, stride: int) -> NDArray[np.int64]:
    """One field of `count` frames of `stride` bytes, without a copy."""
    return np.ndarray((count,), dtype, data, offset, (stride,))


class Stretch(NamedTuple):
    """`frames` intact frames in a row from `start`, like `first` in type and size. Only scans come several at once."""

    start: int
    first: Frame
    frames: int


class Walk:
    """The intact frames in a piece of a file. Afterwards `position` is where the next piece must begin.

    Unless the piece is `final`, a frame that runs past its end is left for the next one.
    """

    def __init__(self, data: bytes, scan_bytes: int, *, final: bool) -> None:
        self.position = 0
        self._scan_bytes = scan_bytes
        self._data = data
        self._final = final

    def __iter__(self) -> Iterator[Stretch | None]:
        """Yields None for each mark that begins no intact frame."""
        data = self._data
        reach = _LONGEST_STRETCH
        while (start := data.find(MARK, self.position)) >= 0:
            if not self._final and not is_whole(data, start):
                self.position = start
                return
            frame = frame_at(data, start)
            if frame is None:
                self.position = start + 1
                yield None
                continue
            count = 1
            if frame.kind == Kind.SCAN and frame.size == self._scan_bytes:
                count = _count_like(data, start, frame.size, reach)
                reach = min(_LONGEST_STRETCH, 16 * count)  # In a badly damaged file, looking far ahead is wasted.
            self.position = start + count * frame.size
            yield Stretch(start, frame, count)
        self.position = len(data) if self._final else max(self.position, len(data) - 1)


def _count_like(data: bytes, start: int, size: int, reach: int) -> int:
    """How many intact frames of one type and size follow each other from `start`, where the first is known to be."""
    count, beginning = min(reach, (len(data) - start) // size), data[start : start + 4]
    if count >= _WORTH_AN_ARRAY and data.startswith(beginning, start + (_WORTH_AN_ARRAY - 1) * size):
        beginnings = column(data, "<u4", start, count, size)
        count = int((beginnings != beginnings[0]).argmax()) or count
        if zlib.crc32(memoryview(data)[start : start + count * size]) == _chained_crcs(size)[count]:
            return count
    for number in range(1, count):
        if not (data.startswith(beginning, start + number * size) and frame_at(data, start + number * size)):
            return number
    return count


@lru_cache(maxsize=16)
def _chained_crcs(size: int) -> list[int]:
    """The CRC-32 of 0, 1, 2 … intact frames of `size` bytes in a row.

    Each ends in its own CRC, which cancels its contents, so the result depends on their size and number alone.
    """
    body = bytes(size - 4)
    frame = body + zlib.crc32(body).to_bytes(4, "little")
    crcs = [0]
    for _ in range(_LONGEST_STRETCH):
        crcs.append(zlib.crc32(frame, crcs[-1]))
    return crcs


def read_head(path: Path) -> Head:
    with explaining(path), path.open("rb") as file:
        start = file.read(_SEARCHED)
        file.seek(max(len(start), file.seek(0, os.SEEK_END) - _SEARCHED))
        ends = start + file.read(_SEARCHED)
    is_ours = check_header(path, start[: len(HEADER)])
    try:
        return decode_head(ends)
    except NewerProtocolError:
        raise InputError(say("tcal.newer-firmware", file=path.name)) from None
    except ValueError as error:
        raise InputError(say("tcal.no-head" if is_ours else "tcal.not-a-recording", file=path.name)) from error


def run_in(path: Path) -> int | None:
    """The number of the run that a file holds, if it can tell."""
    with suppress(InputError):
        return read_head(path).run
    return None


def decode_head(data: bytes) -> Head:
    """From whichever copy of each piece is intact. Raises ValueError if that is not enough."""
    pieces: dict[int, bytes] = {}
    for _, frame in intact_frames(data):
        if frame.kind in (Kind.HEAD, Kind.SPARE_HEAD):
            pieces.setdefault(int.from_bytes(frame.payload[:4], "little"), frame.payload[STAMP.size :])
    return Head.decode(b"".join(pieces.get(number, b"\0") for number in range(len(pieces))))
