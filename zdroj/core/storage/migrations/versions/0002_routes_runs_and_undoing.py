"""Routes' own months, runs that can be undone, and forgiveness kept with the settlement."""

import json
import zlib
from collections import Counter
from decimal import Decimal
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_NEW_COLUMNS = (
    "routes ADD COLUMN read_month INTEGER",
    "points ADD COLUMN hold TEXT NOT NULL DEFAULT ''",
    "contracts ADD COLUMN first_run_after DATE",
    "memberships ADD COLUMN by_invoice BOOLEAN NOT NULL DEFAULT FALSE",
    "invoices ADD COLUMN run_id INTEGER CONSTRAINT fk_invoices_run_id REFERENCES runs (id)",
    "settlements ADD COLUMN run_id INTEGER CONSTRAINT fk_settlements_run_id REFERENCES runs (id)",
    "settlements ADD COLUMN section INTEGER NOT NULL DEFAULT 0",
    "settlements ADD COLUMN forgiven BOOLEAN NOT NULL DEFAULT FALSE",
)


def upgrade() -> None:
    _create_tables()
    for column in _NEW_COLUMNS:
        op.execute(f"ALTER TABLE {column}")
    op.create_index("ix_settlements_run_id", "settlements", ["run_id"])
    for change in ("UPDATE", "DELETE"):
        op.execute(
            f"CREATE TRIGGER no_{change.lower()}_annulments BEFORE {change} ON annulments "
            "BEGIN SELECT RAISE(ABORT, 'an annulment never changes'); END"
        )
    # Which months had gone into a JPK file was not recorded.
    op.execute(
        "INSERT INTO settings (key, value) SELECT 'jpk_unrecorded_up_to', CAST(id AS TEXT) FROM invoices "
        "ORDER BY id DESC LIMIT 1"
    )
    _place_settlements()
    _read_corrections()


def _create_tables() -> None:
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("period_first", sa.Date(), nullable=False),
        sa.Column("period_last", sa.Date(), nullable=False),
        sa.Column("issue_date", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_runs"),
    )
    op.create_table(
        "annulments",
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("annulled_on", sa.Date(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_annulments_invoice_id"),
        sa.PrimaryKeyConstraint("invoice_id", name="pk_annulments"),
    )
    op.create_table(
        "jpk_exports",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_invoice_id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_jpk_exports"),
    )
    op.create_table(
        "checked_warnings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("period_last", sa.Date(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_checked_warnings_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_checked_warnings"),
    )


def _place_settlements() -> None:
    """Gives each its section of its invoice, and its run: those of one period and issue date, in a row."""
    connection = op.get_bind()
    rows = connection.execute(
        sa.text(
            "SELECT s.id, s.invoice_id, s.period_first, s.period_last, s.last_day, i.from_run, i.issue_date "
            "FROM settlements s LEFT JOIN invoices i ON i.id = s.invoice_id ORDER BY s.id"
        )
    ).all()
    runs: list[dict[str, Any]] = []
    sections: Counter[int] = Counter()
    placed = []
    for key, invoice_id, first, last, last_day, from_run, issue_date in rows:
        run_id = None
        if from_run or (invoice_id is None and last_day == last):
            run = runs[-1] if runs else None
            is_same = run and (run["first"], run["last"]) == (first, last)
            if not run or not is_same or (issue_date and run["issued"] not in (None, issue_date)):
                runs.append(run := {"id": len(runs) + 1, "first": first, "last": last, "issued": None})
            run["issued"], run_id = run["issued"] or issue_date, run["id"]
        placed.append({"id": key, "run": run_id, "section": sections[invoice_id] if invoice_id else 0})
        sections[invoice_id] += 1
    if runs:
        connection.execute(
            sa.text("INSERT INTO runs VALUES (:id, :first, :last, coalesce(:issued, :last))"), runs
        )
    if placed:
        connection.execute(
            sa.text("UPDATE settlements SET run_id = :run, section = :section WHERE id = :id"), placed
        )


def _read_corrections() -> None:
    """Forgiveness, and an estimate's corrected quantity, stood only in the corrections themselves."""
    connection = op.get_bind()
    forgiven: dict[tuple[int, int], bool] = {}
    latest: dict[int, list[dict[str, Any]]] = {}
    for original_id, packed in connection.execute(
        sa.text(
            "SELECT original_id, document FROM invoices JOIN invoice_documents ON invoice_id = id "
            "WHERE original_id IS NOT NULL ORDER BY id"
        )
    ).all():
        try:
            document = json.loads(zlib.decompress(packed))
        except (zlib.error, ValueError):
            continue  # `check` names a damaged document; it mustn't keep the database from opening
        latest[original_id] = document["sections"]
        for index, section in enumerate(document["sections"]):
            is_zero = not any(Decimal(line["quantity"]) for line in section["lines"])
            was = forgiven.get((original_id, index), False)
            forgiven[original_id, index] = document["correction"]["cancels"] or (was and is_zero)
    for (invoice_id, index), is_forgiven in forgiven.items():
        where = {"invoice": invoice_id, "section": index}
        here = "invoice_id = :invoice AND section = :section"
        if is_forgiven:
            connection.execute(sa.text(f"UPDATE settlements SET forgiven = TRUE WHERE {here}"), where)
        elif connection.scalar(sa.text(f"SELECT id FROM settlements WHERE {here}"), where):
            _estimate_anew(latest[invoice_id][index])


def _estimate_anew(section: dict[str, Any]) -> None:
    """Where the water is one meter's, and no later invoice has started from the estimate."""
    water = dict(section["agreed"]).get("water")
    mains = [use for use in section["meters"] if use["kind"] == "main"]
    if water is None or len(mains) != 1 or mains[0]["end"]["kind"] != "estimate":
        return
    if section["flats"] or section["dwellings"] or section["declared"]:
        return
    (use,) = mains
    value = Decimal(use["end"]["value"]) - Decimal(use["volume"]) + Decimal(water)
    op.get_bind().execute(
        sa.text(
            "UPDATE readings SET value = :value WHERE meter_id = :meter AND read_on = :on AND NOT voided "
            "AND NOT EXISTS (SELECT 1 FROM settled_meters WHERE meter_id = :meter AND start_on = :on)"
        ),
        {"value": int(value * 1000), "meter": use["meter_id"], "on": use["end"]["on"]},
    )
