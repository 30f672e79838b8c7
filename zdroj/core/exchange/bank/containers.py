"""The files inside a bank's ZIP, and XML that lies about its encoding."""

import io
import re
import zipfile

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import limits

MOST_FILES = 1000
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_NO_STATEMENTS = (".pdf", ".sig", ".xades", ".ds_store", ".p7s", "/")


def unpacked(content: bytes, name: str) -> list[tuple[str, bytes]]:
    """Each with its name. Anything but an archive is its own only file."""
    if not content.startswith(b"PK\x03\x04"):
        return [(name, content)]
    limits.check_archive(content, name)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return [(name, content)]
        inside = [
            each
            for each in sorted(archive.infolist(), key=lambda each: each.filename)
            if not each.filename.lower().endswith(_NO_STATEMENTS) and "__MACOSX" not in each.filename
        ]
        if not inside:
            raise Refusal(f"W archiwum „{name}” nie ma wyciągu. Z pliku PDF program nie czyta operacji.")
        if len(inside) > MOST_FILES or sum(each.file_size for each in inside) > limits.FILE_BYTES:
            megabytes = limits.FILE_BYTES // limits.MEGABYTE
            raise Refusal(
                f"Archiwum „{name}” jest za duże: program czyta do {MOST_FILES} plików i {megabytes} MB."
            )
        return [(each.filename.rpartition("/")[2], archive.read(each)) for each in inside]


def check_not_cut(text: str, name: str) -> None:
    """As far as a text shows it: by a quote left open in an unfinished line, or a missing end mark."""
    last_line = re.split(r"[\r\n]", text)[-1]
    is_in_quotes = last_line.count('"') % 2 and re.search(r'(^|[,;|])"[^"]*$', last_line)
    if is_in_quotes or (text.lstrip().startswith("<SIMP2>") and "</SIMP2>" not in text):
        raise Refusal(f"Plik „{name}” jest urwany. Pobierz go z banku jeszcze raz.")


def as_utf8(xml_text: str) -> bytes:
    """Without its declaration: the text has been decoded by what its bytes really are."""
    return re.sub(r"^\s*<\?xml[^>]*\?>", "", xml_text).encode()
