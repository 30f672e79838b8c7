"""One meter's reading, outside the grid."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.register import schedule
from zdroj.core.domain.register.meters import Meter, Reading, ReadingKind
from zdroj.core.domain.register.new_readings import estimated_use
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.schedule import own_period
from zdroj.core.services.register import readings
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, NumberField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.operations import progress

_KINDS = [(kind.label, kind) for kind in (ReadingKind.READ, ReadingKind.CUSTOMER, ReadingKind.INTERIM)]


def last_value(meter: Meter) -> str:
    last = meter.latest_real(date.max)
    return f"Wodomierz {meter.number}: ostatni stan {polish.number(last.value)} z {polish.day(last.on)}."


def usual_day(desk: Desk, period: Span | None = None) -> date:
    """The day offered for an estimate in that period, or in the one in hand."""
    return min(desk.today, (period or desk.period).last)


def enter_reading(
    desk: Desk, meter: Meter, on: date | None = None, point: Point | None = None, period: Span | None = None
) -> None:
    """With `point`, an estimate is offered in its place. With `period`, its date has to belong to that."""
    dialog = FormDialog(desk, "Odczyt wodomierza", last_value(meter))
    value = dialog.add("value", "Stan", NumberField())
    rolled = dialog.form.rollover()
    day = dialog.add_day("on", "Data odczytu", on)
    kind = dialog.add("kind", "Rodzaj", ChoiceField(_KINDS))

    def estimate_instead(point: Point) -> None:
        dialog.reject()
        estimate(desk, point, meter)

    def prepare() -> Callable[[], None]:
        reading = Reading(day.value(), value.value(), kind.value())
        if period:
            schedule.check_on_round(period, reading.on, desk.today)
        return partial(readings.enter_reading, desk.db, meter.id, reading, rolled_over=rolled.value())

    if point:
        dialog.offer("Oszacuj…", partial(estimate_instead, point))
    dialog.submit("Zapisz", prepare)


def change_value(desk: Desk, meter: Meter, reading: Reading) -> None:
    earlier = [each for each in meter.readings if each.on < reading.on]
    about = (
        f"Poprzedni stan: {polish.number(earlier[-1].value)} z {polish.day(earlier[-1].on)}."
        if earlier
        else ""
    )
    dialog = FormDialog(desk, "Poprawienie odczytu", about)
    value = dialog.add("value", f"Stan {meter.number} z {polish.day(reading.on)}", NumberField(reading.value))
    rolled = dialog.form.rollover()
    dialog.submit(
        "Zapisz",
        lambda: partial(
            readings.change_value, desk.db, meter.id, reading.on, value.value(), rolled_over=rolled.value()
        ),
    )


def remove(desk: Desk, meter_id: int, reading: Reading) -> None:
    question = f"Usunąć odczyt z {polish.day(reading.on)} (stan {polish.number(reading.value)})?"
    desk.change_if_sure(question, "Usuń", partial(readings.remove_reading, desk.db, meter_id, reading.on))


def estimate(desk: Desk, point: Point, meter: Meter) -> None:
    about = f"{last_value(meter)} Szacunek będzie oznaczony na fakturze, a rozliczy go następny odczyt."
    dialog = FormDialog(desk, "Szacowanie zużycia", about)
    on = dialog.add_day("on", "Na dzień", usual_day(desk, own_period(desk.period, point.read_month)))
    use = dialog.add("use", "Zużycie (m³)", NumberField())

    def suggest() -> None:
        if (day := on.understood()) and not use.isModified():
            use.put(estimated_use(point, meter, day))

    suggest()
    on.textChanged.connect(suggest)
    dialog.submit("Zapisz", lambda: partial(readings.estimate, desk.db, meter.id, on.value(), use.optional()))


def estimate_all(desk: Desk, meter_ids: Sequence[int], period: Span | None = None) -> None:
    if not meter_ids:
        dialogs.tell(desk.window, "Wszystkie wodomierze z tej listy mają już odczyt.")
        return
    about = (
        f"Wodomierze bez odczytu: {polish.number(len(meter_ids))}. Każdy dostanie stan według swojego "
        "zwykłego zużycia. Szacunek będzie oznaczony na fakturze, a rozliczy go następny odczyt."
    )
    dialog = FormDialog(desk, "Szacowanie brakujących odczytów", about)
    on = dialog.add_day("on", "Na dzień", usual_day(desk, period))

    def done(result: tuple[int, list[str]]) -> None:
        count, left = result
        text = f"Oszacowano {polish.count(count, 'wodomierz', 'wodomierze', 'wodomierzy')}."
        if left:
            numbers = polish.some_of(left, 20)
            text += f" Te nie mają wcześniejszych odczytów, więc oszacuj je pojedynczo: {numbers}"
        dialogs.tell(desk.window, text)

    dialog.submit(
        "Oszacuj", lambda: partial(readings.estimate_all, desk.db, meter_ids, on.value(), progress), done
    )
