"""From 2022-07-01 water costs 5.76 in W1 and sewage 15.09 in K1; the year before, 5.63 and 14.89."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import day, expected_invoices, lines, totals
from zdroj.core.domain.billing.usage import Cause
from zdroj.core.domain.common.errors import Cancelled, Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.billing import runs
from zdroj.core.services.tariffs import enactment, tariffs
from zdroj.core.services.tariffs.price_list import price_list, save_price_item

Q3 = parse_period("2022-Q3")


def test_the_worked_example_of_the_rules(gmina):
    gmina.point(since="2022-06-20", G1=100, O1=10)
    gmina.read("2022-09-28", G1=131, O1=17)
    invoice = gmina.bill()
    assert lines(invoice) == [
        ("water", "3.1", "5.63", "17.45"),
        ("water", "27.9", "5.76", "160.70"),
        ("sewage", "2.4", "14.89", "35.74"),
        ("sewage", "21.6", "15.09", "325.94"),
    ]
    assert totals(invoice) == ("539.83", "43.19", "583.02")
    assert (invoice.number, invoice.due_date) == ("WOD/1/2022", day("2022-10-24"))


@pytest.mark.parametrize(
    ("uses", "water", "sewage"),
    [
        ({"G1": 20}, 20, 20),
        ({"G1": 20, "O1": 5}, 20, 15),
        ({"G1": 20, "S1": 7}, 20, 27),
        ({"G1": 20, "O1": 5, "F1": 11}, 20, 11),
        ({"G1": 20, "G2": "0.125"}, "20.125", "20.125"),
    ],
)
def test_each_kind_of_meter_counts_as_the_rules_say(gmina, uses, water, sewage):
    gmina.point(**dict.fromkeys(uses, 0))
    gmina.read("2022-09-30", **uses)
    assert [line[:2] for line in lines(gmina.bill())] == [("water", str(water)), ("sewage", str(sewage))]


def test_a_point_may_have_sewage_alone(gmina):
    gmina.point(water="", S1=0)
    gmina.read("2022-09-30", S1=10)
    assert lines(gmina.bill()) == [("sewage", "10", "15.09", "150.90")]


def test_a_flat_rate_counts_a_part_month_by_its_days(gmina):
    gmina.point(since="2022-07-21", sewage="", flat="6.2")
    assert lines(gmina.bill()) == [("water", "14.4", "5.76", "82.94")]  # 6.2 × (10/31 + 2)


def test_parts_at_the_same_price_make_one_line(gmina):
    tariff = tariffs.find_tariff("sulmierzyce-2021")
    groups = {key: replace(group, prices=(group.prices[1],) * 3) for key, group in tariff.groups.items()}
    enactment.add_tariff(gmina.db, replace(tariff, groups=groups), day("2022-08-15"))
    gmina.point(sewage="", G1=0)
    gmina.read("2022-09-30", G1=10)
    assert lines(gmina.bill()) == [("water", "10", "5.76", "57.60")]


def test_the_last_prices_go_on_after_the_tariff_ends_with_a_notice(gmina):
    gmina.point(since="2024-06-30", sewage="", G1=0)
    gmina.read("2024-09-30", G1=10)
    assert "skończyła się 30.06.2024" in gmina.run("2024-Q3").notices[0]
    assert lines(gmina.documents("2024-Q3")[0]) == [("water", "10", "5.89", "58.90")]


def test_days_before_any_tariff_are_not_billed(gmina):
    gmina.point(since="2021-06-20", G1=0)
    gmina.read("2021-09-30", G1=10)
    (held,) = gmina.run("2021-Q3").held
    assert held.cause is Cause.NO_PRICE


@pytest.mark.parametrize(
    ("read_on", "issued_on", "is_billed"),
    [
        ("2022-10-14", "2022-10-20", True),
        ("2022-10-15", "2022-10-20", False),
        ("2022-10-04", "2022-10-03", False),
    ],
)
def test_a_reading_counts_up_to_the_cut_off(gmina, read_on, issued_on, is_billed):
    gmina.point(G1=0)
    gmina.read(read_on, G1=10)
    run = gmina.run(on=issued_on)
    assert (len(run.invoices), len(run.held)) == (int(is_billed), int(not is_billed))


def test_negative_sewage_holds_its_point_and_no_other(gmina):
    gmina.point(G1=0, O1=0)
    gmina.point(G2=0)
    gmina.read("2022-09-30", G1=5, O1=6, G2=1)
    run = gmina.run()
    assert [(held.place.number, held.cause) for held in run.held] == [("P1", Cause.NEGATIVE_SEWAGE)]
    assert [invoice.point_numbers for invoice in gmina.documents()] == [["P2"]]


def test_zero_and_high_use_warn_but_hold_nothing(gmina):
    gmina.point(G1=0)
    gmina.point(G2=0)
    gmina.read("2022-09-30", G1=0, G2=900)
    run = gmina.run()
    assert [warning.reason.split(",")[0][:14] for warning in run.warnings] == [
        "Stan bez zmian",
        "Bardzo duże zu",
    ]
    assert (len(run.invoices), run.without_invoice, run.held) == (1, 1, [])
    assert gmina.run().drafts == []


def test_one_invoice_for_all_points_works_vat_out_once(gmina):
    owner = gmina.customer(joint_invoice=True)
    gmina.point(owner, sewage="", G1=0)
    gmina.point(owner, sewage="", G2=0)
    gmina.read("2022-09-30", G1=3, G2=3)
    gmina.run()
    (invoice,) = gmina.documents()
    assert invoice.point_numbers == ["P1", "P2"]
    assert totals(invoice) == ("34.56", "2.76", "37.32")


def test_billing_again_issues_only_what_was_missing(example):
    example.run()
    assert example.invoiced() == expected_invoices()
    assert example.run().invoices == []
    example.read("2022-10-01", G000016=1700, G000032=1990, G000048=2240)
    run = example.run(on="2022-10-05")
    assert sorted(draft.sections[0].place.number for draft in run.invoices) == ["P16", "P32", "P48"]
    assert [each.number for each in example.documents()] == [f"WOD/{n}/2022" for n in range(1, 46)]


def test_numbers_start_again_each_year_and_dates_never_go_back_within_it(gmina):
    gmina.point(flat=3)
    gmina.point(G1=0)
    gmina.run()
    assert gmina.bill("2022-Q4").number == "WOD/1/2023"
    gmina.read("2022-09-30", G1=5)
    with pytest.raises(Refusal, match=r"wcześniejsza niż 03\.10\.2022"):
        gmina.run(on="2022-10-02")
    assert gmina.bill(on="2022-12-30").number == "WOD/2/2022"


def test_a_run_that_is_stopped_half_way_issues_nothing(example):
    def stop(done, total):
        if done * 2 >= total:
            raise Cancelled

    before = example.dump()
    with pytest.raises(Cancelled):
        example.run(progress=stop)
    assert example.dump() == before


def test_nothing_is_issued_that_differs_from_the_preview(example):
    seen = runs.preview_run(example.db, Q3, example.today)
    example.read("2022-10-01", G000016=1700)
    with pytest.raises(Refusal, match="od czasu podglądu"):
        example.run(reviewed=seen)
    assert example.documents() == []


def test_a_new_vat_rate_applies_to_periods_that_end_under_it(gmina):
    tariffs.set_vat_rate(gmina.db, day("2022-10-01"), 23)
    gmina.point(sewage="", flat=10)
    assert totals(gmina.bill()) == ("172.80", "13.82", "186.62")
    assert totals(gmina.bill("2022-Q4")) == ("172.80", "39.74", "212.54")


def test_a_one_off_invoice_has_its_own_vat_rates(gmina):
    connection, _, septic, _ = sorted(price_list(gmina.db), key=lambda item: item.id)
    exempt = replace(connection, name="Najem", price=D(50), vat_rate="zw", exemption="art. 43 ust. 1 pkt 36")
    sold = [replace(connection, price=D(1200)).line(D(1)), replace(septic, price=D("31.50")).line(D("7.5"))]
    _, invoice = runs.invoice_sale(
        gmina.db, gmina.customer(), [*sold, exempt.line(D(2))], gmina.today, gmina.today
    )
    assert {rate: (each.net, each.vat) for rate, each in invoice.by_rate.items()} == {
        "23": (1200, 276),
        "8": (D("236.25"), D("18.90")),
        "zw": (100, 0),
    }
    assert invoice.total.gross == D("1831.15")


def test_an_exempt_item_needs_its_legal_basis(gmina):
    with pytest.raises(Refusal, match="podstawę prawną"):
        save_price_item(gmina.db, replace(price_list(gmina.db)[0], vat_rate="zw"))
