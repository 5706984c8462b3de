from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis import values
from analysis.actions.records import record_tune
from analysis.views.parts import batch_named
from lims.core.access import Request, allow
from lims.core.forms import LocalTimeField, posted, refusals_on
from lims.core.roles import ANALYST
from methods.engine.rule_settings import Tune


class TuneForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name of the tune"), max_length=200)
    acquired = LocalTimeField(label=gettext_lazy("Acquired"))

    def __init__(self, settings: Tune, data: Any, initial: dict[str, Any], *, correcting: bool) -> None:
        super().__init__(data, initial=initial)
        self.masses = sorted({*settings.base_peaks, *(mz for ion in settings.ions for mz in (ion.mz, ion.of))})
        for mz in self.masses:
            self.fields[f"mz{mz}"] = forms.FloatField(label=f"m/z {mz}", min_value=0, max_value=1e15, required=False)
        if settings.resolution:
            self.fields["resolution"] = forms.DecimalField(label=_("Resolution"), min_value=0, max_digits=12)
        if correcting:
            self.fields["name"].disabled = True
            self.fields["reason"] = forms.CharField(label=_("Reason"), required=False, max_length=1000)


@allow(read=(ANALYST,), write=(ANALYST,))
def tune(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    batch = batch_named(code)
    if not (settings := batch.method.rules.tune):
        raise Http404
    initial: dict[str, Any] = {"name": f"TUNE-{batch.injections.filter(role='tune').count() + 1}"}
    if pk:
        stored = values.injection_value(get_object_or_404(batch.injections, pk=pk, role="tune"))
        initial = {"name": stored.name, "acquired": stored.acquired, "resolution": stored.resolution}
        initial |= {f"mz{mz}": f"{abundance:.15g}" for mz, abundance in stored.spectrum}
    form = TuneForm(settings, posted(request), initial, correcting=bool(pk))
    if form.is_valid():
        with refusals_on(form):
            typed = {name: cell for name, cell in form.cleaned_data.items() if not name.startswith("mz")}
            abundances = {mz: form.cleaned_data[f"mz{mz}"] for mz in form.masses}
            record_tune(actor=request.user, batch=batch, abundances=abundances, **typed)
            return redirect("batch-sequence", code)
    context = {"batch": batch_named(code), "form": form, "settings": settings, "tab": "sequence"}
    return render(request, "analysis/tune.html", context)
