"""Where the period's work stands, for the start screen."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum

from zdroj.core.domain.complaints import Complaint
from zdroj.core.domain.grouping import cycle_of
from zdroj.core.domain.mail import MailState
from zdroj.core.domain.meters import LEGALISATION_MONTHS
from zdroj.core.domain.money import Sum, added
from zdroj.core.domain.periods import DAY, GRACE, Span, add_months, period_of
from zdroj.core.domain.points import Point, is_legalisation_due
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.run import Run, plan_run
from zdroj.core.domain.tariff import Tariffs
from zdroj.core.domain.usage import is_due
from zdroj.core.services.invoices import read_period
from zdroj.core.services.ksef.documents import Document, read_documents
from zdroj.core.services.rounds import meters_on_round
from zdroj.core.services.surcharges import Exceedance, standing_exceedances
from zdroj.core.services.tariffs import read_cycles, read_tariffs
from zdroj.core.storage import complaints as complaint_store
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import mailings as mail_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage.database import Database


class Step(IntEnum):
    READ, CHECK, ISSUE, PRINT, REPORT = range(5)


@dataclass(slots=True)
class Overview:
    run: Run
    points: int = 0
    meters: int = 0
    read: int = 0
    issued: int = 0
    unprinted: int = 0
    sales: Sum = field(default_factory=Sum)
    legalisation_due: int = 0
    complaints: tuple[Complaint, ...] = ()
    tariff_notice: str = ""
    exceedances: tuple[Exceedance, ...] = ()
    ksef_owed: tuple[Document, ...] = ()
    mail_queued: int = 0
    other_periods: Counter[Span] = field(default_factory=Counter)
    """Periods of other lengths that have ended, with how many points wait in each."""

    @property
    def missing(self) -> int:
        return self.meters - self.read

    @property
    def doubts(self) -> int:
        return len(self.run.held) + len(self.run.warnings)

    @property
    def next_step(self) -> Step | None:
        """Printing what is issued comes before the stragglers. None without a register."""
        ready = len(self.run.invoices)
        is_due = {
            Step.PRINT: self.unprinted > ready,
            Step.READ: self.missing > ready,
            Step.CHECK: self.doubts and self.run.drafts,
            Step.ISSUE: self.run.drafts,
            Step.REPORT: self.issued,
        }
        return next((step for step in is_due if is_due[step]), Step.READ) if self.points else None


def overview(db: Database, period: Span, today: date, progress: Progress = silent) -> Overview:
    result = Overview(Run(period, today))
    with db.read() as connection:
        tariffs = read_tariffs(connection)
        cycles = read_cycles(connection, tariffs)

        def counted() -> Iterator[Point]:
            due_by = add_months(today, LEGALISATION_MONTHS)
            for point in point_store.each(connection, progress):
                result.points += 1
                result.legalisation_due += sum(
                    is_legalisation_due(point, meter, due_by) for meter in point.meters
                )
                for *_, current in meters_on_round(point, period, tariffs):
                    result.meters += 1
                    result.read += current is not None
                if len(cycles) > 1 and (other := _waiting_period(point, period, today, tariffs)):
                    result.other_periods[other] += 1
                yield point

        result.run = plan_run(counted(), customer_store.load_all(connection), tariffs, period, today)
        headings = read_period(connection, period)
        result.issued, result.unprinted = len(headings), sum(heading.awaits_printing for heading in headings)
        result.sales = added(heading.total for heading in headings)
        result.complaints = tuple(each for each in complaint_store.load_all(connection) if not each.answer)
        result.ksef_owed = tuple(each for each in read_documents(connection) if each.deadline)
        result.mail_queued = len(mail_store.load_all(connection, MailState.QUEUED))
        result.exceedances = tuple(standing_exceedances(connection, tariffs))
    result.tariff_notice = tariffs.ending_notice(today) or tariffs.expiry_notice(today) or ""
    if not tariffs.dated:
        result.tariff_notice = "Nie ma jeszcze taryfy. Bez niej nie da się wczytać kartoteki."
    return result


def _waiting_period(point: Point, in_hand: Span, today: date, tariffs: Tariffs) -> Span | None:
    cycle = cycle_of(point, in_hand.last, tariffs) or in_hand.months
    ended = period_of(min(in_hand.last + DAY, today), cycle).shifted(-cycle)
    contract = point.contracts[-1]
    is_owed = is_due(contract, ended.last) and contract.first_day <= ended.last - GRACE
    return ended if is_owed and cycle != in_hand.months else None
