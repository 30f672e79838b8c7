import pkgutil
import re
from pathlib import Path

import zdroj.gui


def test_everything_loaded_late_exists():
    sources = (path.read_text("utf-8") for path in Path(zdroj.gui.__file__).parent.rglob("*.py"))
    names = [name for source in sources for name in re.findall(r'late\("(.+?)"\)', source)]
    assert len(names) > 20
    assert all(callable(pkgutil.resolve_name(f"zdroj.gui.{name}")) for name in names)
