"""The register sheet: one row per meter, or per point that has none."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_email, checked_nip, checked_pesel, checked_postcode
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.periods import DAY as ONE_DAY
from zdroj.core.domain.common.periods import checked_cycle
from zdroj.core.domain.common.text import bare, checked_text
from zdroj.core.domain.office.parties import (
    ADDRESS_LIMIT,
    NAME_LIMIT,
    NUMBER_LIMIT,
    TOWN_LIMIT,
    Customer,
    Party,
)
from zdroj.core.domain.register.meters import MeterKind, legalisation_ends
from zdroj.core.domain.register.notes import HINT_LIMIT, NOTE_LIMIT
from zdroj.core.domain.register.points import Agreement, FlatRate, Place
from zdroj.core.domain.tariffs.norms import Norm, flat_rate_by_norms, rain_by_area
from zdroj.core.domain.tariffs.tariff import Service, Tariffs
from zdroj.core.exchange.sheets import addresses
from zdroj.core.exchange.sheets.layouts import Column, Options
from zdroj.core.exchange.sheets.register_columns import (
    ADDRESS,
    AREA,
    BALANCE,
    BUILDING,
    BY_EMAIL,
    CO_OWNER,
    CONTRACT,
    CUSTOMER,
    CYCLE,
    DAY,
    DIAMETER,
    DWELLING,
    EMAIL,
    FIRST_NAME,
    FLAT,
    GROUP_COLUMNS,
    HINT,
    HOUSE,
    KIND,
    LAYOUT,
    LEGALISED,
    LEGALISED_IN,
    METER,
    NAME,
    NIP,
    NORM,
    NOTE,
    OVERPAID,
    OWNER,
    PEOPLE,
    PESEL,
    PHONE,
    POINT,
    POINT_ADDRESS,
    POINT_DWELLING,
    POINT_HOUSE,
    POINT_STREET,
    POST,
    POSTCODE,
    PRIVATE,
    RADIO,
    RAIN,
    RAIN_GROUP,
    RAINFALL,
    ROUTE,
    SEAL,
    SEWAGE,
    SIGNED,
    STAND_INS,
    STREET,
    SURNAME,
    TOWN,
    VALUE,
    VILLAGE,
    WATER,
)
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.exchange.spellings import parse_deadline, parse_past_date

_NO_METER = ("0", "ryczalt")
_KINDS = {bare(kind.label): kind for kind in MeterKind} | {
    "g": MeterKind.MAIN,
    "lokalowy": MeterKind.MAIN,
    "ogrodowy": MeterKind.DEDUCTION,
    "studnia": MeterKind.WELL,
    "ujeciewlasne": MeterKind.WELL,
    "przeplywomierz": MeterKind.FLOW,
}


@dataclass(frozen=True, slots=True)
class RegisterRecord:
    customer: Customer
    place: Place
    groups: dict[Service, str]
    as_of: date
    meter: str
    kind: MeterKind
    value: Decimal | None
    legalised_until: date | None
    flat_rate: Decimal | None
    balance: Decimal | None
    meter_group: str = ""
    """Where a deduction meter's row names a group of its own, which then isn't the point's."""
    building: str = ""
    cycle_months: int | None = None
    rain: FlatRate | None = None
    flat_basis: str = ""
    agreement: Agreement = Agreement()  # noqa: RUF009 (frozen)
    seal: str = ""
    diameter: str = ""
    radio: str = ""
    note: str = ""
    hint: str = ""


def columns_for(tariffs: Tariffs) -> list[Column]:
    """Without those that these tariffs have no use for."""
    has_rain_groups = bool(tariffs.groups(Service.RAINWATER))
    has_rain = tariffs.has_rainwater
    is_used: Mapping[Column, bool] = {
        BUILDING: tariffs.any_group(lambda group: group.dwelling),
        CYCLE: tariffs.any_tariff(lambda tariff: tariff.cycle_by_contract),
        RAIN_GROUP: has_rain_groups,
    } | dict.fromkeys((RAIN, AREA, RAINFALL), has_rain)
    return [column for column in LAYOUT.columns if is_used.get(column, column not in STAND_INS)]


def options_for(tariffs: Tariffs, norms: Sequence[Norm]) -> dict[Column, Options]:
    """Of the columns in which another program has codes of its own."""
    options: dict[Column, Options] = {
        KIND: [(kind.label, kind.label) for kind in MeterKind],
        NORM: [(norm.name, norm.name) for norm in norms],
    }
    for service, column in GROUP_COLUMNS.items():
        groups = tariffs.groups(service).values()
        described = [(f"{group.code} {group.description}".strip(), group.code) for group in groups]
        options[column] = [*described, ("(bez tej usługi)", "")]
    return options


