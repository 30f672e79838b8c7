"""The likely cause of each difference between two programs' invoices.

One sum can often be explained in several ways: 2.00 zł more on 20 m³ is a fee, or 0.10 zł on the price.
So every explanation that fits to the grosz is listed, and the one wins that fits the most invoices.
One that uses the tariff's own figures counts several times over.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import product

from zdroj.core.domain.billing.invoice import Line
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, gross_price, rounded, total
from zdroj.core.domain.moving.comparison import Pair
from zdroj.core.domain.moving.old_lines import net_of
from zdroj.core.domain.tariffs.tariff import FEE_OF, SUPPLIED, Service, Tariffs

_GROSZ, _MOST_ROUNDING, _MOST_FEE = Decimal("0.01"), Decimal("0.05"), Decimal(60)
_WEIGHT_OF_KNOWN = 5
_Metered = dict[Service, list[Line]]


class Cause(StrEnum):
    QUANTITY = "quantity"
    PRICE = "price"
    FEE = "fee"
    ROUNDING = "rounding"
    OTHER = "other"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Cause.QUANTITY: "ilość",
    Cause.PRICE: "cena",
    Cause.FEE: "abonament",
    Cause.ROUNDING: "zaokrąglenie",
    Cause.OTHER: "nieustalona",
}


@dataclass(frozen=True, slots=True)
class Explanation:
    cause: Cause
    text: str
    """What the other program seems to have done. Alike for all invoices on which it did the same."""
    is_known: bool = False


def explained(pairs: Sequence[Pair], tariffs: Tariffs) -> list[Explanation]:
    figures = _Figures(tariffs)
    fitting = [list(dict.fromkeys(_explanations(pair, figures))) for pair in pairs]
    counts = Counter(each for some in fitting for each in some)
    return [max(some, key=lambda e: counts[e] * (_WEIGHT_OF_KNOWN if e.is_known else 1)) for some in fitting]


class _Figures:
    """Every price and fee of any group and year: the other program may have taken the wrong one."""

    def __init__(self, tariffs: Tariffs) -> None:
        groups = [group for dated in tariffs.dated for group in dated.tariff.groups.values()]
        self.prices = {s: sorted({p for g in groups if g.service is s for p in g.prices}) for s in SUPPLIED}
        self.fees = sorted({fee for group in groups for fee in group.fees if fee})


def _explanations(pair: Pair, figures: _Figures) -> Iterator[Explanation]:
    """At least one. Of those that fit equally many invoices, the first is taken."""
    if differing := pair.differing_quantities:
        said = (f"{s.label.lower()} {polish.number(a)} zamiast {polish.volume(b)}" for s, a, b in differing)
        yield Explanation(Cause.QUANTITY, ", ".join(said))
        return
    lines, ours = pair.lines, pair.our_total
    if abs(pair.their_gross - ours.gross) <= _MOST_ROUNDING:
        yield Explanation(Cause.ROUNDING, "inaczej zaokrąglone pozycje albo VAT")
        return
    if pair.their_gross == total(rounded(e.quantity * gross_price(e.price, e.vat_rate)) for e in lines):
        yield Explanation(Cause.ROUNDING, "liczone od cen brutto", is_known=True)
    more = _their_net(pair) - ours.net
    metered = {s: own for s in SUPPLIED if (own := [line for line in lines if line.service is s])}
    unstated = {s: own for s, own in metered.items() if pair.their_quantity(s) is None}
    fees = [line for line in lines if line.service in FEE_OF.values()]
    yield from _known_fees(fees, more, figures)
    yield from _known_prices(metered, more, figures)
    yield from _other_quantities(unstated, more)
    yield from _other_prices(metered, more)
    if -_net(fees) <= more <= max(_MOST_FEE, 2 * _net(fees)):
        yield Explanation(Cause.FEE, f"abonament {_by(more, 'wyższy', 'niższy')} netto")
    else:
        yield Explanation(Cause.OTHER, f"netto {_by(more, 'więcej', 'mniej')}")


def _by(difference: Decimal, more: str, less: str) -> str:
    return f"{more if difference > 0 else less} o {polish.money(abs(difference))}"


def _their_net(pair: Pair) -> Decimal:
    rate = pair.lines[0].vat_rate if pair.lines else "0"
    exact = net_of(pair.their_gross, rate)
    return rounded(pair.their_gross * 100 / gross_price(Decimal(100), rate)) if exact is None else exact


def _names(services: Sequence[Service]) -> str:
    return " i ".join(each.label.lower() for each in services)


def _choices(metered: _Metered) -> list[tuple[Service, ...]]:
    """Both services together, and then each alone."""
    return list(dict.fromkeys([tuple(metered), *((each,) for each in metered)])) if metered else []


def _fits(change: Decimal, more: Decimal, lines: Sequence[Line], services: int) -> bool:
    """Lines split at a price change may have been split, and rounded, a little otherwise."""
    return abs(change - more) <= 2 * _GROSZ * (len(lines) - services)


def _net(lines: Sequence[Line]) -> Decimal:
    return total(line.net for line in lines)


def _quantity(lines: Sequence[Line]) -> Decimal:
    return total(line.quantity for line in lines)


def _known_fees(fees: Sequence[Line], more: Decimal, figures: _Figures) -> Iterator[Explanation]:
    by_service = (_net([line for line in fees if line.service is each]) for each in FEE_OF.values())
    sums = {_net(fees), *by_service, *(line.net for line in fees)}
    if -more in sums:
        yield Explanation(Cause.FEE, "bez abonamentu", is_known=True)
    if more in figures.fees or more in sums or more / 2 in sums:
        yield Explanation(Cause.FEE, f"dodatkowy abonament {polish.money(more)}", is_known=True)
    for line, fee in product(fees, figures.fees):
        if more in (rounded(line.quantity * fee) - line.net, fee - line.net):
            yield Explanation(Cause.FEE, f"abonament {polish.money(fee)}", is_known=True)


def _known_prices(metered: _Metered, more: Decimal, figures: _Figures) -> Iterator[Explanation]:
    changes = {
        service: {price: rounded(_quantity(own) * price) - _net(own) for price in figures.prices[service]}
        for service, own in metered.items()
    }
    for services in _choices(metered):
        lines = [line for service in services for line in metered[service]]
        for prices in product(*(changes[service] for service in services)):
            chosen = list(zip(services, prices, strict=True))
            parts = [changes[service][price] for service, price in chosen]
            if all(parts) and _fits(total(parts), more, lines, len(services)):
                said = (f"{service.label.lower()} po {polish.money(price)}" for service, price in chosen)
                yield Explanation(Cause.PRICE, ", ".join(said), is_known=True)


def _other_quantities(metered: _Metered, more: Decimal) -> Iterator[Explanation]:
    """By whole m³, or up to a whole m³. Across a price change they divide as the rest does."""
    for services in _choices(metered):
        groups = [metered[service] for service in services]
        if not all(map(_quantity, groups)):
            continue
        prices = [total(line.quantity * line.price for line in own) / _quantity(own) for own in groups]
        whole, about = _quantity(groups[0]), more / (total(prices) or 1)
        for added in (rounded(about, 0), rounded(whole + about, 0) - whole):
            change = total(
                rounded((_quantity(own) + added) * price) - _net(own)
                for own, price in zip(groups, prices, strict=True)
            )
            if _fits(change, more, [line for own in groups for line in own], len(services)):
                how = f"{'więcej' if added > 0 else 'mniej'} o {polish.volume(abs(added))}"
                yield Explanation(Cause.QUANTITY, f"{_names(services)}: {how}", is_known=True)


def _other_prices(metered: _Metered, more: Decimal) -> Iterator[Explanation]:
    """By whole grosze, and by less than the price itself: of a service, or on one side of a price change."""
    tried = [(each, [line for s in each for line in metered[s]]) for each in reversed(_choices(metered))]
    tried += [((service,), [line]) for service, own in metered.items() if len(own) > 1 for line in own]
    for services, lines in tried:
        if (quantity := _quantity(lines)) > ZERO and abs(dearer := rounded(more / quantity)) < lines[0].price:
            change = total(rounded(line.quantity * (line.price + dearer)) - line.net for line in lines)
            if _fits(change, more, lines, len(services)):
                yield Explanation(Cause.PRICE, f"{_names(services)}: cena {_by(dearer, 'wyższa', 'niższa')}")
