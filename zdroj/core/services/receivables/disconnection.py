"""The three notices that must come before the water is cut off."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import Party
from zdroj.core.domain.receivables import disconnection
from zdroj.core.domain.receivables.collection import CutOff, LetterKind, Notified, Sent
from zdroj.core.domain.receivables.dunning import Batch
from zdroj.core.services.office.office import read_office
from zdroj.core.services.receivables.cases import billed_periods, read_case
from zdroj.core.services.receivables.letters import draft_claim, send
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Database
from zdroj.core.storage.office import put_setting, setting

_KEY = "authorities"


def known_authorities(db: Database) -> dict[Notified, Party]:
    """As they were last addressed."""
    with db.read() as connection:
        return setting(connection, _KEY, dict[Notified, Party]) or {}


def check_grounds(db: Database, customer_id: int, today: date) -> None:
    with db.read() as connection:
        case = read_case(connection, customer_id, today)
        disconnection.grounds(case, billed_periods(connection, customer_id))


def write_notices(
    db: Database,
    customer_id: int,
    planned: date,
    substitute_tap: str,
    authorities: Mapping[Notified, Party],
    today: date,
) -> list[Sent]:
    """To the customer, the wójt and the sanitary inspector."""
    disconnection.check_planned_day(checked_day(planned, "planned"), today)
    tap = checked_text(substitute_tap, "substitute_tap", 400)
    addressees = {who: authorities[who].checked(f"{who}_") for who in (Notified.MAYOR, Notified.INSPECTOR)}
    with db.write() as connection:
        case = read_case(connection, customer_id, today)
        if case.cut_off:
            raise Refusal("Woda jest już odcięta.")
        periods = billed_periods(connection, customer_id)
        unpaid = {debt.entry.id: periods[debt.entry.id] for debt in disconnection.grounds(case, periods)}
        sections = [
            each for invoice in invoice_store.documents(connection, list(unpaid)) for each in invoice.sections
        ]
        cut_off = CutOff(
            notified=Notified.CUSTOMER,
            addressee=case.customer.addressee,
            places=tuple(dict.fromkeys(each.place.full_address for each in sections if each.place)),
            substitute_tap=tap,
            reminded_on=disconnection.reminder_received(case),
            periods=unpaid,
        )
        copies = [replace(cut_off, notified=who, addressee=party) for who, party in addressees.items()]
        claim = draft_claim(read_office(connection), case, Batch(LetterKind.CUT_OFF, today))
        put_setting(connection, _KEY, addressees)
        return [
            send(connection, replace(claim, deadline=planned, cut_off=each)) for each in (cut_off, *copies)
        ]
