"""What the models of every app share."""

from decimal import Decimal
from typing import Any

import pgtrigger
from django.db import models


def append_only() -> list[pgtrigger.Trigger]:
    return _refusing(pgtrigger.Update | pgtrigger.Delete, "append_only")


def never_deleted() -> list[pgtrigger.Trigger]:
    return _refusing(pgtrigger.Delete, "never_deleted")


def keeps_its_id() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="keeps_its_id", operation=pgtrigger.UpdateOf("id"))  # type: ignore[no-untyped-call]


def parents_exist(**tables: str) -> pgtrigger.Trigger:
    """A foreign key from each column to its table, checked once for a statement and not for each of its many rows.

    It looks at inserts only, so other triggers must fix these columns and keep the parents with their ids.
    """
    checks = (
        f"IF EXISTS (SELECT FROM (SELECT DISTINCT {column} AS id FROM added) wanted "
        f"WHERE (SELECT id FROM {table} WHERE id = wanted.id) IS NULL) THEN "
        f"RAISE foreign_key_violation USING MESSAGE = 'Cannot refer to a missing row of {table}'; END IF;"
        for column, table in tables.items()
    )
    return pgtrigger.Trigger(
        name="parents_exist",
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        level=pgtrigger.Statement,
        referencing=pgtrigger.Referencing(new="added"),  # type: ignore[no-untyped-call]
        func=" ".join([*checks, "RETURN NULL;"]),
    )


def _refusing(operation: Any, name: str) -> list[pgtrigger.Trigger]:
    # TRUNCATE passes row triggers, so it has one of its own.
    refuse = "RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;"
    return [
        pgtrigger.Protect(name=name, operation=operation),
        pgtrigger.Trigger(
            name="no_truncate",
            when=pgtrigger.Before,
            operation=pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func=refuse,
        ),
    ]


class ExactField(models.Field[Decimal | None, Decimal | None]):
    """A number kept with the digits it was entered with, however many."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"null": True, "blank": True, **kwargs})

    def db_type(self, connection: Any) -> str:
        return "numeric"
