"""Choosing which of a period's invoices to print."""

from collections.abc import Callable, Sequence
from functools import partial

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.services.invoices import Heading, of_period
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, PickField, RadioField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.invoices.output import print_invoices, save_invoices
from zdroj.gui.invoices.viewer import InvoiceViewer


def print_period(desk: Desk) -> None:
    desk.fetch("Wczytywanie faktur", partial(of_period, desk.db, desk.period), partial(print_batch, desk))


def print_batch(desk: Desk, headings: Sequence[Heading], selected: Sequence[Heading] = ()) -> None:
    """`headings` are in route order, which is the order of printing."""
    if not headings:
        desk.say("W tym okresie nie ma jeszcze faktur. Wystawisz je w oknie Rozliczenie.")
        return
    name = f"Faktury za {polish.period(desk.period)}"
    dialog = FormDialog(desk, "Wydruk faktur", f"{name}. Drukują się w kolejności tras.")
    if mailed := sum(heading.by_email for heading in headings):
        dialog.form.text(f"Poza wydrukiem, bo idą e-mailem: {polish.number(mailed)}.")
    ready = {
        "Jeszcze niewydrukowane": [heading for heading in headings if heading.awaits_printing],
        "Wszystkie": [heading for heading in headings if not heading.by_email],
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

    dialog.offer("Podgląd", preview)
    dialog.offer("Zapisz PDF…", partial(send, save_invoices))
    dialog.offer("Drukuj…", partial(send, print_invoices), primary=True)
    dialog.start()
