"""The example laboratory and jobs with which the page is tried on the virtual board."""

from datetime import date

from thermocal.bench.folder import JobFolder
from thermocal.bench.register import Register
from thermocal.demo import example
from thermocal.files import write_files
from thermocal.virtual import VirtualBoard


def provide_lab(register: Register, today: date) -> None:
    if not register.path.exists():
        write_files({register.path: example.lab_text(today).encode()})


def fill(folder: JobFolder, board: VirtualBoard, today: date) -> None:
    """Describe the scene's device and wiring in a new job of its procedure."""
    details, known = example.details(board.scene, today), folder.register.load().standards
    details["standards"] = {role: name for role, name in details["standards"].items() if name in known}
    for table, values in details.items():
        for key, value in values.items():
            folder.set((table, key), value)
    demo, bath = example.of(board.scene), {"bath": {"protocol": "hart"}} if board.has_bath else {}
    for key, value in (demo.settings(board) | {"simulated": True}).items():
        folder.set((key,), value)
    for key, value in (bath | demo.plan(board)).items():
        folder.set_plan((key,), value)
