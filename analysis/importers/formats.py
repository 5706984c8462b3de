"""Recognise an export by its content."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from analysis.importers import mapped, shimadzu
from analysis.importers.chemstation import detail, quant_report
from analysis.importers.export import Export
from analysis.importers.masshunter import report, tables
from analysis.importers.thermo import tracefinder, xcalibur
from analysis.importers.tunes import is_tune
from analysis.importers.waters import dataset, summary
from lims.core.plain.problems import Place, Refusal
from lims.core.plain.sheets import Line, read_document
from lims.core.plain.text import say

READERS = (
    dataset.read,
    detail.read,
    quant_report.read,
    shimadzu.read,
    xcalibur.read,
    summary.read,
    report.read,
    tables.read,
    tracefinder.read,
)
FORMATS = {
    "chemstation-detail": say("ChemStation detail (.XLS)"),
    "chemstation-report": say("ChemStation quantitation report"),
    "masshunter-batch-table": say("MassHunter batch table"),
    "masshunter-compound-table": say("MassHunter compound table"),
    "masshunter-report": say("MassHunter report"),
    "shimadzu": say("Shimadzu GCMSsolution export"),
    "xcalibur": say("Xcalibur long report"),
    "tracefinder": say("TraceFinder table"),
    "targetlynx-summary": say("TargetLynx summary"),
    "targetlynx-xml": say("TargetLynx XML"),
    "mapped": say("Table with mapped columns"),
}
READABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xls", ".xlsx")
IN_DATA_FOLDER = re.compile(r"\.d/", re.IGNORECASE)
UNKNOWN = say("this is not an instrument export that AirLIMS knows")
Mappings = Mapping[str, mapped.ColumnMapping]
NO_MAPPINGS: Mappings = {}


class NotAnExport(Refusal):
    pass


class Unmapped(NotAnExport):
    """A table in no known layout. It can be read once someone has said what its columns are."""

    def __init__(self, file: str, header: Line, lines: list[Line]) -> None:
        super().__init__(Place(file).problem(UNKNOWN))
        self.file, self.header, self.lines = file, header, lines


def read_export(data: bytes, file: str, encoding: str = "", mappings: Mappings = NO_MAPPINGS) -> Export:
    try:
        document = read_document(data, file, encoding)
    except Refusal as refusal:
        raise NotAnExport(*refusal.problems) from None
    if not (export := next(filter(None, (reader(document) for reader in READERS)), None)):
        if is_tune(document):
            raise NotAnExport(Place(file).problem(say("this is a tune; give it under Sequence, “Record a tune”")))
        if not (table := mapped.table_in(document)):
            raise NotAnExport(Place(file).problem(UNKNOWN))
        if not (mapping := mappings.get(mapped.signature(table[0]))):
            raise Unmapped(file, *table)
        export = mapped.read(document, *table, mapping)
    if not export.peaks:
        raise Refusal(Place(file).problem(say("this {format} lists no peaks", format=FORMATS[export.format])))
    return export


def may_be_export(path: str) -> bool:
    return not IN_DATA_FOLDER.search(path) or PurePosixPath(path).suffix.lower() in READABLE_SUFFIXES


def read_exports(files: Mapping[str, bytes], encoding: str = "", mappings: Mappings = NO_MAPPINGS) -> Iterator[Export]:
    """Every export among these files. A `.D` folder's other files are passed over; no other file is."""
    for path, data in files.items():
        try:
            if may_be_export(path):
                yield read_export(data, path, encoding, mappings)
        except NotAnExport:
            if not IN_DATA_FOLDER.search(path):
                raise
