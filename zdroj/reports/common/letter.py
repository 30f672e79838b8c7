"""The one shape of every letter to a customer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.office.parties import Customer, Operator, Party
from zdroj.reports.common.slip import Slip
from zdroj.reports.common.table import Table


@dataclass(frozen=True, slots=True)
class Letter:
    title: str
    on: date
    sender: Operator
    customer: Customer
    body: Sequence[str | Table]
    is_sample: bool = False
    slip: Slip | None = None
    signed_by: Sequence[str] = ("podpis",)
    addressee: Party | None = None
    """Where it isn't the customer."""


def letters_pdf(letters: Iterable[Letter], title: str) -> bytes:
    """Each letter begins a page, and fits the invoices' envelopes."""
    # ReportLab is slow to load, and the window starts without it.
    from zdroj.reports.common import payment_slip
    from zdroj.reports.common.flow import BODY, RIGHT, TITLE, TOP, Flow
    from zdroj.reports.common.letterhead import WINDOW_ENDS, draw_address, draw_party, draw_seller
    from zdroj.reports.common.pen import Pen

    pen = Pen(title)
    for letter in letters:
        flow = Flow(pen, letter.title, letter.is_sample)
        y = draw_seller(pen, "Nadawca", letter.sender)
        if letter.sender.unit:
            draw_party(pen, y + 3, "Sprawę prowadzi", letter.sender.unit)
        pen.text(RIGHT, TOP, f"{letter.sender.party.town}, {polish.day(letter.on)}", BODY, align=1)
        pen.text(RIGHT, TOP + BODY.leading, f"Numer odbiorcy: {letter.customer.number}", BODY, align=1)
        draw_address(pen, letter.addressee or letter.customer.addressee)
        flow.y = WINDOW_ENDS
        flow.paragraph(letter.title, TITLE)
        for part in letter.body:
            flow.y += 2
            if isinstance(part, Table):
                flow.table(part)
            else:
                flow.paragraph(part)
        flow.signatures(letter.signed_by)
        if letter.slip:
            payment_slip.draw(flow, letter.slip)
        flow.finish()
    return pen.finish()
