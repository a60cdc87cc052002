"""Before the run: its plan, its bath, and which probe is where, with the wiring check's values beside them."""

from collections.abc import Sequence
from functools import partial
from itertools import chain

from nicegui import run, ui

from thermocal.bench import fields
from thermocal.bench.folder import JobFolder
from thermocal.bench.page import forms
from thermocal.bench.page.shell import REFRESH_S, Bench
from thermocal.bench.page.widgets import box, button, card, icon_button, note, reporting, shown, t
from thermocal.bench.recording import WiringCheck
from thermocal.guided.plan import Wire, assign
from thermocal.instruments import baths
from thermocal.instruments.logger import find_ports
from thermocal.protocol.wiring import INPUTS, LOOP, SENSORS, default_name

_PLANES = (0.9, 0.5, 0.1)
_INPUT_NAMES = {number: default_name(number) for number in INPUTS[1:]}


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
                if routine.scripts:
                    _Probes(bench, folder)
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


class _Probes:
    def __init__(self, bench: Bench, folder: JobFolder) -> None:
        self._station, self._folder, self._routine = bench.station, folder, folder.routine
        self._values: dict[str, ui.label] = {}
        with card():
            with box("line"):
                ui.label(t("probes")).classes("card-title grow")
                self._button = button(t("check-wiring"), self._toggle_check, "cable")
            self._problem, self._body = box("stack"), box("stack")
            self._footer = ui.label().classes("muted")
        self._draw()
        ui.timer(REFRESH_S, self._look)

    @property
    def _check(self) -> WiringCheck | None:
        activity = self._station.activity
        return activity if isinstance(activity, WiringCheck) and activity.folder.path == self._folder.path else None

    def _draw(self) -> None:
        wired, self._values = self._folder.wires(), {}
        with reporting(self._body), self._body:
            if self._routine.layouts:
                self._layout(wired)
            elif wired[0].sensor == "sprt":
                with box("line"):
                    ui.label(t("sprt-input")).classes("grow")
                    self._value(wired[0])
            else:
                self._list(wired)

    def _layout(self, wired: Sequence[Wire]) -> None:
        with box("form"):
            counts = {n: shown(self._folder.procedure.say(f"page.layout-{n}")) for n in self._routine.layouts}
            forms.select(t("layout"), counts, len(wired), lambda n: self._save([Wire(input=i + 1) for i in range(n)]))
            sensors = partial(self._change, range(len(wired)), "sensor")
            forms.select(t("sensor"), self._sensors(pressure=False), wired[0].sensor, sensors)
        with box("layout"):
            with ui.element("svg").props('viewBox="0 0 100 100" preserveAspectRatio=none'):
                for z in _PLANES:
                    corners = (_drawn(x, y, z) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
                    ui.element("polygon").props["points"] = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
            for z, plane in zip(_PLANES, ("top", "middle", "bottom"), strict=True):
                ui.label(t(f"plane-{plane}")).classes("plane muted").style(f"top: {_drawn(0, 1, z)[1]}%")
            ui.label(t("door")).classes("door muted")
            for position, (wire, place) in enumerate(zip(wired, self._routine.layouts[len(wired)], strict=True)):
                left, top = _drawn(*place)
                with box("spot centre" if position == len(wired) // 2 else "spot").style(f"left: {left}%; top: {top}%"):
                    self._input(position, wire, "").props["aria-label"] = t("position", number=position + 1)
                    self._value(wire)

    def _list(self, wired: Sequence[Wire]) -> None:
        for position, wire in enumerate(wired):
            with box("line wire"):
                self._input(position, wire, t("other-probe" if position else "reference-probe"))
                sensors = self._sensors(pressure=position > 0)
                forms.select(t("sensor"), sensors, wire.sensor, partial(self._change, [position], "sensor"))
                for field in fields.of(Wire, without={"input", "sensor"}) if wire.is_pressure else ():
                    key = field.key[0]
                    forms.Input(field, getattr(wire, key), partial(self._change_figure, position))
                self._value(wire)
                if position:
                    icon_button(t("remove"), partial(self._remove, position), "close")
        free = sorted(set(_INPUT_NAMES) - {wire.input for wire in wired})
        if self._routine.many_probes and free:
            with box("line"):
                button(t("add-probe"), lambda: self._save([*self._folder.wires(), Wire(input=free[0])]), "add")

    def _input(self, position: int, wire: Wire, label: str) -> ui.select:
        return forms.select(
            label, _INPUT_NAMES, wire.input, lambda n: self._save(assign(self._folder.wires(), position, n))
        )

    def _value(self, wire: Wire) -> None:
        self._values[wire.name] = ui.label().classes("live-value")

    def _sensors(self, *, pressure: bool) -> dict[str, str]:
        names = {each: t("thermocouple", kind=each) for each in SENSORS if each not in ("pt100", "sprt", LOOP)}
        return {"pt100": "Pt100"} | names | ({LOOP: t("transmitter")} if pressure else {})

    def _change(self, positions: Sequence[int], key: str, value: object, *, draw: bool = True) -> None:
        wired = [
            each.model_copy(update={key: value}) if n in positions else each
            for n, each in enumerate(self._folder.wires())
        ]
        self._save(wired, draw=draw)

    def _change_figure(self, position: int, key: Sequence[str], value: float | None) -> None:
        self._change([position], key[0], value or 0.0, draw=False)

    def _remove(self, position: int) -> None:
        self._save([wire for number, wire in enumerate(self._folder.wires()) if number != position])

    def _save(self, wired: Sequence[Wire], *, draw: bool = True) -> None:
        with reporting(self._problem):
            self._folder.set_plan(("wires",), [wire.model_dump(exclude_defaults=True) for wire in wired])
        if draw:
            self._draw()

    async def _toggle_check(self) -> None:
        self._button.props("loading")
        with reporting(self._problem):
            await run.io_bound(self._station.stop if self._check else partial(self._station.check_wiring, self._folder))
        self._button.props(remove="loading")

    def _look(self) -> None:
        check = self._check
        self._button.text = t("end-check" if check else "check-wiring")
        for name, label in self._values.items():
            text, tone = _reading(check, name) if check else ("", "")
            if label.text != text:
                label.set_text(text)
                label.classes(replace=f"live-value {tone}")
        self._footer.text = _footer(check) if check else ""


def _drawn(x: float, y: float, z: float) -> tuple[float, float]:
    """A place in the chamber, in per cent of the picture: the door is at the front, and each plane slants back."""
    return 4 + 68 * x + 24 * y, 29 - 24 * y + 33 * (0.9 - z) / 0.4


def _reading(check: WiringCheck, name: str) -> tuple[str, str]:
    units = {channel.name: channel.unit for channel in check.live.series.channels}
    if name not in units:
        return t("not-in-check"), "warn"
    if name in check.faults:
        return shown(check.faults[name]), "bad"
    value = check.live.value(name)
    return ("…", "") if value is None else (f"{value:z.2f} {units[name]}", "good")


def _footer(check: WiringCheck) -> str:
    recorder = check.live.recorder
    states = [
        t("closed" if check.live.closed(each.name) else "open", name=each.name) for each in recorder.setup.contacts
    ]
    link = t("found-logger", logger=recorder.logger.identity.logger) if recorder.connected else t("disconnected")
    return "  ·  ".join([link, *states])
