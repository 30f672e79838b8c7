"""Paragraphs and tables that run down the page and on to the next."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, pairwise

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.polish import SAMPLE_MARK
from zdroj.reports.common.pen import PAGE_WIDTH, Pen, Style
from zdroj.reports.common.table import Cell, Chart, Column, Kind, Row, Table

LEFT, RIGHT, TOP, BOTTOM = 15.0, PAGE_WIDTH - 15, 12.0, 282.0
WIDTH = RIGHT - LEFT

BODY, STRONG = Style(9), Style(9, bold=True)
SMALL, SMALL_STRONG = Style(7.5), Style(7.5, bold=True)
HEADING, TITLE = Style(10, bold=True), Style(15, bold=True)
_PADDING = 1.2
_SMALLEST = 6
_CARRY_ROOM = 6


class Flow:
    """One document. `y` is where the next thing goes."""

    def __init__(
        self, pen: Pen, name: str, is_sample: bool, *, numbered: bool = False, ledger: str = ""
    ) -> None:
        """`ledger` is the footer of a printout that must meet art. 13 of the accounting act."""
        self._is_numbered, self._ledger = numbered, ledger
        self.pen, self.y = pen, TOP
        self._right, self._width, self._bottom = pen.width - LEFT, pen.width - 2 * LEFT, pen.height - LEFT
        self._name, self._is_sample, self._page = name, is_sample, 1

    def finish(self) -> None:
        self._end_page(is_last=True)

    def _end_page(self, *, is_last: bool) -> None:
        if self._is_sample:
            self.pen.text(self.pen.width / 2, 6, SAMPLE_MARK, STRONG, align=0.5)
        if self._is_numbered:
            ends = [name for name, is_it in (("pierwsza", self._page == 1), ("ostatnia", is_last)) if is_it]
            mark = f" ({' i '.join(ends)})" if self._ledger and ends else ""
            self.pen.text(LEFT, self._bottom + 2, f"Strona {self._page}{mark}", SMALL)
        if self._ledger:
            self.pen.text(LEFT, self._bottom + 5.5, self._ledger, SMALL.shrunk(self._ledger, self._width))
        self.pen.end_page()

    def next_page(self) -> None:
        self.pen.text(self._right, self._bottom + 2, "ciąg dalszy na następnej stronie", SMALL, align=1)
        self._end_page(is_last=False)
        self._page += 1
        head = self._name if self._is_numbered else f"{self._name}, strona {self._page}"
        self.y = self.pen.block(LEFT, TOP, self._width, head, SMALL) + 3

    def need(self, height: float) -> bool:
        """Makes room; true if that took a new page."""
        if self.y + height <= self._bottom:
            return False
        self.next_page()
        return True

    def paragraph(self, text: str, style: Style = BODY, indent: float = 0) -> None:
        for line in style.wrap(text, self._width - indent):
            self.need(style.leading)
            self.pen.text(LEFT + indent, self.y, line, style)
            self.y += style.leading

    def heading(self, text: str) -> None:
        self.need(22)
        self.paragraph(text, HEADING)
        self.y += 0.8

    def signatures(self, captions: Sequence[str]) -> None:
        """Dotted lines, the last one flush right."""
        if captions:
            self.need(19)
            for back, caption in enumerate(reversed(captions)):
                right = self._right - 62 * back
                self.pen.line(right - 56, self.y + 14, right, self.y + 14, dash="1 2")
                self.pen.text(right - 28, self.y + 15, caption, SMALL, align=0.5)
            self.y += 19

    def charts(self, charts: Sequence[Chart]) -> None:
        """Two to a row. The last bar is the solid one."""
        width, height = (self._width - 8) / 2, 30
        for at in range(0, len(charts), 2):
            self.need(height + 20)
            for left, chart in zip((LEFT, self._right - width), charts[at : at + 2], strict=False):
                self.pen.text(left, self.y + 2, chart.title, HEADING)
                base, step = self.y + height + 11, width / max(len(chart.bars), 1)
                highest = max([1.0, *(float(value) for _, value in chart.bars)])
                for index, (name, value) in enumerate(chart.bars):
                    middle, tall = left + (index + 0.5) * step, max(float(value), 0) / highest * height
                    self.pen.box(
                        middle - step * 0.3, base - tall, step * 0.6, tall, fill=index == len(chart.bars) - 1
                    )
                    figure = polish.number(value, 0, 1 if value < 100 else 0)
                    self.pen.text(
                        middle, base - tall - 3.6, figure, SMALL.shrunk(figure, step - 1), align=0.5
                    )
                    self.pen.text(middle, base + 0.8, name, SMALL.shrunk(name, step - 1), align=0.5)
            self.y += height + 20

    def table(self, table: Table, left: float = LEFT, notes: Sequence[str] = ()) -> None:
        """`notes` holds a line of small print for each row, or nothing."""
        share = (self._right - left) / sum(column.width for column in table.columns)
        edges = list(accumulate((column.width * share for column in table.columns), initial=left))
        titles = [column.title for column in table.columns]
        indents = [0.0, *(_indent(before, column, share) for before, column in pairwise(table.columns))]
        usual = [c.width * share - indent for c, indent in zip(table.columns, indents, strict=True)]

        def draw(row: Row, style: Style, note: str = "", widths: Sequence[float] = usual) -> None:
            is_item = style is BODY
            cells = [
                _fitted(column, column.text(cell), style, width - 2 * _PADDING)
                for column, cell, width in zip(table.columns, row, widths, strict=True)
            ]
            small_print = SMALL.wrap(note, self._right - left - 2 * _PADDING) if note else []
            margin = 2.2 if table.fill_in and row is not titles else 0.5
            body = max(len(lines) for lines, _ in cells) * style.leading
            height = body + len(small_print) * SMALL.leading + 2 * margin
            if carried and is_item and self.y + height + _CARRY_ROOM > self._bottom:
                draw_sums("Do przeniesienia")
                self.next_page()
                draw(titles, SMALL_STRONG)
                draw_sums("Z przeniesienia")
            elif self.need(height) and row is not titles:
                draw(titles, SMALL_STRONG)
            for at, (lines, fitted) in enumerate(cells):
                is_right = table.columns[at].kind.is_numeric
                x = edges[at + 1] - _PADDING if is_right else edges[at] + indents[at] + _PADDING
                for index, line in enumerate(lines):
                    self.pen.text(x, self.y + margin + index * style.leading, line, fitted, is_right)
            for index, line in enumerate(small_print):
                self.pen.text(left + _PADDING, self.y + margin + body + index * SMALL.leading, line, SMALL)
            for x in edges if table.fill_in and row is not titles else ():
                self.pen.line(x, self.y, x, self.y + height)
            self.y += height
            self.pen.line(left, self.y, self._right, self.y, 0.7 if style.bold else 0.2)

        def draw_total(total: Row) -> None:
            # Its label runs on into the empty cells after it.
            first_figure = next((at for at in range(1, len(total)) if total[at] is not None), -1)
            draw(total, STRONG, widths=[edges[first_figure] - left, *usual[1:]])

        def draw_sums(name: str) -> None:
            draw_total([name, *(carried.get(at) for at in range(1, len(titles)))])

        carried = dict.fromkeys(_summed_columns(table) if self._ledger else (), ZERO)
        self.need(16 + _CARRY_ROOM * bool(carried))
        draw(titles, SMALL_STRONG)
        for index, row in enumerate(table.rows):
            draw(row, BODY, notes[index] if notes else "")
            for at in carried:
                carried[at] += _figure(row[at])
        if table.total:
            draw_total(table.total)
        self.y += 2.5


def _figure(cell: Cell) -> Decimal:
    return cell if isinstance(cell, Decimal) else ZERO


def _summed_columns(table: Table) -> list[int]:
    """Those whose figure in the last row is the sum of the others."""
    return [
        at
        for at, cell in enumerate(table.total or ())
        if at and isinstance(cell, Decimal) and cell == sum(_figure(row[at]) for row in table.rows)
    ]


def _indent(before: Column, column: Column, share: float) -> float:
    """Keeps a date, as far as there is room, from reading as the end of the number to its left."""
    if not before.kind.is_numeric or column.kind is not Kind.DATE:
        return 0
    needed = max(BODY.width("00.00.0000"), SMALL_STRONG.width(column.title)) + 2 * _PADDING + 0.1
    return max(0, min(5, column.width * share - needed))


def _fitted(column: Column, text: str, style: Style, room: float) -> tuple[list[str], Style]:
    """Text wraps between words, and shrinks rather than break one. A number is never broken."""
    if style.width(text) <= room:
        return [text], style
    shrunk = style.shrunk(max(text.split(" "), key=style.width), room)
    if column.kind.is_numeric or shrunk.size >= _SMALLEST:
        return shrunk.wrap(text, room + 0.01), shrunk
    return style.wrap(text, room), style
