"""The trial period's differences, and the record of a move that the treasurer signs."""

from collections import Counter
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.moving.causes import Cause
from zdroj.core.domain.moving.comparison import Pair
from zdroj.core.services.moving.record import Move
from zdroj.core.services.moving.trial import Compared
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_WHO = (Column("Nr", width=7), Column("Odbiorca", width=22))
_WHAT, _COUNT = Column("Pozycja", width=50), Column("Liczba", Kind.NUMBER)
_DIFFERENCES = (
    *_WHO,
    Column("Stary program", Kind.AMOUNT, 10),
    Column("Zdrój", Kind.AMOUNT, 10),
    Column("Różnica", Kind.AMOUNT, 9),
    Column("Przyczyna", width=14),
    Column("Co zapewne zrobił stary program", width=40),
)


def disagreements(compared: Compared) -> list[tuple[Pair, str, str]]:
    """Each with its cause and its explanation."""
    return [
        *((pair, found.cause.label, found.text) for pair, found in compared.different),
        *((pair, "tylko w starym", why) for pair, why in compared.only_theirs),
        *((pair, "tylko w Zdroju", "nie wystawił faktury") for pair in compared.only_ours),
    ]


def differences_table(compared: Compared) -> Table:
    listed = disagreements(compared)
    rows: list[Row] = []
    for pair, cause, text in listed:
        customer, theirs, ours = compared.customer_of(pair), pair.their_gross, pair.our_total.gross
        name = customer.party.name if customer else ""
        name += "".join(f", punkt {each}" for each in pair.points if each != pair.customer)
        amounts = theirs if pair.theirs else None, ours if pair.ours else None, ours - theirs
        rows.append((pair.customer, name.removeprefix(", "), *amounts, cause, text))
    theirs, ours = total(p.their_gross for p, *_ in listed), total(p.our_total.gross for p, *_ in listed)
    summed = ("Razem", None, theirs, ours, ours - theirs, None, None)
    return Table(
        f"Różnice: {polish.period(compared.trial.period)}", _DIFFERENCES, rows, summed if rows else None
    )


def verdict(compared: Compared) -> str:
    same = f"Zgodne co do grosza: {polish.number(same_count(compared))}."
    causes = Counter(cause for _, cause, _ in disagreements(compared))
    others = ", ".join(f"{cause} {polish.number(count)}" for cause, count in causes.items())
    return f"{same} Różnice: {others}." if others else f"{same} Różnic nie ma."


def same_count(compared: Compared) -> int:
    """Of the other program's invoices."""
    return sum(len(pair.theirs) for pair in compared.same)


def _trial_table(compared: Compared) -> Table:
    groups = {"Zgodne co do grosza": compared.same}
    for cause in Cause:
        groups[f"Różnica: {cause.label}"] = [
            pair for pair, found in compared.different if found.cause is cause
        ]
    groups["Tylko w starym programie"] = [pair for pair, _ in compared.only_theirs]
    groups["Tylko w programie Zdrój"] = compared.only_ours

    def figures(pairs: list[Pair]) -> tuple[int, Decimal, Decimal, Decimal]:
        theirs, ours = total(p.their_gross for p in pairs), total(p.our_total.gross for p in pairs)
        return sum(len(pair.theirs or pair.ours) for pair in pairs), theirs, ours, ours - theirs

    columns = (Column("Faktury", width=30), _COUNT, *_DIFFERENCES[2:5])
    rows = [(name, *figures(pairs)) for name, pairs in groups.items() if pairs or pairs is compared.same]
    whole = figures([pair for pairs in groups.values() for pair in pairs])
    return Table(
        f"Okres próbny: {polish.period(compared.trial.period)}, brutto", columns, rows, ("Razem", *whole)
    )


def _register_table(move: Move) -> Table:
    rows: list[Row] = [("Odbiorcy", move.customers), ("Punkty poboru", move.points)]
    rows.append(("w tym na ryczałcie", move.flat_rates))
    rows += [(f"Wodomierze: {kind.label}", count) for kind, count in move.meters.items()]
    rows += [("Suma stanów początkowych (m³)", move.opening_values), ("Wcześniejsze odczyty", move.history)]
    return Table("Kartoteka", (_WHAT, _COUNT), rows)


