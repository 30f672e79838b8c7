"""Commands that make reports."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from zdroj.cli.arguments import Commands
from zdroj.cli.output import Result, sums, table_text
from zdroj.core.services.office.office import open_office
from zdroj.core.services.reporting import quarter_figures, quarterly
from zdroj.reports.common.report_files import save_report
from zdroj.reports.reporting.catalogue import REPORTS, report_from


def declare(commands: Commands) -> None:
    commands.group("report", "raporty")
    for name, (title, _) in REPORTS.items():
        parser = commands.add(f"report {name}", title, partial(_report, name))
        parser.add_period()
        parser.add_argument("--out", type=Path, metavar="PLIK", help="plik .pdf albo .xlsx")


def _sales(quarter: quarterly.Quarter) -> dict[str, object]:
    sales = quarterly.grouped(quarter.sales, lambda sale: (sale.service, sale.group))
    return {
        "sales": [
            {"service": service, "group": group or None, "volume": figures.volume, **sums(figures.total)}
            for (service, group), figures in sales.items()
        ],
        **sums(quarterly.summed(quarter.sales).total),
        "not_billed": [{"point": each.place.number, "reason": each.reason} for each in quarter.unbilled],
    }


def _report(name: str, options: Namespace) -> Result:
    with quarter_figures.opened(open_office(options.db), options.period) as figures:
        report, value = report_from(figures, name), _sales(figures.figures) if name == "quarterly" else {}
    value["tables"] = [
        {"title": t.title, "columns": [each.title for each in t.columns], "rows": t.rows, "total": t.total}
        for t in report.tables
    ]
    if options.out:
        save_report(report, options.out)
        return Result(value, f"Zapisano raport: {options.out}")
    return Result(value, "\n\n".join([report.title, *map(table_text, report.tables)]))
