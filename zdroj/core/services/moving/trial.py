"""A trial period: worked out here, issued nowhere, and compared with another program's invoices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.invoice import InvoiceKind
from zdroj.core.domain.billing.run import plan_run
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.moving import rewinding
from zdroj.core.domain.moving.causes import Explanation, explained
from zdroj.core.domain.moving.comparison import Ours, Pair, Theirs, paired
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.schedule import period_holding
from zdroj.core.services.tariffs.tariffs import read_cycles, read_tariffs
from zdroj.core.storage import office as office_store
from zdroj.core.storage.billing import calendar as calendar_store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import routes as route_store

_MONTHS_OFFERED = 24


@dataclass(frozen=True, slots=True)
class Trial:
    """What the other program billed. It is kept, so that the comparison can be run again."""

    period: Span
    issue_date: date
    theirs: Sequence[Theirs]


@dataclass(slots=True)
class Compared:
    trial: Trial
    customers: dict[str, Customer]
    """By the key of their number."""
    same: list[Pair] = field(default_factory=list)
    different: list[tuple[Pair, Explanation]] = field(default_factory=list)
    only_theirs: list[tuple[Pair, str]] = field(default_factory=list)
    """Each with why nothing was worked out for it."""
    only_ours: list[Pair] = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        return not (self.different or self.only_theirs or self.only_ours)

    @property
    def our_gross(self) -> Decimal:
        pairs = (*self.same, *(pair for pair, _ in self.different), *self.only_ours)
        return total(pair.our_total.gross for pair in pairs)

    def customer_of(self, pair: Pair) -> Customer | None:
        return self.customers.get(number_key(pair.customer))


def read_comparison(connection: Connection, trial: Trial, progress: Progress = silent) -> Compared:
    period, tariffs = trial.period, read_tariffs(connection)
    if period.last < (starts_on := tariffs.nearest(period.last).starts_on):
        raise Refusal(
            f"Okres {polish.period(period)} wypada przed pierwszą taryfą ({polish.day(starts_on)})."
        )
    if trial.issue_date < period.first:
        raise Refusal(
            f"Data wystawienia wypada przed początkiem okresu ({polish.day(period.first)}).", "issue_date"
        )
    customers = customer_store.load_all(connection)
    reasons: dict[int, str] = {}
    points = _before_the_period(point_store.each(connection, progress), period, reasons)
    run = plan_run(points, customers, tariffs, period, trial.issue_date)
    reasons |= {each.customer.id: each.reason for each in run.held}
    ours = [Ours(each.customer.number, each.sections, each.total) for each in run.drafts]
    issued = [
        each
        for each in invoice_store.ending_in(connection, period)
        if each.from_run and each.kind is InvoiceKind.INVOICE and each.period == period
    ]
    for heading, invoice in zip(
        issued, invoice_store.documents(connection, [e.id for e in issued]), strict=True
    ):
        ours.append(Ours(customers[heading.customer_id].number, invoice.sections, invoice.total))
    known = {number_key(each.number): each for each in customers.values()}
    known |= {number_key(each.number): customers[into] for each, into in customer_store.merged(connection)}
    theirs = [
        replace(each, customer=found.number) if (found := known.get(number_key(each.customer))) else each
        for each in trial.theirs
    ]
    result, differing = Compared(trial, known), list[Pair]()
    for pair in paired(theirs, ours):
        if not pair.ours:
            customer = result.customer_of(pair)
            why = reasons.get(customer.id, "Nic mu się za ten okres nie nalicza.") if customer else ""
            result.only_theirs.append((pair, why or "Nie ma go w kartotece."))
        elif not pair.theirs:
            result.only_ours.append(pair)
        else:
            (result.same if pair.is_same else differing).append(pair)
    result.different = list(zip(differing, explained(differing, tariffs), strict=True))
    return result


def _before_the_period(points: Iterator[Point], period: Span, reasons: dict[int, str]) -> Iterator[Point]:
    """Notes by customer, in `reasons`, why a point is left out."""
    for point in points:
        if not rewinding.was_billed_elsewhere(point, period):
            yield point
        elif meters := rewinding.without_history(point, period):
            reason = f"W historii brak odczytu sprzed tego okresu, wodomierz {', '.join(meters)}."
            reasons[point.contracts[0].customer_id] = reason
        else:
            yield rewinding.rewound(point, period)


def trial_periods(db: Database, today: date) -> tuple[list[Span], Span]:
    """Those that have begun, the newest first; and the one that the register was taken over after."""
    with db.read() as connection:
        cycles = read_cycles(connection, read_tariffs(connection))
        read_months = set(route_store.read_months(connection).values()) | {None}
        taken_over = (calendar_store.median_first_day(connection) or today) - DAY
    latest = {period_holding(today, cycle, month) for cycle in cycles for month in read_months}
    periods = {each.shifted(-back) for each in latest for back in range(0, _MONTHS_OFFERED, each.months)}
    ordered = sorted(periods, key=lambda each: (each.last, each.first), reverse=True)
    return ordered, min(ordered, key=lambda each: abs(each.last - taken_over))


def keep_trial(connection: Connection, trial: Trial) -> None:
    office_store.put_setting(connection, "trial", trial)


def read_trial(connection: Connection) -> Trial | None:
    return office_store.setting(connection, "trial", Trial)


def compare_again(db: Database, progress: Progress = silent) -> Compared:
    """The kept trial, by the register and the tariff as they are now."""
    with db.read() as connection:
        if trial := read_trial(connection):
            return read_comparison(connection, trial, progress)
    raise Refusal("Najpierw wczytaj faktury starego programu za okres próbny.")
