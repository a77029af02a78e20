"""A failed assumption names the matrix that lacks rank."""

import pytest

import exactctrl as ec


@pytest.mark.parametrize(
    ("P", "name", "reason"),
    [
        ("[0, 1/(s + 2); 1, 1]", "D12_rank", "D12 lacks full column rank: its rank is 0, not 1"),
        ("[0, 1; 1/(s + 2), 1]", "D21_rank", "D21 lacks full row rank: its rank is 0, not 1"),
        (
            "[0, (z + 1)/z; 1, 1]",
            "D12_rank",
            "[A + I, B2; C1, D12] lacks full column rank: its rank is 1, not 2",
        ),
        (
            "[0, 1; (z + 1)/z, 1]",
            "D21_rank",
            "[A + I, B1; C2, D21] lacks full row rank: its rank is 1, not 2",
        ),
        ("[0, s/(s + 2); 1, 1]", "control_pencil", "[A - jωI, B2; C1, D12] loses column rank at frequency 0"),
        (
            "[0, 1; (z - 1)/z, 1]",
            "measurement_pencil",
            "[A - e^(jω)I, B1; C2, D21] loses row rank at frequency 0",
        ),
    ],
)
def test_the_reason_names_the_matrix_for_its_kind_of_time(P, name, reason):
    found = ec.hinf_assumptions(P, 1, 1).witness
    assert found.failed[0] == name and found.verdicts[name].reason.startswith(reason)
