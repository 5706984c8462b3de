"""A simulated run, written in each vendor's layout."""

import csv
import io
from xml.etree import ElementTree

from xlsxwriter import Workbook

KINDS = {"calibration": 0, "check": 1, "sample": 2}


def _rows(batch):
    for injection in (i for i in batch.injections if i.role in KINDS):
        for compound in batch.method.compounds.values():
            peak = batch.peak.get((injection.name, compound.name))
            expected = batch.series(compound)[injection.level] if injection.level else ""
            yield injection, compound, peak if peak and peak.area else None, expected


def _text(rows, separator, encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def shimadzu(batch):
    """Qualifiers have a ratio and an area of 0, as in real files."""
    rows, last = [], None
    ions = [f"Ref.Ion{n} {part}" for n in (1, 2, 3) for part in ("m/z", "Area", "Ratio")]
    for injection, compound, peak, _ in _rows(batch):
        if injection is not last:
            last = injection
            rows += [
                ["[Header]"],
                ["Data File Name", rf"D:\数据\{injection.name}.qgd"],
                ["Output Date", "1/2/2031"],
                [],
            ]
            rows += [["[Sample Information]"], ["Analyzed", f"{injection.acquired:%Y/%m/%d %H:%M:%S}"]]
            rows += [
                ["Type", ("Standard", "Control", "Unknown")[KINDS[injection.role]]],
                ["Level", injection.level or 1],
            ]
            rows += [["Sample Name", injection.sample], ["Dilution Factor", injection.dilution or 1], []]
            rows += [["[MS Quantitative Results]"], ["# of IDs", 1]]
            rows.append(["ID#", "Name", "Type", "Mass", "Ret.Time", "Area", "Conc.", "Mode", *ions])
        found = ["Not Identified", "", "", ""]
        if peak:
            found = [peak.rt_min, f"{peak.area:.14e}", "", "Manual" if peak.manual else "Auto"]
            found += [
                c
                for mz, q in zip(compound.ions[1:], peak.qualifiers, strict=True)
                for c in (mz, 0, q / peak.area * 100)
            ]
        rows.append([1, compound.zh, "ISTD" if compound.role == "internal" else "Target", compound.ions[0], *found])
    return _text(rows, "\t", "gb18030")


def tracefinder(batch):
    head = ["Compound", "RT", "Filename", "Peak Label", "Sample Type", "Level", "Sample Name", "Area", "Actual RT"]
    rows = [[*head, "Theoretical Amt", "m/z (Expected)", "Integration Mode", "Sample Acquisition Date"]]
    for injection, compound, peak, expected in _rows(batch):
        kind = ("Cal Std", "QC Std", "Unknown")[KINDS[injection.role]]
        for at, mz in enumerate(compound.ions):
            found = [(peak.area, *peak.qualifiers)[at], peak.rt_min] if peak else ["N/F", "N/F"]
            about = [injection.name, f"T1C{at}" if at else "T1", kind, injection.level, injection.sample]
            mode = "Manual" if peak and peak.manual else "Method"
            rows.append([compound.name, 1.23, *about, *found, expected or "N/A", mz, mode, injection.acquired])
    return _text(rows, ",")


def xcalibur(batch):
    head = ["Filename", "Sample Type", "Sample Name", "Exp Amt", "Level", "Area", "RT", "Acq Date", "Dilution Factor"]
    sheets = {"Component": [["Component Name"], [], head]}
    for number, wanted in enumerate(batch.method.compounds.values()):
        sheet = sheets[f"C{number}"] = [[], ["Component Name", "", "Curve Index"], [wanted.name], [], head]
        for injection, _, peak, expected in reversed([row for row in _rows(batch) if row[1] is wanted]):
            kind = ("Std Bracket Sample", "QC Sample", "Unknown Sample")[KINDS[injection.role]]
            found = [peak.area, peak.rt_min] if peak else ["NF", "NF"]
            sheet.append(
                [
                    injection.name,
                    kind,
                    injection.sample,
                    expected or "NA",
                    injection.level or "NA",
                    *found,
                    injection.acquired,
                    1,
                ]
            )
        sheet.append(["Created By:"])
        sheet.append(["User Name", "", "Full Name"])
    with Workbook(out := io.BytesIO(), {"default_date_format": "yyyy-mm-dd hh:mm:ss"}) as book:
        for name, rows in sheets.items():
            written = book.add_worksheet(name)
            for number, row in enumerate(rows):
                written.write_row(number, 0, row)
    return out.getvalue()


def _waters(injection):
    return (
        ("Standard", "QC", "Analyte")[KINDS[injection.role]],
        f"{injection.acquired:%d-%b-%y}",
        f"{injection.acquired:%X}",
    )


def targetlynx_summary(batch, by_sample=False):
    head = [
        "",
        "Name",
        "Sample Text",
        "Type",
        "Acq.Date",
        "Acq.Time",
        "Std. Conc",
        "RT",
        "Area",
        "1º Area",
        "Primary Flags",
    ]
    blocks = {}
    for injection, compound, peak, expected in _rows(batch):
        title, name = f"Compound 1:  {compound.name}", injection.name
        if by_sample:
            title, name = f"Sample Name: {injection.name}  Sample ID: ", compound.name
        found = [peak.rt_min, peak.area, peak.qualifier(0), "MM" if peak.manual else "bb"] if peak else [""] * 4
        blocks.setdefault(title, []).append([1, name, injection.sample, *_waters(injection), expected, *found])
    rows = [
        [f"Quantify {'Sample' if by_sample else 'Compound'} Summary Report "],
        [],
        ["Printed Fri Mar 07 11:09:10 2031"],
    ]
    return _text(
        rows + [row for title, body in blocks.items() for row in ([], [title], [], head, *body)], "\t", "cp1252"
    )


def targetlynx_xml(batch):
    root, samples = ElementTree.Element("QUANDATASET"), {}
    for injection, compound, peak, expected in _rows(batch):
        if injection.name not in samples:
            about = dict(zip(("type", "createdate", "createtime"), _waters(injection), strict=True))
            samples[injection.name] = ElementTree.SubElement(
                root, "SAMPLE", about, name=injection.name, desc=injection.sample, dilutionfac="0.0"
            )
        name = (
            f"13C-PCB#{compound.name[4:-1]}" if compound.name.endswith("L") else compound.name.replace("PCB-", "PCB#")
        )
        listed = ElementTree.SubElement(samples[injection.name], "COMPOUND", name=name, stdconc=str(expected or 0))
        found = ElementTree.SubElement(
            listed, "PEAK", area=str(peak.area if peak else 0), chromtrace=str(compound.ions[0]), signoise="55.5"
        )
        if peak:
            found.attrib |= {"foundrt": str(peak.rt_min), "pkflags": "MM" if peak.manual else "bb"}
            ElementTree.SubElement(
                found, "CONFIRMATIONIONPEAK1", area=str(peak.qualifier(0)), chromtrace=str(compound.ions[1])
            )
    ElementTree.indent(root)
    return ElementTree.tostring(root, xml_declaration=True)
