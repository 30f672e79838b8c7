"""Corrections. Each mends a fact, works the settlements out again, and issues the difference."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.charges import days_of_use, work_out
from zdroj.core.domain.errors import Refusal, blaming
from zdroj.core.domain.invoice import Correction, Invoice, InvoiceKind, MeterUse, Section, sum_of
from zdroj.core.domain.meters import ReadingKind
from zdroj.core.domain.money import ZERO, checked_number, rounded
from zdroj.core.domain.parties import Customer, Party
from zdroj.core.domain.periods import Span
from zdroj.core.domain.points import Membership
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.tariff import SUPPLIED, Service
from zdroj.core.domain.text import checked_text, number_key
from zdroj.core.domain.usage import Hold
from zdroj.core.services.billing import Issued
from zdroj.core.services.invoices import find_heading, read_period
from zdroj.core.services.issuing import Issuer
from zdroj.core.services.register import checked_groups, store_customer
from zdroj.core.services.tariffs import read_tariffs
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import invoices as invoice_store
from zdroj.core.storage import meters as meter_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage import settlements as settlement_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.invoices import Heading
from zdroj.core.storage.settlements import Settled


@dataclass(frozen=True, slots=True)
class Request:
    """What every correction needs. A dry run returns the documents and keeps nothing."""

    reason: str
    issue_date: date
    dry_run: bool = False


@dataclass(frozen=True, slots=True)
class Standing:
    """An invoice as its corrections have left it."""

    original: Heading
    latest: Invoice

    @property
    def is_cancelled(self) -> bool:
        return bool(self.latest.correction and self.latest.correction.cancels)


def _standing(connection: Connection, original_id: int) -> Standing:
    chain = invoice_store.with_corrections(connection, original_id)
    return Standing(chain[0], invoice_store.documents(connection, [chain[-1].id])[0])


def _find(connection: Connection, number: str) -> Standing:
    heading = find_heading(connection, number)
    return _standing(connection, heading.original_id or heading.id)


def get_standing(db: Database, number: str) -> Standing:
    """`number` may be the invoice's or that of any of its corrections."""
    with db.read() as connection:
        return _find(connection, number)


def _amounts(sections: Sequence[Section]) -> list[object]:
    """What a correction is for: the lines and the readings, not the working or the charts."""
    return [
        (
            [
                (line.service, line.group, line.quantity, line.price, line.net, line.vat_rate)
                for line in section.lines
            ],
            [(use.start.value, use.end.value) for use in section.meters],
        )
        for section in sections
    ]


class _Corrector:
    def __init__(self, connection: Connection, request: Request) -> None:
        self.connection = connection
        self.issued: list[Issued] = []
        self._issue_date = request.issue_date
        self._reason = checked_text(request.reason, "reason", 240, required=False)
        if not self._reason:
            raise Refusal("Podaj przyczynę korekty: musi być na dokumencie.", "reason")
        self._issuer = Issuer(connection, InvoiceKind.CORRECTION, request.issue_date)
        self.tariffs = read_tariffs(connection)

    def issue(
        self,
        standing: Standing,
        after: tuple[Section, ...],
        *,
        buyer: Customer | None = None,
        cancels: bool = False,
    ) -> None:
        original, latest = standing.original, standing.latest
        if self._issue_date < latest.issue_date:
            raise Refusal(
                f"Korekta nie może być wcześniejsza niż dokument {latest.number} "
                f"z {polish.day(latest.issue_date)}.",
                "issue_date",
            )
        correction = Correction(
            original.number,
            original.issue_date,
            self._reason,
            latest.sections,
            latest.number if latest.correction else "",
            latest.buyer if buyer else None,
            cancels,
        )
        if buyer is None:
            # The buyer stays as invoiced, but the letter goes where they live now.
            now = customer_store.load(self.connection, original.customer_id).addressee
            buyer = latest.buyer if now == latest.buyer.addressee else replace(latest.buyer, postal=now)
        entry = self._issuer.entry(
            buyer,
            original.period,
            after,
            from_run=original.from_run,
            correction=correction,
            original_id=original.id,
        )
        self.issued.append((invoice_store.add(self.connection, [entry])[0], entry.invoice))

    def settlements(self, standing: Standing) -> list[Settled]:
        """One for each section, in the same order."""
        found = settlement_store.of_invoice(self.connection, standing.original.id)
        if not found:
            raise Refusal(f"Faktura {standing.original.number} nie rozlicza żadnego punktu poboru.")
        return found

    def _work_out(self, settled: Settled, agreed: Mapping[Service, Decimal]) -> Section:
        point = point_store.load(self.connection, settled.point_id)
        try:
            return work_out(point, settled.scope, self.tariffs, agreed)
        except Hold as hold:
            raise Refusal(
                f"Punkt {point.place.number}, dni {polish.days(settled.scope.days)}: {hold}"
            ) from None

    def rework(self, standing: Standing, changed: Mapping[int, Mapping[Service, Decimal]]) -> None:
        """Work out again the settlements whose ids are in `changed`, with any newly agreed quantities."""
        after = []
        for settled, section in zip(self.settlements(standing), standing.latest.sections, strict=True):
            if settled.id in changed:
                section = self._work_out(settled, dict(section.agreed) | dict(changed[settled.id]))
                settlement_store.restate(self.connection, settled.id, settled.invoice_id, section.volume)
            after.append(section)
        if _amounts(after) != _amounts(standing.latest.sections):
            self.issue(standing, tuple(after))

    def follow_up(self, affected: Sequence[Settled], done: Standing | None = None) -> None:
        """Bring other settlements in line with a mended fact. A cancelled invoice stays cancelled."""
        seen = {done.original.id} if done else set()
        for settled in affected:
            if settled.invoice_id is None:
                self._invoice_if_owed(settled)
            elif settled.invoice_id not in seen:
                seen.add(settled.invoice_id)
                standing = _standing(self.connection, settled.invoice_id)
                if not standing.is_cancelled:
                    self.rework(standing, {each.id: {} for each in affected})

    def _invoice_if_owed(self, settled: Settled) -> None:
        """A settlement that came to nothing has no invoice to correct, so it gets its first."""
        section = self._work_out(settled, {})
        if sum_of(section.lines).gross:
            contract = point_store.load(self.connection, settled.point_id).contract(settled.scope.contract_id)
            scope, buyer = settled.scope, customer_store.load(self.connection, contract.customer_id)
            from_run = scope.days.last == scope.period.last
            entry = Issuer(self.connection, InvoiceKind.INVOICE, self._issue_date).entry(
                buyer, scope.period if from_run else scope.days, (section,), from_run=from_run
            )
            (invoice_id,) = invoice_store.add(self.connection, [entry])
            settlement_store.restate(self.connection, settled.id, invoice_id, section.volume)
            self.issued.append((invoice_id, entry.invoice))


