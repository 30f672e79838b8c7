"""Commands that import sheets."""

from argparse import Namespace
from dataclasses import replace
from datetime import date

from zdroj.cli.arguments import Commands
from zdroj.cli.output import Result
from zdroj.cli.sheets import add_sheet, choices_of, import_result, naming_the_options
from zdroj.core.domain.common import polish
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.importing.import_bank import BankRecord, import_bank
from zdroj.core.services.importing.import_debts import DebtRecord, import_debts
from zdroj.core.services.importing.import_exchanges import ExchangeRecord, import_exchanges
from zdroj.core.services.importing.import_history import import_history
from zdroj.core.services.importing.import_readings import ReadingRecord, import_readings
from zdroj.core.services.importing.import_register import RegisterRecord, import_register
from zdroj.core.services.importing.imports import (
    Difference,
)
from zdroj.core.services.office.office import open_office


def declare(commands: Commands) -> None:
    commands.group("import", "wczytaj arkusz albo wyciąg")
    parsers = {
        name: add_sheet(commands.add(f"import {name}", about, action))
        for name, about, action in (
            ("customers", "wczytaj kartotekę", _customers),
            ("readings", "wczytaj odczyty", _readings),
            ("bank", "wczytaj wyciąg: MT940, camt.053 albo arkusz", _bank),
            ("history", "wczytaj dawne odczyty, których się nie rozlicza", _history),
            ("debts", "wczytaj niezapłacone faktury ze starego programu", _debts),
            ("exchanges", "wczytaj wymiany wodomierzy", _exchanges),
        )
    }
    for parser in parsers.values():
        parser.add_dry_run()
    parsers["customers"].add_argument(
        "--update", action="store_true", help="zapisz też różnice wobec kartoteki"
    )
    for name, flag, about in (
        ("history", "--skip-misfits", "pomiń wiersze, które nie pasują do kartoteki"),
        (
            "debts",
            "--keep-balances",
            "gdy faktury przewyższają saldo początkowe, policz różnicę jako nadpłatę",
        ),
    ):
        parsers[name].add_argument(flag, action="store_true", dest="despite_mismatch", help=about)


def _customers(options: Namespace) -> Result:
    with naming_the_options():
        done = import_register(
            open_office(options.db),
            options.file,
            choices_of(options),
            dry_run=options.dry_run,
            today=date.today(),
            update=options.update,
        )
    offers = [{"route": route, "read_month": month} for route, month in done.read_months.items()]
    result = import_result(
        done,
        _register_json,
        options.dry_run,
        routes=offers,
        updated=done.updated,
        differences=list(map(_difference_json, done.differences)),
    )
    hints = [
        f"Trasę {route} odczytano ostatnio w miesiącu {month}. Jeśli tak jest zawsze: "
        f'zdroj route set "{route}" --read-month {month}'
        for route, month in done.read_months.items()
    ]
    return Result(result.value, "\n".join([result.text, *map(_difference_text, done.differences), *hints]))


def _difference_json(found: Difference) -> dict[str, object]:
    return {
        "row": found.row,
        "whose": found.whose,
        "field": found.what,
        "ours": found.ours,
        "theirs": found.theirs,
        "applied": found.is_applied,
        "remark": found.remark or None,
    }


def _difference_text(found: Difference) -> str:
    how = f"zmienisz to {found.remedy}" if found.remedy else "zapisze to opcja --update"
    return (
        f"{found.whose}, {found.what}: w kartotece „{found.ours}”, w pliku „{found.theirs}”; "
        f"{'przyjęto z pliku' if found.is_applied else how}. {found.remark}"
    ).strip()


def _readings(options: Namespace) -> Result:
    with naming_the_options():
        db = open_office(options.db)
        done = import_readings(db, options.file, date.today(), choices_of(options), dry_run=options.dry_run)
    return import_result(done, _reading_json, options.dry_run)


def _bank(options: Namespace) -> Result:
    with naming_the_options():
        done = import_bank(
            open_office(options.db), options.file, choices_of(options), dry_run=options.dry_run
        )
    credits = [each for each in done.outcomes if each.record.transfer.is_credit]
    waiting = sum(each.is_new and not each.record.matched_by for each in done.outcomes)
    reversals = [_bank_json(each.record) for each in done.outcomes if each.record.transfer.takes_back]
    if waiting:
        done.warnings.append(f"Przelewy do wyjaśnienia w oknie Wpłaty: {polish.number(waiting)}.")
    if reversals:
        done.warnings.append(f"Przelewy wycofane przez bank: {polish.number(len(reversals))}.")
    only_credits = replace(done, outcomes=[replace(each, note="") for each in credits])
    return import_result(only_credits, _bank_json, options.dry_run, waiting=waiting, reversals=reversals)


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
        "co_owner": customer.co_owner or None,
        "pesel": customer.pesel or None,
        "contract": record.agreement.number or None,
        "contract_date": record.agreement.signed_on,
        "owner": record.agreement.owner or None,
        "seal": record.seal or None,
        "diameter": record.diameter or None,
        "notes": record.note or None,
        "hint": record.hint or None,
    }


def _reading_json(record: ReadingRecord) -> dict[str, object]:
    return {"meter": record.meter, "date": record.on, "value": record.value}


def _history(options: Namespace) -> Result:
    with naming_the_options("Wiersze, które nie pasują do kartoteki, pominiesz opcją --skip-misfits."):
        done = import_history(
            open_office(options.db), options.file, choices_of(options), dry_run=options.dry_run
        )
    return import_result(done, _reading_json, options.dry_run)


def _debts(options: Namespace) -> Result:
    with naming_the_options("Jeśli salda są dobre, opcja --keep-balances policzy różnicę jako nadpłatę."):
        done = import_debts(
            open_office(options.db),
            options.file,
            choices_of(options),
            dry_run=options.dry_run,
            today=date.today(),
        )
    return import_result(done, _debt_json, options.dry_run)


def _debt_json(record: DebtRecord) -> dict[str, object]:
    return {
        "customer": record.customer,
        "number": record.number,
        "issue_date": record.issued_on,
        "due_date": record.due_on,
        "unpaid": record.unpaid,
        "gross": record.gross,
        "interest": record.interest,
    }


def _exchanges(options: Namespace) -> Result:
    with naming_the_options():
        db = open_office(options.db)
        done = import_exchanges(db, options.file, date.today(), choices_of(options), dry_run=options.dry_run)
    return import_result(done, _exchange_json, options.dry_run)


def _exchange_json(record: ExchangeRecord) -> dict[str, object]:
    return {
        "meter": record.old,
        "date": record.on,
        "value": record.last_value,
        "new_meter": record.new,
        "new_value": record.first_value,
        "legalised_until": record.legalised_until,
        "seal": record.seal or None,
        "diameter": record.diameter or None,
    }
