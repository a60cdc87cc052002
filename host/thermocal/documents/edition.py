"""One reduced job in one language, and the bytes of each of its documents."""

import json
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from thermocal import __version__
from thermocal.documents import certificate, package, proof, record, typesetter, workbook
from thermocal.documents.characters import code_point, visible
from thermocal.documents.pdf import Attachment, Manuscript
from thermocal.documents.proof import Proof, Transcript
from thermocal.errors import InputError
from thermocal.forms.blocks import Fact
from thermocal.forms.facts import Facts
from thermocal.reduction.case import Case
from thermocal.reduction.results import Reduction
from thermocal.wording import Language, Text, listing, say

_UNDATED = date(1980, 1, 1)  # for a draft: the earliest that a workbook can hold


class Edition:
    def __init__(self, case: Case, reduction: Reduction, language: Language) -> None:
        self.package = package.pack(case, reduction)
        self.facts = Facts(case, reduction, language, proof.fingerprint(file.sha256 for file in self.package.files))
        self.notices: list[Text] = []
        self._day = case.job.certificate.issued or case.job.certificate.date or _UNDATED

    def certificate(self, amendment: int) -> bytes:
        facts = self.facts
        manuscript = Manuscript(certificate.compose(facts, amendment, self.package.images), facts.language)
        self._refuse_unprintable(manuscript.transcript)
        listed = Proof(
            format=1,
            version=__version__,
            language=facts.language,
            number=facts.case.job.certificate.number,
            draft=bool(facts.reduction.missing),
            amendment=amendment,
            files=self.package.files,
            transcript=manuscript.transcript,
        )
        carried = Attachment(proof.NAME, listed.model_dump_json(indent=1).encode(), "thermocal verify")
        return manuscript.render(self._day, [*self.package.attachments, carried])

    def records(self, amendment: int) -> tuple[bytes, bytes]:
        """record.pdf and record.xlsx."""
        sections, language = record.sections(self.facts, amendment, self.package.files), self.facts.language
        document = record.compose(self.facts, amendment, sections)
        manuscript = Manuscript(document, language)
        if lacking := typesetter.unprintable(json.dumps(manuscript.data, ensure_ascii=False)):
            self.notices.append(say("report.spelt-out", file=self.facts.case.path, signs=_spelt(lacking)))
        sheets = [*sections, *record.plotted_readings(self.facts)]
        return manuscript.render(self._day), workbook.build(document, sheets, language, self._day)

    def result(self) -> bytes:
        text = json.dumps(self.facts.reduction.to_json(), ensure_ascii=False, indent=2, allow_nan=False)
        return f"{text}\n".encode()

    def word(self, template: Path, amendment: int) -> bytes:
        from thermocal.documents import word  # Slow to import, and seldom needed.

        marks = [mark.text for mark in self.facts.marks]
        marks += [say("documents.amendment-suffix", count=amendment)[self.facts.language]] if amendment else []
        return word.fill(template, word.collect(self.facts, amendment), marks)

    def _refuse_unprintable(self, transcript: Transcript) -> None:
        """A record may spell out a character that the fonts lack, but on a certificate a name must be right."""
        lacking = set(typesetter.unprintable(visible("".join(map(str, transcript.body)))))
        for piece in transcript.body:
            if found := sorted(lacking.intersection(str(piece))):
                place = piece.key if isinstance(piece, Fact) else f"“{piece[:40]}”"
                in_lab = place.startswith(("lab.", "standards.", "specification"))
                file = self.facts.case.lab_path if in_lab else self.facts.case.path
                raise InputError(say("report.unprintable", file=file, place=place, signs=_spelt(found)))


def _spelt(signs: Sequence[str]) -> Text:
    return listing([f"{sign} ({code_point(sign)})" for sign in signs[:10]])
