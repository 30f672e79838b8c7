"""Each format's database, of invented data, opens whole."""

import json
import lzma
from decimal import Decimal

import pytest

from tests.formats.make import HERE, facts
from tests.support.books import assert_reports_agree
from tests.support.gmina import day
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.office import check, office, restore
from zdroj.core.services.receivables import payments
from zdroj.core.storage.migrate import HEAD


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
