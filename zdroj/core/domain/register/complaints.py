"""A customer's complaint and how it ended."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True)
class MeterTest:
    meter_number: str
    on: date
    passed: bool


@dataclass(frozen=True, slots=True)
class Answer:
    on: date
    upheld: bool
    text: str
    document: str = ""
    """The number of the correction, or of the invoice for the meter test, that settles it."""
    meter_test: MeterTest | None = None


@dataclass(frozen=True, slots=True)
class Complaint:
    id: int
    customer_id: int
    customer_name: str
    received_on: date
    due_on: date
    subject: str
    invoice_number: str = ""
    answer: Answer | None = None

    def is_late(self, today: date) -> bool:
        return self.answer is None and today > self.due_on
