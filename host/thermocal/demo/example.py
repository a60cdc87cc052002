"""The made-up laboratory, customer and devices that go with the virtual board's scenes."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import tomlkit

from thermocal.guided.demo import Demo
from thermocal.specifications import PROCEDURES
from thermocal.virtual import VirtualBoard


def of(procedure: str) -> Demo:
    demo: Demo = PROCEDURES[procedure].part("demo").DEMO
    return demo


def lab_text(today: date) -> str:
    """A lab.toml with the standards of all the scenes, valid for a year from `today`."""
    lab: Any = tomlkit.parse(Path(__file__).with_name("example_lab.toml").read_text(encoding="utf-8"))
    scene = next(name for name in PROCEDURES if "sprt" in of(name).standards.values())
    lab["standards"]["sprt"].update(sorted(VirtualBoard(f"sim:{scene}").channels[0].parameters.items()))
    for number, standard in enumerate(lab["standards"].values(), 1):
        standard.update(
            serial=f"SIM-STD-{number}",
            certificate=f"示例-{number:03}",
            issued_by="示例计量科学研究院",
            valid_until=today + timedelta(days=365),
            simulated=True,
        )
    return tomlkit.dumps(lab)


def details(procedure: str, today: date) -> dict[str, Any]:
    """The tables that every job has, filled in for this procedure's scene and for `lab_text`."""
    people = {"calibrated_by": "示例校准员", "checked_by": "示例核验员", "approved_by": "示例批准人"}
    certificate = {"number": f"DEMO-{procedure.upper()}-001", "date": today, "place": "示例医院", **people}
    return {
        "certificate": certificate | {"approver_title": "技术负责人"},
        "customer": {"name": "示例医院", "address": "示例市示例路 2 号"},
        "device": of(procedure).device
        | {"maker": "示例制造厂", "model": "DEMO-1", "serial": "0001", "resolution": 0.1},
        "environment": {"temperature": 23.0, "humidity": 45},
        "standards": dict(of(procedure).standards),
    }
