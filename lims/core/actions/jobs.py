from lims.core import ledger
from lims.core.jobs.queue import enqueue
from lims.core.models import Job, User
from lims.core.plain.problems import Refusal
from lims.core.plain.text import say
from lims.core.roles import ADMIN, LABORATORY
from lims.core.writing import acting

RETRIED = ledger.event("job.retried", say("Started a failed job again"))
JOB_KEEPERS = (*LABORATORY, ADMIN)


def retry_job(*, actor: User, job: Job) -> Job:
    """The failed row stays as it is; a new one takes over."""
    with acting(actor, *JOB_KEEPERS):
        if not Job.objects.failed().filter(pk=job.pk).exists():
            raise Refusal(say("This job has not failed, or has been started again already."))
        ledger.record(actor, RETRIED, job)
        return enqueue(job.kind, job.subject)
