"""The folder that the bench works in. Every path that comes from a request or a job passes through `inside`."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path, PureWindowsPath

from thermocal.errors import InputError
from thermocal.reduction import lab
from thermocal.wording import say

JOB_FILE = "job.toml"

_DEEPEST = 4  # year / customer / department / job
_LONGEST_NAME, _LONGEST_SUFFIX = 80, 10
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]')
_DEVICES = re.compile(r"(?i)(con|conin\$|conout\$|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\..*)?")  # on Windows


class Workspace:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def inside(self, folder: Path, name: str) -> Path:
        """`name` from `folder`, refused if it leads out of the workspace, by a link or otherwise."""
        # Merely resolving \\server\share would make Windows contact that server.
        if "\0" not in name and (not PureWindowsPath(name).anchor or Path(name).is_relative_to(self.root)):
            path = folder / name.replace("\\", "/")
            if Path(os.path.realpath(path)).is_relative_to(self.root):
                return path
        raise InputError(say("bench.outside", name=name[:200], root=self.root))

    def lab_path(self, folder: Path) -> Path:
        """The lab.toml that commands would find from `folder`, or where a new one belongs."""
        found = lab.find(folder)
        if found is None or not found.is_relative_to(self.root):
            found = self.root / lab.FILE_NAME
        return self.inside(found.parent, found.name)

    def lab_paths(self) -> list[Path]:
        """The root's, and any other that a job uses: `thermocal new` and `demo` may give a job its own."""
        found = []
        for name in (".", *self.job_names()):
            with suppress(InputError):  # That job says so itself.
                found.append(self.lab_path(self.root / name))
        return list(dict.fromkeys(found))

    def job_names(self) -> Iterator[str]:
        """Each folder with a job, from the root, which is "." itself. Links are not followed."""
        for folder, subfolders, files in os.walk(self.root):
            relative = Path(folder).relative_to(self.root)
            subfolders[:] = sorted(n for n in subfolders if not n.startswith(".") and len(relative.parts) < _DEEPEST)
            if JOB_FILE in files:
                yield relative.as_posix()


def file_name(wanted: str) -> str:
    """The nearest name that is one file or folder on every system."""
    name = _FORBIDDEN.sub("_", wanted).strip(" .")
    stem, suffix = os.path.splitext(name)
    if len(name) > _LONGEST_NAME:
        name = (stem[: _LONGEST_NAME - _LONGEST_SUFFIX] + suffix[:_LONGEST_SUFFIX]).rstrip(" .")
    return f"_{name}" if not name or _DEVICES.fullmatch(name) else name


def unused(folder: Path, name: str) -> Path:
    """`name` in `folder`, numbered if need be so that nothing is overwritten."""
    stem, suffix = os.path.splitext(name)
    candidates = (folder / (name if number == 1 else f"{stem}_{number}{suffix}") for number in count(1))
    return next(path for path in candidates if not os.path.lexists(path))
