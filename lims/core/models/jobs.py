from django.db import models

from lims.core.plain.text import Text, say

QUEUED, RUNNING, DONE, FAILED = "queued", "running", "done", "failed"
STATES = {QUEUED: say("Waiting"), RUNNING: say("Running"), DONE: say("Done"), FAILED: say("Did not finish")}


class JobManager(models.Manager["Job"]):
    def failed(self) -> models.QuerySet["Job"]:
        """Failed, with no later job for the same thing."""
        same = {"kind": models.OuterRef("kind"), "subject": models.OuterRef("subject")}
        return self.filter(~models.Exists(self.filter(**same, pk__gt=models.OuterRef("pk"))), state=FAILED)


class Job(models.Model):
    kind = models.TextField()
    subject = models.TextField()
    state = models.TextField(default=QUEUED)
    attempts = models.PositiveIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)
    error = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    objects = JobManager()

    class Meta:
        indexes = [
            models.Index(fields=["kind", "subject"]),
            models.Index(fields=["state"], condition=~models.Q(state=DONE), name="unfinished_jobs"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"

    @property
    def state_label(self) -> Text:
        return STATES[self.state]
