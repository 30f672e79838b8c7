"""Notes and more fields in the register, merged customers, and another program's invoices.

Internal notes, VAT months, subsidies received, closed months and technical corrections.
"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_TEXTS = {
    "customers": ("co_owner", "pesel"),
    "contracts": ("number", "owner", "search_key"),
    "meters": ("seal", "diameter", "radio"),
}
_OTHER_COLUMNS = (
    "customers ADD COLUMN merged_into_id INTEGER "
    "CONSTRAINT fk_customers_merged_into_id REFERENCES customers (id)",
    "customers ADD COLUMN merge TEXT",
    "contracts ADD COLUMN signed_on DATE",
    "invoices ADD COLUMN old_entry_id INTEGER",
    "entries ADD COLUMN issued_on DATE",
    "entries ADD COLUMN gross BIGINT",
    "price_items ADD COLUMN nature TEXT NOT NULL DEFAULT 'service'",
    "customers ADD COLUMN local_government BOOLEAN",
    "invoices ADD COLUMN is_internal BOOLEAN",
    "invoices ADD COLUMN taxed_on DATE",
    "ksef_files ADD COLUMN sent_offline BOOLEAN NOT NULL DEFAULT false",
    "ksef_files ADD COLUMN replaces TEXT NOT NULL DEFAULT ''",
    "closings ADD COLUMN first_day DATE",
)
# For each table whose changes are recorded: its row's customer and point.
_WATCHED = {
    "customers": "{row}.id, NULL",
    "contracts": "{row}.customer_id, {row}.point_id",
    "meters": "NULL, {row}.point_id",
    "notes": "{row}.customer_id, {row}.point_id",
}


def upgrade() -> None:
    for table, names in _TEXTS.items():
        for name in names:
            op.execute(f"ALTER TABLE {table} ADD COLUMN {name} TEXT NOT NULL DEFAULT ''")
    for column in _OTHER_COLUMNS:
        op.execute(f"ALTER TABLE {column}")
    _create_notes()
    _add_tax_months()
    op.create_index("ix_customers_merged_into_id", "customers", ["merged_into_id"])
    for table, name in (("invoices", "old_entry_id"), ("entries", "issued_on")):
        op.execute(f"CREATE INDEX ix_{table}_{name} ON {table} ({name}) WHERE {name} IS NOT NULL")
    for table in _WATCHED:
        for change in ("INSERT", "UPDATE", "DELETE"):
            _watch_again(table, change)


def _add_tax_months() -> None:
    op.execute("CREATE INDEX ix_invoices_is_internal ON invoices (is_internal) WHERE is_internal IS NOT NULL")
    op.create_index("ix_invoices_taxed_on", "invoices", ["taxed_on"])
    op.execute("UPDATE price_items SET nature = 'construction' WHERE name = 'Wykonanie przyłącza'")
    op.execute("UPDATE price_items SET nature = 'utility' WHERE unit = 'm³'")
    op.create_table(
        "subsidy_receipts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("received_on", sa.Date(), nullable=False),
        sa.Column("net", sa.BigInteger(), nullable=False),
        sa.Column("vat", sa.BigInteger(), nullable=False),
        sa.Column("vat_rate", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("withdrawn_on", sa.Date()),
        sa.Column("made_by", sa.Text()),
        sa.Column("made_at", sa.Text()),
        sa.PrimaryKeyConstraint("id", name="pk_subsidy_receipts"),
    )


def _create_notes() -> None:
    op.create_table(
        "notes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer()),
        sa.Column("noted_on", sa.Date(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("for_reader", sa.Boolean(), nullable=False),
        sa.Column("search_key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_notes_customer_id"),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_notes_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_notes"),
    )
    for name in ("customer_id", "point_id"):
        op.create_index(f"ix_notes_{name}", "notes", [name])


def _watch_again(table: str, change: str) -> None:
    names = [each["name"] for each in sa.inspect(op.get_bind()).get_columns(table)]
    names = [name for name in names if not name.endswith("_key") and name != "merge"]
    old, new = (
        f"json_object({', '.join(f'{name!r}, {row}.{name}' for name in names)})" for row in ("OLD", "NEW")
    )
    trigger = f"note_{change.lower()}_{table}"
    owners = _WATCHED[table].format(row="OLD" if change == "DELETE" else "NEW")
    op.execute(f"DROP TRIGGER IF EXISTS {trigger}")
    op.execute(
        f"CREATE TRIGGER {trigger} AFTER {change} ON {table} "
        f"WHEN {f'{old} != {new}' if change == 'UPDATE' else 1} BEGIN "
        'INSERT INTO changes (changed_at, customer_id, point_id, subject, "before", "after") '
        f"VALUES (datetime('now'), {owners}, '{table}', {'NULL' if change == 'INSERT' else old}, "
        f"{'NULL' if change == 'DELETE' else new}); END"
    )
