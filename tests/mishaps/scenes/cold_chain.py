"""A cold-chain logger at its points, and plunged into a second bath."""

import numpy as np

from tests.mishaps import bath
from tests.mishaps.trial import at, shown

CASE = "logger-annex-c"


def draw(trial):
    rng, job = trial.rng, trial.job
    sensor, resolution = trial.way("internal", "external"), trial.pick(0.1, 0.1, 0.01)
    job["device"] |= {"sensor": sensor, "resolution": resolution, "range": [-20, 20]}
    job |= {"rtp_after": 25.48371 + round(rng.uniform(-4e-4, 4e-4), 5), "customer_points": True}
    band_c, tau_s = (0.04, rng.uniform(60, 400)) if sensor == "internal" else (0.02, rng.uniform(8, 40))
    if sensor == "internal":
        trial.lab["standards"]["bench-bath"] |= {"chamber": True, "uniformity": 0.05, "fluctuation": 0.04}
    offset_c, slope = rng.uniform(-0.5, 0.5) * (5 if trial.happens("failing device", 0.15) else 1), rng.normal(0, 0.005)
    timed = trial.happens("response", 0.6)
    if timed:
        job["response"] = _response(trial, tau_s, resolution)
    nominals = trial.pick([0.0, -10.0, 10.0], [0.0, 10.0, 20.0], [0.0, -20.0, 20.0])
    setting = bath.Setting(nominals, 4, band_c, 0.2, resolution, tau_s, lambda c: offset_c + slope * c, timed)
    job["points"], taken = bath.points(trial, setting)
    for celsius, _ in taken:
        trial.truth("indication_error", setting.error(celsius.mean()))


def _response(trial, tau_s, resolution):
    rng, (initial, final) = trial.rng, trial.pick((-16, 16), (16, -16))
    slow = rng.uniform(0.05, 0.25) * trial.mishap("slow tail", 0.15)

    def done(seconds):
        after = np.maximum(seconds, 0)
        return 1 - (1 - slow) * np.exp(-after / tau_s) - slow * np.exp(-after / tau_s / 8)

    fine = np.arange(0, 40 * tau_s, 0.02)
    took_s = float(np.diff(np.interp([0.1, 0.9], done(fine), fine))[0])
    trial.truth("response_time", took_s)
    if trial.happens("stopwatch", 0.2):
        trial.lab["standards"]["timer"], trial.job["standards"]["timer"] = {"kind": "other"}, "timer"
        return {"seconds": round(took_s + rng.uniform(-0.5, 0.5), 1), "initial": initial, "final": final}
    interval_s = max(
        1, int(took_s / (rng.uniform(1.5, 6) if trial.mishap("coarse step", 0.15) else rng.uniform(8, 40)))
    )
    lead_s = -rng.uniform(0, 0.2) * tau_s if trial.mishap("step starts late", 0.1) else 10 * interval_s + tau_s
    length_s = tau_s * (rng.uniform(2.5, 7) if trial.mishap("step ends early", 0.2) else rng.uniform(10, 30))
    seconds = np.arange(0, lead_s + length_s, interval_s)
    since_s = seconds - lead_s
    if trial.mishap("sensor read less often than logged", 0.1):
        since_s -= seconds % (took_s * rng.uniform(0.1, 0.6))
    if trial.mishap("pause in the step", 0.08):
        since_s -= np.clip(since_s - tau_s * rng.uniform(0.3, 1.5), 0, took_s * rng.uniform(0.3, 1))
    part = done(since_s)
    if trial.mishap("display stops short", 0.08):
        part = np.minimum(part * rng.uniform(1.08, 1.3), 1)
    celsius = initial + (final - initial) * part + rng.normal(0, resolution / 6, len(seconds))
    if trial.mishap("spike in the step", 0.05):
        celsius[int((lead_s + rng.uniform(0.5, 2) * tau_s) / interval_s)] += (final - initial) * 0.3
    table = {"file": trial.csv("step.csv", seconds + 20_000, {"T (°C)": shown(celsius, resolution)}), "device": "T"}
    return table | ({"start": at(19_000), "end": at(20_001 + seconds[-1])} if trial.happens("window", 0.3) else {})
