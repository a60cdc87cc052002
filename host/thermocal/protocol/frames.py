"""Frames, and finding them again among noise, boot text and the remains of damaged ones."""

import zlib
from typing import NamedTuple

MAGIC = b"\x89TCAL\n"  # how a file of frames begins
MARK = b"\xa5\x5a"
PAYLOAD_AT = 4  # after the mark, the type and the length
OVERHEAD = 8
LONGEST = 255 + OVERHEAD
_RESIDUE = 0x2144DF1C  # the CRC-32 of any bytes followed by their own CRC-32


class Frame(NamedTuple):
    kind: int
    payload: bytes

    def encode(self) -> bytes:
        body = MARK + bytes((self.kind, len(self.payload))) + self.payload
        return body + zlib.crc32(body).to_bytes(4, "little")

    @property
    def size(self) -> int:
        return len(self.payload) + OVERHEAD


def is_whole(data: bytes, start: int) -> bool:
    """Whether `data` reaches to the end of the frame that seems to begin at `start`."""
    return start + OVERHEAD <= len(data) and start + OVERHEAD + data[start + 3] <= len(data)


def frame_at(data: bytes, start: int) -> Frame | None:
    """The frame whose mark is at `start`, if it is whole and its CRC is right."""
    if not is_whole(data, start):
        return None
    raw = data[start : start + OVERHEAD + data[start + 3]]
    return Frame(raw[2], raw[PAYLOAD_AT:-4]) if zlib.crc32(raw) == _RESIDUE else None


def intact_frames(data: bytes) -> list[tuple[int, Frame]]:
    """Every intact frame of `data`, with its offset."""
    found = []
    position = 0
    while (start := data.find(MARK, position)) >= 0:
        frame = frame_at(data, start)
        position = start + (frame.size if frame else 1)
        if frame:
            found.append((start, frame))
    return found


class Decoder:
    """Takes a stream in pieces of any size. `damaged` counts the frames that began and then failed their CRC."""

    def __init__(self) -> None:
        self.damaged = 0
        self._pending = b""

    def feed(self, piece: bytes) -> list[Frame]:
        return self._decode(self._pending + piece, patient=True)

    def flush(self) -> list[Frame]:
        """For a quiet line: a frame whose length was damaged has been hiding the intact ones behind it."""
        return self._decode(self._pending, patient=False) if intact_frames(self._pending) else []

    def _decode(self, data: bytes, *, patient: bool) -> list[Frame]:
        frames = []
        position = 0
        while (start := data.find(MARK, position)) >= 0 and (is_whole(data, start) or not patient):
            frame = frame_at(data, start)
            position = start + (frame.size if frame else 1)
            if frame:
                frames.append(frame)
            else:
                self.damaged += 1
        if start < 0:
            half_a_mark = patient and position < len(data) and data[-1] == MARK[0]
            start = len(data) - half_a_mark
        self._pending = data[start:]
        return frames