def record_of(row: Row, tariffs: Tariffs, norms: Sequence[Norm] = ()) -> RegisterRecord | None:
    """None for a faulty row."""
    row.need(CUSTOMER)
    party, address, village = _party(row)
    short = _up_to(NUMBER_LIMIT)
    customer = Customer(
        row.text(CUSTOMER, short),
        party,
        row.text(EMAIL, checked_email),
        row.text(PHONE, short),
        is_private=row.flag(PRIVATE),
        by_email=row.flag(BY_EMAIL),
        co_owner=row.text(CO_OWNER, _up_to(NAME_LIMIT)),
        pesel=row.text(PESEL, _pesel),
    )
    if customer.by_email:
        row.need(EMAIL, "Do wysyłania faktur pocztą elektroniczną potrzebny jest adres.")
    place = _place(row, Place(customer.number, address, village))
    groups = {
        service: code
        for service, column in GROUP_COLUMNS.items()
        if (code := row.code(column, partial(tariffs.checked_code, service)))
    }
    water = tariffs.groups(Service.WATER).get(groups.get(Service.WATER, ""))
    if not (row.has(SEWAGE) or row.has(RAIN_GROUP)):
        row.need_or_ask(WATER, "Podaj grupę taryfową dla wody, dla ścieków albo obie.")
    row.need(DAY, "Podaj dzień, do którego ten punkt jest już rozliczony.")
    meter, kind = row.text(METER, short), MeterKind(row.code(KIND, _kind) or MeterKind.MAIN)
    as_of, value, flat_rate = row.day(DAY), row.number_in(VALUE, 3), row.number_in(FLAT, 3)
    needs_no_meter = (water and water.declared) or list(groups) == [Service.RAINWATER]
    meter_group = water.code if water and water.deduction else ""
    if meter_group and kind is not MeterKind.DEDUCTION:
        row.fault(WATER, f"Grupa {meter_group} jest tylko dla wodomierzy odliczających.")
    flat_basis = ""
    if bare(meter) in _NO_METER and not value:
        meter = ""
        del row.cells[METER]
    if row.has(METER):
        row.need(VALUE, "Podaj ostatni rozliczony stan wodomierza.")
        if flat_rate and kind is MeterKind.MAIN:
            row.fault(FLAT, "Punkt z wodomierzem głównym nie może mieć ryczałtu.")
    elif value:
        row.fault(METER, "Jest stan początkowy, ale nie ma numeru wodomierza.")
    elif not flat_rate and row.has(PEOPLE) and not needs_no_meter:
        flat_rate, flat_basis = _by_norm(row, norms, Service.SEWAGE in groups)
    elif (flat_rate == 0 or not row.has(FLAT)) and not needs_no_meter:
        row.fault(FLAT, "Punkt bez wodomierza musi mieć ryczałt. Podaj ryczałt albo numer wodomierza.")
    legalised_until, balance = _legalised_until(row, as_of), _balance(row)
    building, cycle, rain = row.text(BUILDING, short), row.number_in(CYCLE, 0), _rain(row)
    if cycle is not None:
        with row.checking(CYCLE):
            checked_cycle(int(cycle))
    agreement = Agreement(
        row.text(CONTRACT, short), row.day(SIGNED, parse_past_date), row.text(OWNER, _up_to(NAME_LIMIT))
    )
    seal, diameter = row.text(SEAL, short), row.text(DIAMETER, short)
    radio = row.text(RADIO, short)
    note, hint = row.text(NOTE, _up_to(NOTE_LIMIT)), row.text(HINT, _up_to(HINT_LIMIT))
    if row.is_faulty or as_of is None:
        return None
    return RegisterRecord(
        customer,
        place,
        groups,
        as_of,
        meter,
        kind,
        value,
        legalised_until,
        flat_rate,
        balance,
        meter_group,
        building,
        cycle_months=int(cycle) if cycle else None,
        rain=rain and FlatRate(as_of + ONE_DAY, *rain),
        flat_basis=flat_basis,
        agreement=agreement,
        seal=seal,
        diameter=diameter,
        radio=radio,
        note=note,
        hint=hint,
    )


def _place(row: Row, home: Place) -> Place:
    village = row.text(VILLAGE, _up_to(TOWN_LIMIT)) or home.village
    parts = (POINT_ADDRESS, POINT_STREET, POINT_HOUSE, POINT_DWELLING)
    address = addresses.joined_address(*(row.text(c, _up_to(ADDRESS_LIMIT)) for c in parts), village=village)
    number = row.text(POINT, _up_to(NUMBER_LIMIT)) or home.number
    return Place(number, address or home.address, village, row.text(ROUTE, _up_to(TOWN_LIMIT)))


