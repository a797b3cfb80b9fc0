import csv
import io

import openpyxl


def rows(response):
    assert response.status_code == 200, response.getvalue()
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"), newline="")))


def column(response, name="number"):
    return [row[name] for row in rows(response)]


def sheet(response):
    assert response.status_code == 200, response.getvalue()
    return openpyxl.load_workbook(io.BytesIO(response.getvalue())).active
