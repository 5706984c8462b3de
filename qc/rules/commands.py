"""`lims compute`."""

from argparse import Namespace

from analysis.importers.folder.reading import files_at, read_file, read_folder
from lims.core.plain.terminal import print_json
from methods.engine.definitions import read_method
from qc.rules.answer import answer
from qc.rules.evaluate import evaluate
from qc.rules.table import readable


def compute(arguments: Namespace) -> int:
    method = read_method(read_file(arguments.method), arguments.method.name) if arguments.method else None
    outcome = evaluate(read_folder(files_at(arguments.folder), method=method).batch)
    if arguments.json:
        print_json(answer(outcome))
    else:
        print(readable(outcome))
    return 0
