"""Where requests for a bucket would go. Each is stopped before it is sent."""

import pytest

from praca.attachments.bucket import Bucket
from praca.settings.bucket import read_bucket

FIPS = "s3-fips.us-gov-west-1.amazonaws.com"
DUAL = "s3-fips.dualstack.us-east-2.amazonaws.com"


class NotSent(Exception):
    pass


def stop(request, **kwargs):
    raise NotSent(request)


@pytest.fixture
def read(monkeypatch):
    def read(**given):
        for name, value in (
            {"BUCKET": "files", "ACCESS_KEY": "k", "SECRET_KEY": "s"} | given
        ).items():
            monkeypatch.setenv(f"PRACA_S3_{name}", value)
        return read_bucket()

    return read


@pytest.mark.parametrize(
    ("endpoint", "addressing", "url", "region"),
    [
        (f"https://{FIPS}", "", f"https://files.{FIPS}/a", "us-gov-west-1"),
        (f"https://{DUAL}/", "", f"https://files.{DUAL}/a", "us-east-2"),
        ("https://s3.example", "", "https://s3.example/files/a", "us-east-1"),
        ("https://s3.example", "virtual", "https://files.s3.example/a", "us-east-1"),
    ],
)
def test_the_address_and_the_signed_region_follow_the_endpoint(
    read, endpoint, addressing, url, region
):
    bucket = Bucket(read(ENDPOINT=endpoint, ADDRESSING=addressing))
    bucket._client.meta.events.register("before-send", stop)
    with pytest.raises(NotSent) as stopped:
        bucket.delete("a")
    (request,) = stopped.value.args
    assert request.url == url
    assert f"/{region}/s3/" in request.headers["Authorization"].decode()


def test_a_name_that_cannot_be_part_of_a_host_name_is_refused(read):
    with pytest.raises(SystemExit, match=r"^PRACA_S3_BUCKET: its name is part of the host name"):
        read(BUCKET="praca.files", ENDPOINT=f"https://{FIPS}")
