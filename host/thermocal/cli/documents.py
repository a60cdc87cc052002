"""`report` and `verify`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from thermocal import documents
from thermocal.cli.console import language, progress_bar, tell
from thermocal.errors import InputError, ThermocalError
from thermocal.wording import LANGUAGES, Language, Text, listing, say

_EXAMPLE_FORM = Path(__file__).parents[1] / "documents" / "templates" / "example.docx"
_MOST_DIFFERENCES = 40


@click.command(epilog=f"\b\nAn example of a Word form:\n{_EXAMPLE_FORM}")
@click.argument("jobs", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="JOB...")
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Write here, not beside the job.")
@click.option("--lang", type=click.Choice(LANGUAGES), default="zh", show_default=True, help="The documents' language.")
@click.option("--template", type=click.Path(path_type=Path), metavar="FILE.docx", help="Also fill this Word form.")
@click.option("--amend", is_flag=True, help="Replace an issued certificate, and say so on the new one.")
@click.pass_context
def report(
    context: click.Context, jobs: Sequence[Path], out: Path | None, lang: Language, template: Path | None, amend: bool
) -> None:
    """Write certificate.pdf, record.pdf, record.xlsx and result.json for each JOB (a job.toml or its folder).

    With several jobs, --out gets a folder for each, and a bad job does not stop the rest.
    """
    folders, done = _folders(jobs, out), 0
    first_with: dict[str, Path] = {}
    with progress_bar() as bar:
        for job in bar.track(folders, description=say("report.progress")[language()]):
            try:
                written = documents.report(job, folders[job], language=lang, amend=amend, template=template)
            except ThermocalError as error:
                if len(folders) == 1:
                    raise
                tell(error.text, err=True)
                tell(say("report.skipped", job=job), err=True)
                continue
            done += 1
            _describe(job, written)
            if written.number and (first := first_with.setdefault(written.number, job)) != job:
                tell(say("report.same-number", job=job, number=written.number, other=first), err=True)
    if len(folders) > 1:
        tell(say("report.summary", done=done, total=len(folders)))
    context.exit(0 if done == len(folders) else InputError.exit_status)


def _folders(jobs: Sequence[Path], out: Path | None) -> dict[Path, Path]:
    """Each job's file, once, and a folder for its documents that no other job has."""
    named = [job / "job.toml" if job.is_dir() else job for job in jobs]
    files = list({file.resolve(): file for file in named}.values())
    if len(files) == 1:
        return {files[0]: out or files[0].parent}
    neighbours = Counter(file.resolve().parent for file in files)
    seen: Counter[str] = Counter()
    folders = {}
    for file in files:
        if out is None:
            shares_folder = neighbours[file.resolve().parent] > 1 and file.name != "job.toml"
            folders[file] = file.parent / file.stem if shares_folder else file.parent
            continue
        name = stem = file.resolve().parent.name if file.name == "job.toml" else file.stem
        while seen[name.casefold()]:
            seen[stem.casefold()] += 1
            name = f"{stem}-{seen[stem.casefold()]}"
        seen[name.casefold()] += 1
        folders[file] = out / name
    return folders


def _describe(job: Path, written: documents.Report) -> None:
    tell(say("report.written", folder=written.certificate.parent, files=listing([path.name for path in written.paths])))
    for notice in written.notices:
        tell(notice)
    if written.reduction.deviations:
        tell(say("report.deviations", job=job, count=len(written.reduction.deviations)))
    if written.reduction.verdict == "fail":
        tell(say("report.failed", job=job))
    if written.draft:
        tell(say("report.draft", job=job))
        _list([say("documents.missing-item", label=each.label, key=each.key) for each in written.missing])


def _list(items: Sequence[Text]) -> None:
    for item in items:
        click.echo("  - " + "".join(sign if sign.isprintable() else " " for sign in item[language()]))


@click.command()
@click.argument("certificate", type=click.Path(path_type=Path), metavar="CERTIFICATE.pdf")
@click.option("--extract", type=click.Path(path_type=Path), metavar="DIR", help="Also put the job and its data here.")
@click.pass_context
def verify(context: click.Context, certificate: Path, extract: Path | None) -> None:
    """Recompute a certificate from the data inside it, and check its pages. Exits with 1 if anything differs.

    This shows that the certificate is consistent, not who issued it.
    """
    outcome = documents.verify(certificate, extract)
    if outcome.differences:
        tell(say("verify.inconsistent", file=certificate))
        _list(outcome.differences[:_MOST_DIFFERENCES])
        if unlisted := outcome.differences[_MOST_DIFFERENCES:]:
            tell(say("verify.more", count=len(unlisted)))
    else:
        tell(say("verify.consistent", file=certificate, number=outcome.number or "—"))
    _list(outcome.notes)
    if outcome.extracted:
        tell(say("verify.extracted", folder=extract))
    context.exit(1 if outcome.differences else 0)
