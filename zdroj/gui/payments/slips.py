"""Several payments typed in one go: a collector's slips, or the parts of one transfer."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QDialog, QWidget

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.far_dates import doubt_about
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.text import bare
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import standing_on
from zdroj.core.domain.receivables.cash import MoveKind, next_receipt
from zdroj.core.domain.receivables.entries import Share
from zdroj.core.services.receivables import bank, cases, cash, payments
from zdroj.core.services.receivables.bank import Stored
from zdroj.core.services.register import cards
from zdroj.core.services.register.routes import all_routes
from zdroj.core.services.register.search import Hit
from zdroj.gui.common import dialogs, operations
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, DateField, NumberField, TextField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, Notice, button, column, label, row
from zdroj.gui.search import SearchBox
from zdroj.reports.common.table import Column, Kind, Table
from zdroj.reports.receivables.accounts import balance_text

_COLUMNS = (
    Column("Nr", width=8),
    Column("Odbiorca", width=26),
    Column("Adres", width=26),
    Column("Kwota", Kind.AMOUNT),
    Column("Nr kwitu", width=10),
)
_HANDED = [
    ("oddana do kasy", MoveKind.HANDED_IN),
    ("wpłacona do banku", MoveKind.BANKED_BY_COLLECTOR),
    ("jeszcze u inkasenta", None),
]
_HINT = "Wpisz numer, nazwisko albo fakturę i naciśnij Enter. Potem kwota i znowu Enter."


class _SharesDialog(QDialog):
    """Who, Enter, how much, Enter. Nothing is stored before the main button."""

    has_receipts = False

    def __init__(self, desk: Desk, title: str, verb: str, *terms: QWidget) -> None:
        super().__init__(dialogs.front(desk.window))
        self.setWindowTitle(title)
        self.desk = desk
        self.shares: list[tuple[Customer, Share]] = []
        self._chosen: tuple[Customer, int | None] | None = None
        self._search, self._amount = SearchBox(desk, "Odbiorca", ""), NumberField(places=2)
        self._amount.setAccessibleName("Kwota")
        self._search.found.connect(self._choose)
        self._receipt = TextField()
        self._receipt.setAccessibleName("Nr kwitu")
        self._receipt.setMaximumWidth(120)
        for field in (self._amount, self._receipt):
            field.returnPressed.connect(self._add)
        self._notice = Notice(_HINT, "note")
        self._list = listed = ListView[tuple[Customer, Share]](desk, "Wpisane wpłaty", empty="")
        self._go = button(verb, self._save, primary=True)
        entry = row(self._search, label("Kwota", wrap=False), self._amount, grow=self._search)
        if self.has_receipts:
            entry.addWidget(label("Nr kwitu", wrap=False))
            entry.addWidget(self._receipt)
        buttons = row(
            button("Usuń z listy", listed.on_current(self._remove)),
            STRETCH,
            self._go,
            button("Anuluj", self.reject),
        )
        self.setLayout(
            column(
                label(title, "title"), row(*terms, STRETCH), entry, self._notice, listed, buttons, grow=listed
            )
        )
        dialogs.fit(self, 1060, 620)
        dialogs.show(self)
        self._search.setFocus()

    def suggested(self, owed: Decimal) -> Decimal:
        return owed

    def work(self) -> Callable[[], object]:
        raise NotImplementedError

    def _choose(self, hit: Hit) -> None:
        customer = cards.get_card(self.desk.db, hit.customer_id).customer
        case = cases.get_case(self.desk.db, customer.id, self.desk.today)
        account = case.account
        self._chosen, state = (customer, hit.invoice_id), balance_text(account.balance, account.interest)
        self._notice.say(f"{customer.party.name}, {customer.party.full_address}: {state}.", "note")
        self._amount.put(
            self.suggested(account.owed_on(hit.invoice_id) if hit.invoice_id else case.to_collect) or None
        )
        self._amount.setFocus()
        self._amount.selectAll()

    def _add(self) -> None:
        try:
            if self._chosen is None:
                raise Refusal("Najpierw wybierz odbiorcę.")
            if not (amount := self._amount.value()):
                raise Refusal("Kwota nie może być zerowa.")
            receipt = self._receipt.value()
            if receipt and any(share.receipt == receipt for _, share in self.shares):
                raise Refusal(f"Kwit nr {receipt} jest już na tej liście.")
        except Refusal as refusal:
            self._notice.say(str(refusal), "refusal")
            return
        (customer, invoice_id), self._chosen = self._chosen, None
        is_again = any(other.id == customer.id for other, _ in self.shares)
        self.shares.append((customer, Share(customer.id, amount, invoice_id, receipt)))
        self._receipt.setText(next_receipt(receipt))
        self._notice.say(*(("Ten odbiorca jest na liście więcej niż raz.",) if is_again else (_HINT, "note")))
        self._amount.clear()
        self._search.setFocus()
        self._show()

    def _remove(self, item: tuple[Customer, Share]) -> None:
        self.shares.remove(item)
        self._receipt.setText(item[1].receipt)  # it is most often typed again
        self._search.setFocus()
        self._show()

    def _show(self) -> None:
        rows = [(c.number, c.party.name, c.party.full_address, s.amount, s.receipt) for c, s in self.shares]
        summed = ("Razem", polish.count(len(rows), "wpłata", "wpłaty", "wpłat"), None, self.entered, None)
        width = len(_COLUMNS) if self.has_receipts else len(_COLUMNS) - 1
        table = Table(self.windowTitle(), _COLUMNS[:width], [each[:width] for each in rows], summed[:width])
        self._list.put(table, list(self.shares))
        self._list.scrollToBottom()

    @property
    def entered(self) -> Decimal:
        return total(share.amount for _, share in self.shares)

    def _save(self) -> None:
        def saved(_: object) -> None:
            self.accept()
            self.desk.announce()
            self.desk.say(f"Zapisano wpłaty na {polish.money(self.entered)}.")

        def refused(refusal: Refusal) -> None:
            self._notice.say(str(refusal), "refusal")

        if self._search.text().strip():
            refused(Refusal("W polu odbiorcy został tekst. Wybierz odbiorcę albo wyczyść to pole."))
            return
        if self._chosen and self._amount.text():
            self._add()
            if self._chosen:  # its amount was refused, and saving the others would drop it
                return
        try:
            work = self.work()
        except Refusal as refusal:
            refused(refusal)
            return

        def start() -> None:
            self._go.setEnabled(False)
            operations.run(self, self.windowTitle(), work, saved, refused, partial(self._go.setEnabled, True))

        if doubt := self.doubt():
            dialogs.confirm(self, f"{doubt} Zapisać mimo to?", "Zapisz", start, on_enter=False)
        else:
            start()

    def doubt(self) -> str:
        return ""

    def reject(self) -> None:
        if self.shares:
            dialogs.confirm(
                self, "Porzucić wpisane wpłaty? Nie są jeszcze zapisane.", "Porzuć", super().reject
            )
        else:
            super().reject()


class SlipsDialog(_SharesDialog):
    has_receipts = True

    def __init__(self, desk: Desk, collector: str = "") -> None:
        self._collectors = cash.collectors(desk.db)
        known = [*(each.name for each in self._collectors), *(r.reader for r in all_routes(desk.db))]
        self._on, self._sum = DateField(desk.today, today=desk.today), NumberField(places=2)
        self._names = names = sorted(set(filter(None, known)))
        self._note = TextField(collector or (names[0] if len(names) == 1 else ""), names)
        self._handed = ChoiceField(_HANDED, MoveKind.HANDED_IN)
        self._sum.setPlaceholderText("dla kontroli")
        named = {
            "Data wpłat": self._on,
            "Inkasent": self._note,
            "Suma z kwitariusza": self._sum,
            "Gotówka": self._handed,
        }
        for caption, field in named.items():
            field.setAccessibleName(caption)
        terms = [part for caption, field in named.items() for part in (label(caption, wrap=False), field)]
        super().__init__(desk, "Lista od inkasenta", "Zapisz wszystkie", *terms)

    def doubt(self) -> str:
        on, name = self._on.value(), self._note.value()
        known = {bare(each.name): each for each in self._collectors}
        earlier = standing_on(known[bare(name)].slips, on) if bare(name) in known else []
        entered = {(each.customer_id, each.amount) for each in earlier if each.on == on}
        doubts = [doubt_about(on, self.desk.today)]
        if known and name and bare(name) not in {*known, *map(bare, self._names)}:
            doubts.append(f"{name} to nowy inkasent. Dotychczasowi: {polish.some_of(self._names)}")
        if again := [c.party.name for c, share in self.shares if (c.id, share.amount) in entered]:
            doubts.append(f"Taka sama wpłata z tego dnia jest już zapisana: {polish.some_of(again, 4)}")
        return " ".join(filter(None, doubts))

    def work(self) -> Callable[[], object]:
        return partial(
            payments.pay_slips,
            self.desk.db,
            slips=[share for _, share in self.shares],
            on=self._on.value(),
            collector=self._note.value(),
            control_sum=self._sum.optional(),
            handed=self._handed.value(),
        )


class SplitDialog(_SharesDialog):
    def __init__(self, desk: Desk, stored: Stored) -> None:
        self._stored, transfer = stored, stored.transfer
        self._rest_aside = CheckField("Reszta nie jest za wodę")
        about = label(f"{polish.money(transfer.amount)} · {transfer.payer} · {transfer.title}")
        about.setMinimumWidth(640)
        super().__init__(desk, "Podział przelewu", "Zaksięguj", about, self._rest_aside)

    def suggested(self, owed: Decimal) -> Decimal:
        left = self._stored.transfer.amount - self.entered
        return min(owed, left) if owed else left

    def work(self) -> Callable[[], object]:
        shares = [share for _, share in self.shares]
        return partial(bank.book, self.desk.db, self._stored.id, shares, rest_aside=self._rest_aside.value())
