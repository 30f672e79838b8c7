"""What a household's invoice says of the price of water and of its use (art. 4q of the water act)."""

from decimal import Decimal

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.billing.yearly_use import compared
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import gross_price, percent_change
from zdroj.core.domain.tariffs.tariff import Service

HEADING = "Cena wody i Twoje zużycie"
_MOST_PRICES = 2


def _per_litre(per_m3: Decimal) -> str:
    return f"{polish.number(per_m3 / 1000, 5)}{polish.NBSP}zł"


def sentences(invoice: Invoice) -> list[str]:
    """None for a business, a correction, or an invoice without water."""
    if invoice.correction or invoice.buyer.is_business or invoice.is_internal:
        return []
    watered = [
        (section, section.yearly, lines[-1])
        for section in invoice.sections
        if section.yearly and (lines := [line for line in section.lines if line.service is Service.WATER])
    ]
    if not watered:
        return []
    prices = sorted({(line.price, gross_price(line.price, line.vat_rate)) for *_, line in watered})
    is_range = len(prices) > _MOST_PRICES
    said = [
        f"{opening}{polish.money(gross)} za m³, czyli {_per_litre(gross)} za litr. "
        f"Bez VAT: {polish.money(net)} za m³ i {_per_litre(net)} za litr."
        for opening, (net, gross) in (
            zip(("Od ", "Do "), (prices[0], prices[-1]), strict=True)
            if is_range
            else (("", e) for e in prices)
        )
    ]
    is_yearly, now, before = compared([(section.volume, yearly) for section, yearly, _ in watered])
    used = f"Zużycie {'w ostatnich 12 miesiącach' if is_yearly else 'w tym okresie'}: {polish.volume(now)}"
    if before is None:
        return [*said, f"{used}. Nie ma jeszcze danych sprzed roku."]
    change = percent_change(now, before)
    trend = (
        f" ({'wzrost' if now > before else 'spadek'} o {polish.number(abs(change), 1, 1)}%)" if change else ""
    )
    return [*said, f"{used}, rok wcześniej {polish.volume(before)}{trend}."]
