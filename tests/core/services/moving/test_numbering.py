from decimal import Decimal as D

import pytest

from tests.support.gmina import day
from tests.support.moving import sheet
from tests.support.statements import entry, statement
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.services.billing import corrections, invoices
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.office.numbering import set_numbering
from zdroj.core.services.register.search import search


def issue(gmina, on="2025-12-10"):
    return invoices.get_invoice(gmina.db, gmina.charge(2, 10, on)).number


def test_numbers_go_on_from_the_old_program_and_a_new_year_starts_at_one(gmina):
    set_numbering(gmina.db, "{nr}/W/{rok}", 2025, 3610)
    set_numbering(gmina.db, "{nr}/W/{rok}", 2025, 361)
    assert [issue(gmina), issue(gmina), issue(gmina, "2026-01-05")] == [
        "361/W/2025",
        "362/W/2025",
        "1/W/2026",
    ]


def test_a_number_that_was_given_is_refused_in_any_spelling_and_a_jump_is_no_gap(gmina):
    set_numbering(gmina.db, "{nr}/W/{rok}", 2025, 361)
    issue(gmina)
    for pattern in ("{nr}/W/{rok}", "{nr:3}/w/{rok}"):
        with pytest.raises(Refusal, match="Numer 361 z roku 2025 wystawiono już"):
            set_numbering(gmina.db, pattern, 2025, 361)
    set_numbering(gmina.db, "{nr}/W/{rok}", 2025, 400)
    assert issue(gmina) == "400/W/2025"


def test_corrections_have_a_pattern_of_their_own(gmina):
    set_numbering(gmina.db, "Fv {nr:4}/{mies}/{rr}", 2025, 7)
    with pytest.raises(Refusal, match="inną serię"):
        set_numbering(gmina.db, "FV {nr}/{mies}/{rr}", 2025, 1, corrections=True)
    set_numbering(gmina.db, "K/{nr}/W/{rok}", 2025, 12, corrections=True)
    assert issue(gmina) == "Fv 0007/12/25"
    ((_, document),) = corrections.cancel(
        gmina.db, "fv 7/12/25", corrections.Request("Błąd", day("2025-12-10"))
    )
    assert document.number == "K/12/W/2025"


def test_a_number_in_the_offices_pattern_is_found_and_matched(gmina, tmp_path):
    set_numbering(gmina.db, "{nr}/W/{rok}", 2025, 361)
    first, second = (gmina.charge(2, 10, "2025-12-01") for _ in range(2))
    assert [hit.invoice_id for hit in search(gmina.db, "361/w/2025")] == [first]
    import_bank(gmina.db, sheet(tmp_path, statement(entry(10, "362/W/2025", "251205", "OBCY")), name="w.sta"))
    account = gmina.account(2, "2025-12-10")
    assert [account.owed_on(key) for key in (first, second)] == [D(10), 0]
