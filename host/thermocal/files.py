"""Files on disk. A full disk, a locked file or Ctrl-C leaves the old contents whole."""

import codecs
import errno
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from thermocal.errors import InputError, ThermocalError
from thermocal.wording import say

_CAUSES = {
    errno.ENOENT: "missing",
    errno.EISDIR: "is-folder",
    errno.EEXIST: "not-folder",
    errno.ENOTDIR: "not-folder",
    errno.ENOSPC: "disk-full",
    errno.EACCES: "denied",
    errno.EPERM: "denied",
    errno.EROFS: "denied",
}
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),  # first, as it may begin like UTF-16's
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's byte-order mark names, if it begins with one."""
    return next((name for marks, name in _MARKS if start.startswith(marks)), None)


def explain(error: OSError, path: Path | None = None) -> InputError:
    """The operating system's refusal, in words that give the way out."""
    cause = _CAUSES.get(error.errno or 0, "other")
    return InputError(say(f"files.{cause}", path=path or error.filename or "thermocal", reason=error.strerror or error))


@contextmanager
def explaining(path: Path | None = None) -> Iterator[None]:
    """Within the block, the operating system's refusal is an InputError."""
    try:
        yield
    except OSError as error:
        raise explain(error, path) from error


def as_reported(error: ThermocalError | OSError) -> ThermocalError:
    return explain(error) if isinstance(error, OSError) else error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place only if the block succeeds."""
    scratch = path.with_name(f".{path.stem[:40]}.{os.urandom(4).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            path.open("r+b").close()  # On Windows this fails while Excel or a PDF viewer holds the file.
        yield scratch
        _sync(scratch)
        os.replace(scratch, path)
    except OSError as error:
        raise explain(error, path) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file, or none: no file is replaced until all are on disk."""
    with ExitStack() as stack:
        for path, content in contents.items():
            scratch = stack.enter_context(replacing(path))
            scratch.write_bytes(content)
            _sync(scratch)


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())
