"""A column number that is out by one picks a plausible column. Its heading may betray it."""

import re
from collections.abc import Sequence

import numpy as np

from thermocal.reduction.tracks import Track
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

_SETTING = re.compile(r"设定|\bset[ _-]?(point|temp|value)|\bsv\b|^(sp|set)\s*([(\[（/]|$)", re.IGNORECASE)
_MEAN = re.compile(r"平均|\b(avg|average|mean)\b", re.IGNORECASE)
_EXTREME = re.compile(r"最[高低大小]|\b(max|maximum|minimum)\b|(?<!/)(?<!\d )\bmin\b", re.IGNORECASE)
_CORRECTED = re.compile(r"修正后|已修正|\bcorrected\b", re.IGNORECASE)
_SURROUNDINGS = re.compile(r"恒温槽|槽温|标准|参考|\b(bath|sprt|ref|reference)\b", re.IGNORECASE)
_DEVICE = re.compile(r"被[校检测]|dut|uut|device|logger", re.IGNORECASE)
_DISPLAY = re.compile(r"显示|示值|报警[器仪](读数|温度|\s*([(\[（/]|$))|display|shown", re.IGNORECASE)


def is_display(name: str) -> bool:
    """Whether it is named as what the device shows."""
    return bool(_DISPLAY.search(name) or _DEVICE.search(name)) and not is_other(name)


def is_other(name: str) -> bool:
    """Whether it is named as something that a display is not."""
    return any(each.search(name) for each in (_SETTING, _SURROUNDINGS, _EXTREME))


def is_surroundings(name: str) -> bool:
    """Whether it is named as the reference, or as the bath's own reading."""
    return bool(_SURROUNDINGS.search(name)) and not (_SETTING.search(name) or _DEVICE.search(name))


def check(sheet: Worksheet, track: Track, *, is_device: bool) -> None:
    if _SETTING.search(track.name):
        _doubt(sheet, track, "setting")
    elif _EXTREME.search(track.name):
        _doubt(sheet, track, "statistic")
    elif _CORRECTED.search(track.name) and track.values.unit == "°C" and _is_changed(track):
        _doubt(sheet, track, "corrected")
    elif is_device and is_surroundings(track.name):
        _doubt(sheet, track, "surroundings")


def check_probes(sheet: Worksheet, tracks: Sequence[Track]) -> None:
    """If all are named as means, each is its own probe's over an interval."""
    odd = [track for track in tracks if _MEAN.search(track.name)]
    for track in odd if len(odd) < len(tracks) else ():
        _doubt(sheet, track, "statistic")


def _is_changed(track: Track) -> bool:
    return not np.array_equal(track.values.read, track.celsius, equal_nan=True)


def _doubt(sheet: Worksheet, track: Track, kind: str) -> None:
    sheet.doubt("suspect-reading", say(f"readings.named-{kind}", file=track.file, channel=track.name))
