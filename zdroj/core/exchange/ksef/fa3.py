"""An invoice or a correction as FA(3)."""

import textwrap
from collections.abc import Iterator

from zdroj import __version__
from zdroj.core.domain.billing.invoice import Correction, Invoice, Line
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import EXEMPT, total
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.reporting.vat import by_band
from zdroj.core.exchange import xml
from zdroj.core.exchange.xml import Element, child

NAMESPACE = "http://crd.gov.pl/wzor/2025/06/25/13775/"
_TEXT_LIMIT = 256
_YES, _NO = 1, 2
_TOTALS = {
    "23": ("P_13_1", "P_14_1"),
    "8": ("P_13_2", "P_14_2"),
    "5": ("P_13_3", "P_14_3"),
    "0": ("P_13_6_1", ""),
    EXEMPT: ("P_13_7", ""),
}
_ROLE_RECIPIENT, _ROLE_ISSUING_UNIT, _ROLE_UNIT, _BY_TRANSFER = 2, 7, 8, 6


def fa3(invoice: Invoice, original_ksef_number: str = "") -> bytes:
    """A correction without `original_ksef_number` says that its invoice was issued outside KSeF."""
    top = xml.root(NAMESPACE, "Faktura")
    made = {"DataWytworzeniaFa": xml.timestamp(), "SystemInfo": f"Zdrój {__version__}"}
    header = child(top, "Naglowek", KodFormularza="FA", WariantFormularza=3, **made)
    header[0].attrib.update({"kodSystemowy": "FA (3)", "wersjaSchemy": "1-0E"})
    _party(top, "Podmiot1", invoice.seller.party)
    _buyer(top, invoice.buyer, is_corrected=bool(invoice.correction and invoice.correction.buyer_before))
    if invoice.seller.unit:
        child(_party(top, "Podmiot3", invoice.seller.unit), "", Rola=_ROLE_ISSUING_UNIT)
    body = child(top, "Fa", KodWaluty="PLN", P_1=invoice.issue_date, P_2=invoice.number)
    if invoice.point_numbers:
        child(body, "OkresFa", P_6_Od=invoice.period.first, P_6_Do=invoice.period.last)
    else:
        child(body, "", P_6=invoice.period.last)
    is_formal = invoice.correction is not None and invoice.lines == invoice.lines_before
    lines = [] if is_formal else [*invoice.lines_before, *invoice.lines]
    _totals(body, invoice, is_formal)
    _annotations(body, lines, is_split=invoice.needs_split_payment)
    child(body, "", RodzajFaktury="KOR" if invoice.correction else "VAT")
    if invoice.correction:
        _corrected(body, invoice.correction, original_ksef_number or invoice.correction.original_ksef_number)
    for key, text in _descriptions(invoice):
        for piece in textwrap.wrap(text, _TEXT_LIMIT):
            child(body, "DodatkowyOpis", Klucz=key, Wartosc=piece)
    for number, line in enumerate(lines, 1):
        _line(body, number, line, is_before=number <= len(invoice.lines_before))
    _payment(body, invoice)
    if invoice.message:
        child(top, "Stopka/Informacje", StopkaFaktury=invoice.message)
    return xml.as_bytes(top)


def _address(parent: Element, name: str, party: Party) -> None:
    child(parent, name, KodKraju="PL", AdresL1=party.address, AdresL2=party.post_town)


def _party(parent: Element, name: str, party: Party) -> Element:
    element = child(parent, name)
    has_none = None if party.nip or party.internal_id else _YES
    child(
        element,
        "DaneIdentyfikacyjne",
        NIP=party.nip,
        IDWew=party.internal_id,
        BrakID=has_none,
        Nazwa=party.name,
    )
    _address(element, "Adres", party)
    return element


def _buyer(top: Element, buyer: Customer, *, is_corrected: bool) -> None:
    element = _party(top, "Podmiot2", buyer.party)
    if buyer.postal:
        _address(element, "AdresKoresp", buyer.postal)
    is_unit = buyer.recipient and buyer.is_local_government
    link = 1 if is_corrected else None
    child(element, "", NrKlienta=buyer.number, IDNabywcy=link, JST=_YES if is_unit else _NO, GV=_NO)
    if buyer.recipient:
        child(_party(top, "Podmiot3", buyer.recipient), "", Rola=_ROLE_UNIT if is_unit else _ROLE_RECIPIENT)


