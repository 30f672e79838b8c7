"""Arrears by age, the letters about them, and the list for the post office."""

from collections.abc import Sequence
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import total
from zdroj.core.domain.receivables.collection import AGES, Claim, LetterKind
from zdroj.core.services.receivables.collection import Debtor
from zdroj.core.services.receivables.letters import Sent
from zdroj.reports.common.letter import Letter
from zdroj.reports.common.slip import Slip
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_BANDS = [*(f"do {last} dni" for last in AGES), "dłużej"]
_ARREARS = (
    Column("Nr", width=7),
    Column("Odbiorca", width=23),
    Column("Zaległość", Kind.AMOUNT, 11),
    *(Column(band, Kind.AMOUNT, 11) for band in _BANDS),
    Column("Odsetki", Kind.AMOUNT, 9),
    Column("Uwagi", width=32),
)
_ITEMS = (
    Column("Należność", width=24),
    Column("Termin płatności", Kind.DATE, 14),
    Column("Do zapłaty", Kind.AMOUNT),
    Column("Odsetki", Kind.AMOUNT),
)
_ACCRUALS = (
    Column("Należność", width=18),
    Column("Za dni", width=24),
    Column("Dni", Kind.NUMBER, 6),
    Column("Od kwoty", Kind.AMOUNT),
    Column("% rocznie", Kind.AMOUNT, 10),
    Column("Odsetki", Kind.AMOUNT, 10),
)
_SENT = (
    Column("Data", Kind.DATE, 11),
    Column("Pismo", width=22),
    Column("Numer", width=13),
    Column("Odbiorca", width=24),
    Column("Należność", Kind.AMOUNT, 11),
    Column("Odsetki", Kind.AMOUNT, 9),
    Column("Termin", Kind.DATE, 11),
    Column("Uwagi", width=20),
)


def _remarks(debtor: Debtor, day: date) -> str:
    remarks = []
    if barred := debtor.barred_after:
        remarks.append(f"{'przedawnione' if barred < day else 'przedawnia się'} {polish.day(barred)}")
    if plan := debtor.plan:
        remarks.append(f"raty, zalega {polish.money(plan.behind)}" if plan.behind else "spłaca raty")
    if debtor.last_letter:
        kind, on = debtor.last_letter
        remarks.append(f"{kind.label.split()[0].lower()} {polish.day(on)}")
    return ", ".join(remarks)


def arrears_table(debtors: Sequence[Debtor], day: date) -> Table:
    figures = [(each.overdue, *each.ages, each.interest) for each in debtors]
    rows: list[Row] = [
        (each.customer.number, each.customer.party.name, *(n or None for n in own), _remarks(each, day))
        for each, own in zip(debtors, figures, strict=True)
    ]
    sums = [total(own[at] for own in figures) for at in range(len(_BANDS) + 2)]
    return Table(f"Zaległości na {polish.day(day)}", _ARREARS, rows, ("Razem", None, *sums, None))


def overpayments_table(overpaid: Sequence[Debtor], day: date) -> Table:
    columns = (*_ARREARS[:2], Column("Adres", width=30), Column("Nadpłata", Kind.AMOUNT))
    rows = [
        (e.customer.number, e.customer.party.name, e.customer.party.full_address, -e.balance)
        for e in overpaid
    ]
    return Table(
        f"Nadpłaty na {polish.day(day)}", columns, rows, ("Razem", None, None, total(r[3] for r in rows))
    )


def sent_table(letters: Sequence[Sent]) -> Table:
    rows: list[Row] = []
    for each in letters:
        claim, remark = each.claim, ""
        for name, on in (("doręczono", each.delivered_on), ("wycofano", each.withdrawn_on)):
            remark = f"{name} {polish.day(on)}" if on else remark
        who, owed = claim.customer.party.name, claim.unpaid - claim.overpayment
        deadline = claim.instalments[-1].due_on if claim.instalments else claim.deadline
        rows.append((claim.on, claim.kind.label, claim.number, who, owed, claim.interest, deadline, remark))
    return Table("Pisma", _SENT, rows)


def _items(claim: Claim) -> Table:
    rows = [(item.name, item.due_on, item.unpaid, item.interest) for item in claim.items]
    return Table("", _ITEMS, rows, ("Razem", None, claim.unpaid, claim.interest))


def _accruals(claim: Claim) -> Table:
    rows: list[Row] = []
    for item in claim.items:
        rows += [
            (item.name, polish.days(a.span), a.span.days, a.unpaid, a.percent, None) for a in item.accruals
        ]
        rows.append((item.name, "zostaje do zapłaty", None, None, None, item.interest))
    return Table("", _ACCRUALS, rows, ("Razem", None, None, None, None, claim.interest))