def _balance(row: Row) -> Decimal | None:
    owed, overpaid = row.number_in(BALANCE, 2, signed=True), row.number_in(OVERPAID, 2, signed=True)
    return (owed or ZERO) - abs(overpaid) if overpaid else owed


def _pesel(text: str) -> str:
    # A spreadsheet eats the leading zeros of those born in 2000–2009; a numeric field holds 0 for none.
    return (
        checked_pesel(text.zfill(11) if text.isdigit() and len(text) >= 8 else text)
        if text.strip("0")
        else ""
    )


def _party(row: Row) -> tuple[Party, str, str]:
    """With the address within the village, and the village, which the post town may differ from."""
    parts = (NAME, SURNAME, FIRST_NAME)
    name = addresses.joined_name(*(row.text(column, str) for column in parts))
    if row.has(FIRST_NAME) and not (row.has(NAME) or row.has(SURNAME)):
        row.fault(SURNAME, "Jest imię, ale nie ma nazwiska.")
    village = row.text(TOWN, _up_to(TOWN_LIMIT))
    postcode, post = addresses.split_post(row.text(POST, _post_town))
    village, post = village or post, post or village
    parts_of_address = (row.text(column, str) for column in (ADDRESS, STREET, HOUSE, DWELLING))
    address = addresses.joined_address(*parts_of_address, village=village)
    if isinstance(row.cells.get(HOUSE), date):
        row.fault(HOUSE, f"Arkusz zamienił numer domu na datę „{row.raw(HOUSE)}”. Wpisz go jako tekst.")
    postal = addresses.with_village(address, village, post)
    postcode = row.text(POSTCODE, _postcode) or postcode
    for column, value in ((NAME, name), (ADDRESS, address), (POSTCODE, postcode), (TOWN, post)):
        if not value:
            row.need(column)
    for column, value, limit in ((NAME, name, NAME_LIMIT), (ADDRESS, postal, ADDRESS_LIMIT)):
        with row.checking(column):
            checked_text(value, "", limit, required=False)
    return Party(name, postal, postcode, post, row.text(NIP, checked_nip)), address, village


def _post_town(text: str) -> str:
    if "@" in text:
        raise Refusal(f"„{text}” to nie miejscowość poczty. Wskaż, że ta kolumna to „E-mail”.")
    return _up_to(TOWN_LIMIT)(text)


def _legalised_until(row: Row, as_of: date | None) -> date | None:
    # An old program's numeric field holds 0 where no year was entered.
    until, made = (
        None if row.raw(c) == "0" else row.day(c, parse_deadline) for c in (LEGALISED, LEGALISED_IN)
    )
    if made and as_of and not until and made.year > as_of.year + 1:
        row.fault(
            LEGALISED_IN, f"Rok {made.year} to chyba koniec legalizacji. Wskaż kolumnę „{LEGALISED.title}”."
        )
    return until or (made and legalisation_ends(made.year))


def _by_norm(row: Row, norms: Sequence[Norm], on_sewer: bool) -> tuple[Decimal | None, str]:
    by_name = {bare(norm.name): norm for norm in norms}

    def known(name: str) -> str:
        if bare(name) not in by_name:
            raise Refusal(f"Nie ma normy „{name}”.")
        return bare(name)

    people = row.number_in(PEOPLE, 0)
    if people == 0:
        row.fault(PEOPLE, "Punkt bez wodomierza musi mieć co najmniej jedną osobę albo ryczałt w m³.")
    has_norm = row.need_or_ask(NORM, "Do liczby osób potrzebna jest norma zużycia.")
    norm = by_name.get(row.code(NORM, known)) if has_norm else None
    return flat_rate_by_norms([(norm, int(people))], on_sewer) if norm and people else (None, "")


def _rain(row: Row) -> tuple[Decimal, str] | None:
    monthly, area, rainfall = row.number_in(RAIN, 3), row.number_in(AREA, 2), row.number_in(RAINFALL, 1)
    if monthly and area:
        row.fault(RAIN, "Podaj ilość wód opadowych albo powierzchnię, nie obie.")
    elif area and row.need(RAINFALL, "Do powierzchni potrzebny jest roczny opad w mm.") and rainfall:
        return rain_by_area(area, rainfall)
    return (monthly, "") if monthly else None


def _up_to(limit: int) -> Callable[[str], str]:
    return partial(checked_text, field="", limit=limit)


def _postcode(text: str) -> str:
    # A spreadsheet turns 05825 into 5825.
    return checked_postcode(text.zfill(5) if text.isdigit() and len(text) >= 3 else text)


def _kind(text: str) -> str:
    if kind := _KINDS.get(bare(text)):
        return kind
    known = ", ".join(kind.label for kind in MeterKind)
    raise Refusal(f"Nieznany rodzaj wodomierza „{text}”. Dozwolone: {known}.")
