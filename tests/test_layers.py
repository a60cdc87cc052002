"""The host's layers, as docs/architecture.md draws them."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import thermocal
from thermocal.specifications import PROCEDURES

HOST = Path(thermocal.__file__).parent
PROJECT = Path(__file__).parents[1]
# A part imports only from the layers after its own.
LAYERS = [
    {"__main__"},
    {"cli"},
    {"bench"},
    {"demo"},
    {"documents"},
    {"procedures"},
    {"specifications"},
    {"forms", "guided", "probes"},
    {"reduction", "instruments"},
    {"recordings", "virtual"},
    {"protocol"},
    {"sensors", "schema", "toml_files", "device_files"},
    {"files"},
    {"errors"},
    {"wording", "__init__"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}


def imports(root):
    """Each module below `root`, with those of them that it imports, whether at once, later or for types alone."""
    paths = {".".join(p.relative_to(root.parent).with_suffix("").parts): p for p in root.rglob("*.py")}
    known = {name.removesuffix(".__init__"): name for name in paths}
    found = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found[name] |= {known[each.name] for each in node.names if each.name in known}
            elif isinstance(node, ast.ImportFrom):
                base = ".".join(filter(None, [name.rsplit(".", node.level)[0] if node.level else "", node.module]))
                found[name] |= {known.get(f"{base}.{each.name}") or known.get(base) for each in node.names} - {None}
    return found


def test_a_part_imports_only_from_below():
    pairs = {(name.split(".")[1], other.split(".")[1]) for name, others in imports(HOST).items() for other in others}
    assert {(part, other) for part, other in pairs if part != other and DEPTH[other] <= DEPTH[part]} == set()


@pytest.mark.parametrize("root", [HOST, PROJECT / "firmware", PROJECT / "boards" / "sim"], ids=lambda root: root.name)
def test_no_modules_import_each_other_in_a_circle(root):
    graph = imports(root)
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_no_specification_imports_another():
    own = {name: others for name, others in imports(HOST).items() if re.match(r"\w+\.specifications\.\w+\.", name)}
    pairs = {(name, other) for name, others in own.items() for other in others if ".specifications." in other}
    assert {(name, other) for name, other in pairs if name.split(".")[2] != other.split(".")[2]} == set()


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_outside_its_folder_at_most_two_lists_name_a_procedure(procedure):
    name, folder = procedure.name, procedure.package.rpartition(".")[2]
    # "alarm" and "logger" are also everyday words here: for a contact, and for our own instrument.
    as_a_name = (
        rf"sim:{name}|(procedure|name|scene)\S* [=!]= \"{name}\"|\"{name}\", \"(logger|ear)|import .*\bcold_chain\b"
    )
    pattern = as_a_name if name in ("alarm", "logger") else rf"\b{name}\b"
    files = [path for path in HOST.rglob("*") if path.suffix in (".py", ".toml", ".typ", ".js", ".css")]
    naming = {path for path in files if re.search(pattern, path.read_text(encoding="utf-8"))}
    outside = {path.relative_to(HOST).as_posix() for path in naming if path.parent != HOST / "specifications" / folder}
    assert outside <= {"specifications/__init__.py", "virtual/options.py"}


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_a_folder_has_every_part(procedure):
    folder = HOST.parent.joinpath(*procedure.package.split("."))
    parts = {"job.py", "reduction.py", "certificate.py", "guided.py", "demo.py", "blank.toml", "words.toml"}
    assert parts <= {path.name for path in folder.iterdir()}


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_a_folder_has_every_word_that_the_shared_parts_ask_of_it(procedure):
    keys = [
        "title",
        "page.device-kind",
        "page.advice",
        "demo.about",
        "demo.truth",
        *["forms.draft"] * (not procedure.number),
    ]
    keys += [f"quantities.{each}" for each in (*procedure.principal, *procedure.budgets)]
    for kind in procedure.part("guided").ROUTINE.kinds:
        keys += [f"guided.step-{kind.table}", *(f"page.role-{each}" for each in kind.columns)]
        keys += [*(f"page.figure-{each}" for each in kind.figures), *(f"page.extra-{each}" for each in kind.extras)]
        keys += [f"page.typed-{each}" for each in kind.free if "probes" in kind.columns]
    assert [key for key in keys if not procedure.say.find(key)] == []
