from datetime import date
from decimal import Decimal as D

import pytest

from tests.support.old_files import dbf, encoded
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import encodings
from zdroj.core.exchange.sheets.grids import read_grids
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.imports import FaultySheet

READINGS = [("NR_LICZNIK", "C", 8), ("DATA_ODCZY", "D", 8), ("STAN", "N", 6)]
PANGRAM = "Zażółć gęślą jaźń ZAŻÓŁĆ GĘŚLĄ JAŹŃ"


def rows_of(folder, content):
    (folder / "DANE.DBF").write_bytes(content)
    return read_grids(folder / "DANE.DBF")[0].rows


@pytest.mark.parametrize("encoding", ["mazovia", "cp852", "cp1250", "iso-8859-2", "utf-8"])
@pytest.mark.parametrize("text", [PANGRAM, "Miejscowość;Łąkowo", "ŻAK;KOZŁOWSKI;DĄBROWSKA"])
def test_the_letters_tell_the_code_page(tmp_path, text, encoding):
    assert encodings.decode(encoded(text, encoding)) == text
    assert rows_of(tmp_path, dbf([("NAZWA", "C", 60)], [[text]], encoding)) == [["NAZWA"], [text]]


@pytest.mark.parametrize("text", ["Stan;1\u00a0234", "O’Neil", "wg § 5 umowy"])
def test_windows_punctuation_is_not_taken_for_mazovias_letters(text):
    assert encodings.decode(text.encode("cp1250")) == text


def test_fields_keep_their_types_and_deleted_records_stay_out(tmp_path):
    fields = [("NR", "C", 5), ("DATA", "D", 8), ("SALDO", "N", 12), ("ZGODA", "L", 1)]
    records = [["00017", "20220930", "-1234.567", "T"], ["2", "", "1", "T"], ["3", "", "", "F"], [""] * 4]
    assert rows_of(tmp_path, dbf(fields, records, deleted=[1]))[1:] == [
        ["00017", date(2022, 9, 30), D("-1234.567"), "tak"],
        ["3", "", "", "nie"],
        ["", "", "", ""],
    ]


def test_a_memo_comes_from_its_own_file(tmp_path):
    (folder := tmp_path / "kopia [stara]").mkdir()
    content = dbf([("OPIS", "M", 10)], [["1"], [""]])
    assert "DBT" in rows_of(folder, content)[1][0].cause
    (folder / "DANE.DBT").write_bytes(bytes(512) + encoded("Zły pies,\r\nzadzwonić", "mazovia") + b"\x1a\x1a")
    assert rows_of(folder, content)[1:] == [["Zły pies, zadzwonić"], [""]]


def test_an_overflowed_number_and_an_impossible_date_are_named(gmina, tmp_path):
    gmina.point(G1=0, G2=0)
    (tmp_path / "o.dbf").write_bytes(dbf(READINGS, [["G1", "20220930", "******"], ["G2", "20220931", "5"]]))
    with pytest.raises(FaultySheet) as refusal:
        import_readings(gmina.db, tmp_path / "o.dbf", gmina.today)
    overflow, day = refusal.value.faults
    assert (overflow.row, overflow.column, day.row, day.column) == (2, "Stan", 3, "Data odczytu")
    assert "gwiazdki" in overflow.cause
    assert "20220931" in day.cause


def test_a_table_cut_anywhere_is_refused(gmina, tmp_path):
    gmina.point(G1=0, G2=0)
    whole = dbf(READINGS, [["G1", "20220930", "15"], ["G2", "20220930", "25"]])
    for length in range(len(whole) - 1):
        (tmp_path / "o.dbf").write_bytes(whole[:length])
        with pytest.raises(Refusal) as refusal:
            import_readings(gmina.db, tmp_path / "o.dbf", gmina.today, dry_run=True)
    assert "urwany: ma 1 z 2 wierszy" in str(refusal.value)


def test_a_record_with_a_damaged_mark_is_not_passed_over(tmp_path):
    with pytest.raises(Refusal, match="uszkodzony"):
        rows_of(tmp_path, dbf(READINGS, [["G1", "20220930", "15"]]).replace(b" G1", b"?G1"))
