import base64
import hashlib
from dataclasses import replace
from decimal import Decimal as D

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, utils
from lxml import etree

from tests.support.gmina import OPERATOR, day
from tests.support.ksef import certificate_files, firm, ksef_number, switch_on, upo
from tests.support.pdf import page_texts, qr_codes, text_of
from zdroj.core.domain.billing.invoice import Nature
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span, parse_period
from zdroj.core.domain.dispatch.ksef import Environment, KsefSettings, Status, checked_ksef_number
from zdroj.core.domain.office.parties import Party
from zdroj.core.domain.register.points import Sample
from zdroj.core.domain.tariffs.tariff import Service, Subsidy
from zdroj.core.services.billing import corrections, runs, subsidies, surcharges
from zdroj.core.services.dispatch.ksef import by_files, documents, settings
from zdroj.core.services.dispatch.ksef.settings import Credential
from zdroj.core.services.office import office
from zdroj.core.services.reporting import vat
from zdroj.core.services.tariffs import tariffs
from zdroj.reports.billing.batch import batch_pdf, save_batch

TODAY = day("2022-10-03")
REQUEST = corrections.Request("Błąd <odczytu> & inne", day("2022-10-10"))


@pytest.fixture
def fa3(gmina, shared, tmp_path):
    """Exports a document, checks it against the schema and its PDF, and returns a way to ask about it."""
    schema = etree.XMLSchema(file=str(shared / "schemas/fa3/fa3.xsd"))

    def export(invoice_id):
        (path,) = by_files.export(gmina.db, [invoice_id], tmp_path / "ksef").paths
        schema.assertValid(document := etree.fromstring(path.read_bytes()))

        def ask(steps):
            return [each.text for each in document.findall(".//{*}" + steps.replace("/", "/{*}"))]

        net, tax = (
            sum(D(each.text) for each in document.xpath(f"//*[starts-with(name(), '{n}')]"))
            for n in ("P_13", "P_14")
        )
        assert net + tax == D(ask("P_15")[0])
        signs = [
            -1 if each.find("{*}StanPrzed") is not None else 1 for each in document.findall(".//{*}FaWiersz")
        ]
        assert sum(sign * D(each) for sign, each in zip(signs, ask("P_11"), strict=True)) == net
        printed = " ".join(polish.amount(D(each)) for each in (net, tax, net + tax))
        assert " ".join(printed.split()) in text_of(batch_pdf(gmina.db, [invoice_id]))
        by_files.enter_number(gmina.db, invoice_id, ksef_number(invoice_id))
        return ask

    return export


def billed(gmina, *owners, **more):
    for at, owner in enumerate(owners):
        gmina.point(owner, **{f"G{at}": 100}, **more)
        gmina.read("2022-09-30", **{f"G{at}": 110})
    return gmina.run()


def test_a_company_a_household_with_a_nip_and_a_school(gmina, fa3, tmp_path):
    school = Party("Szkoła Podstawowa", "ul. Szkolna 1", "99-999", "Łąkowo", "1111111111")
    owners = (
        firm(gmina, "A & B <sp. j.>\ufdd0"),
        firm(gmina, "Jan Żak"),
        firm(gmina, "Gmina Inna", recipient=school),
    )
    billed(gmina, *owners, firm(gmina, is_private=True), gmina.customer())
    company, household, unit = fa3(1), fa3(2), fa3(3)
    assert company("Podmiot2/DaneIdentyfikacyjne/Nazwa") == ["A & B <sp. j.>"]
    assert (company("P_6_Od"), company("P_6_Do"), company("Termin")) == (
        ["2022-07-01"],
        ["2022-09-30"],
        ["2022-10-24"],
    )
    assert "Stan od 100 z 30.06.2022 do 110 z 30.09.2022: 10 m³" in company("Wartosc")
    assert (household("JST"), unit("JST"), unit("Podmiot3/Rola")) == (["2"], ["1"], ["8"])
    assert by_files.export(gmina.db, [4, 5], tmp_path).paths == []


