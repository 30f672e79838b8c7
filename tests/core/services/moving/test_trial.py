"""The old program is played by `their_gross`, which follows the billing rules and not the code."""

import random
from dataclasses import replace
from decimal import ROUND_HALF_UP
from decimal import Decimal as D

import pytest

from tests.support.gmina import Gmina, day, round_tariff
from tests.support.moving import OLD, REGISTER, lipowo, pl, sheet
from tests.support.pdf import text_of
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.importing.import_debts import import_debts
from zdroj.core.services.importing.import_history import import_history
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.import_trial import import_trial
from zdroj.core.services.moving.record import get_move
from zdroj.core.services.office.numbering import set_numbering
from zdroj.core.services.register import routes
from zdroj.reports.common.report_files import report_pdf
from zdroj.reports.moving.record import record_report

READINGS = "Nr wodomierza;Data odczytu;Stan"
WATER, SEWAGE, FEE = D("5.76"), D("10.00"), D("9.20")


def grosze(amount):
    return amount.quantize(D("0.01"), ROUND_HALF_UP)


def their_gross(m3, on_sewer, water=WATER, fee=FEE):
    net = grosze(m3 * water) + grosze(m3 * SEWAGE) * on_sewer + fee
    return net + grosze(net * D("0.08"))


def compare(gmina, path, period="2025-Q3", **more):
    span = parse_period(period)
    return import_trial(gmina.db, path, span, span.last + (day("2025-01-04") - day("2025-01-01")), **more)[1]


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    """1 500 points taken over after the third quarter, with its first readings as history."""
    folder, dice = tmp_path_factory.mktemp("wieś"), random.Random(7)
    gmina = Gmina(folder / "gmina.db", round_tariff(water=str(WATER)), "2024-01-01")
    houses = {n: (D(dice.randint(6, 70)), dice.random() < 0.6) for n in range(1, 1501)}
    rows = [
        f"{n};Odbiorca {n};Polna {n};99-999;Łąkowo;W1;G{n};{100 + m3};30.09.2025;{'K1' * on_sewer}"
        for n, (m3, on_sewer) in houses.items()
    ]
    import_register(gmina.db, sheet(folder, f"{REGISTER};Grupa ścieki", *rows))
    import_history(gmina.db, sheet(folder, READINGS, *(f"G{n};30.06.2025;100" for n in houses)))
    return gmina, houses


@pytest.mark.parametrize("with_quantities", [True, False])
def test_planted_differences_are_found_and_explained_and_no_other(village, tmp_path, with_quantities):
    (gmina, houses), dice = village, random.Random(11)
    plants = [
        (
            "quantity",
            lambda m3, sewer: (more := m3 + dice.choice([-3, -1, 1, 2, 10]), their_gross(more, sewer)),
        ),
        ("price", lambda m3, sewer: (m3, their_gross(m3, sewer, water=D("5.63")))),
        ("price", lambda m3, sewer: (m3, their_gross(m3, sewer, water=D("7.00")))),
        ("fee", lambda m3, sewer: (m3, their_gross(m3, sewer, fee=0))),
        ("fee", lambda m3, sewer: (m3, their_gross(m3, sewer, fee=D("11.20")))),
        (
            "rounding",
            lambda m3, sewer: (m3, their_gross(m3, sewer) + D(dice.choice(["0.01", "-0.01", "0.02"]))),
        ),
    ]
    planted = {n: plants[at % len(plants)] for at, n in enumerate(dice.sample(range(1, 1500), 90))}
    rows = ["Nr odbiorcy;Brutto" + ";Woda m3;Ścieki m3" * with_quantities, "9999;50,00"]
    for n, (m3, sewer) in list(houses.items())[:-1]:
        m3, gross = planted[n][1](m3, sewer) if n in planted else (m3, their_gross(m3, sewer))
        rows.append(f"{n};{pl(gross)}" + f";{m3};{m3 * sewer}" * with_quantities)
    before = gmina.dump()
    found = compare(gmina, sheet(tmp_path, *rows), dry_run=True)
    assert {int(pair.customer): why.cause for pair, why in found.different} == {
        n: p[0] for n, p in planted.items()
    }
    assert [(pair.customer, why) for pair, why in found.only_theirs] == [("9999", "Nie ma go w kartotece.")]
    assert ([pair.customer for pair in found.only_ours], len(found.same)) == (["1500"], 1409)
    assert gmina.dump() == before


