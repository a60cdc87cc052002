"""Each result is within U of the truth or carries a deviation, and a sound run carries none."""

import pytest

from tests.mishaps.run import SCENES, attempt

BATCH = 20


@pytest.mark.parametrize("first", range(0, 2 * BATCH, BATCH))
@pytest.mark.parametrize("scene", SCENES)
def test_no_result_is_silently_wrong_and_no_sound_run_is_flagged(scene, first):
    tried = [attempt(scene, seed) for seed in range(first, first + BATCH)]
    assert [told for outcome, _, told in tried if outcome.kind in ("silent", "false")] == []
    assert {sound for _, sound, _ in tried} == {True, False}


@pytest.mark.parametrize(
    ("scene", "seed"),
    [
        pytest.param("alarm", 2595, id="a display read after it left the bath"),
        pytest.param("alarm", 7963, id="a contact sampled so seldom that it misses the alarm"),
        pytest.param("cold_chain", 2222, id="a long pause in a step"),
        pytest.param("cold_chain", 2229, id="a slow step that stops short"),
        pytest.param("autoclave", 5347, id="a sag through which the hottest probe hovers at the temperature"),
        pytest.param("fridge", 4699, id="a probe that slips far enough to move a still fridge's mean"),
    ],
)
def test_a_rare_mishap_gets_its_deviation(scene, seed):
    assert attempt(scene, seed)[0].kind == "flagged"
