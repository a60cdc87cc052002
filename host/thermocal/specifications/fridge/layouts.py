"""Where a refrigerator's probes go (7.2.1 of its specification)."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from thermocal.reduction.evidence import Position

# Fractions of the chamber: from the left, from the door, from the floor.
Place = Annotated[list[Annotated[float, Field(ge=0, le=1)]], Field(min_length=3, max_length=3)]

FEWEST = 2  # probes that have a uniformity
_NEAR, _FAR = 0.1, 0.9  # (75 ± 25) mm from a wall, as drawn

# Top plane first; the centre of the chamber is the middle one. Neighbouring planes take crossing diagonals.
STANDARD: dict[int, list[Place]] = {
    5: [[_NEAR, _FAR, _FAR], [_FAR, _NEAR, _FAR], [0.5, 0.5, 0.5], [_NEAR, _NEAR, _NEAR], [_FAR, _FAR, _NEAR]],
    9: [
        *([_NEAR, _FAR, _FAR], [0.5, 0.5, _FAR], [_FAR, _NEAR, _FAR]),
        *([_NEAR, _NEAR, 0.5], [0.5, 0.5, 0.5], [_FAR, _FAR, 0.5]),
        *([_NEAR, _FAR, _NEAR], [0.5, 0.5, _NEAR], [_FAR, _NEAR, _NEAR]),
    ],
}


def probes_needed(volume_m3: float) -> int | None:
    """Above 2 m³ the user decides."""
    return 5 if volume_m3 <= 0.5 else 9 if volume_m3 <= 2 else None


def arrange(names: Sequence[str], centre: str | None, places: Sequence[Place] | None) -> list[Position]:
    """Each probe at the user's own place, or else in the standard layout."""
    if places is None:
        places = STANDARD[len(names)]
        if centre is not None:
            others = [name for name in names if name != centre]
            names = [*others[: len(names) // 2], centre, *others[len(names) // 2 :]]
    return [Position(name, x, y, z, name == centre) for name, (x, y, z) in zip(names, places, strict=True)]
