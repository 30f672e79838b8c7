"""Each way in which Polish banks write a statement, on files of our own making."""

from decimal import Decimal as D

import pytest

from tests.support.gmina import ACCOUNT, day
from tests.support.statements import PAYER, entry, statement
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange.bank.camt import read_camt
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.importing.imports import Choices, UnclearColumns

TITLE, NAME = "Opłata za wodę i ścieki, faktura WOD/12/2022", "ŁUCJA KĘPA ŻABIA WÓLKA 1"


@pytest.fixture
def bring(gmina, tmp_path):
    def run(text, encoding="utf-8", choices=None):
        (tmp_path / "wyciag").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return import_bank(gmina.db, tmp_path / "wyciag", choices)

    return run


def told(done):
    return [
        (t.amount, t.title, t.payer, t.payer_account)
        for t in (each.record.transfer for each in done.outcomes)
    ]


@pytest.mark.parametrize("encoding", ["cp852", "cp1250", "iso8859-2", "utf-8", "utf-8-sig"])
def test_each_encoding_gives_polish_letters(bring, encoding):
    assert told(bring(statement(entry(5, TITLE, payer=NAME)), encoding)) == [(5, TITLE, NAME, PAYER)]


CUT = (
    f"~20{TITLE[:27]}\n~21{TITLE[27:38]}\n~22{TITLE[38:]}\n~3011402004\n"
    f"~32{NAME[:11]}\n~33{NAME[11:]}\n~38PL{PAYER}"
)
MBANK = (
    f"911 TRANSAKCJA COLLECT; ID IPH: XX000000000007; Z RACH.: \n{PAYER}; OD: "
    f"{NAME}; TYT.: {TITLE[:38]}\n{TITLE[38:]}  ; \nTNR: 1"
)


@pytest.mark.parametrize(
    "details",
    [
        pytest.param(f"020~00B101\n{CUT}", id="tilde, cut inside the number"),
        pytest.param(f"020<00Przelew\n{CUT.replace('~', '<')}", id="less-than"),
        pytest.param(
            f"020~00B101{CUT}".replace("~30", "~23\xa0\n~24\xa0\n~25\xa0\n~30"), id="PKO's empty subfields"
        ),
        pytest.param(f"076\n:86:076~00COCG{CUT}", id="ING's two fields"),
        pytest.param(MBANK, id="mBank's labels"),
    ],
)
def test_each_dialect_gives_the_title_the_payer_and_the_account(bring, details):
    assert told(bring(statement(entry(5, details=details)), "cp852")) == [(5, TITLE, NAME, PAYER)]


def test_free_text_is_the_title(bring):
    assert told(bring(statement(entry(5, details=f"{TITLE[:35]}\n{TITLE[35:]}")))) == [(5, TITLE, "", "")]


def test_ings_field_after_the_closing_balance_belongs_to_no_entry(bring):
    text = statement(
        entry(5, details="woda"), after=":64:C221010PLN5,00\n:86:NAME ACCOUNT OWNER:GMINA WOD/1/2022\n"
    )
    assert told(bring(text)) == [(5, "woda", "", "")]


@pytest.mark.parametrize("account", [f"/PL{ACCOUNT}", f"PL{ACCOUNT}", ACCOUNT, f"/{ACCOUNT}"])
def test_envelopes_several_statements_and_each_spelling_of_the_account(bring, account):
    parts = [statement(entry(n, on=f"22101{n}"), opening=n - 1, account=account) for n in (1, 2)]
    done = bring(
        "".join(
            f"{{1:F01BANKPLPWAXXX0000000000}}{{2:O940BANKN}}{{4:\n{part}-}}{{5:}}" + "\n" for part in parts
        )
    )
    assert ([each[0] for each in told(done)], done.warnings) == ([1, 2], [])


def test_equal_transfers_are_all_real_but_never_imported_twice(bring):
    twice = statement(entry(5), entry(5), entry(2, mark="D"))
    assert [(done.imported, done.skipped) for done in (bring(twice), bring(twice))] == [(2, 1), (0, 3)]
    overlapping = statement(entry(1, on="221009"), entry(5), entry(5), entry(5, on="221011"), opening=70)
    assert bring(overlapping).imported == 2


def test_a_days_second_statement_brings_its_own_equal_transfer(bring):
    first, second = statement(entry(5)), statement(entry(5), opening=5)
    assert [bring(text).imported for text in (first, second, first + second)] == [1, 1, 0]


def test_a_reversed_credit_takes_the_payment_back(gmina, bring):
    anna = gmina.customer()
    gmina.charge(anna, 100, "2022-10-03")
    bring(statement(entry(100, "WOD/1/2022")))
    back = statement(entry(100, "ZWROT WOD/1/2022", on="221012", mark="RC"), entry(7, mark="RD"), opening=100)
    assert [bring(back).imported for _ in range(2)] == [1, 0]
    assert [gmina.owes(anna, on)[0] for on in ("2022-10-11", "2022-10-12")] == ["0.00", "100.00"]


def test_a_report_from_within_the_day_is_never_booked_beside_the_statement(bring):
    interim = (
        f":20:MT942\n:25:{ACCOUNT}\n:28C:1\n:34F:PLN0,\n:13D:2210101200+0200\n{entry(5)[1]}\n:90C:1PLN5,00\n"
    )
    early = bring(interim)
    assert (early.imported, early.skipped, "MT942" in early.warnings[0]) == (0, 1, True)
    assert bring(statement(entry(5))).imported == 1


