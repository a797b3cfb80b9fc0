from django.db import connection
from django.test.utils import CaptureQueriesContext

from growth.design.fmea.models import FailureMode
from tests.growth.design.fmea.bench import accept, edit, failure, item, mode
from tests.world import PASSWORD, api, browser, fresh, one_line, version

PAGES, API = "/projects/LV/", "/api/v1/projects/LV/"


def test_from_a_flagged_report_to_an_accepted_critical_item(world):
    client, report = browser(world.engineer), failure(world, "Rub")
    page, add = report.get_absolute_url(), f"{PAGES}fmea/add-from/LV-0001/"
    assert 'id="fmea"' not in client.get(page).text
    new = f"{PAGES}fmea/items/{report.item_id}/new/"
    blank = {each.name: each.value() or "" for each in client.get(new).context["form"]}
    assert client.post(new, blank | {"name": "<b>Leak", "criticality": "3"}).status_code == 302
    offer = '<option value="&lt;b&gt;Leak">&lt;b&gt;Leak (LV, criticality 3)</option>'
    assert offer in client.get(f"{page}edit-analysis/").text
    flagged = one_line(client.get(page).text)
    assert "Not foreseen" in flagged and f'{add}"> <input type="hidden" name="csrf' in flagged
    assert browser(world.viewer).post(add).status_code == 403

    form = client.post(add, follow=True).context["form"]
    rub = FailureMode.objects.get(name="Rub")
    assert "has this mode already" in client.post(add, follow=True).text
    typed = {each.name: each.value() or "" for each in form}
    typed |= {"version": 1, "criticality": "2", "retention_rationale": "Ample clearance."}
    edit(world, rub, world.project_manager, cause="Theirs")
    conflict = client.post(f"{rub.get_absolute_url()}edit/", typed)
    assert conflict.status_code == 409 and "Ample clearance." in conflict.text
    client.post(f"{rub.get_absolute_url()}edit/", typed | {"version": 2, "cause": "Theirs"})
    shown = client.get(page).text
    assert "Not foreseen" in shown and rub.get_absolute_url() in shown and add not in shown
    assert "Awaits S&amp;MA" in client.get(f"{PAGES}critical-items/").text

    sma, sign = browser(world.sma), f"{rub.get_absolute_url()}accept/"
    assert sma.post(sign, {"version": 3, "password": "wrong"}).status_code == 400
    assert sma.post(sign, {"version": 3, "password": PASSWORD}).status_code == 302
    assert "Failed since" not in client.get(f"{PAGES}critical-items/").text
    failure(world, "Rub", date=fresh(rub).accepted_on)
    assert "Failed since" in client.get(f"{PAGES}critical-items/").text


def test_the_api(world):
    client, sma, modes = api(world.engineer), api(world.sma), f"{API}failure-modes/"
    body = {"item": "lv", "name": "Leak", "criticality": "1", "identified_on": "2024-01-02"}
    assert api(world.viewer).post(modes, body).status_code == 403
    made = client.post(modes, body).json()
    url, row = f"{modes}{made['id']}/", FailureMode.objects.get()

    def seen():
        return {"HTTP_IF_MATCH": f'"{version(row)}"'}

    assert client.patch(url, made | {"retention_rationale": "Kept."}, **seen()).status_code == 200
    assert client.patch(url, {"cause": "Old"}, HTTP_IF_MATCH='"1"').json()["code"] == "stale"
    assert client.patch(url, {"accepted_on": "2024-01-03"}, **seen()).status_code == 400
    assert sma.post(f"{url}accept/", {}, **seen()).status_code == 400
    assert client.post(f"{url}accept/", {"password": PASSWORD}, **seen()).status_code == 403
    assert sma.post(f"{url}accept/", {"password": PASSWORD}, **seen()).json()["signatures"]
    failure(world), failure(world, "Rub"), failure(world, "")

    def listed(route, name="number"):
        return [each[name] for each in client.get(route).json()["results"]]

    assert listed(f"{API}critical-items/?accepted=true", "observed") == [1]
    assert listed(f"{API}critical-items/?accepted=false") == []
    assert listed(f"{url}reports/") == ["LV-0001"]
    assert listed(f"{API}fmea/without-mode/") == ["LV-0003"]
    rub = f"{API}problems/LV-0002/fmea/"
    assert client.get(rub).json()["offered"] == ["Leak"]
    assert client.post(rub).status_code == 201
    assert listed(f"{API}fmea/unforeseen/", "foresight") == ["added_later"]
    assert listed(f"{API}fmea/unforeseen/?foresight=not_listed") == []
    assert client.get(f"{API}fmea/").json()["unforeseen_total"] == 1
    assert client.post(f"{url}retire/", {"reason": "Gone."}, **seen()).json()["critical"] is False
    assert listed(f"{modes}?retired=false", "name") == ["Rub"]
    assert listed(f"{url}history/", "action")[:2] == ["failure_mode.retired", "acceptance.lapsed"]


def test_more_rows_take_no_more_queries(world):
    page, token, counts = browser(world.viewer), api(world.viewer), []
    first, root = mode(world), world.project.root_item
    pages = ("fmea/", "fmea/unforeseen/", "critical-items/", "export/fmea.csv")
    pages += (f"fmea/items/{root.pk}/", f"fmea/failure-modes/{first.pk}/")
    routes = ("failure-modes/", "critical-items/", "fmea/unforeseen/")
    for n in range(2):
        part = item(world, f"P{n}")
        for on in (root, part):
            accept(world, mode(world, f"Rub {n}", on, criticality="1", retention_rationale="Kept."))
            failure(world, f"New {n}", on)
        failure(world, on=part)
        with CaptureQueriesContext(connection) as queries:
            for client, url in [(page, PAGES + p) for p in pages] + [
                (token, API + r) for r in routes
            ]:
                response = client.get(url)
                assert response.status_code == 200 and response.getvalue(), url
        counts.append(len(queries))
    assert counts[0] == counts[1]
