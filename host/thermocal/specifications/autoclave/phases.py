"""Which stays of a recording are sterilizing phases (3.5 of JJF 1308), for the thermometer and for annex B alike."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.tracks import Track, interval_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import faults, stays
from thermocal.specifications.autoclave.stays import LEVEL_C, NEAR_C, PULSE_S, Stay
from thermocal.wording import Text, listing, say

CYCLES = 3  # 6.2.2, B.3.4
_DRYING_WITHIN_S = 1800.0  # A later stay is not the same cycle's,
_DOOR_OPEN_C = 40.0  # and neither is one after the probe has been this cool.
_PULSE_C = 8.0  # the least rise and fall that is a pulse
_STEAM_C = 105.0  # A curve that stays lower has no sterilizing phase at any temperature.


@dataclass(frozen=True)
class Cycle:
    """A sterilizing phase, and the part of the recording that is its cycle's."""

    stay: Stay
    from_s: float
    until_s: float
    reheats: bool  # Drying took the probe back to the temperature.


@dataclass(frozen=True)
class Found:
    cycles: list[Cycle]
    is_clear: bool = True  # If not, some of them may be drying.
    passed_over: bool = False  # Something else reached the temperature.


def find(seconds: Floats, celsius: Floats, level: float) -> Found:
    sound = np.isfinite(celsius) & ~faults.wild(seconds, celsius)
    seconds, celsius = seconds[sound], celsius[sound]
    if not len(celsius) or celsius.max() < min(_STEAM_C, level - stays.LEFT_C):
        return Found([])
    every = stays.find(seconds, celsius, level)
    if not every:  # It ran a cooler programme.
        every = [replace(each, is_low=True) for each in stays.find(seconds, celsius, celsius.max() - stays.SAG_C)]
    long = [each for each in every if each.could_be_programme or (each.held_s >= PULSE_S and not each.is_low)]
    kept, is_clear = _sterilizing(long or [max(every, key=lambda each: each.held_s)])
    others = [each for each in every if each not in kept and each.celsius[each.records].max() >= level]
    ends_s = [-np.inf, *(_between(stay, following, long) for stay, following in pairwise(kept)), np.inf]
    cycles = [
        Cycle(stay, from_s, until_s, any(stay.end_s < each.start_s < until_s for each in others if each in long))
        for stay, (from_s, until_s) in zip(kept, pairwise(ends_s), strict=True)
    ]
    return Found(cycles, is_clear, bool(others))


def in_track(sheet: Worksheet, key: str, track: Track, celsius: Floats, level: float) -> Found:
    """At least one cycle. `celsius` has a value for each of the track's records."""
    found = find(track.seconds, celsius, level)
    if not found.cycles:
        highest = fixed(np.nanmax(celsius), 2) if np.isfinite(celsius).any() else "—"
        raise sheet.error(key, say("autoclave.never-reached", file=track.file, at=plain(level), highest=highest))
    for cycle in found.cycles:
        if _follows_cooler_phase(cycle):
            _doubt_drying(sheet, track, cycle.stay)
    if found.passed_over:
        sheet.warn(say("autoclave.pulse", file=track.file, at=plain(level)))
    return found


def chosen(sheet: Worksheet, key: str, track: Track, found: Found, number: int | None) -> list[Cycle]:
    """The cycle with this number, or all those of the job's programme."""
    cycles = found.cycles
    if number is not None:
        if number > len(cycles):
            raise sheet.error(f"{key}.cycle", say("autoclave.no-such-cycle", file=track.file, found=len(cycles)))
        if number > 1 and not found.is_clear:
            _doubt_drying(sheet, track, cycles[number - 1].stay)
        return [cycles[number - 1]]
    if not found.is_clear:
        spans = listing([span(track, each.stay.start_s, each.stay.end_s) for each in cycles])
        raise sheet.error(f"{key}.start", say("autoclave.which-stay", file=track.file, spans=spans))
    hotter = [each for each in cycles if each.stay.hold_c > each.stay.level + NEAR_C]
    if len(cycles) - len(hotter) < CYCLES:
        return cycles
    for stay in (each.stay for each in hotter):
        when = span(track, stay.start_s, stay.end_s)
        sheet.note(say("autoclave.other-programme", file=track.file, span=when, found=fixed(stay.hold_c, 1)))
    return [each for each in cycles if each not in hotter]


def span(track: Track, start_s: float, end_s: float) -> Text:
    return say("autoclave.span", first=track.stamp(start_s), last=track.stamp(end_s))


def check_phase(sheet: Worksheet, name: Text, stay: Stay, level: float, clause: str) -> None:
    if stay.length_s < PULSE_S:
        sheet.deviate("incomplete-cycle", clause, say("autoclave.brief", run=name, found=fixed(stay.length_s, 0)))
    if stay.hold_c > level + NEAR_C:
        message = say("autoclave.off-level", run=name, found=fixed(stay.hold_c, 2), at=plain(level))
        sheet.deviate("off-nominal", clause, message)


