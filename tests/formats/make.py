"""python -m tests.formats.make: keeps a database of today's format. A released one is never made again."""

import json
import lzma
import tempfile
from decimal import Decimal
from pathlib import Path

from tests.support.gmina import day
from tests.support.ksef import ksef_number, upo
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.dispatch.ksef import KsefSettings
from zdroj.core.domain.receivables.collection import LetterKind
from zdroj.core.domain.receivables.dunning import Batch
from zdroj.core.domain.receivables.steps import Step, StepKind
from zdroj.core.services import demo
from zdroj.core.services.billing import invoices, runs
from zdroj.core.services.demo import payers
from zdroj.core.services.dispatch.ksef import by_files, documents, settings
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.receivables import accounts, cases, cash, payments
from zdroj.core.services.receivables.letters import agree_plan, sent_letters, write_letters
from zdroj.core.storage.migrate import HEAD
from zdroj.reports.reporting.catalogue import close_quarter, quarter_report

HERE, TODAY, QUARTER = Path(__file__).parent, day("2026-10-05"), parse_period("2026-Q3")


def facts(db):
    """What every later version must still find in it."""
    ids = [each.id for back in range(4) for each in invoices.of_period(db, QUARTER.shifted(-3 * back))]
    tills = [f"{each.report.number} {each.report.closing}" for each in cash.reports(db)]
    return ({"cash": tills} if tills else {}) | {
        "invoices": [
            f"{i.number} {i.buyer.party.name} {len(i.lines)} {i.total.gross}"
            for i in invoices.each_invoice(db, ids)
        ],
        "balances": [
            f"{b.customer.number} {b.balance:.2f} {b.interest:.2f}"
            for b in accounts.balances(db, day("2026-12-31"))
        ],
        "letters": [each.claim.number for each in sent_letters(db)],
        "ksef": [each.filing.number for each in documents.all_documents(db)],
        "closed": [str(cell) for row in quarter_report(db, QUARTER).tables[0].rows for cell in row],
    }


def make(folder):
    db = demo.create_demo(folder / "demo.db", TODAY, points=60, years=1, in_turn=True)
    settings.save_settings(db, KsefSettings(TODAY))
    runs.issue_run(db, QUARTER, TODAY)
    heading = documents.all_documents(db)[0].heading
    (path,) = by_files.export(db, [heading.id], folder).paths
    path.write_bytes(upo((heading.number, path.read_bytes(), ksef_number(1))))
    by_files.import_receipts(db, [path])
    path.write_bytes(payers.statement_file(db, payers.invented_transfers(db, TODAY, 20)))
    import_bank(db, path)
    write_letters(db, Batch(LetterKind.DEMAND, day("2026-11-20"), least_amount=Decimal(900)))
    debtor = sent_letters(db)[0].claim.customer.id
    judgment = Step(StepKind.JUDGMENT, day("2026-12-01"), reference="I Nc 1/26", customer_id=debtor)
    cases.take_step(db, judgment, Decimal(130))
    agree_plan(db, debtor, 3, day("2026-12-15"), day("2026-12-02"))
    payments.pay(db, debtor, Decimal(50), day("2026-12-03"))
    cash.close_report(db, day("2026-12-03"), cash.Opening(day("2026-12-01"), Decimal(100)))
    close_quarter(db, QUARTER, TODAY, folder)
    (HERE / f"{HEAD}.db.xz").write_bytes(lzma.compress(db.path.read_bytes()))
    (HERE / f"{HEAD}.json").write_text(json.dumps(facts(db), ensure_ascii=False, indent=0), "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        make(Path(temporary))
