import re
from pathlib import Path
from string import Formatter

import pytest

from thermocal import wording
from thermocal.wording import Text, Vocabulary, say, section

SECTIONS = sorted(wording.files())


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


@pytest.mark.parametrize("name", SECTIONS)
def test_both_languages_have_the_same_fields(name):
    assert [key for key, text in section(name).items() if fields(text.zh) != fields(text.en)] == []


def test_a_users_braces_stay_text():
    assert say("files.other", path="{reason}", reason="{0.__class__}").en == "{reason}: {0.__class__}."


def test_a_text_field_follows_the_language():
    assert say("files.other", path="a", reason=Text("满", "full")) == Text("a：满。", "a: full.")


def test_no_two_sections_have_one_name():
    root = Path(wording.__file__).parent
    assert {*root.rglob("words.toml"), *root.rglob("words/*.toml")} == set(wording.files().values())


def test_every_key_that_the_code_spells_out_has_an_entry():
    root, lacking = Path(wording.__file__).parent, []
    for path in root.rglob("*.py"):
        own = Vocabulary(path.parent.name if path.parent.parent.name == "specifications" else "")
        keys = re.findall(r'(?<![\w.])say\(\s*"([\w.-]+)"', path.read_text(encoding="utf-8"))
        lacking += [(path.name, key) for key in keys if not own.find(key)]
    assert lacking == []
