"""The logger's one user: wiring checks, runs in their thread, and recording on its own."""

import socket
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from boards.sim.scenes.bath import Bath
from tests.bench.support import new_job, results
from thermocal.bench import by_hand, recording
from thermocal.bench.station import Station
from thermocal.errors import InputError
from thermocal.guided import source


@pytest.fixture
def station():
    with closing(Station("sim:fridge")) as made:
        yield made


@pytest.fixture
def folder(station, tmp_path):
    return new_job(tmp_path, station.virtual.board)


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_wiring_check_names_each_fault_gives_way_and_leaves_nothing(station, folder):
    station.virtual.board.inject("open", 2)
    station.virtual.board.inject("short", 7)
    station.check_wiring(folder)
    check = station.activity
    wait_for(lambda: check.faults)
    assert {name: fault.en for name, fault in check.faults.items()} == {
        "P2": "open circuit",
        "P7": "shorted or reversed",
    }
    with station.logger() as logger:
        assert logger.runs() == []
    assert check.live.series.channel("P5").values[-1] == pytest.approx(5, abs=1)
    assert list(folder.path.glob("*.tcal")) == []


def test_a_run_keeps_the_logger_to_itself_and_closing_leaves_it_to_be_resumed(station, folder):
    folder.set_plan(("timeout_min",), 1.0)
    station.start_run(folder)
    with pytest.raises(InputError, match="in use for 'job'"):
        station.check_wiring(folder)
    station.close()
    assert (station.activity, station.outcome.problem) == (None, None)
    assert folder.file(folder.plan().recording).is_file()


def test_a_run_recorded_in_the_field_is_downloaded_into_its_job(station, folder):
    with station.logger() as logger:
        assert recording.arm(logger, folder, 30.0, None, "button") > 86_400
        with pytest.raises(InputError, match="still making run"):
            recording.arm(logger, folder, 30.0, None, "now")
        (run,) = logger.runs()
        part = recording.fetch(logger, folder, run.number, lambda done, total: None)
        logger.stop(run.number)
        assert recording.fetch(logger, folder, run.number, lambda done, total: None) == part
        assert logger.runs()[0].saved
    assert by_hand.data_files(folder) == [part]
    by_hand.store(folder, folder.steps()[0], {"file": part, "probes": [f"P{n}" for n in range(1, 10)]})
    # The scene's widest swing is 1.35 × 1.4 K, smoothed by the air's lag.
    assert 1.3 < results(folder, "fluctuation")[0].figure.value < 1.9


@pytest.fixture
def with_bath(tmp_path):
    """An alarm's job, to be run with a logger that is not virtual."""
    with closing(Station("sim:alarm")) as station:
        job = new_job(tmp_path, station.virtual.board)
    logger = SimpleNamespace(board=None, clock=time)
    return job, lambda: source.connect(job.settings(), job.plan(), logger, needed=True)


def test_a_bath_on_a_port_of_its_own_is_driven_and_stopped(with_bath):
    job, connected = with_bath
    bath, heard = Bath(5.0), bytearray()

    def be_the_bath():
        with listener.accept()[0] as line:
            while data := line.recv(100):
                heard.extend(data)
                line.sendall(bath.receive(data, 0.0))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=be_the_bath, daemon=True).start()
        job.set_plan(("bath", "port"), f"socket://127.0.0.1:{listener.getsockname()[1]}")
        with connected() as heat:
            assert list(heat.ramp(11.0, 0.2)) == []
    assert [float(line[2:]) for line in heard.split(b"\r") if line.startswith(b"s=")] == pytest.approx(
        [11, 5], abs=0.02
    )


def test_a_baths_port_or_map_cannot_name_a_file_outside(with_bath, tmp_path):
    job, connected = with_bath
    job.set_plan(("bath", "port"), f"spy://none?file={tmp_path / 'written'}")
    with pytest.raises(InputError, match="no port for the bath"), connected():
        pass
    job.set_plan(("bath",), {"protocol": "../../map.toml", "port": "COM99"})
    with pytest.raises(InputError, match="outside the folder"), connected():
        pass
    assert not (tmp_path / "written").exists()
