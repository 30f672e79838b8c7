"""One-off sales from the office's own price list."""

from dataclasses import dataclass, replace
from decimal import Decimal

from zdroj.core.domain.billing.invoice import Line, Nature
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import EXEMPT, LIMIT, MOST_VAT, VAT_RATES, checked_number, rounded
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.tariffs.tariff import Service


@dataclass(frozen=True, slots=True)
class PriceItem:
    name: str
    unit: str
    price: Decimal | None
    """Net. Without one, the clerk types it on each invoice."""
    vat_rate: str
    exemption: str = ""
    id: int = 0
    nature: Nature = Nature.SERVICE

    def checked(self) -> "PriceItem":
        if self.vat_rate not in (*VAT_RATES, *map(str, range(MOST_VAT + 1))):
            raise Refusal(f"Nieznana stawka VAT „{self.vat_rate}”.", "vat_rate")
        exemption = checked_text(self.exemption, "exemption", 200, required=False)
        if self.vat_rate == EXEMPT and not exemption:
            raise Refusal("Podaj podstawę prawną zwolnienia: musi być na fakturze.", "exemption")
        return replace(
            self,
            name=checked_text(self.name, "name", 200),
            unit=checked_text(self.unit, "unit", 8),
            price=None if self.price is None else checked_number(self.price, 2, "price"),
            exemption=exemption if self.vat_rate == EXEMPT else "",
        )

    def line(self, quantity: Decimal) -> Line:
        item = self.checked()
        if item.price is None:
            raise Refusal("Podaj cenę netto.", "price")
        net = rounded(checked_number(quantity, 3, "quantity") * item.price)
        if not 0 < net < LIMIT:
            raise Refusal("Wartość pozycji musi być większa od zera i mniejsza od miliarda.", "quantity")
        return Line(
            service=Service.OTHER,
            name=item.name,
            quantity=quantity,
            unit=item.unit,
            price=item.price,
            net=net,
            vat_rate=item.vat_rate,
            exemption=item.exemption,
            nature=item.nature,
        )
