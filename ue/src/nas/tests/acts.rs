//! Each act, and what the UE makes of a correct answer.

use std::collections::BTreeSet;

use nrss_nas::*;

use super::core::{Core, TAI};
use crate::access::{Command, Event};
use crate::nas::agenda::{Agenda, Occasion};
use crate::{Act, Settings};

/// Registers a UE with one session, and then makes `act` due.
fn before(act: Act, is_connected: bool) -> Core {
    let mut core = Core::new(Settings::default(), 1);
    core.register();
    if !is_connected {
        core.release();
    }
    make_due(&mut core, act, Occasion::Signalling);
    core
}

fn make_due(core: &mut Core, act: Act, occasion: Occasion) {
    core.nas.shared.agenda = Agenda::new(&[act], 1);
    (0..u8::MAX).for_each(|_| core.nas.shared.agenda.count(occasion, core.nas.now()));
}

#[track_caller]
fn first<M: TryFrom<Message, Error = Message>>(core: &mut Core) -> M {
    M::try_from(core.wait(11).expect("the UE does not act")).unwrap()
}

fn first_session_message(core: &mut Core) -> SessionMessage {
    first::<UlNasTransport>(core).session_message().unwrap().unwrap()
}

#[track_caller]
fn assert_at_rest(mut core: Core, act: Act, sessions: &[u8]) {
    assert_eq!(core.wait(200), None);
    assert_eq!(core.nas.acts_done(), [act]);
    assert_eq!(core.sessions(), sessions);
}

fn one(session: u8) -> SessionSet {
    [session].into_iter().collect()
}

#[test]
fn updates_carry_their_reason_from_either_mode() {
    for is_connected in [false, true] {
        for act in [Act::ChangeUsageSetting, Act::RequestMico] {
            let mut core = before(act, is_connected);
            let request: RegistrationRequest = first(&mut core);
            assert_eq!(request.registration_type.kind, RegistrationKind::MOBILITY);
            assert_eq!(request.mico.is_some(), act == Act::RequestMico);
            let setting = (act == Act::ChangeUsageSetting).then_some(UsageSetting::DATA_CENTRIC);
            assert_eq!(request.usage_setting, setting);
            core.send(core.accept());
            assert_at_rest(core, act, &[1]);
        }
    }
}

#[test]
fn an_update_with_data_waits_for_idle_mode() {
    let mut core = before(Act::UpdateWithData, true);
    assert_eq!(core.wait(60), None);
    core.release();
    let request: RegistrationRequest = core.expect();
    assert_eq!((request.uplink_data_status, request.session_status), (Some(one(1)), Some(one(1))));
    core.send(core.accept().session_status(one(1)).reactivation_result(SessionSet(0)));
    assert_at_rest(core, Act::UpdateWithData, &[1]);
}

#[test]
fn no_act_is_done_while_t3346_runs() {
    let mut core = before(Act::ChangeUsageSetting, false);
    core.tell(Event::Paged);
    core.expect::<ServiceRequest>();
    core.send(ServiceReject::new(Cause::CONGESTION).t3346(std::time::Duration::from_secs(60)));
    core.release();
    assert_eq!(core.wait(59), None);
    first::<RegistrationRequest>(&mut core);
}

#[test]
fn a_command_to_register_outlives_the_update_that_it_crossed() {
    let mut core = before(Act::ChangeUsageSetting, true);
    first::<RegistrationRequest>(&mut core);
    core.send(ConfigurationUpdateCommand::new().register());
    core.send(core.accept());
    core.release();
    core.expect::<RegistrationRequest>();
}

/// Gives the REGISTRATION REQUEST, and challenges it.
fn challenged(act: Act) -> (Core, RegistrationRequest) {
    let mut core = Core::new(Settings::default(), 1);
    make_due(&mut core, act, Occasion::Challenge);
    core.tell(Event::Coverage(Some(TAI)));
    let request = core.expect();
    core.challenge();
    (core, request)
}

