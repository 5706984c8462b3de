from itertools import groupby

from django.db.models import Count

from lims.core.access import Request
from lims.core.views.parts import paged
from methods.engine.vocabulary import KINDS, RULE_TITLES
from qc.models import Evaluation
from qc.rules.checks import PASS, STATUSES
from qc.views.parts import Context, evaluation_page

SHOWN_IN_GROUP = 8
ROWS_PER_PAGE = 200


@evaluation_page("findings", "qc/findings.html")
def findings(request: Request, evaluation: Evaluation) -> Context:
    """Everything that did not pass, worst first; or every check of one rule and status."""
    verdicts = evaluation.verdicts.order_by("position")
    context = {"kinds": KINDS, "rule": request.GET.get("rule", ""), "status": request.GET.get("status", "")}
    if context["rule"] in RULE_TITLES and context["status"] in STATUSES:
        found = verdicts.filter(rule=context["rule"], status=context["status"])
        return context | {"page": paged(request, found, ROWS_PER_PAGE)}
    worst_first = sorted(verdicts.exclude(status=PASS), key=lambda verdict: list(STATUSES).index(verdict.status))
    groups = []
    for (status, rule), grouped in groupby(worst_first, key=lambda verdict: (verdict.status, verdict.rule)):
        rows = list(grouped)
        groups.append({"status": status, "rule": rule, "count": len(rows), "rows": rows[:SHOWN_IN_GROUP]})
    passes = dict(evaluation.verdicts.filter(status=PASS).values_list("rule").annotate(Count("pk")))
    return context | {"groups": groups, "passes": [(rule, passes[rule]) for rule in RULE_TITLES if rule in passes]}
