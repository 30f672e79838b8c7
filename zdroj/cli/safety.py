"""Commands that back up, restore, check and export the database."""

from argparse import Namespace
from pathlib import Path

from zdroj.cli.arguments import Commands
from zdroj.cli.output import Result
from zdroj.core.domain.common.errors import Damaged, Refusal
from zdroj.core.exchange import encodings, files
from zdroj.core.services.office import backups, check, restore
from zdroj.core.services.office.office import open_office
from zdroj.core.services.reporting import personal


def declare(commands: Commands) -> None:
    parser = commands.add("backup", "zapisz sprawdzoną kopię bazy", _backup)
    parser.add_argument("file", type=Path, metavar="PLIK", help="plik kopii")

    parser = commands.add("restore", "odtwórz bazę z kopii, zachowując obecną", _restore)
    parser.add_argument("file", type=Path, metavar="PLIK", help="plik kopii")
    parser.add_argument("--password-file", type=Path, metavar="PLIK", help="plik z hasłem do kopii")

    commands.add("check", "sprawdź bazę", _check)

    parser = commands.add("export all", "wszystkie dane jako pliki CSV w archiwum ZIP", _export)
    parser.add_argument("--out", required=True, type=Path, metavar="PLIK.zip", help="plik wynikowy")


def _backup(options: Namespace) -> Result:
    backups.save(open_office(options.db), options.file)
    return Result({"out": str(options.file)}, f"Zapisano kopię: {options.file}")


def _restore(options: Namespace) -> Result:
    password = encodings.decode(files.read_bytes(options.password_file)) if options.password_file else ""
    kept = restore.restore(options.file, options.db, (password or "").rstrip("\r\n"))
    said = "Odtworzono bazę." + (f" Poprzedni plik jest tutaj: {kept}" if kept else "")
    return Result({"db": str(options.db), "kept": kept and str(kept)}, said)


def _check(options: Namespace) -> Result:
    try:
        db = open_office(options.db)
        found = check.problems(db)
    except Damaged as damage:
        good = restore.newest_good(options.db)
        raise Refusal(f"{damage}" + (f" Najnowsza dobra kopia: {good[0].path}" if good else "")) from None
    if found:
        raise Refusal("\n".join(found))
    warnings = backups.warnings(db)
    return Result({"ok": True, "warnings": warnings}, "\n".join(["Baza jest w porządku.", *warnings]))


def _export(options: Namespace) -> Result:
    personal.export_everything(open_office(options.db), options.out)
    return Result({"out": str(options.out)}, f"Zapisano dane: {options.out}")
