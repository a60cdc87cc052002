"""The forms' fields, taken from the models of job.toml and lab.toml so that the two cannot drift apart."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, create_model
from pydantic.fields import FieldInfo

from thermocal.bench import entries
from thermocal.errors import InputError
from thermocal.reduction.case import Procedure
from thermocal.schema import Strict, validate
from thermocal.wording import Text, Vocabulary, say, verbatim

Kind = Literal["text", "number", "whole", "numbers", "date", "flag", "choice", "choices"]
_KINDS: dict[object, Kind] = {str: "text", float: "number", int: "whole", date: "date", bool: "flag"}


@dataclass(frozen=True)
class Field:
    model: type[BaseModel]
    key: tuple[str, ...]  # from the top of the file, or of a standard
    kind: Kind
    say: Vocabulary
    choices: tuple[str | int, ...] = ()
    in_optional: bool = False  # Its whole table may be left out.

    @property
    def required(self) -> bool:
        return self._described.is_required()

    @property
    def default(self) -> Any:
        return None if self.required else self._described.default

    @property
    def label(self) -> Text:
        return label_of(self.key, self.say) or verbatim(self.key[-1])

    def show(self, value: object) -> str:
        if isinstance(value, list):
            return ", ".join(self.show(each) for each in value)
        return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)

    def parse(self, typed: str) -> Any:
        """The value to store, checked as the file's reader will check it. Nothing typed is None."""
        if not typed.strip():
            return None
        value, name = self._convert(typed.strip()), self.key[-1]
        definition: dict[str, Any] = {name: (self._described.annotation, self._described)}
        try:
            validate(create_model("One", __base__=Strict, **definition), {name: value}, Path())
        except InputError as error:  # Under its own input, the cause needs no file or key.
            raise InputError(error.text.fields["cause"]) from None
        return value

    @property
    def _described(self) -> FieldInfo:
        return self.model.model_fields[self.key[-1]]

    def _convert(self, typed: str) -> object:
        if self.kind == "numbers":
            return entries.numbers(typed.replace("~", " ").replace("～", " "))
        if self.kind in ("number", "whole"):
            value = entries.number(typed)
            return int(value) if self.kind == "whole" and value.is_integer() else value
        if self.kind != "date":
            return typed
        try:
            return date.fromisoformat(typed)
        except ValueError:
            raise InputError(say("bench.not-a-date", typed=typed[:30])) from None


def label_of(key: Sequence[str], *vocabularies: Vocabulary) -> Text | None:
    """By its table and key, else by its key alone."""
    found = (each.find(f"form.{name}") for name in ("-".join(key[-2:]), key[-1]) for each in vocabularies)
    return next(filter(None, found), None)


def of(
    model: type[BaseModel], prefix: tuple[str, ...] = (), without: Collection[str] = (), say: Vocabulary = say
) -> Iterator[Field]:
    """The model's own single values and lists. Its tables are forms of their own."""
    for name, described in model.model_fields.items():
        plain, key = _bare(described.annotation), (*prefix, name)
        item = _bare(get_args(plain)[0]) if get_origin(plain) is list else None
        if name in without:
            continue
        if get_origin(item or plain) is Literal and len(choices := get_args(item or plain)) > 1:
            yield Field(model, key, "choices" if item else "choice", say, choices)
        elif item is float or plain in _KINDS:
            yield Field(model, key, "numbers" if item else _KINDS[plain], say)


def tables(model: type[BaseModel], say: Vocabulary = say) -> dict[str, list[Field]]:
    """The fields of each of the model's tables."""
    return {
        name: [replace(each, in_optional=described.default is None) for each in of(inner, (name,), say=say)]
        for name, described in model.model_fields.items()
        if isinstance(inner := _bare(described.annotation), type) and issubclass(inner, BaseModel)
    }


def of_job(procedure: Procedure) -> dict[str, list[Field]]:
    """A job's forms by their tables, without its readings. "method" has the keys at the top of the file."""
    model, of_readings = procedure.job_type, {kind.table for kind in procedure.part("guided").ROUTINE.kinds}
    forms = {name: form for name, form in tables(model, procedure.say).items() if name not in of_readings}
    return forms | {"method": list(of(model, without={"format", "procedure", "simulated"}, say=procedure.say))}


def _bare(annotation: Any) -> Any:
    """The type without its constraints, and without None."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if NoneType in (members := get_args(annotation)) and len(members) == 2:
        return _bare(next(member for member in members if member is not NoneType))
    return annotation
