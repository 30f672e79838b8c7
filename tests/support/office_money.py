"""The state machine's money: payments, refunds, write-offs, costs and reversals, often back-dated."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal as D

from hypothesis import strategies as st
from hypothesis.stateful import rule

from tests.support.office_checks import all_documents
from zdroj.core.domain.receivables.entries import Cost, Method, Named
from zdroj.core.services.receivables import accounts, debts, entries, letters, payments

_AGO = (0, 0, 3, 25, 100)
_LAST = date(2100, 1, 1)


class MoneyRules:
    """It keeps its own book of what each customer has paid, got back and been charged."""

    def open_cash_book(self, customers):
        self.customers, self.book, self.written_off = customers, {}, Counter()

    def account(self, who, on=None):
        return accounts.get_history(self.db, who, on or self.today).account

    @rule(ways=st.lists(st.integers(0, 10**6), min_size=2, max_size=5))
    def handle_money(self, ways):
        actions = (self.pay, self.pay, self.refund, self.write_off, self.add_cost, self.reverse, self.defer)
        for at, way in enumerate(ways):
            way = way * 7919 + at * 104729 + len(self.book)  # small numbers come too often
            who, on = self.customers[way % 4], self.today - timedelta(_AGO[way // 4 % 5])
            actions[way // 20 % len(actions)](who, on, way // 140)

    def note(self, name, work, sign, may_refuse=""):
        """`work` returns the entry that it made; `sign` is what that does to the debt."""
        made = []
        if self.attempt(name, lambda: made.append(work()), may_refuse):
            self.book[made[0].id] = made[0].customer_id, made[0].kind, sign * made[0].amount

    def pay(self, who, on, way):
        account = self.account(who, on)
        amount = (account.owed_on(None) or D(40)) * (D("0.5"), 1, 1, 2)[way % 4] // 1 + 1
        named = [Named(debt.key) for debt in account.open_debts[::-1][: way // 4 % 3]]
        name = "pay" if on == self.today else "pay back-dated"
        self.note(name, lambda: payments.pay(self.db, who, amount, on, named=named).entry, -1)

    def refund(self, who, on, way):
        overpaid = [
            (each, amount) for each in self.customers if (amount := self.account(each, on).overpayment)
        ]
        if overpaid:
            who, amount = overpaid[way % len(overpaid)]
            refusals = "Nadpłata do zwrotu wynosi"
            self.note(
                "refund", lambda: payments.refund(self.db, who, amount, on, Method.CASH).entry, 1, refusals
            )

    def write_off(self, who, on, way):
        if unpaid := [debt for debt in self.account(who, on).open_debts if debt.unpaid]:
            debt = unpaid[way % len(unpaid)]
            if self.attempt(
                "write off",
                lambda: debts.write_off(
                    self.db, who, debt.unpaid, debt.interest_due, on, "Decyzja", items=[debt.key]
                ),
                "Można umorzyć najwyżej",
            ):
                self.written_off[who] += debt.unpaid

    def add_cost(self, who, on, way):
        self.note("add cost", lambda: debts.add_cost(self.db, who, Cost.COURT, D(30 + way % 50), on), 1)

    def reverse(self, who, on, way):
        if self.book:
            key = list(self.book)[way % len(self.book)]
            self.attempt("reverse", lambda: entries.reverse(self.db, key, self.today, "Pomyłka"))
            del self.book[key]

    def defer(self, who, on, way):
        first = self.today + timedelta(20)
        self.attempt(
            "instalments",
            lambda: letters.agree_plan(self.db, who, 2 + way % 3, first, self.today),
            "nie ma zaległości|co najmniej złotówkę",
        )

    def assert_accounts_agree(self, db):
        owed, paid = Counter(), Counter()
        for heading, _ in all_documents(db):
            owed[heading.customer_id] += 0 if heading.is_annulled else heading.total.gross
        for who, kind, change in self.book.values():
            owed[who] += change
            paid[who] -= 0 if kind == "cost" else change
        for who in self.customers:
            account = accounts.get_history(db, who, _LAST).account
            forgiven = sum(debt.written_off for debt in account.debts)
            refunds_forgiven = sum(d.written_off for d in account.debts if d.entry.kind == "refund")
            assert account.balance == owed[who] - forgiven + sum(debt.interest_paid for debt in account.debts)
            assert 0 <= forgiven <= self.written_off[who]
            assert account.overpayment <= max(paid[who] + refunds_forgiven, 0)
            assert not (account.overpayment and any(debt.unpaid for debt in account.debts))
            assert all(min(d.paid, d.unpaid, d.written_off, d.interest_due) >= 0 for d in account.debts)
