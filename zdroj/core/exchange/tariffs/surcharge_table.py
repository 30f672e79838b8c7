"""The [surcharge] part of a tariff file."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import rounded
from zdroj.core.domain.common.text import bare
from zdroj.core.domain.tariffs.surcharge import (
    PLACES,
    Combine,
    CountsFrom,
    Indicator,
    RateUnit,
    Rule,
    RuleKind,
    Surcharge,
    Unannounced,
)
from zdroj.core.exchange.tariffs.toml_table import TomlTable, without_defaults

MOST_EXTRA_PERCENT = 1000


def read_surcharge(table: TomlTable) -> Surcharge:
    codes: set[str] = set()
    surcharge = Surcharge(
        tuple(_rule(each, codes) for each in table.tables("rule")),
        table.choice("counts_from", CountsFrom, CountsFrom.SAMPLE_DAY),
        table.choice("unannounced_retest", Unannounced, Unannounced.COUNTS),
        table.flag("improvement_from_notice"),
        table.whole("unfounded_notice_percent", range(MOST_EXTRA_PERCENT + 1), 0),
    )
    table.finish()
    return surcharge


def _rule(table: TomlTable, codes: set[str]) -> Rule:
    rule = Rule(
        table.choice("kind", RuleKind),
        tuple(_indicator(each, codes) for each in table.tables("indicators")),
        tuple(tuple(map(rounded, row)) for row in table.rows("rates", 2)),
        table.choice("rate_unit", RateUnit, RateUnit.M3),
        table.choice("combine", Combine, Combine.SUM),
        table.flag("then_ratio"),
    )
    table.finish()
    try:
        rule.check()
    except Refusal as refusal:
        table.fail(refusal.field, str(refusal))
    return rule


def _indicator(table: TomlTable, codes: set[str]) -> Indicator:
    code = table.text("code")
    table.place += f" ({code})"
    if bare(code) in codes:
        table.fail("code", "ten wskaźnik już wystąpił.")
    codes.add(bare(code))
    indicator = Indicator(
        code,
        name=table.text("name", code),
        limit=table.number("limit", PLACES),
        unit=table.text("unit", "mg/l"),
        lower_limit=table.number("lower_limit", PLACES),
        tops=table.numbers("tops", PLACES, []),
        open_tops=table.numbers("open_tops", PLACES, []),
    )
    table.finish()
    return indicator


def surcharge_values(surcharge: Surcharge) -> dict[str, Any]:
    rules = [
        without_defaults(
            asdict(rule) | {"indicators": [_indicator_values(each) for each in rule.indicators]},
            rate_unit=RateUnit.M3,
            combine=Combine.SUM,
        )
        for rule in surcharge.rules
    ]
    return without_defaults(
        asdict(surcharge) | {"rules": None, "rule": rules},
        counts_from=CountsFrom.SAMPLE_DAY,
        unannounced_retest=Unannounced.COUNTS,
        unfounded_notice_percent=0,
    )


def _indicator_values(indicator: Indicator) -> dict[str, Any]:
    values: dict[str, str | Decimal] = without_defaults(asdict(indicator))
    return values | {"unit": indicator.unit}
