"""Blank jobs and a blank lab.toml, with comments in one language.

In their sources, `#zh` and `#en` begin a comment in that language, and `#` directly before a key or
table marks an example. Examples stay commented out, so that no made-up figure can reach a certificate.
"""

import re
from importlib.resources import files
from pathlib import Path

from thermocal.errors import InputError
from thermocal.files import write_files
from thermocal.reduction import lab
from thermocal.specifications import PROCEDURES
from thermocal.wording import Language, say

_DETAILS = "#details\n"  # where the tables that every job has go


def job(procedure: str, language: Language) -> str:
    own = _read(PROCEDURES[procedure].package, "blank")
    return _in_language(own.replace(_DETAILS, _read(__package__, "blank_details")), language)


def laboratory(language: Language) -> str:
    return _in_language(_read(__package__, "blank_lab"), language)


def write(procedure: str, folder: Path, language: Language) -> list[Path]:
    """Write job.toml, and lab.toml unless one already serves this folder."""
    texts = {folder / "job.toml": job(procedure, language)}
    if (folder / "job.toml").exists():
        raise InputError(say("procedures.exists", path=folder / "job.toml"))
    if lab.find(folder) is None:
        texts[folder / lab.FILE_NAME] = laboratory(language)
    write_files({path: text.encode() for path, text in texts.items()})
    return list(texts)


def _read(package: str, name: str) -> str:
    return files(package).joinpath(f"{name}.toml").read_text(encoding="utf-8")


def _in_language(text: str, language: Language) -> str:
    text = re.sub(rf"^#{language} ", "# ", text, flags=re.MULTILINE)
    return re.sub(r"^#(zh|en) .*\n", "", text, flags=re.MULTILINE)
