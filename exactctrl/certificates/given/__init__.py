"""A second reading of the arguments of a call, which ties a certificate's problem to what the user gave.

The checker cannot tell a true statement about other data from the answer. So the arguments are read again
here, with `algebra/` alone, and compared with the problem by identities. Nothing that `systems/` or `design/`
computes is trusted. This reading is plainer than theirs: where it knows no meaning, it raises `Unread`.
"""


class Unread(Exception):
    """The argument is written in a way that the second reading does not know."""
