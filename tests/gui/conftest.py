import pytest

from tests.support.clerk import Clerk
from tests.support.gmina import Gmina, day
from zdroj.gui.common import dialogs, theme


@pytest.fixture(scope="session")
def qapp_args():
    return ["zdroj", *theme.QT_ARGUMENTS]


@pytest.fixture(scope="session")
def dressed(qapp):
    theme.dress(qapp)


@pytest.fixture
def at_desk(dressed, qtbot, tmp_path, monkeypatch):
    """Starts the program on a file, on a day."""
    clerks = []
    monkeypatch.setattr(dialogs, "_last_folder", str(tmp_path))  # or the real Documents would be offered

    def start(path, today=None):
        clerks.append(Clerk(qtbot, path, day(today) if today else Gmina.today))
        return clerks[-1]

    yield start
    for clerk in clerks:
        clerk.leave()
