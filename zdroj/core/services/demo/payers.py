"""How the demo's people pay: their past payments, and a statement with titles as people write them."""

import random
from collections.abc import Container, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import own_account
from zdroj.core.domain.common.money import rounded, total
from zdroj.core.domain.common.text import fold
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Debt
from zdroj.core.domain.receivables.bank.transfers import Transfer
from zdroj.core.domain.receivables.entries import Entry, EntryKind, Method
from zdroj.core.services.office.office import read_office
from zdroj.core.services.receivables.accounts import each_account
from zdroj.core.services.receivables.entries import store_entries
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import customers as customer_store

_NEVER, _LATE, _ROUNDS_UP = 97, 13, 41
"""Every so-manieth customer has that habit."""
_POST = "POCZTA (ZMYŚLONA) WPŁATY GOTÓWKOWE"


def pay_what_is_open(
    db: Database, issued_on: date, today: date, dice: random.Random, only: Container[int] | None = None
) -> None:
    entries = []
    with db.write() as connection:
        for key, account in each_account(connection, issued_on):
            if only is not None and key not in only:
                continue
            if account.balance <= 0 or key % _NEVER == 0 or dice.random() < 0.02:
                continue
            amount = account.balance + account.interest * (key % 2)
            amount = (amount // 10 + 1) * 10 if key % _ROUNDS_UP == 0 else amount
            on = issued_on + timedelta(dice.randint(25, 70) if key % _LATE == 0 else dice.randint(2, 20))
            if on <= today:
                method = Method.COLLECTOR if key % 5 == 0 else Method.TRANSFER
                entries.append(Entry(EntryKind.PAYMENT, on, amount, key, method=method))
        store_entries(connection, entries)


@dataclass(frozen=True, slots=True)
class Invented:
    transfer: Transfer
    customer_id: int | None
    """Whose it really is; None if it isn't for water."""
    is_named: bool
    """Whether its title names an invoice or the customer, rightly or with a slip."""


def _with_invoice(number: str, dice: random.Random) -> str:
    series, sequence, year = number.split("/")
    spelt = dice.choices(
        [
            number,
            number.lower(),
            f"{series} {sequence} {year}",
            f"{series}{sequence}{year}",
            f"{series}-{sequence}-{year}",
            f"{series} / {sequence} / {year}",
            f"{sequence}/{year}",
            f"{series}/{sequence}/{year[2:]}",
            f"{series}/{sequence}",
            f"{series}/{sequence:0>5}/{year}",
        ],
        [50, 10, 8, 4, 4, 4, 8, 5, 4, 3],
    )[0]
    return dice.choice(
        ["{}", "{}", "Faktura nr {}", "za wodę {}", "FV {} woda i ścieki", "Opłata za wodę i ścieki f-ra {}"]
    ).format(spelt)


def _slipped(number: str, dice: random.Random) -> str:
    series, sequence, year = number.split("/")
    at = dice.randrange(len(sequence))
    return (
        f"{series}/{sequence[:at]}{(int(sequence[at]) + dice.randint(1, 9)) % 10}{sequence[at + 1 :]}/{year}"
    )


def _invent(customer: Customer, debts: list[Debt], on: date, dice: random.Random) -> Invented:
    debt, party, chance = debts[-1], customer.party, dice.random()
    amount = dice.choices(
        [debt.unpaid, rounded(debt.unpaid, 0) + 1, rounded(debt.unpaid / 2) + 1], [90, 6, 4]
    )[0]
    account = own_account("99999999", str(customer.id))
    payer = (
        f"{' '.join(dice.sample(party.name.split(), len(party.name.split())))} {party.full_address}".upper()
    )
    if (who := dice.random()) < 0.08:
        payer, account = _POST, own_account("99999998", "1")
    elif who < 0.16:
        payer = f"{party.name.split()[0]} KAROLINA UL. DALEKA {dice.randint(1, 99)} MIASTO".upper()
    if chance < 0.02:
        return Invented(Transfer(on, amount, "Podatek od nieruchomości, rata 4", payer, account), None, False)
    if chance < 0.14:
        title = dice.choice(["woda", "za wodę i ścieki", "przelew", f"woda {party.address}", "rachunek"])
        return Invented(Transfer(on, amount, title, payer, account), customer.id, False)
    if chance < 0.24:
        title = dice.choice(["woda, nr odbiorcy {}", "Odbiorca {}", "nr klienta {} woda", "woda {}"]).format(
            customer.number
        )
    elif chance < 0.26:
        title = _slipped(debt.name, dice)
    elif len(debts) > 1:
        title, amount = ", ".join(each.name for each in debts[-2:]), total(each.unpaid for each in debts[-2:])
    else:
        title = _with_invoice(debt.name, dice)
    if dice.random() < 0.15 and len(title) > 12:  # a bank's own break of the line
        title = f"{title[: (at := dice.randrange(8, len(title) - 1))]} {title[at:]}"
    title = fold(title).upper() if dice.random() < 0.3 else title
    return Invented(Transfer(on, amount, title, payer, account), customer.id, True)


def invented_transfers(db: Database, today: date, count: int = 1000, seed: int = 1) -> list[Invented]:
    """For invoices that are open today."""
    dice = random.Random(seed)
    with db.read() as connection:
        customers = customer_store.load_all(connection)
        owing = [
            (customers[key], debts)
            for key, account in each_account(connection, today)
            if (debts := [debt for debt in account.open_debts if debt.unpaid and debt.invoice_id])
        ]
    if not owing:
        raise Refusal("Wszystkie faktury są zapłacone. Najpierw wystaw nowe.")
    return [_invent(*each, today, dice) for each in dice.sample(owing, min(count, len(owing)))]


def _subfields(first: int, text: str, most: int) -> Iterator[str]:
    return (f"~{first + at}{text[27 * at : 27 * (at + 1)]}" for at in range(most))


def statement_file(db: Database, invented: list[Invented]) -> bytes:
    """MT940 in Windows-1250, with subfields."""
    with db.read() as connection:
        account = read_office(connection).operator.account
    day = f"{invented[0].transfer.on:%y%m%d}"

    def figure(amount: Decimal) -> str:
        return f"{amount:.2f}".replace(".", ",")

    lines = [":20:ZMYSLONY", f":25:/PL{account}", ":28C:1", f":60F:C{day}PLN0,00"]
    for transfer in (each.transfer for each in invented):
        lines += [f":61:{day}{day[2:]}C{figure(transfer.amount)}NTRFNONREF", ":86:020~00PRZELEW"]
        lines += [
            *_subfields(20, transfer.title, 6),
            *_subfields(32, transfer.payer, 2),
            f"~38PL{transfer.payer_account}",
        ]
    lines.append(f":62F:C{day}PLN{figure(total(each.transfer.amount for each in invented))}")
    return "\r\n".join([*lines, "-", ""]).encode("cp1250", "replace")
