"""Choosing which of a period's invoices to print."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.services.billing.invoices import Heading, mark_printed, of_period, unprinted
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, PickField, RadioField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.invoices.output import print_invoices, save_invoices
from zdroj.gui.invoices.viewer import InvoiceViewer


def print_period(desk: Desk, routes: Collection[str] | None = None) -> None:
    """The period in hand, after whatever is left unprinted from any other."""
    period = desk.period

    def work() -> tuple[list[Heading], list[Heading]]:
        own, waiting = of_period(desk.db, period, routes), unprinted(desk.db)
        ids = {heading.id for heading in own}
        return own, [h for h in waiting if h.id not in ids and (routes is None or h.route in routes)]

    desk.fetch("Wczytywanie faktur", work, lambda found: print_batch(desk, found[0], others=found[1]))


def print_batch(
    desk: Desk, headings: Sequence[Heading], selected: Sequence[Heading] = (), others: Sequence[Heading] = ()
) -> None:
    """`headings` are in route order, which is the order of printing. `others` wait from other periods."""
    own, headings = headings, [*others, *headings]
    if not headings:
        desk.say("W tym okresie nie ma jeszcze faktur. Wystawisz je w oknie Rozliczenie.")
        return
    name = _batch_name(desk, [each for each in headings if each.awaits_printing] or own)
    dialog = FormDialog(desk, "Wydruk faktur", f"{name}. Drukują się w kolejności tras.", 680)
    if others:
        dialog.form.text(
            f"Wśród niewydrukowanych są dokumenty z innych okresów: {polish.number(len(others))}."
        )
    if mailed := sum(heading.by_email for heading in headings):
        dialog.form.text(f"Poza wydrukiem, bo idą e-mailem: {polish.number(mailed)}.")
    ready = {
        "Jeszcze niewydrukowane": [heading for heading in headings if heading.awaits_printing],
        "Wszystkie z tego okresu": [heading for heading in own if not heading.by_email],
        "Zaznaczone na liście": selected,
    }
    choices: list[tuple[str, Sequence[Heading]]] = [
        (f"{text} ({polish.number(len(some))})", some) for text, some in ready.items() if some
    ]
    which = dialog.add("which", "", RadioField([*choices, ("Zakres, np. od miejsca zacięcia papieru", ())]))
    places = [(f"{h.number} · {h.buyer_name}", at) for at, h in enumerate(headings)]
    start = headings.index(selected[0]) if selected else 0
    first = dialog.add("first", "Od faktury", PickField(places, places[start][0]))
    last = dialog.add("last", "Do faktury", PickField(places, places[-1][0]))
    dialog.form.reveal_with(which.group.button(len(choices)), first, last)
    duplicate = dialog.add("duplicate", "", CheckField("Oznacz jako duplikaty"))

    def chosen() -> list[int]:
        if not which.value() and last.value() < first.value():
            raise Refusal("Ta faktura stoi w wydruku przed pierwszą z zakresu.", "last")
        some = which.value() or [h for h in headings[first.value() : last.value() + 1] if not h.by_email]
        if not some:
            raise Refusal("Faktury z tego zakresu idą e-mailem.", "last")
        return [heading.id for heading in some]

    def preview() -> None:
        if ids := dialog.form.read(chosen):
            dialog.accept()
            InvoiceViewer(desk, ids, batch_name=name, duplicate=duplicate.value())

    def send(output: Callable[[Desk, str, Sequence[int], bool], None]) -> None:
        if ids := dialog.form.read(chosen):
            dialog.accept()
            output(desk, name, ids, duplicate.value())

    def set_aside() -> None:
        if ids := dialog.form.read(chosen):
            question = f"Uznać {polish.count_documents(len(ids))} za wydrukowane, bez drukowania?"
            work = partial(mark_printed, desk.db, ids, desk.today)
            dialogs.confirm(dialog, question, "Uznaj", partial(dialog.save, lambda: work), on_enter=False)

    dialog.offer("Nie drukuj…", set_aside)
    dialog.offer("Podgląd", preview)
    dialog.offer("Zapisz PDF…", partial(send, save_invoices))
    dialog.offer("Drukuj…", partial(send, print_invoices), primary=True)
    dialog.start()


def _batch_name(desk: Desk, headings: Sequence[Heading]) -> str:
    """It also names the file, so one route's batch must not replace another's."""
    periods = {each.period for each in headings if each.from_run}
    name = f"Faktury za {polish.period(periods.pop() if len(periods) == 1 else desk.period)}"
    routes = {each.route for each in headings}
    return f"{name}, {route}" if len(routes) == 1 and (route := routes.pop()) else name
