"""The quarter's sales, by billing period."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import percent_change
from zdroj.core.domain.common.text import sort_key
from zdroj.core.domain.reporting.figure_sources import FigureSource, Lines
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.reporting.quarterly import Figures, Quarter, Sale, grouped, summed
from zdroj.reports.billing.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.common.table import Column, Kind, Row, Table
from zdroj.reports.reporting.parts import opening

_VOLUME = Column("Ilość m³", Kind.QUANTITY)
_WATER_AND_SEWAGE = (Column("Woda m³", Kind.QUANTITY), Column("Ścieki m³", Kind.QUANTITY))


def sales_tables(quarter: Quarter) -> list[Table]:
    sales, period = quarter.sales, quarter.period
    by_village = sorted(sales, key=lambda sale: (not sale.village, sort_key(sale.village)))
    services, groups = (
        grouped(sales, lambda sale: sale.service),
        grouped(sales, lambda s: (s.service, s.group)),
    )
    by_basis = sorted(sales, key=_basis, reverse=True)
    measured, fixed = (
        tuple(each for each in Service if each.by_volume is wanted) for wanted in (True, False)
    )
    bases = {
        _basis(sale): Lines(period, services=measured, flat=sale.flat)
        if sale.service.by_volume
        else Lines(period, services=fixed)
        for sale in by_basis
    }
    return [
        opening(_by_service(sales), (Lines(period, services=(each,)) for each in services)),
        opening(_comparison(quarter), [Lines(period)] * 5),
        opening(
            _by_group(sales), (Lines(period, services=(service,), group=code) for service, code in groups)
        ),
        opening(
            _by_label(
                "Według miejscowości",
                "Miejscowość",
                by_village,
                lambda sale: sale.village or "Poza punktami poboru",
            ),
            (Lines(period, villages=(each,)) for each in dict.fromkeys(sale.village for sale in by_village)),
        ),
        opening(_by_label("Wodomierze i ryczałt", "Podstawa", by_basis, _basis), bases.values()),
        replace(
            _unbilled(quarter),
            drills=[FigureSource(card=(u.customer.id, u.point_id)) for u in quarter.unbilled],
        ),
    ]


def _by_service(sales: list[Sale]) -> Table:
    rows = [
        (service.label, figures.volume if service.by_volume else None, *sum_cells(figures.total))
        for service, figures in grouped(sales, lambda sale: sale.service).items()
    ]
    total = ("Razem", None, *sum_cells(summed(sales).total))
    return Table("Według usług", (Column("Usługa", width=32), _VOLUME, *SUM_COLUMNS), rows, total)


def _by_group(sales: list[Sale]) -> Table:
    rows = [
        (service.label, group, figures.volume if service.by_volume else None, *sum_cells(figures.total))
        for (service, group), figures in grouped(sales, lambda sale: (sale.service, sale.group)).items()
    ]
    total = ("Razem", None, None, *sum_cells(summed(sales).total))
    columns = (Column("Usługa", width=20), Column("Grupa"), _VOLUME, *SUM_COLUMNS)
    return Table("Według grup taryfowych", columns, rows, total)


def _basis(sale: Sale) -> str:
    if not sale.service.by_volume:
        return "Opłaty stałe i inne usługi"
    return "Ryczałt" if sale.flat else "Wodomierze"


def _measures(figures: Figures) -> list[Decimal]:
    return [figures.water, figures.sewage, *sum_cells(figures.total)]


def _by_label(title: str, heading: str, in_order: list[Sale], label: Callable[[Sale], str]) -> Table:
    figures = grouped(in_order, label)
    rows: list[Row] = [(name, *_measures(figures[name])) for name in dict.fromkeys(map(label, in_order))]
    columns = (Column(heading, width=20), *_WATER_AND_SEWAGE, *SUM_COLUMNS)
    return Table(title, columns, rows, ("Razem", *_measures(summed(in_order))))


def _comparison(quarter: Quarter) -> Table:
    period = quarter.period
    names = [column.title for column in (*_WATER_AND_SEWAGE, *SUM_COLUMNS)]
    figures = [_measures(summed(sales)) for sales in (quarter.sales, quarter.previous, quarter.year_before)]
    rows: list[Row] = [
        (name, now, previous, percent_change(now, previous), year_before, percent_change(now, year_before))
        for name, now, previous, year_before in zip(names, *figures, strict=True)
    ]
    columns = (
        Column("Sprzedaż", width=16),
        Column(polish.period(period), Kind.QUANTITY, 15),
        Column(polish.period(period.shifted(-period.months)), Kind.QUANTITY, 15),
        Column("Zmiana", Kind.PERCENT, 9),
        Column(polish.period(period.shifted(-12)), Kind.QUANTITY, 15),
        Column("Zmiana", Kind.PERCENT, 9),
    )
    return Table("Na tle wcześniejszych okresów", columns, rows)


def _unbilled(quarter: Quarter) -> Table:
    columns = (
        Column("Punkt", width=8),
        Column("Odbiorca", width=22),
        Column("Adres", width=22),
        Column("Przyczyna", width=36),
    )
    rows = [(u.place.number, u.customer.party.name, u.place.full_address, u.reason) for u in quarter.unbilled]
    return Table(f"Punkty bez faktury ({polish.number(len(rows))})", columns, rows)
