"""What the program is measured against: an ordinary Platypus invoice, and an empty window."""

import io
import time

import font_roboto
from reportlab.graphics.barcode.qr import QrCodeWidget
from reportlab.graphics.shapes import Drawing
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

from zdroj.core.exchange.transfer_code import transfer_code
from zdroj.reports.billing import invoice_tables

EMPTY_WINDOW = """
import sqlalchemy
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = QMainWindow()
window.resize(1366, 728)
window.show()
application.processEvents()
print("ready", flush=True)
"""


def platypus_seconds(invoices):
    """Per invoice, for the same parties, tables and transfer code in one PDF."""
    pdfmetrics.registerFont(TTFont("Baseline", font_roboto.font_files["Roboto"]))
    style = ParagraphStyle("text", fontName="Baseline")
    grid = [("GRID", (0, 0), (-1, -1), 0.3, "black"), ("FONT", (0, 0), (-1, -1), "Baseline", 8)]
    started, story = time.perf_counter(), []
    for invoice in invoices:
        parties = [
            Paragraph(f"{p.name}<br/>{p.full_address}", style)
            for p in (invoice.seller.party, invoice.buyer.party)
        ]
        story += [Paragraph(invoice_tables.title(invoice), style), Table([parties])]
        tables = [invoice_tables.meters_table(invoice.sections[0]), invoice_tables.lines_table(invoice.lines)]
        for table in (*tables, invoice_tables.totals_table(invoice)):
            rows = [[c.text(cell) for c, cell in zip(table.columns, row, strict=True)] for row in table.rows]
            story.append(Table([[c.title for c in table.columns], *rows], style=grid))
        code = QrCodeWidget(
            transfer_code(invoice.seller, invoice.pay_to, invoice.total.gross, invoice.number)
        )
        story += [Drawing(100, 100, code), PageBreak()]
    SimpleDocTemplate(io.BytesIO(), pagesize=A4).build(story)
    return (time.perf_counter() - started) / len(invoices)
