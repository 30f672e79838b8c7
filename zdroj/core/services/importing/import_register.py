"""Importing the register from a sheet: whole, or not at all."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.far_dates import DAYS_BACK
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import DAY, GRACE
from zdroj.core.domain.common.progress import Progress, silent, stage
from zdroj.core.domain.common.text import bare, number_key, sort_key
from zdroj.core.domain.office.backups import Occasion
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.register.duplicates import Namesakes, namesake_text
from zdroj.core.domain.register.meters import Meter, MeterKind, ReadingKind
from zdroj.core.domain.register.notes import Note
from zdroj.core.domain.register.points import Agreement, Point
from zdroj.core.domain.register.schedule import usual_month
from zdroj.core.domain.tariffs.tariff import Tariffs
from zdroj.core.exchange.sheets import register_columns as columns
from zdroj.core.exchange.sheets.layouts import Choices, Column
from zdroj.core.exchange.sheets.register_columns import LAYOUT
from zdroj.core.exchange.sheets.register_sheet import RegisterRecord, columns_for, options_for, record_of
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.services.billing.special_terms import store_rainwater
from zdroj.core.services.importing.imports import Imported, Outcome, imported_from, open_sheet
from zdroj.core.services.importing.point_numbers import with_point_numbers
from zdroj.core.services.importing.register_updates import Updater, Wanted
from zdroj.core.services.office import backups
from zdroj.core.services.receivables.debts import store_opening_balance
from zdroj.core.services.register.meters import NewMeter, store_meter
from zdroj.core.services.register.register import NewPoint, store_building, store_point, store_with_regime
from zdroj.core.services.tariffs.tariffs import read_cycles, read_tariffs
from zdroj.core.storage import office as office_store
from zdroj.core.storage.billing import calendar as calendar_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import routes as route_store

__all__ = ["LAYOUT", "RegisterRecord", "columns_for"]

_Rows = list[tuple[Row, RegisterRecord]]
_REPEATED_BALANCE = "Saldo {} jest też przy innym punkcie tego odbiorcy. Policzono je raz."


def import_register(
    db: Database,
    path: Path,
    choices: Choices | None = None,
    *,
    dry_run: bool = False,
    progress: Progress = silent,
    today: date | None = None,
    update: Wanted = False,
) -> Imported[RegisterRecord]:
    """What the register holds already changes only as `update` says. `today` shows up mistyped years."""
    backups.before(db, Occasion.IMPORT, dry_run=dry_run)
    with db.write(dry_run=dry_run) as connection:
        tariffs = read_tariffs(connection)
        if not tariffs.dated:
            raise Refusal("Najpierw dodaj taryfę: z niej pochodzą grupy taryfowe.")
        norms = office_store.all_norms(connection)
        sheet = open_sheet(connection, path, LAYOUT, choices or Choices(), options_for(tariffs, norms))
        records: _Rows = []
        for done, row in enumerate(sheet.rows):
            stage(progress, 0, 2)(done, len(sheet.rows))
            if record := record_of(row, tariffs, norms):
                records.append((row, record))
        updater = Updater(connection, tariffs, update, _balances(records))
        importer = _Importer(connection, tariffs, updater)
        by_point: dict[str, _Rows] = {}
        for row, record in records if sheet.has(columns.POINT) else importer.with_points_numbered(records):
            by_point.setdefault(number_key(record.place.number), []).append((row, record))
        # Known points first: they show which customers have only changed their name or address.
        for done, key in enumerate(sorted(by_point, key=lambda key: key not in importer.points)):
            stage(progress, 1, 2)(done, len(by_point))
            importer.take(key, by_point[key])
        importer.link_dwellings()
        result = imported_from(sheet, importer.outcomes)
        result.differences = updater.differences
        _question_dates(result, calendar_store.median_first_day(connection), today)
        result.read_months = _read_months(
            connection, result, min((c for c in read_cycles(connection, tariffs) if c > 1), default=1)
        )
        return result


def _balances(rows: _Rows) -> dict[str, Decimal]:
    """A customer's other rows may have a zero beside the one with their balance."""
    stated = [
        (number_key(each.customer.number), each.balance) for _, each in rows if each.balance is not None
    ]
    return dict(sorted(stated, key=lambda pair: bool(pair[1])))


