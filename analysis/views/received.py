from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.actions.received import add_received
from analysis.holding import running_clocks
from analysis.models import Batch, Preparation
from lims.core.access import Request, allow
from lims.core.forms import posted, reason_field
from lims.core.roles import ANALYST, STAFF
from lims.core.views.parts import form_page
from sampling.views.parts import ticked

RECENT = 20


@allow(read=STAFF)
def holding_times(request: Request) -> HttpResponse:
    return render(
        request, "analysis/holding.html", {"page": Paginator(running_clocks(), 100).get_page(request.GET.get("page"))}
    )


@allow(read=(ANALYST,), write=(ANALYST,))
def to_batch(request: Request) -> HttpResponse:
    samples = ticked(request)
    same_method = Batch.objects.filter(version__method_id=samples[0].planned_in.version.method_id, withdrawn=False)
    recent = {batch.code: batch for batch in same_method.order_by("-pk")[:RECENT]}
    form = forms.Form(posted(request))
    choices = [("", _("New batch")), *((code, f"{code} {batch.title}") for code, batch in recent.items())]
    form.fields["code"] = forms.ChoiceField(label=_("Batch"), choices=choices, required=False)

    if Preparation.objects.filter(sample__in=samples, removed=False, batch__withdrawn=False).exists():
        form.fields["reason"] = reason_field()
        form.fields["reason"].help_text = _(
            "Some are in a batch already. That attempt is kept, and marked as the earlier."
        )

    def act(code: str, reason: str = "") -> str:
        batch = add_received(actor=request.user, samples=samples, batch=recent.get(code), reason=reason)
        return reverse("batch-bench", args=[batch.code])

    intro = _("Their field values and their rounds’ blanks come with them, and the bench’s own controls are added.")
    return form_page(request, form, act, "sampling/bulk.html", title=_("Put in a batch"), intro=intro, samples=samples)
