"""The lines of a correction to another program's invoice, whose own lines aren't known."""

from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.billing.invoice import Line
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, checked_number, rounded, vat_on
from zdroj.core.domain.tariffs.tariff import Service

_GROSZ = Decimal("0.01")


@dataclass(frozen=True, slots=True)
class Position:
    """One line of the old invoice, as the clerk copies it from the paper, and as it should have been."""

    service: Service
    quantity_was: Decimal
    price_was: Decimal
    quantity: Decimal
    price: Decimal

    def lines(self, vat_rate: str) -> tuple[Line, Line]:
        return self._line(self.quantity_was, self.price_was, vat_rate), self._line(
            self.quantity, self.price, vat_rate
        )

    def _line(self, quantity: Decimal, price: Decimal, vat_rate: str) -> Line:
        net = checked_number(rounded(checked_number(quantity, 3) * checked_number(price, 2)), 2)
        unit = "m³" if self.service.by_volume else "szt."
        return Line(self.service, self.service.label, quantity, unit, price, net, vat_rate)


def net_of(gross: Decimal, vat_rate: str) -> Decimal | None:
    """The net that comes to exactly that gross. Not every gross has one."""
    near = rounded(gross * 100 / (100 + vat_on(Decimal(100), vat_rate)))
    return next(
        (net for net in (near, near - _GROSZ, near + _GROSZ) if net + vat_on(net, vat_rate) == gross), None
    )


def cancelling_lines(gross: Decimal, vat_rate: str) -> tuple[Line, Line]:
    """One sum for the whole invoice, before and after."""
    if not (net := net_of(gross, vat_rate)):
        raise Refusal(
            f"Kwota {polish.money(gross)} nie wynika z jednej stawki VAT {polish.vat_rate(vat_rate)}. "
            "Skoryguj poszczególne pozycje faktury, na koncie odbiorcy."
        )
    name = "Usługi według korygowanej faktury"
    return (
        Line(Service.OTHER, name, Decimal(1), "szt.", net, net, vat_rate),
        Line(Service.OTHER, name, ZERO, "szt.", net, ZERO, vat_rate),
    )
