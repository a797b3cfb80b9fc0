"""A store on S3, or on anything that speaks its protocol."""

import base64
import errno
import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, closing, contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Any

from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from botocore.session import Session
from urllib3.exceptions import HTTPError

from praca.attachments.stores import Unreachable, waiting_room
from praca.settings.bucket import BucketSettings

_FULL = ("QuotaExceeded", "XMinioStorageFull", "XMinioAdminBucketQuotaExceeded")
_QUIET_SECONDS = 10


class Bucket:
    remote = True

    def __init__(self, settings: BucketSettings) -> None:
        self._settings, self._client = settings, _client(settings)
        self._quiet_until = 0.0

    def where(self, name: str) -> str:
        return f"s3://{self._settings.name}/{self._settings.prefix}{name}"

    def open(self, name: str) -> BufferedReader:
        """A copy on the local disk, so that the bytes which are checked are the ones given out."""
        with self._asking(), ExitStack() as unless_whole:
            body = self._client.get_object(**self._key(name))["Body"]
            try:
                with closing(body):
                    copy = unless_whole.enter_context(tempfile.TemporaryFile(dir=waiting_room()))
                    shutil.copyfileobj(body, copy)
                    copy.seek(0)
            except OSError as error:
                raise Unreachable(error.errno, f"no local copy can be made ({error})") from error
            unless_whole.pop_all()
            return BufferedReader(copy.detach())

    def look(self, name: str) -> tuple[int, Hashable]:
        # A page looks at each of its files, and must not wait out a dead store for every one.
        if time.monotonic() < self._quiet_until:
            raise Unreachable(errno.EIO, "the file store has just failed to answer")
        with self._asking():
            found = self._client.head_object(**self._key(name))
        return found["ContentLength"], (found.get("ETag"), found.get("LastModified"))

    def put(self, written: Path, name: str) -> None:
        # One request takes up to 5 GB, and unlike an upload in parts leaves nothing if it fails.
        with written.open("rb") as file, self._asking():
            md5 = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).digest()
            file.seek(0)
            check = base64.b64encode(md5).decode()
            self._client.put_object(**self._key(name), Body=file, ContentMD5=check)

    def delete(self, name: str) -> None:
        with self._asking():
            self._client.delete_object(**self._key(name))

    def probe(self) -> None:
        with self._asking():
            settings = self._settings
            self._client.list_objects_v2(Bucket=settings.name, Prefix=settings.prefix, MaxKeys=1)

    def _key(self, name: str) -> dict[str, str]:
        return {"Bucket": self._settings.name, "Key": self._settings.prefix + name}

    @contextmanager
    def _asking(self) -> Iterator[None]:
        try:
            yield
        except ClientError as error:
            code = error.response.get("Error", {}).get("Code")
            if code in ("NoSuchKey", "404"):
                raise FileNotFoundError(errno.ENOENT, "the file store has no such file") from error
            status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
            if code in _FULL or status == 507:
                raise Unreachable(errno.EIO, "the file store is full") from error
            if status >= 500:
                self._quiet_until = time.monotonic() + _QUIET_SECONDS
            raise Unreachable(errno.EIO, f"the file store answered {code or status}") from error
        except (BotoCoreError, HTTPError) as error:
            self._quiet_until = time.monotonic() + _QUIET_SECONDS
            cause = f"the file store cannot be reached ({type(error).__name__})"
            raise Unreachable(errno.EIO, cause) from error
        self._quiet_until = 0.0


def _client(settings: BucketSettings) -> Any:
    """The machine's own AWS profiles, keys and endpoints play no part."""
    nowhere = (None, None, os.devnull, None)
    unset = (None, None, None, None)
    session = Session({"profile": unset, "config_file": nowhere, "credentials_file": nowhere})
    session.set_credentials(settings.access_key, settings.secret_key)
    config = Config(
        connect_timeout=settings.timeout,
        read_timeout=settings.timeout,
        retries={"mode": "standard", "total_max_attempts": 2},
        signature_version="s3v4",
        s3={"addressing_style": settings.addressing_style},
        ignore_configured_endpoint_urls=True,
        defaults_mode="legacy",  # "auto" would ask the cloud's metadata address.
        # Many compatible stores do not know the newer checksums.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )
    return session.create_client(
        "s3", settings.region, endpoint_url=settings.endpoint or None, config=config
    )
