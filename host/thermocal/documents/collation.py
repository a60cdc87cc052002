"""Holding a certificate's pages to their transcript, and naming what differs."""

import difflib
import operator
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile

from thermocal.documents.characters import ink
from thermocal.documents.proof import Transcript
from thermocal.documents.reading import Page
from thermocal.forms.blocks import Fact, Piece
from thermocal.wording import Text, say

_MOST_ALIGNED = 4000  # characters; aligning them takes quadratic time
_MOST_QUOTED = 60


def collate(pages: Sequence[Page], transcript: Transcript) -> Iterator[Text]:
    bodies = [ink(page.body) for page in pages]
    page_ends = list(accumulate(map(len, bodies)))
    for position, changed, printed in _changes(transcript.body, "".join(bodies)):
        yield _difference(min(bisect_right(page_ends, position) + 1, len(pages)), changed, printed)
    headers = {ink(header) for header in transcript.table_headers}
    for number, page in enumerate(pages, 1):
        numbers = {"page": str(number), "pages": str(len(pages))}
        margin = [
            Fact(piece.key, numbers.get(piece.key, piece.text)) if isinstance(piece, Fact) else piece
            for piece in (transcript.first_margin if number == 1 else transcript.later_margin)
        ]
        printed = ink(page.margin)
        repeated = max((header for header in headers if printed.endswith(header)), key=len, default="")
        for _, changed, found in _changes(margin, printed.removesuffix(repeated)):
            yield _difference(number, changed, found)


def _difference(page: int, changed: Sequence[Piece], printed: str) -> Text:
    keys = [piece.key for piece in changed if isinstance(piece, Fact)]
    expected, printed = _quoted("".join(map(str, changed))), _quoted(unicodedata.normalize("NFC", printed))
    if not changed:
        return say("verify.page-added", page=page, printed=printed)
    what = ", ".join(keys[:3]) + ("…" if keys[3:] else "") if keys else say("verify.wording")
    if not printed:
        return say("verify.page-lacks", page=page, what=what, expected=expected)
    return say("verify.page-differs", page=page, what=what, printed=printed, expected=expected)


def _quoted(text: str) -> str:
    return text if len(text) <= _MOST_QUOTED else f"{text[:_MOST_QUOTED]}…"


def _changes(expected: Sequence[Piece], printed: str) -> Iterator[tuple[int, Sequence[Piece], str]]:
    """Each run of pieces that is not printed as it should be: where in `printed`, the pieces, and what is there."""
    inks = [ink(str(piece)) for piece in expected]
    wanted = "".join(inks)
    if wanted == printed:
        return
    matches = _matches(wanted, printed)
    start, position, first_changed = 0, 0, 0
    for index, text in enumerate(inks):
        end = start + len(text)
        shift = next((there - here for here, there, size in matches if here <= start and end <= here + size), None)
        if text and shift is not None:
            if any(inks[first_changed:index]) or start + shift > position:
                yield position, expected[first_changed:index], printed[position : start + shift]
            position, first_changed = end + shift, index + 1
        start = end
    if any(inks[first_changed:]) or position < len(printed):
        yield position, expected[first_changed:], printed[position:]


def _matches(wanted: str, printed: str) -> list[tuple[int, int, int]]:
    """The stretches that two texts share: start in each, and length."""
    head = _shared(wanted, printed)
    tail = _shared(wanted[head:][::-1], printed[head:][::-1])
    one, other = (text[head : len(text) - tail][:_MOST_ALIGNED] for text in (wanted, printed))
    blocks = difflib.SequenceMatcher(None, one, other, autojunk=False).get_matching_blocks()
    inner = [(head + here, head + there, size) for here, there, size in blocks if size > 3]
    return [(0, 0, head), *inner, (len(wanted) - tail, len(printed) - tail, tail)]


def _shared(one: str, other: str) -> int:
    """How many characters two texts begin with alike."""
    return sum(takewhile(bool, map(operator.eq, one, other)))
