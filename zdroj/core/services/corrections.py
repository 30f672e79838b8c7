"""The corrections that the clerk asks for. Each mends a fact of an issued invoice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.charges import days_of_use
from zdroj.core.domain.errors import Refusal, blaming
from zdroj.core.domain.invoice import MeterUse
from zdroj.core.domain.meters import ReadingKind
from zdroj.core.domain.money import ZERO, checked_number, rounded
from zdroj.core.domain.parties import Party
from zdroj.core.domain.periods import Span
from zdroj.core.domain.points import Membership
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.tariff import GROUPED, Service, checked_groups
from zdroj.core.domain.text import number_key
from zdroj.core.services.billing import Issued
from zdroj.core.services.corrector import Corrector, Request, Standing, correcting, find_standing
from zdroj.core.services.invoices import read_period
from zdroj.core.services.register import store_customer
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import meters as meter_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage import settlements as settlement_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.settlements import Settled

__all__ = ["Request", "Standing"]


def get_standing(db: Database, number: str) -> Standing:
    """`number` may be the invoice's or that of any of its corrections."""
    with db.read() as connection:
        return find_standing(connection, number)


def _meter_on(standing: Standing, number: str) -> MeterUse:
    uses = [use for section in standing.latest.sections for use in section.meters]
    for use in reversed(uses):
        if number_key(use.number) == number_key(number):
            return use
    known = f" Są na niej: {', '.join(use.number for use in uses)}." if uses else ""
    raise Refusal(f"Na fakturze {standing.original.number} nie ma wodomierza {number}.{known}", "meter")


def _mend_readings(corrector: Corrector, values: Mapping[tuple[int, date], Decimal]) -> list[Settled]:
    """Returns the settlements that begin or end with one of the readings, and their buildings'."""
    connection, affected = corrector.connection, []
    for (meter_id, on), value in values.items():
        point = point_store.load_with_meter(connection, meter_id)
        meter = point.meter(meter_id)
        old = meter.latest(on)
        if value == old.value:
            continue
        kind = ReadingKind.READ if old.is_estimate or old.assessed is not None else old.kind
        mended = replace(old, value=value, kind=kind, rollover=ZERO, assessed=None, note="")
        meter_store.put_reading(connection, meter_id, meter.checked(mended, rolled_over=bool(old.rollover)))
        own = [
            settled
            for settled in settlement_store.of_point(connection, point.id)
            if any(
                taken.meter_id == meter_id and taken.start <= on <= taken.end
                for taken in settled.scope.meters
            )
        ]
        affected += own
        if point.building_id:
            affected += [
                settled
                for settled in settlement_store.of_point(connection, point.building_id)
                if any(each.scope.days.last in settled.scope.days for each in own)
            ]
    return sorted(affected, key=lambda settled: settled.id)


def correct_readings(
    db: Database, number: str, values: Mapping[str, Decimal], request: Request
) -> list[Issued]:
    """Change closing readings, by meter number. The next invoice, which starts from them, follows."""
    with correcting(db, request) as corrector:
        standing = find_standing(corrector.connection, number)
        uses = [(_meter_on(standing, meter), value) for meter, value in values.items()]
        own = corrector.settlements(standing)
        affected = _mend_readings(corrector, {(use.meter_id, use.end.on): value for use, value in uses})
        # Correcting a cancelled invoice brings all of it back.
        corrector.rework(standing, {each.id: {} for each in (own if standing.is_cancelled else affected)})
        corrector.follow_up(affected, standing)
        return corrector.issued


def correct_billed_reading(
    db: Database, meter_id: int, on: date, value: Decimal, request: Request
) -> list[Issued]:
    """Change any billed reading, even a meter's first, or one that was settled without an invoice."""
    with correcting(db, request, if_needed=True) as corrector:
        corrector.follow_up(_mend_readings(corrector, {(meter_id, on): value}))
        return corrector.issued


def correct_quantities(
    db: Database, number: str, section: int, agreed: Mapping[Service, Decimal], request: Request
) -> list[Issued]:
    """Bill agreed quantities in place of the measured ones. Readings and other invoices stay."""
    for service, quantity in agreed.items():
        checked_number(quantity, 3, service)
    with correcting(db, request) as corrector:
        standing = find_standing(corrector.connection, number)
        corrector.rework(standing, {corrector.settlements(standing)[section].id: agreed})
        return corrector.issued


