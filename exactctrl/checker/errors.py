"""The two ways in which a certificate fails."""


class Malformed(Exception):
    """The file is no certificate that this checker reads."""


class Rejected(Exception):
    """The evidence does not prove the claim."""


class TooWide(Rejected):
    """The interval of the algebraic number does not settle a sign."""


def require(condition: object, otherwise: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise Rejected(otherwise)
