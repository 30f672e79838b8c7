"""How far a move has got: what was taken over, for the steps on the screen and for the signed record."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.domain.register.meters import MeterKind, ReadingKind
from zdroj.core.services.moving.trial import Compared, read_comparison, read_trial
from zdroj.core.services.office.numbering import Numbering, read_numbering
from zdroj.core.services.office.office import Office, read_office
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage import office as office_store
from zdroj.core.storage.database import Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store


@dataclass(frozen=True, slots=True)
class BroughtIn:
    """One customer's opening balance."""

    customer: Customer
    entries: list[Entry]
    was_stated: bool
    """By the register. Otherwise it arose from invoices alone."""

    @property
    def balance(self) -> Decimal:
        return total(each.amount for each in self.entries)

    @property
    def invoices(self) -> list[Entry]:
        return [each for each in self.entries if each.is_old_invoice]

    @property
    def in_invoices(self) -> Decimal:
        return total(each.amount for each in self.invoices)

    @property
    def interest(self) -> Decimal:
        return total(each.interest for each in self.entries)


@dataclass(frozen=True, slots=True)
class Move:
    office: Office
    today: date
    tariffs: list[tuple[str, date]]
    customers: int
    points: int
    flat_rates: int
    meters: dict[MeterKind, int]
    opening_values: Decimal
    """Their sum, to check against the other program's."""
    taken_over_on: Span | None
    history: int
    balances: list[BroughtIn]
    invoices: Numbering
    corrections: Numbering
    is_numbering_set: bool
    compared: Compared | None


def get_move(db: Database, today: date, progress: Progress = silent) -> Move:
    with db.read() as connection:
        customers, by_customer = customer_store.load_all(connection), dict[int, list[Entry]]()
        for entry in ledger.brought_in(connection):
            by_customer.setdefault(entry.customer_id, []).append(entry)
        points, flat_rates, days, openings = 0, 0, set(), []
        for point in point_store.each(connection, progress):
            points, flat_rates = points + 1, flat_rates + bool(point.flat_rates)
            openings += [
                (m.kind, m.readings[0]) for m in point.meters if m.readings[0].kind is ReadingKind.OPENING
            ]
            if point.contracts[0].taken_over or point.flat_rates:
                days.add(point.contracts[0].first_day - DAY)
        stated = ledger.first_balances(connection)
        trial, tariffs = read_trial(connection), read_tariffs(connection)
        is_priced = trial and tariffs.in_force(trial.period.last)
        return Move(
            office=read_office(connection),
            today=today,
            tariffs=[(each.tariff.name, each.starts_on) for each in tariffs.dated],
            customers=len(customers),
            points=points,
            flat_rates=flat_rates,
            meters=Counter(kind for kind, _ in openings),
            opening_values=total(reading.value for _, reading in openings),
            taken_over_on=Span(min(days), max(days)) if days else None,
            history=meter_store.count_history(connection),
            balances=[
                BroughtIn(each, by_customer[key], key in stated)
                for key, each in customers.items()
                if key in by_customer
            ],
            invoices=read_numbering(connection, today.year),
            corrections=read_numbering(connection, today.year, corrections=True),
            is_numbering_set=bool(office_store.numbering_starts(connection)),
            compared=read_comparison(connection, trial, progress) if trial and is_priced else None,
        )
