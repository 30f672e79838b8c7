"""What has happened in collecting a debt, other than letters and entries on the account."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from zdroj.core.domain.receivables.entries import ItemKey, Made


class StepKind(StrEnum):
    ACKNOWLEDGED = "acknowledged"
    SUIT = "suit"
    JUDGMENT = "judgment"
    BAILIFF = "bailiff"
    BAILIFF_ENDED = "bailiff_ended"
    CUT_OFF = "cut_off"
    RECONNECTED = "reconnected"

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def is_proceeding(self) -> bool:
        return self in (StepKind.SUIT, StepKind.JUDGMENT, StepKind.BAILIFF, StepKind.BAILIFF_ENDED)

    @property
    def bears_on_limitation(self) -> bool:
        return self.is_proceeding or self is StepKind.ACKNOWLEDGED


_LABELS = {
    StepKind.ACKNOWLEDGED: "Uznanie długu",
    StepKind.SUIT: "Pozew",
    StepKind.JUDGMENT: "Wyrok albo nakaz zapłaty",
    StepKind.BAILIFF: "Wniosek do komornika",
    StepKind.BAILIFF_ENDED: "Koniec egzekucji",
    StepKind.CUT_OFF: "Odcięcie wody",
    StepKind.RECONNECTED: "Wznowienie dostaw",
}
DAYS_TO_NEXT = {StepKind.SUIT: 90, StepKind.JUDGMENT: 14, StepKind.BAILIFF: 180}
"""When to look at the case again, unless the clerk says. No law sets these."""


@dataclass(frozen=True, slots=True)
class Step:
    kind: StepKind
    on: date
    items: tuple[ItemKey, ...] = ()
    reference: str = ""
    """The court's or the bailiff's file number, or what the debtor signed."""
    deadline: date | None = None
    customer_id: int = 0
    id: int = 0
    withdrawn_on: date | None = None
    """A withdrawn step stays on record, and counts for nothing."""
    made: Made | None = None
