//! TS 24.501 clauses 5 and 7.

use nrss_nas::{DeregistrationType, MobileIdentity, NetworkDeregistrationRequest, SessionSet};
use nrss_network::{Nature, Reaction};
use proptest::prelude::*;

use crate::rig::{AREA, INITIAL, NR, Rig, encoded};

const UPDATE: &str = "7e00411a000bf200f110fe0041c23456781001072e04f070f0705200f110000001";

fn accept_for(rig: &mut Rig, update: &str) -> (nrss_nas::RegistrationAccept, Vec<u8>) {
    let Reaction::Update { request, authenticate: false } = rig.reaction(update) else {
        panic!("{update}")
    };
    rig.network.take_up(NR, &request);
    rig.network.update_accept(NR, AREA)
}

fn reject_of(reaction: Reaction) -> String {
    let Reaction::Reject { reject, .. } = reaction else { panic!("{reaction:?}") };
    encoded(reject)
}

#[test]
fn an_update_of_the_ues_own_is_known_for_one_and_accepted() {
    for (ies, reason) in [("180101", "usage setting"), ("b0", "MICO"), ("510102", "DRX")] {
        let update = format!("{UPDATE}{ies}");
        assert!(Rig::registered().hear(&update).own_reason.unwrap().contains(reason));
        let mut rig = Rig::registered();
        let (accept, _) = accept_for(&mut rig, &update);
        assert_eq!((accept.guti, rig.network.smf.ids(NR).count()), (rig.network.amf.guti, 1));
        assert_eq!(accept.negotiated_drx.is_some(), reason == "DRX");
    }
}

/// 5.5.1.3.4.
#[test]
fn an_update_with_uplink_data_gets_its_bearers_and_the_result() {
    let (accept, bearers) =
        accept_for(&mut Rig::registered(), &format!("{UPDATE}4002020050020200"));
    assert_eq!((accept.reactivation_result, bearers), (Some(SessionSet(0)), vec![1]));
    assert!(encoded(accept).contains("5002020026020000"));
    let (accept, _) = accept_for(&mut Rig::registered(), &format!("{UPDATE}40020600"));
    assert_eq!(accept.reactivation_result, Some([2].into_iter().collect()));
    let (accept, _) = accept_for(&mut Rig::registered(), &format!("{UPDATE}25020400"));
    assert_eq!(accept.reactivation_result, Some(SessionSet(0)));
}

/// 5.5.1.2.8 d and e.
#[test]
fn a_repeated_request_lets_the_first_go_on_and_another_replaces_it() {
    assert!(matches!(Rig::authenticating(INITIAL).reaction(INITIAL), Reaction::Ignore));
    assert!(matches!(Rig::accepting().reaction(INITIAL), Reaction::RepeatAccept(_)));
    let other = INITIAL.replace("f070f070", "f070f0f0");
    assert!(matches!(Rig::authenticating(INITIAL).reaction(&other), Reaction::Register { .. }));
}

#[test]
fn a_ue_may_de_register_during_authentication() {
    let reaction = Rig::authenticating(INITIAL).reaction("7e004571000d0100f110f0ff00000000000010");
    assert!(matches!(reaction, Reaction::Deregister { authenticate: false, .. }));
}

#[test]
fn status_is_reported_and_not_answered() {
    for mut rig in [Rig::authenticating(INITIAL), Rig::registered()] {
        let reaction = rig.reaction("7e00646f");
        assert!(
            matches!(reaction, Reaction::Report { status: None, what } if what.contains("111"))
        );
    }
}

#[test]
fn a_routing_indicator_without_digits_is_served() {
    let request = INITIAL.replace("f110f0ff", "f110ffff");
    let identity = Rig::authenticating(&request).hear(&request).identity();
    assert!(
        matches!(identity, Some(MobileIdentity::Suci(suci)) if !suci.has_valid_routing_indicator())
    );
}

/// 5.5.2.3.5.
#[test]
fn our_de_registration_overtakes_an_update_and_a_service_request() {
    for request in [UPDATE, "7e004c110007f40041c2345678"] {
        let mut rig = Rig::registered();
        rig.send(NetworkDeregistrationRequest::new(DeregistrationType::from(NR)));
        assert_eq!(rig.hear(request).nature, Nature::Overtaken);
    }
}

/// 4.4.4.3, 5.5.1.2.8 b, 5.6.1.8 b and 7.4.
#[test]
fn what_cannot_be_trusted_or_read_gets_the_answer_that_is_due() {
    let mut rig = Rig::registered();
    assert_eq!(rig.hear_as_it_is(&hex::decode(UPDATE).unwrap()).nature, Nature::Untrusted);
    assert_eq!(reject_of(rig.reaction("7e004179")), "7e004460");
    assert_eq!(reject_of(rig.reaction("7e004c11")), "7e004d60");
    let Reaction::Report { status: Some(status), .. } = rig.reaction("7e007f") else { panic!() };
    assert_eq!(encoded(status), "7e006461");
    rig.network.deregister(NR);
    assert_eq!(reject_of(rig.reaction(UPDATE)), "7e00440a");
}

proptest! {
    #[test]
    fn no_message_causes_a_panic(kind in 0x41u8..0x70, rest in prop::collection::vec(any::<u8>(), 0..40)) {
        let mut rig = Rig::registered();
        rig.reaction(&format!("7e00{kind:02x}{}", hex::encode(&rest)));
        rig.answer(&format!("2e0101{:02x}{}", kind + 0x80, hex::encode(&rest)));
        prop_assert!(rig.network.amf[NR].is_registered());
    }
}
