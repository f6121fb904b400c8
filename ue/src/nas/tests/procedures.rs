//! Rules that no test case exercises.

use nrss_identity::Plmn;
use nrss_nas::*;

use super::core::{ABBA, Core, GUTI, TAI};
use crate::Settings;
use crate::access::Event;

#[test]
fn the_second_access_waits_and_then_shares_the_identity_and_the_keys() {
    let mut core = Core::new(Settings::default(), 1);
    core.tell(Event::Coverage(Some(TAI)));
    core.access = Access::NonThreeGpp;
    core.tell(Event::Coverage(Some(TAI)));
    assert_eq!(core.poll(), None);
    core.access = Access::ThreeGpp;
    core.register();

    core.access = Access::NonThreeGpp;
    let request: RegistrationRequest = core.expect();
    assert_eq!(request.registration_type.kind, RegistrationKind::INITIAL);
    assert_eq!((request.identity, request.ngksi), (GUTI.into(), KeySetId(0)));
    let counts = Access::ALL.map(|access| core.context.as_ref().unwrap().uplink_count(access));
    assert_eq!(counts, [3, 1]);
    core.send(core.accept());
    let session = core.expect_session();
    core.grant(&session);
    assert_eq!(session.session, 2);

    core.access = Access::ThreeGpp;
    assert_eq!(core.sessions(), [1]);
}

#[test]
fn eap_may_end_in_the_security_mode_command_on_either_access() {
    for (access, succeeds) in Access::ALL.into_iter().flat_map(|one| [(one, true), (one, false)]) {
        let mut core = Core::new(Settings::default(), 1);
        core.access = access;
        core.tell(Event::Coverage(Some(TAI)));
        core.expect::<RegistrationRequest>();
        let vector = core.vector();
        let keys = EapKeys::new(&vector, Plmn::TEST, &core.nas.shared.usim.imsi);
        let network_name = serving_network_name(Plmn::TEST);
        let challenge = EapBody::Challenge { rand: vector.rand, autn: vector.autn, network_name };
        let packet = keys.sign(&Eap::new(1, challenge));
        core.send_plain(AuthenticationRequest::new(KeySetId(0), ABBA).eap(packet));
        assert!(keys.verifies(&core.expect::<AuthenticationResponse>().eap.unwrap()));

        let outcome = Eap::new(1, if succeeds { EapBody::Success } else { EapBody::Failure });
        core.secure(&keys.k_ausf, Core::security_mode_command().eap(outcome.encode()).abba([0, 1]));
        if succeeds {
            core.expect::<SecurityModeComplete>();
        } else {
            core.context = None;
            core.expect::<SecurityModeReject>();
        }
    }
}

#[test]
fn an_update_requests_the_slice_of_each_session() {
    let mut core = Core::new(Settings::default(), 1);
    core.register();
    core.send(ConfigurationUpdateCommand::new().register().configured_nssai(Nssai::of([4, 5])));
    core.release();
    assert_eq!(core.expect::<RegistrationRequest>().requested_nssai, Some(Nssai::of([1, 4, 5])));
}

#[test]
fn the_name_on_the_card_comes_before_the_networks() {
    for (on_card, shown) in [(None, "Network"), (Some("Card"), "Card")] {
        let card_network_name = on_card.map(str::to_owned);
        let mut core = Core::new(Settings { card_network_name, ..Settings::default() }, 1);
        core.register();
        core.send(ConfigurationUpdateCommand::new().full_name("Network"));
        let mut port = crate::at::AtPort::default();
        b"AT+COPS?\r".iter().for_each(|byte| _ = port.receive(*byte, &mut core.nas));
        let answer = String::from_utf8(port.take_output(core.nas.now())).unwrap();
        assert!(answer.contains(&format!("+COPS: 0,0,\"{shown}\"")), "{answer}");
    }
}
