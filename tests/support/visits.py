"""The demo's planted leaks and stopped meters, and how many of them are found."""

from unittest.mock import patch

from tests.support.gmina import day
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.reporting.visits import Suspicion
from zdroj.core.services import demo
from zdroj.core.services.demo import events
from zdroj.core.services.demo.village import Village
from zdroj.core.services.reporting import quarter_figures


def planted_and_found(path, **size):
    """The planted factors of use, and the leaks and stopped meters reported, both by point."""
    with (
        patch.object(Village, "read", autospec=True, side_effect=Village.read) as rounds,
        patch.object(events, "_leak", wraps=events._leak) as leak,
        patch.object(events, "_stands_still", wraps=events._stands_still) as still,
    ):
        db = demo.create_demo(path, day("2026-10-05"), **size)
    planted = rounds.call_args.args[3] | {
        leak.call_args.args[1].point_id: 7,
        still.call_args.args[1].point_id: 0,
    }
    with quarter_figures.opened(db, parse_period("2026-Q3")) as figures:
        found = {point: visit.suspicion for point, _, _, visit in figures.survey.visits}
    return planted, {key: each for key, each in found.items() if each in (Suspicion.LEAK, Suspicion.STOPPED)}
