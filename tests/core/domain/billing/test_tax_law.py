from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import OPERATOR, day, person
from zdroj.core.domain.billing import tax_days
from zdroj.core.domain.billing.invoice import Invoice, Nature, Section
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.billing.yearly_use import compared, yearly_use
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_internal_id
from zdroj.core.domain.common.periods import Span, parse_days, period_code
from zdroj.core.domain.dispatch.ksef import KsefSettings, Outage
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.office.settings import Settings
from zdroj.core.domain.register.points import PastUse
from zdroj.core.domain.reporting.accrual import accrued
from zdroj.core.domain.reporting.budget import Bookkeeping, Income
from zdroj.core.domain.reporting.vat import with_vat_inside

FIRM = Customer("1", Party("Sklep", "Polna 1", "99-999", "Łąkowo", "5265877635"))


def sale(done, issued, *natures, net="100", buyer=FIRM):
    lines = tuple(PriceItem("Coś", "szt.", D(net), "23", nature=each).line(D(1)) for each in natures)
    days = Span(day(done), day(done))
    return Invoice("1", day(issued), day(issued), days, OPERATOR, buyer, (Section(days, lines),))


@pytest.mark.parametrize(
    ("nature", "done", "issued", "taxed"),
    [
        (Nature.UTILITY, "2026-09-29", "2026-10-02", "2026-10-02"),
        (Nature.SERVICE, "2026-09-29", "2026-10-02", "2026-09-29"),
        (Nature.CONSTRUCTION, "2026-09-29", "2026-10-02", "2026-10-02"),
        (Nature.CONSTRUCTION, "2026-08-31", "2026-10-02", "2026-09-30"),
    ],
)
def test_when_a_sale_is_taxed(nature, done, issued, taxed):
    assert tax_days.of_invoice(sale(done, issued, nature)) == day(taxed)


def test_lines_of_two_vat_months_need_two_invoices():
    both = Nature.UTILITY, Nature.SERVICE
    assert tax_days.of_invoice(sale("2026-10-01", "2026-10-02", *both)).month == 10
    with pytest.raises(Refusal, match="wrzesień 2026 i październik 2026"):
        tax_days.of_invoice(sale("2026-09-29", "2026-10-02", *both))


@pytest.mark.parametrize(
    ("arose", "taxed"), [(None, "2026-07-03"), ("2026-09-10", "2026-09-10"), ("2026-06-01", "2026-07-03")]
)
def test_a_raise_goes_by_its_cause_and_never_before_its_invoice(arose, taxed):
    assert tax_days.of_raise(arose and day(arose), day("2026-10-12"), day("2026-07-03")) == day(taxed)


@pytest.mark.parametrize(
    ("net", "nature", "buyer", "is_needed"),
    [
        ("12195.13", Nature.CONSTRUCTION, FIRM, True),  # 15 000.01 gross
        ("12195.12", Nature.CONSTRUCTION, FIRM, False),
        ("20000", Nature.SERVICE, FIRM, False),
        ("20000", Nature.CONSTRUCTION, person(), False),
    ],
)
def test_split_payment(net, nature, buyer, is_needed):
    assert sale("2026-10-01", "2026-10-02", nature, net=net, buyer=buyer).needs_split_payment is is_needed


def test_fourteen_days_run_from_the_sending():
    assert Settings(payment_days=14).due_date(day("2026-07-03"), day("2026-07-08")) == day("2026-07-22")
    assert Settings(payment_days=21).due_date(day("2026-07-03"), day("2026-07-08")) == day("2026-07-24")


@pytest.mark.parametrize(
    ("kind", "deadline", "is_lifted", "may_copy"),
    [
        (Outage.UNAVAILABILITY, "2027-02-08", False, False),
        (Outage.FAILURE, "2027-02-16", False, True),
        (Outage.TOTAL_FAILURE, "2027-02-04", True, False),
    ],
)
def test_three_kinds_of_outage_from_wednesday_to_friday(kind, deadline, is_lifted, may_copy):
    issued = day("2027-02-03")
    known = KsefSettings(day("2027-01-01")).with_spans(kind, [Span(issued, day("2027-02-05"))])
    assert (known.deadline(issued), known.is_lifted(issued)) == (day(deadline), is_lifted)
    assert known.in_outage(issued) is may_copy
    assert known.is_lifted(day("2027-02-02")) is is_lifted
    assert (known.deadline(day("2027-02-01")), known.is_lifted(day("2027-02-01"))) == (
        day("2027-02-02"),
        False,
    )


def test_an_internal_identifier_has_a_check_digit():
    assert checked_internal_id("6824515772 12343", "") == "6824515772-12343"
    with pytest.raises(Refusal, match="cyfra kontrolna"):
        checked_internal_id("6824515772-12344", "")


def test_local_government_is_what_the_clerk_says():
    shop = replace(FIRM, party=replace(FIRM.party, name="Miasto Kwiatów sp. z o.o."))
    assert not replace(shop, local_government=False).is_local_government
    assert replace(FIRM, local_government=True).sector == "Jednostki samorządu"


@pytest.mark.parametrize(
    ("quarters", "expected"),
    [(3, (False, 50, None)), (4, (False, 50, 10)), (8, (True, 50 + 60 + 70 + 80, 140))],
)
def test_a_households_trend_is_of_whole_years_where_they_are_known(quarters, expected):
    last = parse_days("2026-Q3")
    past = [PastUse(last.shifted(-3 * (quarters - at)).last, D(10 * (at + 1))) for at in range(quarters)]
    assert compared([(D(50), yearly_use(past, last.last))]) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("400-40002-0830", "400-40002-7710"),
        ("010.01043.0830.woda", "010.01043.7710.woda"),
        ("dz. 400 rozdz. 40002 § 083", "dz. 400 rozdz. 40002 § 7710"),
        ("400-40002", "400-40002-7710"),
    ],
)
def test_a_new_paragraph_goes_into_the_offices_own_code(old, new):
    names = ("water", "sewage", "other", "interest", "court_costs", "other_costs")
    books = Bookkeeping(water=old).proposing(day("2027-01-01"), dict.fromkeys(names, "7710"))
    assert [books.on(day(each)).water for each in ("2026-12-31", "2027-01-01")] == [old, new]


def test_a_period_across_the_years_end_is_accrued_by_days():
    days, invoice = parse_days("2026-11..2027-01"), sale("2027-01-31", "2027-02-03", Nature.UTILITY, net="92")
    invoice = replace(
        invoice, period=days, sections=(Section(days, (replace(invoice.lines[0], span=days),)),)
    )
    assert list(accrued(invoice, day("2026-12-31"))) == [(Income.OTHER, D(61))]


def test_a_subsidy_holds_its_vat():
    assert (with_vat_inside(D(1080), "8").net, with_vat_inside(D(100), "8").vat) == (1000, D("7.41"))


@pytest.mark.parametrize("code", ["2026-07-05..2026-08-10", "2026-07", "2026"])
def test_any_days_have_a_code(code):
    assert period_code(parse_days(code)) == code
    assert parse_days("2026") == Span(day("2026-01-01"), day("2026-12-31"))