#[test]
fn a_repeated_request_is_the_same_and_the_registration_goes_on() {
    let (mut core, request) = challenged(Act::RepeatRegistration);
    assert_eq!(core.expect::<RegistrationRequest>(), request);
    let session = core.finish_registration();
    core.grant(&session);
    assert_at_rest(core, Act::RepeatRegistration, &[1]);
}

#[test]
fn the_ue_registers_again_after_its_deregistration_is_accepted() {
    let (mut core, registration) = challenged(Act::DeregisterInAuthentication);
    let request: DeregistrationRequest = core.expect();
    assert_eq!(request.identity, registration.identity);
    assert!(!request.deregistration_type.switch_off);
    core.expect::<AuthenticationResponse>();
    assert_eq!(core.wait(5), None);
    core.send_plain(DeregistrationAccept::new());
    assert_eq!(core.wait(5), None);
    core.release();
    core.register();
    assert_at_rest(core, Act::DeregisterInAuthentication, &[1]);
}

#[test]
fn a_status_needs_a_connection() {
    let mut core = before(Act::SendStatus, false);
    assert_eq!(core.wait(60), None);
    let mut core = before(Act::SendStatus, true);
    let status = Message::from(first::<MobilityStatus>(&mut core));
    assert_eq!(status.encode().unwrap(), [0x7E, 0x00, 0x64, 0x6F]);
    assert_at_rest(core, Act::SendStatus, &[1]);
}

#[test]
fn data_is_sent_once_or_given_up() {
    for has_bearer in [true, false] {
        let mut core = before(Act::SendData, false);
        let request: ServiceRequest = first(&mut core);
        assert_eq!(request.service_type, ServiceType::DATA);
        assert_eq!(request.uplink_data_status, Some(one(1)));
        let (working, failed) =
            if has_bearer { (one(1), SessionSet(0)) } else { (SessionSet(0), one(1)) };
        core.tell(Event::UserPlane(working));
        core.send(ServiceAccept::new().reactivation_result(failed));
        assert_eq!(core.wait(60), None);
        assert_eq!(core.packets.len(), usize::from(has_bearer));
        for packet in &core.packets {
            let words =
                packet[..20].chunks(2).map(|word| u32::from(word[0]) << 8 | u32::from(word[1]));
            assert_eq!((packet.len(), words.sum::<u32>() % 0xFFFF), (28, 0));
        }
    }
}

#[test]
fn a_session_is_opened_from_idle_mode_after_a_service_request() {
    let mut core = before(Act::OpenSession, false);
    assert_eq!(first::<ServiceRequest>(&mut core).service_type, ServiceType::SIGNALLING);
    core.send(ServiceAccept::new());
    let request = core.expect_session();
    core.grant(&request);
    assert_at_rest(core, Act::OpenSession, &[1, 2]);
}

#[test]
fn an_unstructured_session_needs_no_packet_filter() {
    let mut core = before(Act::OpenUnstructuredSession, true);
    let request = first_session_message(&mut core);
    let SessionBody::PduSessionEstablishmentRequest(asked) = &request.body else { panic!() };
    assert_eq!((asked.session_type, &asked.options), (Some(SessionType::UNSTRUCTURED), &None));
    let (rule, ambr) = ([1, 0, 3, 0x30, 255, 1], [5, 0, 4, 5, 0, 4]);
    core.answer(
        &request,
        PduSessionEstablishmentAccept::new(SessionType::UNSTRUCTURED, 1, rule, ambr),
    );
    assert_at_rest(core, Act::OpenUnstructuredSession, &[1, 2]);
}

