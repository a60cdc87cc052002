"""What a certificate's inner page is made of. Each specification's `certificate.py` is a `Form`."""

from collections.abc import Sequence
from typing import Protocol, cast

from thermocal.forms.blocks import Block, Content, Rows, Section, phrase, with_headings
from thermocal.forms.facts import Facts
from thermocal.forms.tables import Results, listed


class Form(Protocol):
    def details(self, facts: Facts) -> Rows:
        """What describes the item and the method, beyond the particulars that every job has."""

    def sections(self, facts: Facts, results: Results) -> Sequence[Section]:
        """The annex's inner page. An empty section is left out."""

    def notes(self, facts: Facts) -> Sequence[Content]:
        """What stands below the results."""


def of(facts: Facts) -> Form:
    return cast(Form, facts.case.procedure.part("certificate"))


def inner_page(facts: Facts) -> list[Block]:
    """A result that the form does not take is printed all the same."""
    results = Results(facts.results)
    sections = of(facts).sections(facts, results)
    return with_headings([*sections, (phrase("further-results"), listed(results.left))])
