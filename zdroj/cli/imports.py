"""Commands that import sheets."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeVar

from zdroj.cli.arguments import Commands, typed
from zdroj.cli.output import Result
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.importing.import_bank import BankRecord, import_bank
from zdroj.core.services.importing.import_readings import ReadingRecord, import_readings
from zdroj.core.services.importing.import_register import RegisterRecord, import_register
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
from zdroj.core.services.office.office import open_office

R = TypeVar("R")

_HINTS = {
    "decimal": "Znak dziesiętny wskażesz opcją --decimal comma (przecinek) albo --decimal point (kropka).",
    "dates": "Kolejność w datach wskażesz opcją --dates dmy (najpierw dzień) albo --dates mdy.",
}
_COLUMN_HINT = 'Znaczenie kolumny wskażesz opcją --column "NAGŁÓWEK=KOLUMNA".'
_VALUE_HINT = 'Brakującej kolumnie nadasz jedną wartość opcją --value "KOLUMNA=WARTOŚĆ".'


def declare(commands: Commands) -> None:
    commands.group("import", "wczytaj arkusz albo wyciąg")
    for parser in (
        commands.add("import customers", "wczytaj kartotekę", _customers),
        commands.add("import readings", "wczytaj odczyty", _readings),
        commands.add("import bank", "wczytaj wyciąg: MT940, camt.053 albo arkusz", _bank),
    ):
        parser.add_argument("file", type=Path, metavar="PLIK", help="arkusz CSV, XLSX, XLS, ODS albo DBF")
        parser.add_dry_run()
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


def _choices(options: Namespace) -> Choices:
    decimal, dates = options.decimal, options.dates
    return Choices(
        dict(options.column),
        decimal and DecimalMark(decimal),
        dates and DateOrder(dates),
        dict(options.code),
        dict(options.value),
    )


@contextmanager
def _naming_the_options() -> Iterator[None]:
    try:
        yield
    except UnclearColumns as refusal:
        raise Refusal(f"{refusal}\n{_COLUMN_HINT}\n{_VALUE_HINT}") from None
    except FaultySheet as refusal:
        hints = dict.fromkeys(_HINTS[fault.doubt] for fault in refusal.faults if fault.doubt in _HINTS)
        asked = [_option_for(each) for each in refusal.questions if each.is_open]
        raise Refusal("\n".join([str(refusal), *hints, *asked])) from None


def _customers(options: Namespace) -> Result:
    with _naming_the_options():
        done = import_register(
            open_office(options.db),
            options.file,
            _choices(options),
            dry_run=options.dry_run,
            today=date.today(),
        )
    offers = [{"route": route, "read_month": month} for route, month in done.read_months.items()]
    result = _result(done, _register_json, options.dry_run, routes=offers)
    hints = [
        f"Trasę {route} odczytano ostatnio w miesiącu {month}. Jeśli tak jest zawsze: "
        f'zdroj route set "{route}" --read-month {month}'
        for route, month in done.read_months.items()
    ]
    return Result(result.value, "\n".join([result.text, *hints]))


def _readings(options: Namespace) -> Result:
    with _naming_the_options():
        db = open_office(options.db)
        done = import_readings(db, options.file, date.today(), _choices(options), dry_run=options.dry_run)
    return _result(done, _reading_json, options.dry_run)


def _bank(options: Namespace) -> Result:
    with _naming_the_options():
        done = import_bank(open_office(options.db), options.file, _choices(options), dry_run=options.dry_run)
    credits = [each for each in done.outcomes if each.record.transfer.is_credit]
    waiting = sum(each.is_new and not each.record.matched_by for each in done.outcomes)
    reversals = [_bank_json(each.record) for each in done.outcomes if each.record.transfer.takes_back]
    if waiting:
        done.warnings.append(f"Przelewy do wyjaśnienia w oknie Wpłaty: {polish.number(waiting)}.")
    if reversals:
        done.warnings.append(f"Przelewy wycofane przez bank: {polish.number(len(reversals))}.")
    only_credits = replace(done, outcomes=[replace(each, note="") for each in credits])
    return _result(only_credits, _bank_json, options.dry_run, waiting=waiting, reversals=reversals)


def _bank_json(record: BankRecord) -> dict[str, object]:
    transfer = record.transfer
    return {
        "date": transfer.on,
        "amount": transfer.amount,
        "title": transfer.title,
        "payer": transfer.payer,
        "payer_account": transfer.payer_account or None,
        "customer": record.customer and record.customer.number,
    }


def _result(
    done: Imported[R], as_json: Callable[[R], dict[str, object]], dry_run: bool, **more: object
) -> Result:
    warnings = [*done.warnings]
    warnings += [f"Pominięto nieznaną kolumnę „{header}”. {_COLUMN_HINT}" for header in done.unknown_headers]
    warnings += [
        f"{each.column}: „{each.code}” odczytano jako „{each.answer}”."
        for each in done.questions
        if each.code
    ]
    noted = [each for each in done.outcomes if each.is_new and each.note]
    for each in noted:
        record = as_json(each.record)
        subject = f"Punkt {record['point']}" if "point" in record else f"Wodomierz {record['meter']}"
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


def _register_json(record: RegisterRecord) -> dict[str, object]:
    customer, place = record.customer, record.place
    return {
        "customer": customer.number,
        "name": customer.party.name,
        "nip": customer.party.nip or None,
        "address": customer.party.address,
        "postcode": customer.party.postcode,
        "town": customer.party.town,
        "email": customer.email or None,
        "phone": customer.phone or None,
        "by_email": customer.by_email,
        "private": customer.is_private,
        "point": place.number,
        "point_address": place.address,
        "point_town": place.village,
        "route": place.route or None,
        "water_group": record.groups.get(Service.WATER),
        "sewage_group": record.groups.get(Service.SEWAGE),
        "meter": record.meter or None,
        "meter_kind": record.kind if record.meter else None,
        "value": record.value,
        "date": record.as_of,
        "legalised_until": record.legalised_until,
        "flat_rate": record.flat_rate,
        "balance": record.balance,
        "building": record.building or None,
        "cycle_months": record.cycle_months,
        "rainwater_group": record.groups.get(Service.RAINWATER),
        "rainwater": record.rain and record.rain.monthly,
    }


def _reading_json(record: ReadingRecord) -> dict[str, object]:
    return {"meter": record.meter, "date": record.on, "value": record.value}
