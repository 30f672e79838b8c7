"""Telling that two customers are most likely one."""

import re
from collections.abc import Iterable

from zdroj.core.domain.common.text import fold, number_key
from zdroj.core.domain.office.parties import Customer

_FILLERS = {"ul", "ulica", "al", "aleja", "os", "osiedle", "nr", "m", "lok", "i"}


def _words(text: str) -> list[str]:
    return [word for word in re.findall(r"\d+|[^\W\d_]+", fold(text)) if word not in _FILLERS]


def _marks(customer: Customer) -> list[tuple[str, ...]]:
    """A name may have its words in any order. A gmina's units share its name and differ in recipient."""
    party, unit = customer.party, customer.recipient.name if customer.recipient else ""
    if not _words(party.address):  # anonymised
        return []
    home = (*sorted(_words(party.name)), "", *_words(f"{party.address} {party.town} {unit}"))
    return [home, (customer.pesel,)] if customer.pesel else [home]


class Namesakes:
    """Finds the same name at the same address, or the same PESEL, under another number."""

    def __init__(self, customers: Iterable[Customer]) -> None:
        self._by_mark: dict[tuple[str, ...], list[Customer]] = {}
        for customer in customers:
            self.add(customer)

    def add(self, customer: Customer) -> None:
        for mark in _marks(customer):
            self._by_mark.setdefault(mark, []).append(customer)

    def of(self, customer: Customer) -> Customer | None:
        alike = (each for mark in _marks(customer) for each in self._by_mark.get(mark, ()))
        return next((each for each in alike if not _is_the_same_record(each, customer)), None)


def _is_the_same_record(one: Customer, other: Customer) -> bool:
    return bool(one.id and one.id == other.id) or number_key(one.number) == number_key(other.number)


def namesake_text(other: Customer) -> str:
    return f"To chyba ten sam odbiorca co nr {other.number}: {other.party.name}, {other.party.full_address}."
