"""The shape of the code: small folders, no cycles, and the docs' paths."""

import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]


def test_no_folder_has_more_than_twenty_modules():
    counts = Counter(path.parent for path in (ROOT / "zdroj").rglob("*.py"))
    assert {folder: count for folder, count in counts.items() if count > 20} == {}


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("zdroj", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)  # a cycle raises


def test_the_window_starts_without_the_billing_rules_or_the_printouts():
    program = "import sys, zdroj.gui.start_up; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    heavy = ("zdroj.core.domain.billing", "zdroj.reports", "reportlab", "stdnum")
    assert "zdroj.gui.window" in loaded
    assert [name for name in loaded if name.startswith(heavy)] == []


def test_the_docs_name_only_modules_that_exist():
    files = [path.as_posix() for folder in ("zdroj", "tests") for path in (ROOT / folder).rglob("*.py")]
    pages = (page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    named = {name for page in pages for name in re.findall(r"`([\w/]+\.py)`", page)}
    assert named
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
