"""Annex B of JJF 1308: which runs a job has for each load, and what the certificate says of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import plain
from thermocal.reduction.tracks import Track
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import faults, phases
from thermocal.specifications.autoclave.job import Distribution, Job
from thermocal.specifications.autoclave.run import CLAUSE, PROBES, Run
from thermocal.wording import listing, say


def reduce(sheet: Worksheet, autoclave: Job, level: float) -> list[Run]:
    done: list[Run] = []
    for number, table in enumerate(autoclave.distribution, 1):
        key = f"distribution[{number}]"
        tracks = _probes(sheet, key, autoclave, table)
        base, hottest = next(iter(tracks.values())), np.fmax.reduce([track.celsius for track in tracks.values()])
        for cycle in phases.chosen(sheet, key, base, phases.in_track(sheet, key, base, hottest, level), table.cycle):
            run = Run(sheet, key, table, level, tracks, cycle, 1 + sum(each.table.load == table.load for each in done))
            if same := [each for each in done if run.footprint.repeats(each.footprint)]:
                sheet.deviate("too-few-cycles", CLAUSE, say("autoclave.counted-once", run=same[0].name))
            else:
                run.reduce()
                done.append(run)
    _say_loads(sheet, done)
    _say_settings(sheet, done)
    return done


def _probes(sheet: Worksheet, key: str, autoclave: Job, table: Distribution) -> dict[str, Track]:
    """Without those that took no part in the cycle, whose readings would hide it."""
    named = Meter(sheet, "reference").tracks(f"{key}.probes", table, table.probes)
    tracks = {name: track.narrowed() for name, track in named.items()}
    displays = set(_displays(sheet, autoclave))
    for name, track in list(tracks.items()):
        others = [each.celsius for each in tracks.values() if each is not track]
        where = {"file": track.file, "channel": name}
        if sheet.channel_id(track) in displays:
            raise sheet.error(f"{key}.probes", say("autoclave.display-named", channel=name))
        if track.name in displays:
            sheet.deviate("probe-fault", CLAUSE, say("autoclave.display-as-probe", **where))
        if others and np.isfinite(track.celsius).any() and faults.is_dead(track.celsius, np.fmax.reduce(others)):
            sheet.deviate("probe-fault", CLAUSE, say("autoclave.dead", **where))
            del tracks[name]
    return tracks


def _displays(sheet: Worksheet, autoclave: Job) -> Iterator[object]:
    """The channels that are the device's; and their headers, where a file has the reference beside them."""
    for number, table in enumerate(autoclave.cycles, 1):
        if not isinstance(table.device, list):
            track = Meter(sheet).track(f"cycles[{number}].device", table, table.device, by_shape=True)
            yield sheet.channel_id(track)
            if len(table.sources) == 1 and isinstance(table.device, str) and isinstance(table.reference, str):
                yield track.name


def _say_loads(sheet: Worksheet, done: Sequence[Run]) -> None:
    if not done:
        sheet.omit(sheet.say("forms.distribution"))
    for load in PROBES if done else ():
        runs, name = [each for each in done if each.table.load == load], say(f"autoclave.{load}")
        if not runs:
            sheet.omit(say("autoclave.load-test", load=name))
            continue
        if len(runs) < phases.CYCLES:
            sheet.deviate("too-few-cycles", CLAUSE, say("autoclave.too-few-runs", load=name, found=len(runs)))
        counts = [str(each.probes) for each in runs]
        probes, spans = listing(counts if len(set(counts)) > 1 else counts[:1]), listing([each.span for each in runs])
        sheet.note(say("autoclave.runs-done", load=name, count=len(runs), probes=probes, spans=spans))


def _say_settings(sheet: Worksheet, done: Sequence[Run]) -> None:
    """F0's base and z, and the runs without a pressure."""
    settings = {(each.table.f0_temperature, each.table.z) for each in done}
    for base_c, z in sorted(settings):
        names = listing([each.name for each in done if (each.table.f0_temperature, each.table.z) == (base_c, z)])
        basis = say("autoclave.f0-basis", base=plain(base_c), z=plain(z))
        sheet.note(basis if len(settings) == 1 else say("autoclave.of-runs", runs=names, text=basis))
    without = [each.name for each in done if each.table.pressure is None]
    if len(without) == len(done):
        if done:
            sheet.omit(say("autoclave.chamber-pressure"))
        if "pressure" in sheet.case.standards:
            sheet.note(say("autoclave.gauge-unused"))
    elif without:
        sheet.omit(say("autoclave.pressure-of", runs=listing(without)))
