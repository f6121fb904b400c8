//! TS 38.523-1 9.1.9.3: a radio capability ID holds only in the PLMN that gave it. Elsewhere, even
//! in an equivalent PLMN, the UE sends its manufacturer's ID.

use super::{FIELD, is_assigned, next_id, with_racs};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.9.3",
    title: "RACS: PLMN change, from the network-assigned to the manufacturer-assigned ID",
    purposes: &[
        Purpose {
            text: "With no ID from the network, the UE sends its manufacturer's",
            checks: &["2"],
            faults: &[(Fault::NoManufacturerCapabilityId, "2")],
        },
        Purpose {
            text: "The UE does not use the ID of one PLMN in an equivalent one",
            checks: &["7"],
            faults: &[(Fault::CapabilityIdInEquivalentPlmn, "7")],
        },
    ],
    layout: Layout::of(&[A, B, E]).with(SiCombination::Nr2),
    needs: &[Need::Racs, Need::ManufacturerCapabilityId],
    air_seconds: 15,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    let request = with_racs(t).await?;
    if request.radio_capability_id.as_deref().is_some_and(is_assigned) {
        t.departs("The ID that an earlier case has left in the UE is deleted first");
        t.registration().finish_with(&|accept| accept.delete_radio_capability_ids(true)).await?;
        t.registration().await_own_update().await?;
    } else {
        t.registration().finish().await?;
    }
    t.release().await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").cells().serve_only(B).await?;
    t.step("2").check(TP1).registration().expect_on(B, MOBILITY).await?;
    expect_manufacturers(t).await?;
    let (id, other) = (next_id(t)?, t.tai(E)?.plmn);
    t.step("3-4")
        .registration()
        .accept_update_with(&|accept| {
            accept.radio_capability_id(id.clone()).equivalent_plmns([other])
        })
        .await?;
    t.step("5").release().await?;
    t.step("6").cells().serve_only(E).await?;
    t.step("7").check(TP2).registration().expect_on(E, MOBILITY).await?;
    let sent = t.registration().whole_request().await?.radio_capability_id;
    if sent.is_some_and(|sent| is_assigned(&sent) && sent != id) {
        t.cannot_check(
            "the UE has an ID from this PLMN, which no case of ours gives it; reset the UE",
        );
    } else {
        expect_manufacturers(t).await?;
    }
    t.step("8-9")
        .departs("The suite assigns an ID in this PLMN too, which would spoil the next run");
    t.registration().accept_update().await
}

async fn expect_manufacturers(t: &mut Test) -> Outcome {
    let id = t.registration().whole_request().await?.radio_capability_id.map(hex::encode);
    // The first digit is in the lower half of the first octet.
    Fields::of(RegistrationRequest::NAME)
        .holds(FIELD, "one of type 0, the manufacturer's", id.as_ref(), |id| {
            id.get(1..2) == Some("0")
        })
        .verify()
}
