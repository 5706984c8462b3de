from itertools import islice

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from lims.core import ledger
from lims.core.access import Request, allow
from lims.core.models import LedgerEntry
from lims.core.plain.problems import MOST_SHOWN
from lims.core.roles import OVERSEERS
from lims.core.views.parts import listing, paged


@allow(read=OVERSEERS)
def entries(request: Request) -> HttpResponse:
    found = LedgerEntry.objects.order_by("-number")
    if search := request.GET.get("q", "").strip():
        found = found.filter(Q(about__icontains=search) | Q(actor_name__icontains=search) | Q(reason__icontains=search))
    if event := request.GET.get("event"):
        found = found.filter(event=event)
    context = {"page": paged(request, found), "events": ledger.EVENTS}
    return listing(request, "core/ledger.html", "core/ledger_rows.html", context)


@allow(read=OVERSEERS)
def verify(request: Request) -> HttpResponse:
    context = {
        "head": LedgerEntry.objects.order_by("number").last(),
        "problems": list(islice(ledger.breaks(), MOST_SHOWN)),
    }
    return render(request, "core/ledger_verified.html", context)
