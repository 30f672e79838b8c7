"""What else waits for the clerk, each with the way to deal with it."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from zdroj.core.domain.common import polish
from zdroj.core.domain.dispatch.ksef import Status
from zdroj.core.domain.register.meters import LEGALISATION_MONTHS
from zdroj.gui.common.desk import Desk, Page
from zdroj.gui.common.widgets import Notice
from zdroj.gui.start import shortcuts

if TYPE_CHECKING:
    from zdroj.core.services.reporting.key_figures import Receivables
    from zdroj.core.services.reporting.overview import Overview

_MOST_COMPLAINTS = 5


def about_money(desk: Desk, found: "Receivables") -> Iterator[Notice]:
    number = polish.number
    arrears = ("Pokaż", partial(desk.go, Page.ARREARS))
    if found.waiting_transfers:
        text = f"Przelewy do wyjaśnienia: {number(found.waiting_transfers)}."
        yield Notice(text, "warning", ("Wyjaśnij", partial(desk.go, Page.PAYMENTS)))
    for customer, deadline, amount in found.refunds:
        text = f"{customer.party.name} czeka na zwrot {polish.money(amount)}, termin: {polish.day(deadline)}."
        role = "refusal" if deadline < desk.today else "warning"
        yield Notice(text, role, ("Konto…", partial(shortcuts.open_account, desk, customer)))
    if barred := [d.barred_after for d in found.debtors if d.barred_after and d.barred_after >= desk.today]:
        text = (
            f"Dłużnicy, których należności przedawnią się po {polish.day(min(barred))}: "
            f"{number(len(barred))}."
        )
        yield Notice(text, "warning", arrears)
    if behind := sum(bool(each.plan and each.plan.behind) for each in found.debtors):
        yield Notice(f"Dłużnicy, którzy nie zapłacili raty: {number(behind)}.", "warning", arrears)
    if owing := sum(bool(each.overdue) for each in found.debtors):
        who = polish.count(owing, "odbiorcy", "odbiorców", "odbiorców")
        yield Notice(f"Zaległości u {who}: {polish.money(found.overdue)}.", "note", arrears)


def about_work(desk: Desk, found: "Overview") -> Iterator[Notice]:
    if found.tariff_notice:
        yield Notice(found.tariff_notice, "warning", ("Taryfy", partial(desk.go, Page.SETTINGS)))
    dispatch = ("Pokaż", partial(desk.go, Page.DISPATCH))
    if owed := found.ksef_owed:
        due_on = min(each.deadline for each in owed if each.deadline)
        rejected = sum(each.filing.status is Status.REJECTED for each in owed)
        text = f"Dokumenty bez numeru KSeF: {polish.number(len(owed))}, termin: {polish.day(due_on)}."
        if rejected:
            text += f" Odrzucone: {polish.number(rejected)}."
        yield Notice(
            text, "refusal" if any(each.is_in_trouble(desk.today) for each in owed) else "warning", dispatch
        )
    if found.mail_queued:

        def open_queue() -> None:
            desk.narrow_to(None)
            desk.go(Page.DISPATCH)

        yield Notice(
            f"Faktury do wysłania e-mailem: {polish.number(found.mail_queued)}.",
            "warning",
            ("Pokaż", open_queue),
        )
    if quarter := found.quarter_to_close:

        def open_report() -> None:
            desk.period_wanted.emit(quarter)
            desk.go(Page.REPORT)

        yield Notice(
            f"Na raport i zamknięcie czeka {polish.period(quarter)}.", "note", ("Raport", open_report)
        )
    for each in found.exceedances:
        yield Notice(
            f"{each.customer.party.name}: przekroczenie w ściekach, próbka z {polish.day(each.since)}.",
            "note",
            (
                "Wyniki…",
                partial(shortcuts.open_samples, desk, each.point_id, each.customer),
            ),
        )
    for complaint in found.complaints[:_MOST_COMPLAINTS]:
        is_late = complaint.is_late(desk.today)
        deadline = "termin odpowiedzi minął" if is_late else "odpowiedz do"
        yield Notice(
            f"Reklamacja, {complaint.customer_name}: {deadline} {polish.day(complaint.due_on)}.",
            "refusal" if is_late else "warning",
            ("Odpowiedz…", partial(shortcuts.answer, desk, complaint)),
        )
    if more := len(found.complaints[_MOST_COMPLAINTS:]):
        text = f"Inne reklamacje bez odpowiedzi: {polish.number(more)}."
        yield Notice(text, "warning", ("Pokaż", partial(desk.go, Page.COMPLAINTS)))
    if found.legalisation_due:
        yield Notice(
            f"Wodomierze, których legalizacja minęła lub minie w ciągu {LEGALISATION_MONTHS} miesięcy: "
            f"{polish.number(found.legalisation_due)}.",
            "note",
            ("Pokaż", partial(desk.go, Page.LEGALISATION)),
        )
