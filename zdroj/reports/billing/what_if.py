"""What a draft tariff would have brought in."""

from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import percent_change, total
from zdroj.core.domain.common.text import sort_key
from zdroj.core.domain.tariffs.tariff import GROUPED
from zdroj.core.services.billing.what_if import Forecast
from zdroj.reports.common.table import Cell, Column, Kind, Report, Row, Table

_COMPARED = (
    Column("Dzisiejsze ceny", Kind.AMOUNT, 15),
    Column("Projekt", Kind.AMOUNT, 15),
    Column("Różnica", Kind.AMOUNT, 13),
    Column("Zmiana", Kind.PERCENT, 9),
)
_VOLUME = Column("Ilość m³", Kind.QUANTITY, 13)


def _compared(now: Decimal, draft: Decimal) -> list[Cell]:
    return [now, draft, draft - now, percent_change(draft, now)]


def forecast_report(forecast: Forecast) -> Report:
    groups = sorted(
        forecast.by_group.items(), key=lambda item: (GROUPED.index(item[0][0]), sort_key(item[0][1]))
    )
    rows: list[Row] = [
        (service.label, code, each.volume, *_compared(each.now, each.draft))
        for (service, code), each in groups
    ]
    sums = _compared(total(each.now for _, each in groups), total(each.draft for _, each in groups))
    columns = (Column("Usługa"), Column("Grupa"), _VOLUME, *_COMPARED)
    tables = [Table("Przychód netto z abonamentami", columns, rows, ("Razem", None, None, *sums))]
    if home := forecast.typical:
        row = (", ".join(home.groups), home.volume, *_compared(home.now, home.draft))
        columns_of_one = (Column("Grupy", width=24), _VOLUME, *_COMPARED)
        tables.append(Table("Rachunki brutto typowego gospodarstwa za te dni", columns_of_one, [row]))
    notes = [
        f"„{forecast.name}”, rok {forecast.year}, na zużyciu za dni {polish.days(forecast.days)}. "
        "Bez dopłat, upustów i opłat za przekroczenia. Typowe gospodarstwo to punkt o środkowym zużyciu "
        "w najliczniejszych grupach."
    ]
    if left_out := forecast.left_out:
        count = polish.count_points(len(left_out))
        notes.append(f"Pominięto {count} bez ceny w projekcie: {polish.some_of(left_out)}")
    return Report("Skutki nowej taryfy", tables, notes, forecast.is_sample)
