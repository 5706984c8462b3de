"""PDFs, set by Typst. Data goes in as JSON, where users' text stays text and is never markup."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import pylopdf_fonts_zh_cn
import typst
from django.http import HttpResponse

from lims.core.models import Lab
from lims.core.plain.text import language, say
from lims.core.views.parts import download
from lims.paths import resource


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[str(pylopdf_fonts_zh_cn.sans_path().parent)])


def pdf_response(template: str, name: str, data: Mapping[str, Any]) -> HttpResponse:
    lab = Lab.objects.get()
    frame = {
        "lab": lab.name,
        "language": language.get()[:2],
        "watermark": say("Demonstration: all data is simulated.") if lab.is_demo else "",
    }
    text = json.dumps({**frame, **data}, default=str, ensure_ascii=False)
    folder = resource("templates") / "pdf"
    pdf = typst.compile(
        str(folder / template),
        root=str(folder),
        font_paths=_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"data": text},
        pdf_tags=False,
    )
    assert isinstance(pdf, bytes)
    return download(pdf, name, "application/pdf", inline=True)
