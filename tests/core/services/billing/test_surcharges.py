"""From a lab result to an invoice. The works discharge 10 m³ a day unless a reading says otherwise."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import Gmina, day, lines
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.points import Sample, SampleKind
from zdroj.core.services.billing import surcharges
from zdroj.core.services.billing.corrections import Request

GROUPS = {
    "sulmierzyce-2021": ("W2", "K2"),
    "borne-sulinowo-2023": ("WPO-WG-WŚ", "Ś-WG/UP-WŚ"),
    "bialystok-2024": ("W5", "S1"),
    "walbrzych-2024": ("1PWKG", "1PWKG"),
    "ostrow-wielkopolski-2017": ("W7", "S8"),
}


class Works(Gmina):
    def __init__(self, folder, tariff, starts_on="2025-01-01"):
        super().__init__(folder / "z.db", tariff, starts_on)
        self.id = self.point(since="2025-03-31", water=GROUPS[tariff][0], sewage=GROUPS[tariff][1], G1=0)
        self.request = Request("Wynik badania", day("2025-07-10"))

    def sample(self, on, kind=SampleKind.CONTROL, notified=None, **values):
        values = {code: D(value) for code, value in values.items()}
        sample = Sample(day(on), values, kind=kind, notified_on=notified and day(notified))
        return surcharges.record_sample(self.db, self.id, sample, self.request)

    def april(self):
        self.read("2025-04-30", G1=300)
        return [line[1:] for line in lines(self.bill("2025-04")) if line[0] == "surcharge"]


def test_sulmierzyce_counts_from_the_reading_at_one_control_to_that_at_the_next(tmp_path):
    works = Works(tmp_path, "sulmierzyce-2021")
    works.read("2025-04-10", G1=40)
    works.sample("2025-04-10", ChZT=1500, pH="10.2")
    works.sample("2025-04-20", SampleKind.UNANNOUNCED, ChZT=100)
    works.read("2025-05-05", G1=140)
    works.sample("2025-05-05", ChZT=900, pH=7)
    works.read("2025-06-30", G1=500)
    invoice = works.bill("2025-Q2")
    assert lines(invoice)[2:] == [
        ("surcharge", "50", "15.81", "790.50"),
        ("surcharge", "100", "3.30", "330.00"),
    ]
    assert invoice.total.vat == (invoice.total.net * D("0.08")).quantize(D("0.01"))


def test_bialystok_counts_to_the_day_before_the_retest_at_each_years_rates(tmp_path):
    works = Works(tmp_path, "bialystok-2024", "2024-04-16")
    works.sample("2025-04-11", ChZT=3000, cynk=3)
    works.sample("2025-04-21", ChZT=1000)
    # 11–15 April at 8.85 + 3.00; 16–20 April at 8.73 + 0.5 × 5.91.
    assert works.april() == [("50", "11.85", "592.50"), ("50", "11.69", "584.50")]


def test_ostrow_changes_the_rate_at_a_retest_and_goes_on(tmp_path):
    works = Works(tmp_path, "ostrow-wielkopolski-2017")
    works.sample("2025-04-01", ChZT=3000, cynk=6)
    works.sample("2025-04-11", SampleKind.ON_NOTICE, "2025-04-05", ChZT=3000, cynk=1)
    assert works.april() == [("100", "6.59", "659.00"), ("200", "1.37", "274.00")]


def test_borne_sulinowo_takes_an_unannounced_retest_from_the_next_reading(tmp_path):
    works = Works(tmp_path, "borne-sulinowo-2023")
    works.sample("2025-04-10", BZT5=800)
    works.sample("2025-04-15", SampleKind.UNANNOUNCED, BZT5=100)
    assert works.april() == [("200", "5.73", "1146.00")]
    works.read("2025-05-31", G1=600)
    assert "surcharge" not in {line.service for line in works.bill("2025-05").lines}


@pytest.mark.parametrize(
    ("retest", "expected"),
    [
        (350, [("100", "3.00", "300.00"), ("200", "1.30", "260.00")]),
        (300, [("100", "3.00", "300.00")]),
        (950, [("200", "3.00", "600.00"), ("100", "6.00", "600.00")]),
        (1300, [("200", "3.00", "600.00"), ("100", "7.80", "780.00")]),
    ],
)
def test_walbrzych_dates_an_improvement_from_its_notice_and_doubles_for_an_unfounded_one(
    tmp_path, retest, expected
):
    works = Works(tmp_path, "walbrzych-2024")
    works.sample("2025-04-01", ChZT=1500, zawiesina=950)
    works.sample("2025-04-21", SampleKind.ON_NOTICE, "2025-04-11", zawiesina=retest)
    assert works.april() == expected


def test_a_result_that_comes_after_the_invoice_corrects_it_and_so_does_its_withdrawal(tmp_path):
    works = Works(tmp_path, "walbrzych-2024")
    assert works.april() == []
    ((_, correction),) = works.sample("2025-04-21", zawiesina=950)
    assert correction.total.net == D("300.00")
    (sample,) = works.get_point(works.id).samples
    ((_, mended),) = surcharges.record_sample(
        works.db, works.id, replace(sample, values={"zawiesina": D(350)}), works.request
    )
    assert mended.total.net == D("-170.00")
    (sample,) = works.get_point(works.id).samples
    ((_, undone),) = surcharges.withdraw_sample(works.db, works.id, sample, works.request)
    assert undone.total.net == D("-130.00")


def test_a_result_without_a_rate_or_out_of_order_changes_nothing(tmp_path):
    works = Works(tmp_path, "bialystok-2024")
    works.sample("2025-04-10", ChZT=3000)
    before = works.dump()
    for arguments, values, cause in [
        (["2025-04-12"], {"DDT": 1}, "nie wynika stawka"),
        (["2025-04-10"], {"ChZT": 1}, "jest już wynik"),
        (["2025-04-12"], {}, "co najmniej jednego"),
        (["2025-04-12", SampleKind.ON_NOTICE, "2025-04-13"], {"ChZT": 1}, "Zgłoszenie musi"),
    ]:
        with pytest.raises(Refusal, match=cause):
            works.sample(*arguments, **values)
    assert works.dump() == before
