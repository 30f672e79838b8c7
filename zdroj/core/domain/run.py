"""A billing run, worked out: what would be invoiced, what is held, and what looks odd."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain import averages, polish
from zdroj.core.domain.charges import work_out
from zdroj.core.domain.grouping import cycle_of, groups_of
from zdroj.core.domain.invoice import Section, lines_of, sum_of
from zdroj.core.domain.meters import MeterKind
from zdroj.core.domain.money import Sum, added, total
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.periods import DAY, Span
from zdroj.core.domain.points import Contract, Place, Point
from zdroj.core.domain.scope import Scope
from zdroj.core.domain.tariff import Service, Tariffs
from zdroj.core.domain.usage import Cause, Hold, cut_off, is_due, unbilled_scope


@dataclass(frozen=True, slots=True)
class Settlement:
    scope: Scope
    section: Section


@dataclass(frozen=True, slots=True)
class Draft:
    """An invoice without a number yet. One that comes to nothing is settled without an invoice."""

    customer: Customer
    settlements: tuple[Settlement, ...]
    total: Sum

    @property
    def sections(self) -> tuple[Section, ...]:
        return tuple(settlement.section for settlement in self.settlements)

    def quantity(self, service: Service) -> Decimal:
        return total(section.quantity(service) for section in self.sections)


@dataclass(frozen=True, slots=True)
class Finding:
    """A held point, with its cause, or a warning, without one."""

    point_id: int
    place: Place
    customer: Customer
    reason: str
    meter_id: int | None = None
    cause: Cause | None = None


@dataclass(frozen=True, slots=True)
class Run:
    period: Span
    issue_date: date
    drafts: list[Draft] = field(default_factory=list)
    held: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def invoices(self) -> list[Draft]:
        return [draft for draft in self.drafts if draft.total.gross]

    @property
    def without_invoice(self) -> int:
        return sum(len(draft.settlements) for draft in self.drafts if not draft.total.gross)

    @property
    def total(self) -> Sum:
        return added(draft.total for draft in self.drafts)


def draft_of(customer: Customer, settlements: Iterable[Settlement]) -> Draft:
    settlements = tuple(settlements)
    return Draft(customer, settlements, sum_of(lines_of(each.section for each in settlements)))


def due_contracts(point: Point, period: Span, tariffs: Tariffs) -> Iterator[Contract]:
    """The contracts that a run for the period has still to settle."""
    for contract in point.contracts:
        if is_due(contract, period.last):
            # A point with no known cycle joins every run, to be held there in plain sight.
            cycle = cycle_of(point, min(period.last, contract.span.last), tariffs)
            if cycle in (period.months, None):
                yield contract


def settle_in_run(
    point: Point, contract: Contract, period: Span, read_by: date, tariffs: Tariffs
) -> Settlement:
    """Raises `Hold`. A building counts on the flats that the same run settles."""
    scope = unbilled_scope(point, contract, period, period.last, read_by)
    if point.dwellings:
        dwellings = []
        for dwelling in point.dwellings:
            settled = list(dwelling.settled)
            for due in due_contracts(dwelling.point, period, tariffs):
                with suppress(Hold):
                    settled.append(settle_in_run(dwelling.point, due, period, read_by, tariffs).scope)
            dwellings.append(replace(dwelling, settled=tuple(settled)))
        point = replace(point, dwellings=tuple(dwellings))
    return Settlement(scope, work_out(point, scope, tariffs))


def plan_run(
    points: Iterable[Point],
    customers: Mapping[int, Customer],
    tariffs: Tariffs,
    period: Span,
    issue_date: date,
) -> Run:
    """Drafts come in the order of `points`; a joint invoice stands at its first point."""
    run = Run(period, issue_date)
    read_by = cut_off(period, issue_date)
    invoices: dict[tuple[int, int | None], list[Settlement]] = {}
    has_e_groups = tariffs.any_group(lambda group: group.e_invoice)
    without_email: list[str] = []
    for point in points:
        for contract in due_contracts(point, period, tariffs):
            customer = customers[contract.customer_id]
            try:
                settlement = settle_in_run(point, contract, period, read_by, tariffs)
            except Hold as hold:
                run.held.append(
                    Finding(point.id, point.place, customer, str(hold), hold.meter_id, hold.cause)
                )
                continue
            key = (customer.id, None if customer.joint_invoice else contract.id)
            invoices.setdefault(key, []).append(settlement)
            run.warnings.extend(_warnings(point, customer, settlement.section))
            if has_e_groups and not customer.email:
                e_invoiced = any(group.e_invoice for group in groups_of(point, period.last, tariffs))
                without_email += [point.place.number] * e_invoiced
    run.drafts.extend(draft_of(customers[key[0]], settlements) for key, settlements in invoices.items())
    if notice := tariffs.expiry_notice(period.last):
        run.notices.append(notice)
    if without_email:
        run.notices.append(
            "Te punkty są w grupach z e-fakturą, a ich odbiorcy nie mają adresu e-mail: "
            f"{polish.some_of(without_email)}"
        )
    return run


def _warnings(point: Point, customer: Customer, section: Section) -> Iterator[Finding]:
    for use in section.meters:
        span = Span(use.start.on + DAY, use.end.on)
        if use.volume == 0 and (use.kind is not MeterKind.MAIN or point.suspension_on(span.last)):
            continue  # a garden meter stands still all winter
        if 0 < use.volume <= averages.HIGH_MARGIN:
            continue
        usual = averages.usual_at(point, point.meter(use.meter_id), span)
        if found := averages.oddity(use.volume, usual, span.days):
            reason = f"{averages.describe(found, use.volume, usual)}, wodomierz {use.number}."
            yield Finding(point.id, point.place, customer, reason, use.meter_id)