def _question_dates(result: Imported[RegisterRecord], usual: date | None, today: date | None) -> None:
    """Against the rest of the register: all of it may well be from long ago."""
    for index, outcome in enumerate(result.outcomes):
        day = outcome.record.as_of
        if not outcome.is_new:
            continue
        if today and day > today + GRACE * 2:
            note = f"Data stanu {polish.day(day)} jest z przyszłości: do tego dnia nic nie będzie naliczone."
        elif usual and not (today and usual > today) and (usual - day).days > DAYS_BACK:
            note = f"Data stanu {polish.day(day)} jest dużo wcześniejsza niż inne. Sprawdź rok."
        elif usual and not today and (day - usual).days > DAYS_BACK:
            note = f"Data stanu {polish.day(day)} jest dużo późniejsza niż inne."
        else:
            continue
        result.outcomes[index] = replace(outcome, note=f"{note} {outcome.note}".strip())


def _read_months(connection: Connection, result: Imported[RegisterRecord], cycle: int) -> dict[str, int]:
    routes = [route for route in route_store.load_all(connection) if not route.read_month]
    names, days = {sort_key(route.name): route.name for route in routes}, defaultdict(list)
    records = [outcome.record for outcome in result.outcomes if outcome.is_new]
    metered = {record.place.route for record in records if record.meter}
    for record in records:
        if (name := names.get(sort_key(record.place.route))) and (
            record.meter or record.place.route not in metered
        ):
            days[name].append(record.as_of)
    months = {name: usual_month(days[name]) for name in names.values() if name in days}
    return months if any(month % cycle for month in months.values()) else {}


