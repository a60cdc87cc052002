"""Uncertainty budgets: their terms, a laboratory's own terms, and their combination by GTC."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import Figure, significant
from thermocal.schema import Invalid, NonNegative, Positive, Range, Strict, Words
from thermocal.wording import Text, say, verbatim

COVERAGE_FACTOR = 2

Distribution = Literal["normal", "uniform", "triangular", "arcsine"]
_DIVISORS = {"uniform": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}


@dataclass(frozen=True)
class Term:
    """One line of a budget. `u` is its contribution in the result's unit, sensitivity included."""

    source: str
    u: float
    evaluation: Literal["A", "B"] = "B"
    distribution: Distribution = "normal"
    used: bool = True
    label: Text = field(default=verbatim(""))  # The worksheet words it.
    refinement: bool = False  # Release 1 had no such term, and its U was not wrong for that.

    @property
    def figure(self) -> Figure:
        return significant(self.u, 2)


class Scoped(Strict):
    """Without `procedure` it is for every procedure, and without `quantity` for every budget in °C."""

    procedure: str | None = None
    quantity: str | None = None

    def enters(self, procedure: str, quantity: str, unit: str) -> bool:
        return self.procedure in (None, procedure) and (self.quantity == quantity if self.quantity else unit == "°C")


class Cmc(Scoped):
    """The least U (k = 2) that the laboratory may state, at any temperature or within `range`."""

    expanded_uncertainty: Positive
    range: Range | None = None

    def covers(self, celsius: float | None) -> bool:
        return self.range is None or celsius is None or self.range[0] <= celsius <= self.range[1]


class OwnTerm(Scoped):
    """A laboratory's own term."""

    source: Words
    u: NonNegative | None = None
    half_width: NonNegative | None = None
    distribution: Literal["uniform", "triangular", "arcsine"] = "uniform"
    expanded_uncertainty: NonNegative | None = None
    k: Positive = COVERAGE_FACTOR

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        sizes = [size for size in (self.u, self.half_width, self.expanded_uncertainty) if size is not None]
        if len(sizes) != 1:
            raise Invalid(say("job.one-size"), "u")
        for key, partner in (("distribution", "half_width"), ("k", "expanded_uncertainty")):
            if key in self.model_fields_set and getattr(self, partner) is None:
                raise Invalid(say("job.goes-with", other=partner), key)
        return self

    def term(self) -> Term:
        label = verbatim(self.source)
        if self.half_width is not None:
            return replace(bounded(self.source, self.half_width, self.distribution), label=label)
        return Term(self.source, self.u or (self.expanded_uncertainty or 0) / self.k, label=label)


def type_a(source: str, u: float) -> Term:
    return Term(source, u, "A")


def type_b(source: str, u: float, distribution: Distribution = "normal") -> Term:
    return Term(source, u, "B", distribution)


def bounded(source: str, half_width: float, distribution: Distribution = "uniform") -> Term:
    return type_b(source, half_width / _DIVISORS[distribution], distribution)


def scatter(values: Sequence[float] | Floats) -> float:
    """The sample standard deviation; one value has none."""
    return float(np.std(values, ddof=1)) if len(values) > 1 else 0.0


def repeatability_or_resolution(repeatability_u: float, resolution: float) -> list[Term]:
    """Both terms, of which only the larger counts: a display's scatter already holds its last digit."""
    repeatability, digit = type_a("repeatability", repeatability_u), bounded("resolution", resolution / 2)
    return [replace(repeatability, used=repeatability.u >= digit.u), replace(digit, used=repeatability.u < digit.u)]


def combine(terms: Sequence[Term]) -> float:
    """The combined standard uncertainty of the terms that count, taken as independent."""
    import GTC  # Slow to import.

    return float(GTC.uncertainty(sum(GTC.ureal(0, term.u, label=term.source) for term in terms if term.used)))
