"""The example sheets, saved in every way that an office saves them, give the same invoices."""

import csv
import io
import re
import unicodedata
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from tests.support.gmina import EXAMPLES, Gmina, day, expected_invoices
from tests.support.old_files import dbf, encoded
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.importing.import_debts import import_debts
from zdroj.core.services.importing.import_exchanges import import_exchanges
from zdroj.core.services.importing.import_history import import_history
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.import_trial import import_trial

DATE, NUMBER = re.compile(r"\d\d\.\d\d\.\d{4}"), re.compile(r"\d+(,\d+)?")
QUANTITIES = ("Stan", "Stan początkowy", "Ryczałt m3", "Stan końcowy", "Do zapłaty", "Brutto")
DATES = ("Data stanu", "Data odczytu", "Data wystawienia", "Termin płatności", "Data wymiany")


def as_date(text):
    return datetime.strptime(text, "%d.%m.%Y").date()


def as_csv(rows, encoding="utf-8", delimiter=";"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    # The older code pages have no typographic quotation marks.
    return encoded(text.getvalue() if "utf" in encoding else re.sub("[„”]", "'", text.getvalue()), encoding)


def as_excel_types_it(cell):
    """Numbers lose their leading zeros on the way."""
    if DATE.fullmatch(cell):
        return as_date(cell)
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else cell


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([as_excel_types_it(cell) for cell in row])
    return saved(book)


def as_xls(rows):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    sheet = book.add_sheet("Arkusz1")
    for number, row in enumerate(rows):
        for at, cell in enumerate(map(as_excel_types_it, row)):
            sheet.write(number, at, cell, *[dated] * isinstance(cell, date))
    return saved(book)


def as_ods(rows):
    book, table = OpenDocumentSpreadsheet(), Table(name="Arkusz1")
    for row in rows:
        table.addElement(line := TableRow())
        for text in row:
            value = as_excel_types_it(text)
            if isinstance(value, date):
                cell = TableCell(valuetype="date", datevalue=value.isoformat())
            else:
                cell = (
                    TableCell(valuetype="string")
                    if value == text
                    else TableCell(valuetype="float", value=value)
                )
            cell.addElement(P(text=text))
            line.addElement(cell)
    book.spreadsheet.addElement(table)
    return saved(book)


def as_dbf(rows):
    """Names are cut to ten plain capitals."""
    kinds = ["N" if h in QUANTITIES else "D" if h in DATES else "C" for h in rows[0]]
    names = [without_polish_letters(h).upper().replace(" ", "_")[:10] for h in rows[0]]
    spell = {
        "N": lambda cell: cell.replace(",", "."),
        "D": lambda cell: cell and f"{as_date(cell):%Y%m%d}",
        "C": lambda cell: re.sub("[„”]", "'", cell),
    }
    fields = [(name, kind, {"N": 12, "D": 8, "C": 80}[kind]) for name, kind in zip(names, kinds, strict=True)]
    return dbf(
        fields, [[spell[kind](cell) for kind, cell in zip(kinds, row, strict=True)] for row in rows[1:]]
    )


def changed(rows, columns, change):
    header, *body = rows
    return [
        header,
        *([change(c) if c and h in columns else c for h, c in zip(header, row, strict=True)] for row in body),
    ]


def dated(spell):
    return lambda rows: as_csv(changed(rows, DATES, lambda text: spell(as_date(text))))


def with_spaces(text):
    whole, comma, fraction = text.partition(",")
    return f"{int(whole):,}".replace(",", "\u00a0") + comma + fraction


def without_polish_letters(text):
    return unicodedata.normalize("NFKD", text.replace("ł", "l")).encode("ascii", "ignore").decode()


def with_title_gaps_and_total(rows):
    blank = [""] * len(rows[0])
    return [
        ["Zestawienie za III kwartał"],
        blank,
        *rows[:5],
        blank,
        [],
        *rows[5:],
        ["Razem", *blank[2:], "12345"],
    ]


FORMS = {
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "dbf": as_dbf,
    **{
        encoding: lambda rows, encoding=encoding: as_csv(rows, encoding)
        for encoding in (
            "utf-8",
            "utf-8-sig",
            "utf-16",
            "utf-16-be",
            "cp1250",
            "iso-8859-2",
            "cp852",
            "mazovia",
        )
    },
    "commas": lambda rows: as_csv(rows, delimiter=","),
    "tabs": lambda rows: as_csv(rows, "utf-16", "\t"),
    "decimal point": lambda rows: as_csv(
        changed(rows, QUANTITIES, lambda c: c.replace(",", ".")), delimiter=","
    ),
    "spaces in thousands": lambda rows: as_csv(changed(rows, QUANTITIES, with_spaces)),
    "iso dates": dated(date.isoformat),
    "slashes": dated(lambda day: f"{day:%d/%m/%Y}"),
    "short dates": dated(lambda day: f"{day.day}.{day.month}.{day:%y}"),
    "excel day numbers": dated(lambda day: (day - date(1899, 12, 30)).days),
    "title, gaps and total": lambda rows: as_csv(with_title_gaps_and_total(rows)),
    "title, gaps and total in xlsx": lambda rows: as_xlsx(with_title_gaps_and_total(rows)),
    "plain capital headers": lambda rows: as_csv(
        [[without_polish_letters(h).upper() for h in rows[0]], *rows[1:]]
    ),
    "numbered columns": lambda rows: as_csv([rows[0], range(1, len(rows[0]) + 1), *rows[1:]]),
    "units row": lambda rows: as_csv([rows[0], ["[m³]" * (h in QUANTITIES) for h in rows[0]], *rows[1:]]),
    "columns reversed": lambda rows: as_csv([row[::-1] for row in rows]),
    "nips with dashes": lambda rows: as_csv(
        changed(rows, ("NIP",), lambda c: f"{c[:3]}-{c[3:6]}-{c[6:8]}-{c[8:]}")
    ),
    "zeros eaten": lambda rows: as_csv(changed(rows, ("Nr odbiorcy",), lambda c: c.lstrip("0"))),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_the_sheets_gives_the_clean_ones_invoices(gmina, tmp_path, form):
    clean = {}
    for name in ("customers", "readings"):
        clean[name] = list(
            csv.reader((EXAMPLES / f"{name}.csv").read_text("utf-8").splitlines(), delimiter=";")
        )
        (tmp_path / name).write_bytes(FORMS[form](clean[name]))
    import_register(gmina.db, tmp_path / "customers")
    import_readings(gmina.db, tmp_path / "readings", gmina.today)
    gmina.run()

    def without_zeros(invoices):
        return {point: (customer.lstrip("0"), *rest) for point, (customer, *rest) in invoices.items()}

    assert without_zeros(gmina.invoiced()) == without_zeros(expected_invoices())
    buyers = {row[6]: (re.sub("[„”']", "", row[1]), row[2], row[3]) for row in clean["customers"]}
    for invoice in gmina.documents():
        party = invoice.buyer.party
        assert (re.sub("[„”']", "", party.name), party.nip, party.address) == buyers[invoice.point_numbers[0]]


OTHER_SHEETS = {
    "history": (
        import_history,
        ["Nr wodomierza;Data odczytu;Stan", "G1;30.03.2022;1200,5", "G1;01.12.2021;1100", "G2;30.03.2022;7"],
    ),
    "debts": (
        import_debts,
        [
            "Nr odbiorcy;Nr faktury;Data wystawienia;Termin płatności;Do zapłaty",
            "00001;12/ŚCIEKI/2022;01.04.2022;22.04.2022;1250,5",
            "00002;13/ŚCIEKI/2022;01.04.2022;22.04.2022;80",
        ],
    ),
    "trial": (
        lambda db, path, **more: import_trial(db, path, parse_period("2022-Q2"), day("2022-07-03"), **more)[
            0
        ],
        ["Nr odbiorcy;Nr faktury;Brutto", "00001;12/ŚCIEKI/2022;1250,5", "00002;13/ŚCIEKI/2022;80"],
    ),
    "exchanges": (
        lambda db, path, **more: import_exchanges(db, path, Gmina.today, **more),
        [
            "Stary wodomierz;Data wymiany;Stan końcowy;Nowy wodomierz",
            "G1;15.07.2022;1310,5;N1",
            "G2;01.08.2022;12;N2",
        ],
    ),
}


@pytest.fixture(scope="module")
def two_houses(tmp_path_factory):
    gmina = Gmina(tmp_path_factory.mktemp("dwa") / "gmina.db")
    gmina.point(G1=1300)
    gmina.point(G2=10)
    return gmina


@pytest.mark.parametrize("name", OTHER_SHEETS)
def test_each_form_of_the_other_sheets_gives_the_clean_ones_records(two_houses, tmp_path, name):
    run, lines = OTHER_SHEETS[name]

    def records(form):
        (tmp_path / name).write_bytes(FORMS[form]([line.split(";") for line in lines]))
        found = [
            each.record for each in run(two_houses.db, tmp_path / name, dry_run=True).outcomes if each.is_new
        ]
        return [replace(each, customer=each.customer.zfill(5)) if name == "trial" else each for each in found]

    clean = records("utf-8")
    assert len(clean) == len(lines) - 1
    assert [form for form in FORMS if records(form) != clean] == []
