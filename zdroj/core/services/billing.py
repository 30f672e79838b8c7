"""A billing run: load, work out, review, issue. Also invoices outside a run."""

from collections.abc import Sequence
from datetime import date

from zdroj.core.domain import polish
from zdroj.core.domain.backups import Occasion
from zdroj.core.domain.charges import work_out
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.grouping import cycle_of
from zdroj.core.domain.invoice import Invoice, InvoiceKind, Line, Section
from zdroj.core.domain.periods import Span, checked_day, period_of
from zdroj.core.domain.points import Contract, Point
from zdroj.core.domain.progress import Progress, silent, stage
from zdroj.core.domain.run import Draft, Finding, Run, Settlement, draft_of, plan_run
from zdroj.core.domain.usage import Cause, unbilled_scope
from zdroj.core.services import backups
from zdroj.core.services.issuing import Issuer
from zdroj.core.services.office import get_office
from zdroj.core.services.tariffs import read_cycles, read_tariffs
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.rows import chunks

_STEP = 200
Issued = tuple[int, Invoice]
"""A document with its id."""


def _hold_for_ksef(run: Run, issuer: Issuer) -> None:
    passed = []
    for draft in run.drafts:
        try:
            if draft.total.gross and draft.customer.is_business:
                issuer.check_for_ksef(draft.customer, run.period, draft.sections)
            passed.append(draft)
        except Refusal as refusal:
            run.held.extend(
                Finding(each.point_id, each.place, draft.customer, str(refusal), cause=Cause.KSEF)
                for each in draft.sections
                if each.point_id and each.place
            )
    run.drafts[:] = passed


def _plan(connection: Connection, issuer: Issuer, period: Span, issue_date: date, progress: Progress) -> Run:
    tariffs = read_tariffs(connection)
    first_tariff = tariffs.nearest(period.last)
    if period.last < first_tariff.starts_on:
        raise Refusal(
            f"Okres {polish.period(period)} wypada przed pierwszą taryfą, "
            f"która obowiązuje od {polish.day(first_tariff.starts_on)}."
        )
    if issue_date < period.first:
        raise Refusal(
            f"Data wystawienia wypada przed początkiem okresu ({polish.day(period.first)}).", "issue_date"
        )
    customers = customer_store.load_all(connection)
    run = plan_run(point_store.each(connection, progress), customers, tariffs, period, issue_date)
    _hold_for_ksef(run, issuer)
    if period.months not in read_cycles(connection, tariffs):
        months = polish.count_months(period.months)
        run.notices.append(f"Żadna grupa taryfowa nie ma okresu rozliczeniowego tej długości ({months}).")
    if issue_date < period.last and run.drafts:
        run.notices.append(
            "Okres jeszcze się nie skończył. Ryczałty i abonamenty są naliczone do jego końca."
        )
    return run


def preview_run(db: Database, period: Span, issue_date: date, progress: Progress = silent) -> Run:
    with db.read() as connection:
        issuer = Issuer(connection, InvoiceKind.INVOICE, issue_date)
        run = _plan(connection, issuer, period, issue_date, progress)
        if run.invoices:
            issuer.check_date()
        return run


def as_invoice(db: Database, run: Run, draft: Draft) -> Invoice:
    """How a draft would be issued, but for its number."""
    office = get_office(db)
    due_date = office.settings.due_date(run.issue_date)
    return Invoice("", run.issue_date, due_date, run.period, office.operator, draft.customer, draft.sections)


def issue_run(
    db: Database,
    period: Span,
    issue_date: date,
    *,
    message: str = "",
    reviewed: Run | None = None,
    progress: Progress = silent,
) -> Run:
    """In one transaction. With `reviewed`, it issues exactly what the clerk saw, or nothing."""
    backups.before(db, Occasion.RUN)
    with db.write() as connection:
        issuer = Issuer(connection, InvoiceKind.INVOICE, issue_date, message)
        run = _plan(connection, issuer, period, issue_date, stage(progress, 0, 2))
        if reviewed is not None and reviewed.drafts != run.drafts:
            raise Refusal(
                "Dane zmieniły się od czasu podglądu, więc niczego nie wystawiono. Sprawdź nowy podgląd."
            )
        for index, drafts in enumerate(chunks(run.drafts, _STEP)):
            stage(progress, 1, 2)(index * _STEP, len(run.drafts))
            issuer.settle(drafts, period, from_run=True)
        return run


def settle_now(
    connection: Connection, point: Point, contract: Contract, until: date, issue_date: date
) -> Issued | None:
    """Bill one contract up to a day, outside any run. None if that comes to nothing."""
    if issue_date < until:
        raise Refusal(f"Data wystawienia nie może być wcześniejsza niż {polish.day(until)}.", "issue_date")
    tariffs = read_tariffs(connection)
    period = period_of(until, cycle_of(point, until, tariffs) or 3)
    scope = unbilled_scope(point, contract, period, until, until)
    settlement = Settlement(scope, work_out(point, scope, tariffs))
    draft = draft_of(customer_store.load(connection, contract.customer_id), [settlement])
    issued = Issuer(connection, InvoiceKind.INVOICE, issue_date).settle([draft], scope.days, from_run=False)
    return issued[0] if issued else None


def invoice_sale(
    db: Database,
    customer_id: int,
    lines: Sequence[Line],
    sold_on: date,
    issue_date: date,
    *,
    dry_run: bool = False,
) -> Issued:
    """A one-off invoice; `PriceItem.line` makes its lines."""
    if not lines:
        raise Refusal("Dodaj co najmniej jedną pozycję.")
    day = Span(checked_day(sold_on, "sold_on"), sold_on)
    with db.write(dry_run=dry_run) as connection:
        buyer = customer_store.load(connection, customer_id)
        issuer = Issuer(connection, InvoiceKind.INVOICE, issue_date)
        entry = issuer.entry(buyer, day, (Section(day, tuple(lines)),), from_run=False)
        return issuer.store([entry])[0], entry.invoice
