"""The forms of corrections."""

from collections.abc import Callable, Sequence
from functools import partial

from zdroj.core.domain.billing.invoice import Section
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.meters import Meter, Reading
from zdroj.core.domain.tariffs.tariff import GROUPED, Service
from zdroj.core.services.billing import corrections, undoing
from zdroj.core.services.billing.corrections import CurrentInvoice, Request
from zdroj.core.services.billing.invoices import Heading, heading_of, is_in_collection
from zdroj.core.services.billing.runs import Issued
from zdroj.core.services.office.office import get_office
from zdroj.core.services.register import cards
from zdroj.core.services.tariffs.tariffs import get_tariffs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, NumberField, RadioField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.operations import progress
from zdroj.gui.common.parts import group_fields, party_fields
from zdroj.gui.common.widgets import Choice
from zdroj.gui.invoices.cause import Cause
from zdroj.gui.invoices.review import issue_after_review
from zdroj.gui.invoices.viewer import InvoiceViewer

Correct = Callable[[Request], Callable[[], Sequence[Issued]]]


def open_invoice(desk: Desk, heading: Heading, *, explained: bool = False) -> None:
    InvoiceViewer(desk, [heading.id], explained=explained, corrections=partial(choices, desk, heading))


def open_invoice_by_id(desk: Desk, invoice_id: int) -> None:
    open_invoice(desk, heading_of(desk.db, invoice_id))


def choices(desk: Desk, heading: Heading | None) -> list[Choice]:
    """The corrections that suit the document, as its earlier corrections have left it."""
    if heading is None or heading.is_annulled:
        return []
    if heading.old_entry_id:
        return [("Popraw datę wystawienia…", partial(_redate, desk, heading))]
    current = corrections.get_current(desk.db, heading.number)
    sections, settled = current.latest.sections, corrections.get_settlements(desk.db, current)
    offered: list[Choice] = []
    if any(sections[each.section].meters for each in settled):
        offered.append(
            ("Korekta odczytu…", partial(_readings, desk, current, [each.section for each in settled]))
        )
    if sections[0].place is None:
        offered.append(("Korekta ilości lub ceny…", partial(_sale, desk, current)))
    for index in (each.section for each in settled):
        place = sections[index].place
        where = f" ({place.full_address})" if place and len(sections) > 1 else ""
        offered.append((f"Korekta ilości{where}…", partial(_quantities, desk, current, index)))
        offered.append((f"Korekta grupy taryfowej{where}…", partial(_groups, desk, current, index)))
    offered.append(("Korekta danych nabywcy…", partial(_buyer, desk, current)))
    if current.latest.seller.party != get_office(desk.db).operator.party:
        offered.append(("Korekta danych sprzedawcy…", partial(_seller, desk, current)))
    if not current.is_cancelled:
        offered.append(("Korekta do zera…", partial(_to_zero, desk, current)))
    if any(each.is_forgiven for each in settled):
        offered.append(("Nalicz od nowa darowane zużycie…", partial(_charge_again, desk, current)))
    if heading.number == current.latest.number:
        offered.append(("Popraw datę wystawienia…", partial(_redate, desk, heading)))
    return offered


def _form(desk: Desk, title: str, current: CurrentInvoice, about: str) -> FormDialog:
    payer = current.latest.payer.name.removesuffix(".")
    whose = f"{current.original.kind.label} {current.original.number}, {payer}."
    return FormDialog(desk, title, f"{whose} {about}")


def _finish(dialog: FormDialog, reason: str, correct: Correct, without_documents: str = "") -> None:
    why = dialog.add("reason", "Przyczyna korekty", TextField(reason))
    day = dialog.add_day("issue_date", "Data wystawienia")
    cause = Cause()
    issue_after_review(
        dialog,
        lambda dry_run: correct(Request(why.value(), day.value(), dry_run, cause.arose_on(dry_run))),
        without_documents,
        cause=cause,
    )


