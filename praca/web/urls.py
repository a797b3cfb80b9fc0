from typing import Any

from django.urls import include, path

from praca.common.features import declared


def included(setting: str) -> list[Any]:
    """The modules that apps name in `urls`, `project_urls` or `api_urls`.

    Later apps come first, since their addresses lie within those of the apps that they build on.
    """
    return [path("", include(module)) for module in reversed(declared(setting))]
