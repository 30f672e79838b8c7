"""An account's history as a bank exports it to CSV or a workbook."""

import re
import zlib
from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.text import bare, fold
from zdroj.core.domain.receivables.bank.transfers import Origin, Statement, Transfer
from zdroj.core.exchange.bank import details, headless
from zdroj.core.exchange.sheets.cells import cell_text
from zdroj.core.exchange.sheets.grids import Grid, text_grids
from zdroj.core.exchange.sheets.layouts import Column, Layout
from zdroj.core.exchange.sheets.sheet import TOO_LONG, Row, Sheet
from zdroj.core.exchange.spellings import DateOrder, parse_date

DAY = Column(
    "Data",
    (
        "Data księgowania",
        "Data zaksięgowania",
        "Data rozliczenia",
        "Data operacji",
        "Data transakcji",
        "Data waluty",
    ),
    True,
    "date",
)
GROSZE = Column("Kwota w groszach", kind="number")
AMOUNT = Column(
    "Kwota",
    ("Kwota w walucie rachunku", "Kwota operacji", "Kwota transakcji", "Uznania", "Uznanie", "Wpływy"),
    True,
    "number",
    or_else=(GROSZE.title,),
)
TITLE = Column(
    "Tytuł",
    (
        *("Tytułem", "Tytuł operacji", "Tytuł przelewu", "Pełny opis transakcji", "Opis transakcji"),
        *("Szczegóły transakcji", "Opis operacji", "Opis"),
    ),
    True,
)
PAYER = Column(
    "Nadawca",
    (
        *("Nadawca/Odbiorca", "Nazwa nadawcy", "Nazwa nadawcy/odbiorcy", "Odbiorca/Zleceniodawca"),
        *("Dane kontrahenta", "Kontrahent", "Nazwa kontrahenta", "Zleceniodawca"),
    ),
)
PAYER_ACCOUNT = Column(
    "Rachunek nadawcy",
    (
        *("Numer rachunku nadawcy", "Rachunek nadawcy/odbiorcy", "Rachunek źródłowy", "Rachunek kontrahenta"),
        *("Na konto/Z konta", "Numer konta", "Nr rachunku", "Numer rachunku"),
    ),
)
PAID_INTO = Column(
    "Rachunek wirtualny", ("Rachunek docelowy", "Rachunek odbiorcy", "Numer rachunku odbiorcy", "Na rachunek")
)
DEBIT = Column("Obciążenia", ("Obciążenie", "Wydatki"), kind="number")
_SIDES = dict.fromkeys(("c", "cr", "crdt", "credit", "ma", "uznanie", "uznania", "uzn", "wplyw", "wplywy"), 1)
_SIDES |= dict.fromkeys(
    ("d", "dr", "dbit", "debit", "wn", "obciazenie", "obciazenia", "obc", "wydatek", "wydatki"), -1
)
SIDE = Column(
    "Uznanie czy obciążenie",
    ("Strona", "Strona transakcji", "Wn/Ma", "C/D", "D/C", "Kierunek"),
    known_by="|".join(_SIDES),
)
CURRENCY = Column(
    "Waluta", ("Waluta rachunku", "Waluta operacji"), known_by="pln|eur|usd|gbp|chf|czk|sek|nok|dkk|huf|uah"
)
_DEBIT_WORDS = re.compile(r"^obciazeni|^wyplata$|^wydatek$|\bwychodzac")
_NOT_BOOKED = re.compile(r"(odrzucon|anulowan|oczekujac|niezrealizowan)[aye]|blokada")
BALANCE = Column("Saldo", ("Saldo po operacji", "Saldo po transakcji"), kind="number")
REJECTED = Column("Data odrzucenia")

LAYOUT = Layout(
    "bank",
    (DAY, AMOUNT, TITLE, PAYER, PAYER_ACCOUNT, PAID_INTO, DEBIT, SIDE, CURRENCY, GROSZE, BALANCE, REJECTED),
    passed_over=(
        *(
            "Typ transakcji",
            "Typ operacji",
            "Rodzaj transakcji",
            "Kategoria",
            "Produkt",
            "Status",
            "Szczegóły",
        ),
        *(
            "Id",
            "Id transakcji",
            "Nr transakcji",
            "Numer referencyjny",
            "Kod transakcji ERP",
            "Kod transakcji mBank",
        ),
        *(
            "Rachunek",
            "Konto",
            "Numer rachunku/karty",
            "Nazwa klienta",
            "Odbiorca",
            "Nazwa odbiorcy",
            "Nazwa banku",
        ),
        *("Adres nadawcy/odbiorcy", "Data zlecona", "Kwota zlecenia", "Waluta zlecenia"),
        *("Kwota blokady/zwolnienie blokady", "Kwota płatności w walucie"),
    ),
    first_name_wins=True,
    header_within=100,
    takes_long_rows=True,
)


def prepared(grids: list[Grid]) -> list[Grid]:
    """With a header, where the file has none. A spreadsheet may have left each line whole, in one cell."""
    if grids and grids[0].name and all(len(row) == 1 for row in grids[0].rows):
        grids = text_grids("\n".join(cell_text(row[0]) for row in grids[0].rows))
    headless_grid = headless.recognised(grids) or headless.numbered(grids)
    return [headless_grid] if headless_grid else grids


