"""The statement of subsidies that the gmina owes."""

from zdroj.core.domain.common import polish
from zdroj.core.services.billing.subsidies import SubsidyStatement
from zdroj.reports.billing.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_COLUMNS = (
    Column("Usługa"),
    Column("Grupa", width=14),
    Column("Ilość m³", Kind.QUANTITY),
    Column("Dopłata do m³", Kind.AMOUNT),
    *SUM_COLUMNS,
)


def subsidy_report(statement: SubsidyStatement) -> Report:
    rows: list[Row] = [
        (row.service.label, row.group, row.quantity, row.per_m3, *sum_cells(owed))
        for row, owed in statement.rows
    ]
    table = Table(
        "Dopłaty należne od gminy", _COLUMNS, rows, ("Razem", None, None, None, *sum_cells(statement.total))
    )
    notes = [
        f"{statement.operator.party.name}, NIP {statement.operator.party.nip}",
        f"Faktury i korekty wystawione w dniach {polish.days(statement.issued)}. Kwoty w złotych. "
        "Netto to suma dopłat pokazanych na fakturach, każda zaokrąglona do grosza.",
        "Sprzedawcą jest sama gmina, więc dopłata nie podlega VAT."
        if statement.is_internal
        else "VAT od dopłaty jest należny w miesiącu jej otrzymania.",
    ]
    return Report(
        f"Zestawienie dopłat: {polish.period(statement.issued)}", [table], notes, statement.is_sample
    )
