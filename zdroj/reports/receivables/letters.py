"""The wording of letters about debts, and the list for the post office."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.receivables.collection import Claim, CutOff, LetterKind, Notified
from zdroj.core.domain.receivables.limitation import NOT_RUNNING
from zdroj.reports.common.letter import Letter
from zdroj.reports.common.slip import Slip
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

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


def _items(claim: Claim) -> Table:
    rows = [(item.name, item.due_on, item.unpaid, item.interest) for item in claim.items]
    return Table("", _ITEMS, rows, ("Razem", None, claim.unpaid, claim.interest))


def _accruals(claim: Claim) -> Table:
    rows: list[Row] = []
    for item in (each for each in claim.items if each.accruals or each.interest):
        rows += [
            (item.name, polish.days(a.span), a.span.days, a.unpaid, a.percent, None) for a in item.accruals
        ]
        if item.brought_interest:
            rows.append(
                (item.name, f"przejęte: {polish.money(item.brought_interest)}", None, None, None, None)
            )
        rows.append((item.name, "zostaje do zapłaty", None, None, None, item.interest))
    return Table("", _ACCRUALS, rows, ("Razem", None, None, None, None, claim.interest))


def _plan_terms(claim: Claim) -> str:
    if not claim.moves_due_dates:
        return "Odsetki biegną dalej i rozliczymy je po ostatniej racie."
    earlier = f" Dotychczasowe odsetki, {polish.money(claim.interest)}, płaci się po ostatniej racie."
    return (
        f"Od rat płaconych w terminie odsetki nie biegną.{earlier if claim.interest else ''} "
        "Podpisując harmonogram, odbiorca uznaje ten dług."
    )


def _notice(claim: Claim, cut_off: CutOff) -> list[str | Table]:
    """The two authorities learn who, where and when, and no amounts."""
    party, planned = claim.customer.party, polish.day(claim.deadline)
    intent = (
        "Na podstawie art. 8 ust. 1 pkt 2 i ust. 3 ustawy o zbiorowym zaopatrzeniu w wodę i zbiorowym "
        f"odprowadzaniu ścieków zawiadamiamy, że {planned} zamierzamy odciąć dostawę wody pod adresem: "
        f"{'; '.join(cut_off.places)}."
    )
    periods = ", ".join(polish.period(each) for each in sorted(set(cut_off.periods.values())))
    reason = (
        f"nie zapłacono należności za pełne okresy obrachunkowe ({periods}) po otrzymaniu upomnienia, "
        f"które doręczono {polish.day(cut_off.reminded_on)}."
    )
    tap = f"Zastępczy punkt poboru wody do picia: {cut_off.substitute_tap.rstrip('.')}."
    if cut_off.notified is not Notified.CUSTOMER:
        return [intent, f"Odbiorca usług: {party.name}, {party.full_address}.", f"Przyczyna: {reason}", tap]
    return [
        intent,
        f"Przyczyna: {reason} Zaległość na {polish.day(claim.as_of)}:",
        _items(claim),
        tap,
        f"Wpłata {polish.money(claim.unpaid + claim.interest)} do {polish.day(claim.pay_by)} na rachunek "
        f"{polish.account(claim.pay_to)} pozwoli uniknąć odcięcia. Odsetki biegną dalej do dnia zapłaty. "
        "Zawiadamiamy także wójta (burmistrza) i państwowego powiatowego inspektora sanitarnego.",
    ]


def _withdrawn(on: date | None) -> str:
    return f" (wycofano {polish.day(on)})" if on else ""


def statement_report(claim: Claim, withdrawn_on: date | None = None) -> Report:
    """All that a lawyer needs to write the suit."""
    seller, customer, money = claim.seller.party, claim.customer, polish.money
    party, role = customer.party, f"NIP {customer.party.nip}" if customer.is_business else "konsument"
    role += f", PESEL {customer.pesel}" if customer.pesel else ""
    notes = [
        f"Wierzyciel: {seller.name}, {seller.full_address}, NIP {seller.nip}.",
        f"Rachunek: {polish.account(claim.pay_to)}.",
        f"Dłużnik: {party.name}, {party.full_address}, {role}, nr odbiorcy {customer.number}.",
        *([f"Współwłaściciel: {customer.co_owner}."] if customer.co_owner else []),
        *([f"Adres do doręczeń: {customer.postal.full_address}."] if customer.postal else []),
        f"Na {polish.day(claim.as_of)}: należność {money(claim.unpaid)} i odsetki {money(claim.interest)}, "
        f"razem {money(claim.unpaid + claim.interest)}. Odsetki biegną dalej.",
        *claim.facts,
        "Przedawnienie podano według terminu dwuletniego, a po wyroku sześcioletniego.",
    ]
    if claim.left_out:
        notes.append(f"Pominięto należności przedawnione: {money(claim.left_out)} z odsetkami.")
    columns = (*_ITEMS[:2], Column("Kwota", Kind.AMOUNT), *_ITEMS[2:], Column("Przedawnienie", Kind.DATE, 13))
    items: list[Row] = [
        (
            *(item.name, item.due_on, item.amount, item.unpaid, item.interest),
            "nie biegnie" if item.barred_after == NOT_RUNNING else item.barred_after,
        )
        for item in claim.items
    ]
    charged = total(item.amount or ZERO for item in claim.items)
    tables = [
        Table("Należności", columns, items, ("Razem", None, charged, claim.unpaid, claim.interest, None)),
        replace(_accruals(claim), title="Wyliczenie odsetek"),
        Table("Przebieg sprawy", (Column("Data", Kind.DATE), Column("Zdarzenie", width=60)), claim.story),
    ]
    title = f"{claim.kind.label} {claim.number} z {polish.day(claim.on)}{_withdrawn(withdrawn_on)}"
    return Report(title, tables, notes, claim.sample, ("sporządził(a)", "prawnik, data odbioru"))


def _body(claim: Claim) -> list[str | Table]:
    money, day, deadline = polish.money, polish.day(claim.as_of), polish.day(claim.deadline)
    whole, account = money(claim.unpaid + claim.interest), polish.account(claim.pay_to)
    interest = f" Odsetki policzono do {day}; biegną dalej do dnia zapłaty." if claim.interest else ""
    if claim.cut_off:
        return _notice(claim, claim.cut_off)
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
            f"płaci się osobno, z ich numerem w tytule. {_plan_terms(claim)}",
        ]
    side = f"nadpłatę {money(claim.overpayment)}" if claim.overpayment else f"należność {money(claim.unpaid)}"
    if claim.overpayment and claim.unpaid:
        side += f" i należność {money(claim.unpaid)}"
    return [
        f"Na dzień {day} Państwa konto za wodę i ścieki wykazuje w naszych księgach {side}.",
        *([_items(claim)] if claim.items else []),
        f"Prosimy odesłać podpisane pismo do {deadline}, z właściwym zaznaczeniem.",
        "[   ]  Saldo potwierdzam.          [   ]  Saldo jest niezgodne, ponieważ: " + "." * 70,
    ]


def claim_letter(claim: Claim, withdrawn_on: date | None = None) -> Letter:
    is_mutual, slip = claim.kind in (LetterKind.CONFIRMATION, LetterKind.PLAN), None
    is_for_authority = claim.cut_off and claim.cut_off.notified is not Notified.CUSTOMER
    if not (is_mutual or is_for_authority or withdrawn_on):
        slip = Slip(
            payee=claim.seller,
            account=claim.pay_to,
            payer=claim.customer.party,
            amount=claim.unpaid + claim.interest,
            title=claim.transfer_title,
            due_on=claim.pay_by,
        )
    return Letter(
        f"{claim.kind.label} {claim.number}{_withdrawn(withdrawn_on)}",
        on=claim.on,
        sender=claim.seller,
        customer=claim.customer,
        body=_body(claim),
        is_sample=claim.sample,
        slip=slip,
        addressee=claim.addressee,
        signed_by=("odbiorca", "za sprzedawcę")
        if is_mutual
        else ("podpis" if claim.cut_off else "za sprzedawcę",),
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
            claim.addressee.name,
            claim.addressee.full_address,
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
