"""A point's terms that only some tariffs have. What the tariff doesn't use is not offered."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.grouping import takes_declared_use
from zdroj.core.domain.register.points import DeclaredUse, Discount, FlatRate, Point
from zdroj.core.domain.tariffs.norms import rain_by_area
from zdroj.core.domain.tariffs.tariff import Service, Tariffs
from zdroj.core.services.billing import special_terms
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.billing.runs import Issued
from zdroj.core.services.register import cards
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import (
    CheckField,
    ChoiceField,
    DateField,
    NumberField,
    PickField,
    RadioField,
    TextField,
)
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.operations import progress
from zdroj.gui.common.parts import CYCLE_CHOICES, group_choices, span_fields
from zdroj.gui.common.widgets import Choice
from zdroj.gui.invoices.review import save_with_corrections
from zdroj.gui.register.samples import SamplesDialog

_DISCOUNT = "Upust za złą jakość wody"


def choices(desk: Desk, point: Point, customer: Customer, tariffs: Tariffs) -> Iterator[Choice]:
    day = max(desk.today, point.contracts[-1].first_day)
    groups = point.groups_on(day)
    if tariffs.any_tariff(lambda tariff: tariff.cycle_by_contract):
        yield "Okres rozliczeniowy…", partial(_cycle, desk, point)
    if tariffs.any_group(lambda group: group.dwelling) and not point.dwellings:
        yield "Lokal w budynku…", partial(_building, desk, point)
    if tariffs.has_rainwater:
        yield "Wody opadowe…", partial(_rainwater, desk, point, tariffs)
    if Service.WATER in groups:
        if takes_declared_use(point, day, tariffs):
            yield "Pobór zgłoszony, np. przez straż…", partial(_declare, desk, point)
        for use in point.unbilled_declared:
            yield f"Usuń pobór z {polish.day(use.on)}…", partial(_undeclare, desk, point, use)
        yield f"{_DISCOUNT}…", partial(_discount, desk, point)
        for discount in point.discounts[-3:]:
            yield f"Cofnij upust za {polish.days(discount.span)}…", partial(_withdraw, desk, discount)
    if point.samples or (Service.SEWAGE in groups and tariffs.any_tariff(lambda t: t.surcharge.rules)):
        yield "Ścieki przemysłowe…", partial(SamplesDialog, desk, point.id, customer)


def describe(desk: Desk, point: Point) -> Iterator[str]:
    if point.cycle_months:
        yield f"Okres z umowy: {polish.count_months(point.cycle_months)}"
    if point.building_id:
        yield f"Lokal w budynku {cards.get_point(desk.db, point.building_id).place.number}"
    if point.dwellings:
        yield f"Odliczane lokale: {polish.number(len(point.dwellings))}"
    if point.rain_rates and (rain := point.rain_rates[-1]).monthly:
        yield f"Wody opadowe od {polish.day(rain.starts_on)}: {polish.volume(rain.monthly)} na miesiąc"
    for use in point.unbilled_declared:
        yield f"Pobór z {polish.day(use.on)}: {polish.volume(use.volume)}"
    for discount in point.discounts:
        if discount.span.last >= point.first_open_day:
            yield f"Upust {discount.percent}% za dni {polish.days(discount.span)}"
    if point.samples:
        yield f"Ścieki badane {polish.day(point.samples[-1].on)}"


def _cycle(desk: Desk, point: Point) -> None:
    dialog = FormDialog(desk, "Okres rozliczeniowy", "Nierozliczone dni wejdą do najbliższego nowego okresu.")
    offered: list[tuple[str, int | None]] = [("jak w grupie taryfowej", None), *CYCLE_CHOICES]
    months = dialog.add("cycle", "Według umowy", ChoiceField(offered, point.cycle_months))
    dialog.submit(
        "Zapisz",
        lambda: partial(special_terms.set_cycle, desk.db, point.id, months.value()),
        lambda _: desk.periods_changed.emit(),
    )


def _building(desk: Desk, point: Point) -> None:
    def ask(rows: list[cards.RegisterRow]) -> None:
        about = (
            "Woda tego lokalu będzie odliczana od wodomierza głównego. Różnicę zapłaci właściciel budynku."
        )
        dialog = FormDialog(desk, "Lokal w budynku", about, 700)
        places = {
            each.point_id: f"{each.place.number} · {each.place.full_address} · {each.customer.party.name}"
            for each in rows
            if each.place and each.point_id != point.id
        }
        offered = [(text, point_id) for point_id, text in places.items()]
        field = PickField(offered, places.get(point.building_id, ""), hint="puste pole: to nie jest lokal")
        building = dialog.add("building", "Punkt budynku", field)
        save_with_corrections(
            dialog,
            "Lokal omyłkowo odliczano od budynku",
            lambda request: partial(
                special_terms.set_building,
                desk.db,
                point.id,
                building.value() if building.text() else None,
                request,
            ),
        )

    desk.fetch("Wczytywanie punktów", partial(cards.register_rows, desk.db, desk.today, progress), ask)


def _rainwater(desk: Desk, point: Point, tariffs: Tariffs) -> None:
    dialog = FormDialog(desk, "Wody opadowe", "Faktury za dni już rozliczone dostaną korekty.", 700)
    starts_on = dialog.add("starts_on", "Od dnia", DateField(point.first_open_day))
    groups, known = tariffs.groups(Service.RAINWATER), point.group_on(Service.RAINWATER, desk.today, tariffs)
    group = dialog.add(Service.RAINWATER, "Grupa", ChoiceField(group_choices(groups.values()), known))
    dialog.form.reveal(bool(groups), group)
    ways = [("Według powierzchni i opadu", True), ("Ilość zapisana w umowie (0 kończy naliczanie)", False)]
    by_area = dialog.add("way", "", RadioField(ways))
    measures = [
        dialog.add("area", "Powierzchnia (m²)", NumberField()),
        dialog.add("rainfall", "Średni opad roczny (mm)", NumberField()),
        dialog.add("runoff", "Spływa do kanalizacji (%)", NumberField(Decimal(100))),
    ]
    monthly = dialog.add("monthly", "m³ na miesiąc", NumberField())
    dialog.form.reveal_with(by_area.group.button(0), *measures)
    dialog.form.reveal_with(by_area.group.button(1), monthly)

    def change(request: Request) -> Callable[[], Sequence[Issued]]:
        quantity = rain_by_area(*(f.value() for f in measures)) if by_area.value() else (monthly.value(), "")
        rate, code = FlatRate(starts_on.value(), *quantity), group.value() if groups else ""
        return partial(special_terms.set_rainwater, desk.db, point.id, rate, code, request)

    save_with_corrections(dialog, "Zmiana ilości wód opadowych", change)


def _declare(desk: Desk, point: Point) -> None:
    dialog = FormDialog(desk, "Pobór zgłoszony", "Trafi na najbliższą fakturę tego punktu.")
    volume = dialog.add("volume", "Ilość (m³)", NumberField())
    on = dialog.add_day("on", "Dzień poboru")
    note = dialog.add("note", "Opis", TextField(hint="np. pożar stodoły, zgłoszenie nr 12"))
    dialog.submit(
        "Zapisz",
        lambda: partial(
            special_terms.declare_use, desk.db, point.id, on.value(), volume.value(), note.value()
        ),
    )


def _undeclare(desk: Desk, point: Point, use: DeclaredUse) -> None:
    question = f"Usunąć pobór z {polish.day(use.on)} ({polish.volume(use.volume)})?"
    desk.change_if_sure(question, "Usuń", partial(special_terms.remove_declared_use, desk.db, point.id, use))


def _discount(desk: Desk, point: Point) -> None:
    dialog = FormDialog(desk, _DISCOUNT, "Obniża cenę wody. Faktury za dni już rozliczone dostaną korekty.")
    percent = dialog.add("percent", "Upust (%)", NumberField(places=0))
    span = span_fields(dialog.form)
    reason = dialog.add("reason", "Przyczyna", TextField("zła jakość wody"))
    village = dialog.add("village", "", CheckField(f"Dla wszystkich w miejscowości {point.place.village}"))

    def change(request: Request) -> Callable[[], Sequence[Issued]]:
        discount, is_for_all = Discount(span(), int(percent.value()), reason.value()), village.value()

        def work() -> Sequence[Issued]:
            ids = special_terms.points_in_village(desk.db, point.place.village) if is_for_all else [point.id]
            return special_terms.grant_discount(desk.db, ids, discount, request, progress)

        return work

    save_with_corrections(dialog, _DISCOUNT, change)


def _withdraw(desk: Desk, discount: Discount) -> None:
    about = f"Upust {discount.percent}% za dni {polish.days(discount.span)}: {discount.reason}."
    dialog = FormDialog(desk, "Cofnięcie upustu", about)
    everywhere = dialog.add("everywhere", "", CheckField("Cofnij wszystkim, którzy dostali taki sam"))
    save_with_corrections(
        dialog,
        "Upust udzielony omyłkowo",
        lambda request: partial(
            special_terms.withdraw_discount, desk.db, discount, request, everywhere=everywhere.value()
        ),
        "Cofnij",
    )
