"""Which of a reader's warnings could move a figure, and so go on the certificate as deviations.

One that is not known to be harmless is a deviation. docs/jobs.md gives the reasons.
"""

from collections.abc import Iterator

from thermocal.recordings.exports.remarks import quoted
from thermocal.recordings.series import Channel, Series
from thermocal.wording import Text

_UNUSED = "preamble events text-column row-numbers bookkeeping other-sheets other-table other-clock no-unit"
_LAYOUT = "encoding-guessed turned stacked newest-first no-header negative flagged nominal-sprt"
_STATED = (
    "date-from-notes start-from-notes interval-from-notes no-date excel-serials unix-time labview-time drift gauge"
)
_JUDGED_WHERE_USED = (
    "skipped blank marks spikes same-time damaged unfinished flash-full flash-failed resets fault edges-lost "
    "date-order-assumed year-assumed unit-assumed unit-from-notes gauge-assumed absolute-assumed"
)
HARMLESS = frozenset(" ".join([_UNUSED, _LAYOUT, _STATED, _JUDGED_WHERE_USED]).split())
CODES = dict.fromkeys(("hours-assumed", "seconds-assumed", "clock-assumed"), "clock")
CODES |= dict.fromkeys(("unit-kept", "fractions", "thousands", "short-header"), "file-unclear")
CODES["faults-in-remarks"] = "probe-fault"


def about(series: Series, channel: Channel) -> Iterator[tuple[str, Text]]:
    """The code and the words of each doubt about this channel, or about its whole file."""
    for warning in series.warnings:
        entry, names = warning.key.partition(".")[2], warning.fields.get("names")
        column = warning.fields.get("column", channel.column)
        of_another = (names and quoted(channel.name) not in names.fields.values()) or (
            column != channel.column and any(each.column == column for each in series.channels)
        )
        if entry not in HARMLESS and not of_another:
            yield CODES.get(entry, "file-unclear"), warning
