"""The corrections that the clerk asks for. Each mends a fact of an issued invoice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.agreed_quantities import as_new_estimates
from zdroj.core.domain.billing.invoice import MeterUse
from zdroj.core.domain.billing.repair import with_estimates_settled, zeroed
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, checked_number, rounded
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.office.parties import Party
from zdroj.core.domain.register.meters import ReadingKind
from zdroj.core.domain.register.points import Membership
from zdroj.core.domain.tariffs.tariff import GROUPED, Service, checked_groups
from zdroj.core.services.billing.invoices import read_period
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import Repairer, Request, find_current, repairing
from zdroj.core.services.billing.snapshots import CurrentInvoice
from zdroj.core.services.office.office import read_office
from zdroj.core.services.register.register import store_customer
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import settlements as settlement_store
from zdroj.core.storage.register.settlements import Settled

__all__ = ["CurrentInvoice", "Request", "Settled"]


def get_current(db: Database, number: str) -> CurrentInvoice:
    """`number` may be the invoice's or that of any of its corrections."""
    with db.read() as connection:
        return find_current(connection, number)


def get_settlements(db: Database, current: CurrentInvoice) -> list[Settled]:
    with db.read() as connection:
        return settlement_store.of_invoice(connection, current.original.id)


def _settlement(repairer: Repairer, current: CurrentInvoice, section: int) -> Settled:
    for settled in repairer.settlements(current):
        if settled.section == section:
            return settled
    raise Refusal(f"Tego punktu faktura {current.original.number} już nie rozlicza.")


def _meter_on(current: CurrentInvoice, number: str) -> tuple[int, MeterUse]:
    """With the index of its section."""
    uses = [(at, use) for at, section in enumerate(current.latest.sections) for use in section.meters]
    for at, use in reversed(uses):
        if number_key(use.number) == number_key(number):
            return at, use
    known = f" Są na niej: {', '.join(use.number for _, use in uses)}." if uses else ""
    raise Refusal(f"Na fakturze {current.original.number} nie ma wodomierza {number}.{known}", "meter")


def _mend_reading(connection: Connection, meter_id: int, on: date, value: Decimal) -> None:
    meter = point_store.load_with_meter(connection, meter_id).meter(meter_id)
    old = meter.latest(on)
    if value != old.value:
        kind = ReadingKind.READ if old.is_estimate or old.assessed is not None else old.kind
        mended = replace(old, value=value, kind=kind, rollover=ZERO, assessed=None, note="")
        meter_store.put_reading(connection, meter_id, meter.checked(mended, rolled_over=bool(old.rollover)))


def _charge_again(repairer: Repairer, settled: Settled) -> None:
    """Naming a forgiven settlement in a correction brings it back; the invoice's others stay forgiven."""
    repairer.set_forgiven(settled, False)
    repairer.force(settled)


def correct_readings(
    db: Database, number: str, values: Mapping[str, Decimal], request: Request
) -> list[Issued]:
    """Change closing readings, by meter number. The next invoice, which starts from them, follows."""
    with repairing(db, request) as repairer:
        current = find_current(repairer.connection, number)
        named = [(*_meter_on(current, meter), value) for meter, value in values.items()]
        changed = [(section, use, value) for section, use, value in named if value != use.end.value]
        for section, _, _ in changed or named:
            _charge_again(repairer, _settlement(repairer, current, section))
        for _, use, value in changed:
            _mend_reading(repairer.connection, use.meter_id, use.end.on, value)
        return repairer.repair()


def correct_billed_reading(
    db: Database, meter_id: int, on: date, value: Decimal, request: Request
) -> list[Issued]:
    """Change any billed reading, even a meter's first, or one that was settled without an invoice."""
    with repairing(db, request, if_needed=True) as repairer:
        repairer.watch(meter_store.point_id_of(repairer.connection, meter_id))
        _mend_reading(repairer.connection, meter_id, on, value)
        return repairer.repair()


def correct_quantities(
    db: Database, number: str, section: int, agreed: Mapping[Service, Decimal], request: Request
) -> list[Issued]:
    """Bill agreed quantities in place of the measured ones. Readings stay, but an estimate is made anew."""
    for service, quantity in agreed.items():
        checked_number(quantity, 3, service)
    with repairing(db, request) as repairer:
        current = find_current(repairer.connection, number)
        settled = _settlement(repairer, current, section)
        point = repairer.watch(settled.point_id)
        point = with_estimates_settled(point, [each.scope for each in repairer.snapshot.billed[point.id]])
        estimates, left = as_new_estimates(point, settled.scope, repairer.tariffs, agreed)
        for meter_id, estimate in estimates:
            meter_store.put_reading(repairer.connection, meter_id, estimate)
        earlier = {s: m3 for s, m3 in current.latest.sections[section].agreed if s not in agreed}
        repairer.set_forgiven(settled, False)
        repairer.force(settled, earlier | left)
        return repairer.repair()


