"""A member who may not read a report learns only how many there are."""

from django.utils import timezone

from praca.notices.models import Notice
from praca.restrictions.services import restrict
from tests.praca.restrictions.records import group
from tests.praca.suppliers.records import answer, ask, attach, supplier, with_part
from tests.world import api, browser


def test_a_restricted_report_counts_and_is_never_named(world):
    today, excluded = timezone.localdate(), world.member("excluded", "sma")
    first = world.analyse(world.file())
    problem = with_part(world, "zebra parts", title="zebra", date_identified=today)
    world.occurrence(first, problem)
    acme = supplier(world)
    request = ask(world, problem, acme, asked="zebra")
    restrict(world.sma, problem, group(world), "Export control.")
    file = attach(world.engineer, request, name="zebra.txt")
    answer(world.engineer, request, received_on=today)

    page, client, month = browser(excluded), api(excluded), f"?month={today:%Y-%m}"
    pages = ["suppliers/", f"suppliers/{acme.pk}/", "suppliers/requests/", "suppliers/spellings/"]
    routes = ["supplier-requests/", "supplier-files/", "supplier-spellings/"]
    report = f"management-report/{month}"
    shown = [page.get(f"/projects/LV/{each}") for each in (*pages, report, "history/")]
    shown += [client.get(f"/api/v1/projects/LV/{each}") for each in (*routes, report)]
    for response in (*shown, page.get("/")):
        assert response.status_code == 200
        assert "zebra" not in response.text and "LV-SR001" not in response.text
    figures = shown[-1].json()
    assert (figures["total"]["repeats"], figures["repeats"]) == (1, [])
    assert figures["scorecard"]["total"]["requests"] == 1
    assert "1 not listed: restricted" in shown[4].text
    assert page.get(f"/projects/LV/management-report.pdf{month}").status_code == 200
    assert page.get(request.get_absolute_url()).status_code == 404
    download = f"/api/v1/projects/LV/supplier-files/{file.pk}/download/"
    assert client.get(download).status_code == 404
    assert not Notice.objects.filter(user=excluded)
