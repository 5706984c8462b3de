"""`lims read` and `lims crosscheck`."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from analysis.importers.crosscheck import Crosscheck
from analysis.importers.export import Export, ExportedInjection, ExportedPeak
from analysis.importers.folder.reading import read_file
from analysis.importers.formats import FORMATS, read_export
from lims.core.plain.digits import figure
from lims.core.plain.problems import Refusal
from lims.core.plain.terminal import columns, print_json
from lims.core.plain.text import joined, say
from lims.core.plain.times import DATE_ORDERS


def read(arguments: Namespace) -> int:
    export = _export(arguments)
    _show(arguments, export, [_peak(peak) for peak in export.peaks], {})
    return 0


def crosscheck(arguments: Namespace) -> int:
    if arguments.model == "mean_rrf" and arguments.weight != "none":
        raise Refusal(say("A mean RRF takes no weight."))
    export = _export(arguments)
    check = Crosscheck(export, arguments.model, arguments.weight)
    peaks = [_peak(peak) | {"amount": check.amount(peak)} for peak in export.peaks]
    _show(
        arguments,
        export,
        peaks,
        {"calibration": [{"compound": name, **asdict(fit)} for name, fit in check.fits.items()]},
    )
    return 0


def _export(arguments: Namespace) -> Export:
    return read_export(read_file(arguments.file), arguments.file.name, arguments.encoding)


def _peak(peak: ExportedPeak) -> dict[str, Any]:
    return {name: value for name, value in asdict(peak).items() if name != "place"} | {"row": peak.place.row}


def _injection(export: Export, injection: ExportedInjection, order: str) -> dict[str, Any]:
    try:
        acquired = export.time_of(injection, order)
    except Refusal:
        acquired = None
    return {
        **{name: getattr(injection, name) for name in ("name", "sample", "type", "level", "dilution")},
        "acquired": acquired.isoformat(" ") if acquired else None,
        "acquired_as_written": injection.acquired,
    }


def _show(arguments: Namespace, export: Export, peaks: list[dict[str, Any]], more: dict[str, Any]) -> None:
    if arguments.json:
        injections = [_injection(export, injection, arguments.date_order) for injection in export.injections]
        head = {"format": export.format, "encoding": export.encoding, "date_orders": export.date_orders}
        print_json({**head, "injections": injections, **more, "peaks": peaks})
        return
    print(joined(filter(None, [FORMATS[export.format], export.encoding]), " · ", " · "))
    if export.date_orders[1:] and not arguments.date_order:
        orders = joined((DATE_ORDERS[order] for order in export.date_orders), " / ", " / ")
        print(say("The dates could be in more than one order ({orders}); give --date-order.", orders=orders))
    numbers = {"rt_min": say("RT (min)"), "area": say("Area"), "vendor_amount": say("Vendor’s amount")}
    numbers |= {"amount": say("Our amount")} if more else {}
    rows = [
        [
            peak["injection"],
            peak["compound"],
            *("" if peak[name] is None else figure(peak[name]) for name in numbers),
            say("manual") if peak["manual"] else "",
        ]
        for peak in peaks
    ]
    heading = [say("Injection"), say("Compound"), *numbers.values(), ""]
    print(*columns([heading, *rows], right=range(2, 2 + len(numbers))), sep="\n")
