import re

from PySide6.QtWidgets import QTextBrowser

from tests.support.clerk import Key
from tests.support.inspection import blemishes
from zdroj.core.domain.receivables.steps import StepKind
from zdroj.gui.common.desk import Page
from zdroj.gui.common.manual import FOLDER


def test_every_screen_and_tab_is_tidy_and_f1_opens_its_chapter(example, at_desk):
    example.run()
    clerk, chapters = at_desk(example.path), {}
    for page in Page:
        clerk.go(page)
        for tab in clerk.tabs() or [""]:
            if tab:
                clerk.tab(tab)
            assert list(blemishes(clerk)) == []
            clerk.press(Key.Key_F1)
            chapters[page, tab] = clerk.field("Treść", QTextBrowser).toPlainText().partition("\n")[0]
            clerk.click("Zamknij")
    assert chapters[Page.READINGS, ""] == "Kwartał"
    assert chapters[Page.PAYMENTS, "Kasa"] == "Kasa i inkasenci"
    assert chapters[Page.SETTINGS, "Taryfy"] == "Nowa taryfa"
    assert chapters[Page.SETTINGS, "Kopie i dane"] == "Kopie zapasowe"


def test_f1_in_a_dialog_opens_its_chapter_and_leaves_the_dialog_as_it_was(example, at_desk):
    clerk = at_desk(example.path)
    clerk.search("G000001")
    clerk.menu("Wodomierz", "Wymień")
    dialog = clerk.front
    clerk.press(Key.Key_F1)
    assert clerk.field("Treść", QTextBrowser).toPlainText().startswith("Wymiana wodomierza")
    clerk.click("Zamknij")
    assert clerk.front is dialog


def test_the_manual_has_its_pictures_and_names_only_buttons_that_exist():
    manual = " ".join((FOLDER / "instrukcja.md").read_text("utf-8").split())
    assert set(re.findall(r"\]\((.+?)\)", manual)) == {path.name for path in FOLDER.glob("*.png")}
    source = "".join(path.read_text("utf-8") for path in (FOLDER.parents[1] / "gui").rglob("*.py"))
    source = " ".join([source, *(kind.label for kind in StepKind)]).lower()
    named = {part.strip(".") for bold in re.findall(r"\*\*(.+?)\*\*", manual) for part in bold.split(" → ")}
    inflected = {"Ustawieniach", "Danych odbiorcy", "Z internetem:", "Bez internetu:"}
    assert {each for each in named - inflected if each.lower() not in source} == set()
