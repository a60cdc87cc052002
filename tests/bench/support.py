"""A job on the virtual board, and a technician who reads its display."""

from contextlib import contextmanager
from datetime import date

from thermocal.bench import jobs, practice
from thermocal.bench import run as guided
from thermocal.bench.register import Register
from thermocal.bench.workspace import Workspace
from thermocal.instruments.logger import connect

TODAY = date.today()
ROOM_C = 23.0


def new_job(root, board, name="job"):
    workspace = Workspace(root)
    practice.provide_lab(Register(workspace.lab_path(root)), TODAY)
    folder = jobs.create(workspace, name, board.scene, TODAY)
    practice.fill(folder, board, TODAY)
    return folder


@contextmanager
def scene(root, url):
    with connect(url) as logger:
        yield logger, new_job(root, logger.board)


def answer(run, board):
    """Do what the run asks, or else let its time pass."""
    wants = run.status.wants
    assert wants != "attention", run.status
    if wants == "confirmation":
        run.press()
    elif wants in ("reading", "ambient"):
        run.enter(str(board.display() if wants == "reading" else ROOM_C))
        assert run.query is None, run.query
    else:
        run.tick(10)


def work(run, board, until=lambda: False):
    """Returns everything that the run said on the way."""
    said = [run.status]
    while not run.over and not until():
        answer(run, board)
        said.append(run.status)
    return said


def complete(folder, logger):
    with guided.start(folder, logger) as run:
        return work(run, logger.board)


def taken(run):
    return len(run.guide.taking.values) if run.guide else 0


def results(folder, quantity):
    return [each for each in folder.reduce().results if each.quantity == quantity]


def deviations(folder):
    return [each.code for each in folder.reduce().deviations]
