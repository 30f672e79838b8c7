"""The register sheet's columns, and what other programs call them."""

from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.exchange.sheets.layouts import Column, Layout

CUSTOMER = Column(
    "Nr odbiorcy",
    ("Numer odbiorcy", "Nr klienta", "Kod odbiorcy"),
    required=True,
    guesses=(
        "Nr ewid.",
        "Nr ewidencyjny",
        "Nr odb.",
        "Nr kartoteki",
        "Nr płatnika",
        "Nr kontrahenta",
        "Symbol",
        "Konto",
    ),
)
NAME = Column(
    "Odbiorca",
    ("Nazwa", "Nazwa odbiorcy", "Imię i nazwisko", "Nazwisko i imię"),
    required=True,
    guesses=("Kontrahent", "Płatnik", "Klient", "Firma", "Nazwa firmy"),
    or_else=("Nazwisko",),
)
NIP = Column("NIP")
ADDRESS = Column("Adres", ("Adres odbiorcy", "Ulica i numer"), required=True, or_else=("Ulica", "Nr domu"))
POSTCODE = Column("Kod pocztowy", required=True, guesses=("Kod", "Kod poczt.", "PNA"), or_else=("Poczta",))
TOWN = Column("Miejscowość", required=True, guesses=("Miejsc.", "Wieś", "Miasto"), or_else=("Poczta",))
EMAIL = Column("E-mail", ("Adres e-mail", "Mail"))
PHONE = Column("Telefon", ("Nr telefonu", "Tel"))
BY_EMAIL = Column("Faktury e-mailem", ("Zgoda na faktury e-mailem", "Zgoda na e-fakturę", "E-faktura"))
PRIVATE = Column("Kupuje prywatnie")
POINT = Column("Nr punktu", ("Numer punktu", "Nr punktu poboru"))
POINT_ADDRESS = Column("Adres punktu", ("Adres punktu poboru",))
VILLAGE = Column("Miejscowość punktu")
ROUTE = Column("Trasa", guesses=("Rejon", "Sołectwo", "Książka"))
WATER = Column("Grupa woda", ("Grupa wody",), guesses=("Taryfa woda", "Taryfa wody", "Gr. woda", "Gr. wody"))
SEWAGE = Column(
    "Grupa ścieki",
    ("Grupa ścieków",),
    guesses=("Taryfa ścieki", "Taryfa ścieków", "Gr. ścieki", "Gr. ścieków"),
)
METER = Column(
    "Nr wodomierza",
    ("Numer wodomierza", "Wodomierz", "Nr licznika", "Numer licznika"),
    guesses=("Nr wodom.", "Nr licz.", "Nr fabryczny", "Nr fabr.", "Licznik"),
)
KIND = Column("Rodzaj wodomierza", ("Rodzaj licznika",), guesses=("Typ licznika", "Typ wodomierza"))
VALUE = Column(
    "Stan początkowy",
    kind="number",
    guesses=(
        "Ost. odczyt",
        "Ostatni odczyt",
        "Ostatni stan",
        "Stan",
        "Stan licznika",
        "Stan wodomierza",
        "Wskazanie",
    ),
)
DAY = Column(
    "Data stanu",
    ("Data stanu początkowego",),
    kind="date",
    guesses=("Data odczytu", "Data odcz.", "Data ost. odczytu", "Data ostatniego odczytu"),
)
LEGALISED = Column(
    "Legalizacja do",
    ("Legalizacja",),
    kind="date",
    guesses=(
        "Ważność legalizacji",
        "Data ważności legalizacji",
        "Rok ważności legalizacji",
        "Termin legalizacji",
    ),
)
FLAT = Column("Ryczałt m3", ("Ryczałt",), kind="number")
BALANCE = Column(
    "Saldo początkowe",
    ("Saldo",),
    kind="number",
    guesses=("Saldo BO", "Bilans otwarcia", "Saldo Wn", "Zaległość"),
)
BUILDING = Column("Punkt nadrzędny", ("Nr punktu budynku", "Nr punktu nadrzędnego"))
CYCLE = Column("Okres rozliczeniowy", ("Cykl", "Cykl rozliczeniowy"), kind="number")
RAIN_GROUP = Column("Grupa wody opadowe", ("Grupa wód opadowych", "Grupa deszczówka"))
RAIN = Column("Wody opadowe m3", ("Wody opadowe",), kind="number")
AREA = Column("Powierzchnia m2", ("Powierzchnia",), kind="number")
RAINFALL = Column("Opad mm", ("Opad", "Opad roczny"), kind="number")
SURNAME = Column("Nazwisko")
FIRST_NAME = Column("Imię", ("Imiona",))
STREET = Column("Ulica", ("Ul.",))
HOUSE = Column("Nr domu", ("Numer domu",), guesses=("Dom", "Nr posesji"))
DWELLING = Column("Nr lokalu", ("Numer lokalu",), guesses=("Nr lok.", "Lokal", "Nr mieszkania"))
POST = Column("Poczta")
LEGALISED_IN = Column("Rok legalizacji", kind="date", guesses=("Data legalizacji", "Rok legal.", "Rok leg."))
PEOPLE = Column("Liczba osób", kind="number", guesses=("Ilość osób", "Il. osób", "Osoby"))
NORM = Column("Norma")
CO_OWNER = Column("Współwłaściciel", ("Współwłaściciele",), guesses=("Współmałżonek", "Współwł."))
PESEL = Column("PESEL", ("Nr PESEL",))
CONTRACT = Column("Nr umowy", ("Numer umowy",), guesses=("Umowa",))
SIGNED = Column("Data umowy", ("Data zawarcia umowy",), kind="date")
OWNER = Column("Właściciel nieruchomości", ("Wynajmujący",))
SEAL = Column("Nr plomby", ("Numer plomby", "Plomba"))
DIAMETER = Column("Średnica", ("Średnica wodomierza",), guesses=("DN",))
RADIO = Column("Nr modułu radiowego", ("Moduł radiowy", "Nr modułu", "Nr nakładki", "Nakładka"))
NOTE = Column("Uwagi", guesses=("Notatka", "Notatki", "Komentarz"))
HINT = Column("Uwagi dla inkasenta", ("Wskazówka dla inkasenta",))
OVERPAID = Column("Nadpłata", ("Saldo Ma",), kind="number")
POINT_STREET, POINT_HOUSE = Column("Ulica punktu"), Column("Nr domu punktu")
POINT_DWELLING = Column("Nr lokalu punktu")
STAND_INS = (
    SURNAME,
    FIRST_NAME,
    STREET,
    HOUSE,
    DWELLING,
    POST,
    LEGALISED_IN,
    PEOPLE,
    NORM,
    OVERPAID,
    POINT_STREET,
    POINT_HOUSE,
    POINT_DWELLING,
)
"""What an export may have in place of the blank sheet's columns."""

LAYOUT = Layout(
    "register",
    (
        CUSTOMER,
        NAME,
        NIP,
        ADDRESS,
        POSTCODE,
        TOWN,
        EMAIL,
        PHONE,
        BY_EMAIL,
        PRIVATE,
        POINT,
        POINT_ADDRESS,
        VILLAGE,
        ROUTE,
        WATER,
        SEWAGE,
        METER,
        KIND,
        VALUE,
        DAY,
        LEGALISED,
        FLAT,
        BALANCE,
        BUILDING,
        CYCLE,
        RAIN_GROUP,
        RAIN,
        AREA,
        RAINFALL,
        CO_OWNER,
        PESEL,
        CONTRACT,
        SIGNED,
        OWNER,
        SEAL,
        DIAMETER,
        RADIO,
        NOTE,
        HINT,
        *STAND_INS,
    ),
)
GROUP_COLUMNS = {Service.WATER: WATER, Service.SEWAGE: SEWAGE, Service.RAINWATER: RAIN_GROUP}
POINT_ADDRESSES = (POINT_ADDRESS, POINT_STREET, POINT_HOUSE)
