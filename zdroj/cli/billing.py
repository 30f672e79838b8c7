"""Commands that issue, list, print and correct invoices."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from zdroj.cli.arguments import Commands, assignment
from zdroj.cli.output import Result, sums, table_text
from zdroj.core.domain import polish
from zdroj.core.domain.invoice import Invoice
from zdroj.core.domain.run import Finding
from zdroj.core.services import billing, corrections, invoices
from zdroj.core.services.office import open_office
from zdroj.reports import invoice_tables
from zdroj.reports.batch import save_batch

_TRIAL = "Próba, niczego nie zapisano."


def declare(commands: Commands) -> None:
    parser = commands.add("bill", "wystaw faktury za okres", _bill)
    parser.add_period()
    parser.add_date("--issue-date", "data wystawienia")
    parser.add_argument("--message", default="", metavar="TEKST", help="komunikat na fakturach")
    parser.add_dry_run()

    commands.add("invoices", "wypisz faktury za okres", _invoices).add_period()

    parser = commands.add("print", "zapisz faktury w pliku PDF", _print)
    parser.add_period()
    parser.add_argument("--out", required=True, type=Path, metavar="PLIK.pdf", help="plik wynikowy")
    parser.add_argument("--duplicate", action="store_true", help="oznacz jako duplikaty")

    parser = commands.add("correct", "wystaw korektę", _correct)
    parser.add_argument("number", metavar="NUMER", help="numer faktury albo jej korekty")
    parser.add_argument("--reason", required=True, metavar="TEKST", help="przyczyna korekty")
    parser.add_date("--issue-date", "data wystawienia")
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--reading",
        action="append",
        type=assignment("WODOMIERZ=STAN, np. G000001=131"),
        metavar="WODOMIERZ=STAN",
        help="poprawny stan",
    )
    what.add_argument("--cancel", action="store_true", help="skoryguj do zera")
    what.add_argument("--rebill", action="store_true", help="skoryguj do zera, by rozliczyć od nowa")
    parser.add_dry_run()


def _findings(findings: list[Finding]) -> list[dict[str, str]]:
    return [{"point": finding.place.number, "reason": finding.reason} for finding in findings]


def _bill(options: Namespace) -> Result:
    db = open_office(options.db)
    if options.dry_run:
        run = billing.preview_run(db, options.period, options.issue_date)
    else:
        run = billing.issue_run(db, options.period, options.issue_date, message=options.message)
    value = {
        "issued": len(run.invoices),
        **sums(run.total),
        "held": _findings(run.held),
        "warnings": _findings(run.warnings),
        "without_invoice": run.without_invoice,
        "notices": run.notices,
    }
    verb = f"{_TRIAL} Faktury do wystawienia" if options.dry_run else "Wystawione faktury"
    lines = [
        f"{verb}: {polish.number(len(run.invoices))}; {invoice_tables.sum_text(run.total)}.",
        *run.notices,
    ]
    lines += [f"Wstrzymany punkt {each.place.number}. {each.reason}" for each in run.held]
    lines += [f"Do sprawdzenia: punkt {each.place.number}. {each.reason}" for each in run.warnings]
    return Result(value, "\n".join(lines))


def _invoice_json(invoice: Invoice) -> dict[str, object]:
    return {
        "number": invoice.number,
        "kind": invoice.kind,
        "corrects": invoice.correction and invoice.correction.original_number,
        "customer": invoice.buyer.number,
        "point": next(iter(invoice.point_numbers), None),
        "points": invoice.point_numbers,
        "issue_date": invoice.issue_date,
        "due_date": invoice.due_date,
        **sums(invoice.total),
        "to_pay": invoice.to_pay,
        "lines": [
            {"service": line.service, "quantity": line.quantity, "price": line.price, "net": line.net}
            for line in invoice.changes()
        ],
    }


def _invoices(options: Namespace) -> Result:
    db = open_office(options.db)
    headings = sorted(invoices.of_period(db, options.period), key=lambda heading: heading.id)
    documents = invoices.each_invoice(db, [heading.id for heading in headings])
    table = invoice_tables.headings_table(f"Faktury: {polish.period(options.period)}", headings)
    return Result([_invoice_json(invoice) for invoice in documents], table_text(table))


def _print(options: Namespace) -> Result:
    db = open_office(options.db)
    ids = [heading.id for heading in invoices.of_period(db, options.period) if not heading.by_email]
    copies = save_batch(db, ids, options.out, date.today(), duplicate=options.duplicate)
    documents = polish.count_documents(len(copies.ids))
    value = {"printed": len(copies.ids), "out": str(options.out), "left_out": copies.left_out}
    lines = [f"Zapisano {documents}: {options.out}", *copies.notices]
    return Result(value | {"notices": copies.notices}, "\n".join(lines))


def _correct(options: Namespace) -> Result:
    db, request = (
        open_office(options.db),
        corrections.Request(options.reason, options.issue_date, options.dry_run),
    )
    if options.reading:
        issued = corrections.correct_readings(db, options.number, dict(options.reading), request)
    else:
        issued = corrections.cancel(db, options.number, request, bill_again=options.rebill)
    first, *following = [_invoice_json(invoice) for _, invoice in issued]
    lines = [f"{invoice_tables.title(each)}: {invoice_tables.sum_text(each.total)}." for _, each in issued]
    return Result(first | {"following": following}, "\n".join([_TRIAL] * options.dry_run + lines))
