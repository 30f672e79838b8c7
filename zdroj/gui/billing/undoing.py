"""Taking a run back."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.services.billing import undoing
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.billing.undoing import RunSummary, Undone
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, RadioField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.operations import progress
from zdroj.reports.billing.invoice_tables import undoing_texts
from zdroj.reports.register.route_sheets import route_title, routes_text

_ABOUT = (
    "Faktury, które nie opuściły urzędu, zostaną anulowane. Jeśli choć jedna trafiła już do odbiorcy, "
    "do KSeF albo do JPK, wszystkie dostaną korekty do zera. Potem rozliczysz te punkty od nowa."
)
_COPIES = [
    ("Wydruki zostały już wysłane albo wydane", True),
    ("Wszystkie wydruki są jeszcze w urzędzie", False),
]


def undo_run(desk: Desk) -> None:
    desk.fetch("Wczytywanie rozliczeń", partial(undoing.runs_of, desk.db, desk.period), partial(_ask, desk))


def _caption(summary: RunSummary) -> str:
    invoices = polish.count(summary.invoices, "faktura", "faktury", "faktur")
    when = f"{polish.day(summary.run.issue_date)}, {polish.period(summary.run.period)}"
    return f"{when}: {invoices} ({routes_text(summary.routes, 3)})"


def _ask(desk: Desk, runs: list[RunSummary]) -> None:
    if not runs:
        dialogs.tell(
            desk.window, f"Za okres {polish.period(desk.period)} nie ma rozliczenia, które można cofnąć."
        )
        return
    dialog = FormDialog(desk, "Cofnięcie rozliczenia", _ABOUT, 760)
    in_sight = next((each for each in runs if set(each.routes) & (desk.routes or set())), runs[0])
    which = dialog.add("run", "Rozliczenie", ChoiceField([(_caption(each), each) for each in runs], in_sight))
    route = dialog.add("route", "Trasa", ChoiceField[frozenset[str] | None]())
    sent = dialog.add("sent", "", RadioField(_COPIES))
    reason = dialog.add("reason", "Przyczyna", TextField("Rozliczenie wystawione omyłkowo"))
    day = dialog.add_day("issue_date", "Z dniem")

    def show_run() -> None:
        names = which.value().routes
        route.offer(
            [("wszystkie", None), *((route_title(name), frozenset([name])) for name in names)], desk.routes
        )
        dialog.form.reveal(len(names) > 1, route)
        dialog.form.reveal(bool(which.value().printed), sent)

    def work(dry_run: bool) -> Callable[[], Undone]:
        summary = which.value()
        return partial(
            undoing.undo_run,
            desk.db,
            summary.run.period,
            Request(reason.value(), day.value(), dry_run),
            route.value(),
            run_id=summary.run.id,
            copies_sent=bool(summary.printed) and sent.value(),
            progress=progress,
        )

    def undone(done: Undone) -> None:
        destroy = (
            " Zniszcz wydruki anulowanych faktur." if any(each.printed for each in done.annulled) else ""
        )
        desk.say(f"Cofnięto rozliczenie: {polish.count_points(done.points)}.{destroy}")

    def review(trial: Undone) -> None:
        text = "\n\n".join(["Cofnąć to rozliczenie?", *undoing_texts(trial)])
        dialogs.confirm(
            dialog,
            text,
            "Cofnij rozliczenie",
            partial(dialog.save, partial(work, False), undone),
            on_enter=False,
        )

    which.currentIndexChanged.connect(show_run)
    show_run()
    dialog.offer("Dalej", partial(dialog.attempt, partial(work, True), review), primary=True)
    dialog.start()
