"""A collector's call at a customer's door."""

from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.points import Place


@dataclass(frozen=True, slots=True)
class Call:
    customer: Customer
    place: Place
    to_collect: Decimal
    """With interest; below zero for an overpayment."""
