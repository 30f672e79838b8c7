from dataclasses import replace

import pytest

from tests.support.gmina import OPERATOR, Gmina, day, round_tariff
from zdroj.core.services.office import office


@pytest.fixture
def gmina(tmp_path):
    """Water at 5.00 with a fee of 9.20, and sewage at 10.00, from 2024. It can write JPK files."""
    made = Gmina(tmp_path / "gmina.db", round_tariff(), "2024-01-01")
    made.today = day("2027-06-30")
    office.save_operator(made.db, replace(OPERATOR, tax_office="1020", email="woda@example.org"))
    return made
