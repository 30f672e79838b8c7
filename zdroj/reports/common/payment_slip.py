"""The tear-off slip at the foot of an invoice or a letter, with the transfer QR code."""

from zdroj.core.domain.common import polish
from zdroj.core.domain.dispatch.ksef import is_ksef_number
from zdroj.core.exchange.transfer_code import transfer_code
from zdroj.reports.common.flow import BOTTOM, LEFT, RIGHT, SMALL, Flow
from zdroj.reports.common.pen import PAGE_WIDTH, Pen, Style
from zdroj.reports.common.slip import Slip

_ROW = 10.0
_HEIGHT = 4 * _ROW + 7
_QR_SIDE = 30.0
_WIDTH = RIGHT - LEFT - _QR_SIDE - 8


def draw(flow: Flow, slip: Slip) -> None:
    cut = BOTTOM + 5 - _HEIGHT
    if flow.y + 1 > cut:
        flow.next_page()
    pen, top = flow.pen, cut + 7
    seller, buyer, gross = slip.payee, slip.payer, slip.amount
    pen.line(5, cut, PAGE_WIDTH - 5, cut, dash="3 3")
    pen.text(LEFT, cut + 2.2, "Odcinek do wpłaty: polecenie przelewu albo wpłata gotówkowa", SMALL)
    _field(pen, LEFT, top, _WIDTH, "Odbiorca wpłaty", f"{seller.party.name}, {seller.party.full_address}")
    _field(pen, LEFT, top + _ROW, 92, "Numer rachunku", polish.account(slip.account), bold=True)
    _field(pen, LEFT + 92, top + _ROW, _WIDTH - 92, "Kwota", polish.money(gross), bold=True)
    _field(pen, LEFT, top + 2 * _ROW, _WIDTH, "Wpłacający", f"{buyer.name}, {buyer.full_address}")
    _field(pen, LEFT, top + 3 * _ROW, 92, "Tytuł wpłaty", slip.title, bold=True)
    _field(pen, LEFT + 92, top + 3 * _ROW, _WIDTH - 92, "Termin płatności", polish.day(slip.due_on))
    if is_ksef_number(slip.title):  # too long for the code, and a transfer must quote it whole
        pen.block(RIGHT - _QR_SIDE, top, _QR_SIDE, "W tytule przelewu podaj cały numer KSeF.", SMALL)
        return
    pen.qr_code(RIGHT - _QR_SIDE, top, _QR_SIDE, transfer_code(seller, slip.account, gross, slip.title))
    for index, line in enumerate(["Zeskanuj kod", "w aplikacji banku"]):
        pen.text(RIGHT - _QR_SIDE / 2, top + _QR_SIDE + 3.4 + index * SMALL.leading, line, SMALL, align=0.5)


def _field(pen: Pen, x: float, top: float, width: float, name: str, value: str, bold: bool = False) -> None:
    pen.box(x, top, width, _ROW)
    pen.text(x + 1.5, top + 0.6, name, Style(6.5))
    for size in (11, 9, 7.4, 6, 4.9):
        style = Style(size, bold)
        if len(style.wrap(value, width - 3)) * style.leading <= _ROW - 3.6:
            break
    pen.block(x + 1.5, top + 3.5, width - 3, value, style)
