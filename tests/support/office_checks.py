"""What must hold of an office's documents, whatever has been done in it."""

import copy
from collections import Counter, defaultdict
from decimal import Decimal as D

from zdroj.core.domain.billing.usage import has_unbilled
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import contracts, invoices
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.office import check
from zdroj.core.services.register import cards
from zdroj.core.services.register.handovers import Handover
from zdroj.core.storage import checks
from zdroj.core.storage.billing import invoices as invoice_store


def all_documents(db):
    with db.read() as connection:
        headings = invoice_store.headings(connection, range(1, checks.counts(connection)["invoices"] + 1))
    return list(zip(headings, invoices.each_invoice(db, [heading.id for heading in headings]), strict=True))


def true_handover(db, site, on):
    """What the dials show that day, or what has been entered for it already."""
    values = {}
    for meter in cards.get_point(db, site.id).meters:
        if meter.stands_on(on):
            known = meter.reading_on(on)
            values[meter.id] = (
                known.value if known and not known.is_estimate else site.true_value(meter.kind, on)
            )
    return Handover(on, values)


def assert_documents_are_sound(db):
    """Returns what they charge in all, by point, and in it by (customer, what)."""
    charged, numbers, totals = defaultdict(Counter), defaultdict(list), Counter()
    for heading, document in all_documents(db):
        series, sequence, year = heading.number.split("/")
        numbers[series, year].append(int(sequence))
        if heading.is_annulled:
            continue
        assert all(line.quantity >= 0 for line in document.lines), heading.number
        totals[heading.original_id or heading.id] += heading.total.gross
        before = document.correction.before if document.correction else ()
        for sign, sections in ((-1, before), (1, document.sections)):
            for section in sections:
                for line in section.lines:
                    what = line.group if line.service is Service.WATER_FEE else str(line.service)
                    charged[section.point_id][heading.customer_id, what] += sign * line.quantity
    assert all(sequences == list(range(1, len(sequences) + 1)) for sequences in numbers.values())
    assert all(gross >= 0 for gross in totals.values())
    return charged


def assert_it_would_end_right(db, sites, removed_ids, end):
    """Ends every contract on that day, and compares all that was ever charged with the model."""
    sites = copy.deepcopy(sites)
    for site in sorted(sites, key=lambda site: bool(site.flats)):
        point = cards.get_point(db, site.id)
        for contract in point.contracts:
            if not contract.last_day:
                contracts.hand_over(db, site.id, true_handover(db, site, end), None, Request("Koniec", end))
                site.tenures[-1].last = end
                site.read_days.add(end)
            elif has_unbilled(point, contract, end):
                contracts.bill_on_the_spot(db, site.id, contract.id, Handover(contract.last_day), end)
    charged = assert_documents_are_sound(db)
    for site in sites:
        found, owed = Counter(), site.owed()
        for (customer, what), quantity in charged[site.id].items():
            found["building" if site.flats and what in ("water", "sewage") else customer, what] += quantity
        for key in owed.keys() | found.keys():
            # A part month of a flat rate is rounded to 0.01 m³, and of a fee to a millionth.
            slack = D("0.2") if site.flat_rates and key[1] in ("water", "sewage") else D("0.0001")
            assert abs(found[key] - owed[key]) <= slack, (site.id, key, found[key], owed[key])
    assert not any(quantity for key in removed_ids for quantity in charged[key].values())
    assert check.problems(db) == []
