"""Points as they are before a change, with what stands charged at them: what a repair starts from."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.billing.estimates import ends_in_estimate
from zdroj.core.domain.billing.invoice import Invoice, Section
from zdroj.core.domain.billing.repair import Repair
from zdroj.core.domain.billing.rescoping import Billed
from zdroj.core.domain.register.points import Point
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.database import Connection
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import settlements as settlement_store
from zdroj.core.storage.register.settlements import Settled


@dataclass(frozen=True, slots=True)
class CurrentInvoice:
    """An invoice as its corrections have left it."""

    original: Heading
    latest: Invoice

    @property
    def is_cancelled(self) -> bool:
        return bool(self.latest.correction and self.latest.correction.cancels)


def read_current(connection: Connection, original_ids: Sequence[int]) -> dict[int, CurrentInvoice]:
    chains = invoice_store.chains(connection, original_ids)
    latest = invoice_store.documents(connection, [chain[-1].id for chain in chains.values()])
    return {
        key: CurrentInvoice(chain[0], each) for (key, chain), each in zip(chains.items(), latest, strict=True)
    }


class Snapshot:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.points: dict[int, Point] = {}
        self.settled: dict[int, Settled] = {}
        self.billed: dict[int, list[Billed]] = {}
        """By point."""
        self._current_invoices: dict[int, CurrentInvoice] = {}

    def take(self, point_ids: Iterable[int], since: date = date.min) -> None:
        """With their buildings. Settlements that a change from `since` on can't reach are not examined."""
        ids = [key for key in dict.fromkeys(point_ids) if key not in self.points]
        points, settled = (
            point_store.load_some(self._connection, ids),
            settlement_store.of_points(self._connection, ids),
        )
        examined = {
            each.id: each for point in points for each in _within_reach(point, settled[point.id], since)
        }
        invoice_ids = {
            each.invoice_id for each in examined.values() if each.invoice_id
        } - self._current_invoices.keys()
        self._current_invoices |= read_current(self._connection, sorted(invoice_ids))
        for point in points:
            self.points[point.id] = point
            self.settled |= {each.id: each for each in settled[point.id]}
            self.billed[point.id] = [self._billed(each, each.id in examined) for each in settled[point.id]]
        if buildings := [point.building_id for point in points if point.building_id]:
            self.take(buildings)

    def _billed(self, settled: Settled, is_examined: bool) -> Billed:
        charged = None
        if is_examined and settled.invoice_id:
            charged = self._current_invoices[settled.invoice_id].latest.sections[settled.section]
        return Billed(
            settled.id,
            settled.scope,
            charged,
            settled.volume,
            by_run=settled.run_id is not None,
            is_forgiven=settled.is_forgiven,
            is_examined=is_examined,
        )

    def revisions(self, repair: Repair) -> list[tuple[CurrentInvoice, tuple[Section, ...]]]:
        """Each invoice that the repair changes, with all its sections as they should be; the oldest first."""
        sections: dict[int, list[Section]] = {}
        for restated in repair.restated:
            settled = self.settled[restated.billed.id]
            if restated.section and (key := settled.invoice_id):
                own = sections.setdefault(key, list(self._current_invoices[key].latest.sections))
                own[settled.section] = restated.section
        return [(self._current_invoices[key], tuple(sections[key])) for key in sorted(sections)]


def _within_reach(point: Point, settled: Sequence[Settled], since: date) -> Iterator[Settled]:
    """An estimate depends on what is read after it, and all of a building's settlements on its flats."""
    for each in settled:
        last_day = max(each.scope.days.last, each.scope.days_of_use.last)
        if last_day >= since or point.dwellings or ends_in_estimate(point, each.scope):
            yield each
