"""ISO 20022: the booked entries of camt.052, 053 and 054."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal, InvalidOperation
from itertools import pairwise

from lxml import etree

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.money import checked_number, total
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import clean
from zdroj.core.domain.receivables.bank.transfers import Origin, Statement, Transfer
from zdroj.core.exchange import xml
from zdroj.core.exchange.bank import pko
from zdroj.core.exchange.xml import Element, find_all, text


def read_camt(content: bytes, name: str) -> list[Statement]:
    root = xml.parse(content, name)
    if etree.QName(root).localname == "account-history":
        return [pko.read_history(root)]
    if not (found := [each for path in (".//Stmt", ".//Rpt", ".//Ntfctn") for each in find_all(root, path)]):
        raise Refusal(f"Plik „{name}” to XML, ale nie wyciąg bankowy camt ani historia rachunku PKO.")
    return [_statement(each) for each in found]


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
    count = text(entry, "NtryDtls/Btch/NbOfTxs")
    if len(details) == 1 and count in ("", "1"):
        return [_described(whole, details[0])]
    if details and all(text(each, *paths) for each in details):
        parts = [_described(replace(whole, amount=_part(whole, e, paths)), e) for e in details]
        if total(each.amount for each in parts) == whole.amount:
            return parts
    told = filter(None, (_described(replace(whole, title=""), each).title for each in details))
    return [replace(whole, title=" ".join([whole.title, *told]).strip(), is_batch=bool(details))]


def _part(whole: Transfer, details: Element, paths: tuple[str, ...]) -> Decimal:
    side = {"CRDT": 1, "DBIT": -1}.get(text(details, "CdtDbtInd"))
    return _amount(details, *paths).copy_sign(side or whole.amount)


def _title(details: Element) -> str:
    """A full line may have been cut in the middle of a word, and any line in the middle of a number."""
    lines = [each.text or "" for each in find_all(details, "RmtInf/Ustrd")]
    free = "".join(
        line if len(line) in (35, 140) or re.fullmatch(r"[\d/]{2}", line[-1:] + following[:1]) else f"{line} "
        for line, following in pairwise([*lines, ""])
    )
    paths = ("RfrdDocInf/Nb", "CdtrRefInf/Ref", "AddtlRmtInf")
    named = [each.text or "" for path in paths for each in find_all(details, f"RmtInf/Strd/{path}")]
    return clean(" ".join([free, *(each for each in named if each not in free)])) or text(
        details, "AddtlTxInf"
    )


def _described(transfer: Transfer, details: Element) -> Transfer:
    name = text(details, "RltdPties/Dbtr/Nm", "RltdPties/Dbtr/Pty/Nm")
    address = " ".join(" ".join(each.itertext()) for each in find_all(details, "RltdPties/Dbtr//PstlAdr"))
    return replace(
        transfer,
        title=_title(details) or transfer.title,
        payer=" ".join([name, *address.split()]).strip(),
        payer_account=_account(details, "RltdPties/DbtrAcct"),
        paid_into=account_in(_account(details, "RltdPties/CdtrAcct")),
        reference=text(details, "Refs/AcctSvcrRef") or transfer.reference,
    )