def _readings(desk: Desk, current: CurrentInvoice, sections: list[int]) -> None:
    about = "Wpisz poprawny stan. Jeśli następny okres jest już rozliczony, też dostanie korektę."
    dialog = _form(desk, "Korekta odczytu", current, about)
    uses = [use for index in sections for use in current.latest.sections[index].meters]
    fields = {
        use.number: dialog.add(
            "value" if len(uses) == 1 else f"meter{use.meter_id}",
            f"Stan {use.number} z {polish.day(use.end.on)}",
            NumberField(use.end.value),
        )
        for use in uses
    }

    def correct(request: Request) -> Callable[[], Sequence[Issued]]:
        values = {number: field.value() for number, field in fields.items()}
        return partial(corrections.correct_readings, desk.db, current.original.number, values, request)

    _finish(dialog, "Błędny odczyt wodomierza", correct)


def correct_billed_reading(desk: Desk, meter: Meter, reading: Reading) -> None:
    about = "Ten odczyt jest już rozliczony, więc jego zmiana wymaga korekty."
    dialog = FormDialog(desk, "Korekta odczytu", about)
    caption = f"Stan {meter.number} z {polish.day(reading.on)}"
    value = dialog.add("value", caption, NumberField(reading.value))
    _finish(
        dialog,
        "Błędny odczyt wodomierza",
        lambda request: partial(
            corrections.correct_billed_reading, desk.db, meter.id, reading.on, value.value(), request
        ),
        "Ta zmiana nie wpływa na żadną fakturę. Zapisać ją?",
    )


def _quantities(desk: Desk, current: CurrentInvoice, index: int) -> None:
    section = current.latest.sections[index]
    about = "Wpisz uzgodnioną ilość, np. po awarii. Odczyty i inne faktury zostaną bez zmian."
    if any(use.end.is_estimate for use in section.meters):
        about = "To szacunek. Wpisz nową ilość wody, a ścieki zmienią się razem z nią. Rozliczy ją odczyt."
    dialog = _form(desk, "Korekta ilości", current, about)
    fields = {
        service: dialog.add(service, f"{service.label} (m³)", NumberField(section.quantity(service)))
        for service in GROUPED
        if service in _groups_of(desk, section) or section.quantity(service)
    }

    def correct(request: Request) -> Callable[[], Sequence[Issued]]:
        agreed = {s: field.value() for s, field in fields.items() if field.value() != section.quantity(s)}
        if not agreed:
            raise Refusal("Ilości są takie same jak na fakturze.")
        number = current.original.number
        return partial(corrections.correct_quantities, desk.db, number, index, agreed, request)

    _finish(dialog, "Zmiana ilości uzgodniona z odbiorcą", correct)


def _groups_of(desk: Desk, section: Section) -> dict[Service, str]:
    return cards.get_point(desk.db, section.point_id or 0).groups_on(section.days.last, get_tariffs(desk.db))


def _groups(desk: Desk, current: CurrentInvoice, index: int) -> None:
    about = "Nowa grupa obowiązuje od początku tej faktury. Późniejsze faktury też dostaną korekty."
    dialog = _form(desk, "Korekta grupy taryfowej", current, about)
    groups = group_fields(dialog, _groups_of(desk, current.latest.sections[index]))
    number = current.original.number
    _finish(
        dialog,
        "Błędna grupa taryfowa",
        lambda request: partial(corrections.correct_groups, desk.db, number, index, groups(), request),
    )


def _sale(desk: Desk, current: CurrentInvoice) -> None:
    dialog, fields = _form(desk, "Korekta ilości lub ceny", current, "Wpisz poprawne wartości."), []
    for index, line in enumerate(current.latest.lines):
        dialog.form.text(line.name, "heading")
        quantity = dialog.add(f"quantity{index}", f"Ilość ({line.unit})", NumberField(line.quantity))
        fields.append((quantity, dialog.add(f"price{index}", "Cena netto", NumberField(line.price, 2))))

    def correct(request: Request) -> Callable[[], Sequence[Issued]]:
        lines = [(quantity.value(), price.value()) for quantity, price in fields]
        return partial(corrections.correct_sale, desk.db, current.original.number, lines, request)

    _finish(dialog, "Błędna ilość lub cena", correct)


