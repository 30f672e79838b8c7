"""Working settlements out again after a fact has changed, and issuing the differences."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.charges import days_of_use, work_out
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.invoice import Correction, Invoice, InvoiceKind, Section, sum_of
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.periods import Span
from zdroj.core.domain.tariff import Service
from zdroj.core.domain.text import checked_text
from zdroj.core.domain.usage import Hold
from zdroj.core.services.billing import Issued
from zdroj.core.services.invoices import find_heading
from zdroj.core.services.issuing import Issuer
from zdroj.core.services.tariffs import read_tariffs
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import invoices as invoice_store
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


def find_standing(connection: Connection, number: str) -> Standing:
    heading = find_heading(connection, number)
    return _standing(connection, heading.original_id or heading.id)


def _amounts(sections: Sequence[Section]) -> list[object]:
    """What a correction is for: the lines and the readings, not the working or the charts."""
    return [
        (
            [
                (line.service, line.group, line.quantity, line.price, line.net, line.vat_rate, line.subsidy)
                for line in section.lines
            ],
            [(use.start.value, use.end.value) for use in section.meters],
        )
        for section in sections
    ]


class Corrector:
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
        self.issued.append((self._issuer.store([entry])[0], entry.invoice))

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

    def revisit(self, point_id: int, days: Span) -> None:
        """Follow up the point's settlements that billed any of those days."""
        self.follow_up(
            [
                settled
                for settled in settlement_store.of_point(self.connection, point_id)
                if days.overlap(settled.scope.days) or days.overlap(days_of_use(settled.scope))
            ]
        )

    def _invoice_if_owed(self, settled: Settled) -> None:
        """A settlement that came to nothing has no invoice to correct, so it gets its first."""
        section = self._work_out(settled, {})
        if sum_of(section.lines).gross:
            contract = point_store.load(self.connection, settled.point_id).contract(settled.scope.contract_id)
            scope, buyer = settled.scope, customer_store.load(self.connection, contract.customer_id)
            from_run = scope.days.last == scope.period.last
            issuer = Issuer(self.connection, InvoiceKind.INVOICE, self._issue_date)
            entry = issuer.entry(
                buyer, scope.period if from_run else scope.days, (section,), from_run=from_run
            )
            (invoice_id,) = issuer.store([entry])
            settlement_store.restate(self.connection, settled.id, invoice_id, section.volume)
            self.issued.append((invoice_id, entry.invoice))


@contextmanager
def correcting(db: Database, request: Request, *, if_needed: bool = False) -> Iterator[Corrector]:
    """One transaction. Unless `if_needed`, one that issues nothing is refused."""
    with db.write(dry_run=request.dry_run) as connection:
        corrector = Corrector(connection, request)
        yield corrector
        if not (corrector.issued or if_needed):
            raise Refusal("Ta korekta niczego by nie zmieniła, więc nie została wystawiona.")
