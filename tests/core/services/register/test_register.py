from dataclasses import replace

import pytest

from tests.support.gmina import OPERATOR, day, person
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.complaints import Answer, MeterTest
from zdroj.core.services import demo
from zdroj.core.services.billing import calendar, complaints, corrections
from zdroj.core.services.office import office
from zdroj.core.services.register import cards, register, routes
from zdroj.core.services.register.search import search
from zdroj.core.services.reporting import overview


@pytest.mark.parametrize("text", ["lucja kepa", "KĘPA Łucja", "g000001", "zabia 1 kepa"])
def test_a_customer_is_found_by_name_address_or_meter(example, text):
    assert search(example.db, text)[0].label.startswith("Łucja Kępa · Żabia Wólka 1")


def test_an_invoice_is_found_by_its_number(example):
    example.run()
    assert search(example.db, "wod/12/2022")[0].label.startswith("WOD/12/2022")


@pytest.mark.parametrize("text", ["%", "_", "' OR 1=1 --"])
def test_searched_text_is_never_sql(example, text):
    assert search(example.db, text) == []


def test_a_customers_number_is_taken_once_with_or_without_zeros(gmina):
    gmina.customer()
    with pytest.raises(Refusal, match="Numer 00001 ma już odbiorca Anna Król"):
        register.save_customer(gmina.db, person("Jan Inny", "1"))


def test_only_what_was_never_billed_can_be_removed(gmina):
    owner = gmina.customer()
    billed = gmina.point(owner, flat=3)
    gmina.run()
    register.remove_point(gmina.db, gmina.point(owner, G1=0))
    with pytest.raises(Refusal, match="był już rozliczany"):
        register.remove_point(gmina.db, billed)
    with pytest.raises(Refusal, match="Można usunąć tylko"):
        register.remove_customer(gmina.db, owner)
    assert [point.id for point in cards.get_card(gmina.db, owner).points] == [billed]


def test_a_route_has_a_name_of_its_own_and_goes_only_when_empty(gmina):
    point = gmina.get_point(gmina.point(flat=3))
    register.edit_point(gmina.db, point.id, replace(point.place, route="Lipa"))
    used, empty = routes.all_routes(gmina.db)
    with pytest.raises(Refusal, match="już istnieje"):
        routes.save_route(gmina.db, replace(empty, name="Lipa"))
    with pytest.raises(Refusal, match="są punkty poboru"):
        routes.remove_route(gmina.db, used.id)
    routes.remove_route(gmina.db, empty.id)
    assert routes.all_routes(gmina.db) == [used]


def test_invoices_are_numbered_in_route_order(gmina):
    for route, position in (("Żabia", None), ("Łąkowo", None), ("Łąkowo", 1), ("Lipa", None)):
        point = gmina.get_point(gmina.point(flat=3))
        register.edit_point(gmina.db, point.id, replace(point.place, route=route, position=position))
    gmina.run()
    assert [each.point_numbers[0] for each in gmina.documents()] == ["P4", "P3", "P2", "P1"]


@pytest.mark.parametrize(
    ("operator", "field"),
    [
        (replace(OPERATOR, party=replace(OPERATOR.party, nip="1111111112")), "nip"),
        (replace(OPERATOR, account="61109010140000071219812875"), "account"),
    ],
)
def test_a_wrong_nip_or_account_creates_no_file(tmp_path, operator, field):
    with pytest.raises(Refusal, match="kontroln") as refusal:
        office.create_office(tmp_path / "nowa.db", operator)
    assert refusal.value.field == field
    assert not (tmp_path / "nowa.db").exists()


def test_a_complaint_waits_on_the_start_screen_until_it_is_answered(gmina):
    owner = gmina.customer()
    gmina.point(owner, G1=0)
    gmina.read("2022-09-30", G1=50)
    period = gmina.run().period
    complaint = complaints.register_complaint(gmina.db, owner, day("2022-10-10"), "Za dużo", "WOD/1/2022")
    (waiting,) = overview.overview(gmina.db, period, day("2022-10-25")).complaints
    assert waiting.due_on == day("2022-10-24")
    assert [waiting.is_late(day(today)) for today in ("2022-10-24", "2022-10-25")] == [False, True]
    corrections.cancel(gmina.db, "WOD/1/2022", corrections.Request("Reklamacja", day("2022-10-20")))
    answer = Answer(
        day("2022-10-20"), True, "Uznano", "WODK/1/2022", MeterTest("G1", day("2022-10-18"), False)
    )
    complaints.answer_complaint(gmina.db, complaint, answer)
    assert complaints.all_complaints(gmina.db)[0].answer == answer
    assert overview.overview(gmina.db, period, day("2022-10-25")).complaints == ()


def test_the_demo_has_its_last_quarter_read_but_not_billed(tmp_path):
    today = day("2026-10-05")
    db = demo.create_demo(tmp_path / "demo.db", today, points=80, years=1)
    _, period = calendar.billing_periods(db, today)
    found = overview.overview(db, period, today)
    assert (period.first, found.points) == (day("2026-07-01"), 80)
    assert len(found.run.invoices) > 70
    assert found.run.held
    assert found.run.warnings
    assert found.complaints


def test_the_demo_never_replaces_a_real_office(gmina):
    before = gmina.dump()
    with pytest.raises(Refusal, match="prawdziwe dane"):
        demo.create_demo(gmina.path, gmina.today, points=5)
    assert gmina.dump() == before
