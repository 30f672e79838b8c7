"""Each format's database, of invented data, opens whole."""

import json
import lzma
import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest

from tests.formats.make import HERE, facts
from tests.support.books import all_reports, assert_reports_agree
from tests.support.gmina import day
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.office import check, office, restore
from zdroj.core.services.receivables import payments
from zdroj.core.storage.migrate import HEAD
from zdroj.reports.reporting.saved_reports import unpacked


@pytest.mark.parametrize("revision", sorted({HEAD, *(path.stem for path in HERE.glob("*.json"))}))
@pytest.mark.parametrize("as_backup", [False, True])
def test_a_kept_database_holds_what_it_did_and_takes_new_work(tmp_path, revision, as_backup):
    (path := tmp_path / "stara.db").write_bytes(lzma.decompress((HERE / f"{revision}.db.xz").read_bytes()))
    if as_backup:
        restore.restore(path, path := tmp_path / "nowa.db")
    db = office.open_office(path)
    assert facts(db) == json.loads((HERE / f"{revision}.json").read_text("utf-8"))
    payments.pay(db, 1, Decimal(5), day("2026-12-01"))
    assert check.problems(db) == []
    assert_reports_agree(db, parse_period("2026-Q4"))


def test_a_quarter_closed_under_the_first_release_shows_its_saved_figures(tmp_path):
    (path := tmp_path / "stara.db").write_bytes(lzma.decompress((HERE / "0001.db.xz").read_bytes()))
    with closing(sqlite3.connect(path)) as old:
        ((kept,),) = old.execute("SELECT reports FROM closings")
    saved, shown = unpacked(kept), all_reports(office.open_office(path), parse_period("2026-Q3"))
    assert len(saved) == 10
    for name, report in saved.items():
        assert [(t.title, t.rows, t.total) for t in shown[name].tables] == [
            (t.title, t.rows, t.total) for t in report.tables
        ]
