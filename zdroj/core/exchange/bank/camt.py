"""ISO 20022 statements: camt.053, and the within-the-day camt.052."""

from dataclasses import replace
from datetime import date
from decimal import Decimal, InvalidOperation

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.money import checked_number, total
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.receivables.bank.transfers import Origin, Statement, Transfer
from zdroj.core.exchange import xml
from zdroj.core.exchange.xml import Element, find_all, text


def read_camt(content: bytes, name: str) -> list[Statement]:
    root = xml.parse(content, name)
    final, interim = find_all(root, ".//Stmt"), find_all(root, ".//Rpt")
    if not (final or interim):
        raise Refusal(f"Plik „{name}” to XML, ale nie wyciąg bankowy camt.053.")
    return [*map(_statement, final), *(replace(_statement(each), is_interim=True) for each in interim)]


def _amount(element: Element, *paths: str) -> Decimal:
    try:
        return checked_number(Decimal(text(element, *paths)), 2)
    except (InvalidOperation, Refusal):
        raise Refusal(
            f"Wiersz {element.sourceline} wyciągu jest uszkodzony: nie da się odczytać kwoty."
        ) from None


def _signed(element: Element) -> Decimal:
    return _amount(element, "Amt") * (-1 if text(element, "CdtDbtInd") == "DBIT" else 1)


def _account(element: Element, path: str) -> str:
    found = text(element, f"{path}/Id/IBAN", f"{path}/Id/Othr/Id")
    return account_in(found) or found


def _statement(element: Element) -> Statement:
    booked = [each for each in find_all(element, "Ntry") if text(each, "Sts/Cd", "Sts") in ("BOOK", "")]
    transfers = [transfer for entry in booked for transfer in _transfers(entry)]
    balances = {text(each, "Tp/CdOrPrtry/Cd"): _signed(each) for each in find_all(element, "Bal")}
    currencies = [each.get("Ccy") for path in ("Bal/Amt", "Ntry/Amt") for each in find_all(element, path)]
    origin = Origin(
        "camt",
        _account(element, "Acct"),
        balances.get("OPBD", balances.get("PRCD")),
        balances.get("CLBD"),
        len({each.on for each in transfers}) == 1,
    )
    return Statement(origin, transfers, next((each for each in currencies if each and each != "PLN"), "PLN"))


def _transfers(entry: Element) -> list[Transfer]:
    """A batch is taken apart where its parts add up to it."""
    try:
        day = checked_day(date.fromisoformat(text(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt")[:10]))
    except ValueError:
        raise Refusal(
            f"Wiersz {entry.sourceline} wyciągu jest uszkodzony: nie da się odczytać daty."
        ) from None
    whole = Transfer(
        day,
        _signed(entry),
        text(entry, "AddtlNtryInf"),
        reference=text(entry, "AcctSvcrRef"),
        is_reversal=text(entry, "RvslInd") in ("true", "1"),
    )
    details, paths = find_all(entry, "NtryDtls/TxDtls"), ("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")
    if len(details) == 1:
        return [_described(whole, details[0])]
    if details and all(text(each, *paths) for each in details):
        amounts = [_amount(each, *paths).copy_sign(whole.amount) for each in details]
        if total(amounts) == whole.amount:
            return [
                _described(replace(whole, amount=a), each) for a, each in zip(amounts, details, strict=True)
            ]
    return [whole]


def _described(transfer: Transfer, details: Element) -> Transfer:
    name = text(details, "RltdPties/Dbtr/Nm", "RltdPties/Dbtr/Pty/Nm")
    address = " ".join(" ".join(each.itertext()) for each in find_all(details, "RltdPties/Dbtr//PstlAdr"))
    return replace(
        transfer,
        title=text(details, "RmtInf/Ustrd", "RmtInf/Strd/CdtrRefInf/Ref", "AddtlTxInf") or transfer.title,
        payer=" ".join([name, *address.split()]).strip(),
        payer_account=_account(details, "RltdPties/DbtrAcct"),
        paid_into=account_in(_account(details, "RltdPties/CdtrAcct")),
        reference=text(details, "Refs/AcctSvcrRef") or transfer.reference,
    )
