"""Making certificates, and the library's way to the checker."""

from exactctrl.certificates.certificate import Certificate, certify, verify

__all__ = ["Certificate", "certify", "verify"]
