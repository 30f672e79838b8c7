"""Commands about tariffs."""

from argparse import Namespace
from dataclasses import asdict
from decimal import Decimal

from zdroj.cli.arguments import Commands, assignment, number
from zdroj.cli.output import Result, table_text
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.tariffs.price_rows import price_rows
from zdroj.core.domain.tariffs.surcharge_charges import RateNeeded
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import surcharges
from zdroj.core.services.office import office
from zdroj.core.services.tariffs import enactment, tariffs
from zdroj.reports.tariffs.price_list import price_table


def declare(commands: Commands) -> None:
    commands.group("tariff", "taryfy")
    add = commands.add("tariff add", "dodaj taryfę", _add_tariff)
    prices = commands.add("tariff prices", "pokaż ceny taryfy", _prices, needs_db=False)
    surcharge = commands.add("tariff surcharge", "policz opłatę za przekroczenia", _surcharge, needs_db=False)
    for parser in (add, prices, surcharge):
        parser.add_argument("tariff", metavar="NAZWA_LUB_PLIK", help="wbudowana taryfa albo plik TOML")
    add.add_date("--from", "pierwszy dzień obowiązywania", dest="starts_on")
    surcharge.add_argument("--year", required=True, type=int, metavar="N", help="rok taryfy")
    surcharge.add_argument("--volume", required=True, type=number, metavar="M3", help="ilość ścieków")
    surcharge.add_argument("--group", default="", metavar="GRUPA", help="grupa ścieków (pierwsza z taryfy)")
    result, rate = assignment("WSKAŹNIK=WYNIK, np. ChZT=1500"), assignment("WSKAŹNIK=STAWKA")
    surcharge.add_argument("results", nargs="+", type=result, metavar="WSKAŹNIK=WYNIK", help="np. pH=10.2")
    surcharge.add_argument(
        "--rate", action="append", default=[], type=rate, metavar="WSKAŹNIK=STAWKA", help="netto za m³"
    )


def _add_tariff(options: Namespace) -> Result:
    tariff = tariffs.find_tariff(options.tariff)
    notices = enactment.add_tariff(office.open_office(options.db), tariff, options.starts_on)
    text = f"Taryfa „{tariff.name}” obowiązuje od {polish.day(options.starts_on)}."
    value = {"name": tariff.name, "from": options.starts_on, "notices": notices}
    return Result(value, "\n".join([text, *notices]))


def _prices(options: Namespace) -> Result:
    tariff = tariffs.find_tariff(options.tariff)
    rows = price_rows(tariff)
    value = [
        {
            "service": row.group.service,
            "group": row.group.code,
            "tariff_year": row.tariff_year,
            "price_net": row.price_net,
            "price_gross": row.price_gross,
            "fee_net": row.fee_net,
            "fee_gross": row.fee_gross,
        }
        for row in rows
    ]
    return Result(value, table_text(price_table(tariff.name, rows)))


def _once(pairs: list[tuple[str, Decimal]]) -> dict[str, Decimal]:
    if len(dict(pairs)) < len(pairs):
        raise Refusal("Ten sam wskaźnik podano dwa razy.")
    return dict(pairs)


def _surcharge(options: Namespace) -> Result:
    tariff, given = tariffs.find_tariff(options.tariff), (_once(options.results), _once(options.rate))
    try:
        quote = surcharges.quote(tariff, options.year, options.volume, *given, options.group)
    except RateNeeded as refusal:
        raise Refusal(f"{refusal} Użyj opcji --rate {refusal.code}=STAWKA.") from None
    lines = [{"service": Service.SURCHARGE, **asdict(item)} for item in quote.items]
    text = [*(charge.text for charge in quote.charges), f"Razem netto: {polish.money(quote.net)}."]
    return Result({"net": quote.net, "lines": lines}, "\n".join(text))
