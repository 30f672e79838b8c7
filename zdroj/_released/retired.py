"""Released functions and methods that the project itself has no more use for."""

import pkgutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, cast

from zdroj.core.domain.billing.invoice import Section
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing.repairing import Repairer, Request, repairing
from zdroj.core.services.billing.snapshots import CurrentInvoice
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import settlements as settlement_store
from zdroj.core.storage.register.settlements import Settled


def late(name: str) -> Callable[..., Any]:
    """`name` is a module under `zdroj.gui`, a colon, and a function or class."""
    return lambda *arguments: pkgutil.resolve_name(f"zdroj.gui.{name}")(*arguments)


class Corrector(Repairer):
    def issue(
        self,
        standing: CurrentInvoice,
        after: tuple[Section, ...],
        *,
        buyer: Customer | None = None,
        cancels: bool = False,
        remarks: Sequence[str] = (),
    ) -> None:
        super().issue(standing, after, buyer=buyer, cancels=cancels, remarks=remarks)

    def settlements(self, standing: CurrentInvoice) -> list[Settled]:
        return super().settlements(standing)

    def rework(self, standing: CurrentInvoice, changed: Mapping[int, Mapping[Service, Decimal]]) -> None:
        """Repairs the invoice's settlements whose ids are in `changed`, with any newly agreed quantities."""
        for settled in self.settlements(standing):
            if settled.id in changed:
                self.set_forgiven(settled, False)
                self.force(
                    settled, {**dict(standing.latest.sections[settled.section].agreed), **changed[settled.id]}
                )
        self.repair()

    def follow_up(self, affected: Sequence[Settled], done: CurrentInvoice | None = None) -> None:
        """Repairs those settlements, but for those of the invoice that is `done`."""
        for settled in affected:
            if not done or settled.invoice_id != done.original.id:
                self.force(settled)
        self.repair()

    def revisit(self, point_id: int, days: Span) -> None:
        """Repairs the point's settlements that billed any of those days."""
        own = settlement_store.of_point(self.connection, point_id)
        self.follow_up([s for s in own if days.overlap(s.scope.days) or days.overlap(s.scope.days_of_use)])


@contextmanager
def correcting(db: Database, request: Request, *, if_needed: bool = False) -> Iterator[Corrector]:
    with repairing(db, request, if_needed=if_needed) as repairer:
        repairer.__class__ = Corrector
        yield cast(Corrector, repairer)
