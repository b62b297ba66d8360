"""The way from floats to fractions."""

from fuzzylin.errors import NumericalError
from fuzzylin.geometry.fallback import fractions_if


def failing():
    raise NumericalError("A check has failed.")


def test_fractions_are_taken_if_a_test_calls_for_them_or_fails():
    assert [fractions_if(test, lambda: "exact") for test in (lambda: False, lambda: True, failing)] == [
        None,
        "exact",
        "exact",
    ]


def test_a_failure_may_have_a_counterpart_of_its_own():
    assert fractions_if(lambda: True, lambda: "cheap", lambda: "slow") == "cheap"
    assert fractions_if(failing, lambda: "cheap", lambda: "slow") == "slow"
