"""A document as plain data: what it says and in which order, but not how it looks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from string import Formatter
from typing import Literal, TypeAlias

from thermocal.reduction.evidence import Layout, Plot
from thermocal.reduction.rounding import Figure
from thermocal.wording import Language, Text, section

NOTHING = "—"
_CHINESE_NUMERALS = "一二三四五六七八九十"


@dataclass(frozen=True)
class Fact:
    """A printed figure, name or date that `verify` works out again from the data, by its key."""

    key: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Phrase:
    """An entry of documents.toml whose fields may be facts, which `say` would melt into the sentence."""

    key: str
    fields: Mapping[str, "Content"]


Content: TypeAlias = "str | Text | Figure | float | datetime | Fact | Phrase | tuple[Content, ...] | None"
Piece = str | Fact


def phrase(key: str, /, **fields: Content) -> Phrase:
    return Phrase(key, fields)


def pieces(content: Content, language: Language) -> Iterator[Piece]:
    """The wording and the facts of `content`, in reading order."""
    match content:
        case Phrase(key, fields):
            for words, name, _, _ in Formatter().parse(section("documents")[key][language]):
                yield words
                yield from pieces(fields[name] if name else "", language)
        case tuple():
            for part in content:
                yield from pieces(part, language)
        case Text():
            yield content[language]
        case datetime():
            yield content.replace(tzinfo=None).isoformat(" ", "milliseconds" if content.microsecond else "seconds")
        case Fact():
            yield content
        case _:
            yield NOTHING if content is None else str(content)


def words(content: Content, language: Language) -> str:
    return "".join(map(str, pieces(content, language)))


@dataclass(frozen=True)
class Line:
    """A paragraph. Each style is a function of the same name in templates/cover.typ or blocks.typ."""

    style: Literal[
        "issuer", "title", "subtitle", "number", "page-title", "heading", "caption", "paragraph", "note", "end"
    ]
    content: Content


@dataclass(frozen=True)
class Fields:
    """Labels with their values. Each style is a function of the same name in templates/cover.typ or blocks.typ."""

    style: Literal["cover", "signers", "dates", "imprint", "form", "list", "digests", "signatures"]
    rows: Sequence[tuple[Content, Content]]
    caption: Content = ""


@dataclass(frozen=True)
class Table:
    """`key_columns` leading columns are repeated in each part of a table too wide for the page."""

    title: Content
    columns: Sequence[Content]
    rows: Sequence[Sequence[Content]]
    key_columns: int = 1


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Line | Fields | Table | Plot | Layout | PageBreak
Rows = list[tuple[Content, Content]]
Section = tuple[Content, Sequence[Block]]  # a heading and what stands under it


def numbered(items: Sequence[Content]) -> Block:
    """A list, or the word "None"."""
    if not items:
        return Line("paragraph", phrase("none"))
    return Fields("list", [(f"{number}.", item) for number, item in enumerate(items, 1)])


def with_headings(sections: Sequence[Section]) -> list[Block]:
    """The sections that hold anything, numbered 一、二、三 or 1, 2, 3 unless there is only one."""
    filled = [(title, content) for title, content in sections if content]
    blocks: list[Block] = []
    for count, (title, content) in enumerate(filled, 1):
        ordinal = Text(f"{_CHINESE_NUMERALS[count - 1]}、", f"{count}. ") if len(filled) > 1 else ""
        blocks += [Line("heading", (ordinal, title)), *content]
    return blocks
