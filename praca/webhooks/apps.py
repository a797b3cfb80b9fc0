from praca.common import features
from praca.common.features import MenuItem


class WebhooksConfig(features.FeatureConfig):
    name = "praca.webhooks"
    journalled = {"webhooks.webhook": ""}
    unjournalled = {
        "webhooks.delivery": "A copy of what the records hold",
        "webhooks.endpoint": "Secrets, and when to try sending again",
    }
    not_exported = {"webhooks.webhook": "A setting of the site"}
    menu_items = (MenuItem("administration", "webhooks", "Webhooks", 20),)
    urls = ("praca.webhooks.urls",)
    api_urls = ("praca.webhooks.api",)

    def ready(self) -> None:
        # The tasks too: a write looks one up by name, perhaps before Celery has searched the apps.
        from praca.webhooks import receivers, tasks  # noqa: F401
