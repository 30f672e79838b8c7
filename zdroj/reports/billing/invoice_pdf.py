"""The printed invoice. It is drawn from the issued document alone, in black on white."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.invoice import Correction, Invoice, Section
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.dispatch.ksef import Stamp
from zdroj.core.domain.register.points import PastUse
from zdroj.reports.billing import invoice_tables as tables
from zdroj.reports.billing import yearly_information
from zdroj.reports.common import payment_slip
from zdroj.reports.common.flow import BODY, LEFT, RIGHT, SMALL, SMALL_STRONG, STRONG, TITLE, TOP, WIDTH, Flow
from zdroj.reports.common.letterhead import WINDOW_ENDS, draw_address, draw_party, draw_seller
from zdroj.reports.common.pen import Pen, Style
from zdroj.reports.common.slip import Slip

_TOTALS_LEFT = 100.0
_BESIDE_WINDOW = 83.0
_BARS_HEIGHT = 24.0
_LARGE = Style(18, bold=True)


def invoices_pdf(
    invoices: Iterable[Invoice], duplicate_on: date | None = None, stamps: Mapping[str, Stamp] | None = None
) -> bytes:
    """Each invoice begins a page. `stamps` are by number."""
    pen = Pen("Faktury")
    for invoice in invoices:
        _draw(
            Flow(pen, tables.title(invoice), invoice.sample),
            invoice,
            duplicate_on,
            (stamps or {}).get(invoice.number),
        )
    return pen.finish()


def _draw(flow: Flow, invoice: Invoice, duplicate_on: date | None, stamp: Stamp | None) -> None:
    _title(flow.pen, invoice, duplicate_on)
    draw_address(flow.pen, invoice.buyer.addressee)
    flow.y = max(_yearly_information(flow.pen, invoice, _parties(flow.pen, invoice)) + 2, WINDOW_ENDS)
    if stamp and stamp.remark:
        flow.paragraph(stamp.remark, STRONG)
    _amount_due(flow, invoice)
    if invoice.correction:
        _corrected(flow, invoice, invoice.correction)
    else:
        for section in invoice.sections:
            _section(flow, invoice, section, tables.point_title(section))
    _totals(flow, invoice)
    if stamp and stamp.codes:
        _ksef_codes(flow, stamp)
    if invoice.to_pay > 0 and not (stamp and stamp.is_annulled):
        payment_slip.draw(
            flow,
            Slip(
                payee=invoice.seller,
                account=invoice.pay_to,
                payer=invoice.payer,
                amount=invoice.to_pay,
                title=(stamp and stamp.transfer_title) or invoice.transfer_title,
                due_on=invoice.pay_by,
            ),
        )
    flow.finish()


def _title(pen: Pen, invoice: Invoice, duplicate_on: date | None) -> None:
    title = tables.title(invoice)
    pen.text(RIGHT, TOP, title, TITLE.shrunk(title, 92), align=1)
    is_sale = not invoice.point_numbers
    facts = [
        f"Data wystawienia: {polish.day(invoice.issue_date)}",
        f"{'Data sprzedaży' if is_sale else 'Okres rozliczeniowy'}: {polish.days(invoice.period)}",
        f"Numer odbiorcy: {invoice.buyer.number}",
    ]
    y = TOP + 7.5
    for fact in facts:
        pen.text(RIGHT, y, fact, BODY, align=1)
        y += BODY.leading
    if duplicate_on:
        pen.text(RIGHT, y + 0.5, f"DUPLIKAT z dnia {polish.day(duplicate_on)}", Style(12, bold=True), align=1)


def _parties(pen: Pen, invoice: Invoice) -> float:
    buyer, y = invoice.buyer, draw_seller(pen, "Sprzedawca", invoice.seller)
    if invoice.seller.unit:
        y = draw_party(pen, y + 3, "Wystawca", invoice.seller.unit)
    y = draw_party(pen, max(y + 4, 44), "Nabywca", buyer.party)
    return draw_party(pen, y + 4, "Odbiorca", buyer.recipient) if buyer.recipient else y


def _yearly_information(pen: Pen, invoice: Invoice, y: float) -> float:
    """Beside the envelope's window, where it takes no room from the lines."""
    if not (said := yearly_information.sentences(invoice)):
        return y
    top = WINDOW_ENDS - 3 - SMALL.leading * (1 + sum(len(SMALL.wrap(each, _BESIDE_WINDOW)) for each in said))
    y = pen.block(LEFT, max(y + 2, top), _BESIDE_WINDOW, yearly_information.HEADING, SMALL_STRONG)
    for text in said:
        y = pen.block(LEFT, y, _BESIDE_WINDOW, text, SMALL)
    return y


