import json

import pytest

from zdroj.main import main


@pytest.fixture
def zdroj(tmp_path, monkeypatch, capsys):
    """Runs a command on the test's database. Returns its JSON, or with `code` what it said on stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0, db="gmina.db"):
        assert main(["--db", db, *map(str, arguments), "--json"]) == code, capsys.readouterr().err
        said = capsys.readouterr()
        assert not (said.out if code else said.err)
        return said.err if code else json.loads(said.out)

    return run
