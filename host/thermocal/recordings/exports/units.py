"""Units as files write them, and their conversion to °C, kPa and Ω."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from thermocal.recordings.exports import words
from thermocal.recordings.exports.words import plain


@dataclass(frozen=True)
class Unit:
    """A reading x is (x − zero) × scale in `base`."""

    symbol: str
    base: str
    scale: float = 1.0
    zero: float = 0.0
    datum: Literal["gauge", "absolute"] | None = None
    whole: "Unit | None" = None  # the degree of which this is a fraction


TEMPERATURES = {"C": Unit("°C", "°C"), "F": Unit("°F", "°C", 5 / 9, 32.0), "K": Unit("K", "°C", 1.0, 273.15)}
_NAMED = {"celsius": "C", "centigrade": "C", "摄氏": "C", "fahrenheit": "F", "华氏": "F", "kelvin": "K", "开尔文": "K"}
_NAMED |= {"fahr.": "F", "fahr": "F", "攝氏": "C", "華氏": "F"}
_NAMED |= {"癈": "C", "癋": "F", "¡æ": "C", "度": "C"}  # the first three: a file saved again in the wrong code page
_KPA = {"kpa": 1.0, "mpa": 1e3, "hpa": 0.1, "pa": 1e-3, "bar": 100.0, "mbar": 0.1, "psi": 6.894757293, "atm": 101.325}
_KPA |= {"mmhg": 0.133322387, "torr": 101.325 / 760, "inhg": 3.386389, "kgf/cm2": 98.0665, "kg/cm2": 98.0665}
_SECONDS = {"μs": 1e-6, "us": 1e-6, "ms": 1e-3, "msec": 1e-3, "millis": 1e-3, "millisecond": 1e-3, "毫秒": 1e-3}
_SECONDS |= dict.fromkeys(("s", "sec", "second", "秒"), 1.0) | dict.fromkeys(("min", "minute", "分", "分钟"), 60.0)
_SECONDS |= dict.fromkeys(("h", "hr", "hour", "小时"), 3600.0) | dict.fromkeys(("day", "天"), 86400.0)
_OHMS = {"": 1.0, "k": 1e3, "K": 1e3, "m": 1e-3, "M": 1e6}

_DEGREE = r"(?:Â?°|¡ã|(?-i:o(?=[CFK]))|[度?*'^\ufffd]|(?:deg(?:rees?)?|grad)[ ._]?°?) ?"
_TEMPERATURE = re.compile(rf"(?:{_DEGREE})?([CFK])°?|(?:{_DEGREE})?({'|'.join(_NAMED)})度?", re.IGNORECASE)
_DATUM = "a|abs|absolute|绝压|g|gauge|rel|表压"
_PRESSURE = re.compile(rf"({'|'.join(_KPA)})[ ,_.-]*\(?({_DATUM})?\.?\)?", re.IGNORECASE)
_RESISTANCE = re.compile(r"([kKmM]?) ?(?:Ω|欧姆?|(?i:ohms?))")
_OTHER = re.compile(
    r"[mμuk]?(?:V|A|W|Wh|Hz)(?: ?(?:DC|AC|dc|ac))?|(?i:% ?(?:r\.? ?[hf]\.?)?|rh ?%?|pp[mb]|lux|lx|dbm?|rpm|volts?)"
    r"|[mk]?g|[mc]m|m[Ll]"
    r"|(?:°[CF]|K|[mkμu]?(?:[gLlWmSV]|mol|lum)[23]?)/(?:s|sec|min|hr?|[ck]?m[23]?|[mk]?[gLlV]|ft2)"
)
# Whole numbers of tenths, hundredths or thousandths of a degree: 0.1 °C, 1/10 °C, °C ×10.
_FRACTION = re.compile(
    r"(?:[x×*]? ?0\.(0{0,2}1)|1/1(0{1,3})) ?(°[CF])|(°[CF]) ?(?:[x×*/] ?1(0{1,3})|[x×*] ?0\.(0{0,2}1))"
)
_BRACKETED = re.compile(r"[(\[【<]((?:[^()\[\]【】<>]|\(\w{1,5}\)){1,24})[)\]】>]")
# Outside brackets, a unit must be unmistakable: "Probe F" is not in Fahrenheit.
_UNMISTAKABLE = re.compile(
    r"(?:Â?° ?[CFK]|[癈癋]|[kmM]?Ω|%(?: ?r\.?[hf])?|[摄华]氏度?"
    r"|(?<![a-z])(?:(?-i:[o?\ufffd][CF])|deg(?:rees?)?[ ._]?[CFK]"
    r"|celsius|fahrenheit|kelvin|k?ohms?|(?:[khm]pa|m?bar|psi)(?:[ _]?(?:abs|[ag]))?|m[VA]|V[DA]C))(?![^\W_])",
    re.IGNORECASE,
)
_LAST_WORD = re.compile(r"(.*?)([/,_ ]+|(?:-|(?<=[a-z度]))(?=[CFK]$))([^/,_ ]{1,12})")


@lru_cache(maxsize=4096)
def parse(text: str) -> Unit | None:
    """The unit that the whole of this text names."""
    text = plain(text)
    if bracketed := _BRACKETED.fullmatch(text):
        text = bracketed[1].strip()
    if match := _FRACTION.fullmatch("0.001°C" if text == "m°C" else text):
        places, symbol = sorted(filter(None, match.groups()))
        degree, parts = TEMPERATURES[symbol[1]], 10 ** len(places)
        return Unit(text, "°C", degree.scale / parts, degree.zero * parts, whole=degree)
    if match := _TEMPERATURE.fullmatch(text):
        return TEMPERATURES.get(match[1].upper() if match[1] else _NAMED.get(match[2].lower(), ""))
    match = _PRESSURE.fullmatch(re.sub("(?i)^([kmh]) pa", r"\1pa", text))
    if match and (scale := _KPA.get(match[1].lower())):
        unit = Unit(match[1], "kPa", scale)
        return replace(unit, datum="absolute" if match[2][0] in "aA绝" else "gauge") if match[2] else unit
    if match := _RESISTANCE.fullmatch(text):
        return Unit(text, "Ω", _OHMS[match[1]])
    if scale := _SECONDS.get(text.lower()) or _SECONDS.get(text.lower().removesuffix("s")):
        return Unit(text, "s", scale)
    return Unit(text, text) if _OTHER.fullmatch(text) else None


def split(header: str, *, lettered: bool = False) -> tuple[str, Unit | None]:
    """A header without its unit, and the unit. Where probes are `lettered` A, B, C …, a lone letter is no unit."""
    text = plain(header)
    for start, end, symbol in _candidates(text):
        if (unit := parse(symbol)) and not (lettered and len(symbol) == 1 and symbol.isascii() and symbol.isalpha()):
            return " ".join(f"{text[:start].rstrip(' ,/_:-')} {text[end:]}".split()), unit
    return text, None


def mentioned(text: str) -> set[Unit]:
    """The units that unmistakably occur in a line of text."""
    return {unit for match in _UNMISTAKABLE.finditer(plain(text)) if (unit := parse(match[0]))}


def _candidates(text: str) -> list[tuple[int, int, str]]:
    """Where a unit may stand, likeliest first. Lone letters come last: in "T1 (K) °C" the K is a thermocouple's."""
    found = [(*match.span(), match[1].strip()) for match in reversed(list(_BRACKETED.finditer(text)))]
    if (last := _LAST_WORD.fullmatch(text)) and _follows_a_quantity(*last.groups()):
        found.append((last.start(3), len(text), last[3]))
    if len(mentioned(text)) == 1:
        found += [(*match.span(), match[0]) for match in _UNMISTAKABLE.finditer(text)]
    return sorted(found, key=lambda candidate: candidate[2] in ("K", "k", "A"))


def _follows_a_quantity(name: str, separator: str, word: str) -> bool:
    if "°" in name or word in ("A", "RH", "rh"):
        return False
    if (unit := parse(word)) and unit.base == "s":  # "T1 Min" is a minimum.
        return words.TIME.within(name) or (name.lower() == "t" and "/" in separator)
    quantities = (words.TEMPERATURE, words.PRESSURE, words.NOT_TEMPERATURE)
    is_symbol = re.fullmatch(r"[Tt]\d*", name) is not None and ("_" in separator or word in ("C", "F"))
    return bool(separator.strip(" _-")) or is_symbol or any(quantity.within(name) for quantity in quantities)
