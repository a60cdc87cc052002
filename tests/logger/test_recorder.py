import numpy as np
import pytest

from tests.logger.support import FRIDGE, NoisyPort, assert_whole, truth, two_probes
from tests.tcal.support import said
from thermocal.errors import InputError, InstrumentError
from thermocal.instruments.logger import Contact, Probe, Recorder, Setup, connect, download
from thermocal.recordings import tcal


def assert_same_as_download(logger, recorder):
    copy = recorder.path.with_name("copy.tcal")
    download(logger, recorder.run, copy)
    assert copy.read_bytes() == recorder.path.read_bytes()


def test_streaming_and_download_give_the_same_file(logger, path):
    with Recorder.start(logger, two_probes(duration_s=30), path) as recorder:
        recorder.wait()
    assert_whole(logger, path, 31)
    assert logger.run(recorder.run).saved
    assert logger.link.decoder.damaged == 0
    assert_same_as_download(logger, recorder)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_line_that_drops_repeats_and_corrupts_one_byte_in_a_hundred_gives_the_same_file(path, seed):
    port = NoisyPort(FRIDGE, 0.01, seed)
    with connect(port) as logger:
        with Recorder.start(logger, two_probes(duration_s=40), path) as recorder:
            recorder.wait()
        assert logger.link.decoder.damaged > 20
        assert_same_as_download(logger, recorder)
        port.rate = 0
        path.with_name("copy.tcal").unlink()
        assert_same_as_download(logger, recorder)
        assert_whole(logger, path, 41)


def test_polls_give_each_reading_once_and_it_is_in_the_file_by_then(logger, path):
    with Recorder.start(logger, two_probes(), path) as recorder:
        parts = [recorder.poll(2.5) for _ in range(4)]
        live = np.concatenate([part.channel("P1").values for part in parts])
        assert np.array_equal(live, tcal.read(path).channel("P1").values)
        assert len(live) in (10, 11)
        assert 0 < parts[-1].offset(recorder.now()) - parts[-1].seconds[-1] < 1.2
        recorder.stop()
    assert recorder.finished
    assert logger.status().run is None
    assert_whole(logger, path, len(tcal.read(path).seconds))


def test_an_edge_is_on_the_hosts_clock(logger, path):
    with Recorder.start(logger, Setup([Probe(1, "P1")], [Contact(2, "门")]), path) as recorder:
        recorder.poll(3.3)
        logger.board.set_contact(2, True)
        closed_at = recorder.now()
        news = recorder.poll(1)
    assert [(edge.contact, edge.closed) for edge in news.edges] == [("门", True)]
    assert news.edges[0].seconds == pytest.approx(news.offset(closed_at), abs=0.002)


def test_a_pulled_cable_is_filled_in_from_flash(logger, path):
    with Recorder.start(logger, two_probes(duration_s=60), path) as recorder:
        recorder.wait(10)
        logger.board.unplug()
        recorder.wait(30)
        assert not recorder.connected
        logger.board.plug()
        assert len(recorder.poll(1).seconds) > 40
        assert recorder.connected
        recorder.wait()
    assert_whole(logger, path, 61)
    assert_same_as_download(logger, recorder)


@pytest.mark.parametrize("cut_at_s", [3.2, 15.5, 18.1])
def test_a_power_cut_leaves_a_gap_and_costs_no_streamed_scan(logger, path, cut_at_s):
    with Recorder.start(logger, two_probes(duration_s=50), path) as recorder:
        streamed = len(recorder.poll(cut_at_s).seconds)
        logger.board.cut_power()
        recorder.wait(20)
        logger.board.restore_power()
        recorder.wait()
    series = tcal.read(path)
    (gap,) = series.gaps
    assert (gap.start_s, gap.end_s) == (pytest.approx(streamed - 1, abs=0.1), pytest.approx(cut_at_s + 21, abs=1.5))
    assert series.channel("P5").values == pytest.approx(truth(logger, series, "P5"), abs=0.01)
    assert said(series.warnings + series.clock_faults) == "Resets or power cuts during the run: 1. Each left a gap."
    download(logger, recorder.run, path.with_name("copy.tcal"))
    from_flash = tcal.read(path.with_name("copy.tcal")).channel("P5").values
    assert set(from_flash) <= set(series.channel("P5").values)
    assert len(from_flash) >= len(series.seconds) - 10


@pytest.mark.parametrize("kept", [slice(None), slice(-11), slice(100), slice(8)], ids=str)
def test_a_killed_process_is_followed_by_another(path, tmp_path, kept):
    url = f"{FRIDGE}&state={tmp_path}&between=15"
    with connect(url) as logger, Recorder.start(logger, two_probes(duration_s=40), path) as recorder:
        recorder.wait(12)
    path.write_bytes(path.read_bytes()[kept])
    with connect(url) as logger, Recorder.attach(logger, path) as recorder:
        assert len(recorder.poll(0).seconds) >= 27
        recorder.wait()
        assert_whole(logger, path, 41)
        assert_same_as_download(logger, recorder)


def test_zeros_that_the_computers_own_power_cut_left_are_replaced(logger, path):
    with Recorder.start(logger, two_probes(duration_s=20), path) as recorder:
        recorder.wait(12)
    path.write_bytes(path.read_bytes()[:-100] + bytes(100))
    with Recorder.attach(logger, path) as recorder:
        recorder.wait()
    assert tcal.read(path).seconds == pytest.approx(np.arange(21), abs=0.2)


def test_a_recording_may_be_longer_than_the_flash_and_makes_room_for_the_next(path):
    with connect(f"{FRIDGE}&flash=180") as logger:
        free = logger.status().free_bytes
        logger.board.connect(1, "T", 4.0)
        with Recorder.start(logger, Setup([Probe(1, "P1", "T")], interval_s=0.06, duration_s=330), path) as first:
            first.wait()
        assert path.stat().st_size > free
        assert tcal.read(path).warnings == ()
        with pytest.raises(InputError, match="no longer in flash"):
            download(logger, first.run, path.with_name("copy.tcal"))
        assert download(logger, first.run, path).saved
        with Recorder.start(logger, two_probes(), path.with_name("next.tcal")) as second:
            assert [run.number for run in logger.runs()] == [second.run]


def test_no_run_that_was_armed_is_erased_to_make_room(path):
    with connect(f"{FRIDGE}&flash=96") as logger:
        armed = logger.arm(two_probes())
        logger.stop(armed)
        download(logger, armed, path)
        with pytest.raises(InputError, match="KiB of flash are free"):
            Recorder.start(logger, two_probes(), path.with_name("next.tcal"))
        with Recorder.start(logger, two_probes(duration_s=60), path.with_name("next.tcal")) as recorder:
            assert [run.number for run in logger.runs()] == [armed, recorder.run]


def test_a_refused_start_leaves_no_file_and_the_active_run_alone(logger, path):
    run = logger.arm(two_probes())
    with pytest.raises(InputError, match=f"run {run} is still active"):
        Recorder.start(logger, two_probes(), path)
    assert not path.exists()
    assert logger.status().run == run


def test_stopping_a_logger_that_stays_away_is_an_error_and_the_file_is_kept(logger, path):
    with Recorder.start(logger, two_probes(interval_s=10), path) as recorder:
        recorder.wait(25)
        logger.board.unplug()
        with pytest.raises(InstrumentError, match="connection was lost"):
            recorder.stop()
    assert len(tcal.read(path).seconds) == 3
