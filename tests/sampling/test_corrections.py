"""Honest mistakes can be undone."""

from decimal import Decimal

import pytest

from lims.core.plain.digits import clock
from lims.core.plain.problems import Refusal
from sampling.actions import campaigns, custody, rounds
from sampling.models import Client, Medium
from tests.batches import OD, PAH, VOC
from tests.sampling.conftest import ago, first, ticked
from tests.sampling.test_media import check, clean, standing
from tests.sampling.test_records import send, warnings
from tests.web import at, new_batch, problems_in


def serials(round):
    return [sample.use.medium.serial for sample in round.samples.order_by("pk")]


def test_a_spare_canister_used_in_the_field_is_not_issued_again(lab):
    round = lab.issued(OD)
    sample = lab.record(first(round), medium="m04")
    assert (serials(round), warnings(sample)) == (["M04", "M02", "M03"], "")
    assert [standing(serial)[0] for serial in ("M01", "M04")] == ["dirty", "out"]
    assert warnings(lab.record(sample, medium="M01", reason="Mistyped")) == ""


def test_two_canisters_that_were_mixed_up_change_places_but_a_full_one_is_not_taken(lab):
    round = lab.issued(OD)
    lab.record(first(round), medium="M03")
    assert serials(round) == ["M03", "M02", "M01"]
    assert "was not issued" in warnings(lab.record(round.samples.latest("pk"), medium="M03"))


def test_a_canister_that_fails_its_next_check_casts_doubt_on_its_sample(lab):
    sample = lab.record(first(lab.issued(OD)))
    check(lab, "leak-check", ago(minutes=0), medium=sample.use.medium, change_kpa="-30")
    sample.refresh_from_db()
    assert "failed afterwards" in warnings(sample)
    assert "Leak check" in standing("M01")[1]


def test_the_record_of_a_cancelled_sample_is_kept_and_it_can_be_reinstated(lab, client_of):
    sample, qa = first(lab.issued(PAH)), client_of("qa")
    rounds.cancel_samples(actor=lab.qa, samples=[sample], reason="Rain")
    assert send(lab.field, sample).status_code == 200
    assert "a field record has arrived" in qa.get("/").text
    qa.post(ticked("reinstate", [sample]), {"holder": lab.field.pk, "reason": "It stayed dry"})
    sample.refresh_from_db()
    assert (sample.stage, sample.holder, sample.volume_m3) == ("sampled", lab.field, Decimal("143.8"))
    assert "Reinstated" in warnings(sample)


def test_a_disposal_is_undone_only_until_the_canister_is_cleaned(lab, client_of):
    round, qa = lab.receive(lab.handed_in(OD)), client_of("qa")
    kept, gone, _ = round.samples.order_by("pk")
    custody.dispose(actor=lab.analyst, samples=[kept, gone], reason="Done")
    clean(lab, [gone.use.medium], ago(minutes=0))
    back = {"holder": lab.analyst.pk, "reason": "The wrong rows"}
    assert "is gone" in qa.post(ticked("reinstate", [gone]), back).text
    qa.post(ticked("reinstate", [kept]), back)
    assert (first(round).stage, standing("M01")[0]) == ("received", "out")


def test_the_wrong_storage_place_can_be_voided(lab, client_of):
    sample = first(lab.receive(lab.handed_in(PAH)))
    shelf = custody.add_place(actor=lab.analyst, name="Shelf", warmest_c=Decimal(25))
    custody.store(actor=lab.analyst, samples=[sample], place=shelf)
    custody.take_from_storage(actor=lab.analyst, samples=[sample])
    assert "Warmest storage is 25" in warnings(first(sample.round))
    client_of("qa").post(f"/samples/storage/{sample.custody.get(kind='stored').pk}/void/", {"reason": "Misclicked"})
    assert first(sample.round).storage_c == 3


def test_a_tube_collected_by_mistake_hangs_again(lab):
    tube = lab.record(first(lab.issued(VOC)))
    assert lab.record(tube, end="", reason="The wrong tube").hanging
    assert lab.record(tube, actor=lab.qa, end=clock(ago(hours=1))).holder == lab.field


def test_a_spike_a_lot_a_canister_and_a_gauge_are_corrected_with_a_reason(lab, client_of):
    qa, why = client_of("qa"), {"reason": "Mistyped"}
    cartridge = first(lab.issued(PAH))
    qa.post(f"/samples/{cartridge.code}/spike/", why | {"sampling_spike": "2"})
    assert first(cartridge.round).sampling_spike == 2
    canister = lab.record(first(lab.issued(OD)))
    qa.post(f"/media/lots/{canister.use.lot.pk}/correct/", why | {"value0": "2", "value1": "5", "value2": "70"})
    qa.post(
        f"/media/{canister.use.medium.pk}/correct/", why | {"serial": "M01", "matrices": "ambient", "volume_l": "15"}
    )
    gauge = {"name": "Digital", "ownership": "own", "gauge_unit": "psi", "gauge_mode": "absolute"}
    assert "cannot be" in qa.post(f"/equipment/{lab.equipment['PG-2'].pk}/correct/", why | gauge).text
    qa.post(f"/equipment/{lab.equipment['PG-2'].pk}/correct/", why | gauge | {"gauge_unit": "mmHg"})
    canister = first(canister.round)
    assert (canister.final_kpa, Medium.objects.get(serial="M01").volume_l) == (Decimal("11.466"), 15)
    assert all(part in warnings(canister) for part in ("Cleaning cycles 2", "within 15 % of annex D"))


def test_a_lost_blank_is_replaced(lab, client_of):
    round = lab.issued(OD)
    client_of("field").post(f"/campaigns/rounds/{round.pk}/add/", {"kind": "trip_blank"})
    assert [s.use.medium.serial for s in round.samples.filter(kind="trip_blank").order_by("pk")] == ["M02", "M04"]


def test_another_client_on_one_campaign_renames_nobody(lab):
    def save(client, **more):
        campaigns.save_campaign(actor=lab.field, campaign=lab.campaign, title="Works", client=client, team=[], **more)

    save("Other")
    save("Secret Client")
    lab.plan(PAH)
    with pytest.raises(Refusal, match="its client stays"):
        save("Other")
    save("Renamed", rename_client=True)
    assert sorted(Client.objects.values_list("name", flat=True)) == ["Other", "Renamed"]


def test_a_campaigns_sample_cannot_be_typed_into_a_batch_without_its_facts(lab, web):
    row = {"code:new0": first(lab.issued(PAH)).code, "kind:new0": "sample", "matrix:new0": "ambient"}
    assert "is a campaign’s sample" in problems_in(web.post(at(new_batch(web, PAH), "samples/"), row))