def _amount_due(flow: Flow, invoice: Invoice) -> None:
    pen, top = flow.pen, flow.y
    label, amount = tables.payable(invoice)
    fields = [(LEFT + 4, 52, label, polish.money(amount), _LARGE)]
    if invoice.to_pay > 0:
        has_several = invoice.dues.remaining and len(invoice.dues.remaining.parts) > 1
        fields += [
            (
                LEFT + 60,
                42,
                "Najbliższy z terminów" if has_several else "Termin płatności",
                polish.day(invoice.pay_by),
                _LARGE,
            ),
            (
                LEFT + 106,
                70,
                "Przelewem na rachunek indywidualny" if invoice.own_account else "Przelewem na rachunek",
                polish.account(invoice.pay_to),
                Style(11, bold=True),
            ),
        ]
    pen.box(LEFT, top, WIDTH, 16, weight=1.4)
    for x, width, name, value, style in fields:
        pen.text(x, top + 2, name, BODY)
        pen.text(x, top + 13.8 - style.leading, value, style.shrunk(value, width))
    flow.y += 17.5
    if invoice.needs_split_payment:
        flow.paragraph("Obowiązuje mechanizm podzielonej płatności.", STRONG)
    if invoice.is_internal:
        flow.paragraph("Rozliczenie między jednostkami jednego podatnika: to nie faktura, bez VAT.")
    for text in tables.dues_texts(invoice):
        flow.paragraph(text, STRONG)
    flow.y += 2


def _section(flow: Flow, invoice: Invoice, section: Section, heading: str) -> None:
    if heading:
        flow.heading(heading)
    is_crowded = len(invoice.sections) > 2
    if section.meters and not is_crowded:
        flow.table(tables.meters_table(section), notes=["; ".join(use.notes) for use in section.meters])
    texts = [*(tables.meter_texts(section) if is_crowded else ()), *tables.unmetered_texts(section)]
    texts += [
        f"{service.label}: ilość ustalona korektą, {polish.volume(m3)}." for service, m3 in section.agreed
    ]
    for text in texts:
        flow.paragraph(text)
    flow.y += 1.5 if texts else 0
    if lines := invoice.as_charged(list(section.lines)):
        flow.table(tables.lines_table(lines), notes=[tables.line_note(line) for line in lines])


def _corrected(flow: Flow, invoice: Invoice, correction: Correction) -> None:
    follows = f", po korekcie nr {correction.previous_number}" if correction.previous_number else ""
    original = f"{correction.original_number} z {polish.day(correction.original_date)}"
    flow.paragraph(f"Dotyczy {'noty' if invoice.is_internal else 'faktury'} nr {original}{follows}.", STRONG)
    flow.paragraph(f"Przyczyna korekty: {correction.reason}")
    for role, was, now in (
        ("Sprzedawca", correction.seller_before, invoice.seller.party),
        ("Nabywca", correction.buyer_before and correction.buyer_before.party, invoice.buyer.party),
    ):
        for when, party in (("przed korektą", was), ("po korekcie", now)) if was else ():
            nip = f", NIP {party.nip}" if party.nip else ""
            flow.paragraph(f"{role} {when}: {party.name}, {party.full_address}{nip}")
    flow.y += 2.5
    for before, after in zip(correction.before, invoice.sections, strict=True):
        point = f". {tables.point_title(after)}" if after.place else ""
        if before == after:
            _section(flow, invoice, after, f"Bez zmian{point}")
        else:
            _section(flow, invoice, before, f"Przed korektą{point}")
            _section(flow, invoice, after, "Po korekcie")


def _totals(flow: Flow, invoice: Invoice) -> None:
    table = tables.totals_table(invoice)
    flow.need(max(_BARS_HEIGHT, 5 * len(table.rows) + 12) + 6)
    top, section = flow.y, invoice.sections[0]
    flow.table(table, _TOTALS_LEFT)
    if len(invoice.sections) == 1 and section.past and not invoice.correction:
        _bars(flow.pen, top, [*section.past, PastUse(section.days.last, section.volume)])
        flow.y = max(flow.y, top + _BARS_HEIGHT + 1)
    label, amount = tables.payable(invoice)
    flow.paragraph(f"{label} słownie: {polish.in_words(amount)}")
    if invoice.message:
        flow.y += 1.5
        flow.paragraph(invoice.message, STRONG)


def _ksef_codes(flow: Flow, stamp: Stamp) -> None:
    """Each above its caption. The certificate's is dense, so it is larger."""
    sides = (22, 32)[: len(stamp.codes)]
    flow.need(sides[-1] + 8)
    top = flow.y + 2
    for at, ((link, caption), side) in enumerate(zip(stamp.codes, sides, strict=True)):
        flow.pen.qr_code(LEFT + at * 80, top, side, link)
        flow.pen.text(LEFT + at * 80, top + side + 2, caption, SMALL_STRONG)
    flow.pen.text(LEFT + 26, top, "Sprawdź tę fakturę w KSeF", BODY)
    flow.y = top + sides[-1] + 6


def _bars(pen: Pen, top: float, uses: list[PastUse]) -> None:
    """The invoice's own is the last, and the only solid one."""
    pen.text(LEFT, top + 0.5, "Zużycie w kolejnych okresach, m³", SMALL_STRONG)
    highest, base, step, label = max(max(use.volume for use in uses), Decimal(1)), top + 20, 9.8, Style(6.5)
    for index, use in enumerate(uses):
        x, height = LEFT + index * step, float(max(use.volume, ZERO) / highest) * 12
        pen.box(x + 1.6, base - height, step - 3.2, height, fill=index == len(uses) - 1)
        pen.text(x + step / 2, base - height - 3, polish.number(use.volume, 0, 0), label, align=0.5)
        pen.text(x + step / 2, base + 0.5, polish.month_mark(use.until), label, align=0.5)
