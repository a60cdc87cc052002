"""The value types of job.toml and lab.toml, and validation that names the key."""

import difflib
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from thermocal.errors import InputError
from thermocal.wording import Text, say, section, verbatim

FORMAT = 1


class Strict(BaseModel):
    """A table in which an unknown key, NaN, or `true` for a number is an error."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True, defer_build=True)


class Invalid(ValueError):
    """Raised by a validator, with the catalogue's words for what is wrong and the key, below its table, at fault."""

    def __init__(self, text: Text, key: str = "") -> None:
        super().__init__(text.en)
        self.text, self.key = text, key


def _ascending(pair: list[float]) -> list[float]:
    if len(pair) != 2 or pair[0] >= pair[1]:
        raise Invalid(say("toml.range"))
    return pair


def _unquoted(value: object) -> object:
    """Accept a date or time that was put in quotes."""
    if isinstance(value, str):
        for kind in (date, datetime):
            try:
                return kind.fromisoformat(value.strip())
            except ValueError:
                continue
    return value


def _printable(words: str) -> str:
    if any(unicodedata.category(sign) == "Cc" and sign not in "\n\t" for sign in words):
        raise Invalid(say("toml.control-character"))
    return words.strip()


Words = Annotated[str, Field(max_length=2000), AfterValidator(_printable)]
Number = Annotated[float, Field(ge=-1e6, le=1e6)]
Celsius = Annotated[float, Field(ge=-273.15, le=2000)]
Positive = Annotated[float, Field(ge=1e-9, le=1e6)]
NonNegative = Annotated[float, Field(ge=0, le=1e6)]
Range = Annotated[list[Number], AfterValidator(_ascending)]
Day = Annotated[date, BeforeValidator(_unquoted)]
Moment = Annotated[datetime, BeforeValidator(_unquoted)]

Model = TypeVar("Model", bound=BaseModel)


def error_at(path: Path, key: str, cause: Text) -> InputError:
    return InputError(say("toml.at-key", file=path, key=key, cause=cause))


def check_format(tables: dict[str, Any], path: Path) -> None:
    version = tables.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise InputError(say("toml.newer-format", file=path, found=version, known=FORMAT))
    if type(version) is not int:
        raise error_at(path, "format", say("toml.format", known=FORMAT))


def validate(model: type[Model], tables: dict[str, Any], path: Path) -> Model:
    """Check `tables` against `model`. An unknown key is reported first, as it is often why another is missing."""
    try:
        return model.model_validate(tables)
    except ValidationError as error:
        problems = sorted(error.errors(), key=lambda problem: problem["type"] not in _UNKNOWN_KEY)
        key, cause = _describe(problems[0], model, tables)
        raise error_at(path, key, cause) from None


_UNKNOWN_KEY = {"extra_forbidden", "unexpected_keyword_argument"}


def _describe(problem: ErrorDetails, model: type[BaseModel], tables: dict[str, Any]) -> tuple[str, Text]:
    kind, context = problem["type"], problem.get("ctx", {})
    parts = _written_path(problem["loc"], tables, missing=kind == "missing")
    if isinstance(invalid := context.get("error"), Invalid):
        return _dotted([*parts, invalid.key] if invalid.key else parts), invalid.text
    if isinstance(invalid, ValueError) and isinstance(invalid.args[0], Text):  # from a sensor's constructor
        return _dotted(parts), invalid.args[0]
    if kind in _UNKNOWN_KEY:
        return _dotted(parts), _unknown_key(str(parts[-1]), _keys_beside(model, problem["loc"]), model)
    if kind.startswith("union_tag"):
        return _dotted([*parts, "kind"]), say("toml.kind")
    if kind in section("invalid"):
        return _dotted(parts), say(f"invalid.{kind}", **context, given=str(problem["input"])[:40])
    return _dotted(parts), verbatim(problem["msg"])


def _written_path(location: Sequence[str | int], value: Any, *, missing: bool) -> list[str | int]:
    """The parts of pydantic's location that are keys in the file, without its names for a union's branches."""
    parts: list[str | int] = []
    for index, part in enumerate(location):
        if (isinstance(value, dict) and part in value) or (isinstance(value, list) and isinstance(part, int)):
            parts.append(part)
            value = value[part]  # type: ignore[index]
        elif missing and index == len(location) - 1:
            parts.append(part)
    return parts


def _dotted(parts: Sequence[str | int]) -> str:
    """`points[2].device`, counting from 1 as people do."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")[:200]


def _unknown_key(key: str, known: list[str], model: type[BaseModel]) -> Text:
    if key in model.model_fields:  # TOML puts every key after a [table] line into that table.
        return say("toml.misplaced-key")
    near = difflib.get_close_matches(key.lower()[:60], known, n=1)
    if near:
        return say("toml.unknown-key-near", near=near[0])
    return say("toml.unknown-key", known=", ".join(known) or "—")


def _keys_beside(model: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    """The keys allowed in the table that holds the last part of `location`."""
    models = [model]
    for part in location[:-1]:
        fields = [each.model_fields[part] for each in models if part in each.model_fields]
        of_kind = [each for each in models if part in get_args(each.__annotations__.get("kind"))]
        models = [inner for field in fields for inner in _models_in(field.annotation)] or of_kind or models
    return list(dict.fromkeys(key for each in models for key in each.model_fields))


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
