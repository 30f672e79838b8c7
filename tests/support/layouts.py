"""The same invented credits as each bank would write them. One is (day, amount, title, payer, account)."""

import csv
import io
import zipfile
from itertools import accumulate

import xlsxwriter

from tests.support.gmina import ACCOUNT
from tests.support.statements import entry, statement


def _comma(amount):
    return f"{amount:.2f}".replace(".", ",")


def _csv(rows, delimiter=";", encoding="cp1250"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def _with_balances(credits):
    return zip(credits, accumulate(each[1] for each in credits), strict=True)


def _headed(header, cells, **more):
    return lambda credits: _csv(
        [header.split(";"), *(cells(*c, b) for c, b in _with_balances(credits))], **more
    )


def _camt(kind, body):
    def write(credits):
        entries = "".join(
            f'<Ntry><Amt Ccy="PLN">{amount}</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts>'
            f"<BookgDt><Dt>{on}</Dt></BookgDt><NtryDtls><TxDtls><RltdPties><Dbtr><Nm>{payer}</Nm></Dbtr>"
            f"<DbtrAcct><Id><IBAN>PL{account}</IBAN></Id></DbtrAcct><CdtrAcct><Id><IBAN>PL{ACCOUNT}</IBAN></Id>"
            f"</CdtrAcct></RltdPties><RmtInf><Ustrd>{title}</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>"
            for on, amount, title, payer, account in credits
        )
        document = f"<Document><{kind}><{body}>{entries}</{body}></{kind}></Document>"
        return f'<?xml version="1.0" encoding="windows-1250"?>{document}'.encode()  # it is really UTF-8

    return write


def _pko_xml(credits):
    operations = "".join(
        f"<operation><exec-date>{on}</exec-date><description>Rachunek nadawcy : {account} "
        f"Nazwa nadawcy : {payer} Tytuł : {title}</description>"
        f"<amount curr='PLN'>+{amount}</amount></operation>"
        for on, amount, title, payer, account in credits
    )
    return f"<account-history><operations>{operations}</operations></account-history>".encode()


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()


def as_workbook(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return content.getvalue()


def _elixir(credits):
    return [
        [
            111,
            int(f"{on:%Y%m%d}"),
            int(amount * 100),
            10205558,
            10901014,
            account,
            ACCOUNT,
            f"{payer}|ŁĄKOWO 4",
            "GMINA",
            0,
            0,
            title,
        ]
        for on, amount, title, payer, account in credits
    ]


_BNP = "Data transakcji;Data zaksięgowania;Data odrzucenia;Kwota;Waluta;Nadawca;Odbiorca;Opis;Status"
LAYOUTS = {
    "MT940": lambda credits: statement(
        *(
            entry(amount, title, f"{on:%y%m%d}", payer, account)
            for on, amount, title, payer, account in credits
        )
    ).encode("cp852"),
    "camt.052": _camt("BkToCstmrAcctRpt", "Rpt"),
    "camt.054 in a ZIP": lambda credits: zipped(
        **{"a.pdf": b"%PDF", "b.xml": _camt("BkToCstmrDbtCdtNtfctn", "Ntfctn")(credits)}
    ),
    "PKO XML": _pko_xml,
    "PKO": _headed(
        "Data operacji;Data waluty;Typ transakcji;Kwota;Waluta;Saldo po transakcji;Opis transakcji;;",
        lambda on, a, t, p, n, b: [
            on,
            on,
            "Przelew",
            f"+{a}",
            "PLN",
            b,
            f"Rachunek nadawcy: {n}",
            f"Nazwa nadawcy: {p}",
            f"Tytuł: {t}",
        ],
        delimiter=",",
    ),
    "mBank": _headed(
        "#Data operacji;#Opis operacji;#Rachunek;#Kategoria;#Kwota",
        lambda on, a, t, p, n, b: [
            on,
            f"{p}, {t}  PRZELEW ZEWNĘTRZNY PRZYCHODZĄCY  {n}",
            "mBiznes",
            "",
            f"{_comma(a)} PLN",
        ],
    ),
    "Pekao": _headed(
        "Data księgowania;Data waluty;Nadawca / Odbiorca;Adres nadawcy / odbiorcy;Rachunek źródłowy;"
        "Rachunek docelowy;Tytułem;Kwota operacji;Waluta;Numer referencyjny;Typ operacji;Kategoria",
        lambda on, a, t, p, n, b: [
            f"{on:%d.%m.%Y}",
            "",
            p,
            "",
            f"'{n}",
            f"'{ACCOUNT}",
            t.upper(),
            _comma(a),
            "PLN",
            "",
            "",
            "",
        ],
    ),
    "ING": _headed(
        "Data transakcji;Data księgowania;Dane kontrahenta;Tytuł;Nr rachunku;Nazwa banku;Szczegóły;"
        "Nr transakcji;Kwota transakcji (waluta rachunku);Waluta;Kwota blokady/zwolnienie blokady;Waluta;"
        "Saldo po transakcji;Waluta",
        lambda on, a, t, p, n, b: [
            on,
            on,
            f"{p} ŁĄKOWO 4",
            t,
            f"'{n}'",
            "",
            "",
            "",
            _comma(a),
            "PLN",
            "",
            "",
            _comma(b),
            "PLN",
        ],
    ),
    "BNP": lambda credits: as_workbook(
        [
            _BNP.split(";"),
            ["2022-10-03", "", "2022-10-03", 7, "PLN", "Ktoś", "", "odrzucony", "Odrzucona"],
            *(
                [str(on), str(on), "", float(a), "PLN", f"{n} {p}", "Gmina", t, ""]
                for on, a, t, p, n in credits
            ),
        ]
    ),
    "Inteligo": _headed(
        "Id;Data księgowania;Data zlecona;Typ transakcji;Kwota;Waluta;Saldo po transakcji;"
        "Rachunek nadawcy/odbiorcy;Nazwa nadawcy/odbiorcy;Opis transakcji",
        lambda on, a, t, p, n, b: [1, on, on, "Przelew", a, "PLN", b, n, p, t],
        delimiter=",",
    ),
    "Elixir-0": lambda credits: _csv(_elixir(credits), ",", "cp852"),
    "Elixir-0 saved as XLSX": lambda credits: as_workbook(_elixir(credits)),
    "Santander Collect": lambda credits: _csv(
        [[1, f"{on:%d%m%Y}", a, p, n, "92109000047777000000000004", t] for on, a, t, p, n in credits], "|"
    ),
}
