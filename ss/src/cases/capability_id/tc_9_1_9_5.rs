//! TS 38.523-1 9.1.9.5: when the network deletes the radio capability IDs that it has given, in a
//! configuration update or in REGISTRATION ACCEPT, the UE registers again without them.

use super::{FIELD, assign, connected_with_id, expect_id, is_assigned, next_id};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.9.5",
    title: "RACS: deletion of the network-assigned UE radio capability IDs",
    purposes: &[
        Purpose {
            text: "After a deletion in a configuration update, the UE registers without the ID",
            checks: &["4"],
            faults: &[(Fault::KeepCapabilityIds, "4"), (Fault::NoReRegistration, "4")],
        },
        Purpose {
            text: "After a deletion in REGISTRATION ACCEPT, it does so on the same connection",
            checks: &["12"],
            faults: &[(Fault::IgnoreCapabilityIdDeletion, "12")],
        },
    ],
    layout: Layout::of(&[A, B]).with(SiCombination::Nr2),
    needs: &[Need::Racs],
    preamble: &connected_with_id,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let requests = t.claim::<RegistrationRequest>();
    let command = ConfigurationUpdateCommand::new().acknowledge().register();
    t.step("1").send(command.delete_radio_capability_ids(true)).await?;
    t.step("2").expect::<ConfigurationUpdateComplete>().await?;
    t.step("3").departs("A UE that registers at once is not released first, as TS 24.501 5.4.4.3 does not have it wait");
    if !t.arrives_by::<RegistrationRequest>(t.now() + Duration::from_secs(2)).await? {
        t.release().await?;
    }
    drop(requests);
    let request = t.step("4").check(TP1).registration().expect_whole(MOBILITY).await?;
    has_no_id(&request)?;
    if request.uplink_data_status.is_some() {
        let why = "the UE has data to send, for which it may have registered without being asked";
        return Err(Stop::Disturbed(why.to_owned()));
    }
    let id = next_id(t)?;
    t.step("5-6").registration().accept_update_with(&assign(&id)).await?;
    t.step("7").release().await?;
    t.step("8").cells().serve_only(B).await?;
    t.step("9").registration().expect_on(B, MOBILITY).await?;
    expect_id(&t.registration().whole_request().await?, &id)?;
    let _requests = t.claim::<RegistrationRequest>();
    t.step("10-11")
        .registration()
        .accept_update_with(&|accept| accept.delete_radio_capability_ids(true))
        .await?;
    let patience = t.response_time();
    let received = t.step("12").check(TP2).receive::<RegistrationRequest>(patience).await?;
    has_no_id(&t.registration().take(&received, MOBILITY)?)?;
    Fields::of(RegistrationRequest::NAME)
        .equal("on a new connection", false, received.initial)
        .verify()?;
    t.step("13-14").registration().accept_update().await?;
    t.step("15").release().await
}

fn has_no_id(request: &RegistrationRequest) -> Outcome {
    let fields = Fields::of(RegistrationRequest::NAME);
    match request.radio_capability_id.as_deref().filter(|id| is_assigned(id)) {
        Some(id) => {
            fields.differs(FIELD, "none that the network has assigned", hex::encode(id)).verify()
        }
        None => Ok(()),
    }
}
