import pytest

from tests.support.gmina import Gmina, day, round_tariff
from tests.support.moving import REGISTER, sheet
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.office import check


@pytest.fixture
def gmina(tmp_path):
    """Anna owes 412.30 and Jan nothing on 30 September 2025. Whatever a test does, the check passes."""
    made = Gmina(tmp_path / "gmina.db", round_tariff(), "2024-01-01")
    made.today = day("2025-12-10")
    rows = (
        "1;Anna Król;Polna 1;99-999;Łąkowo;W1;G1;100;30.09.2025;412,30",
        "2;Jan Żak;Polna 2;99-999;Łąkowo;W1;G2;200;30.09.2025;",
    )
    import_register(made.db, sheet(tmp_path, f"{REGISTER};Saldo", *rows))
    yield made
    assert check.problems(made.db) == []
