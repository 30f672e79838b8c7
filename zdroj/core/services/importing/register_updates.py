"""Where a register's sheet differs from what is held already, and applying what is wanted."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import DAY
from zdroj.core.domain.common.text import bare, number_key, sort_key
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.receivables.bank.titles import words
from zdroj.core.domain.register.meters import Meter, MeterKind
from zdroj.core.domain.register.notes import Note
from zdroj.core.domain.register.points import FlatRate, Membership, Point
from zdroj.core.domain.tariffs.tariff import Tariffs
from zdroj.core.exchange.sheets import register_columns as columns
from zdroj.core.exchange.sheets.layouts import Column
from zdroj.core.exchange.sheets.register_sheet import RegisterRecord
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.services.importing.imports import Difference
from zdroj.core.services.moving import retaking
from zdroj.core.services.register.register import store_agreement, store_customer, store_place
from zdroj.core.storage.database import Connection
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import notes as note_store
from zdroj.core.storage.register import points as point_store

Wanted = bool | Collection[tuple[str, ...]]
"""All differences, none, or those with these keys."""

_ADDRESS = ("address", "postcode", "town")
_CUSTOMER = {
    "email": columns.EMAIL,
    "phone": columns.PHONE,
    "co_owner": columns.CO_OWNER,
    "pesel": columns.PESEL,
}
_AGREEMENT = {"number": columns.CONTRACT, "signed_on": columns.SIGNED, "owner": columns.OWNER}
_METER = {
    "legalised_until": columns.LEGALISED,
    "seal": columns.SEAL,
    "diameter": columns.DIAMETER,
    "radio": columns.RADIO,
}
_STRANGER = "To chyba inna osoba, a przejęłaby długi. Zmianę właściciela wprowadź na karcie."
_ON_THE_CARD = "na karcie odbiorcy"


def _text(value: object) -> str:
    if isinstance(value, date):
        return polish.day(value)
    return polish.number(value) if isinstance(value, Decimal) else str(value or "")


class Updater:
    """An empty cell never clears anything. Groups and flat rates change from the first unbilled day."""

    def __init__(
        self, connection: Connection, tariffs: Tariffs, wanted: Wanted, balances: Mapping[str, Decimal]
    ) -> None:
        """`balances` are the file's, by the key of the customer's number."""
        self._connection, self._tariffs, self._wanted = connection, tariffs, wanted
        self._notes = {(e.customer_id, e.point_id, bare(e.text)) for e in note_store.load_all(connection)}
        self._with_merged = {into for _, into in customer_store.merged(connection)}
        self._balances = balances
        self._found: dict[tuple[str, str], Difference] = {}

    @property
    def differences(self) -> list[Difference]:
        return sorted(self._found.values(), key=lambda each: each.row)

    def _takes(
        self,
        row: Row,
        whose: str,
        what: str,
        ours: object,
        theirs: object,
        remedy: str = "",
        *,
        remark: str = "",
    ) -> bool:
        """Notes a difference, once however many rows repeat it, and says whether to apply it."""
        found = Difference(
            row.number,
            whose,
            what,
            _text(ours),
            _text(theirs),
            remedy,
            remark=remark,
            is_risky=remark == _STRANGER,
        )
        if (
            not found.theirs
            or found.ours.casefold() == found.theirs.casefold()
            or (whose, what) in self._found
        ):
            return False
        is_wanted = self._wanted if isinstance(self._wanted, bool) else found.key in self._wanted
        self._found[whose, what] = replace(found, is_applied=is_wanted and not remedy)
        return is_wanted and not remedy

    def _taken(
        self, row: Row, whose: str, fields: dict[str, Column], ours: object, theirs: object
    ) -> dict[str, Any]:
        return {
            name: getattr(theirs, name)
            for name, column in fields.items()
            if self._takes(row, whose, column.title, getattr(ours, name), getattr(theirs, name))
        }

    @staticmethod
    def _named(what: str, record: RegisterRecord) -> str:
        return f"{what} ({record.customer.party.name})"

    def customer(self, row: Row, known: Customer, record: RegisterRecord) -> Customer:
        new, whose = record.customer, self._named(f"Odbiorca {known.number}", record)
        party = self._taken(row, whose, {"nip": columns.NIP}, known.party, new.party)
        is_stranger = not words(known.party.name) & words(new.party.name)
        if self._takes(
            row,
            whose,
            columns.NAME.title,
            known.party.name,
            new.party.name,
            remark=_STRANGER if is_stranger else "",
        ):
            party["name"] = new.party.name
        if self._takes(row, whose, columns.ADDRESS.title, known.party.full_address, new.party.full_address):
            party |= {name: getattr(new.party, name) for name in _ADDRESS}
        own = self._taken(row, whose, _CUSTOMER, known, new)
        for name, column in (("by_email", columns.BY_EMAIL), ("is_private", columns.PRIVATE)):
            answers = ("tak" if getattr(each, name) else "nie" for each in (known, new))
            if row.has(column) and self._takes(row, whose, column.title, next(answers), next(answers)):
                own[name] = getattr(new, name)
        if party or own:
            known = replace(known, party=replace(known.party, **party), **own)
            store_customer(self._connection, known)
        self._note(row, whose, columns.NOTE, Note(known.id, record.as_of, record.note))
        self._balance(row, whose, known, record)
        return known

    def _balance(self, row: Row, whose: str, known: Customer, record: RegisterRecord) -> None:
        """A merged card holds the balances of several of the file's customers, and is left alone."""
        balance = self._balances.get(number_key(known.number))
        if balance is None or known.id in self._with_merged:
            return
        brought = ledger.brought_in(self._connection, known.id)
        if balance != (ours := total(each.amount for each in brought)):
            remedy = "" if retaking.has_only_opening(self._connection, known.id) else "na koncie odbiorcy"
            lost = (
                "Jego dawne faktury trzeba wczytać od nowa." if any(e.is_old_invoice for e in brought) else ""
            )
            amounts = polish.money(ours), polish.money(balance)
            if self._takes(row, whose, columns.BALANCE.title, *amounts, remedy, remark=lost):
                retaking.retake_balance(self._connection, known.id, balance, record.as_of)

    def add_note(self, note: Note) -> None:
        if note.text and (key := (note.customer_id, note.point_id, bare(note.text))) not in self._notes:
            self._notes.add(key)
            note_store.save(self._connection, note)

    def _note(self, row: Row, whose: str, column: Column, note: Note) -> None:
        is_new = (note.customer_id, note.point_id, bare(note.text)) not in self._notes
        if is_new and self._takes(row, whose, column.title, "", note.text):
            self.add_note(note)

    def point(self, row: Row, point: Point, home: Party, record: RegisterRecord) -> None:
        """Only under its running contract. `home` is the customer's address before any update."""
        whose, contract = self._named(f"Punkt {point.place.number}", record), point.contracts[-1]
        place, theirs = point.place, record.place
        # A file that gives only the customer's address says nothing of a point that lies elsewhere.
        is_told = any(map(row.has, columns.POINT_ADDRESSES)) or bare(home.address).endswith(
            bare(place.address)
        )
        if is_told and self._takes(
            row, whose, columns.POINT_ADDRESS.title, place.full_address, theirs.full_address
        ):
            place = replace(place, address=theirs.address, village=theirs.village)
        if sort_key(place.route) != sort_key(theirs.route) and self._takes(
            row, whose, columns.ROUTE.title, place.route, theirs.route
        ):
            place = replace(place, route=theirs.route, position=None)
        if place != point.place:
            store_place(self._connection, point.id, place)
        if changed := self._taken(row, whose, _AGREEMENT, contract.agreement, record.agreement):
            store_agreement(self._connection, contract.id, replace(contract.agreement, **changed))
        self._note(
            row,
            whose,
            columns.HINT,
            Note(contract.customer_id, record.as_of, record.hint, point.id, for_reader=True),
        )
        self._terms(row, whose, point, record)
        if record.flat_rate and point.flat_rates and not point.settled_until:
            remedy = "" if retaking.is_as_taken_over(point) else _ON_THE_CARD
            if self._takes(row, whose, columns.DAY.title, point.first_open_day - DAY, record.as_of, remedy):
                retaking.retake_days(self._connection, point, record.as_of)

    def _terms(self, row: Row, whose: str, point: Point, record: RegisterRecord) -> None:
        day = point.first_open_day
        since, groups = f"od {polish.day(day)}", point.groups_on(day, self._tariffs)
        for service, code in () if record.meter_group else record.groups.items():
            what = f"{columns.GROUP_COLUMNS[service].title} {since}"
            is_as_assigned = code == point.group_on(service, day)
            if not is_as_assigned and self._takes(row, whose, what, groups.get(service), code):
                point_store.put_membership(self._connection, point.id, Membership(service, day, code))
        if record.flat_rate:
            rate = point.flat_rate_on(day)
            is_metered = any(meter.kind is MeterKind.MAIN and not meter.removed_on for meter in point.meters)
            ours = "wodomierz" if is_metered else rate and rate.monthly
            if self._takes(
                row, whose, f"Ryczałt {since}", ours, record.flat_rate, _ON_THE_CARD if is_metered else ""
            ):
                point_store.put_flat_rate(
                    self._connection, point.id, FlatRate(day, record.flat_rate, record.flat_basis)
                )

    def meter(self, row: Row, meter: Meter, record: RegisterRecord) -> None:
        whose = self._named(f"Wodomierz {meter.number}", record)
        if changed := self._taken(row, whose, _METER, meter, record):
            meter_store.save(self._connection, replace(meter, **changed))
        if row.has(columns.KIND):
            self._takes(row, whose, columns.KIND.title, meter.kind.label, record.kind.label, _ON_THE_CARD)

    def opening(self, row: Row, point: Point, meter_id: int, record: RegisterRecord) -> None:
        """The file's meter may have another number: it was exchanged under the old program."""
        meter, is_open = point.meter(meter_id), retaking.is_as_taken_over(point)
        first, is_same = meter.readings[0], number_key(meter.number) == number_key(record.meter)
        known = (first,) if is_open else (*meter.earlier, *meter.readings)
        if record.value is None or (
            is_same and any((e.on, e.value) == (record.as_of, record.value) for e in known)
        ):
            return
        sides = [
            f"{_text(value)} z {_text(on)}"
            for value, on in ((first.value, first.on), (record.value, record.as_of))
        ]
        what = columns.VALUE.title
        if not is_same:
            what, sides = columns.METER.title, [f"{meter.number}, {sides[0]}", f"{record.meter}, {sides[1]}"]
        remedy = "" if is_open else _ON_THE_CARD
        if self._takes(
            row, self._named(f"Wodomierz {meter.number}", record), what, sides[0], sides[1], remedy
        ):
            point = point_store.load(self._connection, point.id)  # its other meter may have been taken anew
            if not is_same:
                meter = replace(meter, legalised_until=record.legalised_until, seal=record.seal)
            number = meter.number if is_same else record.meter
            retaking.retake_meter(self._connection, point, meter, number, record.as_of, record.value)
