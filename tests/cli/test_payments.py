from tests.support.commands import EXAMPLE
from tests.support.statements import entry, statement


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
