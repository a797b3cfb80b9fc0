import datetime as dt

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.estimates import Estimate
from praca.journal.models import Signature
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import Problem
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS
from praca.projects import services as projects
from praca.search.query import matching
from tests.growth.status.desk import Desk
from tests.praca.exchange.books import xlsx
from tests.praca.imports.loading import accept, load, refused
from tests.world import api, browser, code, day, fresh, version

JIRA = """Exported on 1 May 2024

Summary,Key,Issue id,Status,Severity,Impact,Assignee,Created,Resolved,Description,Comment,Comment
Pump stalls,OLD-2,102,Needs Triage,High,1,someone,30/Sep/21 17:20,,"It stalled,
twice.",First,Cavitation
Valve leaks,00123,101,Done,Low,2,engineer,04/Jun/21 9:05 AM,05/Jul/21 10:00,,,
"""
CLOSED = """id,title,date,status,closed,kind,claimed effectiveness
A,Seal cut,2024-01-01,closed,2024-01-05,failure,
B,Weld cracked,2024-01-02,closed,2024-01-06,failure,50%
C,Paint chipped,2024-01-03,closed,,nonconformance,
"""


def stored(world, *names):
    return list(world.project.problems.order_by("sequence").values_list(*names))


def test_a_jira_export_comes_in_whole_and_oldest_first(world):
    _, said = load(world, "problems", JIRA)
    assert stored(world, "number", "legacy_id", "title", "description", "date_identified") == [
        ("LV-0001", "00123", "Valve leaks", "Valve leaks", dt.date(2021, 6, 4)),
        ("LV-0002", "OLD-2", "Pump stalls", "It stalled,\ntwice.", dt.date(2021, 9, 30)),
    ]
    assert stored(world, "state", "closed_elsewhere", "closed_on", "severity", "impact") == [
        ("closed", True, dt.date(2021, 7, 5), None, None),
        ("analysis", False, None, None, None),
    ]
    assert Problem.objects.get(legacy_id="OLD-2").imported_columns == {
        **{"Issue id": "102", "Severity": "High", "Impact": "1", "Assignee": "someone"},
        **{"Comment": "First", "Comment (2)": "Cavitation"},
        **{"Status, as written": "Needs Triage", "Created, as written": "30/Sep/21 17:20"},
    }
    assert "--" not in said, "Options are of no use afterwards."
    assert 'taken as open: "Needs Triage"' in said and '"Severity" was not read' in said
    assert [each.number for each in matching(Problem.objects.all(), "cavitation")] == ["LV-0002"]
    assert world.file().number == "LV-0003"
    assert not Signature.objects.exists() and list(findings()) == []


@pytest.mark.parametrize(
    "text",
    [
        "ID,Work Item Type,Title,State,Created Date,Closed Date\n"
        "7,Bug,Leak,Closed,2/19/2025 9:00:00 AM,12/3/2025 9:00:00 AM",
        "Title,Issue ID,State,Created At (UTC),Closed At (UTC)\n"
        "Leak,7,Closed,2025-02-19 09:00:00,2025-12-03 09:00:00",
        "NCR No.,Date Issued,Description of Non-Conformance,Close Date\n"
        "7,19.02.2025,Leak,03.12.2025",
        "Summary,Issue key,Status,Created,Resolved\n"
        "Leak,7,Done,19/févr./25 7:31 PM,03/déc./25 9:05 AM",
    ],
)
def test_the_usual_columns_of_other_trackers(world, text):
    load(world, "problems", text)
    assert stored(world, "legacy_id", "title", "state", "date_identified", "closed_on") == [
        ("7", "Leak", "closed", dt.date(2025, 2, 19), dt.date(2025, 12, 3))
    ]


def test_what_a_field_cannot_hold_is_kept(world):
    log, place = "pressure sample out of range\n" * 5000 + "end", "x" * 500
    text = f'Summary,Created,Description,Location\nLog,2024-01-01,"{log}",{place}\nB,2024-01-02,,\n'
    record, said = load(world, "problems", text)
    report = record.problems.get(title="Log")
    assert report.description + report.imported_columns["Description, continued"] == log
    assert report.location + report.imported_columns["Location, continued"] == place
    assert record.added == 2 and "longer than 50,000 characters" in said


