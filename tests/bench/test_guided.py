"""The guided run without a page. Expected values are the errors that each scene gives its device."""

from datetime import timedelta

import pytest

from tests.bench.support import answer, complete, deviations, results, scene, taken, work
from thermocal.bench import by_hand
from thermocal.bench import run as guided
from thermocal.errors import InputError, InstrumentError
from thermocal.guided.status import Choice
from thermocal.instruments.logger import connect

DIGIT = 0.06  # half the display's last digit, and a little for the logger


def values(folder, quantity):
    return [each.figure.value for each in results(folder, quantity)]


def test_an_ear_thermometer_is_verified_with_the_bath_set_by_hand(tmp_path):
    with scene(tmp_path, "sim:ear") as (logger, folder):
        folder.set_plan(("bath",), None)
        for check in ("appearance", "optics", "operation", "mode_indication"):
            folder.set(("checks", check), True)
        said = complete(folder, logger)
    told = [each.message.en for each in said if each.wants == "confirmation"]
    assert told == ["Set the bath to 35 °C", "Set the bath to 37 °C", "Set the bath to 41.5 °C"]
    assert values(folder, "laboratory_error") == pytest.approx([0.08] * 9, abs=0.1)
    assert [point["ambient"] for point in folder.tables()["points"]] == [23.0] * 3
    assert (folder.reduce().verdict, deviations(folder)) == ("pass", [])
    assert folder.plan().recording is None


def test_a_cold_chain_logger_through_a_pulled_cable_with_a_stopwatch_for_its_response(tmp_path):
    with scene(tmp_path, "sim:logger") as (logger, folder):
        folder.set_plan(("points",), [0.0, -10.0, 10.0])
        folder.set(("rtp_after",), folder.register.load().standards["sprt"].rtp)
        with guided.start(folder, logger) as run:
            work(run, logger.board, until=lambda: taken(run) == 2)
            logger.board.unplug()
            for _ in range(9):
                run.tick(10)
            assert (run.live.recorder.connected, run.status.wants) == (False, None)
            logger.board.plug()
            work(run, logger.board)
    (response,) = [step for step in folder.steps() if not step.entry]
    by_hand.store(folder, response, {"initial": -16.0, "final": 16.0, "seconds": 26.0})
    assert values(folder, "indication_error") == pytest.approx([0.2, 0.25, 0.15], abs=DIGIT)
    assert (values(folder, "response_time"), deviations(folder)) == ([26.0], [])


def test_a_sterilizer_is_read_each_30_s_and_its_cycles_serve_the_empty_load(tmp_path):
    with scene(tmp_path, "sim:autoclave") as (logger, folder):
        folder.set_plan(("loads",), ["empty"])
        folder.set_plan(("wires",), [wire for wire in folder.plan_tables()["wires"] if wire["input"] != 2])
        with guided.start(folder, logger) as run:
            work(run, logger.board, until=lambda: taken(run) == 5)
        complete(folder, logger)  # resumed in mid-plateau
    cycles = folder.tables()["cycles"]
    gaps = [(b - a).total_seconds() for each in cycles for a, b in zip(each["times"], each["times"][1:], strict=False)]
    assert [len(each["device"]) for each in cycles] == [12] * 3  # The scene's plateau lasts about 350 s.
    assert gaps == pytest.approx([30] * 33, abs=1)
    assert values(folder, "indication_error") == [pytest.approx(0.3, abs=DIGIT)]
    assert values(folder, "uniformity") == pytest.approx([0.18 + 0.12] * 3, abs=0.03)
    assert (len(results(folder, "pressure_max")), deviations(folder)) == (3, [])


def test_a_sterilizer_that_holds_below_the_temperature_is_read_all_the_same(tmp_path):
    with scene(tmp_path, "sim:autoclave") as (logger, folder):
        job = next(tmp_path.rglob("job.toml"))
        text = job.read_text(encoding="utf-8").replace("temperature = 134.0", "temperature = 136.0")
        job.write_text(text, encoding="utf-8")
        complete(folder, logger)
    assert values(folder, "indication_error") == [pytest.approx(0.3, abs=DIGIT)]
    assert "136" in str(deviations(folder)) or "off-nominal" in str(deviations(folder))


@pytest.fixture
def alarm(tmp_path):
    """Its high alarm alone, on fast ramps."""
    with scene(tmp_path, "sim:alarm") as (logger, folder):
        for key, value in {"points": [], "low": None, "rate": 0.3}.items():
            folder.set_plan((key,), value)
        yield logger, folder


