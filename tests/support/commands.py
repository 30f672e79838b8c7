"""The example's commands, as its README gives them."""

from tests.support.gmina import ACCOUNT, EXAMPLES

INIT = [
    *("init", "--name", "Gmina Przykładowa", "--nip", "1111111111", "--address", "ul. Polna 1"),
    *("--postcode", "99-999", "--town", "Łąkowo", "--account", ACCOUNT),
]
BILL = ["bill", "--period", "2022-Q3", "--issue-date", "2022-10-03"]
EXAMPLE = [
    INIT,
    ["tariff", "add", "sulmierzyce-2021", "--from", "2021-07-01"],
    ["import", "customers", str(EXAMPLES / "customers.csv")],
    ["import", "readings", str(EXAMPLES / "readings.csv")],
    BILL,
    ["print", "--period", "2022-Q3", "--out", "faktury.pdf"],
    ["report", "quarterly", "--period", "2022-Q3", "--out", "raport.pdf"],
]