def test_again_adds_nothing_but_twins_in_one_file_are_two(world):
    twice = "title,date\n" + "Leak,2024-01-01\n" * 2
    load(world, "problems", twice)
    assert load(world, "problems", twice, defaults={"kind": "failure"})[0] is None
    resaved = xlsx(Log=[["Date", "Title"], *[[day(1), "Leak"]] * 3])
    assert load(world, "problems", resaved)[0].added == 1
    assert Problem.objects.count() == 3


def test_a_later_export_of_the_same_tracker_changes_and_doubles_nothing(world):
    load(world, "problems", "id,title,date,status\n7,Leak,2024-01-01,open\n")
    later = "id,title,date,status\n7,Leak,2024-01-01,done\n7,Crack,2024-02-02,open\n"
    assert "through its steps: LV-0001" in load(world, "problems", later)[1]
    assert stored(world, "title", "state") == [("Leak", "analysis"), ("Crack", "analysis")]


def test_a_row_that_half_matches_a_report_is_asked_about(world):
    load(world, "problems", "NCR #,title,date\n1,Pump leak,2024-01-01\n")
    other = "#,title,date\n1,Battery fire,2024-01-01\n"
    assert "identifier of LV-0001" in refused(world, "problems", other)[0].cause
    assert load(world, "problems", other, answers={"changed": "skip"})[0] is None
    assert load(world, "problems", other, answers={"changed": "add"})[0].added == 1


def test_a_grown_log_that_is_mapped_another_way_doubles_nothing(world):
    log = "title,date,assignee\nLeak,2024-01-01,engineer\n"
    load(world, "problems", log)
    grown = log + "Crack,2024-01-02,stranger\n"
    assert load(world, "problems", grown, defaults={"kind": "failure"})[0].added == 1


def test_a_report_above_the_header_is_refused_and_a_title_is_not(world):
    table = "id,title,date,severity\n2,Crack,2024-01-02,1\n"
    assert refused(world, "problems", "1,Leak,2024-01-01,1\n" + table)[0].line == 1
    assert (
        "above the header: 1"
        in load(world, "problems", "Subject:,Log,Date:,1 May 2024\n" + table)[1]
    )
    assert stored(world, "title", "severity") == [("Crack", None)]


def test_every_fault_is_named_at_once(world):
    faults = refused(
        world,
        "problems",
        "title,date,closed,item,final code,operating hours\n"
        "Fine,2024-01-01,,LV,881,1\n"
        ",2024-01-01,,LV,881,1\n"
        "A,2999-01-01,,NOSE,881,1\n"
        "B,2024-01-09,2024-01-02,LV,750,-1\n"
        "C,,,,,\n",
    )
    assert {(each.line, each.column) for each in faults} == {
        *{(3, "title"), (4, "date"), (4, "item"), (6, "date")},
        *{(5, "closed"), (5, "final code"), (5, "operating hours")},
    }


def test_day_and_month_are_asked_for_unless_any_column_shows_them(world):
    unclear = "title,date,closed\nLeak,04/06/2021,"
    assert "--date-order" in refused(world, "problems", unclear)[0].cause
    closed = "title,date,closed\nLeak,2021-01-01,03/04/2021"
    assert "--date-order" in refused(world, "problems", closed)[0].cause
    load(world, "problems", unclear + "06/25/2021")
    assert stored(world, "date_identified") == [(dt.date(2021, 4, 6),)]


def test_chosen_columns_values_and_defaults(world):
    text = f"BIRD,ADATE,NOTE,NOTE,TYPE\nA,2024-01-01,x,{'long ' * 50},F\nB,2024-01-02,y,,N\n"
    assert (
        'no column "WHEN"' in refused(world, "problems", text, columns={"title": "WHEN"})[0].cause
    )
    load(
        world,
        "problems",
        text,
        columns={"title": "NOTE (2)", "date_identified": "adate", "kind": "TYPE"},
        values={"kind": {"F": "failure", "n": ""}},
        defaults={"title": "No words"},
    )
    (long, whole, kind), other = stored(world, "title", "description", "kind")
    assert (len(long), whole, kind) == (200, ("long " * 50).strip(), "failure")
    assert other == ("No words", "No words", "")


def test_stray_quotes_cannot_hide_a_report(world):
    text = 'id,title,date\n1,"Leak,2024-01-01\n2,Gap of 2",2024-01-02\n'
    assert "another row" in refused(world, "problems", text)[0].cause


