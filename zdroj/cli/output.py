"""What a command answers: a JSON value for programs, and text for people."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.money import Sum
from zdroj.reports.common.table import Table


@dataclass(frozen=True, slots=True)
class Result:
    value: object
    text: str


def json_value(value: object) -> str:
    """ISO dates; amounts and volumes with a point and at least two decimals."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        whole, _, decimals = f"{value + 0:f}".partition(".")
        return f"{whole}.{decimals.rstrip('0').ljust(2, '0')}"
    raise TypeError(f"{type(value).__name__} has no JSON form")


def sums(total: Sum) -> dict[str, Decimal]:
    return {"net": total.net, "vat": total.vat, "gross": total.gross}


def table_text(table: Table) -> str:
    rows = [[column.title for column in table.columns]]
    for row in [*table.rows, *filter(None, [table.total])]:
        rows.append([column.text(cell) for column, cell in zip(table.columns, row, strict=True)])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.rjust(width) if column.kind.is_numeric else cell.ljust(width)
            for cell, width, column in zip(row, widths, table.columns, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join([table.title, *lines])
