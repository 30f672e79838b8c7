"""An invented gmina, billed by the same services as a real one."""

import random
import tomllib
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from zdroj import resources
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.money import rounded
from zdroj.core.domain.parties import Operator, Party
from zdroj.core.domain.periods import DAY, Span, add_months, quarter_of, quarters_up_to
from zdroj.core.domain.progress import Progress, silent, stage
from zdroj.core.domain.tariff import Tariff
from zdroj.core.exchange.files import replacing
from zdroj.core.services import billing, enactment, invoices, office, tariffs
from zdroj.core.services.demo import events, payers
from zdroj.core.services.demo.village import Village
from zdroj.core.storage.database import Database

POINTS, YEARS, SEED = 1500, 3, 1
MOST_POINTS, MOST_YEARS = 100_000, 10


def find_demo(path: Path) -> Database | None:
    """Refuses a file that holds a real gmina."""
    db = office.find_office(path)
    if db and not office.get_office(db).is_demo:
        raise Refusal(f"Plik „{path}” zawiera prawdziwe dane. Dla wersji pokazowej wskaż inny plik.")
    return db


def create_demo(
    path: Path,
    today: date,
    points: int = POINTS,
    years: int = YEARS,
    seed: int = SEED,
    progress: Progress = silent,
) -> Database:
    """The last full quarter is read but not billed. An older demo is replaced only by a complete one."""
    if not (1 <= points <= MOST_POINTS and 1 <= years <= MOST_YEARS):
        raise Refusal(f"Wersja pokazowa może mieć od 1 do {MOST_POINTS} punktów i od 1 do {MOST_YEARS} lat.")
    find_demo(path)
    quarters = quarters_up_to(quarter_of(today).shifted(-3), 4 * years)
    with replacing(path) as temporary:
        _fill(temporary, quarters, points, random.Random(seed), today, progress)
    return office.open_office(path)


def _fill(
    path: Path, quarters: list[Span], points: int, dice: random.Random, today: date, progress: Progress
) -> None:
    words = tomllib.loads((resources.FOLDER / "demo.toml").read_text("utf-8"))
    account = words["operator"].pop("account")
    tariff, last = tariffs.find_tariff(words["tariff"]), quarters[-1]
    # Its last year begins with the quarter to be billed, which so shows a change of price.
    starts_on = add_months(last.first, -12 * (tariff.years - 1))
    db = office.create_office(
        path, Operator(Party(**words["operator"]), account), (tariff, starts_on), demo=True
    )
    db.takes_backups = False
    if quarters[0].first <= starts_on:
        enactment.add_tariff(db, _older(tariff), add_months(quarters[0].first, -1))
    village = Village(db, words, dice)
    village.settle(points, quarters[0].first, today, stage(progress, 0, len(quarters) + 1))
    for index, quarter in enumerate(quarters[:-1], 1):
        issue_date = quarter.last + 3 * DAY
        village.read(quarter)
        if quarter == quarters[-2]:
            events.before_last_run(village, quarter)
        step = stage(progress, index, len(quarters) + 1)
        billing.issue_run(db, quarter, issue_date, message=words["message"], progress=step)
        invoices.mark_printed(db, [heading.id for heading in invoices.of_period(db, quarter)], issue_date)
        payers.pay_what_is_open(db, issue_date, today, dice)
    events.in_last_quarter(village, last, today)
    events.pump(village, quarters)


def _older(tariff: Tariff) -> Tariff:
    groups = {
        key: replace(group, prices=(rounded(group.prices[0] * Decimal("0.95")),), fees=group.fees[:1])
        for key, group in tariff.groups.items()
    }
    return Tariff("Wcześniejsza taryfa (zmyślona)", 1, groups)
