import json
from collections.abc import Iterable, Mapping
from typing import Any

from django.db import connection, models


def copy_rows(model: type[models.Model], rows: Iterable[Mapping[str, Any]], **shared: Any) -> None:
    """Insert thousands of rows, given by column, with COPY: several times as fast as `bulk_create`."""
    fields = [field for field in model._meta.fields if not field.primary_key]
    as_json = {field.attname for field in fields if isinstance(field, models.JSONField)}
    columns = ", ".join(connection.ops.quote_name(field.attname) for field in fields)
    with connection.cursor() as cursor, cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy:
        for row in rows:
            cells = {**shared, **row}
            cells |= {name: json.dumps(cells[name], ensure_ascii=False) for name in as_json if cells[name] is not None}
            copy.write_row([cells[field.attname] for field in fields])
