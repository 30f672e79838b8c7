import csv
import json
import subprocess
import sys

from tests.support.commands import EXAMPLE
from tests.support.gmina import EXAMPLES

WATCHED = """
import json, sys
calls = []
sys.addaudithook(lambda event, _: event.startswith("socket.") and calls.append(event))
from zdroj.main import main
codes = [main(["--db", "q.db", *command]) for command in json.loads(sys.argv[1])]
print(json.dumps([codes, calls]))
"""


def test_a_whole_quarter_opens_no_connection(tmp_path):
    commands = [[str(word) for word in command] for command in EXAMPLE]
    commands[0] += ["--tax-office", "3014", "--email", "woda@gmina.example"]
    commands += [
        ["pay", "1", "10", "--date", "2022-10-05"],
        ["export", "ksef", "--period", "2022-Q3", "--out", "ksef"],
        ["export", "jpk", "--month", "2026-10", "--out", "jpk.xml"],
    ]
    done = subprocess.run(
        [sys.executable, "-c", WATCHED, json.dumps(commands)], cwd=tmp_path, capture_output=True, check=True
    )
    assert json.loads(done.stdout.splitlines()[-1]) == [[0] * len(commands), []]
    assert (tmp_path / "jpk.xml").exists()


def test_one_file_for_each_document_to_a_buyer_with_a_nip(zdroj, tmp_path):
    for command in EXAMPLE[:5]:
        zdroj(*command)
    with (EXAMPLES / "customers.csv").open(encoding="utf-8-sig") as sheet:
        firms = {row["Nr odbiorcy"] for row in csv.DictReader(sheet, delimiter=";") if row["NIP"]}
    numbers = [
        each["number"] for each in zdroj("invoices", "--period", "2022-Q3") if each["customer"] in firms
    ]
    zdroj("correct", numbers[0], "--cancel", "--reason", "Pomyłka", "--issue-date", "2022-10-04")
    done = zdroj("export", "ksef", "--period", "2022-Q3", "--out", "ksef")
    assert (done["exported"], [each["number"] for each in done["left_out"]]) == (
        len(numbers),
        ["WODK/1/2022"],
    )
    assert not (tmp_path / "ksef/WODK_1_2022.xml").exists()
    assert "jeden miesiąc" in zdroj("export", "jpk", "--month", "2026-Q4", "--out", "j.xml", code=1)
