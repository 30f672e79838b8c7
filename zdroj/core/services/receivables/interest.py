"""The table of reference rates, the office's rules of interest, and each customer's regime."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.interest import (
    MOST_UNPURSUED,
    InterestRules,
    Policy,
    Regime,
    lawful_regimes,
    regime_on,
)
from zdroj.core.storage import office as office_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.reporting.closings import check_open
from zdroj.core.storage.rows import chunks

_MOST_PERCENT = 50


def _checked_percent(percent: Decimal, field: str) -> Decimal:
    if checked_number(percent, 2, field) > _MOST_PERCENT:
        raise Refusal(f"Wpisz liczbę procent, najwyżej {_MOST_PERCENT}.", field)
    return percent


def get_rules(db: Database) -> InterestRules:
    with db.read() as connection:
        return ledger.interest_rules(connection)


def set_reference_rate(db: Database, starts_on: date, percent: Decimal | None) -> None:
    """None removes that day's."""
    with db.write() as connection:
        check_open(connection, starts_on, "starts_on")
        checked = None if percent is None else _checked_percent(percent, "percent")
        ledger.put_reference_rate(connection, checked_day(starts_on, "starts_on"), checked)
        if not ledger.interest_rules(connection).reference_rates:
            raise Refusal("W tabeli musi zostać co najmniej jedna stopa.")


def set_policy(db: Database, policy: Policy) -> None:
    """It replaces those from its day on."""
    policy = replace(
        policy,
        starts_on=checked_day(policy.starts_on, "starts_on"),
        margin=_checked_percent(policy.margin, "margin"),
        commercial_margin=_checked_percent(policy.commercial_margin, "commercial_margin"),
        threshold=checked_number(policy.threshold, 2, "threshold"),
    )
    if checked_number(policy.unpursued, 2, "unpursued") > MOST_UNPURSUED:
        raise Refusal(f"Ustawa pozwala nie dochodzić najwyżej {polish.money(MOST_UNPURSUED)}.", "unpursued")
    with db.write() as connection:
        check_open(connection, policy.starts_on, "starts_on")
        earlier = [
            each
            for each in ledger.interest_rules(connection).policies[1:]
            if each.starts_on < policy.starts_on
        ]
        office_store.put_setting(connection, "interest", [*earlier, policy])


def set_regime(db: Database, customer_id: int, starts_on: date, regime: Regime) -> None:
    with db.write() as connection:
        check_open(connection, starts_on, "starts_on")
        ledger.put_regime(connection, customer_id, checked_day(starts_on, "starts_on"), regime)


def read_unswitched(connection: Connection) -> list[Customer]:
    """Businesses that pay a consumer's interest, as all did unless the clerk chose otherwise."""
    customers = customer_store.load_all(connection)
    firms = [key for key, each in customers.items() if Regime.STATUTORY not in lawful_regimes(each)]
    regimes = {key: own for chunk in chunks(firms) for key, own in ledger.regimes(connection, chunk).items()}
    return [customers[key] for key in firms if regime_on(regimes.get(key, ()), date.max) is Regime.STATUTORY]


def unswitched(db: Database) -> list[Customer]:
    with db.read() as connection:
        return read_unswitched(connection)


def switch_businesses(db: Database, starts_on: date) -> None:
    with db.write() as connection:
        check_open(connection, checked_day(starts_on, "starts_on"), "starts_on")
        for customer in read_unswitched(connection):
            ledger.put_regime(connection, customer.id, starts_on, Regime.COMMERCIAL)
