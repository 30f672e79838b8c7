from decimal import Decimal as D

from tests.support.commands import EXAMPLE
from tests.support.gmina import day
from tests.support.statements import entry, statement
from zdroj.core.domain.receivables.entries import Cost
from zdroj.core.services.receivables import debts


def test_paying_importing_and_listing_balances(zdroj, tmp_path):
    for command in EXAMPLE[:5]:
        zdroj(*command)
    (invoice,) = [each for each in zdroj("invoices", "--period", "2022-Q3") if each["point"] == "P1"]

    def state(on):
        return next(each for each in zdroj("balances", "--on", on) if each["customer"] == "00001")

    assert state("2022-10-03") == {"customer": "00001", "balance": "583.02", "interest": "0.00"}
    assert zdroj("pay", "1", "83,02", "--date", "2022-10-05")["balance"] == "500.00"
    entries = (
        entry(500, invoice["number"], on="221103"),
        entry(9, "dar", payer="X", account=""),
        entry(2, mark="D"),
    )
    (tmp_path / "w.sta").write_text(statement(*entries), "cp852")
    trial, done, again = (zdroj("import", "bank", "w.sta", *flags) for flags in (["--dry-run"], [], []))
    assert trial == done
    assert [(each["imported"], each["skipped"]) for each in (done, again)] == [(2, 1), (0, 3)]
    assert [(each["amount"], each["customer"]) for each in done["records"]] == [
        ("500.00", "00001"),
        ("9.00", None),
    ]
    # 500 for 10 days at 12.25%.
    assert state("2022-12-31") == {"customer": "00001", "balance": "0.00", "interest": "1.68"}
    for arguments, cause in (
        (["999", "5"], "Nie ma odbiorcy"),
        (["1", "0"], "zerowa"),
        (["1", "5.001"], "2 miejsca"),
    ):
        assert cause in zdroj("pay", *arguments, "--date", "2022-10-05", code=1)


def test_an_account_lists_its_open_items_and_a_payment_names_several(zdroj, gmina):
    anna = gmina.customer()
    debts.set_opening_balance(gmina.db, anna, D(40), day("2025-06-30"))
    for gross in ("583.02", 100, 200):
        gmina.charge(anna, gross, "2025-10-03")
    debts.add_cost(gmina.db, anna, Cost.COURT, D(30), day("2025-12-01"))
    zdroj("pay", "1", "250", "--date", "2025-10-24", "--invoice", "WOD/3/2025", "--invoice", "WOD/2/2025")
    found = zdroj("account", "1", "--on", "2025-12-10")
    keys = ("number", "kind", "due_date", "amount", "unpaid", "interest")
    assert [[item[key] for key in keys] for item in found["items"]] == [
        [None, "opening", None, "40.00", "40.00", "0.00"],
        ["WOD/1/2025", "invoice", "2025-10-24", "583.02", "583.02", "7.34"],
        ["WOD/2/2025", "invoice", "2025-10-24", "100.00", "50.00", "0.63"],
        ["KO/1/2025", "cost", None, "30.00", "30.00", "0.00"],
    ]
    assert found["overpayment"] == "0.00"
    zdroj("pay", "1", "1000", "--date", "2025-12-10")
    found = zdroj("account", "1", "--on", "2025-12-10")
    assert (found["items"], found["overpayment"]) == ([], "289.01")
    assert "Nie ma odbiorcy" in zdroj("account", "9", "--on", "2025-12-10", code=1)
