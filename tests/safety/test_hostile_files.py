"""Files past the limits, and seeded damage to good ones: a refusal at worst."""

import io
import os
import random
import re
import zipfile
from contextlib import suppress

import openpyxl
import pytest

from tests.support.gmina import EXAMPLES
from tests.support.ksef import ksef_number, upo
from tests.support.statements import entry, statement
from zdroj import resources
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import limits
from zdroj.core.services.dispatch.ksef import by_files
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.tariffs import tariffs

ROUNDS = int(os.environ.get("ZDROJ_FUZZ_ROUNDS", 120))
ODD = [
    b"",
    b"0",
    b"-1",
    b"9" * 30,
    b"1e999",
    b"NaN",
    b"1,5",
    b"31.02.2022",
    b"0001-01-01",
    b"9999-12-31",
    b"\0",
]
ODD += [
    b'"',
    b";",
    b"\n",
    b"[]",
    b"{}",
    b"true",
    b"<a>",
    b"&x;",
    b":61:",
    b"~",
    b"\xff",
    "²٣".encode(),
    b"x" * 999,
]
AMOUNT = "<Amt Ccy='PLN'>{}</Amt><CdtDbtInd>CRDT</CdtDbtInd>"
BALANCE = "<Bal><Tp><CdOrPrtry><Cd>{}</Cd></CdOrPrtry></Tp>" + AMOUNT + "</Bal>"
CAMT = (
    "<Document><BkToCstmrStmt><Stmt><Acct><Id><IBAN>PL61109010140000071219812874</IBAN></Id></Acct>"
    f"{BALANCE.format('OPBD', '0.00')}{BALANCE.format('CLBD', '5.00')}<Ntry>{AMOUNT.format('5.00')}"
    "<Sts>BOOK</Sts><BookgDt><Dt>2022-10-10</Dt></BookgDt><NtryDtls><TxDtls><RmtInf>"
    "<Ustrd>odbiorca 1</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry></Stmt></BkToCstmrStmt></Document>"
)


def first_lines(name):
    return b"\n".join((EXAMPLES / name).read_bytes().split(b"\n")[:5])


def workbook(rows, far=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if far:
        book.active[far] = "x"
    book.save(content)
    return content.getvalue()


def spoiled(content, dice):
    if content.startswith(b"PK") and dice.random() < 0.8:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as old,
            zipfile.ZipFile(new := io.BytesIO(), "w") as archive,
        ):
            victim = dice.choice([name for name in old.namelist() if "sheet" in name or "book" in name])
            for name in old.namelist():
                archive.writestr(name, spoiled(old.read(name), dice) if name == victim else old.read(name))
        return new.getvalue()
    for _ in range(dice.randint(1, 3)):
        words = [each.span() for each in re.finditer(rb"[\w.,-]+|\"[^\"\n]*\"", content)] or [(0, 0)]
        start, end = dice.choice(words)
        at = dice.randint(start, end)
        content = dice.choice(
            [content[:start] + dice.choice(ODD) + content[end:]] * 4
            + [
                content[:at] + dice.randbytes(1) + content[at + 1 :],
                content[:at],
                content[:end] + content[start:],
            ]
            + [content[:at] + content[at + dice.randrange(60) :]]
        )
    return content


READERS = {
    "register": lambda gmina, path: import_register(gmina.db, path, dry_run=True),
    "readings": lambda gmina, path: import_readings(gmina.db, path, gmina.today, dry_run=True),
    "bank": lambda gmina, path: import_bank(gmina.db, path, dry_run=True),
    "tariff": lambda gmina, path: tariffs.find_tariff(str(path)),
    "upo": lambda gmina, path: by_files.import_receipts(gmina.db, [path]),
}
SAMPLES = {
    "register csv": first_lines("customers.csv"),
    "register xlsx": workbook(
        line.split(";") for line in first_lines("customers.csv").decode("utf-8-sig").splitlines()
    ),
    "readings csv": first_lines("readings.csv"),
    "bank mt940": statement(entry("5.20", "WOD/1/2022 odbiorca 1"), entry(3, mark="D")).encode(),
    "bank camt": CAMT.encode(),
    "bank csv": (
        "Data;Kwota;Tytuł;Nadawca\n10.10.2022;5,20;odbiorca 1;Jan\n11.10.2022;-3,00;opłata;Bank"
    ).encode(),
    "tariff toml": (resources.FOLDER / "tariffs/sulmierzyce-2021.toml").read_bytes(),
    "upo xml": upo(("WOD/1/2022", b"", ksef_number(1))),
}


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_spoiled_file_is_read_or_refused(gmina, tmp_path, sample):
    dice, read, path, refused = random.Random(sample), READERS[sample.split()[0]], tmp_path / "plik.toml", 0
    if not sample.startswith("register"):
        import_register(gmina.db, EXAMPLES / "customers.csv")
    path.write_bytes(SAMPLES[sample])
    read(gmina, path)
    for _ in range(ROUNDS):
        path.write_bytes(spoiled(SAMPLES[sample], dice))
        refused += 1
        with suppress(Refusal):
            read(gmina, path)
            refused -= 1
    assert refused > ROUNDS // 10


def bomb():
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.UNPACKED_BYTES + 1))
    return content.getvalue()


def repeated_ods():
    sheet = (
        '<office:spreadsheet><table:table table:name="A"><table:table-row table:number-rows-repeated="9000">'
        '<table:table-cell table:number-columns-repeated="9000" office:value-type="string">'
        "<text:p>x</text:p></table:table-cell></table:table-row></table:table></office:spreadsheet>"
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", sheet)
    return content.getvalue()


@pytest.mark.parametrize(
    ("reader", "make", "cause"),
    [
        ("register", lambda: b"x" * (limits.FILE_BYTES + 1), "pliki do 50 MB"),
        ("register", lambda: b"a;b\n" * (limits.ROWS + 1), "wierszy"),
        ("register", lambda: workbook([["a"]], far="XFD100000"), "daleko za tabelą"),
        ("register", bomb, "po rozpakowaniu"),
        ("register", repeated_ods, "za duży"),
        ("bank", lambda: b"<a>" * 300 + b"</a>" * 300, "zagnieżdżony"),
        ("bank", lambda: b'<!DOCTYPE a [<!ENTITY x "y">]><Document>&x;</Document>', "DOCTYPE"),
        ("tariff", lambda: b"a = " + b"[" * 5000, "Plik"),
    ],
)
def test_a_file_past_a_limit_is_refused(gmina, tmp_path, reader, make, cause):
    (path := tmp_path / "plik.toml").write_bytes(make())
    with pytest.raises(Refusal, match=cause):
        READERS[reader](gmina, path)
