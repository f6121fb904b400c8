//! TS 38.523-1 9.1.9: UE radio capability IDs (RACS).

mod tc_9_1_9_1;
mod tc_9_1_9_2;
mod tc_9_1_9_3;
mod tc_9_1_9_5;

use super::prelude::*;

pub(super) static CASES: &[&Case] =
    &[&tc_9_1_9_1::CASE, &tc_9_1_9_2::CASE, &tc_9_1_9_3::CASE, &tc_9_1_9_5::CASE];

const FIELD: &str = "UE radio capability ID";

/// Whether its type field says that a network has assigned it (TS 23.003 29.2).
fn is_assigned(id: &[u8]) -> bool {
    id.first().is_some_and(|octet| octet & 0x0F == 1)
}

/// A network-assigned ID that differs from `last` in its last digit.
fn id_after(last: Option<&[u8]>) -> Vec<u8> {
    let last =
        last.filter(|id| is_assigned(id)).and_then(|id| id.last()).map_or(0, |octet| octet >> 4);
    vec![0x01, 0, 0, 0, 0, 0, (last % 9 + 1) << 4]
}

/// The ID to assign after the UE's last request. A fixed one, as the suite has, would pass a UE
/// that only has it from an earlier run.
fn next_id(t: &mut Test) -> Outcome<Vec<u8>> {
    Ok(id_after(t.registration().request()?.radio_capability_id.as_deref()))
}

fn assign(id: &[u8]) -> impl Fn(RegistrationAccept) -> RegistrationAccept {
    move |accept| accept.radio_capability_id(id)
}

fn check_support(request: &RegistrationRequest) -> Fields {
    let racs = request.capability.as_ref().map(Capability::racs);
    Fields::of(RegistrationRequest::NAME).is("RACS in 5GMM capability", true, racs)
}

fn expect_id(request: &RegistrationRequest, id: &[u8]) -> Outcome {
    let sent = request.radio_capability_id.as_ref().map(hex::encode);
    check_support(request).is(FIELD, hex::encode(id), sent).verify()
}

/// Switches the UE on. Its request must show that it has the feature.
async fn with_racs(t: &mut Test) -> Outcome<RegistrationRequest> {
    state::off(t).await?;
    t.ue().suggest(Action::SwitchOn).await?;
    let request = t.registration().expect_whole(INITIAL).await?;
    check_support(&request).verify().map(|()| request)
}

/// Registers the UE, and gives it [`next_id`].
async fn registered_with_id(t: &mut Test) -> Outcome {
    with_racs(t).await?;
    let id = next_id(t)?;
    t.registration().finish_with(&assign(&id)).await
}

async fn connected_with_id(t: &mut Test) -> Outcome {
    registered_with_id(t).await?;
    state::reconnect(t).await
}
