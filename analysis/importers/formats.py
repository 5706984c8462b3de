"""Recognise an export by its content."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from analysis.importers.chemstation import detail, quant_report
from analysis.importers.export import Export
from analysis.importers.masshunter import report, tables
from lims.core.plain.problems import Place, Refusal
from lims.core.plain.sheets import read_document
from lims.core.plain.text import say

READERS = (detail.read, quant_report.read, report.read, tables.read)
FORMATS = {
    "chemstation-detail": say("ChemStation detail (.XLS)"),
    "chemstation-report": say("ChemStation quantitation report"),
    "masshunter-batch-table": say("MassHunter batch table"),
    "masshunter-compound-table": say("MassHunter compound table"),
    "masshunter-report": say("MassHunter report"),
}
READABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xls", ".xlsx")
IN_DATA_FOLDER = re.compile(r"\.d/", re.IGNORECASE)


class NotAnExport(Refusal):
    pass


def read_export(data: bytes, file: str, encoding: str = "") -> Export:
    try:
        document = read_document(data, file, encoding)
    except Refusal as refusal:
        raise NotAnExport(*refusal.problems) from None
    for reader in READERS:
        if export := reader(document):
            if not export.peaks:
                raise Refusal(Place(file).problem(say("this {format} lists no peaks", format=FORMATS[export.format])))
            return export
    raise NotAnExport(Place(file).problem(say("this is not a MassHunter or ChemStation export that AirLIMS knows")))


def may_be_export(path: str) -> bool:
    return not IN_DATA_FOLDER.search(path) or PurePosixPath(path).suffix.lower() in READABLE_SUFFIXES


def read_exports(files: Mapping[str, bytes], encoding: str = "") -> Iterator[Export]:
    """Every export among these files. A `.D` folder's other files are passed over; no other file is."""
    for path, data in files.items():
        try:
            if may_be_export(path):
                yield read_export(data, path, encoding)
        except NotAnExport:
            if not IN_DATA_FOLDER.search(path):
                raise