class _Importer:
    def __init__(self, connection: Connection, tariffs: Tariffs, updater: Updater) -> None:
        self.connection, self.tariffs, self._updater = connection, tariffs, updater
        by_id = customer_store.load_all(connection)
        self.customers = {number_key(each.number): each for each in by_id.values()}
        self._merged = {
            number_key(each.number): by_id[into] for each, into in customer_store.merged(connection)
        }
        self._namesakes = Namesakes(by_id.values())
        self._remarks: dict[Row, str] = {}
        self._spelt: dict[int, Party] = {}
        """How the file has the customers of the points that the register holds."""
        self.points = {number_key(point.place.number): point for point in point_store.each(connection)}
        self.outcomes: dict[Row, Outcome[RegisterRecord]] = {}
        self._dwellings: list[tuple[Row, int, str]] = []
        self._with_balance: set[int] = set()

    def with_points_numbered(self, rows: _Rows) -> _Rows:
        held: dict[int, list[Point]] = defaultdict(list)
        for point in self.points.values():
            for customer_id in {contract.customer_id for contract in point.contracts}:
                held[customer_id].append(point)
        by_customer: dict[str, _Rows] = defaultdict(list)
        for row, record in rows:
            by_customer[number_key(record.customer.number)].append((row, record))
        numbered: _Rows = []
        for key, own in by_customer.items():
            customer = self.customers.get(key) or self._merged.get(key)
            numbered += with_point_numbers(own, held[customer.id] if customer else [])
        return numbered

    def take(self, point_key: str, rows: _Rows) -> None:
        rows = sorted(self._without_repeats(rows), key=lambda pair: bool(pair[1].meter_group))
        if point := self.points.get(point_key):
            for row, record in rows:
                with row.checking(columns.POINT):
                    self._add_to(point, row, record, {number_key(each.meter) for _, each in rows})
        elif _describe_one_point(rows):
            self._add_point(rows)

    def _skip(self, row: Row, record: RegisterRecord, note: str) -> None:
        self.outcomes[row] = Outcome(row.number, record, is_new=False, note=note)

    def _without_repeats(self, rows: _Rows) -> _Rows:
        kept: _Rows = []
        for row, record in rows:
            if any(record == earlier for _, earlier in kept):
                self._skip(row, record, "Powtórzony wiersz")
            else:
                kept.append((row, record))
        return kept

    def _customer(self, row: Row, record: RegisterRecord) -> Customer:
        new = record.customer
        if stayed := self._merged.get(number_key(new.number)):
            return stayed
        known = self.customers.get(number_key(new.number))
        if known is None:
            known = replace(new, id=store_with_regime(self.connection, new, None))
            if other := self._namesakes.of(known):
                self._remarks[row] = namesake_text(other)
            self._namesakes.add(known)
        elif self._spelt.get(known.id) == new.party != known.party:
            return known
        elif bare(known.party.name) != bare(new.party.name):
            row.fault(columns.NAME, f"Numer {new.number} ma już inny odbiorca: {known.party.name}.")
        elif known.party.nip and new.party.nip and known.party.nip != new.party.nip:
            row.fault(columns.NIP, f"Odbiorca {new.number} ma już inny NIP: {known.party.nip}.")
        elif bare(known.party.full_address) != bare(new.party.full_address):
            row.fault(
                columns.ADDRESS,
                f"Odbiorca {new.number} ma już inny adres: {known.party.full_address}. "
                "Adres drugiego punktu wpisz w kolumnie „Adres punktu”.",
            )
        else:
            party = replace(known.party, nip=known.party.nip or new.party.nip)
            filled = replace(
                known,
                party=party,
                email=known.email or new.email,
                phone=known.phone or new.phone,
                by_email=known.by_email or new.by_email,
                is_private=known.is_private or new.is_private,
                co_owner=known.co_owner or new.co_owner,
                pesel=known.pesel or new.pesel,
            )
            if filled != known:
                store_with_regime(self.connection, filled, known)
                known = filled
        self.customers[number_key(new.number)] = known
        return known

    def _add_point(self, rows: _Rows) -> None:
        customer = [self._customer(row, record) for row, record in rows][-1]
        first_row, first = rows[0]
        flat = next((record for _, record in rows if record.flat_rate), None)
        as_of = min(record.as_of for _, record in rows)
        if flat and flat.as_of != as_of:
            first_row.fault(
                columns.DAY, "Punkt z ryczałtem nie może mieć wodomierza z wcześniejszą datą stanu."
            )
        flat_rate, basis = (flat.flat_rate, flat.flat_basis) if flat else (None, "")
        new = NewPoint(
            first.place,
            first.groups,
            as_of + DAY,
            (),
            flat_rate,
            taken_over=True,
            flat_basis=basis,
            agreement=next((r.agreement for _, r in rows if r.agreement != Agreement()), Agreement()),
        )
        with first_row.checking(columns.POINT):
            point_id = store_point(self.connection, customer.id, new, self.tariffs)
            for row, record in rows:
                self._add_row(point_id, customer, row, record)
                self._add_terms(point_id, row, record)
        mains = [row for row, record in rows if record.meter and record.kind is MeterKind.MAIN]
        for row in mains[1:]:
            self._remarks[row] = "Drugi wodomierz główny w tym punkcie: zużycie z obu się zsumuje."
        for row in (row for row, _ in rows if row in self._remarks and row in self.outcomes):
            outcome = self.outcomes[row]
            self.outcomes[row] = replace(outcome, note=f"{self._remarks[row]} {outcome.note}".strip())

    def _add_terms(self, point_id: int, row: Row, record: RegisterRecord) -> None:
        if record.building:
            self._dwellings.append((row, point_id, record.building))
        if record.cycle_months:
            point_store.set_cycle(self.connection, point_id, record.cycle_months)
        if record.rain:
            with row.checking(columns.RAIN):
                store_rainwater(
                    self.connection,
                    point_store.load(self.connection, point_id),
                    record.rain,
                    "",
                    self.tariffs,
                )

    def link_dwellings(self) -> None:
        """Last, since a building's row may stand below its flats'."""
        connection = self.connection
        for row, point_id, number in self._dwellings:
            with row.checking(columns.BUILDING):
                if (building_id := point_store.id_by_number(connection, number)) is None:
                    raise Refusal(f"Nie ma punktu o numerze {number}.")
                store_building(connection, *point_store.load_some(connection, [point_id, building_id]))

    def _add_row(self, point_id: int, customer: Customer, row: Row, record: RegisterRecord) -> None:
        if record.meter and record.value is not None:
            meter = NewMeter(
                record.meter,
                record.value,
                record.kind,
                record.legalised_until,
                record.meter_group,
                record.seal,
                record.diameter,
                record.radio,
            )
            with row.checking(columns.METER):
                store_meter(self.connection, point_id, meter, record.as_of, ReadingKind.OPENING)
        self._updater.add_note(Note(customer.id, record.as_of, record.note))
        self._updater.add_note(Note(customer.id, record.as_of, record.hint, point_id, for_reader=True))
        self.outcomes[row] = Outcome(row.number, record, is_new=True)
        if record.balance:
            self._add_balance(point_id, customer, row, record, record.balance)

    def _add_balance(
        self, point_id: int, customer: Customer, row: Row, record: RegisterRecord, balance: Decimal
    ) -> None:
        """An export repeats the customer's balance beside each meter."""
        brought = ledger.brought_in(self.connection, customer.id)
        if not brought:
            with row.checking(columns.BALANCE):
                store_opening_balance(self.connection, customer.id, balance, record.as_of)
        elif (known := total(each.amount for each in brought)) != balance:
            row.fault(
                columns.BALANCE,
                f"Ten odbiorca ma już saldo początkowe ({polish.money(known)}). "
                "Jeśli to salda osobnych punktów, wpisz ich sumę w jednym wierszu.",
            )
        else:
            # Two points may each owe the same sum, so the clerk is to look.
            note = "" if point_id in self._with_balance else _REPEATED_BALANCE.format(polish.money(balance))
            self.outcomes[row] = Outcome(row.number, replace(record, balance=None), is_new=True, note=note)
        self._with_balance.add(point_id)

    def _add_to(self, point: Point, row: Row, record: RegisterRecord, in_file: set[str]) -> None:
        key = number_key(record.customer.number)
        customer = self.customers.get(key) or self._merged.get(key)
        if customer is None or all(contract.customer_id != customer.id for contract in point.contracts):
            row.fault(columns.POINT, f"Punkt {point.place.number} należy w kartotece do innego odbiorcy.")
        elif not record.meter or any(number_key(m.number) == number_key(record.meter) for m in point.meters):
            same = bare(customer.party.name) == bare(record.customer.party.name)
            self._skip(row, record, "Już jest" if same else f"Już jest, jako {customer.party.name}")
            self._compare(point, customer, row, record)
        elif bare(self._spelt.get(customer.id, customer.party).name) != bare(record.customer.party.name):
            row.fault(columns.NAME, f"Numer {customer.number} ma już inny odbiorca: {customer.party.name}.")
        elif gone := _main_meter_missing_from(in_file, point, record):
            self._skip(row, record, f"W kartotece stoi tu wodomierz {gone.number}")
            self._compare(point, customer, row, record)
            self._updater.opening(row, point, gone.id, record)
        elif point.settled_until or record.as_of < point.contracts[-1].first_day - DAY or point.flat_rates:
            row.fault(
                columns.METER,
                f"Punkt {point.place.number} już istnieje. Dodaj ten wodomierz na karcie odbiorcy.",
            )
        else:
            self._add_row(point.id, customer, row, record)

    def _compare(self, point: Point, customer: Customer, row: Row, record: RegisterRecord) -> None:
        if (key := number_key(record.customer.number)) in self.customers:
            self._spelt[customer.id] = record.customer.party
            self.customers[key] = self._updater.customer(row, customer, record)
        if point.contracts[-1].customer_id == customer.id and not point.contracts[-1].last_day:
            self._updater.point(row, point, customer.party, record)
        for meter in point.meters:
            if number_key(meter.number) == number_key(record.meter) and not meter.removed_on:
                self._updater.meter(row, meter, record)
                self._updater.opening(row, point, meter.id, record)


