"""Tariffs as TOML files. docs/tariff-format.md describes the format."""

from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w

from zdroj import resources
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, rounded
from zdroj.core.domain.common.periods import CYCLES
from zdroj.core.domain.tariffs.tariff import GROUPED, FeeBasis, Group, OneOffFee, Service, Tariff
from zdroj.core.exchange import encodings, files
from zdroj.core.exchange.tariffs.surcharge_table import read_surcharge, surcharge_values
from zdroj.core.exchange.tariffs.toml_table import TomlTable, without_defaults

FORMAT = 1
MOST_YEARS = 5
COMPLAINT_DAYS = range(1, 91)
_BUNDLED = resources.FOLDER / "tariffs"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def read_tariff(name_or_file: str) -> Tariff:
    path = _BUNDLED / f"{name_or_file}.toml" if name_or_file in bundled_names() else Path(name_or_file)
    if not path.exists():
        raise Refusal(
            f"Nie ma taryfy ani pliku „{name_or_file}”. Wbudowane taryfy: {', '.join(bundled_names())}."
        )
    text = encodings.decode(files.read_bytes(path))
    if text is None:
        raise Refusal(f"Plik „{path.name}” nie jest plikiem taryfy.")
    return parse_tariff(text, f"Plik „{path.name}”")


@lru_cache(maxsize=32)
def parse_tariff(text: str, place: str = "Taryfa") -> Tariff:
    top = TomlTable.parse(text, place)
    if top.whole("format", range(1, 1000)) > FORMAT:
        top.fail("format", "plik pochodzi z nowszej wersji programu. Zaktualizuj program.")
    name, source = top.text("name"), top.text("source", "")
    years = top.whole("years", range(1, MOST_YEARS + 1))
    complaint_days = top.whole("complaint_days", COMPLAINT_DAYS, 14)
    cycle = top.whole("cycle_months", CYCLES, 3)
    fee_per = top.choice("fee_per", FeeBasis, FeeBasis.PERIOD)
    tables = [(service, table) for service in GROUPED for table in top.tables(service)]
    surcharge = read_surcharge(top.table("surcharge"))
    one_off_fees = tuple(map(_one_off_fee, top.tables("one_off")))
    cycle_by_contract = top.flag("cycle_by_contract")
    rainwater_as_sewage = top.flag("rainwater_as_sewage")
    top.finish()
    groups: dict[tuple[Service, str], Group] = {}
    for service, table in tables:
        group = _group(table, service, years, cycle, fee_per)
        if groups.setdefault((service, group.code), group) is not group:
            table.fail("code", "ta grupa już wystąpiła.")
    if not groups:
        top.fail("water", "taryfa musi mieć co najmniej jedną grupę.")
    heirs: dict[tuple[Service, str], str] = {}
    for (service, table), group in zip(tables, groups.values(), strict=True):
        successor = groups.get((service, group.becomes))
        if group.becomes and (successor is None or len(successor.prices) < years):
            table.fail("becomes", f"nie ma grupy {group.becomes} z cenami na wszystkie lata.")
        if group.deduction_group and (Service.WATER, group.deduction_group) not in groups:
            table.fail("deduction_group", f"nie ma grupy wody {group.deduction_group}.")
        for old in group.takes_over:
            if heirs.setdefault((service, old), group.code) != group.code:
                table.fail("takes_over", f"odbiorców grupy {old} przejmuje już {heirs[service, old]}.")
    return Tariff(
        name,
        years,
        groups,
        complaint_days,
        source,
        surcharge=surcharge,
        one_off_fees=one_off_fees,
        cycle_by_contract=cycle_by_contract,
        rainwater_as_sewage=rainwater_as_sewage,
    )


def _one_off_fee(table: TomlTable) -> OneOffFee:
    fee = OneOffFee(table.text("name"), tuple(map(rounded, table.numbers("price", 2))))
    if not fee.prices:
        table.fail("price", "podaj co najmniej jedną cenę.")
    table.finish()
    return fee


def _group(table: TomlTable, service: Service, years: int, cycle: int, fee_per: FeeBasis) -> Group:
    code = table.text("code")
    table.place += f" (grupa {code})"
    prices, becomes = table.numbers("price", 2), table.text("becomes", "")
    if not (0 < len(prices) < years if becomes else len(prices) == years):
        table.fail("price", f"podaj jedną cenę na każdy rok grupy (lat taryfy: {years}, cen: {len(prices)}).")
    fees = table.numbers("fee", 2, [ZERO] * len(prices))
    if len(fees) != len(prices):
        table.fail("fee", "podaj tyle stawek, ile jest cen.")
    group = Group(
        service,
        code,
        description=table.text("description", ""),
        cycle_months=table.whole("cycle_months", CYCLES, cycle),
        prices=tuple(map(rounded, prices)),
        fees=tuple(map(rounded, fees)),
        fee_per=table.choice("fee_per", FeeBasis, fee_per),
        becomes=becomes,
        takes_over=table.texts("takes_over"),
        deduction_group=table.text("deduction_group", ""),
        e_invoice=table.flag("e_invoice"),
        dwelling=table.flag("dwelling"),
        declared=table.flag("declared"),
        deduction=table.flag("deduction"),
    )
    if service is Service.RAINWATER and any(fees):
        table.fail("fee", "grupa wód opadowych nie może mieć abonamentu.")
    table.finish()
    return group


def tariff_text(tariff: Tariff) -> str:
    """What `parse_tariff` reads back as the same tariff."""
    top: dict[str, Any] = {
        "format": FORMAT,
        "name": tariff.name,
        "source": tariff.source,
        "years": tariff.years,
        "complaint_days": tariff.complaint_days,
        "cycle_by_contract": tariff.cycle_by_contract,
        "rainwater_as_sewage": tariff.rainwater_as_sewage,
    }
    for group in tariff.groups.values():
        values = asdict(group)
        service, prices, fees = values.pop("service"), values.pop("prices"), values.pop("fees")
        values |= {"price": list(map(rounded, prices)), "fee": any(fees) and list(map(rounded, fees))}
        top.setdefault(service.value, []).append(without_defaults(values, fee_per=FeeBasis.PERIOD))
    top["one_off"] = [{"name": fee.name, "price": fee.prices} for fee in tariff.one_off_fees]
    top["surcharge"] = surcharge_values(tariff.surcharge)
    return tomli_w.dumps(without_defaults(top))
