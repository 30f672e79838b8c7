"""An account's history as a bank exports it to CSV or a workbook."""

import re

from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.text import bare
from zdroj.core.domain.receivables.bank.transfers import Origin, Statement, Transfer
from zdroj.core.exchange.sheets.layouts import Column, Layout
from zdroj.core.exchange.sheets.sheet import Row, Sheet

DAY = Column("Data", ("Data księgowania", "Data operacji", "Data transakcji", "Data waluty"), True, "date")
AMOUNT = Column(
    "Kwota", ("Kwota operacji", "Kwota transakcji", "Uznania", "Uznanie", "Wpływy"), True, "number"
)
TITLE = Column(
    "Tytuł", ("Tytułem", "Tytuł operacji", "Tytuł przelewu", "Opis transakcji", "Opis operacji", "Opis"), True
)
PAYER = Column(
    "Nadawca",
    (
        "Nadawca/Odbiorca",
        "Nazwa nadawcy",
        "Dane kontrahenta",
        "Kontrahent",
        "Nazwa kontrahenta",
        "Zleceniodawca",
    ),
)
PAYER_ACCOUNT = Column(
    "Rachunek nadawcy",
    ("Rachunek źródłowy", "Rachunek kontrahenta", "Numer konta", "Nr rachunku", "Numer rachunku"),
)
PAID_INTO = Column("Rachunek wirtualny", ("Rachunek docelowy", "Rachunek odbiorcy", "Na rachunek"))
DEBIT = Column("Obciążenia", ("Obciążenie", "Wydatki"), kind="number")
SIDE = Column("Uznanie czy obciążenie", ("Strona", "Wn/Ma", "C/D", "D/C", "Kierunek"))
CURRENCY = Column("Waluta")

LAYOUT = Layout(
    "bank",
    (DAY, AMOUNT, TITLE, PAYER, PAYER_ACCOUNT, PAID_INTO, DEBIT, SIDE, CURRENCY),
    passed_over=("Saldo", "Saldo po operacji", "Saldo po transakcji", "Typ transakcji", "Kategoria"),
    first_name_wins=True,
)
_SIDES = dict.fromkeys(("c", "cr", "crdt", "ma", "uznanie", "wplyw"), 1)
_SIDES |= dict.fromkeys(("d", "dr", "dbit", "wn", "obciazenie", "wydatek"), -1)


def read_sheet(sheet: Sheet) -> Statement:
    transfers = [transfer for row in sheet.rows if (transfer := _transfer(row))]
    sheet.refuse_if_faulty()
    return Statement(Origin("sheet"), transfers)


def _transfer(row: Row) -> Transfer | None:
    is_dated = bool(re.match(r"\W*\d", row.raw(DAY)))
    is_balance = any(bare(row.raw(column)).startswith("saldo") for column in row.cells)
    if not is_dated and (is_balance or not row.has(AMOUNT)):
        return None  # a closing balance, or the bank's small print
    if foreign := re.search(r"(?<!#)(?!PLN)\b[A-Z]{3}\b", f"{row.raw(CURRENCY).upper()} {row.raw(AMOUNT)}"):
        row.fault(CURRENCY, f"Operacja jest w walucie {foreign[0]}, a program rozlicza tylko złote.")
        return None
    row.need(DAY)
    day, amount = row.day(DAY), row.number_in(AMOUNT, 2, signed=True)
    if not amount and (debit := row.number_in(DEBIT, 2, signed=True)):
        amount = -abs(debit)
    else:
        row.need(AMOUNT, "Brakuje kwoty. Czy plik nie jest urwany?")
    if row.has(SIDE) and amount:
        if side := _SIDES.get(bare(row.raw(SIDE))):
            amount = abs(amount) * side
        else:
            row.fault(SIDE, f"Nie wiadomo, czy „{row.raw(SIDE)}” to uznanie, czy obciążenie.")
    if day is None or amount is None:
        return None
    return Transfer(
        on=day,
        amount=amount,
        title=row.raw(TITLE),
        payer=row.raw(PAYER),
        payer_account=account_in(row.raw(PAYER_ACCOUNT)),
        paid_into=account_in(row.raw(PAID_INTO)),
    )
