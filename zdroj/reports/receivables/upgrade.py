"""The wording of what an upgrade changed on accounts."""

from collections.abc import Iterator

from zdroj.core.domain.common import polish
from zdroj.core.domain.receivables.interest import COMMERCIAL_MARGIN
from zdroj.core.services.receivables.upgrade import Review
from zdroj.reports.common.table import Column, Kind, Table


def changed_rules(review: Review) -> Iterator[str]:
    former, since = review.former, f"Od {polish.day(review.starts_on)}"
    if former.threshold:
        yield (
            f"{since} nie ma progu odsetek ({polish.money(former.threshold)}), bo ustawa go nie przewiduje. "
            "Uchwałę o niedochodzeniu drobnych zaległości wpiszesz w zasadach odsetek."
        )
    if former.interest_first:
        yield f"{since} wpłata idzie najpierw tylko na odsetki od tej należności, na którą jest zaliczana."
    if former.commercial_margin < COMMERCIAL_MARGIN:
        yield f"{since} odsetki handlowe wynoszą ustawowe {COMMERCIAL_MARGIN} punktów ponad stopę."
    if review.kept_days_off:
        yield f"{since} termin z soboty, niedzieli albo święta zawsze przechodzi na dzień roboczy."
    if review.unswitched:
        yield "Firmom liczy się odsetki handlowe. Tym, które już są w programie, musisz je włączyć."
    if amount := review.overstated_write_offs:
        yield (
            f"Dla skarbnika: w zamkniętych kwartałach umorzenia były o {polish.money(amount)} za wysokie. "
            "Ich raporty się nie zmienią, więc tę różnicę trzeba zaksięgować osobno, zwiększając należności."
        )
    if review.accounts:
        yield "Te konta poprzednia wersja rozliczała błędnie. Ich saldo albo odsetki mogą być teraz inne:"


def changed_accounts_table(review: Review) -> Table:
    columns = (
        Column("Nr", width=8),
        Column("Odbiorca", width=26),
        Column("Co się zmieniło", width=46),
        Column("Jakiej kwoty dotyczy", Kind.AMOUNT, 16),
    )
    rows = [(who.number, who.party.name, str(what), amount) for who, what, amount in review.accounts]
    return Table("Konta rozliczone inaczej niż w poprzedniej wersji", columns, rows)