def correct_sale(
    db: Database, number: str, lines: Sequence[tuple[Decimal, Decimal]], request: Request
) -> list[Issued]:
    """New (quantity, net price) for each line of a one-off invoice."""
    with correcting(db, request) as corrector:
        standing = find_standing(corrector.connection, number)
        section = standing.latest.sections[0]
        if section.point_id or len(lines) != len(section.lines):
            raise Refusal(f"Podane pozycje nie pasują do faktury {standing.original.number}.")
        changed = []
        for index, (line, (quantity, price)) in enumerate(zip(section.lines, lines, strict=True)):
            net = checked_number(quantity, 3, f"quantity{index}") * checked_number(price, 2, f"price{index}")
            changed.append(replace(line, quantity=quantity, price=price, net=checked_number(rounded(net), 2)))
        if tuple(changed) != section.lines:
            corrector.issue(standing, (replace(section, lines=tuple(changed)),))
        return corrector.issued


def correct_groups(
    db: Database, number: str, section: int, groups: Mapping[Service, str], request: Request
) -> list[Issued]:
    """Put the point in other groups from this invoice on. Its later invoices follow."""
    with correcting(db, request) as corrector:
        connection = corrector.connection
        standing = find_standing(connection, number)
        settled = corrector.settlements(standing)[section]
        point = point_store.load(connection, settled.point_id)
        groups, days, used = (
            checked_groups(corrector.tariffs, groups),
            settled.scope.days,
            days_of_use(settled.scope),
        )
        first_day = max(min(days.first, used.first), point.contract(settled.scope.contract_id).first_day)
        for service in GROUPED:
            membership = Membership(service, first_day, groups.get(service, ""))
            point_store.put_membership(connection, point.id, membership, until=days.last)
        corrector.rework(standing, {settled.id: {}})
        corrector.follow_up([s for s in settlement_store.of_point(connection, point.id) if s.id > settled.id])
        return corrector.issued


def correct_buyer(
    db: Database, number: str, party: Party, request: Request, *, in_register: bool = True
) -> list[Issued]:
    """Mend the buyer's name, address or NIP. Another buyer altogether needs a cancelled invoice."""
    with correcting(db, request) as corrector:
        standing = find_standing(corrector.connection, number)
        party = party.checked()
        customer = replace(
            customer_store.load(corrector.connection, standing.original.customer_id), party=party
        )
        if in_register:
            store_customer(corrector.connection, customer)
        if party != standing.latest.buyer.party:
            corrector.issue(standing, standing.latest.sections, buyer=customer, cancels=standing.is_cancelled)
        return corrector.issued


def cancel(db: Database, number: str, request: Request, *, bill_again: bool = False) -> list[Issued]:
    """Correct an invoice down to zero. Its use is forgiven, or with `bill_again` left for a new invoice."""
    with correcting(db, request) as corrector:
        connection = corrector.connection
        standing = find_standing(connection, number)
        if standing.is_cancelled:
            raise Refusal(f"Faktura {standing.original.number} jest już skorygowana do zera.")
        for settled in settlement_store.of_invoice(connection, standing.original.id):
            if bill_again:
                with blaming("bill_again"):
                    _release(connection, settled)
            else:
                settlement_store.restate(connection, settled.id, settled.invoice_id, ZERO)
        zeroed = tuple(
            replace(
                section,
                lines=tuple(
                    replace(line, quantity=ZERO, net=ZERO, parts=(), note="") for line in section.lines
                ),
            )
            for section in standing.latest.sections
        )
        corrector.issue(standing, zeroed, cancels=True)
        return corrector.issued


def _release(connection: Connection, settled: Settled) -> None:
    later = [
        other
        for other in settlement_store.of_point(connection, settled.point_id)
        if other.id > settled.id and other.scope.contract_id == settled.scope.contract_id
    ]
    if any(other.invoice_id for other in later):
        raise Refusal("Ten punkt ma już późniejszą fakturę. Rozliczyć od nowa można tylko ostatnią.")
    for each in [*later, settled]:
        settlement_store.release(connection, each.id)


def correct_period(db: Database, period: Span, request: Request, progress: Progress = silent) -> list[Issued]:
    """After a tariff is mended: correct each of the period's invoices that now comes out otherwise."""
    with correcting(db, request) as corrector:
        connection = corrector.connection
        originals = [heading.id for heading in read_period(connection, period) if not heading.original_id]
        for done, invoice_id in enumerate(originals):
            progress(done, len(originals))
            corrector.follow_up(settlement_store.of_invoice(connection, invoice_id))
        unbilled = [
            each for each in settlement_store.ending_in(connection, period) if each.invoice_id is None
        ]
        corrector.follow_up([each for each in unbilled if each.scope.period == period])
        return corrector.issued
