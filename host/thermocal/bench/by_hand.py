"""A step's readings without a guided run: typed from paper, or taken from a file."""

import re
import shutil
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from statistics import median
from typing import Any, cast

from thermocal import procedures, recordings
from thermocal.bench import entries
from thermocal.bench.folder import JobFolder, column_label
from thermocal.bench.workspace import file_name, unused
from thermocal.errors import InputError
from thermocal.files import replacing
from thermocal.guided.steps import Step
from thermocal.recordings.series import Channel, ReadOptions, Series
from thermocal.wording import Text, say

Readings = Mapping[str, Any]
_OURS = ("job", "bench", "lab", "certificate", "record", "result")  # the stems of a job's own files
_OUR_SUFFIXES = (".toml", ".pdf", ".docx", ".xlsx", ".json")
_OHMS_PER_K = 0.1  # of an SPRT


def store(folder: JobFolder, step: Step, readings: Readings) -> None:
    """Put the readings into the job, but only if they can be reduced and are not another step's over again."""
    readings = {key: value for key, value in readings.items() if value is not None}
    for other in folder.steps():
        is_alike = (other.table, other.subject) == (step.table, step.subject)
        if is_alike and other.entry and _overlap(other.entry, readings):
            raise InputError(say("bench.same-stretch", file=readings["file"], step=other.label))
    readings |= _places(folder, readings) if "centre" in step.kind.columns else {}
    try:
        procedures.reduce(folder.settings(step, readings))
    except InputError as error:
        raise InputError(_in_dialog(error.text, step)) from None
    folder.store(step, readings)


def typed_lists(readings: Readings) -> Iterator[tuple[tuple[str, ...], list[float]]]:
    """Each list of typed readings, with its key."""
    for key in ("reference", "reference_ohms", "device", "display"):
        if isinstance(readings.get(key), list):
            yield (key,), readings[key]
    if isinstance(readings.get("probes"), dict):
        yield from (
            (("probes", name), values) for name, values in readings["probes"].items() if isinstance(values, list)
        )


def slips(step: Step, readings: Readings) -> Iterator[Text]:
    for key, values in typed_lists(readings) if step.kind.apart_c else ():
        margin = (step.kind.apart_c or 0) * (_OHMS_PER_K if key == ("reference_ohms",) else 1)
        if (value := entries.apart(values, margin)) is not None:
            yield say("bench.slip-apart", column=column_label(key[-1]), value=f"{value:.10g}")
    yield from _off_target(step, readings)


def data_files(folder: JobFolder) -> list[str]:
    """The folder's recordings and other makers' files, the newest first."""
    paths = [
        path for path in folder.path.iterdir() if path.is_file() and not path.is_symlink() and not _is_ours(path.name)
    ]
    return [path.name for path in sorted(paths, key=lambda path: -path.stat().st_mtime)]


def add_file(folder: JobFolder, source: Path, wanted_name: str) -> str:
    """Copy a file in, under a name that takes nothing's place."""
    name = file_name(wanted_name)
    path = unused(folder.path, f"imported_{name}" if _is_ours(name) else name)
    with replacing(path) as scratch:
        shutil.copyfile(source, scratch)
    return path.name


def read(folder: JobFolder, name: str, options: ReadOptions) -> Series:
    series = recordings.read(folder.file(name), options, folder.register.load().front_ends)
    if not len(series.seconds):
        raise InputError(say("readings.no-records", file=name))
    return series


def channel_key(series: Series, channel: Channel) -> str | int:
    """How a job names it: by its header, unless that is blank or another's too."""
    alone = channel.name and sum(each.name == channel.name for each in series.channels) == 1
    return channel.name if alone and channel.name.isprintable() else channel.column


def channel_label(channel: Channel) -> str:
    name = channel.name or f"#{channel.column}"
    return name if channel.unit in name else f"{name} ({channel.unit})"


def instant_text(series: Series, seconds: float) -> str:
    moment = series.moment(seconds)
    return f"{moment:%Y-%m-%d %H:%M:%S}" if moment else f"{seconds - series.seconds[0]:.1f}"


def instant(series: Series, typed: str) -> datetime | float | None:
    """A job's `start` or `end`, from what `instant_text` writes."""
    if not typed.strip():
        return None
    try:
        return datetime.fromisoformat(typed.strip()).replace(tzinfo=None) if series.origin else entries.number(typed)
    except ValueError:
        raise InputError(say("bench.not-a-time", typed=typed[:30])) from None


def _in_dialog(text: Text, step: Step) -> Text:
    """Readings that have been refused are not in job.toml, so their place there gives way to the column's name."""
    if text.key != "toml.at-key" or not (found := re.match(rf"{step.table}(\[1])?(\.(\w+)|$)", text.fields["key"])):
        return text
    column, cause = step.kind.say.find(f"page.role-{found[3]}") or found[3], text.fields["cause"]
    return say("readings.in-file", file=column, text=cause) if column else cast(Text, cause)


def _off_target(step: Step, readings: Readings) -> Iterator[Text]:
    """A column may agree with itself and still lack its sign, be in ohms, or belong to another point."""
    target = step.subject.get("nominal", step.subject.get("setpoint"))
    for key, values in typed_lists(readings) if target is not None else ():
        if values and key != ("reference_ohms",) and abs(median(values) - target) > entries.FIRST_MARGIN_C:
            yield say("bench.slip-off-target", column=column_label(key[-1]), value=median(values), target=target)


def _places(folder: JobFolder, readings: Readings) -> dict[str, Any]:
    """Those of the page's own layout, if these are its probes. Another maker's file says nothing of that."""
    if "file" in readings and not recordings.is_ours(folder.file(readings["file"])):
        return {}
    names = [wire.name for wire in folder.wires()]
    is_laid_out = list(readings.get("probes", ())) == names and readings.get("centre") == names[len(names) // 2]
    return folder.routine.positions(len(names)) if is_laid_out else {}


def _is_ours(name: str) -> bool:
    path = Path(name.lower())
    return name.startswith(".") or (path.stem in _OURS and path.suffix in _OUR_SUFFIXES)


def _overlap(one: Readings, other: Readings) -> bool:
    def before(end: Any, start: Any) -> bool:
        ends = [each.replace(tzinfo=None) if isinstance(each, datetime) else each for each in (end, start)]
        return None not in ends and isinstance(end, datetime) == isinstance(start, datetime) and ends[0] <= ends[1]

    apart = before(one.get("end"), other.get("start")) or before(other.get("end"), one.get("start"))
    return "file" in one and one["file"] == other.get("file") and not apart