def read_sheet(sheet: Sheet) -> Statement:
    named = [header for header in sheet.headers if header.text]
    ends_in_title = named[-1].column == TITLE.title
    read = [(row, transfer) for row in sheet.rows if (transfer := _transfer(row, ends_in_title))]
    read = _with_sides(read)
    _check_last_amount(sheet.rows)
    if named[0].text.startswith(headless.NUMBERED):
        _check_unit(sheet, [row for row, _ in read])
    balances = [row.number_in(BALANCE, 2, signed=True) for row, _ in read]
    sheet.refuse_if_faulty()
    layout = zlib.crc32(" ".join(bare(header.text) for header in named).encode())
    statement = Statement(Origin(f"sheet {layout:08x}"), [transfer for _, transfer in read])
    known = [each for each in balances if each is not None]
    return replace(statement, balances=known) if len(known) == len(read) else statement


def _with_sides(read: list[tuple[Row, Transfer]]) -> list[tuple[Row, Transfer]]:
    """Amounts without signs may have their side in a column that is passed over, such as the type."""
    if any(row.has(SIDE) or transfer.amount < 0 for row, transfer in read):
        return read
    two_sided = {at for row, _ in read for at, text in row.unread.items() if fold(text) in ("c", "ma", "+")}

    def is_debit(row: Row) -> bool:
        return any(
            _DEBIT_WORDS.search(fold(text)) or (at in two_sided and fold(text) in ("d", "wn", "-"))
            for at, text in row.unread.items()
        )

    return [(row, replace(each, amount=-each.amount) if is_debit(row) else each) for row, each in read]


def _check_last_amount(rows: list[Row]) -> None:
    """A file cut in its last figure still reads well, but that figure alone has no grosze."""
    amounts = [row for row in rows if row.has(AMOUNT) and isinstance(row.cells[AMOUNT], str)]
    if len(amounts) > 1 and (last := amounts[-1]) is rows[-1] and list(last.cells)[-1] is AMOUNT:
        is_whole = [bool(re.search(r"[.,]\d\d", row.raw(AMOUNT))) for row in amounts]
        if all(is_whole[:-1]) and not is_whole[-1]:
            last.fault(AMOUNT, "Tylko tej kwocie brakuje groszy. Czy plik nie jest urwany?")


def _account(text: str) -> str:
    """A spreadsheet keeps 15 digits of a number, and what is left is nobody's account."""
    return "" if (found := account_in(text)).endswith("0" * 11) else found


def _check_unit(sheet: Sheet, rows: list[Row]) -> None:
    """With no header to say so, whole numbers are as likely to be grosze."""
    is_whole = rows and all(re.fullmatch(r"[+-]?\d+", row.raw(AMOUNT)) for row in rows)
    if is_whole and not sheet.has_chosen_mark:
        rows[0].fault(
            AMOUNT,
            f"Kwoty są w złotych czy w groszach? Jeśli to grosze, nazwij tę kolumnę „{GROSZE.title}”. "
            "Złote potwierdzisz, wybierając dowolny znak dziesiętny.",
            "decimal",
        )


def _day(text: str, order: DateOrder | None) -> date:
    """Mass-payment reports write it without dots, either way round."""
    if re.fullmatch(r"20\d\d[01]\d[0-3]\d", text):
        return parse_date(f"{text[:4]}-{text[4:6]}-{text[6:]}")
    if re.fullmatch(r"\d{3,4}20\d\d", text):
        return parse_date(f"{text[:-6]}.{text[-6:-4]}.{text[-4:]}")
    return parse_date(text, order)


def _amount(row: Row) -> Decimal | None:
    if re.search(r"[.,]\d", row.raw(GROSZE)):
        row.fault(GROSZE, f"Ta kwota jest w złotych. Nazwij jej kolumnę „{AMOUNT.title}”.")
        return None
    grosze = row.number_in(GROSZE, 0, signed=True)
    amount = row.number_in(AMOUNT, 2, signed=True) if grosze is None else grosze.scaleb(-2)
    if not amount and (debit := row.number_in(DEBIT, 2, signed=True)):
        return -abs(debit)
    if row.has(SIDE) and amount:
        if side := _SIDES.get(bare(row.raw(SIDE))):
            return abs(amount) * side
        row.fault(SIDE, f"Nie wiadomo, czy „{row.raw(SIDE)}” to uznanie, czy obciążenie.")
    return amount


def _transfer(row: Row, ends_in_title: bool) -> Transfer | None:
    is_dated, has_amount = bool(re.match(r"\W*\d", row.raw(DAY))), any(map(row.has, (AMOUNT, GROSZE, DEBIT)))
    is_balance = any(bare(row.raw(column)).startswith("saldo") for column in row.cells)
    if not is_dated and (is_balance or not has_amount):
        return None  # a closing balance, or the bank's small print
    if row.has(REJECTED) or any(_NOT_BOOKED.fullmatch(fold(text)) for text in row.unread.values()):
        return None
    if row.beyond and not (ends_in_title or all(map(details.is_labelled, row.beyond))):
        row.fault(None, TOO_LONG)
        return None
    if not has_amount:
        if row.is_short:
            row.fault(AMOUNT, "Brakuje kwoty. Czy plik nie jest urwany?")
        return None
    if foreign := re.search(r"(?<!#)(?!PLN)\b[A-Z]{3}\b", f"{row.raw(CURRENCY).upper()} {row.raw(AMOUNT)}"):
        row.fault(CURRENCY, f"Operacja jest w walucie {foreign[0]}, a program rozlicza tylko złote.")
        return None
    row.need(DAY)
    day, amount = row.day(DAY, _day), _amount(row)
    if day is None or amount is None:
        return None
    return details.taken_apart(
        Transfer(
            on=day,
            amount=amount,
            title=" ".join([row.raw(TITLE), *row.beyond]).strip(),
            payer=row.raw(PAYER),
            payer_account=_account(row.raw(PAYER_ACCOUNT)),
            paid_into=_account(row.raw(PAID_INTO)),
        )
    )
