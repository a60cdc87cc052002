"""Fuzz the host's end of the line: the frame decoder, and the client under a logger that answers anything.

The decoder must find the same frames however the stream is cut. The client may fail only with its own errors.

    python fuzz/frames.py -max_total_time=600
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["thermocal.protocol", "thermocal.instruments", "thermocal.cli"]):
    from thermocal.errors import ThermocalError
    from thermocal.instruments.logger import Probe, Setup, connect, download
    from thermocal.instruments.logger.telling import status_lines
    from thermocal.protocol.frames import Decoder, Frame, intact_frames


class Babbler:
    """A port and its clock. Each command gets a well-framed reply of the fuzzer's bytes, until they run out."""

    port, timeout, is_open = "fuzz", None, True

    def __init__(self, source: atheris.FuzzedDataProvider) -> None:
        self.clock = self
        self._source, self._now_s, self._unread = source, 1.8e9, b""

    def time(self) -> float:
        return self._now_s

    monotonic = time

    def sleep(self, seconds: float) -> None:
        self._now_s += 20 * seconds

    def open(self) -> None:
        raise OSError

    def close(self) -> None:
        """It stays closed."""

    def write(self, data: bytes) -> None:
        if not self._source.remaining_bytes():
            raise OSError
        for _, command in intact_frames(data):
            results = self._source.ConsumeBytes(self._source.ConsumeIntInRange(0, 60))
            self._unread += Frame(command.kind + 0x80, command.payload[:2] + results).encode()

    @property
    def in_waiting(self) -> int:
        return len(self._unread)

    def read(self, size: int) -> bytes:
        self._now_s += 0.05
        data, self._unread = self._unread[:size], self._unread[size:]
        return data


def _decode(source: atheris.FuzzedDataProvider) -> None:
    piece, stream = source.ConsumeIntInRange(1, 300), b""
    while source.remaining_bytes():
        data = source.ConsumeBytes(source.ConsumeIntInRange(0, 40))
        stream += Frame(3, data).encode() if source.ConsumeBool() else data
    decoder = Decoder()
    frames = [frame for at in range(0, len(stream), piece) for frame in decoder.feed(stream[at : at + piece])]
    assert frames + decoder.flush() == [frame for _, frame in intact_frames(stream)]


def _converse(source: atheris.FuzzedDataProvider, job: int) -> None:
    with suppress(ThermocalError), connect(Babbler(source)) as logger:
        if job == 1:
            list(status_lines(logger, logger.status(), 0.0, logger.runs()))
        elif job == 2:
            logger.stop(logger.arm(Setup([Probe(1, "P1")])))
        else:
            with tempfile.TemporaryDirectory() as folder:
                download(logger, 1, Path(folder, "run.tcal"))


def feed(data: bytes) -> None:
    source = atheris.FuzzedDataProvider(data)
    if job := source.ConsumeIntInRange(0, 3):
        _converse(source, job)
    else:
        _decode(source)


if __name__ == "__main__":
    atheris.Setup([sys.argv[0], "-max_len=1024", "-len_control=0", "-timeout=10", *sys.argv[1:]], feed)
    atheris.Fuzz()
