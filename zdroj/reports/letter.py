"""The one shape of every letter to a customer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from zdroj.core.domain import polish
from zdroj.core.domain.parties import Customer, Operator
from zdroj.reports.table import Table


@dataclass(frozen=True, slots=True)
class Letter:
    title: str
    on: date
    sender: Operator
    customer: Customer
    body: Sequence[str | Table]
    is_sample: bool = False


def letters_pdf(letters: Iterable[Letter], title: str) -> bytes:
    """Each letter begins a page, and fits the invoices' envelopes."""
    # ReportLab is slow to load, and the window starts without it.
    from zdroj.reports.flow import BODY, RIGHT, SMALL, TITLE, TOP, Flow
    from zdroj.reports.letterhead import WINDOW_ENDS, draw_address, draw_seller
    from zdroj.reports.pen import Pen

    pen = Pen(title)
    for letter in letters:
        flow = Flow(pen, letter.title, letter.is_sample)
        draw_seller(pen, "Nadawca", letter.sender)
        pen.text(RIGHT, TOP, f"{letter.sender.party.town}, {polish.day(letter.on)}", BODY, align=1)
        pen.text(RIGHT, TOP + BODY.leading, f"Numer odbiorcy: {letter.customer.number}", BODY, align=1)
        draw_address(pen, letter.customer.addressee)
        flow.y = WINDOW_ENDS
        flow.paragraph(letter.title, TITLE)
        for part in letter.body:
            flow.y += 2
            if isinstance(part, Table):
                flow.table(part)
            else:
                flow.paragraph(part)
        flow.need(18)
        pen.line(RIGHT - 60, flow.y + 14, RIGHT, flow.y + 14, dash="1 2")
        pen.text(RIGHT - 30, flow.y + 15, "podpis", SMALL, align=0.5)
        flow.y += 19
        flow.finish()
    return pen.finish()
