"""The front doors: `zdroj.api` with its page, and `main.py`."""

import json
import re
import shutil
import subprocess
import sys
from decimal import Decimal as D
from pathlib import Path

import pytest

from tests.support.gmina import EXAMPLES, Gmina, day
from tests.support.pdf import page_texts, text_of
from zdroj import api

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/api.md").read_text("utf-8")


def python(folder, *arguments):
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, encoding="utf-8")


def test_the_pages_example_bills_corrects_pays_and_reports(tmp_path):
    for name in ("customers.csv", "readings.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    billed, left = python(tmp_path, "-c", re.search(r"```python\n(.+?)```", PAGE, re.S)[1]).splitlines()
    assert billed == "42 invoices for 32923.11"
    # Water 3.00 × 5.63 + 27.00 × 5.76, and sewage 2.30 × 14.89 + 20.70 × 15.09: 519.02, or 560.54 with VAT.
    assert D(left.split()[-1]) == D("560.54") - 100
    assert len(page_texts(tmp_path / "faktury.pdf")) == 44  # the correction has its slip on a second page
    assert "III kwartał 2022" in text_of(tmp_path / "raport.pdf")


def test_the_page_names_all_of_the_surface():
    assert [name for name in api.__all__ if not re.search(rf"\b{name}\b", PAGE)] == []


def test_an_unknown_report_is_refused_with_the_choices(tmp_path):
    with pytest.raises(api.Refusal, match="quarterly"):
        api.report(Gmina(tmp_path / "gmina.db").db, "roczny", api.parse_period("2022-Q3"))


def test_the_top_script_runs_a_command(tmp_path):
    Gmina(tmp_path / "gmina.db")
    assert (
        json.loads(
            python(tmp_path, ROOT / "main.py", "--db", "gmina.db", "balances", "--on", "2022-10-03", "--json")
        )
        == []
    )


def test_undoing_refuses_a_mistyped_route_and_says_what_stays_billed(tmp_path):
    gmina = Gmina(tmp_path / "gmina.db")
    quarter, today = api.parse_period("2022-Q3"), day("2022-10-03")
    for route in ("Górna", "Dolna"):
        gmina.point(route=route, flat=3)
        api.issue_run(gmina.db, quarter, today, selection=api.selection_of(gmina.db, [route]))
    with pytest.raises(api.Refusal, match="Gorka"):
        api.undo_run(gmina.db, quarter, api.Request("Pomyłka", today), routes=["Dolna", "Gorka"])
    done = api.undo_run(gmina.db, quarter, api.Request("Pomyłka", today))
    assert ([each.route for each in done.annulled], done.remaining) == (["Dolna"], 1)
