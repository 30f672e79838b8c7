from decimal import Decimal as D

import pytest

from tests.support.gmina import day, lines
from tests.support.moving import sheet
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.billing import contracts, runs
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.importing.import_history import import_history
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.imports import Choices
from zdroj.core.services.register import meters, readings

HEADER = "Nr wodomierza;Data odczytu;Stan"
YEAR = ("G1;30.09.2024;20", "G1;31.12.2024;32", "G1;31.03.2025;50", "G1;30.06.2025;70")


@pytest.fixture
def bring(gmina, tmp_path):
    return lambda *rows, **more: import_history(gmina.db, sheet(tmp_path, HEADER, *rows), **more)


def test_history_is_never_billed_and_stands_in_the_invoices_chart(gmina, bring):
    bring(*YEAR)
    gmina.read("2025-12-31", G1=110)
    invoice = gmina.bill("2025-Q4")
    assert lines(invoice)[0] == ("water", "10", "5.00", "50.00")
    assert [use.volume for use in invoice.sections[0].past] == [12, 18, 20, 30]


def test_it_gives_the_estimate_the_warning_and_a_faulty_meters_average(gmina, bring):
    bring(*YEAR)
    meter, end = gmina.meter("G1").id, day("2025-12-31")
    # The three months before 1 October: 30 m³ in 92 days, for another 92.
    assert meters.assess(gmina.db, meter, day("2025-10-01"), end)[1].volume == 30
    readings.estimate(gmina.db, meter, end)
    assert gmina.meter("G1").readings[-1].value == 112  # as in the same quarter a year before
    gmina.read("2025-12-31", G1=140)
    assert "zwykle ok. 12" in runs.preview_run(gmina.db, parse_period("2025-Q4"), end).warnings[0].reason


def test_the_opening_reading_may_be_in_the_file_and_nothing_goes_in_twice(bring):
    rows = (*YEAR, YEAR[0], "G1;30.09.2025;100", "G2;30.06.2025;")
    assert [(done.imported, done.skipped) for done in (bring(*rows), bring(*rows))] == [(4, 3), (0, 7)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("G7;30.06.2025;1", "nie ma przejętego wodomierza G7"),
        ("G2;01.10.2025;201", "kończy się przed jego stanem początkowym"),
        ("G2;30.06.2025;201", "nie pasuje do stanu 200 z 30.09.2025"),
        ("G1;30.06.2025;71", "nie pasuje do stanu 70 z 30.06.2025"),
    ],
)
def test_a_row_that_does_not_fit_keeps_all_out_unless_it_is_to_be_skipped(gmina, bring, row, cause):
    before = gmina.dump()
    with pytest.raises(Refusal, match=cause):
        bring(*YEAR, row)
    assert gmina.dump() == before
    done = bring(*YEAR, row, choices=Choices(despite_mismatch=True))
    assert (done.imported, done.warnings) == (4, ["Pominięte wiersze, które nie pasują do kartoteki: 1."])


def test_past_readings_brought_as_current_ones_are_sent_to_the_history(gmina, tmp_path):
    with pytest.raises(Refusal, match="wczytuje się jako historię"):
        import_readings(gmina.db, sheet(tmp_path, HEADER, *YEAR), gmina.today)


def test_one_reading_or_all_can_be_removed(gmina, bring):
    bring(*YEAR)
    readings.remove_reading(gmina.db, gmina.meter("G1").id, day("2025-03-31"))
    assert [each.value for each in gmina.meter("G1").earlier] == [20, 32, 70]
    readings.remove_history(gmina.db)
    assert (gmina.meter("G1").earlier, gmina.meter("G1").readings[0].value) == ((), D(100))
    assert bring(*YEAR).imported == 4


def test_a_first_day_moved_back_drops_the_history_that_it_passes(gmina, bring):
    bring(*YEAR)
    contract = gmina.get_point(1).contracts[0]
    contracts.change_first_day(gmina.db, 1, contract.id, day("2025-07-01"), Request("Data", gmina.today))
    assert [each.value for each in gmina.meter("G1").earlier] == [20, 32, 50]
