"""Subsidies, discounts, and the passing from one tariff to the next."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import day, lines, totals
from tests.support.pdf import text_of
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span, parse_period
from zdroj.core.domain.register.points import Discount
from zdroj.core.domain.tariffs.tariff import Group, Service, Subsidy, Tariff
from zdroj.core.domain.tariffs.tariff_changes import with_heirs
from zdroj.core.services.billing import special_terms, subsidies, supply, what_if
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.reporting import overview
from zdroj.core.services.tariffs import enactment, tariffs
from zdroj.reports.billing.invoice_pdf import invoices_pdf

REQUEST = Request("Uchwała", day("2022-10-20"))
AUGUST_ON = Span(day("2022-08-01"), day("2022-12-31"))


@pytest.fixture
def house(gmina):
    """A cubic metre a day."""
    point = gmina.point(G1=0)
    gmina.read("2022-09-30", G1=92)
    return point


def tariff_of(**prices):
    """One year, quarterly. W… are water groups; a value is a price or (price, fee)."""
    groups = {}
    for code, terms_ in prices.items():
        price, fee = terms_ if isinstance(terms_, tuple) else (terms_, 0)
        service = Service.WATER if code[0] == "W" else Service.SEWAGE
        groups[service, code] = Group(service, code, "", 3, (D(price),), (D(fee),))
    return Tariff("Nowa", 1, groups)


def test_the_customer_pays_the_price_less_the_subsidy_and_the_gmina_the_rest(gmina, house):
    assert not subsidies.change_subsidies(
        gmina.db, [Subsidy(Service.SEWAGE, "K1", AUGUST_ON, D("4.09"))], REQUEST
    )
    invoice = gmina.bill()
    assert lines(invoice)[1:] == [("sewage", "31", "15.09", "467.79"), ("sewage", "61", "11.00", "671.00")]
    assert "15,09 zł za m³, pomniejszona o dopłatę gminy 4,09 zł (razem 249,49 zł" in text_of(
        invoices_pdf([invoice])
    )
    statement = subsidies.statement(gmina.db, parse_period("2022-10"))
    assert [row.quantity for row, _ in statement.rows] == [61]
    assert totals(statement) == ("249.49", "0.00", "249.49")  # the gmina itself sells


def test_a_subsidy_for_billed_days_corrects_their_invoices_and_so_does_its_removal(gmina, house):
    gmina.run()
    ((_, correction),) = subsidies.change_subsidies(
        gmina.db, [Subsidy(Service.WATER, "W1", AUGUST_ON, D(1))], REQUEST
    )
    assert correction.total.net == -61
    (subsidy,) = tariffs.get_tariffs(gmina.db).subsidies
    subsidies.change_subsidies(
        gmina.db, [], replace(REQUEST, issue_date=day("2022-11-02")), instead_of=subsidy
    )
    owed = [
        subsidies.statement(gmina.db, parse_period(each)).total.net
        for each in ("2022-10", "2022-11", "2022-Q4")
    ]
    assert owed == [61, -61, 0]


@pytest.mark.parametrize(
    ("amounts", "cause"), [([6], "wyższa niż cena"), ([1, 2], "ma już dopłatę"), ([0], "od zera")]
)
def test_an_impossible_subsidy_changes_nothing(gmina, amounts, cause):
    before = gmina.dump()
    with pytest.raises(Refusal, match=cause):
        subsidies.change_subsidies(
            gmina.db, [Subsidy(Service.WATER, "W1", AUGUST_ON, D(a)) for a in amounts], REQUEST
        )
    assert gmina.dump() == before


def test_a_discount_for_poor_water_lowers_the_price_of_its_days(gmina, house):
    discount = Discount(Span(day("2022-08-01"), day("2022-08-10")), 25, "bakterie coli")
    special_terms.grant_discount(gmina.db, [house], discount, REQUEST)
    invoice = gmina.bill()
    assert lines(invoice) == [
        ("water", "82", "5.76", "472.32"),
        ("water", "10", "4.32", "43.20"),
        ("sewage", "92", "15.09", "1388.28"),
    ]
    assert "upust 1,44 zł (25%, bakterie coli)" in text_of(invoices_pdf([invoice]))
    (granted,) = gmina.get_point(house).discounts
    ((_, correction),) = special_terms.withdraw_discount(gmina.db, granted, REQUEST, everywhere=False)
    assert correction.total.net == D("14.40")


def test_customers_pass_into_the_new_tariffs_groups_even_where_codes_are_swapped(gmina, house):
    heirs = {(Service.WATER, "W1"): "W2", (Service.WATER, "W2"): "W1", (Service.SEWAGE, "K1"): "S"}
    new = with_heirs(tariff_of(W1=9, W2=7, S=20), heirs)
    assert enactment.add_tariff(gmina.db, new, day("2022-08-01")) == []
    supply.change_groups(gmina.db, house, day("2022-09-21"), {Service.WATER: "W1", Service.SEWAGE: "S"})
    assert [(line.group, line.quantity, line.price) for line in gmina.bill().lines] == [
        ("W1", 31, D("5.76")),
        ("W2", 51, 7),
        ("W1", 10, 9),
        ("K1", 31, D("15.09")),
        ("S", 61, 20),
    ]


def test_a_tariff_that_leaves_a_group_behind_says_so(gmina, house):
    (notice,) = enactment.add_tariff(gmina.db, tariff_of(W1=7), day("2022-08-01"))
    assert "nie ma grup: K1." in notice
    assert "nie ma grupy K1" in gmina.run().held[0].reason


@pytest.mark.parametrize(("today", "said"), [("2024-01-31", ""), ("2024-02-01", "kończy się 30.06.2024")])
def test_the_start_screen_warns_150_days_before_the_end(gmina, today, said):
    notice = overview.overview(gmina.db, parse_period("2023-Q4"), day(today)).tariff_notice
    assert (said in notice, bool(notice)) == (True, bool(said))
    enactment.add_tariff(gmina.db, tariff_of(W1=7), day("2024-07-01"))
    assert not overview.overview(gmina.db, parse_period("2023-Q4"), day(today)).tariff_notice


def test_a_draft_is_tried_on_the_last_twelve_months(gmina):
    for number in (1, 2, 3):
        gmina.point(**{f"G{number}": 0})
    gmina.point(water="W2", sewage="", G4=0)
    for quarter in range(1, 6):
        period = parse_period("2022-Q2").shifted(3 * quarter)
        gmina.read(str(period.last), G1=5 * quarter, G2=10 * quarter, G3=30 * quarter, G4=100 * quarter)
        gmina.run(f"{period.first:%Y-%m}..{period.last:%Y-%m}")
    before = gmina.dump()
    draft = with_heirs(tariff_of(W=("6", "10"), K1=16), {(Service.WATER, "W1"): "W"})
    found = what_if.forecast(gmina.db, draft, 1, day("2023-10-05"))
    assert found.days == Span(day("2022-10-01"), day("2023-09-30"))
    # 180 m³ at today's 5.89 and 15.30; in the draft at 6 and 16, with twelve fees of 10.
    assert {code: (each.volume, each.now, each.draft) for (_, code), each in found.by_group.items()} == {
        "W1": (180, D("1060.20"), 1200),
        "K1": (180, 2754, 2880),
    }
    assert (found.typical.volume, found.typical.now, found.typical.draft) == (40, D("915.40"), D("993.60"))
    assert found.left_out == ["P4"]
    assert gmina.dump() == before
