"""A steam sterilizer: its thermometer over three cycles, or its chamber with one load."""

import numpy as np
from iapws.iapws97 import _PSat_T

from tests.mishaps import sterilizer
from tests.mishaps.sterilizer_display import Display, read
from tests.mishaps.trial import at, lagged, shown

CASE = "autoclave-recorded"
_READ_C = 0.05  # how far a probe may read from the truth, which moves the record at which it crosses a limit
_STEAM_C = np.arange(0, 200.0, 0.5)
_STEAM_KPA = [1000 * _PSat_T(each + 273.15) for each in _STEAM_C]


def draw(trial):
    programme = sterilizer.Programme(trial)
    if trial.rng.random() < 0.62:
        trial.job["cycles"] = Display(trial, programme).tables()
    else:
        trial.job["distribution"] = _chamber(trial, programme)


def _chamber(trial, programme):
    load, phases = trial.way("empty", "small", "full"), programme.phases
    probes = _probes(trial, programme, load)
    columns = {f"{name} (°C)": read(trial, celsius) for name, celsius in probes.items()}
    spoilt = trial.pick(*columns)
    columns[spoilt] = sterilizer.spoiled(trial, phases, columns[spoilt], "probe")
    table, kpa = {"load": load, "probes": list(probes)}, None
    if trial.mishap("display among the probes", 0.04):
        columns = {name: shown(each + trial.rng.normal(0, 0.01, len(each)), 0.01) for name, each in columns.items()}
        columns["display (°C)"], table["probes"] = shown(programme.steam + 0.8, 0.1), [*probes, "display"]
    if trial.happens("another F0", 0.15):
        table |= {"f0_temperature": 134.0, "z": 8.0}
    if trial.happens("pressure", 0.2):
        kpa, table["pressure"] = _pressure(trial, programme, columns), len(columns) + 1
        seconds = [np.arange(each.begins, each.ends) for each in phases]
    else:
        seconds = sterilizer.sampling(trial, phases, trial.pick(2, 5, 10, 15))
    for phase, each in zip(phases, seconds, strict=True):
        _truths(trial, programme.level, phase, each, np.array(list(probes.values())), kpa, table)
    return _tables(trial, phases, seconds, columns, table)


def _tables(trial, phases, seconds, columns, table):
    def write(name, taken):
        return trial.csv(name, taken, {header: values[taken] for header, values in columns.items()})

    way = trial.way("a file each", "a file each", "one table", "numbered", "windows")
    if way == "a file each":
        tables = [table | {"file": write(f"run{number}.csv", each)} for number, each in enumerate(seconds)]
        return [*tables[:2], table | {"file": write("copy.csv", seconds[0])}] if trial.mishap("a copy", 0.1) else tables
    table |= {"file": write("runs.csv", np.concatenate(seconds))}
    if way == "numbered":
        return [table | {"cycle": number} for number in (1, 2, 3)]
    return [table] if way == "one table" else [table | {"start": at(p.begins), "end": at(p.ends - 1)} for p in phases]


def _probes(trial, programme, load):
    rng, steam, dry = trial.rng, programme.steam, lagged(programme.dry, 30)
    probes = {"drain": steam - 0.1, "top": lagged(steam, 2) + rng.uniform(0, 0.4) + dry * rng.uniform(0, 3)}
    if load != "empty" or trial.pick(0, 1):
        probes["pack"] = lagged(steam, 1 if load == "empty" else trial.pick(4, 10, 20)) - dry * rng.uniform(0, 15)
    seconds, phase, last = np.arange(len(steam)), trial.pick(*programme.phases), list(probes)[-1]
    if trial.mishap("cold pack", 0.12):
        probes[last] -= rng.uniform(1.6, 20) * np.interp(
            seconds, [phase.begins, phase.comes_up + 30, phase.exhausts, phase.ends], [0, 1, 1, 0]
        )
    elif trial.mishap("late sag", 0.15):
        start = phase.exhausts - rng.uniform(70, 150)
        probes[last] -= rng.uniform(2, 12) * np.interp(
            seconds, [start, start + 15, phase.exhausts, phase.ends], [0, 1, 1, 0]
        )
    elif load != "empty" and trial.happens("small sag before the pack arrives", 0.25):
        for each in programme.phases:
            probes["pack"] -= 4 * np.interp(seconds, each.signals + np.array([-40, 0, 75, 95]), [0, 1, 1, 0])
            sag = np.interp(seconds, each.signals + np.array([25, 35, 45, 55]), [0, 1, 1, 0])
            for name in ("drain", "top"):
                probes[name] -= sag * (probes[name] - programme.level + 0.3).clip(0)
    return probes


