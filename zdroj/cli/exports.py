"""Commands that write files for KSeF and the treasurer."""

from argparse import Namespace
from pathlib import Path

from zdroj.cli.arguments import Commands, typed
from zdroj.cli.output import Result
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.billing import invoices
from zdroj.core.services.dispatch.ksef import by_files
from zdroj.core.services.office.office import open_office
from zdroj.core.services.reporting import vat

_WRITTEN = "Plik za ten miesiąc był już zapisany. Jeśli go złożono, oznacz ten jako korektę opcją --again."


def declare(commands: Commands) -> None:
    commands.group("export", "zapisz pliki dla innych")
    parser = commands.add("export ksef", "faktury dla nabywców z NIP jako FA(3)", _ksef)
    parser.add_period()
    parser.add_argument("--out", required=True, type=Path, metavar="FOLDER", help="folder na pliki")

    parser = commands.add("export jpk", "sprzedaż miesiąca jako cząstkowy JPK_V7M", _jpk)
    parser.add_argument(
        "--month", required=True, type=typed(parse_period), metavar="MIESIĄC", help="np. 2026-10"
    )
    parser.add_argument("--out", required=True, type=Path, metavar="PLIK.xml", help="plik wynikowy")
    parser.add_argument("--again", action="store_true", help="oznacz jako korektę złożonego już pliku")


def _ksef(options: Namespace) -> Result:
    db = open_office(options.db)
    done = by_files.export(
        db, sorted(each.id for each in invoices.of_period(db, options.period)), options.out
    )
    value = {
        "exported": len(done.paths),
        "files": [str(path) for path in done.paths],
        "left_out": [{"number": number, "reason": reason} for number, reason in done.left_out],
    }
    lines = [f"Pominięto {number}. {reason}" for number, reason in done.left_out]
    return Result(value, "\n".join([f"Pliki zapisane w folderze {options.out}: {len(done.paths)}.", *lines]))


def _jpk(options: Namespace) -> Result:
    db = open_office(options.db)
    was_written = options.month in vat.months_written(db) and not options.again
    done = vat.export_jpk(db, options.month, options.out, again=options.again)
    tax = total(row.total.vat for row in done.rows)
    said = f"Zapisano {options.out}. Dokumenty: {len(done.rows)}, VAT: {polish.money(tax)}."
    value = {"rows": len(done.rows), "vat": tax, "out": str(options.out), "warnings": done.warnings}
    return Result(value, "\n".join([said, *done.warnings, *([_WRITTEN] if was_written else [])]))
