"""Writing a certificate's files into a folder, never outside it and never over another file."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

import tomlkit

from thermocal import toml_files
from thermocal.documents.package import JOB_NAME, LAB_NAME
from thermocal.documents.proof import Carried
from thermocal.errors import InputError
from thermocal.files import write_files
from thermocal.wording import say

# What Windows refuses or takes for a device, as a part of a path. That includes "..".
_UNSAFE = re.compile(
    r'[\x00-\x1f<>:"|?*\ud800-\udfff]|[. ]$|^(con|prn|aux|nul|com.|lpt.|conin\$|conout\$) *(\.|$)', re.I
)
_LONGEST_PATH_BYTES = 200


def places(files: Sequence[Carried]) -> list[PurePosixPath]:
    """Where each file goes: where the job looks for it if that is within the job's folder, else beside the job."""
    found: list[PurePosixPath] = []
    taken = [PurePosixPath(JOB_NAME), PurePosixPath(LAB_NAME)]
    for file in files:
        own = PurePosixPath(file.name.replace("\\", "/"))
        if file.role in ("job", "lab"):
            found.append(PurePosixPath(JOB_NAME if file.role == "job" else LAB_NAME))
            continue
        suffix = re.sub(r"[^.\w]|\.$", "", own.suffix[:9], flags=re.ASCII)
        numbered = (PurePosixPath(f"data-{n + 1}{suffix}") for n in range(len(taken) + 1))
        choices = [own, PurePosixPath(own.name), *numbered]
        found.append(next(path for path in choices if _is_safe(path) and not _collides(path, taken)))
        taken.append(PurePosixPath(found[-1].as_posix().lower()))
    return found


def _is_safe(path: PurePosixPath) -> bool:
    if not path.parts or path.is_absolute() or any(map(_UNSAFE.search, path.parts)):
        return False
    return len(str(path).encode()) <= _LONGEST_PATH_BYTES


def _collides(path: PurePosixPath, taken: Sequence[PurePosixPath]) -> bool:
    path = PurePosixPath(path.as_posix().lower())
    return any(path.is_relative_to(other) or other.is_relative_to(path) for other in taken)


def unpack(files: Sequence[Carried], contents: Sequence[bytes], folder: Path) -> dict[str, Path]:
    """Write the files as they are into an empty folder. Returns each data file's path by its name in the job."""
    paths = [folder / place for place in places(files)]
    for path, content in zip(paths, contents, strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return {file.name: path for file, path in zip(files, paths, strict=True) if file.role == "data"}


def extract(files: Sequence[Carried], contents: Sequence[bytes], unpacked: Path, folder: Path) -> list[Path]:
    """Give the job back in `folder`, changed only where it named a file outside its own folder."""
    where = places(files)
    wanted = {folder / place: content for place, content in zip(where, contents, strict=True)}
    moved = {
        file.name: str(place)
        for file, place in zip(files, where, strict=True)
        if file.role == "data" and place != PurePosixPath(file.name.replace("\\", "/"))
    }
    if moved:
        job = tomlkit.parse(toml_files.read_text(unpacked / JOB_NAME))
        _rename_files(job, moved)
        wanted[folder / JOB_NAME] = tomlkit.dumps(job).encode()
    for path, content in wanted.items():
        is_other = path.exists() and not (path.is_file() and path.read_bytes() == content)
        if is_other or path.is_symlink() or not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(say("verify.in-the-way", path=path))
    write_files({path: content for path, content in wanted.items() if not path.exists()})
    return list(wanted)


def _rename_files(node: object, moved: Mapping[str, str]) -> None:
    if isinstance(node, dict):
        if isinstance(name := node.get("file"), str) and name.strip() in moved:
            node["file"] = moved[name.strip()]
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            _rename_files(child, moved)
