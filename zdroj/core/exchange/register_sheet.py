"""The register sheet: one row per meter, or per point that has none."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_email, checked_nip, checked_postcode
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
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.domain.register.points import FlatRate, Place
from zdroj.core.domain.tariffs.norms import rain_by_area
from zdroj.core.domain.tariffs.tariff import Service, Tariffs
from zdroj.core.exchange.layouts import Column, Layout
from zdroj.core.exchange.sheet import Row
from zdroj.core.exchange.spellings import parse_deadline

CUSTOMER = Column("Nr odbiorcy", ("Numer odbiorcy", "Nr klienta", "Kod odbiorcy"), required=True)
NAME = Column("Odbiorca", ("Nazwa", "Nazwa odbiorcy", "Imię i nazwisko", "Nazwisko i imię"), required=True)
NIP = Column("NIP")
ADDRESS = Column("Adres", ("Adres odbiorcy", "Ulica i numer"), required=True)
POSTCODE = Column("Kod pocztowy", required=True)
TOWN = Column("Miejscowość", required=True)
EMAIL = Column("E-mail", ("Adres e-mail", "Mail"))
PHONE = Column("Telefon", ("Nr telefonu", "Tel"))
BY_EMAIL = Column("Faktury e-mailem", ("Zgoda na faktury e-mailem", "Zgoda na e-fakturę", "E-faktura"))
PRIVATE = Column("Kupuje prywatnie")
POINT = Column("Nr punktu", ("Numer punktu", "Nr punktu poboru"))
POINT_ADDRESS = Column("Adres punktu", ("Adres punktu poboru",))
VILLAGE = Column("Miejscowość punktu")
ROUTE = Column("Trasa")
WATER = Column("Grupa woda", ("Grupa wody",))
SEWAGE = Column("Grupa ścieki", ("Grupa ścieków",))
METER = Column("Nr wodomierza", ("Numer wodomierza", "Wodomierz", "Nr licznika", "Numer licznika"))
KIND = Column("Rodzaj wodomierza", ("Rodzaj licznika",))
VALUE = Column("Stan początkowy", kind="number")
DAY = Column("Data stanu", ("Data stanu początkowego",), kind="date")
LEGALISED = Column("Legalizacja do", ("Legalizacja",), kind="date")
FLAT = Column("Ryczałt m3", ("Ryczałt",), kind="number")
BALANCE = Column("Saldo początkowe", ("Saldo",), kind="number")
BUILDING = Column("Punkt nadrzędny", ("Nr punktu budynku", "Nr punktu nadrzędnego"))
CYCLE = Column("Okres rozliczeniowy", ("Cykl", "Cykl rozliczeniowy"), kind="number")
RAIN_GROUP = Column("Grupa wody opadowe", ("Grupa wód opadowych", "Grupa deszczówka"))
RAIN = Column("Wody opadowe m3", ("Wody opadowe",), kind="number")
AREA = Column("Powierzchnia m2", ("Powierzchnia",), kind="number")
RAINFALL = Column("Opad mm", ("Opad", "Opad roczny"), kind="number")

LAYOUT = Layout(
    "register",
    (
        CUSTOMER,
        NAME,
        NIP,
        ADDRESS,
        POSTCODE,
        TOWN,
        EMAIL,
        PHONE,
        BY_EMAIL,
        PRIVATE,
        POINT,
        POINT_ADDRESS,
        VILLAGE,
        ROUTE,
        WATER,
        SEWAGE,
        METER,
        KIND,
        VALUE,
        DAY,
        LEGALISED,
        FLAT,
        BALANCE,
        BUILDING,
        CYCLE,
        RAIN_GROUP,
        RAIN,
        AREA,
        RAINFALL,
    ),
)
GROUP_COLUMNS = {Service.WATER: WATER, Service.SEWAGE: SEWAGE, Service.RAINWATER: RAIN_GROUP}

_KINDS = {bare(kind.label): kind for kind in MeterKind} | {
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


def columns_for(tariffs: Tariffs) -> list[Column]:
    """Without those that these tariffs have no use for."""
    has_rain_groups = bool(tariffs.groups(Service.RAINWATER))
    has_rain = tariffs.has_rainwater
    is_used: Mapping[Column, bool] = {
        BUILDING: tariffs.any_group(lambda group: group.dwelling),
        CYCLE: tariffs.any_tariff(lambda tariff: tariff.cycle_by_contract),
        RAIN_GROUP: has_rain_groups,
    } | dict.fromkeys((RAIN, AREA, RAINFALL), has_rain)
    return [column for column in LAYOUT.columns if is_used.get(column, True)]


def record_of(row: Row, tariffs: Tariffs) -> RegisterRecord | None:
    """None for a faulty row."""
    for column in LAYOUT.columns:
        if column.required:
            row.need(column)
    party = Party(
        row.text(NAME, _up_to(NAME_LIMIT)),
        row.text(ADDRESS, _up_to(ADDRESS_LIMIT)),
        row.text(POSTCODE, _postcode),
        row.text(TOWN, _up_to(TOWN_LIMIT)),
        row.text(NIP, checked_nip),
    )
    short = _up_to(NUMBER_LIMIT)
    customer = Customer(
        row.text(CUSTOMER, short),
        party,
        row.text(EMAIL, checked_email),
        row.text(PHONE, short),
        is_private=row.flag(PRIVATE),
        by_email=row.flag(BY_EMAIL),
    )
    if customer.by_email:
        row.need(EMAIL, "Do wysyłania faktur pocztą elektroniczną potrzebny jest adres.")
    place = Place(
        row.text(POINT, short) or customer.number,
        row.text(POINT_ADDRESS, _up_to(ADDRESS_LIMIT)) or party.address,
        row.text(VILLAGE, _up_to(TOWN_LIMIT)) or party.town,
        row.text(ROUTE, _up_to(TOWN_LIMIT)),
    )
    groups = {
        service: code
        for service, column in GROUP_COLUMNS.items()
        if (code := row.text(column, partial(tariffs.checked_code, service)))
    }
    water = tariffs.groups(Service.WATER).get(groups.get(Service.WATER, ""))
    if not (row.has(SEWAGE) or row.has(RAIN_GROUP)):
        row.need(WATER, "Podaj grupę taryfową dla wody, dla ścieków albo obie.")
    row.need(DAY, "Podaj dzień, do którego ten punkt jest już rozliczony.")
    meter, kind = row.text(METER, short), MeterKind(row.text(KIND, _kind) or MeterKind.MAIN)
    as_of, value, flat_rate = row.day(DAY), row.number_in(VALUE, 3), row.number_in(FLAT, 3)
    needs_no_meter = (water and water.declared) or list(groups) == [Service.RAINWATER]
    meter_group = water.code if water and water.deduction else ""
    if meter_group and kind is not MeterKind.DEDUCTION:
        row.fault(WATER, f"Grupa {meter_group} jest tylko dla wodomierzy odliczających.")
    if row.has(METER):
        row.need(VALUE, "Podaj ostatni rozliczony stan wodomierza.")
        if flat_rate and kind is MeterKind.MAIN:
            row.fault(FLAT, "Punkt z wodomierzem głównym nie może mieć ryczałtu.")
    elif value:
        row.fault(METER, "Jest stan początkowy, ale nie ma numeru wodomierza.")
    elif (flat_rate == 0 or not row.has(FLAT)) and not needs_no_meter:
        row.fault(FLAT, "Punkt bez wodomierza musi mieć ryczałt. Podaj ryczałt albo numer wodomierza.")
    legalised_until, balance = row.day(LEGALISED, parse_deadline), row.number_in(BALANCE, 2, signed=True)
    building, cycle, rain = row.text(BUILDING, short), row.number_in(CYCLE, 0), _rain(row)
    if cycle is not None:
        with row.checking(CYCLE):
            checked_cycle(int(cycle))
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
    )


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
