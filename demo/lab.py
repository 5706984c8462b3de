"""Build the demonstration lab, through the same actions that people use."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone

from analysis.actions.batches import import_folder
from analysis.importers.folder.writing import write_folder
from demo import bench
from demo.batches import history
from demo.field_work import FieldWork
from lims.core.actions.people import add_person, found_lab, setup_token
from lims.core.jobs.queue import run_unfinished
from lims.core.plain.archives import zipped
from lims.core.roles import ADMIN, ANALYST, FIELD, ROLES
from methods.actions import install_shipped

PASSWORD = "airlims-demo"
PARTNER = "field2"
ACCOUNTS = {FIELD: ROLES[FIELD], PARTNER: ROLES[FIELD], **ROLES}


def today() -> datetime:
    return datetime.combine(timezone.localdate(), datetime.min.time())


def build() -> None:
    names = {role: f"{label.zh} {label.en}" for role, label in ROLES.items()}
    with transaction.atomic():
        install_shipped()
        admin = found_lab(
            token=setup_token(),
            lab_name="演示实验室 Demo lab",
            username=ADMIN,
            name=names.pop(ADMIN),
            password=PASSWORD,
            is_demo=True,
        )
        people = {
            role: add_person(actor=admin, username=role, name=name, roles=[role], password=PASSWORD)
            for role, name in names.items()
        }
        partner = add_person(
            actor=admin, username=PARTNER, name="第二采样员 Second technician", roles=[FIELD], password=PASSWORD
        )
        for title, batch in history(today()):
            import_folder(actor=people[ANALYST], name=f"{batch.method.id}.zip", data=zipped(write_folder(batch, title)))
        FieldWork(people, partner, today()).build()
        bench.stock(people[ANALYST], today())
    run_unfinished()
