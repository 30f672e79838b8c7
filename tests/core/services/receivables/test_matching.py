from decimal import Decimal as D

import pytest

from tests.support.matching import billed_demo, matching_counts
from tests.support.statements import entry, statement
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.office.settings import Settings
from zdroj.core.domain.receivables.entries import Share
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.office import office
from zdroj.core.services.receivables import bank

STRANGER = "KAROL OBCY"


@pytest.fixture
def whose(gmina, tmp_path):
    """Customer 1 owes 100 on WOD/1/2022 and 30 on WOD/3/2022; customer 2 owes 250 on WOD/2/2022."""
    anna, jan = gmina.customer("Anna Król"), gmina.customer("Jan Żak")
    for customer, gross in ((anna, 100), (jan, 250), (anna, 30)):
        gmina.charge(customer, gross, "2022-10-03")

    def run(*arguments, **more):
        (tmp_path / "w.sta").write_text(statement(entry(*arguments, **more)), "utf-8")
        customer = import_bank(gmina.db, tmp_path / "w.sta").outcomes[0].record.customer
        return customer and customer.id

    return run


@pytest.mark.parametrize(
    "title",
    [
        *(
            "WOD/2/2022",
            "za wodę wod/2/2022.",
            "WOD 2 2022",
            "WOD22022",
            "FVWOD-2-2022",
            "W OD/ 2/20 22",
            "W0D/2/2022",
        ),
        *("WOD/0002/2022 z 03.10.2022", "WOD\\2\\2022", "WOD/2/22", "faktura 2/2022", "WOD/2/20", "WOD/2"),
        *("nr odbiorcy 2", "Odbiorca: 00002", "woda 00002"),
    ],
)
def test_a_number_is_found_however_it_is_written(whose, title):
    assert whose(250, title, payer=STRANGER) == 2


@pytest.mark.parametrize(
    ("amount", "title", "payer"),
    [
        (250, "woda", "JAN ŻAK"),
        (250, "WOD/1/2022", "JAN ŻAK"),
        (250, "WOD/1/2022", STRANGER),
        (350, "WOD/1/2022 WOD/2/2022", "ANNA KRÓL"),
        (77, "woda za 2/2022", STRANGER),
        (250, "WOD/2/2021", STRANGER),
        (7, "odbiorca 0002 17", STRANGER),
        (250, "podatek rolny, nr ewid. 2", "JAN ŻAK"),
    ],
)
def test_what_is_not_certain_waits(gmina, whose, amount, title, payer):
    assert whose(amount, title, payer=payer) is None
    assert [gmina.owes(customer, "2022-10-10")[0] for customer in (1, 2)] == ["130.00", "250.00"]


def test_a_part_payment_that_names_an_invoice_is_certain(whose):
    assert whose(11, "WOD/2/2022", payer=STRANGER) == 2


def test_two_invoices_in_a_title_each_get_their_own(gmina, whose):
    assert whose(60, "WOD/3/2022 i WOD/1/2022") == 1
    assert [debt.unpaid for debt in gmina.account(1, "2022-10-10").debts] == [70, 0]


def test_the_account_paid_into_names_the_payer(gmina, whose):
    details = "911 COLLECT; ID IPH: XX000000000002; OD: KAROL OBCY; TYT.: przelew"
    assert whose(9, details=details) is None
    office.save_settings(gmina.db, Settings(account_prefix="114010811234"))
    assert whose(8, details=details) == 2


def test_a_payer_is_remembered_by_account_and_name_until_the_booking_is_undone(gmina, whose):
    assert whose(250, "woda", payer="JAN ŻAK") is None
    (waiting,) = bank.waiting(gmina.db)
    assert (waiting.suggestions[0].customer.id, waiting.suggestions[0].reasons) == (2, "nazwisko, kwota")
    bank.accept(gmina.db, waiting.stored.id, waiting.suggestions[0])
    assert whose(13, "woda", payer="KTOŚ INNY Z TEJ SAMEJ POCZTY") is None
    assert whose(14, "za śmieci", payer="JAN ŻAK") is None
    bank.undo(gmina.db, waiting.stored.id)
    assert whose(15, "woda", payer="JAN ŻAK") is None
    bank.accept(gmina.db, waiting.stored.id, waiting.suggestions[0])
    assert whose(16, "woda", payer="JAN ŻAK") == 2
    assert gmina.owes(2, "2022-10-10")[0] == "-16.00"


def test_the_post_office_is_never_taken_for_the_last_customer_it_paid_for(whose):
    assert whose(100, "WOD/1/2022", payer="POCZTA POLSKA S.A.") == 1
    assert whose(77, "woda", payer="POCZTA POLSKA S.A.") is None


def test_a_known_payer_who_pays_what_another_owes_waits(whose):
    assert whose(100, "WOD/1/2022", payer=STRANGER) == 1
    assert whose(250, "woda", payer=STRANGER) is None
    assert whose(9, "woda", payer=STRANGER) == 1


def test_of_two_payers_who_name_one_invoice_the_stranger_waits(gmina, whose, tmp_path):
    entries = entry(100, "WOD/1/2022", payer=STRANGER, account=""), entry(100, "WOD/1/2022")
    (tmp_path / "w.sta").write_text(statement(*entries), "utf-8")
    outcomes = import_bank(gmina.db, tmp_path / "w.sta").outcomes
    assert [bool(each.record.customer) for each in outcomes] == [False, True]


def test_a_split_adds_up_and_a_transfer_is_booked_once(gmina, whose):
    whose(400, "za nas i za dziadka", payer=STRANGER)
    key, shares = bank.waiting(gmina.db)[0].stored.id, [Share(1, D(130)), Share(2, D(250))]
    with pytest.raises(Refusal, match="brakuje 20,00"):
        bank.book(gmina.db, key, shares)
    bank.book(gmina.db, key, shares, rest_aside=True)
    with pytest.raises(Refusal, match="już wyjaśniony"):
        bank.book(gmina.db, key, shares, rest_aside=True)
    assert [gmina.owes(customer, "2022-10-10")[0] for customer in (1, 2)] == ["0.00", "0.00"]


def test_a_reversal_that_fits_no_transfer_for_certain_waits_with_those_it_might(gmina, whose):
    whose(100, "WOD/1/2022")
    assert whose(100, details="KOREKTA UZNANIA", mark="RC") is None
    (waiting,) = bank.waiting(gmina.db)
    bank.accept(gmina.db, waiting.stored.id, waiting.suggestions[0])
    assert (gmina.owes(1, "2022-10-10")[0], bank.waiting(gmina.db)) == ("130.00", [])


def test_a_thousand_transfers_as_people_write_them(tmp_path):
    counts = matching_counts(billed_demo(tmp_path, points=1100, years=1), tmp_path, seed=1)
    assert (counts["all"], counts["wrong"]) == (1000, 0)
    assert counts["matched"] >= 0.95 * counts["named"]
