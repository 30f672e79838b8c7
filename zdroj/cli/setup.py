"""Commands that set up a database: demo, init and tariff."""

from argparse import Namespace
from datetime import date

from zdroj.cli.arguments import Commands
from zdroj.cli.output import Result, table_text
from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.parties import Operator, Party
from zdroj.core.services import demo, office, tariffs
from zdroj.reports.price_list import price_table


def declare(commands: Commands) -> None:
    parser = commands.add("demo", "otwórz zmyśloną gminę", _demo)
    parser.add_argument("--points", type=int, metavar="N", help=f"liczba punktów ({demo.POINTS})")
    parser.add_argument("--years", type=int, metavar="N", help=f"lata historii ({demo.YEARS})")
    parser.add_argument("--seed", type=int, metavar="N", help=f"ziarno losowania ({demo.SEED})")
    parser.add_argument("--no-window", dest="window", action="store_false", help="nie otwieraj okna")
    parser.set_defaults(window=True)

    parser = commands.add("init", "załóż bazę danych", _init)
    for flag, about in (
        ("--name", "nazwa sprzedawcy"),
        ("--nip", "NIP"),
        ("--address", "ulica i numer"),
        ("--postcode", "kod pocztowy"),
        ("--town", "miejscowość"),
        ("--account", "rachunek bankowy"),
    ):
        parser.add_argument(flag, required=True, help=about)
    for flag, about in (
        ("--tax-office", "kod urzędu skarbowego"),
        ("--email", "e-mail"),
        ("--phone", "telefon"),
    ):
        parser.add_argument(flag, default="", help=about)

    commands.group("tariff", "taryfy")
    add = commands.add("tariff add", "dodaj taryfę", _add_tariff)
    add.add_date("--from", "pierwszy dzień obowiązywania", dest="starts_on")
    for parser in (add, commands.add("tariff prices", "pokaż ceny taryfy", _prices, needs_db=False)):
        parser.add_argument("tariff", metavar="NAZWA_LUB_PLIK", help="wbudowana taryfa albo plik TOML")


def _demo(options: Namespace) -> Result:
    """An existing demo keeps what was done in it, unless a size or a seed asks for a new one."""
    size = {
        name: value for name in ("points", "years", "seed") if (value := getattr(options, name)) is not None
    }
    created = bool(size) or demo.find_demo(options.db) is None
    if created:
        demo.create_demo(options.db, date.today(), **size)
    return Result({"db": str(options.db), "created": created}, f"Wersja pokazowa: {options.db}")


def _init(options: Namespace) -> Result:
    party = Party(options.name, options.address, options.postcode, options.town, options.nip)
    operator = Operator(party, options.account, options.tax_office, options.email, options.phone)
    try:
        office.create_office(options.db, operator)
    except Refusal as refusal:
        if refusal.field:
            raise Refusal(f"--{refusal.field.replace('_', '-')}: {refusal}") from None
        raise
    return Result({"db": str(options.db)}, f"Założono bazę {options.db}.")


def _add_tariff(options: Namespace) -> Result:
    tariff = tariffs.find_tariff(options.tariff)
    notices = tariffs.add_tariff(office.open_office(options.db), tariff, options.starts_on)
    text = f"Taryfa „{tariff.name}” obowiązuje od {polish.day(options.starts_on)}."
    value = {"name": tariff.name, "from": options.starts_on, "notices": notices}
    return Result(value, "\n".join([text, *notices]))


def _prices(options: Namespace) -> Result:
    tariff = tariffs.find_tariff(options.tariff)
    rows = tariffs.price_rows(tariff)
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
