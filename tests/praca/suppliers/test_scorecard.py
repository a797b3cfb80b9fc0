import csv
import io

import openpyxl

from praca.articles.models import ArticleLine
from praca.discrepancies import services as discrepancies
from praca.hardware.services import add_lot, edit_lot
from praca.problems import services as problems
from praca.problems.models import DefectivePart
from praca.projects.services import create_item, create_unit
from praca.suppliers.services import requests
from tests.praca.articles.bench import Bench
from tests.praca.suppliers.records import (
    accept,
    answer,
    ask,
    in_days,
    send_back,
    supplier,
    with_part,
)
from tests.world import api, browser, day, version

API = "/api/v1/projects/LV/"


def card(world, **period):
    found = (
        api(world.viewer).get(f"{API}supplier-scorecard/", {"date_from": day(1)} | period).json()
    )
    return {row.pop("supplier"): row for row in found["suppliers"]} | {"all": found["total"]}


def nonzero(figures):
    return {name: value for name, value in figures.items() if value}


def test_reports_reach_a_supplier_by_part_lot_unit_and_article(world):
    user, project = world.engineer, world.project
    seal = create_item(user, project, key="SEAL", name="Seal")
    first = add_lot(user, project, item=seal, code="L1", supplier="acme", quantity=100)
    add_lot(user, project, item=seal, code="L2", supplier="acme", quantity=50)
    cleared = add_lot(user, project, item=seal, code="L3", supplier="acme")
    failure = world.analyse(with_part(world, "acme", quantity_affected=3))
    world.occurrence(failure, with_part(world, "bolt"), kind="nonconformance", severity=None)
    with_part(world, "bolt", item=seal, lot_affected="l1", quantity_affected=4)  # Both suppliers.
    world.file(item=seal, unit=create_unit(user, project, seal, serial="S1", lot="L2"))
    world.file(lot_affected="L1")  # Another item's lot.
    world.advance(with_part(world, "acme"), "void")
    discrepancies.log(user, project, description="Burr.", date_identified=day(1), supplier="acme")
    bench = Bench(world, date_identified=day(40))
    scrapped, good = bench.add((first, 6), (cleared, 9))
    bench.signed("clear", [good])
    bench.dispose([scrapped], "scrap")
    bench.take(
        "set_costs", [ArticleLine.objects.get(pk=scrapped.pk)], material_cost=120.5, labour_cost=30
    )
    supplier(world, "Acme", spellings=["acme"])
    supplier(world, "Bolt", spellings=["bolt"])

    found = card(world)
    assert nonzero(found["Acme"]) == {
        "reports": 4,
        "failures": 1,
        "discrepancies": 1,
        "lots_on_record": 3,
        "quantity_on_record": 150,
        "lots_affected": 2,
        "quantity_reported": 7,
        "quantity_dispositioned": 6,
        "cost": 150.5,
    }
    assert nonzero(found["Bolt"]) == {"reports": 2, "repeats": 1, "quantity_reported": 4}
    assert (found["all"]["reports"], found["all"]["quantity_reported"]) == (5, 7)
    january = card(world, date_to=day(31))["Acme"]
    assert (january["reports"], january["cost"]) == (3, 0)


def test_a_defective_part_reaches_a_lot_by_its_part_number_and_follows_corrections(world):
    user, project = world.engineer, world.project
    seal = create_item(user, project, key="SEAL", name="Seal", part_number="S-1")
    lot = add_lot(user, project, item=seal, code="L1", supplier="acme")
    supplier(world, "Acme", spellings=["acme"])
    for number in ("s-1", "S-2", ""):
        problem, row = world.file(), {"name": "Seal", "part_number": number, "lot": "L1"}
        problems.add_row(user, problem, version(problem), DefectivePart, **row)
    assert card(world)["Acme"]["reports"] == 1
    edit_lot(user, lot, version(lot), supplier="Another")
    assert nonzero(card(world)["Acme"]) == {}


def test_requests_are_scored_by_their_first_dates_and_first_answers(world):
    acme, clerk = supplier(world), world.engineer
    dates = {"raised_on": day(1), "containment_due": day(3), "answer_due": day(11)}
    punctual, late, silent, cancelled, void = (
        ask(world, world.file(), acme, **dates) for _ in "12345"
    )
    ask(world, world.file(), acme, answer_due=in_days(0))  # Not late until tomorrow.
    answer(clerk, punctual, "containment", received_on=day(3))
    accept(world, answer(clerk, punctual, received_on=day(11)))
    requests.change_request(clerk, late, version(late), "Asked for.", answer_due=day(30))
    send_back(world, answer(clerk, late, received_on=day(16)))
    accept(world, answer(clerk, late, received_on=in_days(0)))
    requests.cancel(clerk, cancelled, version(cancelled), "Ours.")
    world.advance(void.problem, "void")
    assert silent.overdue
    assert nonzero(card(world)["Acme Seals"]) == {
        "reports": 4,
        "requests": 4,
        "requests_cancelled": 1,
        "containments_due": 3,
        "containments_on_time": 1,
        "answers_due": 3,
        "answers_on_time": 1,
        "answers_judged": 2,
        "accepted_first_time": 1,
        "median_days_to_answer": 12.5,  # Of 10 and 15.
    }


def test_the_files_keep_a_name_as_text_and_a_bad_period_is_refused(world):
    supplier(world, "=1+1")
    page, address = browser(world.viewer), "/projects/LV/suppliers/scorecard"
    rows = list(csv.reader(io.StringIO(page.get(f"{address}.csv").text)))
    assert [row[0] for row in rows[1:]] == ["'=1+1", "All suppliers"]
    book = openpyxl.load_workbook(io.BytesIO(page.get(f"{address}.xlsx").content))
    assert (book.active["A2"].value, book.active["A2"].data_type) == ("=1+1", "s")
    for query in ("date_from=2024-02-01&date_to=2024-01-01", "date_to=1/2/24"):
        assert page.get(f"{address}.csv?{query}").status_code == 400
        assert api(world.viewer).get(f"{API}supplier-scorecard/?{query}").status_code == 400
