"""A month's sales records as JPK_V7M(3), without the declaration."""

from collections.abc import Sequence

from zdroj import __version__
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import EXEMPT, ZERO, total
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.office.parties import Operator
from zdroj.core.domain.reporting.vat import VatRow, by_band
from zdroj.core.exchange import xml
from zdroj.core.exchange.xml import Element, child

NAMESPACE = "http://crd.gov.pl/wzor/2025/12/19/14090/"
FIRST_MONTH = (2026, 2)
_FIELDS = {
    EXEMPT: ("K_10", ""),
    "0": ("K_13", ""),
    "5": ("K_15", "K_16"),
    "8": ("K_17", "K_18"),
    "23": ("K_19", "K_20"),
}


def jpk(operator: Operator, month: Span, rows: Sequence[VatRow], *, again: bool = False) -> bytes:
    if (month.first.year, month.first.month) < FIRST_MONTH:
        raise Refusal(
            "Wzór JPK_V7M(3) obowiązuje od lutego 2026 r. Za wcześniejsze miesiące jest rejestr VAT."
        )
    if not (operator.tax_office and operator.email):
        raise Refusal("JPK wymaga kodu urzędu skarbowego i adresu e-mail. Uzupełnij dane sprzedawcy.")
    top = xml.root(NAMESPACE, "JPK")
    header = child(
        top,
        "Naglowek",
        KodFormularza="JPK_VAT",
        WariantFormularza=3,
        DataWytworzeniaJPK=xml.timestamp(),
        NazwaSystemu=f"Zdrój {__version__}",
        CelZlozenia=2 if again else 1,
        KodUrzedu=operator.tax_office,
        Rok=month.first.year,
        Miesiac=month.first.month,
    )
    header[0].attrib.update({"kodSystemowy": "JPK_V7M (3)", "wersjaSchemy": "1-0E"})
    header[4].set("poz", "P_7")
    seller, party = child(top, "Podmiot1"), operator.party
    seller.set("rola", "Podatnik")
    child(seller, "OsobaNiefizyczna", NIP=party.nip, PelnaNazwa=party.name, Email=operator.email)
    records = child(top, "Ewidencja")
    for number, row in enumerate(rows, 1):
        _sale(records, number, row)
    vat = total(row.total.vat for row in rows)
    child(records, "SprzedazCtrl", LiczbaWierszySprzedazy=len(rows), PodatekNalezny=vat)
    child(records, "ZakupCtrl", LiczbaWierszyZakupow=0, PodatekNaliczony=ZERO)
    return xml.as_bytes(top)


def _sale(records: Element, number: int, row: VatRow) -> None:
    bands = by_band(row.by_rate)
    if unknown := bands.keys() - _FIELDS:
        raise Refusal(
            f"JPK nie ma pola na stawkę VAT {polish.vat_rate(min(unknown))} z faktury {row.number}."
        )
    sale = child(
        records,
        "SprzedazWiersz",
        LpSprzedazy=number,
        NrKontrahenta=row.buyer.nip or "BRAK",
        NazwaKontrahenta=row.buyer.name,
        DowodSprzedazy=row.number,
        DataWystawienia=row.issue_date,
        DataSprzedazy=row.sold_on if row.sold_on != row.issue_date else None,
        **({row.mark: 1} if row.mark.isalpha() else {"NrKSeF": row.mark}),
        TypDokumentu="WEW" if row.is_subsidy else None,
    )
    xml.band_totals(sale, bands, _FIELDS)
