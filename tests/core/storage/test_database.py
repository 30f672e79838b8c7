import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy.exc import IntegrityError

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.storage import migrate, schema
from zdroj.core.storage.database import Database


def test_the_migrations_build_todays_schema(gmina):
    assert ScriptDirectory(str(migrate.SCRIPTS)).get_current_head() == migrate.HEAD
    with gmina.db.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_commits_are_durable_and_foreign_keys_hold(gmina):
    with gmina.db.write() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 3
        with pytest.raises(IntegrityError, match="FOREIGN KEY"):
            connection.exec_driver_sql("INSERT INTO refund_requests VALUES (1, 77, '2022-01-01')")


@pytest.mark.parametrize("table", ["invoices", "invoice_lines", "invoice_documents", "entries"])
@pytest.mark.parametrize("change", ["DELETE FROM {}", "UPDATE {} SET rowid = rowid"])
def test_the_database_itself_refuses_to_change_an_invoice_or_an_entry(example, table, change):
    example.run()
    example.pay(1, 5, "2022-10-05")
    with closing(sqlite3.connect(example.path)) as connection, pytest.raises(sqlite3.IntegrityError):
        connection.execute(change.format(table))


@pytest.mark.parametrize("content", [b"x", b"Nr odbiorcy;Odbiorca\n" * 100, b"%PDF-1.4" + bytes(4088)])
def test_a_file_that_is_no_database_is_left_alone(tmp_path, content):
    path = tmp_path / "plik.db"
    path.write_bytes(content)
    with pytest.raises(Refusal, match="nie jest bazą danych"):
        Database.open(path, create=True)
    assert path.read_bytes() == content


def test_another_programs_database_is_left_alone(tmp_path):
    path = tmp_path / "obca.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE notes (text)")
    content = path.read_bytes()
    with pytest.raises(Refusal, match="nie jest bazą danych programu Zdrój"):
        Database.open(path, create=True)
    assert path.read_bytes() == content


def test_a_database_from_a_newer_version_is_refused(gmina):
    with gmina.db.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Refusal, match="z nowszej wersji"):
        Database.open(gmina.path)
