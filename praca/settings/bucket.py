"""The PRACA_S3_* settings."""

import re
from dataclasses import dataclass, field
from importlib.util import find_spec

from praca import environment as env

_PARTS = ("ENDPOINT", "REGION", "PREFIX", "ACCESS_KEY", "SECRET_KEY", "ADDRESSING")
_PORT = r"[0-5]?[0-9]{1,4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5]"
_ADDRESS = rf"https?://([A-Za-z0-9][A-Za-z0-9.-]*|\[[0-9a-fA-F:]+\])(:({_PORT}))?/?"
_FIPS = r"https?://s3-fips[.-](dualstack\.)?(?P<region>[a-z0-9-]+)\.amazonaws\.com(:443)?/?"


@dataclass(frozen=True)
class BucketSettings:
    name: str
    access_key: str = field(repr=False)
    secret_key: str = field(repr=False)
    endpoint: str = ""
    region: str = "us-east-1"
    prefix: str = ""
    timeout: int = 10
    addressing: str = "auto"

    @property
    def addressing_style(self) -> str:
        """Amazon's FIPS endpoints answer only to BUCKET.HOST, and most other stores to paths."""
        if self.addressing != "auto" or not self.endpoint:
            return self.addressing
        return "virtual" if _fips_region(self.endpoint) else "path"


def read_bucket() -> BucketSettings | None:
    timeout = env.whole("PRACA_S3_TIMEOUT", default=BucketSettings.timeout, most=300)
    if not env.text("PRACA_S3_BUCKET"):
        # Or files would go to the local disk, unnoticed.
        for name in (f"PRACA_S3_{part}" for part in _PARTS):
            if env.text(name):
                env.refuse("PRACA_S3_BUCKET", f"{name} is set, so set this too.")
        return None
    if not find_spec("botocore"):
        env.refuse("PRACA_S3_BUCKET", "it needs PRACA's `s3` extra. Run: pip install botocore")
    prefix = _read("PREFIX", r"/?([\w-][\w.-]*(/|$))*", "a folder such as praca/live").strip("/")
    endpoint = _read("ENDPOINT", _ADDRESS, "an address such as https://s3.example.org:9000")
    bucket = BucketSettings(
        name=_read("BUCKET", r"[\w.-]{3,255}", "the bucket's name alone"),
        access_key=_key("PRACA_S3_ACCESS_KEY"),
        secret_key=_key("PRACA_S3_SECRET_KEY"),
        endpoint=endpoint,
        region=_read("REGION", r"[A-Za-z0-9]+(-[A-Za-z0-9]+)*", "one such as eu-west-1")
        or _fips_region(endpoint)
        or BucketSettings.region,
        prefix=prefix and f"{prefix}/",
        timeout=timeout,
        addressing=env.choice("PRACA_S3_ADDRESSING", ("auto", "path", "virtual")),
    )
    # Given any other name, botocore goes back to a path without a word.
    if bucket.addressing_style == "virtual" and not re.fullmatch("[a-z0-9-]{3,63}", bucket.name):
        cause = "its name is part of the host name here, so it takes only a to z, digits and -."
        env.refuse("PRACA_S3_BUCKET", cause)
    return bucket


def _fips_region(endpoint: str) -> str:
    found = re.fullmatch(_FIPS, endpoint.lower())
    return found["region"] if found else ""


def _read(part: str, pattern: str, wanted: str) -> str:
    value = env.text(name := f"PRACA_S3_{part}")
    if value and not re.fullmatch(pattern, value, re.ASCII):
        env.refuse(name, f"write {wanted}.")
    return value


def _key(name: str) -> str:
    """Always needed: PRACA never looks for keys that the machine happens to have."""
    return env.credential(name).strip() or env.refuse(name, "PRACA_S3_BUCKET is set, so set this.")
