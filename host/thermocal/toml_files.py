"""Reading the TOML files that people edit by hand, however Notepad saved them."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from thermocal.errors import InputError
from thermocal.files import explaining, marked_encoding
from thermocal.wording import say

Tables = dict[str, Any]
Key = Sequence[str]

MAX_BYTES = 1 << 20
MAX_DEPTH = 32  # No key of ours nests more than five deep, and tomllib is quadratic in a dotted key's depth.

_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY_PART}[ \t]*+){{{MAX_DEPTH}}}")
_FULL_WIDTH = re.compile("[，。：“”‘’＝［］【】＃－０-９．\u3000\u00a0]")


def read_text(path: Path) -> str:
    """The file's text, from UTF-8 (with or without a mark), UTF-16 or GBK, with \\n line ends."""
    with explaining(path), path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise InputError(say("toml.too-large", file=path))
    understood = 0
    for encoding in _encodings(raw):
        try:
            return raw.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeDecodeError as error:
            understood = max(understood, error.start)
    raise InputError(say("toml.encoding", file=path, line=raw.count(b"\n", 0, understood) + 1))


def parse(text: str, path: Path) -> dict[str, Any]:
    """The tables in `text`; `path` names the file in an error."""
    if _DEEP_KEY.search(text):
        raise InputError(say("toml.too-deep", file=path))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(say("toml.too-deep", file=path)) from None
    except ValueError as error:
        raise _syntax_error(text, path, str(error)) from None


def get(tables: Mapping[str, Any], key: Key) -> Any:
    """The value at a dotted key, or None."""
    value: Any = tables
    for part in key:
        value = value.get(part) if isinstance(value, Mapping) else None
    return value


def _encodings(raw: bytes) -> tuple[str, ...]:
    if encoding := marked_encoding(raw):
        return (encoding,)
    if b"\0" in raw:  # UTF-16 without a mark: TOML's own signs are ASCII, so one byte of each is zero.
        return ("utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be",)
    return "utf-8", "gb18030"


def _syntax_error(text: str, path: Path, reason: str) -> InputError:
    lines = text.rstrip("\n").split("\n")
    found = re.search(r"at line (\d+)", reason)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    if "\\" in line:
        hint = "toml.hint-backslash"
    else:
        hint = "toml.hint-full-width" if _FULL_WIDTH.search(re.sub(r'"[^"]*"|#.*', "", line)) else "toml.hint-syntax"
    shown = "".join(sign if sign.isprintable() else " " for sign in line[:60])
    reason = reason.split(" (at ")[0][:80]
    return InputError(say("toml.syntax", file=path, line=number, text=shown, reason=reason, hint=say(hint)))
