//! A script takes what it claims, and the services do the rest.

use std::time::Duration;

use nrss_nas::{Access, PduSessionEstablishmentReject, RegistrationKind, SessionCause};
use nrss_network::SessionAnswer;
use nrss_rrc::{DlDcch, UlDcch};

use super::reference::{case, on_profile, with_reference_ue};
use crate::cells::{Layout, NgcCell};
use crate::control::{Action, Wish};
use crate::script::{Case, Test, state};
use crate::stop::{Outcome, Stop};
use crate::world::levels;

const A_WHILE: Duration = Duration::from_secs(5);

#[test]
fn a_script_claims_one_session_request_and_the_service_answers_the_next() {
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;

        let request = t.sessions().request(Wish::FIRST).await?;
        let reject = PduSessionEstablishmentReject::new(SessionCause::INSUFFICIENT_RESOURCES);
        t.sessions().send(SessionAnswer::Send(request.message.unwrap().reply(reject))).await?;
        t.wait(A_WHILE).await?;
        assert_eq!(t.sessions().count(), 1);

        t.ue().trigger(Action::OpenExtraPduSession).await?;
        t.wait(A_WHILE).await?;
        assert_eq!((t.sessions().count(), t.connection(|ours| ours.drbs.len())?), (2, 2));
        Ok(())
    };
    with_reference_ue(script).unwrap();
}

#[test]
fn a_script_may_hold_a_session_request_and_then_give_the_default_answer() {
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        let request = t.sessions().request(Wish::FIRST).await?;
        t.peer.wait_until(t.now() + A_WHILE, &|| false).await?;
        assert_eq!(t.connection(|ours| ours.drbs.len())?, 1);
        let accept = t.sessions().default_answer(&request);
        t.sessions().send(accept).await?;
        t.ue().finish_action().await?;
        assert_eq!(t.connection(|ours| ours.drbs.len())?, 2);
        Ok(())
    };
    with_reference_ue(script).unwrap();
}

#[test]
fn a_ue_that_is_barred_as_it_switches_off_asks_no_more() {
    let script = async |t: &mut Test| -> Outcome {
        state::idle(t).await?;
        t.ue().trigger(Action::SwitchOff).await?;
        let attempt = t.rrc().expect_attempt(A_WHILE).await?;
        t.rrc().reject(attempt, Some(16))?;
        assert!(t.rrc().expect_attempt(Duration::from_secs(30)).await.is_err());
        Ok(())
    };
    with_reference_ue(script).unwrap();
}

#[test]
fn a_script_rejects_one_rrc_connection_and_has_its_own_transaction_on_the_next() {
    let script = async |t: &mut Test| -> Outcome {
        state::off(t).await?;
        t.ue().switch_on().await?;
        let first = t.rrc().expect_attempt(A_WHILE).await?;
        t.rrc().reject(first, Some(4))?;
        let rejected = t.now();
        let second = t.rrc().expect_attempt(6 * A_WHILE).await?;
        assert!(t.now() >= rejected + Duration::from_secs(4));
        t.rrc().set_up(second);
        t.registration().run().await?;

        let reports = t.rrc().claim("MeasurementReport");
        let enquiry = |transaction| DlDcch::CapabilityEnquiry { transaction, bands: vec![78] };
        let answer = t.rrc().request(enquiry, "UECapabilityInformation").await?;
        assert!(matches!(answer, UlDcch::CapabilityInformation { nr: Some(_), .. }));
        assert!(!reports.inbox().has_any());
        Ok(())
    };
    with_reference_ue(script).unwrap();
}

#[test]
fn one_ue_is_registered_over_nr_and_wlan_at_once() {
    let both = Case { layout: Layout::CELL_A.with_wlan(), ..Case::USUAL };
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        levels::turn_wlan_on(t.world())?;
        let wlan = || t.world().network().smf.ids(Access::NonThreeGpp).count() == 1;
        // A script that only waits is not disturbed by the other access.
        assert!(t.peer.wait_for(A_WHILE, &wlan).await?);
        t.wait(A_WHILE).await?;
        for access in Access::ALL {
            let network = t.world().network();
            assert!(
                network.amf[access].is_registered() && network.amf[access].connection.is_some()
            );
            assert_eq!(network.smf.ids(access).count(), 1, "{access:?}");
        }
        t.release().await?;
        t.service().confirm_idle().await?;
        t.ue().switch_off().await?;
        t.wait(A_WHILE).await?;
        assert!(Access::ALL.iter().all(|access| !t.world().network().amf[*access].is_registered()));
        Ok(())
    };
    for profile in ["direct", "loopback"] {
        on_profile(profile, &both, |link| link, script).unwrap();
    }
}

#[test]
fn a_cell_that_the_layout_lacks_is_an_error() {
    on_profile(
        "direct",
        case("registration"),
        |link| link,
        async |t| {
            assert!(
                matches!(t.cell(NgcCell::G), Err(Stop::Error(why)) if why.contains("lacks Cell G"))
            );
            state::off(t).await.unwrap();
            t.ue().switch_on().await.unwrap();
            t.registration().expect_on(NgcCell::A, RegistrationKind::INITIAL).await.unwrap();
        },
    );
}
