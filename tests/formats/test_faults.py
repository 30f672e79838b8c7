"""A database of invented data that release 78e99d5 billed wrongly, in 2022-Q3 and Q4, for water alone.

P1, P2, P3 and P4 were estimated at 60 m³ in Q3. Then P1 and P4 were corrected to 10 and P2 was cancelled.
P1, P2 and P3 showed 20 m³ in all in Q4, and were each invoiced for −40; P4 was not read.
P5 is a building, at 200 and then 400 m³. Its flat P6, at 50 and then 80, was cancelled and billed with Q4.
P7 and P8 had one invoice, for 10 and 20 m³. It was cancelled, and then P7 was corrected to 4.
"""

import lzma
from collections import Counter

import pytest

from tests.formats.make import HERE
from tests.support.gmina import Gmina, day
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.billing import corrections, undoing
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.office import check

TODAY = Request("Pomyłka", day("2023-01-10"))


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "stara.db").write_bytes(lzma.decompress((HERE / "0001-faults.db.xz").read_bytes()))
    return Gmina(path)


def water(gmina):
    charged = Counter()
    for document in gmina.documents("2022-Q3") + gmina.documents("2022-Q4"):
        before = document.correction.before if document.correction else ()
        for sign, sections in ((-1, before), (1, document.sections)):
            for section in sections:
                charged[section.place.number] += sign * section.volume
    return charged


def test_the_check_names_the_points_and_recalculating_mends_them(old):
    *named, remedy = (text.replace("\xa0", " ") for text in check.problems(old.db))
    assert named == [
        "Konto odbiorcy 00001: nadpłata wynosi 185,14 zł, a wpłacono 0,00 zł.",
        "Konto odbiorcy 00002: nadpłata wynosi 248,83 zł, a wpłacono 0,00 zł.",
        "Punkt P1 nie jest rozliczony dokładnie raz: woda: na fakturach -30 m³, a powinno być 10 m³.",
        "Punkt P2 nie jest rozliczony dokładnie raz: woda: na fakturach -40 m³, a powinno być 0 m³.",
        "Punkt P5 nie jest rozliczony dokładnie raz: woda: na fakturach 270 m³, a powinno być 320 m³.",
    ]
    assert "Przelicz faktury punktu" in remedy
    for point_id in (1, 2, 5):
        corrections.correct_point(old.db, point_id, TODAY)
    assert check.problems(old.db) == []
    assert [water(old)[f"P{number}"] for number in (1, 2, 3, 5, 6)] == [10, 0, 20, 320, 80]


def test_forgiveness_and_a_corrected_estimate_are_carried_over(old):
    with pytest.raises(Refusal, match="niczego by nie zmieniła"):
        corrections.correct_point(old.db, 8, TODAY)
    old.read("2022-12-31", G4=120)
    old.run("2022-Q4", "2023-01-10")
    assert [water(old)[number] for number in ("P4", "P7", "P8")] == [20, 4, 0]


@pytest.mark.parametrize(("on", "annulled"), [("2023-01-10", 5), ("2023-02-10", 0)])
def test_its_runs_can_be_taken_back_but_a_past_months_may_be_in_a_jpk_file(old, on, annulled):
    done = undoing.undo_run(old.db, parse_period("2022-Q4"), Request("Pomyłka", day(on)))
    assert (done.annulled_invoices, done.corrected_to_zero) == (annulled, 5 - annulled)
    assert check.problems(old.db) == []