@contextmanager
def _correcting(db: Database, request: Request) -> Iterator[_Corrector]:
    with db.write(dry_run=request.dry_run) as connection:
        corrector = _Corrector(connection, request)
        yield corrector
        if not corrector.issued:
            raise Refusal("Ta korekta niczego by nie zmieniła, więc nie została wystawiona.")


def _meter_on(standing: Standing, number: str) -> MeterUse:
    uses = [use for section in standing.latest.sections for use in section.meters]
    for use in reversed(uses):
        if number_key(use.number) == number_key(number):
            return use
    known = f" Są na niej: {', '.join(use.number for use in uses)}." if uses else ""
    raise Refusal(f"Na fakturze {standing.original.number} nie ma wodomierza {number}.{known}", "meter")


def _mend_readings(corrector: _Corrector, values: Mapping[tuple[int, date], Decimal]) -> list[Settled]:
    """Returns the settlements that begin or end with one of the readings."""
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
        affected += [
            settled
            for settled in settlement_store.of_point(connection, point.id)
            if any(
                taken.meter_id == meter_id and taken.start <= on <= taken.end
                for taken in settled.scope.meters
            )
        ]
    return sorted(affected, key=lambda settled: settled.id)


def correct_readings(
    db: Database, number: str, values: Mapping[str, Decimal], request: Request
) -> list[Issued]:
    """Change closing readings, by meter number. The next invoice, which starts from them, follows."""
    with _correcting(db, request) as corrector:
        standing = _find(corrector.connection, number)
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
    with db.write(dry_run=request.dry_run) as connection:
        corrector = _Corrector(connection, request)
        corrector.follow_up(_mend_readings(corrector, {(meter_id, on): value}))
        return corrector.issued


def correct_quantities(
    db: Database, number: str, section: int, agreed: Mapping[Service, Decimal], request: Request
) -> list[Issued]:
    """Bill agreed quantities in place of the measured ones. Readings and other invoices stay."""
    for service, quantity in agreed.items():
        checked_number(quantity, 3, service)
    with _correcting(db, request) as corrector:
        standing = _find(corrector.connection, number)
        corrector.rework(standing, {corrector.settlements(standing)[section].id: agreed})
        return corrector.issued


def correct_sale(
    db: Database, number: str, lines: Sequence[tuple[Decimal, Decimal]], request: Request
) -> list[Issued]:
    """New (quantity, net price) for each line of a one-off invoice."""
    with _correcting(db, request) as corrector:
        standing = _find(corrector.connection, number)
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
    with _correcting(db, request) as corrector:
        connection = corrector.connection
        standing = _find(connection, number)
        settled = corrector.settlements(standing)[section]
        point = point_store.load(connection, settled.point_id)
        groups, days, used = (
            checked_groups(corrector.tariffs, groups),
            settled.scope.days,
            days_of_use(settled.scope),
        )
        first_day = max(min(days.first, used.first), point.contract(settled.scope.contract_id).first_day)
        for service in SUPPLIED:
            membership = Membership(service, first_day, groups.get(service, ""))
            point_store.put_membership(connection, point.id, membership, until=days.last)
        corrector.rework(standing, {settled.id: {}})
        corrector.follow_up([s for s in settlement_store.of_point(connection, point.id) if s.id > settled.id])
        return corrector.issued


def correct_buyer(
    db: Database, number: str, party: Party, request: Request, *, in_register: bool = True
) -> list[Issued]:
    """Mend the buyer's name, address or NIP. Another buyer altogether needs a cancelled invoice."""
    with _correcting(db, request) as corrector:
        standing = _find(corrector.connection, number)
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
    with _correcting(db, request) as corrector:
        connection = corrector.connection
        standing = _find(connection, number)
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
                lines=tuple(replace(line, quantity=ZERO, net=ZERO, parts=()) for line in section.lines),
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
    with _correcting(db, request) as corrector:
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
