"""`report`: from a job to its documents on disk, all of them or none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from thermocal import procedures
from thermocal.documents import issued
from thermocal.documents.edition import Edition
from thermocal.documents.issued import AlreadyIssued, Issued
from thermocal.errors import InputError
from thermocal.files import explaining, write_files
from thermocal.reduction.case import Case
from thermocal.reduction.results import Missing, Reduction
from thermocal.wording import Language, Text, say

CERTIFICATE, WORD = "certificate.pdf", "certificate.docx"
_RECORDS = ("record.pdf", "record.xlsx", "result.json")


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
        earlier = issued.find(paths[0])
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


def _issue(edition: Edition, path: Path, earlier: Issued | None, *, amend: bool) -> tuple[int, bytes]:
    """Which amendment this is, 0 for none, and the certificate. An unchanged job gives the same one again."""
    number = edition.facts.case.job.certificate.number
    if earlier is None or earlier.number not in (number, None):
        earlier = issued.find_superseded(path, number)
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


def _write(contents: Mapping[Path, bytes], earlier: Issued | None) -> list[Text]:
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