def correct_sale(
    db: Database, number: str, lines: Sequence[tuple[Decimal, Decimal]], request: Request
) -> list[Issued]:
    """New (quantity, net price) for each line of a one-off invoice."""
    with repairing(db, request) as repairer:
        current = find_current(repairer.connection, number)
        section = current.latest.sections[0]
        if section.point_id or len(lines) != len(section.lines):
            raise Refusal(f"Podane pozycje nie pasują do faktury {current.original.number}.")
        changed = []
        for index, (line, (quantity, price)) in enumerate(zip(section.lines, lines, strict=True)):
            net = checked_number(quantity, 3, f"quantity{index}") * checked_number(price, 2, f"price{index}")
            changed.append(replace(line, quantity=quantity, price=price, net=checked_number(rounded(net), 2)))
        if tuple(changed) != section.lines:
            repairer.issue(current, (replace(section, lines=tuple(changed)),))
        return repairer.issued


def correct_groups(
    db: Database, number: str, section: int, groups: Mapping[Service, str], request: Request
) -> list[Issued]:
    """Put the point in other groups from this invoice on. Its later invoices follow."""
    with repairing(db, request) as repairer:
        settled = _settlement(repairer, find_current(repairer.connection, number), section)
        groups, days = checked_groups(repairer.tariffs, groups), settled.scope.days
        _charge_again(repairer, settled)
        for service in GROUPED:
            membership = Membership(service, days.first, groups.get(service, ""), by_invoice=True)
            point_store.put_membership(
                repairer.connection, settled.point_id, membership, until=max(days.first, days.last)
            )
        return repairer.repair()


def correct_buyer(
    db: Database, number: str, party: Party, request: Request, *, in_register: bool = True
) -> list[Issued]:
    """Mend the buyer's name, address or NIP. Another buyer altogether needs a cancelled invoice."""
    with repairing(db, request) as repairer:
        current = find_current(repairer.connection, number)
        party = party.checked()
        customer = replace(
            customer_store.load(repairer.connection, current.original.customer_id), party=party
        )
        if in_register:
            store_customer(repairer.connection, customer)
        if party != current.latest.buyer.party:
            repairer.issue(current, current.latest.sections, buyer=customer, cancels=current.is_cancelled)
        return repairer.issued


def correct_seller(db: Database, number: str, request: Request) -> list[Issued]:
    """Puts the seller's name and address as they now stand in the settings."""
    with repairing(db, request) as repairer:
        current = find_current(repairer.connection, number)
        was, now = current.latest.seller.party, read_office(repairer.connection).operator.party
        if was.nip != now.nip:
            raise Refusal("NIP-u sprzedawcy się nie koryguje. Skoryguj fakturę do zera i rozlicz od nowa.")
        if was != now:
            repairer.issue(current, current.latest.sections, cancels=current.is_cancelled)
        return repairer.issued


def cancel(db: Database, number: str, request: Request, *, bill_again: bool = False) -> list[Issued]:
    """Correct an invoice down to zero. Its use is forgiven, or with `bill_again` left for a new invoice."""
    with repairing(db, request) as repairer:
        current = find_current(repairer.connection, number)
        if current.is_cancelled:
            raise Refusal(f"Faktura {current.original.number} jest już skorygowana do zera.")
        own = settlement_store.of_invoice(repairer.connection, current.original.id)
        for settled in own:
            if not bill_again:
                repairer.set_forgiven(settled, True)
            elif not settled.is_forgiven:
                _release(repairer, settled)
        corrected = {each.correction.original_number for _, each in repairer.repair() if each.correction}
        if current.original.number not in corrected:  # a one-off invoice, or one that charges nothing
            repairer.issue(current, tuple(map(zeroed, current.latest.sections)), cancels=True)
        return repairer.issued


def _release(repairer: Repairer, settled: Settled) -> None:
    later = [
        other
        for other in settlement_store.of_point(repairer.connection, settled.point_id)
        if other.id > settled.id and other.scope.contract_id == settled.scope.contract_id
    ]
    if any(other.invoice_id for other in later):
        raise Refusal(
            "Ten punkt ma już późniejszą fakturę. Rozliczyć od nowa można tylko ostatnią.", "bill_again"
        )
    for each in [*later, settled]:
        repairer.release(each)


def withdraw_forgiveness(db: Database, number: str, request: Request) -> list[Issued]:
    """Charge again what a correction to zero forgave."""
    with repairing(db, request) as repairer:
        for settled in repairer.settlements(find_current(repairer.connection, number)):
            if settled.is_forgiven:
                _charge_again(repairer, settled)
        return repairer.repair()


def correct_point(db: Database, point_id: int, request: Request) -> list[Issued]:
    """Correct each of the point's invoices that comes out otherwise by today's facts and prices."""
    with repairing(db, request) as repairer:
        for settled in settlement_store.of_point(repairer.connection, point_id):
            repairer.force(settled)
        return repairer.repair()


def correct_period(db: Database, period: Span, request: Request, progress: Progress = silent) -> list[Issued]:
    """After a tariff is mended: correct each of the period's invoices that now comes out otherwise."""
    with repairing(db, request) as repairer:
        connection = repairer.connection
        headings = read_period(connection, period)
        invoice_ids, periods = {each.id for each in headings}, {period, *(each.period for each in headings)}
        wanted = [
            each
            for each in settlement_store.ending_in(connection, period.shifted(-period.months))
            + settlement_store.ending_in(connection, period)
            if (each.invoice_id in invoice_ids if each.invoice_id else each.scope.period in periods)
        ]
        since = min((each.scope.days.last for each in wanted), default=period.first)
        repairer.snapshot.take([each.point_id for each in wanted], since)
        for settled in wanted:
            repairer.force(settled)
        return repairer.repair(progress)
