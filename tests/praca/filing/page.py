from itertools import count

from tests.world import browser

NEW = "/projects/LV/problems/new/"


class Page:
    """The requests of filing.js, from a page that never hears an answer."""

    def __init__(self, world, url=NEW, tab="one"):
        self.client, self.url, self.saves = browser(world.engineer), url, count(1)
        opened = self.client.get(url).context
        self.data = {
            "tab": tab,
            "key_of_form": opened["key"],
            "version": opened["version"] or "",
            "item": world.project.root_item.pk,
            "title": "Leak",
            "description": "It leaked.",
            "date_identified": "2024-01-01",
        }

    def send(self, **typed):
        return self.client.post(self.url, self.data | typed)

    def autosave(self, **typed):
        return self.send(**{"autosave": next(self.saves)} | typed)