def test_whoever_imports_an_analysis_cannot_sign_it_for_sma(world):
    load(world, "problems", "title,date,root cause\nLeak,2024-01-01,Burr\n", user=world.sma)
    problem = world.advance(Problem.objects.get(), "review")
    with pytest.raises(Forbidden, match="You wrote"):
        world.sign(problem, world.sma)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_own_exports_import_again_unchanged(world, form):
    user, source = world.engineer, world.project
    target = projects.create_project(world.root, "NEW", name="Launcher")
    projects.set_roles(world.root, target, user, ["engineer"])
    for project in (source, target):
        problems.add_extra_field(
            world.root, project, key="gap", label="Gap", kind="number", section="A"
        )
    pump = projects.create_item(user, source, key="PUMP", name="=1+1", part_number="0042")
    unit = projects.create_unit(user, source, pump, serial="007", notes="'-x")
    texts = {
        "title": '="x"',
        "description": '-5 °C,\n"cold"',
        "location": "@bay",
        "procedure": "'=a",
    }
    typed = {"legacy_id": "00123", "operating_hours": 1.234, "extra_fields": {"gap": -0.125}}
    world.file(item=pump, unit=unit, **texts, **typed)
    rated = {"severity": [0.2, 0.4], "impact": 3, "understanding": 1, "initial_code": code(750)}
    world.advance(world.analyse(world.file(date_identified=day(2)), **rated), "closed")
    world.advance(world.file(date_identified=day(3)), "void")

    def exported(project, name):
        return api(user).get(f"/api/v1/projects/{project.key}/export/{name}.{form}").getvalue()

    for name in ("items", "units", "problems"):
        load(world, name, exported(source, name), project=target)
        assert load(world, name, exported(source, name))[0] is None
    ours, theirs = (
        api(user).get(f"/api/v1/projects/{key}/problems/").json()["results"]
        for key in ("LV", "NEW")
    )
    kept = (*FINDER_FIELDS, *ENGINEER_FIELDS, "extra_fields", "state", "closed_on", "red_flag")
    for before, after in zip(ours, theirs, strict=True):
        before["item"] = {"LV": "NEW"}.get(before["item"], before["item"])
        assert {name: after[name] for name in kept} == {name: before[name] for name in kept}
    assert target.units.values_list("item__name", "item__part_number", "notes").get() == (
        "=1+1",
        "0042",
        "'-x",
    )


