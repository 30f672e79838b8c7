"""The council's subsidies, and the statement of what the gmina owes for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import NOT_TAXED, Sum, added, checked_number, vat_on
from zdroj.core.domain.common.periods import Span, checked_span
from zdroj.core.domain.common.progress import Progress, silent, stage
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import Operator
from zdroj.core.domain.tariffs.tariff import Subsidy, Tariffs
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import Request, repairing
from zdroj.core.services.office.office import read_office
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage import office as store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.reporting import sales as sale_store
from zdroj.core.storage.reporting.sales import Subsidised


@dataclass(frozen=True, slots=True)
class SubsidyStatement:
    operator: Operator
    issued: Span
    rows: list[tuple[Subsidised, Sum]]
    is_sample: bool
    is_internal: bool = False
    """The gmina is itself the seller, so there is nothing to tax."""

    @property
    def total(self) -> Sum:
        return added(owed for _, owed in self.rows)


def _checked(subsidy: Subsidy, tariffs: Tariffs) -> Subsidy:
    code, span = tariffs.checked_code(subsidy.service, subsidy.code, "groups"), checked_span(subsidy.span)
    if not checked_number(subsidy.per_m3, 2, "per_m3"):
        raise Refusal("Dopłata musi być większa od zera.", "per_m3")
    group = tariffs.nearest(span.first).tariff.groups.get((subsidy.service, code))
    if group and subsidy.per_m3 > max(group.prices):
        raise Refusal(f"Dopłata jest wyższa niż cena w grupie {code}.", "per_m3")
    for other in tariffs.subsidies:
        if (other.service, other.code) == (subsidy.service, code) and other.span.overlap(span):
            raise Refusal(f"Grupa {code} ma już dopłatę za dni {polish.days(other.span)}.", "first_day")
    return replace(subsidy, code=code, basis=checked_text(subsidy.basis, "basis", 120, required=False))


def change_subsidies(
    db: Database,
    new: Sequence[Subsidy],
    request: Request,
    *,
    instead_of: Subsidy | None = None,
    progress: Progress = silent,
) -> list[Issued]:
    """Invoices for days that are billed already get their corrections in the same transaction."""
    with repairing(db, request, if_needed=True) as repairer:
        connection = repairer.connection
        if instead_of:
            store.remove_subsidy(connection, instead_of.id)
        for subsidy in new:
            store.add_subsidy(connection, _checked(subsidy, read_tariffs(connection)))
        repairer.tariffs = read_tariffs(connection)
        since = min(subsidy.span.first for subsidy in (*new, instead_of) if subsidy)
        points = point_store.each(connection, stage(progress, 0, 2))
        repairer.snapshot.take([point.id for point in points if point.is_billed_on_or_after(since)], since)
        return repairer.repair(stage(progress, 1, 2))


def statement(db: Database, issued: Span) -> SubsidyStatement:
    with db.read() as connection:
        return read_statement(connection, issued)


def read_statement(connection: Connection, issued: Span) -> SubsidyStatement:
    """For the invoices and corrections issued in those days."""
    office, rows = read_office(connection), sale_store.subsidised(connection, checked_span(issued))
    owed = [
        (row, Sum(row.net, vat_on(row.net, NOT_TAXED if office.is_gmina else row.vat_rate))) for row in rows
    ]
    return SubsidyStatement(office.operator, issued, owed, office.is_demo, office.is_gmina)
