"""MT940 as Polish banks write it.

The library reads amounts and dates. The fields are cut apart here, because it trims the spaces at which
banks break a text, and gives the last entry a :86: that belongs to the statement.
"""

import logging
import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import clean
from zdroj.core.domain.receivables.bank.transfers import Origin, Statement, Transfer

_TAG = re.compile(r":(1[23]D?|2[0158][CP]?|34F|6[0-5][FM]?|86|90[CD]|NS):")
_AFTER_TEXT = re.compile(r":61:\S{6}|:6[245][FM]?:[CD]|:90[CD]:|:20:(?!\d\d(\D|$))")
_ENVELOPE = re.compile(r"^(-\}.*|-|\{\d:.*\{4:|\$)\s*$|^\{\d:.*\{4:")
_SUBFIELD = re.compile(r"([~<^>?])(?:00|2\d|3\d)")
_LABELS = re.compile(
    r"(?:^|;)\s*(TYT\.|OD|Z RACH\.|NA RACH\.|ID IPH|TNR|DLA|REF\. KLIENTA|DATA STEMPLA):", re.IGNORECASE
)
# It logs the line that it can't read, payer and all.
logging.getLogger("mt940").addHandler(logging.NullHandler())
logging.getLogger("mt940").propagate = False


@dataclass(slots=True)
class _Field:
    tag: str
    line: int
    lines: list[str]
    details: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Its :NS: lines, each behind two digits of the bank's own."""


def is_mt940(text: str) -> bool:
    return bool(re.search(r"(^|[\r\n\x01]|\{4:):(20|25):", text[:2000]))


def read_mt940(text: str) -> list[Statement]:
    statements: list[list[_Field]] = []
    for each in _fields(text):
        if each.tag == "20" or not statements:
            statements.append([])
        fields = statements[-1]
        if each.tag == "NS":
            if fields and fields[-1].tag == "61":
                fields[-1].remarks += each.lines
        elif each.tag == "86" and fields and fields[-1].tag == "61":
            fields[-1].details.append("".join(each.lines))
        else:
            fields.append(each)
    if not statements:
        raise Refusal("Plik zaczyna się jak wyciąg MT940, ale nie ma w nim żadnego pola.")
    return [_statement(fields) for fields in statements if fields]


def _fields(text: str) -> list[_Field]:
    fields: list[_Field] = []
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", re.sub("[\x01\x03]", "", text)), 1):
        line = _ENVELOPE.sub("", raw)
        if (tag := _TAG.match(line)) and not _goes_on(fields, tag[1], line):
            fields.append(_Field(tag[1], number, [line[tag.end() :]]))
        elif fields and line:
            fields[-1].lines.append(line)
    return fields


def _goes_on(fields: list[_Field], tag: str, line: str) -> bool:
    """Whether it is only a text's wrapped line, such as the end of "09:25:37"."""
    owner = next((each.tag for each in reversed(fields) if each.tag not in ("86", "NS")), "")
    is_in_text = owner == "61" and fields[-1].tag == "86"
    return is_in_text and tag not in ("86", "NS") and not _AFTER_TEXT.match(line)


def _parsed(source: _Field) -> dict[str, Any]:
    import mt940

    tag: Any = mt940.tags.Statement() if source.tag == "61" else mt940.tags.OpeningBalance()
    context = mt940.models.Transactions()
    try:
        values = tag.parse(context, source.lines[0].strip())
        amount = checked_number(Decimal(values["amount"].replace(",", ".")), 2)
        made = tag(context, dict(values))
        day = made.get("entry_date") or made.get("date") or next(iter(made.values())).date
        signed = -amount if values["status"] in ("D", "RC") else amount
        return {**values, "amount": signed, "day": checked_day(date(day.year, day.month, day.day))}
    except (RuntimeError, ValueError, ArithmeticError, KeyError, Refusal):
        raise Refusal(
            f"Wiersz {source.line} wyciągu jest uszkodzony: nie da się odczytać kwoty lub daty."
        ) from None


def _statement(fields: list[_Field]) -> Statement:
    def first(*tags: str) -> _Field | None:
        return next((each for each in fields if each.tag in tags), None)

    transfers = [_transfer(each) for each in fields if each.tag == "61"]
    named, start, end = first("25"), first("60F", "60M"), first("62F", "62M")
    account = (account_in(named.lines[0]) or clean(named.lines[0]).lstrip("/")) if named else ""
    if first("34F", "13D", "13", "90C", "90D") and not start:
        return Statement(Origin("mt942", account), transfers, is_interim=True)
    if not (start and end):
        cause = "Plik jest urwany: wyciąg" if start or not end else "Wyciąg"
        raise Refusal(
            f"{cause} od wiersza {fields[0].line} nie ma salda "
            f"{'końcowego' if start else 'początkowego'}. Pobierz go z banku jeszcze raz."
        )
    opening, closing = _parsed(start), _parsed(end)
    is_one_day = len({each.on for each in transfers}) == 1
    origin = Origin("mt940", account, opening["amount"], closing["amount"], is_one_day)
    return Statement(origin, transfers, opening["currency"])


def _transfer(source: _Field) -> Transfer:
    values = _parsed(source)
    reference = clean(values.get("bank_reference") or "")
    title, payer, account, paid_into = map(clean, _details("".join(source.details)))
    title = title or clean(" ".join([*(line[2:] for line in source.remarks), *source.lines[1:]]))
    return Transfer(
        on=values["day"],
        amount=values["amount"],
        title=title,
        payer=payer,
        payer_account=account,
        paid_into=paid_into,
        reference=reference,
        is_reversal=values["status"][0] == "R",
    )


def _details(text: str) -> tuple[str, str, str, str]:
    """The title, the payer, the payer's account, and the account paid into."""
    marks = _SUBFIELD.findall(text)
    if marks and (len(marks) > 1 or re.match(r"\d{0,3}[~<^]", text)):
        parts: dict[int, str] = {}
        for code, value in re.findall(r"(?s)M(\d\d)(.*?)(?=M\d\d|$)".replace("M", re.escape(marks[0])), text):
            parts[int(code)] = parts.get(int(code), "") + value.strip("\u00a0")

        def joined(*codes: int) -> str:
            return "".join(parts.get(code, "") for code in codes)

        account = account_in(joined(38)) or account_in(joined(31)) or account_in(joined(29))
        others = (account_in(value) for code, value in parts.items() if code > 25)
        paid_into = next((other for other in others if other and other != account), "")
        payer, title = joined(32, 33) or joined(27, 28), joined(*range(20, 26))
        return title if title.strip() or payer else " ".join(parts.values()), payer, account, paid_into
    pieces = _LABELS.split(text)
    if len(pieces) > 1:
        labelled = dict(zip(map(str.upper, pieces[1::2]), pieces[2::2], strict=True))
        paid_into = re.sub(r"\D", "", labelled.get("ID IPH", "")) or account_in(labelled.get("NA RACH.", ""))
        title, payer = (labelled.get(label, "").rstrip("; ") for label in ("TYT.", "OD"))
        return (
            title or (pieces[0] if payer else text),
            payer,
            account_in(labelled.get("Z RACH.", "")),
            paid_into,
        )
    return text, "", "", ""
