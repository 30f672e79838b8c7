"""An account's history as PKO's own XML."""

from datetime import date
from decimal import Decimal, InvalidOperation

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.receivables.bank.transfers import Origin, Statement, Transfer
from zdroj.core.exchange.bank.details import taken_apart
from zdroj.core.exchange.xml import Element, find_all, text


def read_history(root: Element) -> Statement:
    currencies = {each.get("curr") or "PLN" for each in find_all(root, "operations/operation/amount")}
    return Statement(
        Origin("pko", account_in(text(root, "search/account"))),
        [_transfer(each) for each in find_all(root, "operations/operation")],
        min(currencies - {"PLN"}, default="PLN"),
    )


def _transfer(operation: Element) -> Transfer:
    try:
        day = checked_day(date.fromisoformat(text(operation, "exec-date", "order-date")[:10]))
        amount = checked_number(Decimal(text(operation, "amount")), 2, signed=True)
    except (ValueError, InvalidOperation, Refusal):
        raise Refusal(
            f"Wiersz {operation.sourceline} wyciągu jest uszkodzony: nie da się odczytać kwoty lub daty."
        ) from None
    return taken_apart(Transfer(day, amount, text(operation, "description")))
