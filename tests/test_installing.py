"""Installed by pip, away from the checkout, the program has all its files."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from installer.licences import licences
from tests.support.commands import EXAMPLE
from tests.support.pdf import page_texts, text_of

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_program_bills_and_prints_the_example(tmp_path, source):
    copy, target = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(ROOT / "zdroj", copy / "zdroj")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=copy)
        (wanted,) = (copy / "dist").glob("*.whl")
    else:
        git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
        for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
            run(*git, *step, cwd=copy)
        wanted = f"git+{copy.as_uri()}"
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation"]
    run(*pip, "--target", target, wanted)
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert run(sys.executable, "-c", "import zdroj; print(zdroj.__file__)", **away).startswith(str(target))
    for command in EXAMPLE:
        run(target / "bin" / "zdroj", "--db", "q.db", *command, **away)
    assert len(page_texts(tmp_path / "faktury.pdf")) == 42
    assert "32 923,11" in text_of(tmp_path / "raport.pdf")


def test_the_licences_hold_qts_in_full_and_name_indirect_dependencies():
    text = " ".join(licences(ROOT / "pyproject.toml").split())
    for wanted in (
        "GNU LESSER GENERAL PUBLIC LICENSE Version 3",
        "GNU GENERAL PUBLIC LICENSE Version 3",
        "Mako",
    ):
        assert wanted in text
