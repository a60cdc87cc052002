"""A temperature alarm at its points, and on ramps to its set points.

The truth of an alarm point is the temperature at which the relay switches. No data can show a delay, or a sensor slower
than the job says, while the bath is still moving: so here a delayed alarm is waited for, and a slow sensor is declared.
Typed trips show nothing of their ramps, so those keep to the method's rate.
"""

import numpy as np

from tests.mishaps import alarm_rig, bath
from tests.mishaps.alarm_giving import CONTACT, PRESSED, TWO_FILES, TYPED, Giving
from tests.mishaps.trial import lagged

CASE = "alarm-annex-d"


def draw(trial):
    rng, job = trial.rng, trial.job
    job["method"] = trial.way(*["bath"] * 7, "transfer")
    low, high = trial.pick((2.0, 8.0), (2.0, 8.0), (-25.0, -15.0), (20.0, 26.0))
    job["device"] |= {"resolution": trial.pick(0.1, 0.1, 0.01), "range": [low, high]}
    tau_s = rng.uniform(3, 30)
    if trial.happens("slow sensor, declared", 0.2):
        tau_s = rng.uniform(30, 80)
        job["device"]["time_constant"] = round(tau_s)
    has_points = job["method"] == "transfer" or trial.happens("points", 0.25)
    if has_points:
        _points(trial, low, high, tau_s)
    if job["method"] == "bath":
        alarms = trial.pick([(high, 1)], [(high, 1)], [(low, -1)], [(low, -1)], [(high, 1), (low, -1)])
        job["trips"] = [table for n, each in enumerate(alarms) for table in _trips(trial, *each, tau_s, n)]
        if len(alarms) == 2 and trial.mishap("directions mistaken", 0.1):
            for table in job["trips"]:
                table["direction"] = "low" if table["direction"] == "high" else "high"


def _points(trial, low, high, tau_s):
    rng, job, correction_c = trial.rng, trial.job, 0.0
    offset_c, slope = (
        rng.uniform(-0.8, 0.8) * (3 if trial.happens("failing display", 0.15) else 1),
        rng.normal(0, 0.005),
    )
    nominals, band_c, by_sprt = [low, (low + high) / 2, high], 0.05, job["method"] == "bath"
    if not by_sprt:  # The bath's course stands for what the thermometer reads, which is short by its correction.
        job["standards"]["transfer"], nominals, band_c = "digital", nominals[1:2], 0.1
        correction_c = trial.lab["standards"]["digital"]["correction"] = round(rng.uniform(-0.09, 0.09), 2)
    resolution, is_declared = job["device"]["resolution"], "time_constant" in job["device"]
    setting = bath.Setting(
        nominals, 4, band_c, 1.0, resolution, tau_s, lambda c: offset_c + slope * c, is_declared, by_sprt=by_sprt
    )
    job["points"], taken = bath.points(trial, setting)
    for celsius, _ in taken:
        trial.truth("indication_error", setting.error(celsius.mean()) - correction_c)


def _trips(trial, setpoint, sign, tau_s, number):
    rng, way = trial.rng, trial.way(*TYPED, *PRESSED, *CONTACT)
    table = {"setpoint": setpoint, "direction": "high" if sign > 0 else "low"}
    past_c = (
        trial.pick(-1, 1) * rng.uniform(1.1, 1.7) if trial.happens("failing alarm", 0.15) else rng.uniform(-0.7, 0.8)
    )
    alarm = alarm_rig.Alarm(setpoint, sign, sign * past_c, rng.uniform(0.1, 0.7))
    is_dead = trial.mishap("dead", 0.08)
    delay_s = int(rng.uniform(200, 400) + 3 * tau_s) * (way not in TYPED and trial.mishap("delayed", 0.1))
    celsius, ramps = alarm_rig.run(trial, alarm, tau_s, delay_s=delay_s, goes_on=is_dead, is_recorded=way not in TYPED)
    sensor = lagged(celsius, tau_s)
    wander_c = (np.arange(len(sensor)) > ramps[0].back_s) * rng.uniform(-1, 1) * trial.mishap("erratic", 0.05)
    is_on = alarm_rig.delayed(alarm.is_on(sensor, wander_c), delay_s) & (not is_dead)
    if trial.mishap("fails once", 0.04) and not wander_c.any():  # Else no trip would be left at the truth.
        is_on[: ramps[0].back_s] = False
    closed, shortest_s, has_resets = is_on, 60, False
    if way in CONTACT:
        signal, shortest_s, has_resets = _signal(trial, alarm, sensor, is_on, ramps, way)
        closes = not trial.happens("opens in alarm", 0.4)
        # Without its state, a trip far too early cannot be told from the other alarm's reset.
        must_say = past_c < -0.9 or signal[ramps[0].start_s]
        is_lost = must_say and trial.mishap("state not given", 0.5)
        is_lost &= not signal[ramps[0].start_s :].all()  # Nor one that is in alarm throughout from a dead one.
        if (must_say and not is_lost) or (not must_say and trial.happens("state", 0.3)):
            closes_said = closes != trial.mishap("wrong state", 0.05)
            table["alarm_state"] = "closed" if closes_said else "open"
        closed = signal == closes
    trial.truth("alarm_point_deviation", None if is_dead else alarm.offset_c)
    giving = Giving(trial, table["direction"], 12_000 + 16_000 * number, celsius, is_on, closed, ramps, shortest_s)
    tables = [table | each for each in giving.tables(way)]
    if has_resets:
        trial.truth("switching_differential", alarm.differential_c)
    # A reset shows only while the bath is still on its way back, and a beeper's only some while after.
    if not (has_resets and trial.sound) or past_c < -1 or tau_s > 30 or "beeps" in trial.story:
        trial.extras.add("switching_differential")
    return tables


def _signal(trial, alarm, sensor, is_on, ramps, way):
    """What the contact does, its shortest pulse, and whether the temperature alone resets it."""
    rng, since_s = trial.rng, alarm_rig.since_onset(is_on)
    if trial.happens("beeps", 0.12):
        on_s, period_s = trial.pick((5, 10), (5, 15), (10, 30), (10, 60))
        return is_on & (since_s % period_s < on_s), on_s, True
    if trial.happens("chatters", 0.12):
        return is_on & ((since_s > 12) | (since_s == 0) | (rng.random(len(is_on)) < 0.6)), 30, True
    by_hand = trial.mishap if way in TWO_FILES else trial.happens  # Across two clocks it looks like their difference.
    if by_hand("latches", 0.08):
        first = [] if trial.mishap("left latched", 0.3) else [ramps[0].start_s - 30]
        return alarm_rig.latched(is_on, [*first, *(ramp.back_s + 40 for ramp in ramps)]), 60, False
    if by_hand("silenced", 0.06):
        return is_on & (since_s < 25), 20, False
    if trial.mishap("never reset", 0.05):
        return alarm_rig.latched(is_on, []), 60, False
    if trial.mishap("stray pulse", 0.06):
        stray_s = trial.pick(*ramps).start_s + rng.uniform(60, 600)
        return is_on | (np.abs(np.arange(len(is_on)) - stray_s) < trial.pick(2, 20)), 60, True
    if alarm.past_c > -0.9 and trial.happens("shared relay", 0.15):
        other = alarm_rig.Alarm(alarm.setpoint - alarm.sign * rng.uniform(2.2, 2.7), -alarm.sign, 0.0, 0.4)
        return is_on | other.is_on(sensor), 30, True
    return is_on, 60, True
