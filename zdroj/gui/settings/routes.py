"""The routes, and the months in which they are read."""

from collections.abc import Mapping
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.services.register import routes
from zdroj.core.services.register.routes import Route
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.list_tab import ListTab
from zdroj.reports.common.table import Column, Kind, Table

_BY_CALENDAR = "według kalendarza"
_COLUMNS = (
    Column("Trasa", width=24),
    Column("Inkasent", width=24),
    Column("Miesiące odczytu", width=36),
    Column("Punkty", Kind.NUMBER),
)


def _months_field(read_month: int | None, cycle: int) -> ChoiceField[int | None]:
    choices: list[tuple[str, int | None]] = [(_BY_CALENDAR, None)]
    choices += [(polish.read_months(month, cycle), month) for month in range(1, cycle + 1) if cycle > 1]
    return ChoiceField(choices, read_month and (read_month - 1) % cycle + 1)


def offer_months(desk: Desk, months: Mapping[str, int]) -> None:
    about = (
        "Z dat w arkuszu wynika, że trasy są odczytywane w różnych miesiącach. Okres rozliczeniowy trasy "
        "będzie się kończył w miesiącu jej odczytu. Zmienisz to w Ustawieniach, w zakładce Trasy."
    )
    dialog, cycle = FormDialog(desk, "Miesiące odczytu tras", about, 660), routes.months_apart(desk.db)
    fields = {
        name: dialog.add(f"route{at}", name, _months_field(month, cycle))
        for at, (name, month) in enumerate(months.items())
    }
    dialog.submit(
        "Zapisz",
        lambda: partial(routes.set_months, desk.db, {name: field.value() for name, field in fields.items()}),
        lambda _: desk.periods_changed.emit(),
    )


class RoutesTab(ListTab[Route]):
    def __init__(self, desk: Desk) -> None:
        about = (
            "Trasy ustalają miesiące i kolejność odczytów oraz wydruku. "
            "Punkt przypisuje się do trasy na karcie odbiorcy."
        )
        super().__init__(desk, about, Route(""), self._edit, self._remove)

    def refresh(self) -> None:
        found, cycle = routes.all_routes(self.desk.db), routes.months_apart(self.desk.db)
        rows = [
            (
                r.name,
                r.reader,
                polish.read_months(r.read_month, cycle) if r.read_month else _BY_CALENDAR,
                r.points,
            )
            for r in found
        ]
        self.listed.put(Table("Trasy", _COLUMNS, rows), found)

    def _edit(self, route: Route) -> None:
        desk, dialog = self.desk, FormDialog(self.desk, "Trasa")
        name = dialog.add("name", "Nazwa", TextField(route.name))
        reader = dialog.add("reader", "Inkasent", TextField(route.reader))
        month = dialog.add(
            "read_month", "Miesiące odczytu", _months_field(route.read_month, routes.months_apart(desk.db))
        )
        dialog.form.text(
            "Po zmianie miesięcy następna faktura zacznie się po ostatnim rozliczonym dniu, "
            "a abonament i ryczałt zostaną policzone według dni."
        )
        dialog.submit(
            "Zapisz",
            lambda: partial(
                routes.save_route,
                desk.db,
                Route(name.value(), reader.value(), id=route.id, read_month=month.value()),
            ),
            lambda _: desk.periods_changed.emit(),
        )

    def _remove(self, route: Route) -> None:
        work = partial(routes.remove_route, self.desk.db, route.id)
        self.desk.change_if_sure(f"Usunąć trasę „{route.name}”?", "Usuń", work)
