"""For the treasurer: the VAT register, turnover, the figures for budget returns, and postings."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import Sum, added, total
from zdroj.core.domain.common.periods import Span, months_from
from zdroj.core.domain.receivables.entries import Cost, EntryKind
from zdroj.core.domain.reporting.budget import Income
from zdroj.core.domain.reporting.figure_sources import FigureSource, Lines
from zdroj.core.domain.reporting.turnover import Turnover, summed_turnover
from zdroj.core.domain.reporting.vat import VatRow
from zdroj.core.services.reporting.quarter_figures import QuarterFigures
from zdroj.reports.billing.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.common.table import Column, Kind, Report, Row, Table
from zdroj.reports.reporting.parts import SIGNED_BY, accounts_with, amounts, opening, report_of
from zdroj.reports.reporting.quarterly import bridge_table, receivables_table


def vat_register(books: QuarterFigures) -> Report:
    months = [months_from(books.quarter.first, 1).shifted(at) for at in range(books.quarter.months)]
    by_month = {month: [row for row in books.vat_rows if row.issue_date in month] for month in months}
    sums: dict[tuple[Span, str], Sum] = {}
    for month, rows in by_month.items():
        for rate, amount in (each for row in rows for each in row.by_rate.items()):
            sums[month, rate] = sums.get((month, rate), Sum()) + amount
    summary = Table(
        "Według miesięcy i stawek",
        (Column("Miesiąc", width=24), Column("Stawka"), *SUM_COLUMNS),
        [
            (polish.period(month), polish.vat_rate(rate), *sum_cells(amount))
            for (month, rate), amount in sums.items()
        ],
        ("Razem", None, *sum_cells(added(sums.values()))),
    )
    tables = [
        opening(summary, (Lines(issued=month, vat_rate=rate) for month, rate in sums)),
        bridge_table(books),
    ]
    tables += [_month(month, rows) for month, rows in by_month.items()]
    return report_of(books, "Rejestr sprzedaży VAT", tables, "Według dat wystawienia, tak jak w pliku JPK.")


def _month(month: Span, documents: Sequence[VatRow]) -> Table:
    columns = (
        Column("Dokument", width=16),
        Column("Data", Kind.DATE, 11),
        Column("Nabywca", width=22),
        Column("NIP", width=12),
        Column("KSeF", width=10),
        Column("Stawka", width=9),
        *SUM_COLUMNS,
    )
    listed = [(row, rate, amount) for row in documents for rate, amount in row.by_rate.items()]
    rows: list[Row] = [
        (r.number, r.issue_date, r.buyer.name, r.buyer.nip, r.mark, polish.vat_rate(rate), *sum_cells(amount))
        for r, rate, amount in listed
    ]
    summed = ("Razem", *[None] * 5, *sum_cells(added(row.total for row in documents)))
    drills = [FigureSource(invoice_id=row.invoice_id) for row, _, _ in listed]
    return Table(polish.period(month).capitalize(), columns, rows, summed, drills=drills)


def _moves(each: Turnover) -> list[Decimal]:
    charged = each.brought_in + each.charged + each.costs + each.inherited
    paid = each.paid - each.refunded - each.interest_paid
    return [each.opening, charged, paid, each.written_off, each.closing, each.overdue, each.interest_closing]


def turnover_report(books: QuarterFigures) -> Report:
    titles = (
        "Saldo na początek",
        "Przypis",
        "Wpłaty",
        "Umorzenia",
        "Saldo na koniec",
        "Zaległość",
        "Odsetki",
    )
    rows: list[Row] = [
        (books.customers[key].number, books.customers[key].party.name, *_moves(each))
        for key, each in books.turnovers.items()
    ]
    columns = (Column("Nr", width=8), Column("Odbiorca", width=24), *amounts(*titles))
    drills = [FigureSource(card=(key, None)) for key in books.turnovers]
    table = Table("Według odbiorców", columns, rows, ("Razem", None, *_moves(books.turnover)), drills=drills)
    note = (
        "Przypis obejmuje też koszty windykacji i długi spadkowe. "
        "Wpłaty odbiorcy są pomniejszone o zwroty i o część zaliczoną na odsetki. Saldo ujemne to nadpłata."
    )
    return report_of(books, "Obroty i salda", [receivables_table(books), table], note)


def budget_report(books: QuarterFigures) -> Report:
    budget, codes, year = books.budget, books.bookkeeping, books.budget.whole
    names = dict(zip(Income, (codes.water, codes.sewage, codes.other, "poza dochodami"), strict=True))
    costs = [each for each in Cost if budget.due[each] or budget.left[each]]
    headings: list[Income | Cost] = [*Income, *costs]
    figures = [
        (budget.due[s], budget.collected(s), budget.left[s], budget.overdue[s], budget.overpaid[s])
        for s in headings
    ]
    interest_due = year.interest_opening + year.interest_accrued - year.interest_waived
    figures.append(
        (interest_due, year.interest_paid, year.interest_closing, year.interest_closing, Decimal(0))
    )
    labels = [(names[source], str(source)) for source in Income]
    labels += [(codes.court_costs if each is Cost.COURT else codes.other_costs, each.label) for each in costs]
    labels.append((codes.interest, "Odsetki"))
    titles = ("Należności", "Wykonanie", "Pozostałe do zapłaty", "W tym zaległości", "Nadpłaty")
    days = Span(books.quarter.first.replace(month=1), books.quarter.last)
    income = Table(
        "Do Rb-27S, od początku roku",
        (Column("Klasyfikacja", width=16), Column("Tytuł", width=16), *amounts(*titles)),
        [(*label, *row) for label, row in zip(labels, figures, strict=True)],
        ("Razem", None, *(total(column) for column in zip(*figures, strict=True))),
        drills=[
            *(FigureSource(Lines(issued=days, services=each.services)) for each in Income),
            *(FigureSource(entries=(EntryKind.COST, days)) for _ in costs),
            accounts_with("interest_closing", days),
        ],
    )
    sectors: dict[str, list[Turnover]] = {}
    for key, each in books.turnovers.items():
        sectors.setdefault(books.customers[key].sector, []).append(each)
    owed = {name: summed_turnover(sectors[name]) for name in sorted(sectors)}
    debtors = Table(
        "Do Rb-N, na koniec kwartału",
        (Column("Dłużnicy", width=36), *amounts("Wymagalne", "Przed terminem")),
        [(name, each.overdue, each.not_yet_due) for name, each in owed.items()],
        ("Razem", books.turnover.overdue, books.turnover.not_yet_due),
        drills=[accounts_with("owed", books.quarter, name) for name in owed],
    )
    notes = (
        "To dane do wypełnienia sprawozdań, a nie urzędowe formularze. Kwoty do Rb-N są brutto, bez odsetek.",
        "Niezapłaconą kwotę dzieli się tak jak jej fakturę. Nadpłaty i salda przeniesione są przy wodzie.",
    )
    return report_of(books, "Dane do Rb-27S i Rb-N", [income, debtors], *notes)


def postings(books: QuarterFigures) -> Report:
    moved, plan, quarter = books.turnover, books.bookkeeping, books.quarter
    sold, owed = added(each.total for each in books.issued), plan.receivables
    issued = FigureSource(Lines(issued=quarter))
    paid, refunded, costs = (
        FigureSource(entries=(kind, quarter))
        for kind in (EntryKind.PAYMENT, EntryKind.REFUND, EntryKind.COST)
    )
    written_off, waived, allowed = (
        accounts_with(figure, quarter) for figure in ("written_off", "interest_waived", "allowed")
    )
    steps: list[tuple[str, str, str, Decimal, FigureSource | None]] = [
        ("Sprzedaż netto", owed, plan.revenue, sold.net, issued),
        ("VAT należny", owed, plan.vat, sold.vat, issued),
        (
            "Naliczone odsetki",
            owed,
            plan.interest_revenue,
            moved.interest_accrued,
            accounts_with("interest_accrued", quarter),
        ),
        ("Wpłaty przelewem i kartą", plan.bank, owed, moved.paid - moved.paid_in_cash, paid),
        ("Wpłaty gotówką i u inkasenta", plan.cash, owed, moved.paid_in_cash, paid),
        ("Zwroty przelewem", owed, plan.bank, moved.refunded - moved.refunded_in_cash, refunded),
        ("Zwroty gotówką", owed, plan.cash, moved.refunded_in_cash, refunded),
        ("Umorzenia", plan.write_offs, owed, moved.written_off, written_off),
        ("Umorzenia odsetek", plan.interest_revenue, owed, moved.interest_waived, waived),
    ]
    rare = [
        ("Naliczone koszty windykacji", owed, plan.costs_revenue, moved.costs, costs),
        ("Zmiana odpisów aktualizujących", plan.write_offs, plan.allowances, moved.allowed, allowed),
        ("Gotówka wpłacona do banku, bez podjętej", plan.bank, plan.cash, books.banked, None),
    ]
    steps += [step for step in rare if step[3]]
    whole = total(step[3] for step in steps)
    columns = (Column("Operacja", width=36), Column("Wn"), Column("Ma"), *amounts("Kwota"))
    operations = Table(
        "Operacje",
        columns,
        [s[:4] for s in steps],
        ("Razem", None, None, whole),
        drills=[s[4] for s in steps],
    )
    accounts: list[Row] = [
        (
            account,
            total(s[3] for s in steps if s[1] == account),
            total(s[3] for s in steps if s[2] == account),
        )
        for account in sorted({account for step in steps for account in step[1:3]})
    ]
    by_account = Table(
        "Według kont", (Column("Konto", width=36), *amounts("Wn", "Ma")), accounts, ("Razem", whole, whole)
    )
    note = "Bez sald przeniesionych z innego programu i bez dopłat gminy."
    if held := books.with_collectors:
        note += f" Na koncie kasy jest też {polish.money(held)}, które na koniec kwartału mieli inkasenci."
    return replace(
        report_of(books, "Zestawienie do księgowania", [operations, by_account], note), signed_by=SIGNED_BY
    )
