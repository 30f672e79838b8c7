"""The clerk's own notes about a customer or a point."""

from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import checked_text

NOTE_LIMIT = 2000
HINT_LIMIT = 80


@dataclass(frozen=True, slots=True)
class Note:
    customer_id: int
    on: date
    text: str
    point_id: int | None = None
    """With one, it stays with the point when the customer changes."""
    for_reader: bool = False
    """It is printed on the reader's sheet."""
    id: int = 0

    def checked(self) -> "Note":
        if self.for_reader and not self.point_id:
            raise Refusal("Wskazówka dla inkasenta musi dotyczyć punktu poboru.", "point")
        text = checked_text(self.text, "text", HINT_LIMIT if self.for_reader else NOTE_LIMIT)
        return replace(self, on=checked_day(self.on, "on"), text=text)
