"""What invoices and letters share: the sender, and the address in the envelope's window."""

from zdroj.core.domain.office.parties import Operator, Party
from zdroj.reports.common.flow import BODY, LEFT, SMALL, STRONG, TOP
from zdroj.reports.common.pen import Pen, Style

# What stays behind the right-hand window of a DL envelope, however the folded sheet slides.
WINDOW_LEFT, WINDOW_TOP, WINDOW_WIDTH, WINDOW_HEIGHT = 112.0, 52.0, 77.0, 31.0
WINDOW_ENDS = 96.0
_PARTY_WIDTH = 83.0


def draw_address(pen: Pen, party: Party) -> None:
    for size in (11, 10, 9, 8, 7, 6, 5):
        style = Style(size)
        lines = [
            line
            for text in (party.name, party.address, party.post_town)
            for line in style.wrap(text, WINDOW_WIDTH)
        ]
        if len(lines) * style.leading <= WINDOW_HEIGHT:
            break
    top = WINDOW_TOP + (WINDOW_HEIGHT - len(lines) * style.leading) / 3
    for index, line in enumerate(lines):
        pen.text(WINDOW_LEFT, top + index * style.leading, line, style)


def draw_party(pen: Pen, y: float, role: str, party: Party, more: str = "") -> float:
    y = pen.block(LEFT, y, _PARTY_WIDTH, role, SMALL)
    y = pen.block(LEFT, y, _PARTY_WIDTH, party.name, STRONG)
    numbers = party.nip and f"NIP {party.nip}", party.internal_id and f"Identyfikator {party.internal_id}"
    for text in filter(None, [party.address, party.post_town, *numbers, more]):
        y = pen.block(LEFT, y, _PARTY_WIDTH, text, BODY)
    return y


def draw_seller(pen: Pen, role: str, seller: Operator) -> float:
    contact = ", ".join(filter(None, [seller.phone and f"tel. {seller.phone}", seller.email]))
    return draw_party(pen, TOP, role, seller.party, contact)
