"""A prepared query gives what Django's own would."""

import copy
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import connection, connections, transaction
from django.db.models import Q
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from praca.common.orm import bulk
from praca.common.orm.instances import instances
from praca.common.orm.prepared import prepared, prepared_for_user
from praca.common.orm.related import children, linked, read_related, read_related_of
from praca.journal import services as journal
from praca.problems.models import Problem
from praca.projects.models import Project
from tests.world import day, fresh


def columns(row):
    return [getattr(row, field.attname) for field in row._meta.fields]


def test_it_is_built_once_and_read_afresh(world, django_assert_num_queries):
    built = []

    @prepared
    def found(since, until):
        built.append(since)
        rows = Problem.objects.filter(date_identified__gte=since, submitted_at__lte=until)
        return rows.select_related("final_code", "unit")

    assert found(day(2), timezone.now()) == []
    world.file()
    report = world.analyse(world.file(date_identified=day(2)))
    with django_assert_num_queries(1):
        (same,) = found(day(2), timezone.now())
        assert (same.final_code.code, same.unit) == ("881", None)
    assert columns(same) == columns(Problem.objects.get(pk=report.pk))
    assert len(built) == 1


def test_a_site_administrator_s_query_is_not_given_to_others(world):
    keys = prepared_for_user(lambda user: Project.objects.visible_to(user).values_list("key"))
    seen = [keys(user) for user in (world.root, world.outsider, world.viewer, world.outsider)]
    assert seen == [[("LV",)], [], [("LV",)], []]


def test_a_value_that_django_would_rewrite_is_refused(db):
    with pytest.raises(TypeError, match="just as it is"):
        prepared(lambda key: Project.objects.extra(where=[f"name = '{key}'"]))("LV")


def test_each_thread_reads_through_its_own_connection(world):
    keys = prepared(lambda: Project.objects.values_list("key", flat=True))
    assert keys() == ["LV"]
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(keys).result() == [], "The world is not committed."
        pool.submit(connections.close_all).result()


def test_the_journal_s_lock_still_locks(world):
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        assert journal.lock(world.project.pk).pk == world.project.pk
    (query,) = queries
    assert (
        query["sql"].endswith("FOR UPDATE SKIP LOCKED") == connection.features.has_select_for_update
    )


def test_related_rows_are_read_only_if_they_have_not_been(world, django_assert_num_queries):
    report = fresh(world.analyse(world.file()))
    with django_assert_num_queries(2):
        (action,) = children(report, "actions")
        assert action.problem is report
        assert linked(action, "owner") is action.owner == world.engineer
        assert linked(report, "unit") is None
    read_related(report, "actions")
    with django_assert_num_queries(0):
        assert children(report, "actions") == [action]


def test_rows_read_together_are_those_that_django_gives(world, django_assert_num_queries):
    for state in ("analysis", "review", "closed"):
        world.advance(world.file(), state)
    world.occurrence(Problem.objects.first())

    def seen(report):
        actions = [(columns(each), each.owner.username) for each in report.actions.all()]
        shared = report.occurrence_of and list(report.occurrence_of.authors.all())
        return actions, list(report.authors.all()), shared, report.final_code

    expected, reports = list(map(seen, Problem.objects.all())), list(Problem.objects.all())
    read_related_of(reports, "actions__owner", "authors", "occurrence_of__authors", "final_code")
    with django_assert_num_queries(0):
        assert list(map(seen, reports)) == expected
    assert [each.actions.filter(done_date=None).count() for each in reports] == [0, 0, 1, 0]


def test_a_plan_that_the_server_keeps_gives_the_same_rows_after_a_rollback(world):
    numbers = prepared(lambda state: Problem.objects.filter(state=state).values_list("number"))
    world.file()
    for _ in range(12):  # PostgreSQL changes to a general plan after five.
        with transaction.atomic():
            assert (numbers("analysis"), numbers("closed")) == ([("LV-0001",)], [])
    with suppress(ZeroDivisionError), transaction.atomic():
        world.file()
        raise ZeroDivisionError
    assert numbers("analysis") == [("LV-0001",)]


@pytest.mark.parametrize(
    ("condition", "told"),
    [
        (lambda: Q(date_identified__lt=timezone.localdate()), "date or time"),
        (lambda: Q(submitted_at__lt=timezone.now()), "date or time"),
        (lambda: Q(project__in=list(Project.objects.values_list("pk", flat=True))), "subquery"),
    ],
)
def test_what_would_be_frozen_into_a_query_is_refused(world, condition, told):
    with pytest.raises(TypeError, match=told):
        prepared(lambda: Problem.objects.filter(condition()))()


def test_a_rule_of_visibility_may_rest_on_todays_date(world, monkeypatch):
    report = world.file(date_identified=day(2))

    @prepared_for_user
    def until_then(user):
        reports = Problem.objects.visible_to(user)
        return reports.filter(date_identified__gte=timezone.localdate())

    for today, seen in ((day(2), [report]), (day(2) + timedelta(1), [])):
        monkeypatch.setattr(timezone, "localdate", lambda today=today: today)
        assert until_then(world.viewer) == seen


def test_it_may_not_rest_on_the_time_or_on_more_of_the_user(world):
    by_time = prepared_for_user(lambda _: Problem.objects.filter(submitted_at__lt=timezone.now()))
    with pytest.raises(TypeError, match="date or time"):
        by_time(world.viewer)
    by_flag = prepared_for_user(lambda user: Problem.objects.filter(relevant=user.is_active))
    with pytest.raises(AttributeError, match="is_active"):
        by_flag(world.viewer)


def test_instances_are_those_of_a_plain_queryset(world):
    world.analyse(world.file(), severity=[0.2, 0.4])
    world.file()
    names = tuple(field.attname for field in Problem._meta.fields)
    rows = Problem.objects.order_by("pk")
    assert [columns(row) for row in instances(rows, names)] == [columns(row) for row in rows]


def test_rows_inserted_in_bulk_are_those_that_save_would_store(world):
    model = fresh(world.analyse(world.file(title="Größe\t\\N"), severity=[0.2, 0.4]))
    model.pk, model.sequence, model.number, model.state = None, None, "", "draft"
    quick, plain = bulk.copier(model)(), copy.copy(model)
    with transaction.atomic():
        bulk.insert([quick])
    plain.save(force_insert=True)
    assert plain.pk == quick.pk + 1
    assert columns(fresh(quick))[1:] == columns(fresh(plain))[1:]