def test_two_rates_and_an_exempt_line(gmina, fa3):
    items = [
        PriceItem("Usługa", "szt.", D(100), *rate) for rate in (("23", ""), ("8", ""), ("zw", "art. 43"))
    ]
    runs.invoice_sale(gmina.db, firm(gmina), [each.line(D(1)) for each in items], TODAY, TODAY)
    ask = fa3(1)
    fields = ("P_13_1", "P_14_1", "P_13_2", "P_14_2", "P_13_7", "P_15", "P_19A")
    assert [ask(each)[0] for each in fields] == [
        "100.00",
        "23.00",
        "100.00",
        "8.00",
        "100.00",
        "331.00",
        "art. 43",
    ]


def test_a_surcharge_and_a_subsidy(gmina, fa3):
    point = gmina.point(firm(gmina), G1=100)
    subsidies.change_subsidies(
        gmina.db, [Subsidy(Service.WATER, "W1", parse_period("2022-Q3"), D(1), "Uchwała 1")], REQUEST
    )
    surcharges.record_sample(gmina.db, point, Sample(day("2022-07-01"), {"ChZT": D(5000)}), REQUEST)
    gmina.read("2022-09-30", G1=110)
    invoice = gmina.bill()
    assert Service.SURCHARGE in {line.service for line in invoice.lines}
    assert invoice.lines[0].subsidy == 1
    assert [D(each) for each in fa3(1)("P_9A")] == [line.price for line in invoice.lines]


def test_arrears_and_overpayments_stay_out_of_the_total(gmina, fa3):
    owing, overpaid = firm(gmina), firm(gmina)
    gmina.charge(owing, 500, "2022-09-01")
    gmina.pay(overpaid, 30, "2022-09-01")
    first, second = (fa3(gmina.charge(each, 100, "2022-10-02")) for each in (owing, overpaid))
    # 500 for 10 days at 16%, which is the rate of 1 July and ten points.
    assert (first("P_15"), first("Obciazenia/Kwota"), first("DoZaplaty")) == (
        ["100.00"],
        ["500.00", "2.19"],
        ["602.19"],
    )
    assert (second("P_15"), second("Odliczenia/Kwota"), second("DoZaplaty")) == (
        ["100.00"],
        ["30.00"],
        ["70.00"],
    )


def test_corrections_up_down_of_an_address_and_to_zero(gmina, fa3, tmp_path):
    switch_on(gmina)
    billed(gmina, firm(gmina))
    corrections.correct_readings(gmina.db, "WOD/1/2022", {"G0": D(120)}, REQUEST)
    assert "czeka, aż faktura WOD/1/2022" in by_files.export(gmina.db, [2], tmp_path).left_out[0][1]
    corrections.correct_readings(gmina.db, "WODK/1/2022", {"G0": D(105)}, REQUEST)
    moved = Party("Sklep „Pod Lipą”", "ul. Nowa 2", "99-999", "Łąkowo", "5265877635")
    with pytest.raises(Refusal, match="nie koryguje się numeru NIP"):
        corrections.correct_buyer(gmina.db, "WOD/1/2022", replace(moved, nip="6824515772"), REQUEST)
    corrections.correct_buyer(gmina.db, "WOD/1/2022", moved, REQUEST)
    corrections.cancel(gmina.db, "WOD/1/2022", REQUEST)
    every = invoice, up, down, address, zero = [fa3(key) for key in range(1, 6)]
    assert [each("NrKSeFFaKorygowanej") for each in every[1:]] == [[ksef_number(1)]] * 4
    assert [bool(each("Platnosc")) for each in every] == [True, True, False, False, False]
    assert (invoice("P_8B")[0], up("P_8B")[0], down("P_8B")[0], down("P_15")[0][0]) == ("10", "10", "20", "-")
    assert (address("P_15"), address("FaWiersz"), address("Podmiot2K/Adres/AdresL1")) == (
        ["0.00"],
        [],
        ["ul. Polna 5"],
    )
    assert zero("StanPrzed")
    assert sum(D(each("P_15")[0]) for each in every) == 0


