from collections.abc import Iterable, Mapping
from typing import Any

# A JSON object whose keys are not fixed, or are those of a stored format.
Json = dict[str, Any]


def pick(values: Mapping[str, Any], names: Iterable[str]) -> Json:
    return {name: values[name] for name in names}
