import pytest

from tests.support.moving import NORM, OLD, REGISTER, empty_lipowo, lipowo, sheet
from zdroj.core.services.tariffs.norms import all_norms


def test_the_old_register_needs_no_column_and_the_options_that_settle_it_are_named(zdroj, tmp_path):
    norm = next(e.name for e in all_norms(empty_lipowo(tmp_path / "gmina.db").db) if e.name.startswith(NORM))
    said = zdroj("import", "customers", OLD / "old-register.csv", code=1)
    assert ('--code "Rodzaj wodomierza:P=' in said, '--value "Norma=' in said, "--column" in said) == (
        True,
        True,
        False,
    )
    answers = "--code", "Rodzaj wodomierza:P=odliczający", "--value", f"Norma={norm}"
    done = zdroj("import", "customers", OLD / "old-register.csv", *answers)
    assert (done["imported"], done["left_out"]) == (62, [])
    again = zdroj("import", "customers", OLD / "old-register.csv", *answers, "--update")
    assert (again["imported"], again["updated"], again["differences"]) == (0, 0, [])
    by_number = {each["customer"]: each for each in zdroj("customers")}
    assert (by_number["00007"]["notes"], by_number["00007"]["pesel"]) == (["pies"], "67880800711")
    assert by_number["00002"]["balance"] == "412.30"


@pytest.fixture
def moved(zdroj, tmp_path):
    lipowo(tmp_path / "gmina.db")
    for kind, name, count in (("history", "old-readings.csv", 224), ("debts", "old-debts.csv", 22)):
        assert [zdroj("import", kind, OLD / name)["imported"] for _ in range(2)] == [count, 0]
    return zdroj


def test_old_invoices_are_listed_paid_and_cancelled_by_their_numbers(moved):
    moved("pay", "2", "62.30", "--date", "2026-10-01", "--invoice", "302/W/2026")
    items = moved("account", "2", "--on", "2026-10-01")["items"]
    assert [(e["number"], e["kind"], e["unpaid"]) for e in items] == [
        ("202/W/2026", "invoice", "150.00"),
        ("302/W/2026", "invoice", "200.00"),
    ]
    assert "nie było na koncie" in moved(
        "pay", "1", "5", "--date", "2026-10-01", "--invoice", "302/W/2026", code=1
    )
    moved("numbering", "--pattern", "{nr}/K/{rok}", "--year", 2026, "--next", 9, "--corrections")
    done = moved("correct", "302/W/2026", "--cancel", "--reason", "Błąd", "--issue-date", "2026-10-20")
    assert (done["number"], done["corrects"], done["gross"]) == ("9/K/2026", "302/W/2026", "-262.30")
    assert moved("check")["ok"]


def test_a_period_is_compared_and_recorded(moved, tmp_path):
    theirs = sheet(tmp_path, "Nr odbiorcy;Brutto;Woda m3", "1;414,94;25", "3;431,14;26", "99;1,00;")
    found = moved("compare", theirs, "--period", "2026-Q3", "--issue-date", "2026-09-28", "--keep")
    assert (found["same"], found["only_theirs"], len(found["only_ours"])) == (1, ["99"], 56)
    assert (
        found["different"][0].items()
        >= {"customer": "00003", "theirs": "431.14", "ours": "414.94", "cause": "quantity"}.items()
    )
    assert moved("invoices", "--period", "2026-Q3") == []
    moved("move-record", "--out", "protokol.pdf")
    assert (tmp_path / "protokol.pdf").read_bytes().startswith(b"%PDF")


def test_differences_are_listed_and_applied_with_update(moved, tmp_path):
    path = sheet(
        tmp_path,
        f"{REGISTER};Telefon",
        "1;ZIELIŃSKI MAREK;Polna 1;21-345;Lipowo;W1;21000001;1314;08.09.2026;600",
    )
    results = [moved("import", "customers", path, *flags) for flags in ((), ("--update",), ())]
    assert [(each["updated"], len(each["differences"])) for each in results] == [(0, 1), (1, 1), (0, 0)]
