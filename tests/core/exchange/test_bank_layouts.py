import json
import random
import re
from contextlib import suppress
from decimal import Decimal as D
from itertools import product
from pathlib import Path

import pytest

from tests.support.gmina import Gmina, day
from tests.support.layouts import LAYOUTS, zipped
from tests.support.old_files import dbf
from tests.support.statements import entry, statement
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY
from zdroj.core.exchange import limits
from zdroj.core.exchange.bank.camt import read_camt
from zdroj.core.services.billing import register_changes
from zdroj.core.services.importing import bank_layouts
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.imports import Choices, DecimalMark, UnclearColumns
from zdroj.core.services.receivables import bank

CASES = Path(__file__).parents[4] / "shared/cases"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8")) if CASES.is_dir() else []
PAYERS = [("STANISŁAW ĆWIK", "59102055580000810200471133"), ("BOŻENA BĄK", "11924500020011002230000044")]
ONE = day("2022-10-12"), D("719.44"), "woda WOD/9/2022", *PAYERS[0]


def cases(kind):
    return [pytest.param(each, id=each["files"][0]) for each in EXPECTED if each["import"] == kind]


def held(gmina):
    return sorted(
        (s.transfer for s, _ in bank.history(gmina.db, day("2022-01-01"))), key=lambda t: (t.on, t.amount)
    )


@pytest.fixture
def bring(gmina, tmp_path):
    def run(content, choices=None, **more):
        (tmp_path / "plik").write_bytes(content if isinstance(content, bytes) else content.encode())
        return import_bank(gmina.db, tmp_path / "plik", choices, **more)

    return run


def test_the_cases_are_there(shared):
    assert (len(cases("bank")), len(cases("readings"))) == (19, 4)


@pytest.mark.parametrize("case", cases("bank"))
def test_a_banks_file_is_read_without_questions_and_in_either_order(tmp_path, case):
    for at, files in enumerate({tuple(case["files"]), tuple(case["files"][::-1])}):
        gmina = Gmina(tmp_path / f"{at}.db")
        assert [import_bank(gmina.db, CASES / name).unknown_headers for name in files] == [[]] * len(files)
        for found, wanted in zip(held(gmina), case["expected"], strict=True):
            assert (str(found.on), found.amount, found.title) == (
                wanted["date"],
                D(wanted["amount"]),
                wanted["title"],
            )
            assert found.payer.startswith(wanted["payer"])


@pytest.mark.parametrize("case", cases("readings"))
def test_what_wmbusmeters_writes(gmina, case):
    import_register(gmina.db, CASES / "readings/register.csv")
    records = [
        each.record for each in import_readings(gmina.db, CASES / case["files"][0], gmina.today).outcomes
    ]
    assert [(r.meter, str(r.on), r.value) for r in records] == [
        (e["meter"], e["date"], D(e["value"])) for e in case["expected"]
    ]


def test_radio_readings_by_a_modules_number_in_polish_time_without_the_neighbours(gmina, tmp_path):
    gmina.point(G1=100)
    meter = gmina.meter("G1")
    register_changes.edit_meter(
        gmina.db, meter.id, number="G1", kind=meter.kind, legalised_until=None, radio="0a1b2c3d"
    )
    # 1664490600 is 22:30 UTC on 29 September, which is already the 30th in Poland.
    rows = [
        "id;total_m3;timestamp_ut",
        "0A1B2C3D;120.9999;1664490660",
        "0a1b2c3d;120.5;1664490600",
        "77777777;5;1664490600",
    ]
    (tmp_path / "r.csv").write_text("\n".join(rows))
    done = import_readings(gmina.db, tmp_path / "r.csv", gmina.today)
    assert [(e.record.meter, e.record.on, e.record.value) for e in done.outcomes] == [
        ("G1", day("2022-09-30"), D("120.999"))
    ]
    assert (done.skipped, "77777777" in done.warnings[0]) == (1, True)


def test_the_same_transfers_in_any_two_layouts_are_booked_once(gmina, bring):
    dice, expected = random.Random(17), 0
    for at, (first, second) in enumerate(product(LAYOUTS, repeat=2)):
        days = [day("2022-10-03") + (10 * at + each) * DAY for each in (0, 1)]
        credits = sorted(
            (
                dice.choice(days),
                dice.choice([D("50.00"), D("719.44")]),
                dice.choice(["woda", "faktura 9/2022"]),
                *dice.choice(PAYERS),
            )
            for _ in range(4)
        )
        counts = bring(LAYOUTS[first](credits)).imported, bring(LAYOUTS[second](credits)).imported
        expected += len(credits)
        assert counts == (4, 0), (first, second)
    assert len(held(gmina)) == expected


