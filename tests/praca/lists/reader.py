import re

from praca.problems import services as problems
from tests.world import api, browser, version

PAGE, ROUTE = "/projects/LV/problems/", "/api/v1/projects/LV/problems/"


class Reader:
    """Asks the page and the API the same thing."""

    def __init__(self, user):
        self.page, self.api = browser(user), api(user)

    def on_page(self, query, url=PAGE):
        return [int(n) for n in re.findall(r">LV-(\d+)</a>", self.page.get(f"{url}?{query}").text)]

    def lists(self, query):
        answer = self.api.get(f"{ROUTE}?{query}")
        assert answer.status_code == 200, (query, answer.text)
        numbers = [int(each["number"][3:]) for each in answer.json()["results"]]
        assert self.on_page(query) == numbers, query
        return numbers

    def refuses(self, query, words):
        page, answer = self.page.get(f"{PAGE}?{query}"), self.api.get(f"{ROUTE}?{query}")
        assert answer.status_code == 400, query
        assert words in answer.json()["detail"] and words in page.text, query
        assert "LV-0001" not in page.text


def assign(world, problem, **values):
    problems.assign(world.engineer, problem, version(problem), **values)


def add_field(world, key, kind, project=None, **values):
    values = {"key": key, "label": key, "kind": kind, "section": "A"} | values
    return problems.add_extra_field(world.root, project or world.project, **values)
