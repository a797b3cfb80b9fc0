from django.core.files.uploadedfile import SimpleUploadedFile

from tests.world import api

API = "/api/v1/projects/LV/"
OLD = "What,When,Kind,Status\nLeak,04/06/2021,failure,closed\n=Crack,05/06/2021,failure,odd\n"
MAPPED = {"columns": {"title": "What", "date_identified": "When"}}
CLEAR = MAPPED | {"date_order": "dmy"}


def send(client, text=OLD, **body):
    body = {"kind": "problems", "file": SimpleUploadedFile("old.csv", text.encode()), **body}
    return client.post(f"{API}uploads/", body, format="multipart")


def commit(world, url):
    return api(world.engineer).post(f"{url}commit/", HTTP_IF_MATCH='"1"')
