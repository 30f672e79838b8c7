import io
from datetime import datetime
from decimal import Decimal as D

import openpyxl

from tests.support.gmina import day
from tests.support.pdf import page_texts, text_of
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.billing import corrections
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.register import rounds
from zdroj.core.services.register.routes import all_routes
from zdroj.reports.billing import batch
from zdroj.reports.common.report_files import report_pdf, report_xlsx
from zdroj.reports.common.table import Column, Kind, Report, Table
from zdroj.reports.register.route_sheets import route_sheets
from zdroj.reports.reporting.catalogue import quarter_report

Q3 = parse_period("2022-Q3")


def tables(gmina, period):
    report = quarter_report(gmina.db, parse_period(period))
    return {table.title: table for table in report.tables}


def test_every_breakdown_of_the_example_adds_up_to_its_invoices(example):
    example.run()
    found = tables(example, "2022-Q3")
    for title in ("Według usług", "Według grup taryfowych", "Według miejscowości", "Wodomierze i ryczałt"):
        sums = [sum(row[at] for row in found[title].rows) for at in (-3, -2, -1)]
        assert sums == list(found[title].total[-3:]) == [D("30484.39"), D("2438.72"), D("32923.11")]
    unbilled = found["Punkty bez faktury (6)"].rows
    assert sorted(row[0] for row in unbilled if "Brak odczytu" in row[3]) == ["P16", "P32", "P48"]


def test_a_quarter_stands_beside_the_previous_one_and_last_years(gmina):
    gmina.point(since="2021-06-30", sewage="", G1=0)
    gmina.point(sewage="", flat=2)
    for period, value in (
        ("2021-Q3", 10),
        ("2021-Q4", 11),
        ("2022-Q1", 12),
        ("2022-Q2", 32),
        ("2022-Q3", 56),
    ):
        gmina.read(str(parse_period(period).last), G1=value)
        gmina.run(period)
    found = tables(gmina, "2022-Q3")
    assert found["Na tle wcześniejszych okresów"].rows[0] == ("Woda m³", 30, 20, 50, 10, 200)
    assert [row[:2] for row in found["Wodomierze i ryczałt"].rows] == [("Wodomierze", 24), ("Ryczałt", 6)]


def test_a_later_correction_counts_in_the_quarter_of_its_invoice(gmina):
    gmina.point(sewage="", flat=2)
    gmina.run()
    corrections.cancel(gmina.db, "WOD/1/2022", corrections.Request("Pomyłka", day("2023-02-01")))
    assert tables(gmina, "2022-Q3")["Według usług"].total[-1] == 0
    assert tables(gmina, "2023-Q1")["Według usług"].rows == []


def test_an_empty_quarter_gives_a_report(gmina):
    assert "0 faktur i 0 korekt" in text_of(report_pdf(quarter_report(gmina.db, Q3)))


def test_a_workbook_holds_real_numbers_and_dates_and_no_formulas():
    columns = [Column("Nazwa"), Column("Dzień", Kind.DATE), Column("Kwota", Kind.AMOUNT)]
    report = Report("Lista", [Table("=Lista/1", columns, [("=1+1", day("2022-10-03"), D("12.50"))])])
    name, when, amount = list(openpyxl.load_workbook(io.BytesIO(report_xlsx(report))).active.rows)[-1]
    assert (name.value, name.data_type, when.value, amount.value) == (
        "=1+1",
        "s",
        datetime(2022, 10, 3),
        12.5,
    )


def sheets(gmina):
    return route_sheets(Q3, rounds.reading_round(gmina.db, Q3), all_routes(gmina.db), False)


def test_each_route_begins_a_page_of_the_readers_sheets(example):
    pages = page_texts(report_pdf(sheets(example)))
    routes = [route.name for route in all_routes(example.db)]
    assert [[route for route in routes if f"Trasa {route}" in page] for page in pages] == [
        [r] for r in routes
    ]


def test_the_readers_workbook_imports_back_once_filled_in(example, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(report_xlsx(sheets(example))))
    for row in (row for sheet in book for row in sheet.rows if row[2].value in ("G000016", "G000032")):
        row[6].value, row[7].value = datetime(2022, 10, 1), row[4].value + 10
    book.save(tmp_path / "trasy.xlsx")
    done = import_readings(example.db, tmp_path / "trasy.xlsx", example.today)
    assert (done.imported, done.unknown_headers) == (2, [])
    assert [held.place.number for held in example.run().held] == ["P48"]


def test_a_large_batch_made_in_parts_has_the_same_pages(example, monkeypatch):
    example.run()
    whole = page_texts(batch.batch_pdf(example.db, range(1, 43)))
    monkeypatch.setattr(batch, "_IN_MEMORY", 20)
    assert page_texts(batch.batch_pdf(example.db, range(1, 43))) == whole