def _balances_table(move: Move) -> Table:
    owing = [each for each in move.balances if each.balance > 0]
    overpaid = [each for each in move.balances if each.balance < 0]
    invoices = [entry for each in move.balances for entry in each.invoices]
    rows: list[Row] = [
        ("Należności (odbiorcy)", len(owing), total(each.balance for each in owing)),
        ("Nadpłaty (odbiorcy)", len(overpaid), total(each.balance for each in overpaid)),
        ("Saldo początkowe razem", len(owing) + len(overpaid), total(each.balance for each in move.balances)),
        ("w tym niezapłacone faktury", len(invoices), total(each.amount for each in invoices)),
        (
            "Odsetki od kwot zapłaconych wcześniej, poza saldem",
            None,
            total(e.interest for e in move.balances),
        ),
    ]
    if unstated := [each for each in move.balances if not each.was_stated]:
        added = total(each.balance for each in unstated)
        rows.insert(4, ("w tym odbiorcy bez salda w kartotece", len(unstated), added))
    return Table("Salda początkowe", (_WHAT, _COUNT, Column("Kwota", Kind.AMOUNT)), rows)


def _by_customer_table(move: Move) -> Table:
    titles = ("Saldo", "W fakturach", "Bez faktur", "Odsetki")
    figures = [(e.balance, e.in_invoices, e.balance - e.in_invoices, e.interest) for e in move.balances]
    rows: list[Row] = [
        (each.customer.number, each.customer.party.name, own[0], *(amount or None for amount in own[1:]))
        for each, own in zip(move.balances, figures, strict=True)
    ]
    sums = [total(column) for column in zip(*figures, strict=True)] or [ZERO] * len(titles)
    columns = (*_WHO, *(Column(title, Kind.AMOUNT, 10) for title in titles))
    return Table("Salda początkowe odbiorców", columns, rows, ("Razem", None, *sums))


def _invoices_table(move: Move) -> Table:
    listed = [(each.customer, entry) for each in move.balances for entry in each.invoices]
    columns = (
        *_WHO,
        Column("Faktura", width=16),
        Column("Wystawiona", Kind.DATE, 11),
        Column("Termin", Kind.DATE, 11),
        Column("Do zapłaty", Kind.AMOUNT, 10),
    )
    rows: list[Row] = [
        (who.number, who.party.name, e.number, e.issued_on, e.due_on, e.amount) for who, e in listed
    ]
    return Table(
        "Przejęte faktury", columns, rows, ("Razem", *[None] * 4, total(e.amount for _, e in listed))
    )


def record_report(move: Move) -> Report:
    seller, compared, days = move.office.operator.party, move.compared, move.taken_over_on
    notes = [f"{seller.name}, {seller.full_address}, NIP {seller.nip}. Sporządzono {polish.day(move.today)}."]
    if days:
        when = polish.day(days.first) if days.days == 1 else f"dni {polish.days(days)}"
        notes.append(f"Stany wodomierzy i salda przejęto na {when}.")
    notes.append("Liczby uwzględniają storna, poprawki i połączenia odbiorców zrobione do dnia sporządzenia.")
    notes += [f"Taryfa: {name}, od {polish.day(starts_on)}." for name, starts_on in move.tariffs]
    numbers = (each.first_number(move.today) for each in (move.invoices, move.corrections))
    notes.append(f"Następna faktura: {next(numbers)}. Następna korekta: {next(numbers)}.")
    notes.append(f"Okres próbny. {verdict(compared)}" if compared else "Okresu próbnego nie porównano.")
    tables = [_register_table(move), _balances_table(move)]
    if compared:
        tables += [_trial_table(compared), *([] if compared.agrees else [differences_table(compared)])]
    if move.balances:
        tables.append(_by_customer_table(move))
    if any(each.invoices for each in move.balances):
        tables.append(_invoices_table(move))
    signed_by = ("sporządził(a)", "skarbnik", "zatwierdził(a)")
    return Report("Protokół przeniesienia danych", tables, notes, move.office.is_demo, signed_by)
