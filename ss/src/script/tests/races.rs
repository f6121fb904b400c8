//! What a UE does of its own accord may cross what the script does.

use nrss_nas::{Cause, Message, RegistrationReject, RegistrationRequest};

use super::reference::with_reference_ue;
use super::scripted::{PLAIN_REQUEST, ScriptedUe};
use crate::cells::Level;
use crate::cells::NgcCell::{A, G};
use crate::control::Action;
use crate::script::{Test, state};
use crate::stop::Outcome;
use crate::verdict::Verdict;

#[test]
fn a_service_request_may_cross_a_change_of_cells() {
    for level in [Level::Off, Level::NonSuitable] {
        with_reference_ue(async |t| {
            state::idle(t).await.unwrap();
            t.ue().trigger(Action::OpenExtraPduSession).await.unwrap();
            assert!(t.peer.wait_for(t.response_time(), &|| t.is_connected()).await.unwrap());
            t.cells().set_levels(&[(A, level), (G, Level::Serving)]).await.unwrap();
            t.registration().expect_any().await.unwrap();
            assert_eq!((t.cells().serving().unwrap(), t.sessions().count()), (G, 2));
        });
    }
}

#[test]
fn a_request_that_crosses_the_release_is_not_blamed_for_being_plain_but_breaks_a_silence() {
    async fn reject_and_release(t: &mut Test) -> Outcome {
        t.registration().expect_any().await?;
        t.send(RegistrationReject::new(Cause::IDENTITY_CANNOT_BE_DERIVED)).await?;
        // As after a security mode command, which this UE cannot answer.
        t.connection(|ours| ours.nas_secured = true)?;
        t.release().await
    }
    let hasty = || {
        ScriptedUe::new(Some(PLAIN_REQUEST), |message| {
            matches!(message, Message::RegistrationReject(_))
                .then(|| hex::decode(PLAIN_REQUEST).unwrap())
        })
    };
    hasty()
        .run("", async |t| {
            reject_and_release(t).await?;
            t.registration().expect_any().await.map(drop)
        })
        .is(Verdict::Inconclusive, "came on the RRC connection that was being released");
    hasty()
        .run("", async |t| {
            reject_and_release(t).await?;
            t.expect_none::<RegistrationRequest>(t.response_time()).await
        })
        .is(Verdict::Fail, "where none may come");
}