class TestFixesMadeElsewhere:
    @pytest.fixture
    def campaign(self, world):
        return world.campaign(prior=0.9, goal=0.6, default_severity=0.5)

    @pytest.fixture
    def record(self, world, campaign):
        return load(world, "problems", CLOSED)[0]

    def test_they_earn_nothing_and_block_until_one_signature_accepts_them(
        self, world, campaign, record
    ):
        desk, notice = Desk(world), Notice.objects.get()
        assert notice.user == world.sma and "2 reports closed elsewhere" in notice.headline
        assert world.reliability(campaign) == pytest.approx(0.9 * 0.5 * 0.5)
        assert {("unverified_fix", "LV-0001"), ("unverified_fix", "LV-0002")} < desk.blockers()
        assert desk.status()["trends"]["quarters"][-1]["open"] == 0
        home = browser(world.sma)
        assert record.get_absolute_url() in home.get("/").text
        accept(world.sma, record)
        assert record.get_absolute_url() not in home.get("/").text
        assert not Notice.objects.unread().exists()
        # Each leaves its severity times the chance that the fix failed; B claimed less for itself.
        assert world.reliability(campaign) == pytest.approx(0.9 * (1 - 0.5 * 0.2) * (1 - 0.5 * 0.5))
        assert desk.blockers() == set()
        assert Signature.objects.count() == 1 and list(findings()) == []

    def test_who_may_accept_and_on_what(self, world, campaign):
        record, _ = load(world, "problems", CLOSED, user=world.sma)
        for user in (world.engineer, world.sma):
            with pytest.raises(Forbidden):
                accept(user, record)
        other, first = world.member("other", "sma"), record.problems.get(legacy_id="A")
        seen = api(other).get("/api/v1/projects/LV/imports/1/fixes/").json()["fingerprint"]
        problems.record_dissent(world.viewer, first, "It was never fixed.")
        with pytest.raises(Refused, match="have changed"):
            accept(other, record, seen=seen)
        with pytest.raises(Refused, match="dissent on LV-0001"):
            accept(other, record)
        assert list(accept(other, record, leave_out=["lv-0001"]).reports) == ["LV-0002"]

    def test_reopening_starts_over_and_takes_the_credit_back(self, world, campaign, record):
        accept(world.sma, record)
        problem = record.problems.get(legacy_id="A")
        with pytest.raises(ValidationError, match="analysis"):
            problems.reopen(world.sma, problem, version(problem), "approval", "Quickly.")
        world.reject(problem)
        assert world.reliability(campaign) == pytest.approx(0.9 * 0.5 * 0.75)
        assert not world.advance(problem, "closed").closed_elsewhere and list(findings()) == []

    def test_a_new_failure_cannot_hide_in_one(self, world, campaign, record):
        problem = record.problems.get(legacy_id="A")
        with pytest.raises(ValidationError, match="closed elsewhere by 2024-01-05"):
            world.run(campaign, "fail", day(6), problem=problem)
        accept(world.sma, record)
        log = "date,outcome,problem\n2024-01-05,fail,A\n2024-01-06,fail,A\n"
        load(world, "runs", log, answers={"campaign": "QUAL"})
        old, new = campaign.runs.order_by("date")
        assert (old.problem, new.problem.recurrence_of) == (problem, problem)

    def test_what_the_old_tracker_did_not_fix_earns_nothing(self, world, campaign):
        old = "title,date,status,kind,Resolution\nOld,2019-01-01,Closed,failure,Won’t Fix\n"
        accept(world.sma, load(world, "problems", old)[0])
        assert world.reliability(campaign) == pytest.approx(0.9 * 0.5)

    @pytest.mark.parametrize("column", ["Resolution", "Resolved Reason", "state_reason"])
    def test_only_a_resolution_known_or_taken_as_a_fix_earns_credit(self, world, column):
        words = ["Fixed", "Not A Problem", "Information Provided", "Workaround", "MOVED"]
        rows = "".join(f"Old,2019-01-01,Closed,failure,{word}\n" for word in words)
        record, _ = load(world, "problems", f"title,date,status,kind,{column}\n{rows}")
        fixes = api(world.sma).get("/api/v1/projects/LV/imports/1/fixes/").json()
        assert fixes["doubtful_resolutions"] == dict.fromkeys(words[1:], 1)
        page = browser(world.sma).get(reverse("accept_fixes", args=["LV", 1]))
        assert 'name="fixed_resolutions" value="Workaround"' in page.text
        with pytest.raises(ValidationError, match="patched"):
            accept(world.sma, record, fixed_resolutions=["Patched"])
        signed = accept(world.sma, record, 0.9, fixed_resolutions=["workaround"])
        credit = [p.verification.effectiveness.low for p in record.problems.order_by("sequence")]
        assert credit == [0.9, 0, 0, 0.9, 0] and list(findings()) == []
        assert signed.evidence.endswith('taken as fixes: "Workaround".')

    def test_a_state_mapped_to_closed_is_a_fix_unless_it_is_a_known_refusal(self, world):
        words = dict.fromkeys(("Shipped", "Not a problem"), "closed")
        text = "title,date,status,kind\n" + "".join(f"A,2019-01-01,{w},failure\n" for w in words)
        record, _ = load(world, "problems", text, values={"state": words})
        assert [p.closed_with_no_fix for p in record.problems.order_by("sequence")] == [False, True]

    def test_a_new_failure_cannot_hide_in_one_with_no_closure_date(self, world, campaign):
        record, _ = load(world, "problems", "title,date,status,kind\nOld,2019-01-01,done,failure\n")
        accept(world.sma, record, 1)
        old = record.problems.get()
        assert world.run(campaign, "fail", problem=old).problem.recurrence_of == old

    def test_a_fault_that_was_seen_after_its_closure_is_not_accepted(self, world, record):
        later = world.occurrence(
            record.problems.get(legacy_id="A"), world.file(date_identified=day(9))
        )
        world.advance(later, "action")
        with pytest.raises(Refused, match="seen later, in LV-0004"):
            accept(world.sma, record)

    def test_verify_sees_credit_beyond_what_was_signed(self, world, record):
        accept(world.sma, record)
        verification = fresh(record.problems.get(legacy_id="B")).verification
        verification.effectiveness = Estimate(1, 1)
        verification.save()
        assert any("needs a verification signature" in str(each) for each in findings())