def hurry(run):
    while not run.status.may_hurry:
        run.tick(5)
    run.choose(Choice.HURRY)


def ramping(run):
    return run.status.message.en.startswith("Ramping")


def set_point(board):
    with board.bath_port() as port:
        port.write(b"s\r")
        return float(port.read(100).split(b"set:")[1].split()[0])


def test_an_alarm_that_only_sounds_is_timed_by_a_key_and_its_ramp_is_stopped_by_hand(alarm):
    logger, folder = alarm
    folder.set_plan(("high", "contact"), 0)
    folder.set_plan(("bath",), None)
    with guided.start(folder, logger) as run:
        work(run, logger.board, until=lambda: run.status.may_hurry)
        hurry(run)
        work(run, logger.board, until=lambda: ramping(run))
        run.press()  # too early to be the alarm
        while logger.board.truth("reference") < 7.6:
            run.tick(4)
        run.press()
        work(run, logger.board, until=lambda: run.status.calls)
        assert run.status.message.en == "Stop the bath's ramp"
        assert values(folder, "alarm_point_deviation") == [pytest.approx(-0.4, abs=0.03)]


def test_a_ramp_back_gives_the_switching_differential(alarm):
    logger, folder = alarm
    folder.set_plan(("resets",), True)
    with guided.start(folder, logger) as run:
        hurry(run)
        work(run, logger.board, until=lambda: run.guide and run.guide.step.number == 2)
    assert values(folder, "switching_differential") == [pytest.approx(0.5, abs=0.05)]


def test_an_alarm_that_stays_quiet_did_not_trip_and_the_bath_keeps_to_the_sensors_range(alarm):
    logger, folder = alarm
    folder.set_plan(("high", "contact"), 3)
    folder.set_plan(("sensor_range",), [0.0, 9.5])
    with guided.start(folder, logger) as run:
        hurry(run)
        work(run, logger.board, until=lambda: run.guide and run.guide.step.number == 2)
    assert max(logger.board.truths("reference", range(0, int(logger.clock.monotonic()), 10))) < 9.55
    (result,) = results(folder, "alarm_point_deviation")
    assert (result.figure, result.within_limit) == (None, False)


@pytest.mark.parametrize("ending", ["stop", "failure"])
def test_a_ramp_stops_with_the_run(alarm, ending):
    logger, folder = alarm

    def ramp_and_end():
        with guided.start(folder, logger) as run:
            hurry(run)
            assert set_point(logger.board) == 11
            if ending == "stop":
                run.stop()
            else:
                logger.stop(run.live.recorder.run)
                work(run, logger.board)

    if ending == "stop":
        ramp_and_end()
    else:
        with pytest.raises(InstrumentError, match="ended its recording"):
            ramp_and_end()
    assert set_point(logger.board) == pytest.approx(5, abs=0.2)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("sensor_range", None, "9 °C, outside the device's range of 2 to 8"), ("points", [200.0], "the bath's range")],
)
def test_nothing_starts_if_a_step_is_out_of_range(alarm, key, value, message):
    logger, folder = alarm
    folder.set_plan((key,), value)
    with pytest.raises(InputError, match=message):
        complete(folder, logger)
    assert (logger.runs(), set_point(logger.board)) == ([], 5)


def test_the_wait_counts_down_times_out_and_may_be_cut_short_at_the_price_of_a_deviation(alarm):
    logger, folder = alarm
    for key, value in {"points": [8.0], "high": None, "timeout_min": 3.0, "reading_interval_s": 5.0}.items():
        folder.set_plan((key,), value)
    with guided.start(folder, logger) as run:
        said = work(run, logger.board, until=lambda: run.status.wants == "attention")
        assert "°C away" in said[2].detail.en
        assert run.status.message.en.startswith("Timed out after 3 min")
        assert 420 < run.status.left_s < 600
        with pytest.raises(InputError, match="Wait for the prompt"):
            run.enter("8.3")
        run.choose(Choice.WAIT)
        assert run.status.wants is None
        run.choose(Choice.HURRY)
        work(run, logger.board)
    assert "not-stable" in deviations(folder)


