"""Dividing a debt among heirs by their shares (art. 1034 § 2 of the civil code)."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, times, total
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry, EntryKind, Named
from zdroj.core.domain.receivables.items import Debt


def passed_already(customer: Customer) -> Refusal:
    return Refusal(
        f"Dług odbiorcy {customer.party.name} (nr {customer.number}) przeszedł na spadkobierców. Najpierw "
        "wystornuj to przejście na jego koncie, a po zmianie przenieś dług od nowa."
    )


def parse_share(text: str, field: str = "") -> Fraction:
    """`1/3`, `25%` or `0,5`."""
    typed = text.replace(",", ".").replace(" ", "")
    try:
        if "e" in typed.lower():
            raise ValueError
        share = Fraction(typed.removesuffix("%")) / (100 if typed.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise Refusal("Wpisz udział jako ułamek, np. 1/3.", field) from None
    if not 0 < share <= 1:
        raise Refusal("Udział musi być większy od zera i nie większy niż 1.", field)
    return share


def _divided(amount: Decimal, shares: Sequence[Fraction]) -> list[Decimal]:
    """Each within a grosz of its share, and adding up."""
    reached = [ZERO, *(times(amount, sum(shares[: at + 1], Fraction())) for at in range(len(shares)))]
    return [after - before for before, after in pairwise(reached)]


def passing(
    debts: Sequence[Debt], shares: Mapping[int, Fraction], on: date, whose: str
) -> tuple[Entry, list[tuple[Debt, Entry]]]:
    """The entry that clears the account, and each heir's part of each item, with its due date."""
    if (whole := sum(shares.values(), Fraction())) != 1 or min(shares.values()) <= 0:
        raise Refusal(f"Udziały muszą dać razem 1, a dają {whole}.")
    fractions, inherited = list(shares.values()), []
    for debt in debts:
        parts = zip(
            shares, _divided(debt.unpaid, fractions), _divided(debt.interest_due, fractions), strict=True
        )
        inherited += [
            (
                debt,
                Entry(
                    EntryKind.INHERITED,
                    on,
                    amount,
                    heir,
                    due_on=debt.stated_due,
                    invoice_id=debt.invoice_id or debt.entry.invoice_id,
                    cost=debt.entry.cost,
                    title=f"{debt.name} (spadek: {whose})",
                    interest=interest,
                ),
            )
            for heir, amount, interest in parts
            if amount or interest
        ]
    cleared = Entry(
        EntryKind.PASSED_TO_HEIRS,
        on,
        total(debt.unpaid for debt in debts),
        debts[0].entry.customer_id,
        named=tuple(Named(debt.key, debt.unpaid, debt.interest_due) for debt in debts),
        interest=total(debt.interest_due for debt in debts),
    )
    return cleared, inherited
