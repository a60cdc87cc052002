"""`verify`: do a certificate's pages say what the data inside it gives?

The chain has three links: the files have the digests that the proof lists, reducing them gives the facts in the
proof's transcript, and the pages say what the transcript says.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from thermocal import __version__, procedures
from thermocal.documents import extraction, proof
from thermocal.documents.collation import collate
from thermocal.documents.package import JOB_NAME, LAB_NAME
from thermocal.documents.proof import Proof
from thermocal.documents.reading import CertificateFile, Page
from thermocal.errors import InputError
from thermocal.forms.blocks import NOTHING, Fact
from thermocal.forms.facts import Facts, deviation_key
from thermocal.wording import Text, say

# The facts that no certificate of any release may leave out, beside its principal results,
_ALWAYS_STATED = re.compile(
    r"title|verdict|mark\.simulated|checks\..*|certificate\.(number|date)|customer\.name|device\.(name|model|serial)"
)
# and those to which a later release may add.
_STATED = re.compile(r"mark\..*|deviations\..*|results\..*\.(reported|U)")
# The facts that a method concludes, as against those that the job states.
_CONCLUDED = re.compile(r"results\..*|deviations\..*|title|verdict|mark\.draft|certificate\.valid_until.*")


@dataclass
class Verification:
    """The certificate is consistent if there are no `differences`. `notes` do not count against it."""

    number: str
    differences: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    extracted: list[Path] = field(default_factory=list)


def verify(path: Path | str, extract_to: Path | None = None) -> Verification:
    """Check a certificate with nothing but itself, and with `extract_to`, give its job back in that folder."""
    certificate = CertificateFile(Path(path))
    listed, pages = certificate.proof, certificate.pages()
    outcome = Verification(listed.number, [say("verify.file-doubled", name=name) for name in certificate.doubled])
    contents = _carried(certificate, outcome)
    if len(contents) == len(listed.files):
        with TemporaryDirectory(prefix="thermocal-", ignore_cleanup_errors=True) as scratch:
            data = extraction.unpack(listed.files, contents, Path(scratch))
            _recompute(listed, Path(scratch), data, proof.fingerprint(map(proof.sha256, contents)), outcome)
            if extract_to is not None:
                outcome.extracted = extraction.extract(listed.files, contents, Path(scratch), extract_to)
    outcome.differences += collate(pages, listed.transcript)
    _check_annotations(pages, outcome)
    of_the_method = all(map(_is_of_the_method, outcome.differences))
    if outcome.differences and of_the_method and listed.version != __version__:
        outcome.notes.insert(
            0, say(f"verify.{'corrected' if _is_earlier(listed) else 'later'}", version=listed.version)
        )
    return outcome


def _carried(certificate: CertificateFile, outcome: Verification) -> list[bytes]:
    contents = []
    for file in certificate.proof.files:
        content = certificate.carried(file)
        if content is None:
            outcome.differences.append(say("verify.file-absent", name=file.name))
            break
        if proof.sha256(content) != file.sha256:
            outcome.differences.append(say("verify.file-changed", name=file.name))
        contents.append(content)
    return contents


def _recompute(listed: Proof, folder: Path, data: Mapping[str, Path], fingerprint: str, outcome: Verification) -> None:
    def locate(name: str) -> Path:
        if name not in data:  # The job must never lead to a file on this computer.
            raise InputError(say("verify.file-absent", name=name))
        return data[name]

    try:
        case = replace(
            procedures.load(folder / JOB_NAME, folder / LAB_NAME), locate=locate, issued_earlier=_is_earlier(listed)
        )
        facts = Facts(case, procedures.reduce(case), listed.language, fingerprint)
    except InputError as error:
        zh, en = (re.sub(re.escape(str(folder)) + r"[/\\]?", "", each) for each in (error.text.zh, error.text.en))
        outcome.differences.append(say("verify.not-reducible", cause=Text(zh, en)))
        return
    printed = dict.fromkeys(_printed_facts(listed))
    texts = {**facts.texts, "amendment": str(listed.amendment)}
    for fact in (fact for fact in printed if fact.text != texts.get(fact.key)):
        fields = {"key": fact.key, "printed": fact.text, "recomputed": texts.get(fact.key) or NOTHING}
        if _is_earlier(listed) and _still_holds(fact, facts):
            entry = "deviation-dropped" if fact.key.startswith("deviations.") else "fact-revised"
            outcome.notes.append(say(f"verify.{entry}", **fields, version=listed.version))
        else:
            outcome.differences.append(say("verify.fact-differs", **fields))
    _check_omissions(listed, facts, {fact.key for fact in printed}, outcome)
    outcome.notes += [say(f"verify.is-{mark.key.removeprefix('mark.')}") for mark in facts.marks if mark in printed]


def _is_of_the_method(difference: Text) -> bool:
    """Whether a corrected method could cause it. Any other shows that the file was altered."""
    return difference.key == "verify.not-reducible" or bool(_CONCLUDED.fullmatch(difference.fields.get("key", "")))


def _is_earlier(listed: Proof) -> bool:
    theirs, ours = ([int(part) for part in re.findall(r"\d{1,9}", each)] for each in (listed.version, __version__))
    return theirs < ours


def _still_holds(fact: Fact, facts: Facts) -> bool:
    """An earlier release may have been more wary than this one, or have had a budget that was only less complete."""
    if fact.key.startswith(("deviations.", "mark.draft")):
        return True
    result = next((each.result for each in facts.results if f"{each.key}.U" == fact.key), None)
    if result is None or result.uncertainty is None or not re.fullmatch(r"\d+(\.\d+)?", fact.text):
        return False
    return float(fact.text) >= result.uncertainty.least_earlier


def _printed_facts(listed: Proof) -> Iterator[Fact]:
    transcript = listed.transcript
    for piece in (*transcript.first_margin, *transcript.later_margin, *transcript.body):
        if isinstance(piece, Fact) and piece.key not in ("page", "pages"):
            yield piece


def _check_omissions(listed: Proof, facts: Facts, printed: set[str], outcome: Verification) -> None:
    """A later release may find a result or a deviation that the issuing one did not know of. That is only noted."""
    principal = re.compile(rf"results\.({'|'.join(facts.case.procedure.principal)})\[.*\.reported")
    for key, text in facts.texts.items():
        always = _ALWAYS_STATED.fullmatch(key) or principal.fullmatch(key)
        if key in printed or not text or not (always or _STATED.fullmatch(key)):
            continue
        if always or listed.version == __version__:
            outcome.differences.append(say("verify.fact-omitted", key=key, recomputed=text))
        elif found := [each for each in facts.reduction.deviations if deviation_key(each.code, each.clause) == key]:
            outcome.notes += [
                say("verify.deviation-new", message=each.message, version=listed.version) for each in found
            ]
        else:
            outcome.notes.append(say("verify.fact-new", key=key, recomputed=text, version=listed.version))


def _check_annotations(pages: Sequence[Page], outcome: Verification) -> None:
    """Seals and signatures are added to a finished certificate, but text typed over it changes what it says."""
    for number, page in enumerate(pages, 1):
        if "/FreeText" in page.annotations:
            outcome.differences.append(say("verify.typed-over", page=number))
        elif page.annotations:
            outcome.notes.append(say("verify.annotated", page=number))
