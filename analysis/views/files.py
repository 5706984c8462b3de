from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from analysis.actions import imports
from analysis.models.batches import UPLOAD_STATES
from analysis.views.parts import batch_named
from lims.core import files
from lims.core.access import Request, allow
from lims.core.forms import uploaded
from lims.core.plain.problems import Refusal
from lims.core.plain.text import Text
from lims.core.roles import ANALYST, LABORATORY
from lims.core.views.parts import download, go


@allow(read=LABORATORY, write=(ANALYST,))
def batch_files(request: Request, code: str) -> HttpResponse:
    batch = batch_named(code)
    problems: list[Text] = []
    if request.method == "POST":
        try:
            dropped = uploaded(request)
            if len(imports.upload_exports(actor=request.user, batch=batch, dropped=dropped)) < len(dropped):
                messages.info(request, _("A file that the batch already has was passed over."))
            return go(request, "batch-import", code)
        except Refusal as refusal:
            problems = refusal.shown
    uploads = batch.uploads.select_related("file", "uploaded_by").order_by("-pk")
    context = {"batch": batch, "uploads": uploads, "states": UPLOAD_STATES, "problems": problems, "tab": "files"}
    return render(request, "parts/problems.html" if request.htmx else "analysis/files.html", context)


@allow(read=LABORATORY)
def raw_file(request: Request, code: str, pk: int) -> HttpResponse:
    upload = get_object_or_404(batch_named(code).uploads, pk=pk)
    return download(files.contents(upload.file_id), upload.name)


def upload_ids(request: Request) -> list[int]:
    return [int(pk) for pk in request.POST.getlist("upload") if pk.isdecimal() and len(pk) < 19]


@allow(write=(ANALYST,))
def discard(request: Request, code: str) -> HttpResponse:
    imports.discard_uploads(actor=request.user, batch=batch_named(code), upload_ids=upload_ids(request))
    return redirect("batch-import", code)