def test_a_sensor_that_stays_in_place_takes_the_transfer_thermometer_and_no_bath(tmp_path):
    with scene(tmp_path, "sim:alarm") as (logger, folder):
        logger.board.connect(1, "pt100", 4.8)
        folder.set(("method",), "transfer")
        folder.set(("standards", "transfer"), "scanner")
        folder.register.set(("standards", "scanner", "correction"), 0.2)
        folder.set_plan(("points",), [5.0])
        with guided.start(folder, logger) as run:
            hurry(run)
            work(run, logger.board)
            assert run.live.value("P1") == pytest.approx(5.0, abs=0.02)
    assert values(folder, "indication_error") == [pytest.approx(0.3, abs=DIGIT)]


@pytest.fixture
def fridge(tmp_path):
    """Five probes, with the scene's centre in the middle."""
    with scene(tmp_path, "sim:fridge") as (logger, folder):
        folder.set_plan(("wires",), [{"input": number} for number in (1, 3, 5, 7, 9)])
        folder.set(("device", "volume"), 0.3)
        yield logger, folder


def test_a_slip_is_queried_and_kept_with_its_first_moment_only_if_typed_again(fridge):
    logger, folder = fridge
    with guided.start(folder, logger) as run:
        hurry(run)
        run.enter("12.5")
        asked_at = run.live.recorder.now()
        assert (taken(run), folder.plan().taking) == (0, None)
        run.tick(10)
        run.enter("１２。５")
    taking = folder.plan().taking
    assert taking.values == [12.5]
    assert abs(taking.times[0] - asked_at) < timedelta(seconds=0.1)


def test_a_refrigerator_is_read_while_the_cable_is_out_and_a_late_reading_is_a_deviation(fridge):
    logger, folder = fridge
    with guided.start(folder, logger) as run:
        hurry(run)
        work(run, logger.board, until=lambda: taken(run) == 3)
        logger.board.unplug()
        work(run, logger.board, until=lambda: taken(run) == 6)
        logger.board.plug()
        work(run, logger.board, until=lambda: taken(run) == 10 and run.status.calls)
        run.tick(45)
        answer(run, logger.board)
        assert "over 30 s late" in run.status.detail.en
        work(run, logger.board)
    assert values(folder, "display_error") == [pytest.approx(0.4, abs=DIGIT)]
    assert deviations(folder) == ["off-schedule"]


def test_on_another_logger_an_unfinished_step_begins_again_and_its_readings_are_set_aside(fridge):
    logger, folder = fridge
    with guided.start(folder, logger) as run:
        hurry(run)
        work(run, logger.board, until=lambda: taken(run) == 2)
        typed = run.guide.taking.values
    with connect("sim:fridge?seed=2") as other, guided.start(folder, other) as run:
        hurry(run)
        assert run.status.message.en.endswith("(1 of 16)")
    assert [(each["values"], each["reason"]) for each in folder.plan().set_aside] == [(typed, "interrupted")]
    assert len(list(folder.path.glob("*.tcal"))) == 2


def test_a_skipped_step_stays_to_do_and_an_open_probe_is_never_stable(fridge):
    logger, folder = fridge
    logger.board.inject("open", 3)
    with guided.start(folder, logger) as run:
        run.tick(20)
        assert run.status.detail.en.startswith("No reading from P3")
        run.abandon_step(skip=True)
        assert run.over
    assert ([step.entry for step in folder.steps()], logger.status().run) == ([None], None)


def test_a_bath_that_settles_beside_its_point_is_trimmed(alarm):
    logger, folder = alarm
    # With this triple-point value the reference reads 0.5 K too high: 0.05 Ω at 0.1 Ω/K.
    folder.register.set(("standards", "sprt", "rtp"), folder.register.load().standards["sprt"].rtp - 0.05)
    with guided.start(folder, logger) as run:
        work(run, logger.board, until=lambda: ramping(run))
        assert logger.board.truth("reference") == pytest.approx(4.5, abs=0.05)


def test_an_alarm_that_has_latched_is_not_ramped_at_again(alarm):
    logger, folder = alarm
    folder.set_plan(("high", "contact"), 3)
    with guided.start(folder, logger) as run:
        hurry(run)
        work(run, logger.board, until=lambda: ramping(run) and run.live.value("reference") > 5.6)
        logger.board.set_contact(3, True)
        work(run, logger.board, until=lambda: run.status.calls)
        assert (run.guide.step.number, run.status.message.en[-15:]) == (2, "Reset the alarm")
        logger.board.set_contact(3, False)
        run.tick(5)
        assert ramping(run)
