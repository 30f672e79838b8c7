"""Taking a run back, and mending a document's issue date.

A document that has not left the office is annulled: it keeps its number and counts nowhere. One that has
can only be corrected.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.far_dates import is_far_ahead
from zdroj.core.domain.common.periods import Span, checked_day
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.backups import Occasion
from zdroj.core.domain.register.schedule import is_calendar_period
from zdroj.core.services.billing.invoices import find_heading
from zdroj.core.services.billing.issuing import Issued, Issuer
from zdroj.core.services.billing.repairing import Repairer, Request, checked_reason
from zdroj.core.services.billing.whereabouts import why_not_annulled, with_collection
from zdroj.core.services.office import backups
from zdroj.core.storage.billing import annulments as annulment_store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.billing import runs as run_store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.billing.runs import IssuedRun
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import settlements as settlement_store
from zdroj.core.storage.register.settlements import Settled


@dataclass(frozen=True, slots=True)
class RunSummary:
    run: IssuedRun
    routes: list[str]
    invoices: int
    printed: int


@dataclass(slots=True)
class Undone:
    run: IssuedRun
    points: int
    annulled: list[Heading] = field(default_factory=list)
    """Invoices, and any corrections that go with them."""
    issued: list[Issued] = field(default_factory=list)
    obstacle: str = ""
    """Why the invoices could not be annulled."""
    corrected_to_zero: int = 0
    agreed: list[str] = field(default_factory=list)
    """Points whose quantities a correction had set. They will be billed by their meters."""
    forgiven: int = 0
    """Settlements that a correction had forgiven. They stay so."""
    later: list[str] = field(default_factory=list)
    """Numbers of the final and on-the-spot invoices that go with the run."""
    remaining: int = 0
    """Points that stay billed for the period, by this run or by others."""
    is_far_dated: bool = False
    """A correction can't be dated before its invoice, even one with a mistyped year."""
    in_collection: list[str] = field(default_factory=list)
    """Invoices whose write-offs, instalments and steps won't follow to the new ones."""

    @property
    def annulled_invoices(self) -> int:
        return sum(not heading.original_id for heading in self.annulled)


def _runs_for(connection: Connection, period: Span) -> list[IssuedRun]:
    """The period's own come first, and then those of routes whose periods end in it; the latest first."""
    runs = run_store.in_force(connection)
    alike = [run for run in runs if run.period.months == period.months and run.period.last in period]
    return sorted(
        alike if is_calendar_period(period) else [r for r in alike if r.period == period],
        key=lambda run: run.period != period,
    )


def _on_routes(connection: Connection, run: IssuedRun, routes: Collection[str] | None) -> list[Settled]:
    """A joint invoice goes whole, whatever routes its other points are on."""
    own = settlement_store.of_run(connection, run.id)
    if routes is None:
        return own
    route_of = point_store.route_names(connection)
    chosen = {each.id: each.invoice_id for each in own if route_of[each.point_id] in routes}
    invoice_ids = set(chosen.values()) - {None}
    return [each for each in own if each.id in chosen or each.invoice_id in invoice_ids]


def runs_of(db: Database, period: Span) -> list[RunSummary]:
    """Those that can be taken back, the latest first."""
    with db.read() as connection:
        route_of, found = point_store.route_names(connection), []
        for run in sorted(_runs_for(connection, period), key=lambda run: -run.id):
            if own := [each for each in settlement_store.of_run(connection, run.id) if not each.is_forgiven]:
                headings = invoice_store.headings(connection, _invoice_ids(own))
                routes = list(dict.fromkeys(route_of[each.point_id] for each in own))
                found.append(RunSummary(run, routes, len(headings), sum(each.printed for each in headings)))
        return found


def _invoice_ids(settled: Sequence[Settled]) -> list[int]:
    return sorted({each.invoice_id for each in settled if each.invoice_id})


def _with_later_ones(connection: Connection, run: IssuedRun, own: list[Settled]) -> list[Settled]:
    """A final or on-the-spot invoice that followed goes too. A later run has to be taken back first."""
    by_point, ids = (
        settlement_store.of_points(connection, [each.point_id for each in own]),
        {e.id for e in own},
    )
    later = [
        other
        for each in own
        for other in by_point[each.point_id]
        if other.scope.contract_id == each.scope.contract_id
        and other.scope.days > each.scope.days
        and other.id not in ids
    ]
    for other in later:
        if other.run_id or other.is_forgiven:
            number = point_store.load(connection, other.point_id).place.number
            remedy = (
                "Najpierw cofnij tamto rozliczenie, wybrawszy jego okres."
                if other.run_id and not other.is_forgiven
                else "Najpierw nalicz od nowa tamto darowane zużycie."
            )
            raise Refusal(
                f"Punkt {number} rozliczono później także do {polish.day(other.scope.days.last)}. {remedy}"
            )
    return own + later


