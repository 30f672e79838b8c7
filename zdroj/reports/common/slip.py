"""What a payment slip says. `payment_slip.py` draws it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.office.parties import Operator, Party


@dataclass(frozen=True, slots=True)
class Slip:
    payee: Operator
    account: str
    payer: Party
    amount: Decimal
    title: str
    due_on: date
