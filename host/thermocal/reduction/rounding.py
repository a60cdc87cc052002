"""Rounding by GB/T 8170: once, half to even, on the decimal value."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal

# Binary arithmetic leaves 5.2 − 4.85 as 0.35000000000000053. No reading has ten decimals, so the rest is noise.
EXACT_PLACES = 10
_CONTEXT = Context(prec=60)


@dataclass(frozen=True)
class Figure:
    """A number and the way it is printed."""

    value: float
    text: str

    def __str__(self) -> str:
        return self.text


def fixed(value: float, places: int) -> Figure:
    return Figure(float(value), _text(_to_place(_decimal(value), places, ROUND_HALF_EVEN)))


def significant(value: float, digits: int) -> Figure:
    return Figure(float(value), _text(_to_digits(_decimal(value), digits)))


def plain(value: float, at_least: int = 0) -> Figure:
    """A number as it was typed: every decimal it has, up to six, and no fewer than `at_least`."""
    exponent = _to_place(_decimal(value), 6, ROUND_HALF_EVEN).normalize(_CONTEXT).as_tuple().exponent
    return fixed(value, max(at_least, -int(exponent)))


def expanded(value: float, places: int, least: float = 0.0) -> Figure:
    """U to two significant digits, then up to the result's last place. No rounding takes it below `least`."""
    two_digits = max(_to_digits(_decimal(value), 2), _decimal(least))
    return Figure(float(value), _text(_to_place(two_digits, places, ROUND_CEILING)))


def places_for(resolution: float) -> int:
    """The decimals of a result: those of the device's resolution, but at least one."""
    return max(1, -math.floor(math.log10(resolution) + 1e-9))


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.{EXACT_PLACES}f}")


def _to_place(value: Decimal, places: int, rounding: str) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), rounding, _CONTEXT)


def _to_digits(value: Decimal, digits: int) -> Decimal:
    if not value:
        return Decimal(0)
    rounded = Context(prec=digits, rounding=ROUND_HALF_EVEN).create_decimal(value)
    return _to_place(rounded, digits - 1 - rounded.adjusted(), ROUND_HALF_EVEN)


def _text(value: Decimal) -> str:
    return f"{value if value else abs(value):f}"