def undo_run(
    db: Database,
    period: Span,
    request: Request,
    routes: Collection[str] | None = None,
    *,
    run_id: int | None = None,
    copies_sent: bool = False,
    progress: Progress = silent,
) -> Undone:
    """The period's latest run, or the one with that id; with `routes`, just their part.

    `copies_sent` is the clerk's word that printed copies have gone out.
    """
    reason = checked_reason(request)
    backups.before(db, Occasion.RUN, dry_run=request.dry_run)
    with db.write(dry_run=request.dry_run) as connection:
        for run in (each for each in _runs_for(connection, period) if run_id in (None, each.id)):
            chosen = _on_routes(connection, run, routes)
            if own := [each for each in chosen if not each.is_forgiven]:
                break
        else:
            where = " na tej trasie" if routes else ""
            raise Refusal(f"Za okres {polish.period(period)} nie ma{where} rozliczenia, które można cofnąć.")
        taken = _with_later_ones(connection, run, own)
        undone = Undone(run, len({each.point_id for each in own}), forgiven=len(chosen) - len(own))
        documents = _documents(connection, run, taken)
        undone.later = [
            each.number for each in invoice_store.headings(connection, _invoice_ids(taken[len(own) :]))
        ]
        undone.in_collection = with_collection(connection, documents)
        undone.agreed = _with_agreed_quantities(connection, documents)
        undone.obstacle = (
            "wydruki zostały wysłane"
            if copies_sent
            else why_not_annulled(connection, documents, request.issue_date)
        )
        if not undone.obstacle:
            undone.annulled = documents
            ids = [each.id for each in documents]
            annulment_store.add(connection, ids, checked_day(request.issue_date, "issue_date"), reason)
        undone.is_far_dated = bool(undone.obstacle) and is_far_ahead(run.issue_date, request.issue_date)
        day = run.issue_date if undone.is_far_dated else request.issue_date
        undone.issued = _release(
            Repairer(connection, replace(request, issue_date=day)), taken, undone.annulled, progress
        )
        staying = (
            s for each in _runs_for(connection, period) for s in settlement_store.of_run(connection, each.id)
        )
        undone.remaining = len({each.point_id for each in staying if not each.is_forgiven})
        numbers = {each.number for each in invoice_store.headings(connection, _invoice_ids(taken))}
        corrections = (each.correction for _, each in undone.issued if each.correction)
        undone.corrected_to_zero = sum(each.original_number in numbers for each in corrections)
        return undone


def _documents(connection: Connection, run: IssuedRun, taken: list[Settled]) -> list[Heading]:
    """All that would be annulled. An invoice that has a forgiven part stays, and so does a correction that
    has been followed by another or is about other points too."""
    point_ids = {each.point_id for each in taken}
    staying = {each.invoice_id for each in settlement_store.of_run(connection, run.id) if each.is_forgiven}
    chains = invoice_store.chains(connection, [key for key in _invoice_ids(taken) if key not in staying])
    documents = [heading for chain in chains.values() for heading in chain]
    point_ids |= point_store.buildings_of(connection, point_ids)
    for heading in invoice_store.brought_about_by(connection, run.id, run.issue_date):
        (document,) = invoice_store.documents(connection, [heading.id])
        is_last = invoice_store.with_corrections(connection, heading.original_id or 0)[-1].id == heading.id
        if (
            is_last
            and heading.original_id not in chains
            and any(s.point_id in point_ids for s in document.sections)
        ):
            documents.append(heading)
    return documents


def _with_agreed_quantities(connection: Connection, documents: list[Heading]) -> list[str]:
    latest = {each.original_id: each.id for each in documents if each.original_id}
    sections = (
        s for each in invoice_store.documents(connection, list(latest.values())) for s in each.sections
    )
    return [section.place.number for section in sections if section.place and section.agreed]


def _release(
    repairer: Repairer, taken: list[Settled], annulled: list[Heading], progress: Progress
) -> list[Issued]:
    annulled_ids = {each.id for each in annulled}
    for settled in taken:
        if settled.invoice_id in annulled_ids:
            settlement_store.restate(repairer.connection, settled.id, None, settled.volume)
    corrected = [
        each.original_id for each in annulled if each.original_id and each.original_id not in annulled_ids
    ]
    earlier = [each for key in corrected for each in settlement_store.of_invoice(repairer.connection, key)]
    since = min(each.scope.days.last for each in (*taken, *earlier))
    repairer.snapshot.take([each.point_id for each in (*taken, *earlier)], since)
    for settled in taken:
        repairer.release(settled)
    return repairer.repair(progress)


def redate(db: Database, number: str, request: Request, *, copies_sent: bool = False) -> list[Issued]:
    """Annuls a document that has the wrong issue date, and issues it again with the right one."""
    reason = checked_reason(request)
    with db.write(dry_run=request.dry_run) as connection:
        heading = find_heading(connection, number)
        _check_redating(connection, heading, request.issue_date, copies_sent)
        (old,) = invoice_store.documents(connection, [heading.id])
        annulment_store.add(connection, [heading.id], request.issue_date, reason)
        issuer = Issuer(connection, heading.kind, request.issue_date, old.message)
        entry = issuer.entry(
            old.buyer,
            old.period,
            old.sections,
            from_run=heading.from_run,
            correction=old.correction,
            original_id=heading.original_id,
            old_entry_id=heading.old_entry_id,
        )
        (new_id,) = issuer.store([entry])
        settlement_store.move_to_invoice(connection, heading.id, new_id)
        return [(new_id, entry.invoice)]


def _check_redating(connection: Connection, heading: Heading, issue_date: date, copies_sent: bool) -> None:
    if heading.is_annulled:
        raise Refusal(f"Dokument {heading.number} jest już anulowany.", "number")
    if issue_date == heading.issue_date:
        raise Refusal("Ten dokument ma już tę datę.", "issue_date")
    *earlier, last = invoice_store.with_corrections(connection, heading.original_id or heading.id)
    if last.id != heading.id:
        raise Refusal(
            f"Po tym dokumencie wystawiono korektę {last.number}, więc jego daty nie można zmienić."
        )
    first_day = earlier[-1].issue_date if earlier else heading.period.first if heading.from_run else date.min
    if issue_date < first_day:
        raise Refusal(
            f"Data wystawienia nie może być wcześniejsza niż {polish.day(first_day)}.", "issue_date"
        )
    if why := "wydruk został wysłany" if copies_sent else why_not_annulled(connection, [heading], issue_date):
        raise Refusal(f"Tego dokumentu nie można już anulować: {why}.")
