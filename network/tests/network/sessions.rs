//! TS 24.501 5.4.5, and clauses 6 and 7.

use nrss_nas::SessionBody;
use nrss_network::{Reaction, SessionAnswer};

use crate::rig::{NR, Rig, encoded, sent};

/// 6.4.1.3: its one QoS rule has no packet filter.
#[test]
fn an_unstructured_session_has_no_filter_and_no_address() {
    let answer = Rig::registered().answers("7e00670100072e0101c1ffff94120181250403696f74").pop();
    let message = answer.and_then(sent).unwrap();
    let octets = hex::encode(message.encode().unwrap());
    assert!(octets.starts_with("2e0101c214000601000330"), "{octets}");
    assert!(
        matches!(message.body, SessionBody::PduSessionEstablishmentAccept(it) if it.address.is_none())
    );
}

/// 6.4.2.6, 6.4.3.6 and 7.3.
#[test]
fn each_wrong_identity_gets_its_cause() {
    for (request, answer) in [
        ("2e0502c9", "2e0502ca2b"),
        ("2e0503d1", "2e0503d22b"),
        ("2e0100d1", "2e0100d651"),
        ("2e0107d4", "2e0107d62f"),
        ("2e0204c1", "2e0204c360"),
    ] {
        assert_eq!(Rig::registered().answer(request).as_deref(), Some(answer), "{request}");
    }
}

#[test]
fn a_release_is_commanded_again_until_it_is_complete() {
    let mut rig = Rig::registered();
    for _ in 0..2 {
        assert_eq!(rig.answer("2e0102d1").as_deref(), Some("2e0102d324"));
    }
    assert_eq!((rig.answer("2e0102d4"), rig.network.smf.ids(NR).count()), (None, 0));
    assert_eq!(rig.answer("2e0103d1").as_deref(), Some("2e0103d22b"));
}

/// 5.4.5.2.3 and 9.11.3.39.
#[test]
fn each_request_in_a_container_of_multiple_payloads_is_answered() {
    let entry = |id: u8| format!("000e211201{id:02x}8001012e{id:02x}{id:02x}c1ffff91");
    let answers = Rig::registered().answers(&format!("7e00670f002102{}{}", entry(2), entry(3)));
    let accepted = |answer| if let SessionAnswer::Accept(it) = answer { it.session } else { 0 };
    assert_eq!(answers.into_iter().map(accepted).collect::<Vec<_>>(), [2, 3]);
}

/// 5.4.5.2.5 and 5.4.5.3.2.
#[test]
fn a_request_for_a_slice_that_is_not_allowed_comes_back_unforwarded() {
    let reaction = Rig::registered().reaction("7e00670100072e0202c1ffff91120281220107");
    let Reaction::Forward { sessions, mut answers, .. } = reaction else { panic!("{reaction:?}") };
    assert!(sessions.is_empty());
    assert_eq!(encoded(answers.remove(0)), "7e00680100072e0202c1ffff911202585a");
}

/// 6.4.2.3 and 6.4.2.4.
#[test]
fn a_modification_is_commanded_unless_it_asks_for_other_qos() {
    let mut rig = Rig::registered();
    assert_eq!(rig.answer("2e0105c9b1").as_deref(), Some("2e0105cb80"));
    assert_eq!(rig.answer("2e0105cc"), None);
    assert_eq!(rig.answer("2e0105cc").as_deref(), Some("2e0105d62f"));
    assert_eq!(rig.answer("2e0106c9790006022041010101").as_deref(), Some("2e0106ca25"));
}

#[test]
fn a_session_has_the_terms_of_its_dnn_and_another_dnn_can_be_rejected() {
    let (mut rig, mut terms) = (Rig::registered(), nrss_network::Terms::default());
    (terms.ipv4_pool, terms.mtu, terms.uplink_mbps) = ([172, 20, 0, 0].into(), 1300, 3);
    let network = &mut rig.network.smf.data_network;
    (network.named, network.others) = (vec![("LAB".into(), terms)], None);
    let mut answer = |dnn: &str| {
        let transport = format!("7e006701000e2e0202c1ffff917b000480001000120281250403{dnn}");
        hex::encode(rig.answers(&transport).pop().and_then(sent).unwrap().encode().unwrap())
    };
    assert_eq!(answer("696f74"), "2e0202c31b");
    let accept = answer("6c6162");
    for part in ["0600c8060003", "290501ac140003", "0010020514"] {
        assert!(accept.contains(part), "{part} in {accept}");
    }
}

/// TS 38.331 5.3.1.2.
#[test]
fn a_drb_identity_is_used_once_under_one_key() {
    let mut connection = nrss_network::Connection::default();
    let mut cycle = || connection.add_drb(1).inspect(|_| _ = connection.remove_drb(1));
    assert_eq!(std::iter::from_fn(&mut cycle).take(99).collect::<Vec<_>>(), Vec::from_iter(1..=29));
    connection.change_key(nrss_nas::Key([1; 32]));
    assert_eq!(connection.add_drb(1), Some(1));
}
