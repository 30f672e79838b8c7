"""Carrying a repair out: watch the points, change their facts, and issue the difference."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.billing.invoice import Correction, InvoiceKind, Section, sum_of
from zdroj.core.domain.billing.repair import Agreed, Change, Repair, is_charged, repair
from zdroj.core.domain.billing.run import Settlement, draft_of
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.scope import Scope
from zdroj.core.services.billing.invoices import find_heading
from zdroj.core.services.billing.issuing import Issued, Issuer
from zdroj.core.services.billing.snapshots import CurrentInvoice, Snapshot, read_current
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import settlements as settlement_store
from zdroj.core.storage.register.settlements import Settled

__all__ = ["CurrentInvoice"]


@dataclass(frozen=True, slots=True)
class Request:
    """What every correction needs. A dry run returns the documents and keeps nothing."""

    reason: str
    issue_date: date
    dry_run: bool = False
    arose_on: date | None = None
    """As in `Correction`."""

    def checked_cause(self) -> date | None:
        if self.arose_on and self.arose_on > self.issue_date:
            raise Refusal("Przyczyna korekty nie może być późniejsza niż sama korekta.", "arose_on")
        return self.arose_on


def find_current(connection: Connection, number: str) -> CurrentInvoice:
    heading = find_heading(connection, number)
    if heading.old_entry_id:
        raise Refusal(
            f"{heading.number} to korekta faktury ze starego programu. Kolejną wystawisz na koncie odbiorcy.",
            "number",
        )
    key = heading.original_id or heading.id
    current = read_current(connection, [key])[key]
    if current.original.is_annulled:
        raise Refusal(f"Faktura {current.original.number} jest anulowana.", "number")
    return current


def checked_reason(request: Request) -> str:
    if reason := checked_text(request.reason, "reason", 240, required=False):
        return reason
    raise Refusal("Podaj przyczynę korekty: musi być na dokumencie.", "reason")


def correction_of(current: CurrentInvoice, reason: str) -> Correction:
    original, latest = current.original, current.latest
    previous = latest.number if latest.correction else ""
    return Correction(
        original.number,
        original.issue_date,
        reason,
        latest.sections,
        previous,
        seller_before=latest.seller.party,
    )


class Repairer:
    def __init__(self, connection: Connection, request: Request, run_id: int | None = None) -> None:
        """`run_id` is the run that brings the corrections about, if one does."""
        self.connection = connection
        self.issued: list[Issued] = []
        self._issue_date, self._reason, self._run_id = request.issue_date, checked_reason(request), run_id
        self._arose_on = request.checked_cause()
        self._issuer = Issuer(connection, InvoiceKind.CORRECTION, request.issue_date)
        self.tariffs = self._tariffs_before = read_tariffs(connection)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.snapshot = Snapshot(self.connection)
        self._released: set[int] = set()
        self._forced: dict[int, Agreed | None] = {}
        self._forgiven: dict[int, bool] = {}

    def watch(self, point_id: int) -> Point:
        """Before any fact of the point's is changed."""
        self.snapshot.take([point_id])
        if point_id not in self.snapshot.points:
            raise Refusal("Nie ma takiego punktu poboru.")
        return self.snapshot.points[point_id]

    def force(self, settled: Settled, agreed: Agreed | None = None) -> None:
        """Have it worked out again, whatever has changed; with `agreed`, by just those quantities."""
        self.snapshot.take([settled.point_id])
        self._forced[settled.id] = agreed

    def set_forgiven(self, settled: Settled, is_forgiven: bool) -> None:
        self.snapshot.take([settled.point_id])
        self._forgiven[settled.id] = is_forgiven
        settlement_store.set_forgiven(self.connection, settled.id, is_forgiven)

    def release(self, settled: Settled) -> None:
        """Its days and water are to be billed again, and its part of its invoice goes to zero."""
        self.snapshot.take([settled.point_id])
        self._released.add(settled.id)
        settlement_store.release(self.connection, settled.id)

    def repair(self, progress: Progress = silent) -> list[Issued]:
        """Issues whatever the changes to the watched points call for. Returns all that has been issued."""
        changes = []
        for point in point_store.load_some(self.connection, list(self.snapshot.points)):
            billed = [
                replace(each, is_forgiven=self._forgiven.get(each.id, each.is_forgiven))
                for each in self.snapshot.billed[point.id]
            ]
            changes.append(
                Change(self.snapshot.points[point.id], point, billed, self._released, self._forced)
            )
        self.carry_out(self.snapshot, repair(changes, self.tariffs, self._tariffs_before), progress)
        self._start_afresh()
        return self.issued

    def carry_out(self, snapshot: Snapshot, found: Repair, progress: Progress = silent) -> None:
        """Corrections come first, so that what they give back shows on the new invoices."""
        named = {
            snapshot.settled[key].invoice_id for key in (*self._forced, *self._forgiven, *self._released)
        }
        revisions = sorted(snapshot.revisions(found), key=lambda each: each[0].original.id not in named)
        for each in found.restated:
            if each.scope is None and each.billed.id not in self._released:
                settlement_store.release(self.connection, each.billed.id)
        moved = {r.billed.id: r.scope for r in found.restated if r.scope and r.scope != r.billed.scope}
        settlement_store.rescope(self.connection, moved)
        for done, (current, sections) in enumerate(revisions):
            progress(done, len(revisions))
            self.issue(
                current, sections, cancels=self._leaves_nothing(current, sections), remarks=found.remarks
            )
        for each in found.restated:
            settled = snapshot.settled[each.billed.id]
            invoice_id = settled.invoice_id
            if each.scope and each.section and not invoice_id:
                invoice_id = self._first_invoice(settled, each.scope, each.section)
            settlement_store.restate(self.connection, settled.id, invoice_id, each.volume)
        for scope, section in found.finals:
            self._final_invoice(scope, section)

    def _leaves_nothing(self, current: CurrentInvoice, sections: Sequence[Section]) -> bool:
        if any(map(is_charged, sections)):
            return False
        return all(
            each.is_forgiven for each in settlement_store.of_invoice(self.connection, current.original.id)
        )

    def issue(
        self,
        current: CurrentInvoice,
        after: tuple[Section, ...],
        *,
        buyer: Customer | None = None,
        cancels: bool = False,
        remarks: Sequence[str] = (),
    ) -> None:
        original, latest = current.original, current.latest
        if self._issue_date < latest.issue_date:
            raise Refusal(
                f"Korekta nie może być wcześniejsza niż dokument {latest.number} "
                f"z {polish.day(latest.issue_date)}. Jeśli to jego data jest błędna, najpierw ją popraw.",
                "issue_date",
            )
        correction = replace(
            correction_of(current, "; ".join([self._reason, *remarks])),
            buyer_before=latest.buyer if buyer else None,
            cancels=cancels,
            arose_on=self._arose_on,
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
        self.issued.append((self._issuer.store([replace(entry, run_id=self._run_id)])[0], entry.invoice))

    def _buyer(self, scope: Scope, section: Section) -> Customer:
        contract = point_store.load(self.connection, section.point_id or 0).contract(scope.contract_id)
        return customer_store.load(self.connection, contract.customer_id)

    def _first_invoice(self, settled: Settled, scope: Scope, section: Section) -> int | None:
        """A settlement that came to nothing has no invoice to correct."""
        if not sum_of(section.lines).gross:
            return None
        issuer, from_run = (
            Issuer(self.connection, InvoiceKind.INVOICE, self._issue_date),
            bool(settled.run_id),
        )
        period = scope.period if from_run else scope.covered
        entry = issuer.entry(self._buyer(scope, section), period, (section,), from_run=from_run)
        (invoice_id,) = issuer.store([entry])
        self.issued.append((invoice_id, entry.invoice))
        return invoice_id

    def _final_invoice(self, scope: Scope, section: Section) -> None:
        if self._issue_date < scope.days.last:
            last_day = polish.day(scope.days.last)
            raise Refusal(f"Data wystawienia nie może być wcześniejsza niż {last_day}.", "issue_date")
        draft = draft_of(self._buyer(scope, section), [Settlement(scope, section)])
        issuer = Issuer(self.connection, InvoiceKind.INVOICE, self._issue_date)
        self.issued += issuer.settle([draft], scope.covered, from_run=False)

    def settlements(self, current: CurrentInvoice) -> list[Settled]:
        """In the order of the invoice's sections. One that has been taken back has none."""
        found = settlement_store.of_invoice(self.connection, current.original.id)
        if not found:
            raise Refusal(f"Faktura {current.original.number} nie rozlicza żadnego punktu poboru.")
        return found


@contextmanager
def repairing(db: Database, request: Request, *, if_needed: bool = False) -> Iterator[Repairer]:
    """One transaction. Unless `if_needed`, one that issues nothing is refused."""
    with db.write(dry_run=request.dry_run) as connection:
        repairer = Repairer(connection, request)
        yield repairer
        if not (repairer.issued or if_needed):
            raise Refusal("Ta korekta niczego by nie zmieniła, więc nie została wystawiona.")


@dataclass(frozen=True, slots=True)
class PointChange:
    connection: Connection
    point: Point
    """As it was."""
    issued: list[Issued]
    """Filled as the change ends."""


@contextmanager
def changing_point(db: Database, point_id: int, request: Request | None) -> Iterator[PointChange]:
    """One transaction, which ends by repairing the point. Without a request it issues nothing."""
    if request is None:
        with db.write() as connection:
            yield PointChange(connection, point_store.load(connection, point_id), [])
    else:
        with repairing(db, request, if_needed=True) as repairer:
            yield PointChange(repairer.connection, repairer.watch(point_id), repairer.issued)
            repairer.repair()
