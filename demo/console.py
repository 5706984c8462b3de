"""What `lims demo` does and prints."""

from demo.lab import ACCOUNTS, PASSWORD, build
from lims.core.models import Lab
from lims.core.plain.problems import Refusal
from lims.core.plain.terminal import columns
from lims.core.plain.text import say


def prepare() -> None:
    if Lab.objects.filter(is_demo=False).exists():
        raise Refusal(say("This is a real lab, and simulated data must never enter one. Use another --data-dir."))
    if not Lab.objects.exists():
        print(say("Building the demonstration lab…"))
        build()


def greeting(address: str) -> list[object]:
    accounts: list[list[object]] = [
        [say("User name"), say("Password"), say("Roles")],
        *([role, PASSWORD, label] for role, label in ACCOUNTS.items()),
    ]
    return [
        say("AirLIMS is ready at {address}/", address=address),
        say("Demonstration: all data is simulated."),
        "",
        *columns(accounts),
    ]
