"""A tariff's prices as a table, and as the price list for the notice board."""

from collections.abc import Sequence
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import gross_price
from zdroj.core.domain.common.periods import add_months, months_from
from zdroj.core.domain.tariffs.price_rows import PriceRow, price_rows
from zdroj.core.domain.tariffs.surcharge import Combine, Indicator, RateUnit, Rule, RuleKind, Surcharge
from zdroj.core.domain.tariffs.tariff import FeeBasis, Tariff
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_PRICES = (
    Column("Usługa", width=8),
    Column("Grupa", width=12),
    Column("Opis", width=34),
    Column("Rok taryfy", Kind.NUMBER, 9),
    Column("Netto za m³", Kind.AMOUNT, 11),
    Column("Brutto za m³", Kind.AMOUNT, 11),
)
_FEES = (Column("Abonament netto", Kind.AMOUNT, 14), Column("Abonament brutto", Kind.AMOUNT, 14))


def price_table(title: str, prices: Sequence[PriceRow]) -> Table:
    """A tariff without standing fees gets no columns for them."""
    columns = _PRICES + _FEES if any(row.fee_net for row in prices) else _PRICES
    rows = [
        (
            row.group.service.label,
            row.group.code,
            row.group.description,
            row.tariff_year,
            row.price_net,
            row.price_gross,
            row.fee_net,
            row.fee_gross,
        )[: len(columns)]
        for row in prices
    ]
    return Table(title, columns, rows)


_FEE_PER = {FeeBasis.PERIOD: "okres", FeeBasis.MONTH: "miesiąc", FeeBasis.READING: "odczyt"}
RULE_NAMES = {
    RuleKind.LOAD: "za każdy kilogram ponad normę",
    RuleKind.BANDS: "według przedziału wyniku",
    RuleKind.EXCESS: "według wielkości przekroczenia",
    RuleKind.RATIO: "(wynik / norma − 1) × cena ścieków",
    RuleKind.ASK: "stawka ustalana osobno",
}
RATE_UNITS = {
    RateUnit.M3: "zł za m³",
    RateUnit.DEGREE: "zł za m³ i stopień",
    RateUnit.PRICE: "× cena ścieków",
}


def _rule_text(rule: Rule, indicator: Indicator, year: int) -> str:
    if not rule.rates:
        return RULE_NAMES[rule.kind]
    rates = [polish.amount(rate) for rate in rule.rates[min(year, len(rule.rates) - 1)]]
    if rule.kind is RuleKind.LOAD:
        return f"{rates[0]} zł {RULE_NAMES[rule.kind]}"
    bands = [
        f"{'poniżej' if top in indicator.open_tops else 'do'} {polish.number(top)}" for top in indicator.tops
    ]
    if rule.then_ratio:
        rates.append(RULE_NAMES[RuleKind.RATIO])
    steps = "; ".join(f"{band}: {rate}" for band, rate in zip([*bands, "wyżej"], rates, strict=True))
    return f"{'przekroczenie ' if rule.kind is RuleKind.EXCESS else ''}{steps} ({RATE_UNITS[rule.rate_unit]})"


def surcharge_table(surcharge: Surcharge, year: int = 0) -> Table:
    """`year` counts from 0."""
    columns = (
        Column("Wskaźnik", width=27),
        Column("Norma", width=14),
        Column("Opłata netto", width=62),
        Column("Łączenie", width=12),
    )
    rows = [
        (
            each.name,
            each.allowed,
            _rule_text(rule, each, year),
            "suma" if rule.combine is Combine.SUM else "najwyższa",
        )
        for rule in surcharge.rules
        for each in rule.indicators
    ]
    return Table("Opłaty za przekroczenia w ściekach przemysłowych", columns, rows)


def price_list_report(
    tariff: Tariff, starts_on: date | None, vat_rate: str, *, surcharges: bool = False
) -> Report:
    """A table for each year. A draft has no dates."""
    prices, tables = price_rows(tariff, vat_rate), []
    has_fees = any(row.fee_net for row in prices)
    columns = [column for column in _PRICES if column.kind is not Kind.NUMBER]
    if has_fees:
        columns += [*_FEES, Column("Za", width=9)]
    for year in range(tariff.years):
        days = f": {polish.days(months_from(add_months(starts_on, 12 * year), 12))}" if starts_on else ""
        rows: list[Row] = [
            (
                row.group.service.label,
                row.group.code,
                row.group.description,
                row.price_net,
                row.price_gross,
                row.fee_net,
                row.fee_gross,
                _FEE_PER[row.group.fee_per] if row.fee_net else "",
            )[: len(columns)]
            for row in prices
            if row.tariff_year == year + 1
        ]
        tables.append(Table(f"Rok {year + 1}{days}", columns, rows))
        if fees := [(fee.name, fee.price_in(year)) for fee in tariff.one_off_fees]:
            one_off = (
                Column("Opłata", width=60),
                Column("Netto", Kind.AMOUNT),
                Column("Brutto", Kind.AMOUNT),
            )
            rows = [(name, net, gross_price(net, vat_rate)) for name, net in fees]
            tables.append(Table("Opłaty jednorazowe", one_off, rows))
        if surcharges and (year == 0 or any(len(rule.rates) > year for rule in tariff.surcharge.rules)):
            tables.append(surcharge_table(tariff.surcharge, year))
    notes = [tariff.name, tariff.source, f"Kwoty w złotych. Brutto zawiera {polish.vat_rate(vat_rate)} VAT."]
    return Report("Cennik wody i ścieków", tables, list(filter(None, notes)))
