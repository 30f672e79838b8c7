"""The list of a quarter's reports, and closing the quarter with all of them saved."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import added
from zdroj.core.domain.common.periods import Span, period_code
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.reporting.figure_sources import FigureSource
from zdroj.core.exchange.files import make_folder
from zdroj.core.services.office.office import Database
from zdroj.core.services.reporting import closing
from zdroj.core.services.reporting.quarter_figures import QuarterFigures, opened
from zdroj.reports.billing.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.common.report_files import save_report
from zdroj.reports.common.table import Column, Kind, Report, Row, Table
from zdroj.reports.reporting import quarterly, saved_reports, treasurer, water

REPORTS: dict[str, tuple[str, Callable[[QuarterFigures], Report]]] = {
    "quarterly": ("Raport kwartalny", quarterly.quarterly_report),
    "vat": ("Rejestr sprzedaży VAT", treasurer.vat_register),
    "turnover": ("Obroty i salda", treasurer.turnover_report),
    "budget": ("Dane do Rb-27S i Rb-N", treasurer.budget_report),
    "postings": ("Zestawienie do księgowania", treasurer.postings),
    "purposes": ("Dane dla Wód Polskich", water.purposes_report),
    "statistics": ("Dane dla GUS", water.statistics_report),
    "application": ("Sprzedaż z 36 miesięcy", water.application_report),
    "water": ("Bilans wody", water.balance_report),
    "visits": ("Warto odwiedzić", water.visits_report),
}


def report_from(books: QuarterFigures, name: str) -> Report:
    """A closed quarter's is the one saved then, with what was issued for it later shown apart."""
    report = saved_reports.unpacked(books.kept_reports()).get(name)
    if books.closing is None or report is None:
        return REPORTS[name][1](books)
    last_id, tables = books.closing.last_invoice_id, list(report.tables)
    for at, table in enumerate(tables):
        then = [
            FigureSource(replace(d.lines, up_to_id=last_id)) if d and d.lines else d for d in table.drills
        ]
        tables[at] = replace(table, drills=then)
    if later := [each for each in books.billed if each.id > last_id]:
        rows: list[Row] = [(h.number, h.issue_date, h.buyer_name, *sum_cells(h.total)) for h in later]
        columns = (
            Column("Dokument", width=16),
            Column("Data", Kind.DATE),
            Column("Nabywca", width=28),
            *SUM_COLUMNS,
        )
        total = ("Razem", None, None, *sum_cells(added(each.total for each in later)))
        drills = [FigureSource(invoice_id=each.id) for each in later]
        tables.append(
            Table("Wystawione po zamknięciu, nieujęte powyżej", columns, rows, total, drills=drills)
        )
    notes = [*report.notes, f"Stan z dnia zamknięcia kwartału: {polish.day(books.closing.closed_on)}."]
    return replace(report, tables=tables, notes=notes)


def quarter_report(
    db: Database, quarter: Span, name: str = "quarterly", progress: Progress = silent
) -> Report:
    with opened(db, quarter, progress) as books:
        return report_from(books, name)


def _save_all(books: QuarterFigures, folder: Path) -> dict[str, Report]:
    reports = {name: report_from(books, name) for name in REPORTS}
    make_folder(folder)
    for number, (name, report) in enumerate(reports.items(), 1):
        for suffix in ("pdf", "xlsx"):
            save_report(report, folder / f"{number:02} {REPORTS[name][0]}.{suffix}")
    return reports


def folder_for(quarter: Span, parent: Path) -> Path:
    return parent / f"Raporty {period_code(quarter)}"


def save_all(db: Database, quarter: Span, parent: Path, progress: Progress = silent) -> None:
    with opened(db, quarter, progress) as books:
        _save_all(books, folder_for(quarter, parent))


def close_quarter(
    db: Database, quarter: Span, today: date, parent: Path, progress: Progress = silent
) -> None:
    closing.close(
        db,
        quarter,
        today,
        lambda books: saved_reports.packed(_save_all(books, folder_for(quarter, parent))),
        progress,
    )
