"""Samples that come from a campaign: putting them in a batch, and keeping its results in step with their records."""

from collections.abc import Iterable, Sequence

from analysis.actions.batches import create_batch
from analysis.actions.editing import EVALUATE, editing
from analysis.models import Batch
from lims.core import ledger
from lims.core.jobs.queue import enqueue
from lims.core.ledger import Change
from lims.core.models import User
from lims.core.plain.text import joined, say
from lims.core.roles import ANALYST
from lims.core.writing import acting
from methods.engine.batch import Options
from sampling.actions import chain
from sampling.models import Sample

SAMPLES_ADDED = ledger.event("batch.samples-added", say("Put received samples in a batch"))
OUTDATED = ledger.event("batch.outdated", say("A sample’s record changed, so results were outdated"))


def add_received(*, actor: User, samples: Iterable[Sample], batch: Batch | None = None) -> Batch:
    """Into this batch, or into a new one with their round's method and gas state."""
    with acting(actor, ANALYST):
        found = chain.current(samples)
        round = found[0].planned_in
        options = Options(gas_state=round.gas_state, quantitation=round.method.usual_quantitation)
        batch = batch or create_batch(
            actor=actor, version=round.version, title=f"{round} {round.campaign.title}"[:200], options=options
        )
        with editing(actor, batch, SAMPLES_ADDED) as editor:
            editor.take_in(found)
        return batch


def outdate_results(samples: Sequence[Sample]) -> None:
    batches = Batch.objects.filter(preparations__sample__in=samples, preparations__removed=False).distinct()
    for batch in batches.order_by("pk"):
        batch.revision += 1
        batch.save(update_fields=["revision"])
        theirs = batch.preparations.filter(sample__in=samples, removed=False).select_related("sample")
        ledger.record(None, OUTDATED, batch, changes=[Change(say("Samples"), new=joined(theirs))])
        enqueue(EVALUATE, batch.code)