def _totals(body: Element, invoice: Invoice, is_formal: bool) -> None:
    bands = {} if is_formal else by_band(invoice.by_rate)
    if unknown := bands.keys() - _TOTALS:
        raise Refusal(f"KSeF nie zna stawki VAT {polish.vat_rate(min(unknown))}.")
    xml.band_totals(body, bands, _TOTALS)
    child(body, "", P_15=invoice.total.gross)


def _annotations(body: Element, lines: list[Line], *, is_split: bool) -> None:
    notes = child(body, "Adnotacje", P_16=_NO, P_17=_NO, P_18=_NO, P_18A=_YES if is_split else _NO)
    if bases := dict.fromkeys(line.exemption for line in lines if line.vat_rate == EXEMPT):
        child(notes, "Zwolnienie", P_19=_YES, P_19A="; ".join(bases))
    else:
        child(notes, "Zwolnienie", P_19N=_YES)
    child(notes, "NoweSrodkiTransportu", P_22N=_YES)
    child(notes, "", P_23=_NO)
    child(notes, "PMarzy", P_PMarzyN=_YES)


def _corrected(body: Element, correction: Correction, ksef_number: str) -> None:
    child(body, "", PrzyczynaKorekty=correction.reason)
    child(
        body,
        "DaneFaKorygowanej",
        DataWystFaKorygowanej=correction.original_date,
        NrFaKorygowanej=correction.original_number,
        **({"NrKSeF": _YES, "NrKSeFFaKorygowanej": ksef_number} if ksef_number else {"NrKSeFN": _YES}),
    )
    if correction.seller_before:
        _party(body, "Podmiot1K", correction.seller_before)
    if correction.buyer_before:
        child(_party(body, "Podmiot2K", correction.buyer_before.party), "", IDNabywcy=1)


def _descriptions(invoice: Invoice) -> Iterator[tuple[str, str]]:
    for section in invoice.sections:
        if section.place:
            yield f"Punkt poboru {section.place.number}", section.place.full_address
        for use in section.meters:
            ends = (f"{polish.number(each.value)} z {polish.day(each.on)}" for each in (use.start, use.end))
            used = f"Stan od {next(ends)} do {next(ends)}: {polish.volume(use.volume)}"
            yield f"Wodomierz {use.number}", "; ".join([used, *use.notes])
        for flat in section.flats:
            yield "Ryczałt", f"{polish.days(flat.span)}: {polish.volume(flat.volume)}"
        for line in section.lines:
            yield line.name[:_TEXT_LIMIT], line.note


def _line(body: Element, number: int, line: Line, *, is_before: bool) -> None:
    name = [line.name, line.group and f"grupa {line.group}", polish.days(line.span) if line.span else ""]
    child(
        body,
        "FaWiersz",
        NrWierszaFa=number,
        P_7=", ".join(filter(None, name)),
        P_8A=line.unit,
        P_8B=line.quantity.normalize(),
        P_9A=line.price,
        P_11=line.net,
        P_12="0 KR" if line.vat_rate == "0" else line.vat_rate,
        StanPrzed=_YES if is_before else None,
    )


def _payment(body: Element, invoice: Invoice) -> None:
    dues = invoice.dues
    owed = {"Zaległość": dues.arrears, "Odsetki za opóźnienie": dues.interest}
    due = invoice.uncovered + total(owed.values())
    if any(owed.values()) or invoice.covered:
        account = child(body, "Rozliczenie")
        for reason, amount in owed.items():
            if amount:
                child(account, "Obciazenia", Kwota=amount, Powod=reason)
        child(account, "", SumaObciazen=total(owed.values()) or None)
        if invoice.covered:
            child(account, "Odliczenia", Kwota=invoice.covered, Powod="Nadpłata")
        child(account, "", SumaOdliczen=invoice.covered or None, DoZaplaty=due)
    if invoice.uncovered > 0:
        payment = child(body, "Platnosc")
        child(payment, "TerminPlatnosci", Termin=invoice.due_date)
        child(payment, "", FormaPlatnosci=_BY_TRANSFER)
        child(payment, "RachunekBankowy", NrRB=invoice.pay_to)