@pytest.mark.parametrize("changed", [{0: day("2022-10-13")}, {2: "woda WOD/8/2022"}, {2: "podatek"}])
def test_a_doubtful_repeat_waits_for_the_clerk_and_only_once(gmina, bring, changed):
    bring(LAYOUTS["MT940"]([ONE]))
    other = LAYOUTS["PKO"]([tuple(changed.get(at, value) for at, value in enumerate(ONE))])
    assert [each.note for each in bring(other).outcomes] == ["Do wyjaśnienia: może to powtórka"]
    assert ["wczytano już" in bank.doubt_about(gmina.db, each.stored) for each in bank.waiting(gmina.db)] == [
        False,
        True,
    ]
    assert bring(other).imported == 0


@pytest.mark.parametrize(
    ("header", "credit", "debit"),
    [
        ("Typ operacji", "Uznanie rachunku", "Obciążenie rachunku"),
        ("Rodzaj", "Przelew przychodzący", "Przelew wychodzący"),
        ("Typ", "Wpłata", "Wypłata"),
        ("Znak", "+", "-"),
        ("Kategoria", "C", "D"),
        ("Status", "Zaksięgowana", "Odrzucona"),
    ],
)
def test_a_column_that_is_passed_over_still_tells_what_is_no_payment(bring, header, credit, debit):
    done = bring(f"Data;Kwota;Tytuł;{header}\n12.10.2022;10,00;a;{credit}\n12.10.2022;20,00;b;{debit}\n")
    assert [each.record.transfer.amount for each in done.outcomes] == [10]


def test_an_account_that_a_spreadsheet_has_rounded_is_nobodys(bring):
    bring(LAYOUTS["Elixir-0"]([ONE]))
    assert bring(LAYOUTS["Elixir-0 saved as XLSX"]([(*ONE[:4], float(ONE[4]))])).imported == 0


def test_houses_6_and_61_are_not_one_payer(bring):
    bring("Data;Kwota;Tytuł;Nadawca\n12.10.2022;50,00;woda;ANNA BĄK ŁĄKOWO 6\n")
    assert bring("Data;Kwota;Opis;Kontrahent\n12.10.2022;50,00;woda;ANNA BĄK ŁĄKOWO 61\n").imported == 1


@pytest.mark.parametrize(
    "content",
    [
        "Data;Tytuł;Kwota\n12.10.2022;a;719,44\n13.10.2022;b;12",
        'Data;Kwota;Tytuł\n12.10.2022;719,44;"wod',
        "<SIMP2>1234,2022-10-13\n",
    ],
)
def test_a_cut_file_is_called_so(bring, content):
    with pytest.raises(Refusal, match="urwany"):
        bring(content)


def test_a_side_or_a_currency_is_known_by_what_it_holds(bring):
    rows = "Data;Kwota;Tytuł;Znak;Jedn.\n12.10.2022;10,00;a;Ma;PLN\n12.10.2022;20,00;b;Wn;{}\n"
    assert [each.record.transfer.amount for each in bring(rows.format("PLN")).outcomes] == [10]
    with pytest.raises(Refusal, match="w walucie EUR"):
        bring(rows.format("EUR"))


@pytest.mark.parametrize(
    "rows", [["10;110", "20;90", "5;95"], ["1000;110", "2000;130"], ["10;110", "-20;91"], ["20;90", "10;110"]]
)
def test_a_running_balance_catches_a_lost_sign_grosze_and_a_wrong_amount(bring, rows):
    with pytest.raises(Refusal, match="z saldem po operacji"):
        bring("Data;Tytuł;Kwota;Saldo\n" + "".join(f"12.10.2022;a;{row}\n" for row in rows))


