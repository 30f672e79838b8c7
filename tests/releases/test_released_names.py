"""Programs written against a release keep working."""

import ast
import subprocess
import sys
from decimal import Decimal as D
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

from tests.support.gmina import Gmina, day, round_tariff
from zdroj._released.places import MODULES, NAMES
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import runs

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=ROOT, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_every_released_name_can_be_called_as_before():
    assert "released names work" in python(HERE / "names.py", *HERE.glob("*.txt"))


@pytest.mark.parametrize(
    "program",
    [
        "from zdroj.core.services import billing, office; print(billing.issue_run.__name__)",
        "import zdroj.core.services.billing; print(zdroj.core.services.billing.issue_run.__name__)",
        "from zdroj.core.services.billing import *; print(Issued and issue_run.__name__)",
        "from zdroj.reports.books import catalogue; from zdroj.core.domain.money import *; "
        "from zdroj.core.services.billing import issue_run; print(ZERO or issue_run.__name__)",
    ],
)
def test_each_way_of_importing_an_old_name_works(program):
    assert python("-c", program) == "issue_run\n"


def test_a_patch_under_an_old_name_reaches_the_code_that_runs():
    real = runs.issue_run
    with mock.patch("zdroj.core.services.billing.issue_run") as patched:
        assert runs.issue_run is patched
    assert runs.issue_run is real


def test_a_new_name_loads_nothing_through_the_old_ones():
    program = "from zdroj.core.services.billing import calendar; import sys; print(*sys.modules)"
    assert "zdroj.core.services.billing.runs" not in python("-c", program).split()


def test_the_retired_corrector_still_corrects(tmp_path):
    old = import_module("zdroj.core.services.corrector")
    gmina = Gmina(tmp_path / "gmina.db", round_tariff())
    gmina.point(sewage="", G1=0)
    gmina.read("2022-09-30", G1=10)
    number = gmina.bill().number
    with old.correcting(gmina.db, old.Request("Ugoda", day("2022-10-10"))) as corrector:
        standing = old.find_standing(corrector.connection, number)
        (settled,) = corrector.settlements(standing=standing)
        corrector.rework(standing, {settled.id: {Service.WATER: D(6)}})
    assert corrector.issued[0][1].total.net == D("-20.00")  # 4 m³ at 5.00


def test_the_project_itself_uses_no_old_place():
    """Mypy sees to the source, in which no old name exists. This also covers the tests."""
    gone = {f"zdroj.{name}" for name in MODULES if not (ROOT / "zdroj" / name.replace(".", "/")).is_dir()}
    gone |= {f"zdroj.{name.replace(':', '.')}" for name in NAMES}
    for path in (*(ROOT / "zdroj").rglob("*.py"), *(ROOT / "tests").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not gone & {node.module, *(f"{node.module}.{each.name}" for each in node.names)}, path
