"""Single members of Youla's family, and of a family of Dual Models."""

import exactctrl as ec
from tests.certificates.forging import Row

WIDE = "[1/(z-2), 1/z]"


def family():
    return ec.dual_model_family("1/(s(s+1))", "(s+2)^3")


ROWS = {
    "central": Row(lambda: ec.youla(WIDE).controller(), "internally stable"),
    "youla": Row(lambda: ec.youla(ec.ss("1/(s-1)")).controller("1/(s+3)"), "internally stable"),
    "robust": Row(lambda: ec.youla("1/(s^2-1)", robust=True).controller(), "internally stable"),
    "controller": Row(lambda: family().controller([1, 2]), "the Dual Model of", ("",)),
    "dual_model": Row(lambda: family().dual_model([1, 2]), "the Dual Model of", ("",)),
}
