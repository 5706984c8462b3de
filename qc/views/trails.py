from django.shortcuts import get_object_or_404

from analysis.models import Peak
from lims.core.access import Request
from methods.engine.vocabulary import KINDS
from qc.models import Evaluation
from qc.rules.checks import PASS, STATUSES
from qc.views.cells import differs_from_vendor
from qc.views.parts import Context, evaluation_page
from qc.views.results import PARTS


@evaluation_page("results", "qc/trail.html")
def trail(request: Request, evaluation: Evaluation) -> Context:
    part, subject, name = (request.GET.get(key, "") for key in ("part", "of", "compound"))
    figure = get_object_or_404(evaluation.figures, part=part, subject=subject, compound=name)
    method = evaluation.batch.method
    verdicts = list(evaluation.verdicts.filter(position__in=figure.bearing).order_by("position"))
    verdicts.sort(key=lambda verdict: list(STATUSES).index(verdict.status))
    compound = method.compounds.get(name)
    peaks = Peak.objects.filter(
        injection__batch=evaluation.batch,
        injection__name__in=figure.injections,
        compound__in=[name, compound.reference] if compound else [],
    )
    return {
        "figure": figure,
        "compound": compound,
        "part": "results" if part == "totals" else part,
        "parts": PARTS,
        "steps": evaluation.trails.values_list("steps", flat=True).get(part=part, subject=subject)[name],
        "findings": [verdict for verdict in verdicts if verdict.status != PASS],
        "passes": [verdict for verdict in verdicts if verdict.status == PASS],
        "peaks": peaks.select_related("injection", "upload").order_by("superseded", "injection_id", "-pk"),
        "vendor_differs": differs_from_vendor(figure.value, figure.vendor_amount),
        "kinds": KINDS,
    }
