"""Forms that change many customers or points at once. Each shows every change before it is saved."""

from collections.abc import Callable, Sequence
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.tariffs.tariff import GROUPED
from zdroj.core.services.moving import bulk
from zdroj.core.services.moving.bulk import Changed, Chosen, Edit
from zdroj.core.services.register import cards
from zdroj.core.services.register.cards import RegisterRow
from zdroj.core.services.tariffs.tariffs import get_tariffs
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, DateField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.parts import group_choices
from zdroj.gui.common.widgets import Choice, label
from zdroj.reports.common.table import Column, Table

_COLUMNS = (Column("Czego dotyczy", width=40), Column("Było", width=30), Column("Będzie", width=30))
_Fields = Callable[[FormDialog], Callable[[], Edit]]


def choices(desk: Desk, rows: Sequence[RegisterRow]) -> list[Choice]:
    forms: dict[str, _Fields] = {
        "Nazwa ulicy": _street,
        "Kod pocztowy": _postcode,
        "Trasa": _route,
        "Grupa taryfowa": _group,
    }
    return [(f"{title}…", partial(_open, desk, rows, title, fields)) for title, fields in forms.items()]


def _open(desk: Desk, rows: Sequence[RegisterRow], title: str, fields: _Fields) -> None:
    chosen = Chosen([each.customer.id for each in rows], [each.point_id for each in rows if each.point_id])
    about = (
        f"Wybrano z listy {polish.count_points(len(set(chosen.point_ids)))}: wiersze zaznaczone, a gdy "
        "zaznaczony jest tylko jeden, wszystkie widoczne. Przed zapisem zobaczysz każdą zmianę."
    )
    dialog = FormDialog(desk, f"Zmiana dla wielu: {title.lower()}", about, 680)
    edit = fields(dialog)

    def work(dry_run: bool) -> Callable[[], list[Changed]]:
        return partial(bulk.change_many, desk.db, chosen, edit(), dry_run=dry_run)

    def review(changes: list[Changed]) -> None:
        listed = ListView[None](desk, "Zmiany")
        listed.put(Table("Zmiany", _COLUMNS, [(each.whose, each.was, each.now) for each in changes]))
        count = polish.count(len(changes), "zmianę", "zmiany", "zmian")
        agreed = partial(dialog.save, partial(work, False), lambda _: desk.say(f"Zapisano {count}."))
        parts = label("Sprawdź przed zapisaniem", "title"), listed
        dialogs.ask_to_review(
            dialogs.new(dialog, title), (1000, 560), f"Zapisz {count}", agreed, *parts, on_enter=False
        )

    dialog.offer("Dalej", partial(dialog.attempt, partial(work, True), review), primary=True)
    dialog.start()


def _street(dialog: FormDialog) -> Callable[[], Edit]:
    old, new = (
        dialog.add("old", "Dotychczasowa nazwa", TextField()),
        dialog.add("new", "Nowa nazwa", TextField()),
    )
    return lambda: bulk.street(old.value(), new.value())


def _postcode(dialog: FormDialog) -> Callable[[], Edit]:
    old = dialog.add("old_postcode", "Dotychczasowy kod", TextField(hint="00-000"))
    new = dialog.add("postcode", "Nowy kod", TextField(hint="00-000"))
    town = dialog.add("town", "Nowa poczta", TextField(hint="bez zmiany"))
    return lambda: bulk.postcode(old.value(), new.value(), town.value())


def _route(dialog: FormDialog) -> Callable[[], Edit]:
    known = cards.suggestions(dialog.desk.db).routes
    name = dialog.add("route", "Nowa trasa", TextField("", known, hint="puste: bez trasy"))
    return lambda: bulk.route(name.value())


def _group(dialog: FormDialog) -> Callable[[], Edit]:
    tariffs = get_tariffs(dialog.desk.db)
    groups = {s: [each for each in tariffs.groups(s).values() if not each.deduction] for s in GROUPED}
    service = dialog.add("service", "Usługa", ChoiceField([(s.label, s) for s in GROUPED if groups[s]]))
    old, new = (
        dialog.add("old", "Z grupy", ChoiceField[str]()),
        dialog.add("new", "Do grupy", ChoiceField[str]()),
    )
    starts_on = dialog.add("starts_on", "Od dnia", DateField())

    def offer() -> None:
        offered = group_choices(groups[service.value()])
        old.offer([*offered, ("bez tej usługi", "")], offered[0][1])
        new.offer(offered, offered[-1][1])

    offer()
    service.currentIndexChanged.connect(offer)
    return lambda: bulk.group(service.value(), old.value(), new.value(), starts_on.value())
