import exactctrl as ec
from tests.certificates.forging import Row

ROWS = {
    "rounded": Row(lambda: ec.round_controller("1/(s-1)", "(7s+5)/(3s+1)"), "internally stable"),
    "rounded_with_a_reference": Row(
        lambda: ec.round_controller("1/(z-2)", "[1/3, -5/3]", 1), "internally stable"
    ),
}