def test_what_ksef_would_reject_is_held_before_a_number_is_used(gmina):
    switch_on(gmina)
    (held,) = billed(gmina, firm(gmina, nip="1000000006"), firm(gmina)).held
    assert held.reason == "KSeF nie przyjmie numeru NIP „1000000006”."
    assert [each.number for each in gmina.documents()] == ["WOD/1/2022"]
    with pytest.raises(Refusal, match="numeru NIP"):
        gmina.charge(1, 5, "2022-10-03")
    tariffs.set_vat_rate(gmina.db, day("2022-10-01"), 10)
    gmina.read("2022-12-31", G1=120)
    assert "KSeF nie zna stawki VAT 10%." in [each.reason for each in gmina.run("2022-Q4").held]


def test_the_way_by_files(gmina, tmp_path, shared):
    switch_on(gmina)
    billed(gmina, firm(gmina), firm(gmina))
    with pytest.raises(Refusal, match="nie został jeszcze zapisany"):
        by_files.enter_number(gmina.db, 1, ksef_number(1))
    first, second = (path.read_bytes() for path in by_files.export(gmina.db, [1, 2], tmp_path / "a").paths)
    receipt = tmp_path / "upo.xml"
    receipt.write_bytes(
        upo(("WOD/1/2022", first, ksef_number(1)), ("WOD/2/2022", second + b" ", ksef_number(2)))
    )
    assert by_files.import_receipts(gmina.db, [receipt, receipt]) == (2, ["WOD/2/2022"] * 2)
    with pytest.raises(Refusal, match="ma już dokument WOD/1/2022"):
        by_files.enter_number(gmina.db, 2, ksef_number(1))
    with pytest.raises(Refusal, match="innego środowiska"):
        by_files.import_receipts(gmina.db, [shared / "schemas/ksef-api/upo-session-example.xml"])
    listed = [(each.filing.status, each.deadline) for each in documents.all_documents(gmina.db)]
    assert listed == [(Status.EXPORTED, day("2022-10-04")), (Status.ACCEPTED, None)]
    assert by_files.export(gmina.db, [1], tmp_path / "b").paths[0].read_bytes() == first
    switch_on(gmina, environment=Environment.TEST)
    assert [each.filing.status for each in documents.all_documents(gmina.db)] == [Status.WAITING] * 2


def test_a_ksef_number_is_checked():
    valid = "5265877635-20250826-0100001AF629-AF"
    assert checked_ksef_number(f" {valid.lower()} ", "5265877635") == valid
    for text, nip, cause in (
        (valid[:-1] + "E", "5265877635", "literówka"),
        (valid, "1", "innego"),
        ("1", "1", "35"),
    ):
        with pytest.raises(Refusal, match=cause):
            checked_ksef_number(text, nip)


def test_deadlines():
    assert KsefSettings().deadline(day("2026-12-23")) == day("2026-12-28")
    outage = Span(day("2025-07-09"), day("2025-07-12"))  # the Ministry's own example
    assert KsefSettings(outages=(outage,)).deadline(day("2025-07-08")) == day("2025-07-22")


