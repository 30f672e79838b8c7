"""The choice of routes, which all the screens of a round share."""

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.services.register.routes import names_in_use
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField
from zdroj.gui.common.forms import FormDialog
from zdroj.reports.register.route_sheets import route_title, routes_text

_SEVERAL: frozenset[str] = frozenset()


class RouteChoice(ChoiceField[frozenset[str] | None]):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._names: list[str] = []
        self.setAccessibleName("Trasa")
        self.activated.connect(self._chosen)

    def refresh(self) -> None:
        desk, self._names = self._desk, names_in_use(self._desk.db)
        if desk.routes and not desk.routes <= set(self._names):
            desk.routes = None
        choices: list[tuple[str, frozenset[str] | None]] = [("Wszystkie trasy", None)]
        choices += [(route_title(name), frozenset([name])) for name in self._names]
        if desk.routes and len(desk.routes) > 1:
            choices.append((routes_text([name for name in self._names if name in desk.routes]), desk.routes))
        if len(self._names) > 2:
            choices.append(("Kilka tras…", _SEVERAL))
        self.offer(choices, desk.routes)

    def _chosen(self) -> None:
        if self.value() == _SEVERAL:
            self.choose(self._desk.routes)
            self._ask_for_several()
        else:
            self._desk.narrow_to(self.value())

    def _ask_for_several(self) -> None:
        desk, dialog = self._desk, FormDialog(self._desk, "Wybór tras", width=420)
        ticks = {
            name: dialog.add(f"route{at}", "", CheckField(route_title(name), name in (desk.routes or ())))
            for at, name in enumerate(self._names)
        }

        def narrow() -> None:
            if not (chosen := frozenset(name for name, tick in ticks.items() if tick.value())):
                raise Refusal("Zaznacz co najmniej jedną trasę.")
            desk.narrow_to(chosen)

        dialog.apply("Wybierz", narrow)
