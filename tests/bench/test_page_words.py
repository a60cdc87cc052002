import re
from string import Formatter

import pytest

from thermocal.bench.page.widgets import for_page
from thermocal.wording import files, listing, say, section

REWORDED = {key: f"reworded.{key}" for key in section("reworded")} | {
    f"{name}.{key.removeprefix('reworded.')}": f"{name}.{key}"
    for name in files()
    for key in section(name)
    if key.startswith("reworded.")
}


def test_a_users_text_that_reads_like_a_message_is_left_alone():
    typed = say("readings.in-file", file="a.csv", text=say("points.which-records").en)
    assert for_page(typed) == typed


@pytest.mark.parametrize(("key", "page_key"), REWORDED.items())
def test_a_message_that_names_a_flag_names_the_pages_control_instead(key, page_key):
    fields = {name: f"<{name}\\1{{0}}>" for _, name, _, _ in Formatter().parse(say.find(key).en) if name}
    theirs, ours = (
        listing(["x", say("readings.in-file", file="a.csv", text=say(each, **fields))]) for each in (key, page_key)
    )
    assert for_page(theirs) == ours != theirs
    assert not re.search("--[a-z]", ours.zh + ours.en)


def test_a_key_is_given_its_label_on_the_form():
    found = for_page(say("toml.at-key", file="C:\\a\\lab.toml", key="standards.二号.rtp", cause="x"))
    assert found.zh == "C:\\a\\lab.toml：standards.二号.rtp（水三相点值 Rtp/Ω）：x"
    unknown = say("toml.at-key", file="job.toml", key="customer.nmae", cause="x")
    assert for_page(unknown) == unknown


def test_a_specifications_own_label_comes_before_a_shared_one():
    assert "device.mpe (MPE/°C)" in for_page(say("toml.at-key", file="job.toml", key="device.mpe", cause="x")).en
