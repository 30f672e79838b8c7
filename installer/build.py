"""Freezes the program for the system that runs this, into dist/; on Windows, makes the installer too."""

import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

from zdroj import __version__

ROOT = Path(__file__).resolve().parents[1]


def folders(system: str) -> tuple[Path, Path]:
    """For work in progress, and for the result."""
    return ROOT / "build" / system, ROOT / "dist" / system


def _write_icon(path: Path) -> None:
    from PIL import Image
    from PySide6.QtCore import QBuffer, QSize
    from PySide6.QtGui import QImageReader, QImageWriter

    reader, buffer = QImageReader(str(ROOT / "zdroj/resources/icon.svg")), QBuffer()
    reader.setScaledSize(QSize(256, 256))
    QImageWriter(buffer, b"png").write(reader.read())
    Image.open(io.BytesIO(buffer.data().data())).save(path)


def _version_resource() -> str:
    from packaging.version import Version

    numbers = (*Version(__version__).release, 0)
    facts = {"ProductName": "Zdrój", "FileDescription": "Zdrój", "FileVersion": __version__}
    strings = ", ".join(f"StringStruct({name!r}, {value!a})" for name, value in facts.items())
    return (
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('041504B0', [{strings}])]), "
        "VarFileInfo([VarStruct('Translation', [1045, 1200])])])"
    )


def freeze() -> None:
    import PyInstaller.__main__

    from installer.licences import licences

    work, result = folders("windows" if sys.platform == "win32" else "linux")
    work.mkdir(parents=True, exist_ok=True)
    _write_icon(work / "zdroj.ico")
    (work / "version.txt").write_text(_version_resource(), "ascii")
    places = ["--workpath", str(work), "--distpath", str(result)]
    PyInstaller.__main__.run(
        [str(ROOT / "installer/zdroj.spec"), "--noconfirm", "--log-level", "WARN", *places]
    )
    (result / "zdroj" / "licencje.txt").write_text(licences(ROOT / "pyproject.toml"), "utf-8-sig")


def make_installer() -> None:
    work, result = folders("windows")
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if makensis is None:
        sys.exit("The installer needs NSIS 3: makensis was not found.")
    out = ROOT / "dist" / f"zdroj-{__version__}-instalator.exe"
    names = {"VERSION": __version__, "OUT": out, "ICON": work / "zdroj.ico", "FILES": result / "zdroj" / "*"}
    defines = [f"-D{name}={value}" for name, value in names.items()]
    subprocess.run(
        [makensis, "-V2", "-INPUTCHARSET", "UTF8", *defines, ROOT / "installer/zdroj.nsi"], check=True
    )
    print(f"{out}: {out.stat().st_size / 10**6:.1f} MB")


if __name__ == "__main__":
    freeze()
    if sys.platform == "win32" and "--no-installer" not in sys.argv:
        make_installer()