def _doubt_drying(sheet: Worksheet, track: Track, stay: Stay) -> None:
    when = span(track, stay.start_s, stay.end_s)
    sheet.doubt("phase-unclear", say("autoclave.may-be-drying", file=track.file, span=when))


def _follows_cooler_phase(cycle: Cycle) -> bool:
    """A programme ran far below the temperature and let its steam out, and this stay came next, without pulses."""
    stay = cycle.stay
    first = int(np.searchsorted(stay.seconds, max(cycle.from_s, stay.start_s - _DRYING_WITHIN_S)))
    seconds, celsius = stay.seconds[first : stay.first], stay.celsius[first : stay.first]
    rise = int(np.flatnonzero(celsius < _STEAM_C - stays.LEFT_C).max(initial=0))
    if not rise or (top_c := celsius[:rise].max()) < _STEAM_C:
        return False
    for each in stays.find(seconds[:rise], celsius[:rise], top_c - stays.SAG_C):
        between, is_cooler = celsius[each.last :], _STEAM_C - LEVEL_C < each.hold_c < stay.level - stays.LEFT_C
        if is_cooler and each.first and each.could_be_programme and between.min() > _DOOR_OPEN_C:
            return not _has_pulses(between)
    return False


def _sterilizing(candidates: list[Stay]) -> tuple[list[Stay], bool]:
    """Each stay is judged beside the last that was kept: drying comes after a sterilizing phase, and is unlike it."""
    kept, is_clear = candidates[:1], True
    for previous, stay in pairwise(candidates):
        before, between = kept[-1], stay.celsius[previous.last : stay.first]
        if stay.start_s - previous.end_s > _DRYING_WITHIN_S or between.min() < _DOOR_OPEN_C or _alike(stay, before):
            kept.append(stay)
        elif _is_short(before, stay) and not before.is_cut:
            is_clear &= not stay.creeps_beside(before)
            kept.append(stay)
        elif _has_pulses(between):
            kept[-1:] = _of_two_cycles(before, stay)
        elif not _is_drying(stay, before):
            kept.append(stay)
            is_clear = False
    return (_of_programmes(kept) if is_clear else kept), is_clear


def _is_drying(stay: Stay, before: Stay) -> bool:
    is_cooler = stay.is_low and stay.hold_c < before.hold_c - 2 * LEVEL_C
    return stay.creeps_beside(before) or stay.is_slower(before, 2) or is_cooler or _is_short(stay, before)


def _is_short(stay: Stay, other: Stay) -> bool:
    return not stay.could_be_programme and stay.held_s < other.held_s / 2


def _of_two_cycles(before: Stay, stay: Stay) -> list[Stay]:
    """Pulses lie between them. The earlier may be a chamber that was warming up, and the later drying in pulses."""
    if _as_long(stay, before):
        return [before, stay]
    if stay.creeps_beside(before):
        return [before]
    was_dry = before.creeps_beside(stay) or (before.first == 0 and abs(before.hold_c - stay.hold_c) > LEVEL_C)
    return [stay] if was_dry else [before, stay]


def _of_programmes(kept: list[Stay]) -> list[Stay]:
    """Without the short ones, and without cool ones that are unlike any that reached the temperature."""
    long = [each for each in kept if not any(_is_short(each, other) for other in kept)]
    hot = [each for each in long if not each.is_low]
    return [
        each
        for each in long
        if not (hot and each.is_low) or each.hold_c >= each.level - stays.SAG_C or _as_long(each, hot[0])
    ]


def _alike(stay: Stay, other: Stay) -> bool:
    """As two runs of one programme are."""
    if stay.creeps_beside(other) or other.creeps_beside(stay) or stay.is_slower(other, 2.5):
        return False
    apart_c, rise_alike = (
        abs(stay.hold_c - other.hold_c),
        not (stay.is_slower(other, 1.5) or other.is_slower(stay, 1.5)),
    )
    if _as_long(stay, other):
        return apart_c <= (stays.SAG_C if rise_alike else LEVEL_C)
    shorter, longer = sorted((stay, other), key=lambda each: each.top_s)
    return apart_c <= LEVEL_C and rise_alike and (shorter.is_cut or longer.top_s <= 1.6 * shorter.top_s)


def _as_long(stay: Stay, other: Stay) -> bool:
    return abs(stay.top_s - other.top_s) <= 0.15 * other.top_s + 2 * interval_s(stay.seconds)


def _has_pulses(celsius: Floats) -> bool:
    lowest_before, lowest_after = np.minimum.accumulate(celsius), np.minimum.accumulate(celsius[::-1])[::-1]
    return bool((celsius - np.maximum(lowest_before, lowest_after) >= _PULSE_C).any())


def _between(stay: Stay, following: Stay, every: list[Stay]) -> float:
    """The coolest moment after one cycle's drying and before the next one's sterilizing phase."""
    dried = [each.last for each in every if stay.last <= each.last < following.first and each.could_be_programme]
    last = max(dried, default=stay.last)
    return float(stay.seconds[last + np.argmin(stay.celsius[last : following.first])])
