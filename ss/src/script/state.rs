//! The states that a case starts from (TS 38.508-1 4.4A), and the way back after it.

use nrss_nas::{Cause, Nssai, RegistrationKind};
use nrss_network::Network;

use super::registration::{Change, UNCHANGED};
use super::slices::clear_slices;
use super::test::{Script, Test};
use crate::config::ue_file::{Allowance, AuthenticationType};
use crate::control::Action;
use crate::stop::Outcome;

/// State 0-A: the UE is off, whatever it was doing, and the case's first cell is serving.
pub(crate) async fn off(t: &mut Test) -> Outcome {
    t.ue().switch_off_unchecked().await?;
    t.cells().serve_first().await
}

/// Switches the UE on and registers it, with changes to the default accept. It ends connected.
pub(crate) async fn registered_with(t: &mut Test, change: Change<'_>) -> Outcome {
    off(t).await?;
    t.ue().suggest(Action::SwitchOn).await?;
    let request = t.registration().expect_whole(RegistrationKind::INITIAL).await?;
    t.security().secure().await?;
    let usual = Nssai::of([Network::DEFAULT_SLICE]);
    if request.requested_nssai.is_some_and(|asked| !asked.is_subset_of(&usual)) {
        t.world().journal.note("the UE has slices stored from before");
        clear_slices(t).await?;
    }
    t.registration().accept_with(change).await?;
    t.registration().complete().await
}

/// State 1N-A: registered and idle.
pub(crate) async fn idle(t: &mut Test) -> Outcome {
    registered_with(t, UNCHANGED).await?;
    t.release().await
}

/// State 3N-A: registered, and connected again by paging.
pub(crate) async fn connected(t: &mut Test) -> Outcome {
    connected_with(t, UNCHANGED).await
}

pub(crate) async fn connected_with(t: &mut Test, change: Change<'_>) -> Outcome {
    registered_with(t, change).await?;
    reconnect(t).await
}

/// From the end of a registration to state 3N-A.
pub(crate) async fn reconnect(t: &mut Test) -> Outcome {
    if t.allows(Allowance::NoPaging) {
        t.finding(
            "allowed by the UE file: the preamble keeps the first connection, in place of paging",
        );
        return Ok(());
    }
    t.release().await?;
    t.service().connect().await
}

/// State 3N-A, with test mode activated during the registration.
pub(crate) async fn connected_in_test_mode(t: &mut Test) -> Outcome {
    t.memory.wants_test_mode = true;
    connected(t).await
}

/// State 0N-B: off, with the PLMN under test stored.
pub(crate) async fn off_after_registration(t: &mut Test) -> Outcome {
    idle(t).await?;
    t.ue().switch_off().await
}

/// The same by 5G-AKA whatever the UE file names, so that a fault in EAP shows in the body.
pub(crate) async fn off_after_5g_aka(t: &mut Test) -> Outcome {
    let declared = std::mem::replace(&mut t.peer.authentication, AuthenticationType::Aka);
    let outcome = off_after_registration(t).await;
    t.peer.authentication = declared;
    outcome
}

/// State 0W-B: off, after a registration with default contents over WLAN.
pub(crate) async fn off_after_wlan_registration(t: &mut Test) -> Outcome {
    registered_with(t, UNCHANGED).await?;
    t.ue().switch_off().await
}

/// 4.9.8: the UE is off, and a reject has made it delete its identities and keys.
pub(crate) async fn off_after_reject(t: &mut Test) -> Outcome {
    off(t).await?;
    t.ue().suggest(Action::SwitchOn).await?;
    t.registration().expect(RegistrationKind::INITIAL).await?;
    t.security().secure_nas().await?;
    t.storage().expel(Cause::ILLEGAL_ME).await?;
    t.ue().switch_off_unchecked().await
}

/// Switches off a UE whose state is unknown, and forgets it.
pub(super) async fn reset(t: &mut Test) -> Outcome {
    t.release().await?;
    t.premises.start_afresh();
    t.ue().switch_off_unchecked().await?;
    t.storage().forget_ue();
    Ok(())
}

/// Runs the case's clean-up on a registered and connected UE, then switches the UE off. After a
/// body that did not complete, the UE's state is unknown and it is started afresh.
pub(crate) async fn postamble(
    t: &mut Test,
    completed: bool,
    restore: Option<&dyn Script>,
    cleanup: Option<&dyn Script>,
) -> Outcome {
    t.step("postamble");
    t.premises.start_afresh();
    t.premises.restart_guard();
    t.premises.has_checks_left.set(false);
    t.world().controls.forget_failure();
    // A flood that ended the body must not keep the UE from being restored and switched off.
    t.world().journal.make_room_for_postamble();
    if !completed {
        t.peer.inbox.clear();
    }
    if !completed || !t.is_registered() {
        reset(t).await?;
    }
    if let Some(restore) = restore {
        restore.run(t).await?;
    }
    if t.memory.deregistration.is_some() {
        t.ue().switch_on().await?;
        t.deregistration().undo().await?;
        t.registration().run().await?;
    }
    if let Some(cleanup) = cleanup {
        t.settle().await?;
        if !t.is_registered() {
            registered_with(t, UNCHANGED).await?;
        } else if !t.is_connected() {
            t.service().connect().await?;
        }
        cleanup.run(t).await?;
    }
    if t.is_registered() { t.ue().switch_off().await } else { Ok(()) }
}