def test_an_unknown_layout_without_a_header_is_taught_once_and_handed_on(gmina, bring, tmp_path):
    text = "20221012;71944;woda;Jan\n20221013;5000;ścieki;Ewa\n"
    with pytest.raises(UnclearColumns):
        bring(text)
    columns = {"Kolumna 1 z 4": "Data", "Kolumna 2 z 4": "Kwota", "Kolumna 3 z 4": "Tytuł"}
    with pytest.raises(Refusal, match=r"Wiersz 1, .*Jeśli to grosze"):
        bring(text, Choices(columns))
    assert (
        bring(text, Choices(columns, DecimalMark.COMMA), dry_run=True).outcomes[1].record.transfer.amount
        == 5000
    )
    bring(text, Choices(columns | {"Kolumna 2 z 4": "Kwota w groszach"}))
    bank_layouts.save_layouts(gmina.db, tmp_path / "uklad.json")
    bank_layouts.load_layouts((other := Gmina(tmp_path / "inna.db")).db, tmp_path / "uklad.json")
    import_bank(other.db, tmp_path / "plik")
    assert [[t.amount for t in held(each)] for each in (gmina, other)] == [[D("719.44"), 50]] * 2


@pytest.mark.parametrize("wrapped", [":25:37 WOD/9", ":20:15 WOD/9", ":61:1 WOD/9"])
def test_a_wrapped_line_that_begins_like_a_tag_stays_text(bring, wrapped):
    (outcome,) = bring(statement(entry(5, details=f"o godz. 09\n{wrapped}"))).outcomes
    assert outcome.record.transfer.title == f"o godz. 09{wrapped}"


def test_a_statement_numbered_like_minutes_after_the_last_ones_remark_is_still_a_statement(bring):
    second = re.sub(r":20:.*", ":20:41", statement(entry(7), opening=5))
    assert bring(statement(entry(5), after=":86:NAME ACCOUNT OWNER\n") + second).imported == 2


def camt_entry(inside):
    facts = "<Amt>70.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><BookgDt><Dt>2022-10-12</Dt></BookgDt>"
    text = f"<Document><Stmt><Ntry>{facts}<NtryDtls>{inside}</NtryDtls></Ntry></Stmt></Document>"
    return [(t.amount, t.title, t.is_batch) for t in read_camt(text.encode(), "a")[0].transfers]


def test_camt_loses_no_text_and_misreads_no_batch():
    def part(amount, side, title):
        return f"<TxDtls><Amt>{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd><RmtInf>{title}</RmtInf></TxDtls>"

    told = (
        "<Ustrd>woda</Ustrd><Ustrd>Łąkowo 4</Ustrd><Strd><RfrdDocInf><Nb>WOD/9/2022</Nb></RfrdDocInf></Strd>"
    )
    assert camt_entry(part(70, "CRDT", told)) == [(70, "woda Łąkowo 4 WOD/9/2022", False)]
    assert camt_entry("<Btch><NbOfTxs>3</NbOfTxs></Btch>" + part(20, "CRDT", "<Ustrd>a</Ustrd>")) == [
        (70, "a", True)
    ]
    assert camt_entry(part(100, "CRDT", "") + part(30, "DBIT", "")) == [(100, "", False), (-30, "", False)]


def test_an_archive_keeps_to_the_limits(bring, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    for content, said in (
        (zipped(a=b"0" * 1001), "za duże"),
        (zipped(**{"a.pdf": b"1"}), "nie ma wyciągu"),
        (zipped(a=zipped(b=b"1")), "nie jest arkuszem"),
    ):
        with pytest.raises(Refusal, match=said):
            bring(content)


def test_damaged_files_are_refused_and_never_crash(gmina, shared, tmp_path):
    dice, path, tried = random.Random(17), tmp_path / "plik", 0
    for source in sorted([*(CASES / "bank").iterdir(), *(CASES / "readings").glob("wmbus*")]):
        for _ in range(20):
            content = bytearray(source.read_bytes())
            for _ in range(dice.randint(1, 4)):
                at = dice.randrange(len(content) + 1)
                content[at : at + dice.choice([0, 1, 9, 400])] = dice.choice(
                    [b"", b";", b",", b"\n", b"9" * 30, b'"', b"\xff", b"-"]
                )
            path.write_bytes(content)
            with suppress(Refusal):
                if source.parent.name == "bank":
                    import_bank(gmina.db, path, dry_run=True)
                else:
                    import_readings(gmina.db, path, gmina.today, dry_run=True)
            tried += 1
    assert (tried, held(gmina)) == (500, [])


def test_a_dbf_statement_is_read_and_one_in_a_zip_is_to_be_unpacked(bring):
    table = dbf(
        [("DATA", "C", 10), ("KWOTA", "C", 8), ("TYTUL", "C", 9)], [["12.10.2022", "5,00", "a"]], "cp852"
    )
    assert bring(table).imported == 1
    with pytest.raises(Refusal, match="wypakować z archiwum"):
        bring(zipped(**{"a.dbf": table}))
