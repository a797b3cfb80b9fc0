import pytest

from tests.released.python_api import breaks, call_breaks, name_breaks, parameters, read


def test_every_released_name_flag_route_task_and_model_is_still_there():
    released = read()
    assert len(released["names"]) > 700
    assert list(breaks(released)) == []


def test_a_lost_module_name_or_member_is_caught():
    released = {"praca.gone": {}, "praca.estimates": {"gone": None, "Estimate.gone": None}}
    assert list(name_breaks(released)) == [
        "praca.gone: removed",
        "praca.estimates.gone: removed",
        "praca.estimates.Estimate.gone: removed",
    ]


@pytest.mark.parametrize(
    ("now", "told"),
    [
        (lambda a, b=1, *, c=2, **more: 0, []),
        (lambda a, b=1, new=3, *, c=2, **more: 0, []),
        (lambda a=0, b=1, c=2, **more: 0, []),
        (lambda b, a=1, *, c=2, **more: 0, ["moved a", "moved b"]),
        (lambda a, *, b=1, c=2, **more: 0, ["moved b"]),
        (lambda x, b=1, *, c=2, **more: 0, ["lost a", "now needs x"]),
        (lambda a, b, *, c=2, **more: 0, ["now needs b"]),
        (lambda a, b=1: 0, ["lost c", "takes no more more"]),
    ],
)
def test_a_call_that_would_fail_is_caught(now, told):
    was = parameters(lambda a, b=1, *, c=2, **more: 0)
    assert list(call_breaks(was, parameters(now))) == told
