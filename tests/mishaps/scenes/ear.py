"""An ear thermometer at a blackbody. Each reading is a result, so the truth is of the moment when it was taken."""

from tests.mishaps import bath

CASE = "ear-pass"
CORRECTIONS = {35.0: -0.005, 37.0: -0.005, 41.5: -0.007}  # table B.1, in a room at 23 °C
# The regulation gives no U. The reference may be out by table 1's stability and by the readout's 0.010 °C.
WITHIN_C = 0.02


def draw(trial):
    rng, job = trial.rng, trial.job
    job["verification"] = trial.way("initial", "subsequent", "in-use")
    job["environment"]["temperature"] = 23.0
    job["checks"] = dict.fromkeys(("appearance", "optics", "operation", "mode_indication"), True)
    error_c = trial.pick(-1, 1) * (
        rng.uniform(0.35, 1) if trial.happens("failing device", 0.3) else rng.uniform(0, 0.08)
    )
    nominals = [37.0] if job["verification"] == "in-use" else list(CORRECTIONS)
    if abs(error_c) > 0.3 and trial.happens("stops at the first point", 0.5):
        nominals = nominals[:1]
    job["checks"]["optics"] = not trial.happens("dirty optics", 0.1)
    setting = bath.Setting(nominals, 3, 0.010, 0.1, 0.1, 0.0, lambda celsius: error_c, instant=True)
    job["points"], taken = bath.points(trial, setting)
    for nominal, (celsius, displayed) in zip(nominals, taken, strict=True):
        for error in displayed - celsius - CORRECTIONS[nominal]:
            trial.truth("laboratory_error", error, WITHIN_C)
    trial.truth("verdict", "pass" if abs(error_c) < 0.3 and job["checks"]["optics"] else "fail")
    if trial.mishap("hot room", 0.05):
        job["environment"]["temperature"] = 33.0
