"""A document as a PDF file, and the transcript of what its pages say."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from thermocal import __version__
from thermocal.documents import columns, pictures, typesetter
from thermocal.documents.characters import visible
from thermocal.documents.proof import Transcript
from thermocal.forms.blocks import Block, Content, Fact, Fields, Line, PageBreak, Piece, Table, phrase, pieces, words
from thermocal.reduction.evidence import Layout
from thermocal.wording import Language

# The template puts each page's own numbers in place of these.
PAGE, PAGES = Fact("page", "<page>"), Fact("pages", "<pages>")


@dataclass(frozen=True)
class Document:
    """`number` and `marks` go on every page. `images` are the cover's, by role: "logo", "accreditation_mark"."""

    title: Content
    issuer: Content
    number: Content
    marks: Sequence[Fact]
    blocks: Sequence[Block]
    cover: Sequence[Block] = ()
    images: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    description: str


class Manuscript:
    """A document worded in one language and ready for templates/document.typ.

    That template prints these words in this order and adds none, so the transcript is known before the PDF is.
    """

    def __init__(self, document: Document, language: Language) -> None:
        self.transcript = Transcript()
        self._document, self._language = document, language
        self.data = {
            "language": language,
            "title": words((document.title, " ", document.number), language),
            "author": words(document.issuer, language),
            "program": f"thermocal {__version__}",
            "images": list(document.images),
            "first": self._margin(self.transcript.first_margin, with_issuer=not document.cover),
            "later": self._margin(self.transcript.later_margin, with_issuer=True),
            "cover": [part for block in document.cover for part in self._parts(block)],
            "blocks": [part for block in document.blocks for part in self._parts(block)],
        }

    def render(self, day: date, attachments: Sequence[Attachment] = ()) -> bytes:
        """`day` is the file's date: the clock is never read."""
        listed = [{"name": each.name, "description": each.description} for each in attachments]
        data = {**self.data, "date": {"year": day.year, "month": day.month, "day": day.day}, "attachments": listed}
        files = {f"attached-{index}": each.content for index, each in enumerate(attachments)}
        # Tags set the margins and repeated headers apart from the body for `verify`, but are slow on long tables.
        return typesetter.pdf("document", data, {**files, **self._document.images}, tagged=bool(attachments))

    def _say(self, content: Content, into: list[Piece]) -> str:
        said = list(pieces(content, self._language))
        into.extend(piece for piece in said if piece)
        return visible("".join(map(str, said)))

    def _margin(self, into: list[Piece], *, with_issuer: bool) -> dict[str, Any]:
        document = self._document
        return {
            "watermarks": [self._say(mark, into) for mark in document.marks],
            "issuer": self._say(document.issuer, into) if with_issuer else "",
            "number": self._say(document.number, into),
            "marks": [self._say(mark, into) for mark in document.marks],
            "page": self._say(phrase("page-of", page=PAGE, pages=PAGES), into),
        }

    def _parts(self, block: Block) -> Iterator[dict[str, Any]]:
        body = self.transcript.body
        match block:
            case Line(style, content):
                yield {"style": style, "text": self._say(content, body)}
            case Fields(style, rows, caption):
                said = self._say(caption, body)
                cells = [[self._say(cell, body) for cell in row] for row in rows]
                yield {"style": style, "caption": said, "rows": cells}
            case Table():
                # A certificate's tables stay as their forms set them.
                for table in [block] if self._document.cover else columns.condense(block, self._language):
                    yield from self._table(table)
            case PageBreak():
                yield {"style": "page-break"}
            case Layout():
                yield self._chamber(block)
            case _:
                yield pictures.describe(block, self._language)

    def _chamber(self, layout: Layout) -> dict[str, Any]:
        """Its words in the order in which pictures.typ sets them: title, door, the probes' numbers, and their key."""
        drawing = pictures.describe(layout, self._language)
        keys = [(str(number), probe["label"]) for number, probe in enumerate(drawing["probes"], 1)]
        numbers = tuple(number for number, _ in keys)
        self._say((drawing["title"], drawing["door"], numbers, *keys), self.transcript.body)
        return drawing

    def _table(self, table: Table) -> Iterator[dict[str, Any]]:
        body, widths = self.transcript.body, columns.of(table, self._language)
        for number, part in enumerate(columns.split(widths, table.key_columns)):
            title = self._say(phrase("continued", title=table.title) if number and table.title else table.title, body)
            header = [self._say(table.columns[index], body) for index in part]
            self.transcript.table_headers.append("".join(header))
            rows = [[self._say(row[index], body) for index in part] for row in table.rows]
            shares = columns.share([widths[index] for index in part])
            header = [columns.folded(*each) for each in zip(header, shares, strict=True)]
            yield {"style": "table", "title": title, "widths": shares, "header": header, "rows": rows}
