"""What new settlements mean for earlier invoices: too high an estimate, or a flat that is billed again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from zdroj.core.domain.billing.invoice import Dues, Invoice
from zdroj.core.domain.billing.repair import Change, Repair, repair
from zdroj.core.domain.billing.run import Settlement
from zdroj.core.domain.billing.usage import Cause, Hold
from zdroj.core.domain.receivables.heirs import passed_already
from zdroj.core.domain.register.scope import Scope
from zdroj.core.domain.tariffs.tariff import Tariffs
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import Repairer, Request, correction_of
from zdroj.core.services.billing.snapshots import Snapshot
from zdroj.core.storage.database import Connection
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import points as point_store

REASON = "Rozliczenie zużycia według późniejszego odczytu wodomierza"


class EarlierInvoices:
    def __init__(self, connection: Connection, tariffs: Tariffs) -> None:
        self._connection, self._tariffs = connection, tariffs
        self._snapshot, self._found = Snapshot(connection), Repair()

    def take(self, new: Sequence[Settlement]) -> dict[int, Hold]:
        """Works the repair out. Returns, by id, the points that can't be billed for what it would take."""
        self._snapshot.take(self._reaching_back(new))
        added: dict[int, list[Scope]] = defaultdict(list)
        for each in new:
            added[each.section.point_id or 0].append(each.scope)
        by_building: dict[int, list[Change]] = defaultdict(list)
        for key, point in self._snapshot.points.items():
            change = Change(point, point, self._snapshot.billed[key], added=added[key])
            by_building[point.building_id or key].append(change)
        held: dict[int, Hold] = {}
        for changes in by_building.values():
            try:
                self._check_heirs(found := repair(changes, self._tariffs))
                self._found.restated += found.restated
            except Hold as hold:
                held |= dict.fromkeys((change.after.id for change in changes), hold)
        return held

    def _check_heirs(self, found: Repair) -> None:
        for current, _ in self._snapshot.revisions(found):
            if ledger.is_inherited(self._connection, current.original.id):
                why = passed_already(current.latest.buyer)
                raise Hold(Cause.HEIRS, f"Trzeba skorygować fakturę {current.original.number}. {why}")

    def _reaching_back(self, new: Sequence[Settlement]) -> list[int]:
        sections = [each.section for each in new]
        ids = [s.point_id or 0 for s in sections if any(use.start.is_estimate for use in s.meters)]
        if flats := [section for section in sections if section.is_dwelling]:
            billed_until = point_store.buildings_billed_until(self._connection)
            ids += [
                s.point_id or 0
                for s in flats
                if min(s.days.first, s.days.last) <= billed_until.get(s.point_id or 0, date.min)
            ]
        return ids

    def corrections(self, issue_date: date) -> list[Invoice]:
        """As they would be issued, but for their numbers."""
        drafts = [
            replace(current.latest, sections=sections, correction=correction_of(current, REASON))
            for current, sections in self._snapshot.revisions(self._found)
        ]
        return [replace(each, number="", issue_date=issue_date, dues=Dues()) for each in drafts]

    def correct(self, issue_date: date, run_id: int | None = None) -> list[Issued]:
        repairer = Repairer(self._connection, Request(REASON, issue_date, arose_on=issue_date), run_id)
        repairer.carry_out(self._snapshot, self._found)
        return repairer.issued
