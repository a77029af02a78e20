import subprocess
import sys

import exactctrl as ec


def test_nothing_but_flint_loads_for_exact_work():
    code = (
        "import sys, exactctrl as ec; ec.is_stable(ec.feedback('1/(s(s+1))'));"
        "print(*{'sympy', 'numpy', 'scipy', 'mpmath', 'typer', 'rich', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_every_public_name_resolves_and_is_documented():
    assert set(ec.__all__) <= set(dir(ec))
    assert [name for name in ec.__all__ if not getattr(ec, name).__doc__] == []
