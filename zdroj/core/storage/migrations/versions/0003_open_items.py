"""Costs and named items on accounts, steps of collection, the cash book, and who entered what."""

import json
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_NEW_COLUMNS = (
    "entries ADD COLUMN cost TEXT",
    "entries ADD COLUMN title TEXT NOT NULL DEFAULT ''",
    "entries ADD COLUMN interest BIGINT NOT NULL DEFAULT 0",
    "entries ADD COLUMN collector TEXT NOT NULL DEFAULT ''",
    *(
        f"{table} ADD COLUMN {column} TEXT"
        for table in ("invoices", "annulments", "entries", "letters")
        for column in ("made_by", "made_at")
    ),
)
_UNCHANGEABLE = ("allocations", "receipts", "cash_moves")


def upgrade() -> None:
    for column in _NEW_COLUMNS:
        op.execute(f"ALTER TABLE {column}")
    _create_tables()
    for table in _UNCHANGEABLE:
        for change in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER no_{change.lower()}_{table} BEFORE {change} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'a record of money never changes'); END"
            )
    if _setting("operator"):
        _end_former_rules()


def _needed(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def _create(name: str, *items: Any, links: dict[str, str] | None = None) -> None:
    op.create_table(
        name,
        _needed("id", sa.Integer()),
        *items,
        sa.Column("made_by", sa.Text()),
        sa.Column("made_at", sa.Text()),
        *(
            sa.ForeignKeyConstraint([column], [f"{table}.id"], name=f"fk_{name}_{column}")
            for column, table in (links or {}).items()
        ),
        sa.PrimaryKeyConstraint("id", name=f"pk_{name}"),
    )


def _create_tables() -> None:
    _create(
        "allocations",
        _needed("entry_id", sa.Integer()),
        _needed("customer_id", sa.Integer()),
        _needed("named", sa.Text()),
        links={"entry_id": "entries", "customer_id": "customers"},
    )
    op.create_table(
        "receipts",
        _needed("entry_id", sa.Integer()),
        _needed("document", sa.LargeBinary()),
        sa.ForeignKeyConstraint(["entry_id"], ["entries.id"], name="fk_receipts_entry_id"),
        sa.PrimaryKeyConstraint("entry_id", name="pk_receipts"),
    )
    _create(
        "cash_moves",
        _needed("kind", sa.Text()),
        _needed("moved_on", sa.Date()),
        _needed("amount", sa.BigInteger()),
        _needed("collector", sa.Text()),
        _needed("note", sa.Text()),
        _needed("number", sa.Text()),
        sa.Column("reverses_id", sa.Integer()),
        sa.UniqueConstraint("reverses_id", name="uq_cash_moves_reverses_id"),
        links={"reverses_id": "cash_moves"},
    )
    _create(
        "cash_reports",
        _needed("number", sa.Text()),
        _needed("document", sa.LargeBinary()),
        sa.Column("withdrawn_on", sa.Date()),
        sa.UniqueConstraint("number", name="uq_cash_reports_number"),
    )
    _create(
        "collection_steps",
        _needed("customer_id", sa.Integer()),
        _needed("kind", sa.Text()),
        _needed("taken_on", sa.Date()),
        _needed("items", sa.Text()),
        _needed("reference", sa.Text()),
        sa.Column("deadline", sa.Date()),
        sa.Column("withdrawn_on", sa.Date()),
        links={"customer_id": "customers"},
    )
    for table, column in (
        ("allocations", "entry_id"),
        ("allocations", "customer_id"),
        ("collection_steps", "customer_id"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])


def _setting(key: str) -> Any:
    value = op.get_bind().scalar(sa.text("SELECT value FROM settings WHERE key = :key"), {"key": key})
    return value and json.loads(value)


def _put_setting(key: str, value: object) -> None:
    values = {"key": key, "value": json.dumps(value)}
    op.get_bind().execute(sa.text("DELETE FROM settings WHERE key = :key"), values)
    op.get_bind().execute(sa.text("INSERT INTO settings (key, value) VALUES (:key, :value)"), values)


def _lawful(policy: dict[str, Any]) -> dict[str, Any]:
    commercial = max(Decimal(policy.get("commercial_margin", 10)), Decimal(10))
    return policy | {"threshold": "0", "commercial_margin": str(commercial)}


def _end_former_rules() -> None:
    """Days up to today keep their figures. From tomorrow, interest follows the law."""
    ask = op.get_bind().scalar
    closed = ask(sa.text("SELECT max(last_day) FROM closings WHERE reopened_on IS NULL"))
    today = max(date.today(), date.fromisoformat(str(closed or date.min)))
    starts_on = (today + timedelta(1)).isoformat()
    policies = sorted(_setting("interest") or [], key=lambda policy: policy["starts_on"])
    past = [{"starts_on": date.min.isoformat()}, *(e for e in policies if e["starts_on"] < starts_on)]
    coming = [past[-1] | {"starts_on": starts_on}, *(e for e in policies if e["starts_on"] >= starts_on)]
    _put_setting("interest", [*(each | {"is_former": True} for each in past), *map(_lawful, coming)])
    settings = _setting("settings") or {}
    kept_days_off = not settings.get("skip_days_off", True)
    if kept_days_off:
        _put_setting("settings", settings | {"skip_days_off": True})
    _put_setting(
        "accounts_upgrade",
        {
            "starts_on": starts_on,
            "last_invoice_id": ask(sa.text("SELECT coalesce(max(id), 0) FROM invoices")),
            "last_entry_id": ask(sa.text("SELECT coalesce(max(id), 0) FROM entries")),
            "kept_days_off": kept_days_off,
            "closed_until": str(closed or date.min),
        },
    )
