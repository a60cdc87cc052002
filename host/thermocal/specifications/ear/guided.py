"""Its guided run: the points, each with the room's temperature."""

from dataclasses import replace

from thermocal.guided.guide import Guide
from thermocal.guided.points import POINTS, AtPoints, point
from thermocal.guided.status import Script, Status, Typed
from thermocal.specifications.ear import PROCEDURE, reduction
from thermocal.toml_files import Tables


def _ambient(guide: Guide) -> Script[None]:
    while guide.taking.ambient is None:
        if isinstance(answer := (yield Status(guide.say("guided.ambient"), wants="ambient")), Typed):
            guide.keep(ambient=answer.value)


class _Routine(AtPoints):
    kinds = (replace(POINTS, say=PROCEDURE.say, extras={"ambient": "number"}),)
    scripts = {"points": lambda guide: point(guide, reduction.RULE, _ambient)}
    of_the_day, renewed = ("checks", "rtp_after"), {"verification": "subsequent"}

    def usual_points(self, tables: Tables) -> list[float]:
        return list(reduction.POINTS.get(str(tables.get("verification")), ()))


ROUTINE = _Routine()