def test_printed_copies(gmina, tmp_path):
    billed(gmina, firm(gmina), firm(gmina), gmina.customer())
    pdf = tmp_path / "f.pdf"
    off = save_batch(gmina.db, [1, 2, 3], pdf, TODAY)
    assert (off.ids, len(off.notices), len(qr_codes(pdf))) == ([1, 2, 3], 1, 1)
    switch_on(gmina)
    content = by_files.export(gmina.db, [1], tmp_path).paths[0].read_bytes()
    by_files.enter_number(gmina.db, 1, ksef_number(1))
    assert save_batch(gmina.db, [1, 2, 3], pdf, TODAY).left_out == ["WOD/2/2022"]
    hashed = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    assert f"https://qr.ksef.mf.gov.pl/invoice/1111111111/03-10-2022/{hashed}" in qr_codes(pdf)
    assert (ksef_number(1) in page_texts(pdf)[0], "WOD/2/2022" in text_of(pdf)) == (True, False)
    assert "PODGLĄD, nie wydawać" in text_of(batch_pdf(gmina.db, [2]))

    key = ec.generate_private_key(ec.SECP256R1())
    settings.save_certificate(gmina.db, Credential.OFFLINE, certificate_files(tmp_path, key), "hasło", TODAY)
    assert save_batch(gmina.db, [1, 2], pdf, TODAY).left_out == ["WOD/2/2022"]
    switch_on(gmina, outages=(Span(day("2022-10-03"), day("2022-10-03")),))
    assert save_batch(gmina.db, [2], pdf, TODAY).left_out == []
    assert "OFFLINE CERTYFIKAT" in text_of(pdf)
    certificate, invoice = sorted(code for code in qr_codes(pdf, dpi=200) if code.startswith("https"))
    signed, _, signature = certificate.removeprefix("https://").rpartition("/")
    assert signed.split("/")[2:] == [
        "Nip",
        "1111111111",
        "1111111111",
        "01F20A5D352AE590",
        invoice.split("/")[-1],
    ]
    raw = base64.urlsafe_b64decode(signature + "==")
    pair = utils.encode_dss_signature(int.from_bytes(raw[:32]), int.from_bytes(raw[32:]))
    key.public_key().verify(pair, signed.encode(), ec.ECDSA(hashes.SHA256()))


def test_jpk_marks_and_sums(gmina, shared, tmp_path):
    month, path, buyer = parse_period("2026-10"), tmp_path / "jpk.xml", firm(gmina)
    switch_on(gmina, "2026-10-02", outages=(Span(day("2026-10-08"), day("2026-10-08")),))
    items = [PriceItem("Woda", "m³", D(100), rate, nature=Nature.UTILITY).line(D(1)) for rate in ("23", "8")]
    for who, on in ((buyer, 1), (buyer, 5), (gmina.customer(), 5), (buyer, 6), (buyer, 8)):
        runs.invoice_sale(gmina.db, who, items, month.first - DAY, day(f"2026-10-0{on}"))
    corrections.cancel(gmina.db, "WOD/3/2026", corrections.Request("Pomyłka", day("2026-10-31")))
    gmina.charge(buyer, 1, "2026-11-01")
    by_files.export(gmina.db, [2], tmp_path)
    by_files.enter_number(gmina.db, 2, ksef_number(2))
    with pytest.raises(Refusal, match="kodu urzędu skarbowego"):
        vat.export_jpk(gmina.db, month, path)
    office.save_operator(gmina.db, replace(OPERATOR, tax_office="3014", email="woda@gmina.example"))
    assert "WOD/4/2026" in vat.export_jpk(gmina.db, month, path).warnings[0]
    schema = etree.XMLSchema(file=str(shared / "schemas/jpk-v7m3/jpk-v7m3.xsd"))
    schema.assertValid(document := etree.parse(path))
    rows = [
        {etree.QName(e).localname: e.text for e in row} for row in document.findall(".//{*}SprzedazWiersz")
    ]
    assert [list(row)[6] for row in rows] == ["BFK", "NrKSeF", "BFK", "DI", "OFF", "BFK"]
    fields = ("NrKontrahenta", "K_17", "K_18", "K_19", "K_20")
    assert [rows[5][key] for key in fields] == ["BRAK", "-100.00", "-8.00", "-100.00", "-23.00"]
    assert document.findtext(".//{*}PodatekNalezny") == "124.00"
    vat.export_jpk(gmina.db, parse_period("2026-12"), path)
    schema.assertValid(etree.parse(path))
