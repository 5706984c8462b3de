from lims.core import files, ledger
from lims.core.ledger import Change
from lims.core.models import StoredFile, User
from lims.core.plain.problems import Place, Refusal
from lims.core.plain.text import say
from lims.core.roles import OVERSEERS
from lims.core.writing import acting, writing
from methods.engine.definitions import read_method, shipped, shipped_ids, write_method
from methods.engine.method import Method
from methods.models import MethodVersion

LOADED = ledger.event("method.loaded", say("Loaded a method"))


def current_method(method_id: str) -> Method | None:
    version = MethodVersion.objects.latest_of(method_id)
    return version.method if version else None


def install_shipped() -> None:
    """Add a version of each shipped method that this release has changed. Batches keep the one they have."""
    with writing():
        for method in filter(None, map(shipped, shipped_ids())):
            if not MethodVersion.objects.filter(digest=method.digest).exists():
                _add_version(None, method, None)


def load_method(*, actor: User, file: str, data: bytes) -> MethodVersion:
    with acting(actor, *OVERSEERS):
        method = read_method(data, file, current_method)
        latest = MethodVersion.objects.latest_of(method.id)
        if latest and latest.digest == method.digest:
            return latest
        if method.id in shipped_ids():
            cause = say('“{id}” ships with AirLIMS. Give yours another id, and write extends = "{id}"', id=method.id)
            raise Refusal(Place(file).problem(cause))
        return _add_version(actor, method, files.keep(data))


def _add_version(actor: User | None, method: Method, source: StoredFile | None) -> MethodVersion:
    latest = MethodVersion.objects.latest_of(method.id)
    version = MethodVersion.objects.create(
        method_id=method.id,
        number=latest.number + 1 if latest else 1,
        digest=method.digest,
        definition=write_method(method),
        base=MethodVersion.objects.latest_of(method.variant_of),
        source=source,
        loaded_by=actor,
    )
    ledger.record(actor, LOADED, version, changes=[Change(say("Digest"), latest and latest.digest, method.digest)])
    return version
