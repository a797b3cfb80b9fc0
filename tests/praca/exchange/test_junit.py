import datetime as dt

import pytest

from praca.exchange.errors import TableError
from praca.exchange.junit import read_junit


@pytest.mark.parametrize(
    ("case", "outcome"),
    [
        ("/>", "pass"),
        ("><system-err>Error</system-err></testcase>", "pass"),
        ("><skipped/></testcase>", "skipped"),
        ('status="notrun"/>', "skipped"),
        ('status="fail"/>', "fail"),
        ('status="timeout"/>', "fail"),
        ('><skipped message="Unable to find executable"/></testcase>', "fail"),
        ("><error/></testcase>", "fail"),
        ("><skipped/><failure/></testcase>", "fail"),
        ('><skipped message="TEST_CASE tagged with !mayfail"/><failure/></testcase>', "allowed"),
        ('><skipped message="allowed to fail"/><error/></testcase>', "fail"),
        ("><flakyFailure/></testcase>", "fail"),
    ],
)
def test_outcomes(case, outcome):
    xml = f'<testsuite name="Pump"><testcase name="spins" {case}</testsuite>'
    assert [(each.name, each.outcome) for each in read_junit(xml.encode()).cases] == [
        ("Pump.spins", outcome)
    ]


def test_nested_suites_and_one_that_crashed_with_no_case():
    xml = """<?xml version="1.0" encoding="UTF-16"?><testsuites xmlns="urn:x" errors="1">
      <testsuite name="a" time="60" timestamp="2024-03-05T23:10:00">
        <testsuite name="b"><testcase classname="c" name="d"/></testsuite></testsuite>
      <testsuite name="set-up" errors="1" time="30"/></testsuites>"""
    results = read_junit(xml.encode("utf-16"))
    assert [(c.name, c.outcome) for c in results.cases] == [("c.d", "pass"), ("set-up", "fail")]
    assert (results.seconds, results.started) == (90, dt.datetime(2024, 3, 5, 23, 10))


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        ("", "not well-formed"),
        ("<testsuite><testcase>", "not well-formed"),
        ('<testsuite><testcase name="a" status="odd"/></testsuite>', "unknown status"),
        ("<html/>", "not JUnit"),
        ("<testsuites/>", "no test case"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><testsuite name="&b;"/>', "entities"),
        pytest.param("<testsuite>" * 2000 + "</testsuite>" * 2000, "nested", id="deep"),
    ],
)
def test_refusals(xml, cause):
    with pytest.raises(TableError, match=cause):
        read_junit(xml.encode())


def suite(attributes, *times):
    cases = "".join(f'<testcase name="a" time="{time}"/>' for time in times or [""])
    return read_junit(f"<testsuite {attributes}>{cases}</testsuite>".encode())


@pytest.mark.parametrize(
    ("own", "cases", "seconds"),
    [
        *((time, [], 7200.5) for time in ("7,200.5", "7200,5", "7.200,5", "7200.5s", "PT2H0.5S")),
        ("02:00:00.5", [], 7200.5),
        ("20ms", [], 0.02),
        ("7,200", ["0.5"], 7200),
        ("7,200", ["0,125"], 7.2),
        ("0", ["2", "3"], 5),
        ("NaN", ["2", "3"], 5),
        ("0", [], 0),
        ("", [], None),
    ],
)
def test_durations(own, cases, seconds):
    assert suite(f'time="{own}"', *cases).seconds == seconds


@pytest.mark.parametrize("time", ["7,200", "soon", "-1", "NaN"])
def test_an_unreadable_duration_is_never_left_out(time):
    with pytest.raises(TableError, match=f'The time "{time}" of "a"'):
        suite("", "1", time)


@pytest.mark.parametrize(
    "stamp",
    [
        "Fri, 14 Mar 2025 09:00:00 GMT",
        "Fri Mar 14 09:00:00 UTC 2025",
        "Fri Mar 14 2025 09:00:00 GMT+0100 (Central European Standard Time)",
        "2025-03-14T09:00:00+01:00[Europe/Paris]",
        "2025-03-14 09:00:00 +0100",
        "14 Mar 2025 09:00:00 CET",
        "3/14/2025 9:00:00 AM",
        "14.03.2025 09:00:00",
        "1741942800",
        "1741942800000",
    ],
)
def test_timestamps(stamp):
    started = suite(f'timestamp="{stamp}"').started
    assert started.replace(tzinfo=None) == dt.datetime(2025, 3, 14, 9)


def test_an_allowed_failure_keeps_its_fingerprint_and_hides_no_other():
    xml = """<testsuite failures="{}"><testcase name="b"><skipped message="{}"/><failure/>
      </testcase></testsuite>"""
    allowed, plain, more = (
        read_junit(xml.format(*each).encode()) for each in ((1, "todo"), (1, "no"), (2, "todo"))
    )
    assert [each.count("fail") for each in (allowed, plain, more)] == [0, 1, 1]
    assert allowed.fingerprint == plain.fingerprint == more.fingerprint
