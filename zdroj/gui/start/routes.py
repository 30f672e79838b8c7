"""The work route by route, each with the way to its next step."""

from collections.abc import Sequence
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.services.reporting.overview import Overview, RouteWork, Step
from zdroj.gui.common.desk import Desk, Page
from zdroj.gui.common.lists import ListView
from zdroj.gui.start import shortcuts
from zdroj.reports.common.table import Column, Kind, Row, Table
from zdroj.reports.register.route_sheets import route_title

_COLUMNS = (
    Column("Trasa", width=20),
    Column("Okres", width=25),
    Column("Do odczytania", Kind.NUMBER, 13),
    Column("Wstrzymane", Kind.NUMBER, 12),
    Column("Do sprawdzenia", Kind.NUMBER, 14),
    Column("Do wystawienia", Kind.NUMBER, 14),
    Column("Do wydruku", Kind.NUMBER, 11),
    Column("Co dalej", width=22),
)
_VERBS = {
    Step.READ: "Wpisz odczyty",
    Step.CHECK: "Sprawdź",
    Step.ISSUE: "Wystaw faktury",
    Step.PRINT: "Drukuj faktury",
}
_MOST_ROWS = 14


class RouteList(ListView[RouteWork]):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Trasy", partial(_go_on, desk))
        self.rows.link_column = len(_COLUMNS) - 1

    def put_work(self, found: Overview) -> None:
        """Routes that are done are left out. With just one, the steps above say it all."""
        routes = [each for each in found.routes if each.next_step is not None or each.starts_on]
        self.put(Table("Trasy", _COLUMNS, [_cells(each) for each in routes]), routes)
        self.fit_rows(_MOST_ROWS)
        is_plain = len(found.routes) == 1 and found.routes[0].period == found.run.period
        self.setVisible(bool(routes) and not is_plain)


def routes_for(step: Step, found: Overview) -> frozenset[str] | None:
    """Where routes are read in turn: those whose turn it is for that step."""
    waiting: Sequence[RouteWork] = [
        each
        for each in found.routes
        if found.has_own_months and each.in_hand == found.run.period and each.next_step is not None
    ]
    waiting = [each for each in waiting if each.next_step is step] or waiting
    return (
        frozenset(
            each.route for each in waiting if each.period == waiting[-1 if step is Step.READ else 0].period
        )
        or None
    )


def _cells(work: RouteWork) -> Row:
    counts = (work.meters - work.read, work.held, work.warnings, work.ready, work.unprinted)
    is_early = work.starts_on and work.next_step is None
    verb = (
        f"Odczyty od {polish.day(work.starts_on)}"
        if work.starts_on and is_early
        else _VERBS[work.next_step or Step.READ]
    )
    return (route_title(work.route), polish.period(work.period), *(count or None for count in counts), verb)


def _go_on(desk: Desk, work: RouteWork) -> None:
    desk.period_wanted.emit(work.in_hand)
    desk.narrow_to(frozenset([work.route]))
    if work.next_step is Step.PRINT:
        shortcuts.print_invoices(desk, desk.routes)
    elif work.next_step is Step.READ or work.starts_on:
        desk.go(Page.READINGS)
    else:
        desk.go(Page.BILLING)
