"""What every command that reads a sheet shares: its options, its hints and its result."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from zdroj.cli.arguments import Parser, typed
from zdroj.cli.output import Result
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.services.importing.imports import (
    Choices,
    DateOrder,
    DecimalMark,
    FaultySheet,
    Imported,
    Question,
    UnclearColumns,
    left_out,
    left_out_text,
)

R = TypeVar("R")

_HINTS = {
    "decimal": "Znak dziesiętny wskażesz opcją --decimal comma (przecinek) albo --decimal point (kropka).",
    "dates": "Kolejność w datach wskażesz opcją --dates dmy (najpierw dzień) albo --dates mdy.",
}
_SUBJECTS = {"point": "Punkt", "meter": "Wodomierz", "number": "Faktura"}
_COLUMN_HINT = 'Znaczenie kolumny wskażesz opcją --column "NAGŁÓWEK=KOLUMNA".'
_VALUE_HINT = 'Brakującej kolumnie nadasz jedną wartość opcją --value "KOLUMNA=WARTOŚĆ".'


def add_sheet(parser: Parser) -> Parser:
    parser.add_argument("file", type=Path, metavar="PLIK", help="arkusz CSV, XLSX, XLS, ODS albo DBF")
    parser.add_argument("--decimal", choices=[m.value for m in DecimalMark], help="znak dziesiętny")
    parser.add_argument("--dates", choices=[o.value for o in DateOrder], help="kolejność w 01/10/2022")
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        type=typed(_column),
        metavar="NAGŁÓWEK=KOLUMNA",
        help="znaczenie nieznanego nagłówka; pusta KOLUMNA go pomija",
    )
    for option, parse, metavar, about in (
        ("--code", _code, "KOLUMNA:KOD=WARTOŚĆ", "znaczenie kodu ze starego programu"),
        ("--value", _value, "KOLUMNA=WARTOŚĆ", "jedna wartość dla kolumny, której plik nie ma"),
    ):
        parser.add_argument(
            option, action="append", default=[], type=typed(parse), metavar=metavar, help=about
        )
    parser.set_defaults(despite_mismatch=False)
    return parser


def _column(text: str) -> tuple[str, str]:
    header, equals, title = text.rpartition("=")
    if not equals:
        raise Refusal("Wpisz NAGŁÓWEK=KOLUMNA.")
    return header, title


def _code(text: str) -> tuple[tuple[str, str], str]:
    title, _, rest = text.partition(":")
    code, equals, meaning = rest.partition("=")
    if not (code and equals):
        raise Refusal("Wpisz KOLUMNA:KOD=WARTOŚĆ.")
    return (title, code), meaning


def _value(text: str) -> tuple[str, str]:
    title, _, value = text.partition("=")
    if not value:
        raise Refusal("Wpisz KOLUMNA=WARTOŚĆ.")
    return title, value


def _option_for(question: Question) -> str:
    if question.code:
        how = f'Znaczenie kodu wskażesz opcją --code "{question.column}:{question.code}=WARTOŚĆ".'
    else:
        how = f'Jedną wartość dla wszystkich wierszy podasz opcją --value "{question.column}=WARTOŚĆ".'
    return f"{how} Do wyboru: {', '.join(f'„{value}”' for _, value in question.options)}."


def choices_of(options: Namespace) -> Choices:
    decimal, dates = options.decimal, options.dates
    return Choices(
        dict(options.column),
        decimal and DecimalMark(decimal),
        dates and DateOrder(dates),
        dict(options.code),
        dict(options.value),
        options.despite_mismatch,
    )


@contextmanager
def naming_the_options(mismatch: str = "") -> Iterator[None]:
    try:
        yield
    except UnclearColumns as refusal:
        raise Refusal(f"{refusal}\n{_COLUMN_HINT}\n{_VALUE_HINT}") from None
    except FaultySheet as refusal:
        known = _HINTS | {"mismatch": mismatch}
        hints = dict.fromkeys(known[fault.doubt] for fault in refusal.faults if fault.doubt in known)
        asked = [_option_for(each) for each in refusal.questions if each.is_open]
        raise Refusal("\n".join([str(refusal), *hints, *asked])) from None


def import_result(
    done: Imported[R], as_json: Callable[[R], dict[str, object]], dry_run: bool, **more: object
) -> Result:
    warnings = [*done.warnings]
    warnings += [f"Pominięto nieznaną kolumnę „{header}”. {_COLUMN_HINT}" for header in done.unknown_headers]
    warnings += [
        f"{each.column}: „{each.code}” odczytano jako „{each.answer or 'brak'}”."
        for each in done.questions
        if each.code
    ]
    noted = [each for each in done.outcomes if each.is_new and each.note]
    for each in noted:
        record = as_json(each.record)
        subject = next(f"{name} {record[key]}" for key, name in _SUBJECTS.items() if key in record)
        warnings.append(f"{subject}: {each.note}")
    value = {
        "imported": done.imported,
        "skipped": done.skipped,
        "records": [as_json(outcome.record) for outcome in done.outcomes],
        "warnings": warnings,
        "left_out": [*(header.text for header in left_out(done.headers)), *done.unknown_headers],
        **more,
    }
    counts = f"{polish.number(done.imported)}. Pominięte: {polish.number(done.skipped)}."
    text = (
        f"Próba, niczego nie zapisano. Do wczytania: {counts}" if dry_run else f"Wczytane wiersze: {counts}"
    )
    return Result(value, "\n".join(filter(None, [text, *warnings, left_out_text(done.headers)])))
