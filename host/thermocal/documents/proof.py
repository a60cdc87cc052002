"""proof.json, which a certificate carries: the list of its other attachments and a transcript of its pages.

The transcript holds the wording that the certificate was issued with, so later releases may word and lay out
their own as they please. Only the facts in it must come out the same for ever.
"""

import hashlib
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from thermocal.forms.blocks import Piece
from thermocal.wording import Language

NAME = "proof.json"
FORMAT = 1
MAX_BYTES = 8 << 20
MAX_CARRIED_BYTES = 512 << 20  # all of a certificate's files together; a 30-day recording fits

Role = Literal["job", "lab", "data", "image"]


class Carried(BaseModel):
    """A file inside the certificate. `name` is what the job or lab.toml calls it."""

    role: Role
    name: str
    attachment: str
    size: Annotated[int, Field(ge=0)]
    sha256: str


class Transcript(BaseModel):
    """Everything the pages say, in the order it is drawn."""

    first_margin: list[Piece] = []
    later_margin: list[Piece] = []
    table_headers: list[str] = []  # A page that continues a table repeats one of these.
    body: list[Piece] = []


class Proof(BaseModel):
    format: Literal[1]
    version: str  # of the thermocal that issued it
    language: Language
    number: str
    draft: bool
    amendment: Annotated[int, Field(ge=0, lt=1000)]
    files: Annotated[list[Carried], Field(max_length=990)]
    transcript: Transcript


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprint(digests: Iterable[str]) -> str:
    """A short name for all the carried files. It is printed, which ties the paper to the data."""
    return sha256("".join(digests).encode())[:16].upper()
