"""The files that a certificate carries: the job, its share of lab.toml, the raw data and the laboratory's images."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

import tomlkit

from thermocal import toml_files
from thermocal.documents import proof, typesetter
from thermocal.documents.pdf import Attachment
from thermocal.documents.proof import Carried, Role
from thermocal.errors import InputError
from thermocal.files import explaining
from thermocal.reduction.case import Case
from thermocal.reduction.results import Reduction
from thermocal.wording import say

JOB_NAME, LAB_NAME = "job.toml", "lab.toml"
_IMAGE_KEYS = ("logo", "accreditation_mark")
_MAX_IMAGE_BYTES = 10 << 20


@dataclass(frozen=True)
class Package:
    files: list[Carried]
    attachments: list[Attachment]
    images: dict[str, bytes]  # by their keys in lab.toml
    inputs: list[Path]  # every file that was read


def pack(case: Case, reduction: Reduction) -> Package:
    named = {key: name for key in _IMAGE_KEYS if (name := getattr(case.lab.lab, key))}
    paths = {key: case.locate(str(case.lab_path.parent.absolute() / name)) for key, name in named.items()}
    images = {key: _image(case, key, path) for key, path in paths.items()}
    renamed = {key: key + _suffix(name) for key, name in named.items()}
    inputs = [case.path, case.lab_path, *reduction.sources.values(), *paths.values()]
    if sum(path.stat().st_size for path in inputs) > proof.MAX_CARRIED_BYTES:
        raise InputError(say("report.too-much-data", file=case.path, megabytes=proof.MAX_CARRIED_BYTES >> 20))
    contents: list[tuple[Role, str, bytes]] = [
        ("job", JOB_NAME, _read(case.path)),
        ("lab", LAB_NAME, _excerpt(case, reduction, renamed).encode()),
    ]
    contents += [("image", renamed[key], image) for key, image in images.items()]
    contents += [("data", name, _read(path)) for name, path in reduction.sources.items()]
    package = Package([], [], images, inputs)
    for role, name, content in contents:
        attachment = _attachment_name(name, package.files)
        package.attachments.append(Attachment(attachment, content, name))
        package.files.append(
            Carried(role=role, name=name, attachment=attachment, size=len(content), sha256=proof.sha256(content))
        )
    return package


def _read(path: Path) -> bytes:
    with explaining(path):
        return path.read_bytes()


def _image(case: Case, key: str, path: Path) -> bytes:
    if not path.is_file():
        raise InputError(say("report.no-image", file=case.lab_path, key=key, path=path))
    content = _read(path) if path.stat().st_size <= _MAX_IMAGE_BYTES else b""
    if not typesetter.accepts({"image": key}, {key: content}):
        raise InputError(
            say("report.bad-image", file=case.lab_path, key=key, path=path, megabytes=_MAX_IMAGE_BYTES >> 20)
        )
    return content


def _excerpt(case: Case, reduction: Reduction, images: Mapping[str, str]) -> str:
    """lab.toml without its comments, and without whatever this job did not use: the customer gets a copy."""
    tables = toml_files.parse(toml_files.read_text(case.lab_path), case.lab_path)
    budgeted = {(result.quantity, result.unit) for result in reduction.results if result.uncertainty}
    kept: dict[str, Any] = {
        "format": tables["format"],
        "lab": {**tables.get("lab", {}), **images},
        "specifications": {
            name: number for name, number in case.lab.specifications.items() if name == case.procedure.name
        },
        "standards": {name: tables["standards"][name] for name in case.standard_names.values()},
        "front_ends": {name: tables["front_ends"][name] for name in reduction.front_ends},
    }
    for key in ("budget_terms", "cmc"):
        written = zip(tables.get(key, []), getattr(case.lab, key), strict=True)
        kept[key] = [
            table for table, own in written if any(own.enters(case.procedure.name, *each) for each in budgeted)
        ]
    return tomlkit.dumps({key: table for key, table in kept.items() if table})


def _suffix(name: str) -> str:
    suffix = PureWindowsPath(name).suffix
    return suffix if re.fullmatch(r"\.[A-Za-z0-9]{1,8}", suffix) else ""


def _attachment_name(name: str, earlier: list[Carried]) -> str:
    """The file's own name if every PDF reader can list it and no other attachment has it."""
    own, taken = PureWindowsPath(name).name, {proof.NAME, *(file.attachment.lower() for file in earlier)}
    if re.fullmatch(r"(?!attached-)\w[\w.-]{0,80}", own, re.ASCII) and own.lower() not in taken:
        return own
    return f"attached-{len(earlier) + 1}{_suffix(name)}"