def _body(claim: Claim) -> list[str | Table]:
    money, day, deadline = polish.money, polish.day(claim.as_of), polish.day(claim.deadline)
    whole, account = money(claim.unpaid + claim.interest), polish.account(claim.pay_to)
    interest = f" Odsetki policzono do {day}; biegną dalej do dnia zapłaty." if claim.interest else ""
    if claim.kind is LetterKind.REMINDER:
        return [
            f"Do {day} nie otrzymaliśmy zapłaty tych należności za wodę i ścieki:",
            _items(claim),
            f"Prosimy o wpłatę {whole} do {deadline} na rachunek {account}.{interest}",
            "Jeśli wpłata jest już w drodze, dziękujemy i prosimy nie zwracać uwagi na to pismo.",
        ]
    if claim.kind is LetterKind.DEMAND:
        return [
            f"Wzywamy do zapłaty {whole} w terminie do {deadline} na rachunek {account}. "
            "Na tę kwotę składają się:",
            _items(claim),
            "Po upływie terminu możemy dochodzić należności w sądzie, "
            f"co narazi Państwa na koszty.{interest}",
            "Jeśli należność jest już zapłacona albo nie mogą Państwo "
            "zapłacić jej w całości, prosimy o kontakt.",
        ]
    if claim.kind is LetterKind.INTEREST_NOTE:
        return [
            "Te należności zapłacono po terminie, więc naliczyliśmy odsetki za opóźnienie:",
            _accruals(claim),
            f"Prosimy o wpłatę {whole} do {deadline} na rachunek {account}. Odsetki nie podlegają VAT.",
        ]
    if claim.kind is LetterKind.PLAN:
        columns = (
            Column("Rata", Kind.NUMBER, 6),
            Column("Termin", Kind.DATE, 30),
            Column("Kwota", Kind.AMOUNT),
        )
        rows = [(number, each.due_on, each.amount) for number, each in enumerate(claim.instalments, 1)]
        return [
            f"Zaległość, która {day} wynosi {money(claim.unpaid)}, zostanie spłacona w ratach:",
            _items(claim),
            Table("", columns, rows, (None, "Razem", claim.unpaid)),
            f"Raty prosimy wpłacać na rachunek {account}, "
            f"z tytułem „{claim.transfer_title}”. Bieżące faktury "
            "płaci się osobno, z ich numerem w tytule. Odsetki biegną "
            "dalej i rozliczymy je po ostatniej racie.",
        ]
    side = f"nadpłatę {money(claim.overpayment)}" if claim.overpayment else f"należność {money(claim.unpaid)}"
    return [
        f"Na dzień {day} Państwa konto za wodę i ścieki wykazuje w naszych księgach {side}.",
        *([_items(claim)] if claim.items else []),
        f"Prosimy odesłać podpisane pismo do {deadline}, z właściwym zaznaczeniem.",
        "[   ]  Saldo potwierdzam.          [   ]  Saldo jest niezgodne, ponieważ: " + "." * 70,
    ]


def claim_letter(claim: Claim) -> Letter:
    is_mutual, slip = claim.kind in (LetterKind.CONFIRMATION, LetterKind.PLAN), None
    if not is_mutual:
        slip = Slip(
            payee=claim.seller,
            account=claim.pay_to,
            payer=claim.customer.party,
            amount=claim.unpaid + claim.interest,
            title=claim.transfer_title,
            due_on=claim.deadline,
        )
    return Letter(
        f"{claim.kind.label} {claim.number}",
        on=claim.on,
        sender=claim.seller,
        customer=claim.customer,
        body=_body(claim),
        is_sample=claim.sample,
        slip=slip,
        signed_by=("odbiorca", "za sprzedawcę") if is_mutual else ("za sprzedawcę",),
    )


def posting_list(claims: Sequence[Claim]) -> Report:
    columns = (
        Column("Lp.", Kind.NUMBER, 5),
        Column("Adresat", width=26),
        Column("Adres", width=30),
        Column("Pismo", width=13),
        Column("Numer nadawczy", width=22),
        Column("Opłata", width=8),
    )
    rows = [
        (
            number,
            claim.customer.addressee.name,
            claim.customer.addressee.full_address,
            claim.number,
            None,
            None,
        )
        for number, claim in enumerate(claims, 1)
    ]
    sender, how_many = claims[0].seller.party, polish.count(len(rows), "przesyłka", "przesyłki", "przesyłek")
    table, notes = (
        Table(how_many, columns, rows, fill_in=True),
        [f"Nadawca: {sender.name}, {sender.full_address}"],
    )
    return Report("Lista nadawcza", [table], notes, claims[0].sample, ("nadawca", "datownik i podpis poczty"))
