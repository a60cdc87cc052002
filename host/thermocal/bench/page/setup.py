"""Before the run: its plan and its bath, and which probe is where."""

from itertools import chain

from nicegui import ui

from thermocal.bench import fields
from thermocal.bench.folder import JobFolder
from thermocal.bench.page import forms
from thermocal.bench.page.probes import Probes
from thermocal.bench.page.shell import Bench
from thermocal.bench.page.widgets import box, card, note, shown, t
from thermocal.instruments import baths
from thermocal.instruments.logger import find_ports


class SetUp:
    def __init__(self, bench: Bench, folder: JobFolder) -> None:
        self._bench, self._folder, self._plan = bench, folder, folder.plan()
        tables, routine, own = folder.tables(), folder.routine, folder.procedure.say
        described = chain(fields.of(routine.plan_type, say=own), *fields.tables(routine.plan_type, own).values())
        self._fields = {".".join(field.key): field for field in described}
        if bench.run_of(folder):
            note(t("setup-during-run"))
        with box("columns two" if "bath" in folder.procedure.roles else "columns side"):
            with box("stack"):
                for title, keys in routine.settings(tables).items():
                    with card(shown(own(f"page.{title}"))):
                        self._form(*keys)
                        if "points" in keys:
                            usual = ", ".join(f"{each:g}" for each in routine.usual_points(tables))
                            ui.label(t("usual-points" if usual else "no-usual-points", points=usual)).classes("muted")
                        if title == "plan":
                            ui.label(shown(own("page.advice"))).classes("muted")
            with box("stack"):
                Probes(bench, folder)
                if routine.in_bath(tables):
                    with card(t("bath")):
                        self._bath()

    def _form(self, *keys: str) -> None:
        forms.form([self._fields[key] for key in keys], self._folder.plan_tables(), self._folder.set_plan)

    def _bath(self) -> None:
        def choose(protocol: str) -> None:
            self._folder.set_plan(("bath", "protocol"), protocol)
            driven.visible = bool(protocol)

        root, link = self._bench.workspace.root, self._plan.bath
        up = "../" * len(self._folder.path.relative_to(root).parts)
        maps = {f"{up}baths/{path.name}": path.name for path in sorted(root.glob("baths/*.toml"))}
        protocols = {"": t("by-hand")} | {name: t(f"protocol-{name}") for name in baths.PROTOCOLS} | maps
        forms.select(t("bath-control"), protocols, link.protocol, choose)
        with box("stack") as driven:
            if self._bench.station.virtual:
                note(t("virtual-bath"))
            else:
                self._form("bath.port", "bath.baud", "bath.address")
                ports = ", ".join(port.device for port in find_ports(ask=False) if not port.is_board)
                ui.label(t("other-ports", ports=ports or "—")).classes("muted")
                note(t("untried-drivers"), "warn")
        driven.visible = bool(link.protocol)