def _buyer(desk: Desk, current: CurrentInvoice) -> None:
    about = "Jeśli fakturę dostała zupełnie inna osoba, skoryguj ją do zera i rozlicz punkt od nowa."
    dialog = _form(desk, "Korekta danych nabywcy", current, about)
    party = party_fields(dialog.form, current.latest.buyer.party)
    kept = dialog.add("in_register", "", CheckField("Popraw te dane także w kartotece", True))
    number = current.original.number
    _finish(
        dialog,
        "Błędne dane nabywcy",
        lambda request: partial(
            corrections.correct_buyer, desk.db, number, party(), request, in_register=kept.value()
        ),
    )


def _seller(desk: Desk, current: CurrentInvoice) -> None:
    dialog = _form(desk, "Korekta danych sprzedawcy", current, "Dostanie nazwę i adres z Ustawień.")
    _finish(
        dialog,
        "Błędne dane sprzedawcy",
        lambda request: partial(corrections.correct_seller, desk.db, current.original.number, request),
    )


def _to_zero(desk: Desk, current: CurrentInvoice) -> None:
    dialog = _form(desk, "Korekta do zera", current, "Wszystkie pozycje zostaną wyzerowane.")
    ways = [
        ("Nie naliczaj już tego zużycia", False),
        ("Zostaw zużycie do rozliczenia na nowej fakturze", True),
    ]
    again = dialog.add("bill_again", "", RadioField(ways))
    dialog.form.reveal(current.latest.sections[0].place is not None, again)
    if is_in_collection(desk.db, current.original):
        dialog.form.text("Umorzenie, raty ani kroki windykacji nie przejdą z tej faktury na nową.", "error")
    number = current.original.number
    _finish(
        dialog,
        "Faktura wystawiona omyłkowo",
        lambda request: partial(corrections.cancel, desk.db, number, request, bill_again=again.value()),
    )


def _charge_again(desk: Desk, current: CurrentInvoice) -> None:
    dialog = _form(desk, "Ponowne naliczenie", current, "Wrócą pozycje, które wyzerowała korekta.")
    _finish(
        dialog,
        "Korektę do zera wystawiono omyłkowo",
        lambda request: partial(corrections.withdraw_forgiveness, desk.db, current.original.number, request),
    )


def _redate(desk: Desk, heading: Heading) -> None:
    about = (
        f"Dokument {heading.number} z {polish.day(heading.issue_date)} zostanie anulowany, a w jego miejsce "
        "powstanie taki sam, z nowym numerem i właściwą datą. Całe rozliczenie z błędną datą lepiej cofnąć."
    )
    dialog = FormDialog(desk, "Poprawienie daty wystawienia", about)
    day = dialog.add_day("issue_date", "Data wystawienia")
    kept = dialog.add("kept", "", CheckField("Wydruk nie został wysłany ani wydany"))
    dialog.form.reveal(heading.printed, kept)
    issue_after_review(
        dialog,
        lambda dry_run: partial(
            undoing.redate,
            desk.db,
            heading.number,
            Request("Błędna data wystawienia", day.value(), dry_run),
            copies_sent=heading.printed and not kept.value(),
        ),
    )


def correct_period(desk: Desk) -> None:
    about = (
        "Użyj po poprawieniu taryfy w Ustawieniach. Korektę dostanie każda faktura za "
        f"{polish.period(desk.period)}, która według poprawionych cen wychodzi inaczej."
    )
    _finish(
        FormDialog(desk, "Korekta całego okresu", about),
        "Zastosowano błędną cenę",
        lambda request: partial(corrections.correct_period, desk.db, desk.period, request, progress),
    )
