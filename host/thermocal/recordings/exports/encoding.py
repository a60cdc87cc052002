"""Which encoding a text file is in.

An export has a handful of letters among its digits, too few for a statistical detector: it takes a Windows-1252
degree sign for Chinese. So each usual code page is judged by how much of the text comes out as everyday characters.
"""

import re
from collections.abc import Callable
from typing import BinaryIO

from thermocal.files import marked_encoding
from thermocal.recordings.exports.remarks import Remarks

_PIECE_BYTES = 2**20
_PIECES_SEARCHED = 64
_SAMPLE_BYTES = 20_000
_CERTAIN, _PLAUSIBLE = 0.9, 0.6


def detect(file: BinaryIO, remarks: Remarks) -> str:
    start = file.read(4096)
    if marked := marked_encoding(start):
        return marked
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    file.seek(0)
    sample = _lines_beyond_ascii(file)
    as_utf8 = _beyond_ascii(sample.decode("utf-8", "replace"))
    invalid = as_utf8.count("\ufffd") - sample.count("\ufffd".encode())
    if invalid <= len(as_utf8) / 10 and not re.search("[\u0180-\u02af\u0500-\u07ff]", as_utf8):
        return "utf-8"  # The ranges are where a few GBK characters that happen to be valid UTF-8 land.
    shares = {name: judge(sample.decode(name, "replace")) for name, judge in _JUDGES.items()}
    best = max(shares, key=shares.__getitem__)
    if shares[best] < _PLAUSIBLE:
        import charset_normalizer

        guess = charset_normalizer.from_bytes(sample, cp_exclusion=["utf_16", "utf_16_le", "utf_16_be"]).best()
        best = guess.encoding if guess else best
    if shares.get(best, 0) < _CERTAIN:
        remarks.warn("encoding-guessed", encoding=best)
    return best


def _lines_beyond_ascii(file: BinaryIO) -> bytes:
    lines: dict[bytes, None] = {}
    for _ in range(_PIECES_SEARCHED):
        piece = file.read(_PIECE_BYTES) + file.readline(_PIECE_BYTES)
        if not piece.isascii():
            lines |= dict.fromkeys(line for line in piece.splitlines() if not line.isascii())
        if not piece or sum(map(len, lines)) > _SAMPLE_BYTES:
            break
    return b"\n".join(lines)[:_SAMPLE_BYTES]


def _beyond_ascii(text: str) -> str:
    return re.sub("[\0-\x7f]+", "", text)


def _share_within(text: str, codec: str, *ranges: tuple[bytes, bytes]) -> float:
    codes = [sign.encode(codec, "replace") for sign in _beyond_ascii(text)]
    within = sum(any(low <= code <= high for low, high in ranges) and len(code) == 2 for code in codes)
    return within / (len(codes) or 1)


def _chinese(text: str) -> float:
    """GB 2312's signs and its 3,755 commonest characters. ℉ came later."""
    text = text.replace("℉", "℃")
    return _share_within(text, "gb2312", (b"\xa1\xa1", b"\xa3\xfe"), (b"\xa6\xa1", b"\xa6\xd8"), (b"\xb0", b"\xd7\xfe"))


def _japanese(text: str) -> float:
    """JIS X 0208's signs, kana and first level. Half-width kana count only beside those: GBK decodes to them."""
    everyday = ((b"\x81\x40", b"\x83\xd6"), (b"\x88\x9f", b"\x98\x72"))
    share = _share_within(text, "cp932", *everyday)
    return _share_within(re.sub("[\uff61-\uff9f]", "", text), "cp932", *everyday) if share > 0.3 else share


def _western(text: str) -> float:
    """Signs and accented letters, which come one or two at a time."""
    runs = re.findall("[^\0-\x7f]+", text)
    everyday = sum(len(run) for run in runs if re.fullmatch("[°ºµ²³±§©®\xa0–—‘’“”…€À-ÿ]{1,2}", run))
    return everyday / (len("".join(runs)) or 1)


_JUDGES: dict[str, Callable[[str], float]] = {"gb18030": _chinese, "cp932": _japanese, "cp1252": _western}
