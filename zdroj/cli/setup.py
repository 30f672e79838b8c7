"""Commands that set up a database: demo and init."""

from argparse import Namespace
from datetime import date

from zdroj.cli.arguments import Commands
from zdroj.cli.output import Result
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.office.parties import Operator, Party
from zdroj.core.services import demo
from zdroj.core.services.office import office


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


def _demo(options: Namespace) -> Result:
    """An existing demo keeps what was done in it, unless a size or a seed asks for a new one."""
    size = {
        name: value for name in ("points", "years", "seed") if (value := getattr(options, name)) is not None
    }
    created = bool(size) or demo.find_demo(options.db) is None
    if created:
        demo.create_demo(options.db, date.today(), **size, in_turn=True)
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
