"""Another program's invoices for a period, paired with those worked out here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.billing.invoice import Line, Section, lines_of
from zdroj.core.domain.common.money import Sum, added, total
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.tariffs.tariff import Service


@dataclass(frozen=True, slots=True)
class Theirs:
    """One of the other program's invoices. Stored as JSON under these field names."""

    customer: str
    gross: Decimal
    point: str = ""
    water: Decimal | None = None
    sewage: Decimal | None = None
    number: str = ""


@dataclass(frozen=True, slots=True)
class Ours:
    customer: str
    sections: tuple[Section, ...]
    total: Sum

    @property
    def points(self) -> list[str]:
        return [section.place.number for section in self.sections if section.place]


@dataclass(frozen=True, slots=True)
class Pair:
    """Usually one invoice against one. Where the programs join points differently, their sums."""

    theirs: tuple[Theirs, ...]
    ours: tuple[Ours, ...]

    @property
    def customer(self) -> str:
        return (self.ours or self.theirs)[0].customer

    @property
    def points(self) -> list[str]:
        return [point for each in self.ours for point in each.points] or [
            e.point for e in self.theirs if e.point
        ]

    @property
    def their_gross(self) -> Decimal:
        return total(each.gross for each in self.theirs)

    @property
    def our_total(self) -> Sum:
        return added(each.total for each in self.ours)

    @property
    def lines(self) -> list[Line]:
        return [line for each in self.ours for line in lines_of(each.sections)]

    def their_quantity(self, service: Service) -> Decimal | None:
        given = [each.water if service is Service.WATER else each.sewage for each in self.theirs]
        return None if None in given else total(filter(None, given))

    def our_quantity(self, service: Service) -> Decimal:
        return total(line.quantity for line in self.lines if line.service is service)

    @property
    def differing_quantities(self) -> list[tuple[Service, Decimal, Decimal]]:
        """Theirs, then ours. A sheet seldom has more than two decimals."""
        both = ((s, self.their_quantity(s), self.our_quantity(s)) for s in (Service.WATER, Service.SEWAGE))
        is_same_sum = self.their_gross == self.our_total.gross
        return [
            (service, theirs, ours)
            for service, theirs, ours in both
            if theirs is not None and abs(theirs - ours) > (Decimal("0.005") if is_same_sum else 0)
        ]

    @property
    def is_same(self) -> bool:
        return self.their_gross == self.our_total.gross and not self.differing_quantities


def paired(theirs: Sequence[Theirs], ours: Sequence[Ours]) -> list[Pair]:
    """A pair may lack either side. An invoice for nothing needs no counterpart."""
    by_customer: dict[str, tuple[list[Theirs], list[Ours]]] = defaultdict(lambda: ([], []))
    for their in theirs:
        by_customer[number_key(their.customer)][0].append(their)
    for our in ours:
        by_customer[number_key(our.customer)][1].append(our)
    pairs = (pair for sides in by_customer.values() for pair in _of_one_customer(*sides))
    return [pair for pair in pairs if (pair.theirs and pair.ours) or pair.their_gross or pair.our_total.gross]


def _of_one_customer(theirs: list[Theirs], ours: list[Ours]) -> Iterator[Pair]:
    if all(each.point for each in theirs) and not _is_joint(theirs, ours):
        for our in list(ours):
            keys = set(map(number_key, our.points))
            if own := tuple(each for each in theirs if number_key(each.point) in keys):
                theirs = [each for each in theirs if number_key(each.point) not in keys]
                ours.remove(our)
                yield Pair(own, (our,))
    for their in list(theirs):
        if same := next((each for each in ours if Pair((their,), (each,)).is_same), None):
            theirs.remove(their)
            ours.remove(same)
            yield Pair((their,), (same,))
    if not (theirs and ours):
        yield from (Pair((each,), ()) for each in theirs)
        yield from (Pair((), (each,)) for each in ours)
    elif len(theirs) == len(ours):
        ranked = zip(
            sorted(theirs, key=lambda e: e.gross), sorted(ours, key=lambda e: e.total.gross), strict=True
        )
        yield from (Pair((their,), (our,)) for their, our in ranked)
    else:
        yield Pair(tuple(theirs), tuple(ours))


def _is_joint(theirs: Sequence[Theirs], ours: Sequence[Ours]) -> bool:
    """Their one invoice names one point, and is for all of them."""
    whole = total(each.total.gross for each in ours)
    return len(theirs) == 1 < len(ours) and abs(theirs[0].gross - whole) < 1