def test_a_period_after_the_opening_readings_is_compared_too_before_and_after_it_is_issued(gmina, tmp_path):
    import_readings(gmina.db, sheet(tmp_path, READINGS, "G1;31.12.2025;110"), gmina.today)
    theirs = sheet(tmp_path, "Nr odbiorcy;Brutto", "1;63,94", "2;10,00")  # (50.00 + 9.20) × 1.08
    for _ in range(2):
        found = compare(gmina, theirs, "2025-Q4")
        assert (len(found.same), found.only_theirs[0][1]) == (1, "Brak odczytu wodomierza G2.")
        gmina.run("2025-Q4")


def test_the_trial_keeps_to_the_old_programs_readings_once_billing_has_gone_on(gmina, tmp_path):
    import_history(gmina.db, sheet(tmp_path, READINGS, "G1;30.06.2025;90"))
    gmina.read("2025-10-02", G1=101)
    gmina.read("2025-12-31", G1=150)
    gmina.run("2025-Q4")
    found = compare(gmina, sheet(tmp_path, "Nr odbiorcy;Brutto", "1;63,94", "2;10,00"))
    assert (len(found.same), found.different) == (1, [])
    assert found.only_theirs[0][1] == "W historii brak odczytu sprzed tego okresu, wodomierz G2."


def test_the_record_holds_the_counts_the_balances_and_the_comparison(tmp_path):
    gmina = lipowo(tmp_path / "lipowo.db")
    import_history(gmina.db, OLD / "old-readings.csv")
    import_debts(gmina.db, OLD / "old-debts.csv")
    # 25 m³ at 5.00 and 10.00, and the fee: 384.20 net. The second has no fee.
    compare(gmina, sheet(tmp_path, "Nr odbiorcy;Brutto", "1;414,94", "3;405,00"), "2026-Q3")
    text = text_of(report_pdf(record_report(get_move(gmina.db, gmina.today))))
    for said in (
        "Punkty poboru 60",
        "Wcześniejsze odczyty 224",
        "Saldo początkowe razem 16 4 459,30",
        "w tym niezapłacone faktury 22 4 535,30",
        "00003 KOWALSKI JÓZEF 405,00 414,94 9,94 abonament bez abonamentu",
        "skarbnik",
    ):
        assert said in text


def test_a_route_with_its_own_months_is_compared_for_its_period_that_ends_in_the_quarter(gmina, tmp_path):
    row = "3;Ewa Lis;Leśna 3;99-999;Łąkowo;W1;G3;30;20.08.2025;Borki"
    import_register(gmina.db, sheet(tmp_path, f"{REGISTER};Trasa", row))
    (route,) = routes.all_routes(gmina.db)
    routes.save_route(gmina.db, replace(route, read_month=8))
    import_history(
        gmina.db, sheet(tmp_path, READINGS, "G1;30.06.2025;90", "G3;21.05.2025;20", "G3;20.02.2025;1")
    )
    found = compare(gmina, sheet(tmp_path, "Nr odbiorcy;Brutto", "1;63,94", "3;63,94"))
    assert (len(found.same), found.agrees) == (2, True)


def test_the_trials_numbers_are_never_given_again(gmina, tmp_path):
    compare(gmina, sheet(tmp_path, "Nr odbiorcy;Brutto;Nr faktury", "1;63,94;360/W/2025"))
    with pytest.raises(Refusal, match="Numer 360 z roku 2025"):
        set_numbering(gmina.db, "{nr}/W/{rok}", 2025, 306)