def _main_meter_missing_from(in_file: set[str], point: Point, record: RegisterRecord) -> Meter | None:
    """Then the file's main meter has most likely replaced it."""
    mains = (
        each for each in point.meters if each.kind is record.kind is MeterKind.MAIN and not each.removed_on
    )
    return next((each for each in mains if number_key(each.number) not in in_file), None)


def _describe_one_point(rows: _Rows) -> bool:
    """Rows that share a point's number must agree about the point."""
    first_row, first = rows[0]
    has_main_meter = any(record.meter and record.kind is MeterKind.MAIN for _, record in rows)
    flat_rates = 0
    for row, record in rows:
        differences: list[tuple[Column, object, object]] = [
            (columns.CUSTOMER, number_key(record.customer.number), number_key(first.customer.number)),
            (columns.POINT_ADDRESS, bare(record.place.address), bare(first.place.address)),
            (columns.ROUTE, bare(record.place.route or first.place.route), bare(first.place.route)),
            *((c, record.groups.get(s), first.groups.get(s)) for s, c in columns.GROUP_COLUMNS.items()),
        ]
        for column, here, there in differences:
            if here != there and not (record.meter_group and column in columns.GROUP_COLUMNS.values()):
                row.fault(
                    column,
                    f"Punkt {first.place.number} ma tu inną wartość niż w wierszu {first_row.number}. "
                    "Jeśli to osobny punkt, nadaj mu własny „Nr punktu”.",
                )
        flat_rates += bool(record.flat_rate)
        if record.flat_rate and (has_main_meter or flat_rates > 1):
            row.fault(columns.FLAT, f"Punkt {first.place.number} ma już wodomierz główny albo ryczałt.")
    return not any(row.is_faulty for row, _ in rows)