def _pressure(trial, programme, columns):
    trial.lab["standards"]["gauge"] = {"kind": "pressure", "mpe": 2, "range": [0, 500]}
    trial.job["standards"]["pressure"] = "gauge"
    kpa = np.interp(programme.steam, _STEAM_C, _STEAM_KPA) + 10 * trial.happens("air", 0.2)
    kpa = np.where(programme.dry, 10, kpa)
    for phase in () if trial.mishap("log starts in a vacuum", 0.3) else programme.phases:
        kpa[phase.begins : phase.begins + 10] = 101.3
    header, zero = trial.pick(("P (kPa abs)", 0), ("P (kPa gauge)", 100.5), ("P (kPa)", 0), ("P (kPa)", 100.5))
    if trial.mishap("pressure marked wrongly", 0.15):
        header, zero = trial.pick(("P (kPa abs)", 100.5), ("P (kPa gauge)", 0))
    columns[header] = np.round(kpa - zero + trial.rng.normal(0, 0.1, len(kpa)), 1)
    return kpa


def _truths(trial, level, phase, seconds, celsius, kpa, table):
    """By record times, of the true temperatures, in the phase that the sterilizer really ran."""
    whole = celsius[:, phase.begins : phase.ends]
    rates = 10 ** ((whole - table.get("f0_temperature", 121.1)) / table.get("z", 10))
    f0, slowest_s = rates.sum(axis=1).min() / 60, np.diff(seconds).max(initial=0)
    trial.truth("f0", f0, f0 * 0.02 + rates.max() * min(slowest_s, 15) / 60)
    steamed = seconds[(seconds >= phase.comes_up) & (seconds <= phase.exhausts + 90)]
    found = [_figures(level + by, steamed, celsius[:, steamed], phase) for by in (0, -_READ_C, _READ_C)]
    for quantity in ("equilibration_time", "holding_time", "plateau_time"):
        values = [each.get(quantity, np.nan) for each in found]
        trial.truth(quantity, found[0].get(quantity), 2 * np.nan_to_num(np.ptp(values)) + min(slowest_s, 15))
    window = found[0].get("window", steamed[:1])
    held = celsius[:, window]
    means = celsius[:, window[0] : window[-1] + 1].mean(axis=1, keepdims=True)
    trial.truth("fluctuation", np.abs(held - means).max())
    trial.truth("uniformity", np.ptp(held, axis=0).max())
    trial.truth("band", held.max() - level)
    if kpa is not None:
        step_kpa = np.abs(np.diff(kpa[window[0] - 2 : window[-1] + 3])).max()
        trial.truth("pressure_min", kpa[window].min(), 2 + step_kpa)
        trial.truth("pressure_max", kpa[window].max(), 2)
        means = (held - np.interp(kpa[window], _STEAM_KPA, _STEAM_C)).mean(axis=1)
        trial.truth("saturation_difference", means[np.argmax(np.abs(means))])


def _figures(level, seconds, celsius, phase):
    hot, in_band = celsius >= level, ((celsius >= level) & (celsius <= level + 3)).all(axis=0)
    if not hot.all(axis=0).any():
        return {}
    arrival, start, end = seconds[hot.any(axis=0)][0], *seconds[hot.all(axis=0)][[0, -1]]
    end = max(end, seconds[seconds <= phase.exhausts][-1])
    stretches = np.split(seconds[in_band], np.flatnonzero(np.diff(np.flatnonzero(in_band)) > 1) + 1)
    return {
        "equilibration_time": start - arrival,
        "holding_time": max(np.ptp(each) if len(each) else 0 for each in stretches),
        "plateau_time": end - arrival,
        "window": seconds[(seconds >= start) & (seconds <= end)],
    }
