from django.db import connections

from lims.celery import app
from lims.core.jobs import queue


@app.task(name="airlims.run_job")
def run_job(job_id: int) -> None:
    try:
        queue.run(job_id)
    finally:
        connections.close_all()
