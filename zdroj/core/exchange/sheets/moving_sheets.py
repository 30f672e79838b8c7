"""Another program's unpaid invoices, and its invoices for a trial period."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.moving.comparison import Theirs
from zdroj.core.domain.office.numbering import signs_of
from zdroj.core.exchange.sheets.layouts import Column, Layout
from zdroj.core.exchange.sheets.register_columns import CUSTOMER, POINT
from zdroj.core.exchange.sheets.sheet import Row

NUMBER = Column(
    "Nr faktury",
    ("Numer faktury",),
    required=True,
    guesses=(
        "Dokument",
        "Nr dokumentu",
        "Numer dokumentu",
        "Nr dok.",
        "Faktura",
        "Nr fakt.",
        "Nr FV",
        "Numer",
    ),
)
ISSUED = Column(
    "Data wystawienia",
    required=True,
    kind="date",
    guesses=("Data wyst.", "Data faktury", "Data dokumentu", "Data"),
)
DUE = Column(
    "Termin płatności",
    ("Termin zapłaty",),
    required=True,
    kind="date",
    guesses=("Termin", "Termin płatn.", "Termin pł.", "Data płatności"),
)
UNPAID = Column(
    "Do zapłaty",
    required=True,
    kind="number",
    guesses=("Pozostało", "Pozostało do zapłaty", "Pozostaje", "Zaległość", "Saldo", "Niezapłacone"),
)
WHOLE = Column(
    "Kwota brutto", ("Brutto", "Wartość brutto"), kind="number", guesses=("Kwota faktury", "Kwota", "Wartość")
)
INTEREST = Column("Odsetki", kind="number")
_NAMES = ("Odbiorca", "Nazwa", "Nazwisko", "Imię", "Adres")
DEBTS = Layout(
    "debts", (CUSTOMER, NUMBER, ISSUED, DUE, UNPAID, WHOLE, INTEREST), passed_over=(*_NAMES, "Zapłacono")
)

GROSS = Column(
    "Brutto",
    ("Kwota brutto", "Wartość brutto", "Razem brutto"),
    required=True,
    kind="number",
    guesses=WHOLE.guesses,
)
WATER = Column("Woda m3", kind="number", guesses=("Ilość wody", "Zużycie wody", "Zużycie"))
SEWAGE = Column("Ścieki m3", kind="number", guesses=("Ilość ścieków",))
THEIR_NUMBER = replace(NUMBER, required=False)
TRIAL = Layout(
    "trial",
    (CUSTOMER, GROSS, POINT, WATER, SEWAGE, THEIR_NUMBER),
    passed_over=(*_NAMES, "Netto", "VAT", ISSUED.title, DUE.title),
)
_short = partial(checked_text, field="", limit=40)


@dataclass(frozen=True, slots=True)
class DebtRecord:
    customer: str
    number: str
    issued_on: date
    due_on: date
    unpaid: Decimal
    gross: Decimal | None = None
    interest: Decimal = ZERO


def debt_of(row: Row) -> DebtRecord | None:
    """None for a faulty row."""
    for column in (CUSTOMER, NUMBER, ISSUED, DUE, UNPAID):
        row.need(column)
    customer, number = row.text(CUSTOMER, _short), row.text(NUMBER, _short)
    issued_on, due_on = row.day(ISSUED), row.day(DUE)
    unpaid, gross = (row.number_in(column, 2, signed=True) for column in (UNPAID, WHOLE))
    interest = row.number_in(INTEREST, 2) or ZERO
    if isinstance(row.cells.get(NUMBER), date):
        row.fault(NUMBER, f"Arkusz zamienił numer faktury na datę „{number}”. Wpisz go jako tekst.")
    elif number and not signs_of(number):
        row.fault(NUMBER, f"„{number}” to nie numer faktury.")
    if issued_on and due_on and due_on < issued_on:
        row.fault(DUE, f"Termin {polish.day(due_on)} wypada przed wystawieniem ({polish.day(issued_on)}).")
    if gross and unpaid and unpaid > max(gross, ZERO):
        row.fault(UNPAID, f"Do zapłaty jest więcej, niż wynosi faktura ({polish.money(gross)}).")
    if row.is_faulty or not (issued_on and due_on) or unpaid is None:
        return None
    return DebtRecord(customer, number, issued_on, due_on, unpaid, gross or None, interest)


def theirs_of(row: Row) -> Theirs | None:
    """None for a faulty row."""
    row.need(CUSTOMER)
    row.need(GROSS)
    customer, gross = row.text(CUSTOMER, _short), row.number_in(GROSS, 2, signed=True)
    water, sewage = (row.number_in(column, 3, signed=True) for column in (WATER, SEWAGE))
    point, number = row.text(POINT, _short), row.text(THEIR_NUMBER, _short)
    return None if row.is_faulty or gross is None else Theirs(customer, gross, point, water, sewage, number)