GOOD = statement(entry(5), entry(6))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GOOD[: GOOD.index(":62F")], "urwany"),
        (GOOD[:-9], "uszkodzony"),
        (GOOD + GOOD[:90], "urwany"),
        (GOOD.replace("C6,00", "C6,50"), "nie zgadza o -0,50"),
        (GOOD.replace("2210101010C6", "2213101010C6"), "Wiersz 9 wyciągu"),
        (statement(entry(5), currency="EUR"), "walucie EUR"),
        ("<Document><Stmt><Ntry>", "urwany"),
        ('<!DOCTYPE d [<!ENTITY a "b">]><Document>&a;</Document>', "DOCTYPE"),
        ("Data;Kwota;Waluta;Tytuł\n2022-10-10;5,00;EUR;woda", "walucie EUR"),
        ("Data;Kwota;Tytuł\n2022-10-10;#ARG!;woda", "błąd arkusza „#ARG!”"),
        ("Data;Tytuł;Kwota\n2022-10-10;woda;5,00\n2022-10-10;wo", "urwany"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(gmina, bring, text, cause):
    before = gmina.dump()
    with pytest.raises(Refusal, match=cause):
        bring(text)
    assert gmina.dump() == before


def test_somebody_elses_account_is_pointed_out(bring):
    (warning,) = bring(statement(entry(5), account=PAYER)).warnings
    assert "z rachunku 27 1140" in warning


def test_camt_takes_a_batch_apart_and_skips_what_is_pending(bring):
    def part(amount, title):
        return (
            "<TxDtls><Amt "
            f"Ccy='PLN'>{amount}</Amt><RltdPties><Dbtr><Pty><Nm>{NAME}</Nm></Pty></Dbtr><DbtrAcct><Id>"
            f"<IBAN>PL{PAYER}</IBAN></Id></DbtrAcct></RltdPties><RmtInf><Ustrd>{title[:38]}</Ustrd>"
            f"<Ustrd>{title[38:]}</Ustrd></RmtInf></TxDtls>"
        )

    def booked(amount, status, details=""):
        return (
            f"<Ntry><Amt Ccy='PLN'>{amount}</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts><Cd>{status}</Cd></Sts>"
            f"<BookgDt><Dt>2022-10-10</Dt></BookgDt><NtryDtls>{details}</NtryDtls></Ntry>"
        )

    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp><Amt Ccy='PLN'>{amount}</Amt></Bal>"
        for code, amount in (("OPBD", 1), ("CLBD", 13))
    )
    done = bring(
        "<?xml version='1.0' encoding='windows-1250'?><Document "
        "xmlns='urn:iso:std:iso:20022:tech:xsd:camt.053.001.08'>"
        f"<BkToCstmrStmt><Stmt>{balances}{booked(12, 'BOOK', part(5, TITLE) + part(7, 'woda'))}"
        f"{booked(9, 'PDNG')}"
        "</Stmt></BkToCstmrStmt></Document>",
        "cp1250",
    )
    assert told(done) == [(5, TITLE, NAME, PAYER), (7, "woda", NAME, PAYER)]


def test_a_banks_csv_with_its_preamble_and_footer_and_then_the_same_day_as_mt940(bring):
    text = (
        "Bank Zmyślony S.A.;\n#Za okres:;\n01.10.2022;31.10.2022\n\n"
        "#Data operacji;#Data księgowania;#Opis operacji;#Tytuł;#Nadawca/Odbiorca;#Numer "
        "konta;#Kwota;#Saldo po operacji;\n"
        f"2022-10-09;2022-10-10;PRZELEW;{TITLE};{NAME};'{PAYER}';1 005,00;2 000,00;\n"
        "2022-10-10;2022-10-10;PROWIZJA;;;'';-2,00;1 998,00;\n\n;;;;;#Saldo końcowe;1 998,00 PLN;\n"
        "Dokument wygenerowany elektronicznie.\n"
    )
    done = bring(text, "cp1250")
    assert (told(done), done.skipped) == ([(1005, TITLE, NAME, PAYER)], 1)
    assert done.outcomes[0].record.transfer.on == day("2022-10-10")
    assert bring(statement(entry(1005, TITLE, payer=NAME))).imported == 0


def test_a_csvs_mapping_is_remembered_and_a_debit_marked_apart_is_no_payment(bring):
    text = "Dzień;Ile;Za co;Strona\n10.10.2022;{};woda;MA\n10.10.2022;9,00;prowizja;WN\n"
    with pytest.raises(UnclearColumns):
        bring(text.format(5))
    assert (
        bring(text.format(5), choices=Choices({"Dzień": "Data", "Ile": "Kwota", "Za co": "Tytuł"})).imported
        == 1
    )
    assert told(bring(text.format(6))) == [(6, "woda", "", "")]


def test_the_public_mbank_sample(gmina, shared):
    done = import_bank(gmina.db, shared / "bank-samples" / "mbank-collect.sta")
    transfers = [each.record.transfer for each in done.outcomes]
    assert [(t.on, t.amount, int(t.paid_into)) for t in transfers] == [
        (day("2017-01-19"), D("0.01"), n) for n in (1, 2, 3)
    ]
    assert (transfers[0].title, transfers[0].payer[:9], done.imported) == ("PRZELEW SRODKOW", "JAN NOWAK", 3)


def test_the_public_camt_sample_is_read_and_then_refused_for_its_currency(gmina, shared):
    path = shared / "bank-samples" / "camt053-eur.xml"
    (read,) = read_camt(path.read_bytes(), path.name)
    assert [str(each.amount) for each in read.transfers] == ["-754.25", "-564.05", "-100.00", "1405.31"]
    assert read.origin.closing == D("15121.12")
    with pytest.raises(Refusal, match="walucie EUR"):
        import_bank(gmina.db, path)
