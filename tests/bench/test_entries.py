import pytest

from thermocal.bench import entries, fields, register
from thermocal.bench.folder import routine_of
from thermocal.errors import InputError
from thermocal.reduction.lab import Lab
from thermocal.sensors.its90 import COEFFICIENT_NAMES
from thermocal.specifications import PROCEDURES


@pytest.mark.parametrize(("typed", "value"), [(" 4.2 ", 4.2), ("－１８。５", -18.5), ("−.5", -0.5), ("3e-5", 3e-5)])
def test_a_number_from_any_input_method(typed, value):
    assert entries.number(typed) == value


@pytest.mark.parametrize("typed", ["", "4,2", "4.2.", "nan", "inf", "1_0", "4 2", "--4", "4²", "1e9"])
def test_what_is_not_one_temperature_is_refused(typed):
    with pytest.raises(InputError):
        entries.celsius(typed)


def test_a_column_is_never_split_at_a_decimal_comma():
    assert entries.column("4.2\r\n4.3\t4.4, 4.5\n") == [4.2, 4.3, 4.4, 4.5]
    with pytest.raises(InputError, match="4,2"):
        entries.column("4,2\n4,3")


@pytest.mark.parametrize(
    ("value", "reference", "earlier", "query"),
    [
        (5.3, 5.0, [], None),
        (53, 5.0, [], "Did you mean 5.3?"),
        (18.2, -18.0, [], "Did you mean -18.2?"),
        (5.33, 5.0, [], "not a multiple"),
        (7.3, 5.0, [(5.3, 5.0)], "far from"),
        (9.1, 5.0, [(9.0, 5.0)], None),  # a device that is far out is queried only once
        (5.3, 3.0, [(5.3, 5.0)], None),  # a buffered display does not follow the air
        (53, None, [(5.3, None)], "Did you mean 5.3?"),  # with the cable out
    ],
)
def test_slips(value, reference, earlier, query):
    found = entries.slip(value, reference, earlier, 0.1)
    assert query in found.en if query else found is None


def test_every_key_of_the_files_has_a_label_and_every_choice_a_word():
    forms = [form for each in PROCEDURES.values() for form in fields.of_job(each).values()]
    forms += [fields.of(model, without={"simulated", *COEFFICIENT_NAMES}) for model in register.KINDS.values()]
    forms += [
        fields.of(routine_of(each).plan_type, without={"recording"}, say=each.say) for each in PROCEDURES.values()
    ]
    forms += [fields.tables(Lab)["lab"]]
    found = [field for form in forms for field in form]
    assert [field.key for field in found if field.label.zh == field.key[-1]] == []
    assert all(field.say.find(f"form.{field.key[-1]}-{choice}") for field in found for choice in field.choices)


def test_a_field_is_checked_as_the_job_will_be():
    humidity = fields.of_job(PROCEDURES["fridge"])["environment"][1]
    assert (humidity.parse("45"), humidity.parse(" ")) == (45, None)
    with pytest.raises(InputError, match="100") as refusal:
        humidity.parse("145")
    assert "humidity" not in refusal.value.text.en
