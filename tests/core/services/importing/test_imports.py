from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import EXAMPLES
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.imports import Choices, DecimalMark, FaultySheet, UnclearColumns
from zdroj.core.services.receivables import accounts
from zdroj.core.services.register import cards, register

HEADER = (
    "Nr odbiorcy;Odbiorca;NIP;Adres;Kod pocztowy;Miejscowość;Grupa woda;"
    "Nr wodomierza;Stan początkowy;Data stanu"
)


@pytest.fixture
def sheet(tmp_path):
    def write(*rows):
        (tmp_path / "arkusz.csv").write_text("\n".join(rows), "utf-8")
        return tmp_path / "arkusz.csv"

    return write


def test_importing_again_adds_nothing(example):
    before = example.dump()
    assert import_register(example.db, EXAMPLES / "customers.csv").imported == 0
    assert import_readings(example.db, EXAMPLES / "readings.csv", example.today).imported == 0
    assert example.dump() == before


def test_a_trial_keeps_nothing(gmina):
    before = gmina.dump()
    assert import_register(gmina.db, EXAMPLES / "customers.csv", dry_run=True).imported == 61
    assert gmina.dump() == before


def test_every_faulty_row_of_the_register_is_named_and_nothing_goes_in(gmina, sheet):
    before = gmina.dump()
    path = sheet(
        HEADER,
        "1;Dobry;;Polna 1;99-999;Łąkowo;W1;G1;0;30.06.2022",
        "2;Zła grupa;;Polna 2;99-999;Łąkowo;W9;G2;0;30.06.2022",
        "3;Zły NIP;1234567890;Polna 3;99-999;Łąkowo;W1;G3;0;30.06.2022",
        "4;Cudzy wodomierz;;Polna 4;99-999;Łąkowo;W1;G1;0;30.06.2022",
    )
    with pytest.raises(FaultySheet) as refusal:
        import_register(gmina.db, path)
    faults = refusal.value.faults
    assert [(fault.row, fault.column) for fault in faults] == [
        (3, "Grupa woda"),
        (4, "NIP"),
        (5, "Nr wodomierza"),
    ]
    assert "nie ma grupy „W9”" in faults[0].cause
    assert gmina.dump() == before


def test_every_faulty_reading_is_named_and_nothing_goes_in(gmina, sheet):
    gmina.point(G1=100, G2=100, G3=100)
    before = gmina.dump()
    path = sheet(
        "Nr wodomierza;Data odczytu;Stan",
        "G1;30.09.2022;110",
        "G9;30.09.2022;5",
        "G2;01.06.2022;110",
        "G3;30.09.2022;99",
    )
    with pytest.raises(FaultySheet) as refusal:
        import_readings(gmina.db, path, gmina.today)
    assert [(each.row, each.column) for each in refusal.value.faults] == [
        (3, "Nr wodomierza"),
        (4, "Data odczytu"),
        (5, "Stan"),
    ]
    assert gmina.dump() == before


def test_a_meter_number_whose_zeros_excel_ate_is_still_found(gmina, sheet):
    import_register(gmina.db, sheet(HEADER, "1;Jan;;Polna 1;5825;Łąkowo;W1;00417;0;30.06.2022"))
    import_readings(gmina.db, sheet("Nr wodomierza;Data odczytu;Stan", "417;30.09.2022;10"), gmina.today)
    invoice = gmina.bill()
    assert (invoice.sections[0].meters[0].number, invoice.buyer.party.postcode) == ("00417", "05-825")


@pytest.mark.parametrize(("mark", "value"), [(DecimalMark.COMMA, D("1.234")), (DecimalMark.POINT, D(1234))])
def test_an_ambiguous_number_is_asked_about(gmina, sheet, mark, value):
    gmina.point(G1=0)
    path = sheet("Nr wodomierza;Data odczytu;Stan", "G1;30.09.2022;1,234")
    with pytest.raises(FaultySheet, match="„1,234” jest niejednoznaczna"):
        import_readings(gmina.db, path, gmina.today)
    import_readings(gmina.db, path, gmina.today, Choices(decimal=mark))
    assert gmina.meter("G1").readings[-1].value == value


def test_the_meaning_of_unknown_headers_is_remembered(gmina, sheet):
    gmina.point(G1=0)
    with pytest.raises(UnclearColumns, match="brakuje kolumn"):
        import_readings(gmina.db, sheet("Urządzenie;Data;Ile", "G1;30.09.2022;5"), gmina.today)
    choices = Choices({"Urządzenie": "Nr wodomierza", "Ile": "Stan"})
    import_readings(gmina.db, sheet("Urządzenie;Data;Ile", "G1;30.09.2022;5"), gmina.today, choices)
    assert (
        import_readings(gmina.db, sheet("URZADZENIE;Data;ile", "G1;01.10.2022;6"), gmina.today).imported == 1
    )


def consents(sheet, *answers):
    rows = [
        f"{n};Jan;1111111111;Polna {n};99-999;Łąkowo;W1;G{n};0;30.06.2022;{answer}"
        for n, answer in enumerate(answers, 1)
    ]
    return sheet(f"{HEADER};E-mail;Faktury e-mailem;Kupuje prywatnie", *rows)


def test_consent_to_e_mail_and_private_buyers_come_from_the_sheet_once(gmina, sheet):
    path = consents(sheet, "a@dom.example;TAK;", "b@dom.example;nie;tak", ";;")
    import_register(gmina.db, path)
    found = cards.all_customers(gmina.db)
    assert [(each.by_email, each.is_private) for each in found] == [
        (True, False),
        (False, True),
        (False, False),
    ]
    register.save_customer(gmina.db, replace(found[0], by_email=False))
    import_register(gmina.db, path)
    assert not cards.all_customers(gmina.db)[0].by_email


def test_an_unclear_consent_or_one_without_an_address_is_named(gmina, sheet):
    with pytest.raises(FaultySheet) as refusal:
        import_register(gmina.db, consents(sheet, "a@dom.example;może;", ";tak;"))
    assert [(each.row, each.column) for each in refusal.value.faults] == [
        (2, "Faktury e-mailem"),
        (3, "E-mail"),
    ]


def with_balances(sheet, *rows):
    lines = [f"1;Jan;;Polna 1;99-999;Łąkowo;W1;G{n};0;30.06.2022;{row}" for n, row in enumerate(rows)]
    return sheet(f"{HEADER};Nr punktu;Rodzaj wodomierza;Saldo", *lines)


def test_a_balance_repeated_on_a_customers_rows_counts_once(gmina, sheet):
    done = import_register(gmina.db, with_balances(sheet, "A;;412,30", "A;ogrodowy;412,3", "B;;412,30"))
    assert [each.record.balance for each in done.outcomes] == [D("412.30"), None, None]
    assert ["Policzono je raz" in each.note for each in done.outcomes] == [False, False, True]
    assert [each.balance for each in accounts.balances(gmina.db, gmina.today)] == [D("412.30")]


def test_two_different_balances_of_one_customer_are_refused(gmina, sheet):
    with pytest.raises(FaultySheet, match=r"Wiersz 3, kolumna „Saldo początkowe”.*wpisz ich sumę"):
        import_register(gmina.db, with_balances(sheet, "A;;412,30", "B;;100"))
