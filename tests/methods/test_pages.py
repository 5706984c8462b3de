import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.actions.batches import create_batch
from methods.actions import install_shipped, load_method
from methods.engine.batch import Options
from methods.models import MethodVersion
from tests.batches import METHODS, PAH

VARIANT = b'id = "low"\ntitle = "Low"\nextends = "hj646-2013"\ncompounds."Pyrene".mdl = 0.01\n'


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("language", "readings", "draft"),
    [("en", "How we read", "follows a draft"), ("zh-CN", "我们对标准的理解", "尚无标准编号")],
)
def test_each_method_has_its_page(client_of, method, language, readings, draft):
    page = client_of("field").get(f"/methods/{method}/", follow=True, headers={"Accept-Language": language}).text
    assert readings in page
    assert (draft in page) == method.endswith("-draft")
    assert all(
        target.zh.replace("'", "&#x27;") in page for target in MethodVersion.objects.latest_of(method).method.targets
    )


def test_a_loaded_variant_shows_what_it_changes(client_of):
    page = client_of("qa").post("/methods/load", {"files": SimpleUploadedFile("low.toml", VARIANT)}, follow=True).text
    assert "<code>compounds.Pyrene.mdl</code></td><td>0.05</td><td>0.01</td>" in page


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (VARIANT + b"colour = 1", "low.toml: colour: unknown key"),
        (VARIANT.replace(b'"low"', b'"odorants-draft"'), "ships with AirLIMS"),
        (VARIANT.replace(b"hj646-2013", b"hj000"), "unknown method “hj000”"),
        (b"\x00\x01\x02\xff" * 9, "low.toml"),
    ],
)
def test_a_bad_method_file_is_refused_by_name(client_of, data, message):
    assert message in client_of("qa").post("/methods/load", {"files": SimpleUploadedFile("low.toml", data)}).text
    assert MethodVersion.objects.count() == 5


def test_a_version_that_a_batch_uses_never_changes(people):
    first = load_method(actor=people["qa"], file="low.toml", data=VARIANT)
    batch = create_batch(actor=people["analyst"], version=first, title="A", options=Options())
    assert load_method(actor=people["qa"], file="low.toml", data=VARIANT + b"# a comment") == first
    second = load_method(actor=people["qa"], file="low.toml", data=VARIANT.replace(b"0.01", b"0.02"))
    batch.refresh_from_db()
    assert (second.number, batch.method.compounds["Pyrene"].mdl) == (2, 0.01)


def test_starting_again_adds_no_versions(people):
    install_shipped()
    assert MethodVersion.objects.latest_of(PAH).number == 1
