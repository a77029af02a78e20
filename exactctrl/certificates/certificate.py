"""`certify` and `verify`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exactctrl import checker
from exactctrl.algebra.reading.constructors import reading
from exactctrl.bounds import check_limit, limits
from exactctrl.checker.errors import TooWide
from exactctrl.errors import InputError, LimitExceeded, Undecided
from exactctrl.formats.files import read_bytes, write_atomically
from exactctrl.provenance import origin
from exactctrl.results import Result, Verdict

_PATIENCE = 10  # how much longer the check of one's own answer may take than that of a stranger's file


@dataclass(frozen=True, repr=False)
class Certificate(Result):
    """A problem, a claim and its evidence, with the `statement` that the checker draws from them.

    `uncertified` names the fields of the answer that the statement does not cover.
    """

    kind: str
    statement: str
    _text: str
    uncertified: tuple[str, ...] = ()

    def _shown(self) -> list[tuple[str, Any]]:
        return [(name, value) for name, value in super()._shown() if value]

    def to_json(self) -> str:
        """The text of the certificate."""
        return self._text

    def save(self, path: Any) -> None:
        """Write the certificate to a file, whole or not at all."""
        write_atomically(path, self._text)


def _too_long(error: Exception) -> LimitExceeded:
    remedy = "raise ec.limits.check_seconds (on the command line: --limit check_seconds=N)"
    return LimitExceeded(f"{error}; to allow it, {remedy}")


def certify(result: Any) -> Certificate:
    """The certificate of an answer, or of a `NoSolution`. It has passed the checker when it is returned.

    The claim is built from the fields of the answer, so a wrong answer raises `InputError`. So does one whose
    problem is not what the arguments of the call say, which are read a second time.

    `result` is what a function returned or raised, unchanged, since it remembers its problem.

    >>> print(ec.certify(ec.is_stable("s^2 + s + 1")).statement)
    Every root of s^2 + s + 1 lies in the open left half plane.
    """
    from exactctrl.certificates.draft import draft_of, left_out, uncertifiable
    from exactctrl.certificates.encoding import require_exact, texts
    from exactctrl.certificates.given.call import unconfirmed

    if problem := origin(result):
        require_exact(dict(problem.arguments))
    try:
        draft = draft_of(result)
    except Undecided as error:
        raise uncertifiable(str(error)) from None
    uncertified = (*left_out(result, draft.proves), *draft.omits, *unconfirmed(result, draft))
    for text in texts(draft, uncertified, result.conditions):
        check_limit("file_bytes", len(text), "the size of the certificate")
        try:
            proof = checker.prove(text, limits.file_bytes, _PATIENCE * limits.check_seconds)
        except TooWide:
            continue
        except checker.TooLong as error:
            raise _too_long(error) from None
        except (checker.Rejected, checker.Malformed) as error:
            raise uncertifiable(f"the checker does not accept it: {error}") from None
        return Certificate(draft.kind, proof.statement, text, proof.uncertified)
    raise uncertifiable("its signs need more than 10,000 digits of an algebraic number")


def verify(certificate: Any) -> Verdict:
    """Whether a certificate (the object, its JSON, or a file) proves its claim. The reason is the statement.

    `certificate` is what `certify` returned, its JSON as text, or the path of a file that holds it.

    >>> ec.verify(ec.certify(ec.reachability_indices("[0 1; 0 0]", [0, 1]))).reason
    'The pair A = [0, 1; 0, 0], B = [0; 1] has the reachability indices [2], and is reachable.'
    """
    return examine(certificate)[0]


def examine(certificate: Any) -> tuple[Verdict, tuple[str, ...]]:
    """The verdict of `verify`, and the fields that the certificate lists as uncertified."""
    if isinstance(certificate, Mapping):
        try:
            certificate = json.dumps(certificate)
        except (TypeError, ValueError) as error:
            raise InputError(f"certificate: this is not JSON: {error}") from None
    given = certificate.to_json() if isinstance(certificate, Certificate) else certificate
    is_text = isinstance(given, bytes) or (
        isinstance(given, str) and given.lstrip("\ufeff \t\r\n")[:1] == "{"
    )
    with reading("certificate" if is_text else str(given)):
        text = given if is_text else read_bytes(given)
        check_limit("file_bytes", len(text), "the size of the certificate")
        data = text.encode() if isinstance(text, str) else text
        try:
            statement, uncertified = checker.prove(data, limits.file_bytes, limits.check_seconds)
        except checker.Rejected as error:
            return Verdict(False, f"the certificate is rejected: {error}", str(error)), ()
        except checker.TooLong as error:
            raise _too_long(error) from None
        except checker.Malformed as error:
            raise InputError(str(error)) from None
    return Verdict(True, statement, statement), uncertified
