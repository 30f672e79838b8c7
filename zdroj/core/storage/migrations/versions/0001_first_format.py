"""The first format."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


# For each table whose changes are recorded: its row's customer and point.
_OF_POINT, _OF_CUSTOMER = ("NULL", "{row}.point_id"), ("{row}.customer_id", "NULL")
_WATCHED = {
    "customers": ("{row}.id", "NULL"),
    "points": ("NULL", "{row}.id"),
    "contracts": ("{row}.customer_id", "{row}.point_id"),
    "readings": ("NULL", "(SELECT point_id FROM meters WHERE id = {row}.meter_id)"),
    **dict.fromkeys(("entries", "interest_regimes"), _OF_CUSTOMER),
    **dict.fromkeys(("meters", "memberships", "flat_rates", "rain_rates", "suspensions"), _OF_POINT),
    **dict.fromkeys(("discounts", "declared_uses", "samples"), _OF_POINT),
}
# Routine readings and payments are records in themselves.
_ONLY_WHEN = {
    ("readings", "INSERT"): "EXISTS (SELECT 1 FROM readings WHERE meter_id = NEW.meter_id "
    "AND read_on = NEW.read_on AND voided)",
    ("entries", "INSERT"): "NEW.kind != 'payment' OR NEW.reverses_id IS NOT NULL",
}


def _watch(table: str, change: str) -> None:
    names = [each["name"] for each in sa.inspect(op.get_bind()).get_columns(table)]
    names = [name for name in names if not name.endswith("_key")]
    old, new = (
        f"json_object({', '.join(f'{name!r}, {row}.{name}' for name in names)})" for row in ("OLD", "NEW")
    )
    owners = ", ".join(_WATCHED[table]).format(row="OLD" if change == "DELETE" else "NEW")
    when = f"{old} != {new}" if change == "UPDATE" else _ONLY_WHEN.get((table, change), "1")
    op.execute(
        f"CREATE TRIGGER note_{change.lower()}_{table} AFTER {change} ON {table} WHEN {when} BEGIN "
        'INSERT INTO changes (changed_at, customer_id, point_id, subject, "before", "after") '
        f"VALUES (datetime('now'), {owners}, '{table}', {'NULL' if change == 'INSERT' else old}, "
        f"{'NULL' if change == 'DELETE' else new}); END"
    )


def upgrade() -> None:
    _create_tables()
    for table in _WATCHED:
        for change in ("INSERT",) if table == "entries" else ("INSERT", "UPDATE", "DELETE"):
            _watch(table, change)
    for table in ("invoices", "invoice_documents", "invoice_lines", "entries"):
        for change in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER no_{change.lower()}_{table} BEFORE {change} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'an invoice or an entry never changes'); END"
            )


def _create_tables() -> None:
    op.create_table(
        "changes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("changed_at", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=True),
        sa.Column("customer_id", sa.Integer(), nullable=True),
        sa.Column("point_id", sa.Integer(), nullable=True),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("before", sa.Text(), nullable=True),
        sa.Column("after", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_changes"),
    )
    op.create_index("ix_changes_customer_id", "changes", ["customer_id"])
    op.create_index("ix_changes_point_id", "changes", ["point_id"])
    op.create_table(
        "closings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("closed_on", sa.Date(), nullable=False),
        sa.Column("last_invoice_id", sa.Integer(), nullable=False),
        sa.Column("reports", sa.LargeBinary(), nullable=False),
        sa.Column("reopened_on", sa.Date(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_closings"),
    )
    op.create_table(
        "counters",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("last", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_counters"),
        sa.UniqueConstraint("series", "year", name="uq_counters_series_year"),
    )
    op.create_table(
        "customers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("number_key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("postcode", sa.Text(), nullable=False),
        sa.Column("town", sa.Text(), nullable=False),
        sa.Column("nip", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("postal", sa.Text(), nullable=True),
        sa.Column("recipient", sa.Text(), nullable=True),
        sa.Column("joint_invoice", sa.Boolean(), nullable=False),
        sa.Column("is_private", sa.Boolean(), nullable=False),
        sa.Column("by_email", sa.Boolean(), nullable=False),
        sa.Column("search_key", sa.Text(), nullable=False),
        sa.Column("sort_key", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_customers"),
        sa.UniqueConstraint("number_key", name="uq_customers_number_key"),
    )
    op.create_table(
        "intakes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("villages", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_intakes"),
        sa.UniqueConstraint("name", name="uq_intakes_name"),
    )
    op.create_table(
        "ksef_receipts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("xml", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_ksef_receipts"),
    )
    op.create_table(
        "norms",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("monthly", sa.BigInteger(), nullable=False),
        sa.Column("monthly_on_sewer", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_norms"),
        sa.UniqueConstraint("name", name="uq_norms_name"),
    )
    op.create_table(
        "price_items",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("price", sa.BigInteger(), nullable=True),
        sa.Column("vat_rate", sa.Text(), nullable=False),
        sa.Column("exemption", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_price_items"),
    )
    op.create_table(
        "reference_rates",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("percent", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_reference_rates"),
        sa.UniqueConstraint("starts_on", name="uq_reference_rates_starts_on"),
    )
    op.create_table(
        "routes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("reader", sa.Text(), nullable=False),
        sa.Column("sort_key", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_routes"),
        sa.UniqueConstraint("name", name="uq_routes_name"),
    )
    op.create_table(
        "settings",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_settings"),
    )
    op.create_table(
        "subsidies",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("service", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("per_m3", sa.BigInteger(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_subsidies"),
    )
    op.create_table(
        "tariffs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("toml", sa.Text(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_tariffs"),
    )
    op.create_table(
        "transfers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("booked_on", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("payer", sa.Text(), nullable=False),
        sa.Column("payer_account", sa.Text(), nullable=False),
        sa.Column("paid_into", sa.Text(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("closed_as", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_transfers"),
    )
    op.create_index("ix_transfers_booked_on", "transfers", ["booked_on"])
    op.create_table(
        "vat_rates",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("rate", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_vat_rates"),
        sa.UniqueConstraint("starts_on", name="uq_vat_rates_starts_on"),
    )
    op.create_table(
        "interest_regimes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("regime", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_interest_regimes_customer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_interest_regimes"),
        sa.UniqueConstraint("customer_id", "starts_on", name="uq_interest_regimes_customer_id_starts_on"),
    )
    op.create_table(
        "letters",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("sent_on", sa.Date(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("delivered_on", sa.Date(), nullable=True),
        sa.Column("withdrawn_on", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_letters_customer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_letters"),
        sa.UniqueConstraint("number", name="uq_letters_number"),
    )
    op.create_index("ix_letters_customer_id", "letters", ["customer_id"])
    op.create_table(
        "points",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("number_key", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("village", sa.Text(), nullable=False),
        sa.Column("route_id", sa.Integer(), nullable=True),
        sa.Column("position", sa.Integer(), nullable=True),
        sa.Column("cycle_months", sa.Integer(), nullable=True),
        sa.Column("building_id", sa.Integer(), nullable=True),
        sa.Column("in_building_since", sa.Date(), nullable=True),
        sa.Column("search_key", sa.Text(), nullable=False),
        sa.Column("sort_key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["building_id"], ["points.id"], name="fk_points_building_id"),
        sa.ForeignKeyConstraint(["route_id"], ["routes.id"], name="fk_points_route_id"),
        sa.PrimaryKeyConstraint("id", name="pk_points"),
        sa.UniqueConstraint("number_key", name="uq_points_number_key"),
    )
    op.create_index("ix_points_building_id", "points", ["building_id"])
    op.create_index("ix_points_route_id", "points", ["route_id"])
    op.create_table(
        "pumpings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("intake_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("pumped", sa.BigInteger(), nullable=False),
        sa.Column("own_use", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["intake_id"], ["intakes.id"], name="fk_pumpings_intake_id"),
        sa.PrimaryKeyConstraint("id", name="pk_pumpings"),
        sa.UniqueConstraint("intake_id", "first_day", name="uq_pumpings_intake_id_first_day"),
    )
    op.create_table(
        "refund_requests",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("received_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_refund_requests_customer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_refund_requests"),
    )
    op.create_index("ix_refund_requests_customer_id", "refund_requests", ["customer_id"])
    op.create_table(
        "contracts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("taken_over", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_contracts_customer_id"),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_contracts_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_contracts"),
    )
    op.create_index("ix_contracts_customer_id", "contracts", ["customer_id"])
    op.create_index("ix_contracts_point_id", "contracts", ["point_id"])
    op.create_table(
        "declared_uses",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("used_on", sa.Date(), nullable=False),
        sa.Column("volume", sa.BigInteger(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("billed_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_declared_uses_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_declared_uses"),
    )
    op.create_index("ix_declared_uses_point_id", "declared_uses", ["point_id"])
    op.create_table(
        "discounts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("percent", sa.Integer(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_discounts_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_discounts"),
    )
    op.create_index("ix_discounts_point_id", "discounts", ["point_id"])
    op.create_table(
        "flat_rates",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("monthly", sa.BigInteger(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_flat_rates_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_flat_rates"),
        sa.UniqueConstraint("point_id", "starts_on", name="uq_flat_rates_point_id_starts_on"),
    )
    op.create_table(
        "invoices",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("sequence", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("original_id", sa.Integer(), nullable=True),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=True),
        sa.Column("buyer_name", sa.Text(), nullable=False),
        sa.Column("to_business", sa.Boolean(), nullable=False),
        sa.Column("period_first", sa.Date(), nullable=False),
        sa.Column("period_last", sa.Date(), nullable=False),
        sa.Column("from_run", sa.Boolean(), nullable=False),
        sa.Column("issue_date", sa.Date(), nullable=False),
        sa.Column("due_date", sa.Date(), nullable=False),
        sa.Column("net", sa.BigInteger(), nullable=False),
        sa.Column("vat", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_invoices_customer_id"),
        sa.ForeignKeyConstraint(["original_id"], ["invoices.id"], name="fk_invoices_original_id"),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_invoices_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_invoices"),
        sa.UniqueConstraint("number", name="uq_invoices_number"),
        sa.UniqueConstraint("series", "year", "sequence", name="uq_invoices_series_year_sequence"),
    )
    op.create_index(
        "ix_invoices_account",
        "invoices",
        ["customer_id", "issue_date", "kind", "net", "vat", "due_date", "original_id"],
    )
    op.create_index("ix_invoices_issue_date", "invoices", ["issue_date"])
    op.create_index("ix_invoices_original_id", "invoices", ["original_id"])
    op.create_index("ix_invoices_period_last", "invoices", ["period_last"])
    op.create_index("ix_invoices_point_id", "invoices", ["point_id"])
    op.create_index("ix_invoices_sequence", "invoices", ["sequence"])
    op.create_table(
        "memberships",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("service", sa.Text(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_memberships_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_memberships"),
        sa.UniqueConstraint(
            "point_id", "service", "starts_on", name="uq_memberships_point_id_service_starts_on"
        ),
    )
    op.create_table(
        "meters",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("number_key", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("removed_on", sa.Date(), nullable=True),
        sa.Column("legalised_until", sa.Date(), nullable=True),
        sa.Column("replaces_id", sa.Integer(), nullable=True),
        sa.Column("group_code", sa.Text(), nullable=False),
        sa.Column("search_key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_meters_point_id"),
        sa.ForeignKeyConstraint(["replaces_id"], ["meters.id"], name="fk_meters_replaces_id"),
        sa.PrimaryKeyConstraint("id", name="pk_meters"),
    )
    op.create_index("ix_meters_number_key", "meters", ["number_key"])
    op.create_index("ix_meters_point_id", "meters", ["point_id"])
    op.create_index("ix_meters_replaces_id", "meters", ["replaces_id"])
    op.create_table(
        "rain_rates",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("monthly", sa.BigInteger(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_rain_rates_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_rain_rates"),
        sa.UniqueConstraint("point_id", "starts_on", name="uq_rain_rates_point_id_starts_on"),
    )
    op.create_table(
        "samples",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("sampled_on", sa.Date(), nullable=False),
        sa.Column("results", sa.Text(), nullable=False),
        sa.Column("rates", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("notified_on", sa.Date(), nullable=True),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_samples_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_samples"),
    )
    op.create_index("ix_samples_point_id", "samples", ["point_id"])
    op.create_table(
        "suspensions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("point_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(["point_id"], ["points.id"], name="fk_suspensions_point_id"),
        sa.PrimaryKeyConstraint("id", name="pk_suspensions"),
    )
    op.create_index("ix_suspensions_point_id", "suspensions", ["point_id"])
    op.create_table(
        "complaints",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=True),
        sa.Column("received_on", sa.Date(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("answered_on", sa.Date(), nullable=True),
        sa.Column("upheld", sa.Boolean(), nullable=True),
        sa.Column("answer", sa.Text(), nullable=True),
        sa.Column("settled_by_id", sa.Integer(), nullable=True),
        sa.Column("tested_meter_id", sa.Integer(), nullable=True),
        sa.Column("tested_on", sa.Date(), nullable=True),
        sa.Column("test_passed", sa.Boolean(), nullable=True),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_complaints_customer_id"),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_complaints_invoice_id"),
        sa.ForeignKeyConstraint(["settled_by_id"], ["invoices.id"], name="fk_complaints_settled_by_id"),
        sa.ForeignKeyConstraint(["tested_meter_id"], ["meters.id"], name="fk_complaints_tested_meter_id"),
        sa.PrimaryKeyConstraint("id", name="pk_complaints"),
    )
    op.create_index("ix_complaints_customer_id", "complaints", ["customer_id"])
    op.create_index("ix_complaints_invoice_id", "complaints", ["invoice_id"])
    op.create_index("ix_complaints_settled_by_id", "complaints", ["settled_by_id"])
    op.create_index("ix_complaints_tested_meter_id", "complaints", ["tested_meter_id"])
    op.create_table(
        "entries",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("entered_on", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=True),
        sa.Column("invoice_id", sa.Integer(), nullable=True),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("reverses_id", sa.Integer(), nullable=True),
        sa.Column("method", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("transfer_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["customer_id"], ["customers.id"], name="fk_entries_customer_id"),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_entries_invoice_id"),
        sa.ForeignKeyConstraint(["reverses_id"], ["entries.id"], name="fk_entries_reverses_id"),
        sa.ForeignKeyConstraint(["transfer_id"], ["transfers.id"], name="fk_entries_transfer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_entries"),
        sa.UniqueConstraint("reverses_id", name="uq_entries_reverses_id"),
    )
    op.create_index(
        "ix_entries_account",
        "entries",
        ["customer_id", "entered_on", "kind", "amount", "due_on", "invoice_id", "reverses_id"],
    )
    op.create_index("ix_entries_entered_on", "entries", ["entered_on"])
    op.create_index("ix_entries_transfer_id", "entries", ["transfer_id"])
    op.create_table(
        "invoice_documents",
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("document", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_invoice_documents_invoice_id"),
        sa.PrimaryKeyConstraint("invoice_id", name="pk_invoice_documents"),
    )
    op.create_table(
        "invoice_lines",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("service", sa.Text(), nullable=False),
        sa.Column("group_code", sa.Text(), nullable=False),
        sa.Column("village", sa.Text(), nullable=False),
        sa.Column("flat", sa.Boolean(), nullable=False),
        sa.Column("quantity", sa.BigInteger(), nullable=False),
        sa.Column("net", sa.BigInteger(), nullable=False),
        sa.Column("vat_rate", sa.Text(), nullable=False),
        sa.Column("vat", sa.BigInteger(), nullable=False),
        sa.Column("subsidy_per_m3", sa.BigInteger(), nullable=False),
        sa.Column("subsidy", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_invoice_lines_invoice_id"),
        sa.PrimaryKeyConstraint("id", name="pk_invoice_lines"),
    )
    op.create_index("ix_invoice_lines_invoice_id", "invoice_lines", ["invoice_id"])
    op.create_table(
        "ksef_files",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("xml", sa.LargeBinary(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("offline_link", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_ksef_files_invoice_id"),
        sa.PrimaryKeyConstraint("id", name="pk_ksef_files"),
    )
    op.create_index("ix_ksef_files_digest", "ksef_files", ["digest"])
    op.create_index("ix_ksef_files_invoice_id", "ksef_files", ["invoice_id"])
    op.create_table(
        "mailings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("changed_on", sa.Date(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_mailings_invoice_id"),
        sa.PrimaryKeyConstraint("id", name="pk_mailings"),
    )
    op.create_index("ix_mailings_invoice_id", "mailings", ["invoice_id"])
    op.create_table(
        "printouts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("printed_on", sa.Date(), nullable=False),
        sa.Column("duplicate", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_printouts_invoice_id"),
        sa.PrimaryKeyConstraint("id", name="pk_printouts"),
    )
    op.create_index("ix_printouts_invoice_id", "printouts", ["invoice_id"])
    op.create_table(
        "readings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("meter_id", sa.Integer(), nullable=False),
        sa.Column("read_on", sa.Date(), nullable=False),
        sa.Column("value", sa.BigInteger(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("rollover", sa.BigInteger(), nullable=False),
        sa.Column("assessed", sa.BigInteger(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["meter_id"], ["meters.id"], name="fk_readings_meter_id"),
        sa.PrimaryKeyConstraint("id", name="pk_readings"),
    )
    op.create_index("ix_readings_meter_id_read_on", "readings", ["meter_id", "read_on"])
    op.create_index(
        "uq_readings_standing",
        "readings",
        ["meter_id", "read_on"],
        unique=True,
        sqlite_where=sa.text("NOT voided"),
    )
    op.create_table(
        "settlements",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("contract_id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=True),
        sa.Column("period_first", sa.Date(), nullable=False),
        sa.Column("period_last", sa.Date(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("volume", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["contract_id"], ["contracts.id"], name="fk_settlements_contract_id"),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_settlements_invoice_id"),
        sa.PrimaryKeyConstraint("id", name="pk_settlements"),
        sa.UniqueConstraint("contract_id", "first_day", name="uq_settlements_contract_id_first_day"),
    )
    op.create_index("ix_settlements_invoice_id", "settlements", ["invoice_id"])
    op.create_index("ix_settlements_last_day", "settlements", ["last_day"])
    op.create_table(
        "ksef_filings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.Column("environment", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("file_id", sa.Integer(), nullable=True),
        sa.Column("session", sa.Text(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("receipt_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["file_id"], ["ksef_files.id"], name="fk_ksef_filings_file_id"),
        sa.ForeignKeyConstraint(["invoice_id"], ["invoices.id"], name="fk_ksef_filings_invoice_id"),
        sa.ForeignKeyConstraint(["receipt_id"], ["ksef_receipts.id"], name="fk_ksef_filings_receipt_id"),
        sa.PrimaryKeyConstraint("id", name="pk_ksef_filings"),
        sa.UniqueConstraint("invoice_id", "environment", name="uq_ksef_filings_invoice_id_environment"),
    )
    op.create_table(
        "settled_meters",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("settlement_id", sa.Integer(), nullable=False),
        sa.Column("meter_id", sa.Integer(), nullable=False),
        sa.Column("start_on", sa.Date(), nullable=False),
        sa.Column("end_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["meter_id"], ["meters.id"], name="fk_settled_meters_meter_id"),
        sa.ForeignKeyConstraint(
            ["settlement_id"], ["settlements.id"], name="fk_settled_meters_settlement_id"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_settled_meters"),
        sa.UniqueConstraint("meter_id", "start_on", name="uq_settled_meters_meter_id_start_on"),
    )
    op.create_index("ix_settled_meters_settlement_id", "settled_meters", ["settlement_id"])
