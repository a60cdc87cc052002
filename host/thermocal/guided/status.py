"""What a run tells the technician, and what it may be told."""

from collections.abc import Generator
from dataclasses import dataclass
from enum import Enum
from typing import Literal, TypeAlias, TypeVar

from thermocal.wording import Text

T = TypeVar("T")


@dataclass(frozen=True)
class Status:
    """`wants` is what the run is waiting for:

    reading       the device's display, typed
    ambient       the room's temperature, typed
    confirmation  that the message has been acted on
    attention     something is wrong, or has taken too long; the run still goes on if it mends itself
    alarm         a key press when the alarm sounds, however long that takes
    """

    message: Text
    detail: Text | None = None
    wants: Literal["reading", "ambient", "confirmation", "attention", "alarm"] | None = None
    left_s: float | None = None  # of a wait of `whole_s`, if nothing changes
    whole_s: float | None = None
    may_hurry: bool = False

    @property
    def calls(self) -> bool:
        """Whether the technician is needed now."""
        return self.wants not in (None, "alarm")


@dataclass(frozen=True)
class Typed:
    value: float
    seconds: float  # on the recording's axis


@dataclass(frozen=True)
class Pressed:
    seconds: float


class Choice(Enum):
    HURRY = "hurry"  # go on without waiting; the reduction judges the readings all the same
    WAIT = "wait"  # start the time-out again


Answer: TypeAlias = Typed | Pressed | Choice | None
# A step is written as a plain sequence of waits. It is sent None after each poll, and each answer as it comes.
Script: TypeAlias = Generator[Status, Answer, T]


def confirm(message: Text) -> Script[None]:
    while not isinstance((yield Status(message, wants="confirmation")), Pressed):
        pass
