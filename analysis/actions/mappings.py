"""Saying once what the columns of an unknown table are."""

from collections.abc import Mapping

from analysis import remembered
from analysis.actions.editing import open_batch
from analysis.actions.imports import exports_in, waiting_uploads
from analysis.importers import mapped
from analysis.importers.formats import NO_MAPPINGS, Unmapped
from analysis.importers.peak_rows import heading
from analysis.models import Batch
from lims.core import files, ledger
from lims.core.ledger import Change
from lims.core.models import User
from lims.core.plain.problems import Refusal, refuse_any
from lims.core.plain.text import Text, say
from methods.engine.names import CompoundNames

MAPPED = ledger.event("batch.mapped", say("Mapped a table’s columns"))


def table_to_map(batch: Batch) -> Unmapped | None:
    """The first waiting table that has no mapping; else the first that has one, so that it can be changed."""
    for mappings in (remembered.mappings(), NO_MAPPINGS):
        for upload in waiting_uploads(batch):
            try:
                exports_in(upload.name, files.contents(upload.file_id), "", mappings)
            except Unmapped as table:
                return table
            except Refusal:
                continue
    return None


def first_guess(batch: Batch, table: Unmapped) -> dict[str, str]:
    if saved := remembered.mappings().get(mapped.signature(table.header)):
        return saved
    labels = {heading(text): name for name, label in mapped.FIELDS.items() for text in (name, label.en, label.zh)}
    names = CompoundNames(batch.method)
    return {
        heading(cell): mapped.OWN_COMPOUND if names.find(cell) else labels.get(heading(cell), "")
        for cell in table.header.filled
    }


def map_columns(*, actor: User, batch: Batch, table: Unmapped, columns: Mapping[str, str]) -> None:
    chosen = {written: name for written, name in columns.items() if name in mapped.CHOICES}
    with open_batch(actor, batch):
        refuse_any(mapped.mistakes(chosen))
        remembered.keep_mapping(mapped.signature(table.header), chosen)
        changes = [Change(Text.same(written), new=mapped.CHOICES[name]) for written, name in chosen.items()]
        ledger.record(actor, MAPPED, batch, changes=changes)
