"""From one tariff to the next: a first draft, where customers go, and what billed days would cost."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.tariffs.tariff import Service, Tariff, Tariffs, Unpriced


def as_next(tariff: Tariff, name: str) -> Tariff:
    """A copy to begin its successor from: every year at its last prices, without the groups that ended."""
    groups = {
        key: replace(
            group, prices=group.prices[-1:] * tariff.years, fees=group.fees[-1:] * tariff.years, takes_over=()
        )
        for key, group in tariff.groups.items()
        if not group.becomes
    }
    rules = tuple(replace(rule, rates=rule.rates[-1:]) for rule in tariff.surcharge.rules)
    fees = tuple(replace(fee, prices=fee.prices[-1:]) for fee in tariff.one_off_fees)
    surcharge = replace(tariff.surcharge, rules=rules)
    return replace(tariff, name=name, source="", groups=groups, surcharge=surcharge, one_off_fees=fees)


def with_heirs(tariff: Tariff, heirs: Mapping[tuple[Service, str], str]) -> Tariff:
    """`heirs` gives, for the previous tariff's groups, the ones of this tariff that take their customers."""
    groups = {}
    for (service, code), group in tariff.groups.items():
        kept = [old for old in group.takes_over if (service, old) not in heirs]
        taken = [old for (of, old), new in heirs.items() if (of, new) == (service, code) and old != new]
        groups[service, code] = replace(group, takes_over=(*kept, *taken))
    return replace(tariff, groups=groups)


def price_changes(before: Tariffs, after: Tariffs, until: date) -> list[str]:
    """What days up to `until` would be billed by now, against what they were."""
    found: dict[str, str] = {}
    for day in sorted({day for day in before.change_days + after.change_days if day <= until}):
        if not before.in_force(day):
            continue
        if not after.in_force(day):
            return [f"od {polish.day(day)} nie ma żadnych cen"]
        (was, year), since = before.year_on(day), f"od {polish.day(day)}"
        if was.surcharge != after.year_on(day)[0].surcharge:
            found.setdefault("", f"opłata za przekroczenia {since}")
        for (service, code), group in was.groups.items():
            if year >= len(group.prices):
                continue
            name, old = f"{service.label.lower()} {code}", before.price(service, code, day)
            try:
                new = after.price(
                    service, after.code_on(service, code, before.nearest(day).starts_on, day), day
                )
            except Unpriced:
                found.setdefault(name, f"{name} {since} nie ma ceny")
                continue
            for what, one, other in ((name, old.per_m3, new.per_m3), (f"abonament {code}", old.fee, new.fee)):
                if one != other:
                    found.setdefault(what, f"{what} {since} z {polish.money(one)} na {polish.money(other)}")
    return list(found.values())
