//! The habits of the simulated phone, and a network that bears with them.

use std::time::Duration;

use nrss_nas::ServiceRequest;

use super::reference::{case, with_settings};
use crate::config::SettingsArgs;
use crate::evidence::Entry;
use crate::script::{Test, state};
use crate::stop::{Outcome, Stop};

fn with_phone<T>(script: impl AsyncFnOnce(&mut Test) -> T) -> T {
    let settings = SettingsArgs { profile: "direct".to_owned(), ue: "retail".to_owned() };
    let mut settings = settings.load().unwrap();
    // Its applications would open and close sessions of their own.
    settings.ue.reference.phone_like = false;
    with_settings(settings, case("9.1.4.1"), |link| link, script)
}

fn has_sent(t: &Test, wanted: &str) -> bool {
    let pick =
        |entry: &Entry| matches!(entry, Entry::Nas { name, .. } if name == wanted).then(Vec::new);
    t.world().journal.latest(&pick).is_some()
}

#[test]
fn stalled_data_makes_it_open_its_session_anew_and_then_restart_its_radio() {
    let stop = with_phone(async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        let _swallowed = t.peer.port().data.claim(|packet| packet.session == Some(1));
        t.wait(Duration::from_secs(175)).await?;
        assert!(!has_sent(t, "PDU SESSION RELEASE REQUEST"));
        t.wait(Duration::from_secs(60)).await?;
        assert!(has_sent(t, "PDU SESSION RELEASE REQUEST") && t.sessions().count() == 2);
        t.wait(Duration::from_secs(200)).await
    });
    assert!(
        matches!(&stop, Err(Stop::Disturbed(why)) if why.contains("de-registered unasked")),
        "{stop:?}"
    );
}

#[test]
fn a_phone_that_connects_for_data_just_as_it_is_paged_is_paged_again_after_its_release() {
    with_phone(async |t: &mut Test| -> Outcome {
        state::idle(t).await?;
        t.settle().await?;
        let claim = t.claim::<ServiceRequest>();
        assert!(t.arrives_by::<ServiceRequest>(t.now() + Duration::from_secs(60)).await?);
        drop(claim);
        t.peer.port().nas.deliver(t.peer.inbox.take().unwrap());
        let since = t.now();
        t.service().answer_paging().await?;
        assert!(t.is_connected() && t.now() < since + Duration::from_secs(3));
        Ok(())
    })
    .unwrap();
}
