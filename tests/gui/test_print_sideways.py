import io

import pypdfium2
from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from zdroj.gui.documents.printing import new_printer, print_pdfs


def test_a_wide_page_is_turned_to_fit_the_upright_sheet(qapp, tmp_path):
    width, height = landscape(A4)
    wide = io.BytesIO()
    canvas = Canvas(wide, pagesize=(width, height))
    # In the top right corner, which an upright sheet would cut off.
    canvas.rect(width - 100, height - 100, 80, 80, fill=True)
    canvas.save()
    printer = new_printer("Raport")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    print_pdfs(printer, [wide.getvalue()])
    with pypdfium2.PdfDocument(tmp_path / "printed.pdf") as printed:
        sheet = printed[0].render().to_pil().convert("L")
    assert sheet.width < sheet.height
    assert (sheet.getpixel((60, 60)), sheet.getpixel((sheet.width - 60, 60))) == (0, 255)
