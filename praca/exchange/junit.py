"""JUnit XML, as the many programs that write it do."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from praca.exchange.errors import TableError, quoted
from praca.exchange.junit_times import duration_of, moment_of, timestamps_of

MAX_JUNIT_BYTES = 50_000_000
_DEEPEST = 100
# A case that passed only when it was run again has still shown a fault.
_FAILURES = ("error", "failure", "flakyFailure", "flakyError", "rerunFailure", "rerunError")
_FAILED = {"fail", "failed", "failure", "error", "timeout", "aborted", "crashed", "regression"}
_PASSED = {"", "run", "completed", "done", "pass", "passed", "success", "successful", "ok", "fixed"}
_NOT_RUN = {"notrun", "skipped", "skip", "suppressed", "disabled", "ignored", "pending", "untested"}
# What a skip beside a failure says when the failure was expected. Catch2 writes "!mayfail".
_ALLOWED = re.compile(
    r"mayfail|shouldfail|xfail|\btodo\b|(?:allow|expect|known|may|ok)\w*[ _-](?:to[ _-])?fail", re.I
)


@dataclass(frozen=True)
class Case:
    name: str
    outcome: str  # "pass", "fail", "skipped", "interrupted", or "allowed" to fail.
    message: str = ""


@dataclass(frozen=True)
class Results:
    cases: list[Case]
    started: dt.datetime | None
    seconds: float | None
    stated: int  # How many cases the file says that it has.
    fingerprint: str  # The same however the file is laid out.
    unread_timestamp: str = ""  # If it has timestamps, and none can be read.

    def count(self, outcome: str) -> int:
        return sum(case.outcome == outcome for case in self.cases)


def read_junit(data: bytes) -> Results:
    if len(data) > MAX_JUNIT_BYTES:
        raise TableError(f"The file is larger than {MAX_JUNIT_BYTES // 10**6} MB.")
    try:
        root = fromstring(data.lstrip(b" \t\r\n") if b"\0" not in data[:8] else data)
    except DefusedXmlException:
        raise TableError("The XML declares entities, which JUnit results never need.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise TableError(f"The file is not well-formed XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("testsuites", "testsuite"):
        raise TableError(
            f"This is not JUnit XML: it starts with <{root.tag:.40}>, not <testsuite>."
        )
    cases = list(_cases(root, 0))
    if not cases:
        raise TableError("The file holds no test case.")
    marks = [
        (each.get("timestamp"), each.get("time"), each.get("hostname")) for each in root.iter()
    ]
    # Stored fingerprints have an allowed failure as a failure.
    content = json.dumps([[list(vars(_allowed_as_failed(case)).values()) for case in cases], marks])
    stated = max(int(_number(each.get("tests")) or 0) for each in root.iter())
    fingerprint = hashlib.sha256(content.encode()).hexdigest()
    stamps = timestamps_of(root)
    started = next(filter(None, map(moment_of, stamps)), None)
    unread = stamps[0] if stamps and not started else ""
    return Results(cases, started, duration_of(root), stated, fingerprint, unread)


def _allowed_as_failed(case: Case) -> Case:
    return replace(case, outcome="fail") if case.outcome == "allowed" else case


def _cases(suite: Element, depth: int) -> Iterator[Case]:
    if depth > _DEEPEST:
        raise TableError(f"The suites are nested more than {_DEEPEST} deep.")
    name, found = suite.get("name", ""), list[Case]()
    for child in suite:
        if child.tag == "testcase":
            found += (_case(each, name) for each in child.iter("testcase"))
        elif child.tag in ("testsuite", "testsuites"):
            found += _cases(child, depth + 1)
    stated = sum(_number(suite.get(count)) or 0 for count in ("failures", "errors"))
    outcomes = [case.outcome for case in found]
    if "fail" not in outcomes and stated > outcomes.count("allowed"):
        found = list(map(_allowed_as_failed, found))  # The suite counts more than they explain.
    yield from found
    # A suite whose set-up crashed may say so with no failing case.
    own = [child for child in suite if child.tag in _FAILURES]
    if own or (stated and {"fail", "allowed"}.isdisjoint(outcomes)):
        message = _message(own) or "The suite reports a failure or an error, but names no case."
        yield Case(name or "The whole suite", "fail", message)


def _case(element: Element, suite: str) -> Case:
    parts = (element.get("classname") or element.get("class") or suite, element.get("name", ""))
    name = ".".join(filter(None, (" ".join(part.split()) for part in parts))) or "An unnamed case"
    said = {element.get(word, "").lower() for word in ("status", "result")}
    failures = [child for child in element if child.tag in _FAILURES]
    skipped = element.find("skipped")
    if failures or said & _FAILED:
        why = "" if skipped is None else f"{skipped.get('type', '')} {_message([skipped])}"
        allowed = _ALLOWED.search(why) and {each.tag for each in failures} == {"failure"}
        return Case(name, "allowed" if allowed else "fail", _message(failures))
    if unknown := said - _PASSED - _NOT_RUN:
        raise TableError(f"The case {quoted(name)} has the unknown status {quoted(min(unknown))}.")
    if not element.get("name"):  # As pytest leaves the case that it was stopped in.
        return Case(name, "interrupted")
    # CTest counts this as a failure, but writes it as a skip.
    if skipped is not None and skipped.get("message") == "Unable to find executable":
        return Case(name, "fail", _message([skipped]))
    return Case(name, "skipped" if skipped is not None or said & _NOT_RUN else "pass")


def _message(failures: list[Element]) -> str:
    texts = (
        text.strip() for each in failures for text in (each.get("message", ""), *each.itertext())
    )
    return "\n".join(dict.fromkeys(filter(None, texts)))


def _number(text: str | None) -> float | None:
    with suppress(ValueError):
        return number if 0 <= (number := float(text or "")) < 1e12 else None
    return None
