"""`report`: from a job to its documents on disk, all of them or none."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from thermocal import procedures
from thermocal.documents import proof
from thermocal.documents.edition import Edition
from thermocal.documents.reading import CertificateFile
from thermocal.errors import InputError, ThermocalError
from thermocal.files import explaining, write_files
from thermocal.reduction.case import Case
from thermocal.reduction.results import Missing, Reduction
from thermocal.wording import Language, Text, say

_ARCHIVES = "superseded"
CERTIFICATE, WORD = "certificate.pdf", "certificate.docx"
_RECORDS = ("record.pdf", "record.xlsx", "result.json")


class AlreadyIssued(InputError):
    """A different certificate is in the way, and only an amendment may replace it."""


@dataclass(frozen=True)
class _Issued:
    """A certificate already in a folder, which a new one must not silently replace.

    `number` is None for a file that carries no proof, such as the scan of a signed copy: it may have any.
    """

    path: Path
    content: bytes
    number: str | None
    amendment: int = 0

    @property
    def archive(self) -> Path:
        """The folder that keeps this certificate and its records once they are replaced."""
        return self.path.parent / _ARCHIVES / f"{_label(self.number or 'unknown')}-{proof.sha256(self.content)[:8]}"


@dataclass(frozen=True)
class Report:
    number: str
    paths: tuple[Path, ...]
    reduction: Reduction
    notices: Sequence[Text]  # what the user should know about the writing itself

    @property
    def certificate(self) -> Path:
        return self.paths[0]

    @property
    def missing(self) -> Sequence[Missing]:
        return self.reduction.missing

    @property
    def draft(self) -> bool:
        return bool(self.missing)


def report(
    job: Path | str,
    out: Path | str | None = None,
    *,
    language: Language = "zh",
    amend: bool = False,
    template: Path | str | None = None,
    root: Path | None = None,
) -> Report:
    """Write a job's documents into `out`, by default the job's own folder.

    With `root`, the job, lab.toml and the files that they name must all lie within that folder.
    """
    template = Path(template) if template else None
    with explaining():
        edition = _reduce(procedures.load(job, root=root), language)
        folder = Path(out or edition.facts.case.path.parent)
        paths = [folder / name for name in (CERTIFICATE, *_RECORDS, *[WORD] * bool(template))]
        inputs = [*edition.package.inputs, *filter(None, [template])]
        _refuse_to_overwrite(paths, inputs)
        earlier = _issued(paths[0])
        amendment, certificate = _issue(edition, paths[0], earlier, amend=amend)
        contents = [certificate, *edition.records(amendment), edition.result()]
        contents += [edition.word(template, amendment)] if template else []
        notices = _write(dict(zip(paths, contents, strict=True)), earlier)
    facts = edition.facts
    return Report(facts.case.job.certificate.number, tuple(paths), facts.reduction, edition.notices + notices)


def _reduce(case: Case, language: Language) -> Edition:
    """The files are read twice, to be reduced and to be carried, so one that is still being written is refused."""
    states: dict[Path, tuple[int, int] | None] = {}

    def watched(name: str) -> Path:
        path = case.locate(name)
        states.setdefault(path, _state(path))
        return path

    edition = Edition(case, procedures.reduce(replace(case, locate=watched)), language)
    for path, state in states.items():
        if _state(path) != state:
            raise InputError(say("report.still-changing", file=path))
    return edition


def _state(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None


def _refuse_to_overwrite(outputs: Iterable[Path], inputs: Sequence[Path]) -> None:
    for path in outputs:
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(say("report.over-input", path=path))


def _issued(path: Path) -> _Issued | None:
    """The certificate at `path`, unless there is none or it is a draft."""
    if not path.is_file():
        return None
    try:
        file = CertificateFile(path)
    except ThermocalError:
        with explaining(path):
            return _Issued(path, path.read_bytes(), None)
    return None if file.proof.draft else _Issued(path, file.content, file.proof.number, file.proof.amendment)


def _superseded(path: Path, number: str) -> _Issued | None:
    """The last issue of this number that once stood at `path`. It stays issued when another number takes its place."""
    kept = map(_issued, sorted(path.parent.glob(f"{_ARCHIVES}/{_label(number)}-*/{path.name}")))
    issues = [each for each in kept if each and each.number == number]
    return max(issues, key=lambda each: each.amendment, default=None)


def _label(number: str) -> str:
    return re.sub(r"[^\w-]+", "_", number)[:40]


def _issue(edition: Edition, path: Path, earlier: _Issued | None, *, amend: bool) -> tuple[int, bytes]:
    """Which amendment this is, 0 for none, and the certificate. An unchanged job gives the same one again."""
    number = edition.facts.case.job.certificate.number
    if earlier is None or earlier.number not in (number, None):
        earlier = _superseded(path, number)
    if earlier is None:
        return int(amend), edition.certificate(int(amend))
    if (earlier.amendment or not amend) and edition.certificate(earlier.amendment) == earlier.content:
        return earlier.amendment, earlier.content
    if not amend:
        raise AlreadyIssued(
            say("report.issued" if earlier.number else "report.foreign", path=earlier.path, number=number)
        )
    if edition.facts.reduction.missing:
        keys = ", ".join(missing.key for missing in edition.facts.reduction.missing[:5])
        raise InputError(say("report.draft-amendment", path=earlier.path, keys=keys))
    return earlier.amendment + 1, edition.certificate(earlier.amendment + 1)


def _write(contents: Mapping[Path, bytes], earlier: _Issued | None) -> list[Text]:
    """A certificate that is replaced is kept, with its records."""
    certificate = next(iter(contents))
    is_new = not certificate.is_file() or certificate.read_bytes() != contents[certificate]
    notices, kept = [], {}
    if earlier and is_new:
        kept = {earlier.archive / path.name: path.read_bytes() for path in contents if path.is_file()}
        notices.append(say("report.superseded", folder=earlier.archive))
    word = certificate.with_name(WORD)
    if is_new and word.exists() and word not in contents:
        notices.append(say("report.stale-word", path=word))
    write_files({**contents, **kept})  # The last named is the first to be put in place.
    return notices
