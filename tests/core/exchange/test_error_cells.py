"""A failed formula is never read as an empty cell."""

import io
import zipfile

import openpyxl
import pytest
import xlwt

from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.imports import FaultySheet

FAILED = "#N/A"
CUSTOMER = ["Nr odbiorcy", "Odbiorca", "Adres", "Kod pocztowy", "Miejscowość"]
REGISTER = [
    [*CUSTOMER, "Grupa woda", "Ryczałt", "Data stanu", "Saldo"],
    ["7", "Jan", "Polna 1", "99-999", "Łąkowo", "W1", "3", "30.06.2022", ""],
    ["8", "Ewa", "Polna 2", "99-999", "Łąkowo", "W1", "3", "30.06.2022", FAILED],
]
READINGS = [["Nr wodomierza", "Data", "Stan"], ["G1", "29.09.2022", ""], ["G1", "30.09.2022", FAILED]]
BANK = [["Data", "Kwota", "Tytuł"], ["01.09.2022", "5", "woda"], ["01.09.2022", "7", FAILED]]
_ODS = """<o:document-content xmlns:o="{0}office:1.0" xmlns:office="{0}office:1.0" xmlns:table="{0}table:1.0"
xmlns:text="{0}text:1.0" xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
<office:body><office:spreadsheet><table:table table:name="Dane">{1}</table:table></office:spreadsheet>
</office:body></o:document-content>"""


def as_csv(path, rows):
    path.write_text("\n".join(map(";".join, rows)), "utf-8")


def as_xlsx(path, rows):
    book = openpyxl.Workbook()
    book.active.append([FAILED])
    book.active.sheet_state = "hidden"
    book.active = book.create_sheet("Dane")
    for row in rows:
        book.active.append([cell or None for cell in row])
    book.save(path)


def as_xls(path, rows):
    sheet = (book := xlwt.Workbook()).add_sheet("Dane")
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            if cell == FAILED:
                sheet.row(number).set_cell_error(at, 0x2A)
            elif cell:
                sheet.write(number, at, cell)
    book.save(path)


def as_ods(path, rows):
    """The way LibreOffice marks an error."""

    def cell(text):
        error = ' office:string-value="" calcext:value-type="error"' * (text == FAILED)
        return (
            f'<table:table-cell office:value-type="string"{error}><text:p>{text}</text:p></table:table-cell>'
        )

    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", _ODS.format("urn:oasis:names:tc:opendocument:xmlns:", lines))
    path.write_bytes(content.getvalue())


def faults(run):
    with pytest.raises(FaultySheet) as refusal:
        run()
    return refusal.value.faults


FORMS = pytest.mark.parametrize("save", [as_csv, as_xlsx, as_xls, as_ods])


@FORMS
def test_every_import_names_the_failed_cell(gmina, tmp_path, save):
    gmina.point(G1=0)
    before, path = gmina.dump(), tmp_path / "arkusz"
    for rows, run, column in (
        (REGISTER, lambda: import_register(gmina.db, path), "Saldo początkowe"),
        (READINGS, lambda: import_readings(gmina.db, path, gmina.today), "Stan"),
        (BANK, lambda: import_bank(gmina.db, path), "Tytuł"),
    ):
        save(path, rows)
        (fault,) = faults(run)
        assert (fault.row, fault.column) == (3, column)
        assert "błąd arkusza „#N/A”" in fault.cause
    assert gmina.dump() == before


@FORMS
def test_an_error_in_a_total_or_a_column_left_out_stops_nothing(gmina, tmp_path, save):
    gmina.point(G1=0)
    rows = [[*READINGS[0], "Zwykle"], ["G1", "30.09.2022", "5", FAILED], ["Razem", "", FAILED, ""]]
    save(tmp_path / "arkusz", rows)
    assert import_readings(gmina.db, tmp_path / "arkusz", gmina.today).imported == 1


@pytest.mark.parametrize("shown", ["#N/D", "#N/D!", "#ARG!", "#DZIEL/0!", "#NAZWA?", "Błąd:502", "#####"])
def test_errors_saved_as_text_by_a_polish_spreadsheet(gmina, tmp_path, shown):
    as_csv(tmp_path / "arkusz", [REGISTER[0], ["7", shown, *REGISTER[1][2:]]])
    (fault,) = faults(lambda: import_register(gmina.db, tmp_path / "arkusz"))
    assert (fault.column, f"„{shown}”" in fault.cause) == ("Odbiorca", True)


def test_a_formula_that_was_never_calculated_is_no_empty_cell(gmina, tmp_path):
    as_xlsx(tmp_path / "arkusz", [REGISTER[0], [*REGISTER[1][:-1], "=100+20"]])
    (fault,) = faults(lambda: import_register(gmina.db, tmp_path / "arkusz"))
    assert (fault.row, fault.column, "formułę bez wyniku" in fault.cause) == (2, "Saldo początkowe", True)