#[test]
fn two_requests_share_a_container_and_so_may_their_answers() {
    let mut core = before(Act::MultiplePayloads, true);
    let transport: UlNasTransport = first(&mut core);
    assert_eq!((transport.payload_type.0, transport.payload[0]), (15, 2));
    let (mut entries, mut answers) = (&transport.payload[1..], vec![2]);
    for (session, dnn) in [(2, b"supl"), (3, b"fota")] {
        let (entry, rest) = entries[2..].split_at(entries[1].into());
        let ies = [&[0x31, 0x12, 1, session, 0x80, 1, 1, 0x25, 5, 4], &dnn[..]].concat();
        let request = SessionMessage::decode(entry.strip_prefix(&ies[..]).unwrap()).unwrap();
        let SessionBody::PduSessionEstablishmentRequest(asked) = &request.body else { panic!() };
        let accept = PduSessionEstablishmentAccept::granting(asked, session, 1, "internet");
        let accept = request.reply(accept).encode().unwrap();
        answers.extend([0, accept.len() as u8 + 4, 0x11, 0x12, 1, session]);
        answers.extend(accept);
        entries = rest;
    }
    assert!(entries.is_empty());
    for length in 1..answers.len() {
        let cut = DlNasTransport::new(PayloadType(15), &answers[..length]);
        assert!(crate::nas::payloads::unpack(cut).len() < 2);
    }
    core.send(DlNasTransport::new(PayloadType(15), answers));
    assert_at_rest(core, Act::MultiplePayloads, &[1, 2, 3]);
}

#[test]
fn the_ue_releases_its_session() {
    let mut core = before(Act::ReleaseSession, true);
    let request = first_session_message(&mut core);
    assert_eq!((request.session, request.body.name()), (1, "PDU SESSION RELEASE REQUEST"));
    core.answer(&request, PduSessionReleaseCommand::new(SessionCause::REGULAR_DEACTIVATION));
    assert_eq!(core.expect_session().body.name(), "PDU SESSION RELEASE COMPLETE");
    assert_at_rest(core, Act::ReleaseSession, &[]);
}

#[test]
fn cause_43_ends_a_session_that_the_network_does_not_have() {
    let cause = SessionCause::INVALID_SESSION_IDENTITY;
    let rejects: [(_, _, SessionBody); 2] = [
        (
            Act::ModifyUnknownSession,
            "MODIFICATION",
            PduSessionModificationReject::new(cause).into(),
        ),
        (Act::ReleaseUnknownSession, "RELEASE", PduSessionReleaseReject::new(cause).into()),
    ];
    for (act, procedure, reject) in rejects {
        let mut core = before(act, true);
        let request = first_session_message(&mut core);
        assert_eq!(request.session, 2);
        assert_eq!(request.body.name(), format!("PDU SESSION {procedure} REQUEST"));
        core.answer(&request, reject);
        assert_at_rest(core, act, &[1]);
    }
}

#[test]
fn a_blank_card_has_the_routing_indicator_ffff() {
    let settings = Settings { acts: vec![Act::BlankRoutingIndicator], ..Settings::default() };
    let mut core = Core::new(settings, 1);
    core.tell(Event::Coverage(Some(TAI)));
    let Some(Command::Connect { nas: request, .. }) = core.nas.next_command(core.access) else {
        panic!()
    };
    assert_eq!(request[6..14], [0x01, 0x00, 0xF1, 0x10, 0xFF, 0xFF, 0, 0]);
}

#[test]
fn the_seed_spreads_an_act_over_a_case_and_repeats_it() {
    let moment = |seed| {
        let mut core = Core::new(Settings::default(), 1);
        core.register();
        core.nas.shared.agenda = Agenda::new(&[Act::SendStatus], seed);
        (0..50).position(|_| {
            core.send(ConfigurationUpdateCommand::new());
            core.wait(11).is_some()
        })
    };
    let moments: Vec<_> = (1..=20).map(|seed| moment(seed).unwrap()).collect();
    assert!(moments.iter().collect::<BTreeSet<_>>().len() >= 7, "{moments:?}");
    assert!(moments.iter().any(|at| *at < 2) && moments.iter().any(|at| *at > 12), "{moments:?}");
    assert_eq!(moment(20), Some(moments[19]));
}

#[test]
fn the_manual_names_every_act() {
    let manual = include_str!("../../../../docs/reference-ue.md");
    for act in Act::ALL {
        assert!(manual.contains(&format!("| `{act}` | {} |", act.clause())), "{act}");
        assert_eq!(act.name().parse(), Ok(*act));
    }
}
