from collections.abc import Iterable, Mapping
from operator import itemgetter
from typing import Any

import orjson
from django.contrib.postgres.fields import ArrayField
from django.db import connection, models


def copy_rows(model: type[models.Model], rows: Iterable[Mapping[str, Any]], **shared: Any) -> None:
    """Insert thousands of rows, given by column, with COPY: several times as fast as `bulk_create`."""
    fields = [field for field in model._meta.fields if not isinstance(field, models.AutoField)]
    own = [field for field in fields if field.attname not in shared]
    as_json = [at for at, field in enumerate(own) if isinstance(field, models.JSONField)]
    as_array = [at for at, field in enumerate(own) if isinstance(field, ArrayField)]
    names, same = [field.attname for field in own], list(shared.values())
    pick, columns = itemgetter(*names), ", ".join(map(connection.ops.quote_name, [*names, *shared]))
    statement = f"COPY {model._meta.db_table} ({columns}) FROM STDIN"
    with connection.wrap_database_errors, connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            cells = [*pick(row), *same]
            for at in as_json:
                cells[at] = None if cells[at] is None else orjson.dumps(cells[at]).decode()
            for at in as_array:
                cells[at] = _array(items) if (items := cells[at]) else None if items is None else "{}"
            copy.write_row(cells)


def _array(items: Iterable[object]) -> str:
    """PostgreSQL reads a flat JSON list of numbers, nulls and printable strings as an array, once it has braces."""
    return f"{{{orjson.dumps(items).decode()[1:-1]}}}"
