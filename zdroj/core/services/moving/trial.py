"""A trial period: worked out here, issued nowhere, and compared with another program's invoices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.invoice import InvoiceKind
from zdroj.core.domain.billing.run import Planner, Run
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.moving import rewinding
from zdroj.core.domain.moving.causes import Cause, Explanation, explained
from zdroj.core.domain.moving.comparison import Ours, Pair, Theirs, paired
from zdroj.core.domain.office.parties import Customer, Operator
from zdroj.core.domain.register.grouping import cycle_of
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.schedule import period_holding
from zdroj.core.domain.tariffs.tariff import Tariffs
from zdroj.core.services.office.numbering import note_old_numbers
from zdroj.core.services.office.office import read_office
from zdroj.core.services.tariffs.tariffs import read_cycles, read_tariffs
from zdroj.core.storage import office as office_store
from zdroj.core.storage.billing import calendar as calendar_store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store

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
    points = point_store.each(connection, progress)
    seller = read_office(connection).operator
    ours = [
        *_worked_out(points, customers, tariffs, trial, reasons, seller),
        *_issued(connection, customers, period),
    ]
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
    for pair, likely in zip(differing, explained(differing, tariffs), strict=True):
        customer = result.customer_of(pair)
        # Their one sum may hold a point that wasn't worked out here.
        left_out = customer and not pair.theirs[0].point and reasons.get(customer.id)
        result.different.append((pair, Explanation(Cause.OTHER, left_out) if left_out else likely))
    return result


def _worked_out(
    points: Iterator[Point],
    customers: dict[int, Customer],
    tariffs: Tariffs,
    trial: Trial,
    reasons: dict[int, str],
    seller: Operator,
) -> Iterator[Ours]:
    """Each route for its own period that ends in the trial's. `reasons` gets, by customer, why one is not."""
    planners: dict[Span, Planner] = {}
    for point in points:
        period = period_holding(trial.period.first, trial.period.months, point.read_month)
        if period not in planners:
            planners[period] = Planner(Run(period, trial.issue_date), customers, tariffs)
        customer_id = point.contracts[0].customer_id
        if cycle_of(point, period.last, tariffs) not in (period.months, None):
            reasons[customer_id] = f"Punkt {point.place.number} rozlicza się za okresy innej długości."
        elif not rewinding.was_billed_elsewhere(point, period):
            planners[period].take(point)
        elif meters := rewinding.without_history(point, period):
            reasons[customer_id] = (
                f"W historii brak odczytu sprzed tego okresu, wodomierz {', '.join(meters)}."
            )
        else:
            planners[period].take(rewinding.rewound(point, period))
    for run in map(Planner.finish, planners.values()):
        run.untax_notes(seller)
        reasons |= {each.customer.id: each.reason for each in run.held}
        yield from (Ours(each.customer.number, each.sections, each.total) for each in run.drafts)


def _issued(connection: Connection, customers: dict[int, Customer], period: Span) -> Iterator[Ours]:
    """Where both programs have billed it."""
    headings = [
        each
        for each in invoice_store.ending_in(connection, period)
        if each.from_run and each.kind is not InvoiceKind.CORRECTION and each.period.months == period.months
    ]
    for heading, invoice in zip(
        headings, invoice_store.documents(connection, [e.id for e in headings]), strict=True
    ):
        yield Ours(customers[heading.customer_id].number, invoice.sections, invoice.total)


def trial_periods(db: Database, today: date) -> tuple[list[Span], Span]:
    """Those that have begun, the newest first; and the one that the register was taken over after."""
    with db.read() as connection:
        cycles = read_cycles(connection, read_tariffs(connection))
        taken_over = (calendar_store.median_first_day(connection) or today) - DAY
    latest = {period_holding(today, cycle, None) for cycle in cycles}
    periods = {each.shifted(-back) for each in latest for back in range(0, _MONTHS_OFFERED, each.months)}
    ordered = sorted(periods, key=lambda each: (each.last, each.first), reverse=True)
    return ordered, min(ordered, key=lambda each: abs(each.last - taken_over))


def keep_trial(connection: Connection, trial: Trial) -> None:
    office_store.put_setting(connection, "trial", trial)
    note_old_numbers(connection, (each.number for each in trial.theirs))


def read_trial(connection: Connection) -> Trial | None:
    return office_store.setting(connection, "trial", Trial)


def compare_again(db: Database, progress: Progress = silent) -> Compared:
    """The kept trial, by the register and the tariff as they are now."""
    with db.read() as connection:
        if trial := read_trial(connection):
            return read_comparison(connection, trial, progress)
    raise Refusal("Najpierw wczytaj faktury starego programu za okres próbny.")
