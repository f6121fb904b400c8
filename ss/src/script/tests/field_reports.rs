//! What handsets have done to other 5G cores.

use std::sync::mpsc;

use nrss_identity::Plmn;
use nrss_nas::{
    AkaAlgorithm, AuthenticationFailure, AuthenticationResponse, Cause, IdentityResponse, KeySetId,
    Message, RegistrationKind, Suci, Usim,
};

use super::scripted::{PLAIN_REQUEST, ScriptedUe};
use crate::script::Test;
use crate::stop::Outcome;
use crate::verdict::Verdict::{Fail, Inconclusive, Pass};

fn encoded(message: impl Into<Message>) -> Option<Vec<u8>> {
    message.into().encode().ok()
}

/// A card's right answer to an identity or authentication request.
fn answer(usim: &Usim, message: &Message) -> Option<Vec<u8>> {
    match message {
        Message::IdentityRequest(_) => {
            encoded(IdentityResponse::new(Suci::conceal(&usim.imsi, None).unwrap()))
        }
        Message::AuthenticationRequest(request) => {
            let vector = usim.verify(request.rand?, request.autn?)?;
            encoded(AuthenticationResponse::new().res_star(vector.res_star(Plmn::TEST)))
        }
        _ => None,
    }
}

async fn authenticate(t: &mut Test) -> Outcome {
    t.registration().expect(RegistrationKind::INITIAL).await?;
    t.security().authenticate().await.map(drop)
}

/// What the network sends, up to SECURITY MODE COMMAND, to a UE that starts with `initial`.
fn sent_to(
    initial: &str,
    ue_file: &str,
    mut interject: impl FnMut(&Message) -> Option<Vec<u8>> + 'static,
) -> Vec<Message> {
    let (sender, sent) = mpsc::channel();
    let ue = ScriptedUe::new(Some(initial), move |message| {
        sender.send(message.clone()).unwrap();
        interject(message).or_else(|| answer(&Usim::default(), message))
    });
    let ending = ue.run(ue_file, async |t| {
        t.registration().expect_whole(RegistrationKind::INITIAL).await.map(drop)
    });
    ending.is(Fail, "no SECURITY MODE COMPLETE");
    sent.try_iter().collect()
}

/// An integrity-protected request with a 5G-GUTI and a container, of a context that we never had.
fn stale_request(ngksi: u8, container: &str) -> String {
    format!("7e013ed7e2ccad7e0041{ngksi}9000bf200f110020040c00023332e04f070f070710030{container}")
}

#[test]
fn a_lost_context_leads_to_identification_and_a_replay_whatever_the_container() {
    let null_ciphered = "7e004169000bf200f110020040c0002333100200402e04f070f0702f0201015200f11000000718010074000090530101";
    for container in [null_ciphered.to_owned(), "9c".repeat(48)] {
        let sent = sent_to(&stale_request(6, &container), "", |_| None);
        let names: Vec<&str> = sent.iter().map(Message::name).collect();
        assert_eq!(names, ["IDENTITY REQUEST", "AUTHENTICATION REQUEST", "SECURITY MODE COMMAND"]);
        assert!(hex::encode(sent[2].encode().unwrap()).ends_with("360102"));
    }
}

#[test]
fn the_ngksi_is_never_the_ues_and_changes_after_cause_71() {
    for in_use in [6, 0] {
        let mut objection = hex::decode("7e005947").ok();
        let object = move |message: &Message| {
            objection.take_if(|_| matches!(message, Message::AuthenticationRequest(_)))
        };
        let sent = sent_to(&stale_request(in_use, &"9c".repeat(48)), "", object);
        let [_, Message::AuthenticationRequest(first), Message::AuthenticationRequest(second), _] =
            &sent[..]
        else {
            panic!("{sent:?}");
        };
        assert_ne!(first.ngksi, second.ngksi);
        assert!(
            [first.ngksi, second.ngksi]
                .iter()
                .all(|ngksi| ![KeySetId(in_use), KeySetId::NONE].contains(ngksi))
        );
    }
}

#[test]
fn resynchronisation_reaches_any_sqn_and_is_tried_once() {
    let ue_file = format!(
        "[usim]\nalgorithm = 'milenage'\nk = '{}'\nopc = '{}'",
        "11".repeat(16),
        "22".repeat(16)
    );
    let card = |highest: u64, stubborn: bool| {
        let usim =
            Usim::new(Usim::default().imsi, [0x11; 16], AkaAlgorithm::Milenage { opc: [0x22; 16] });
        ScriptedUe::new(Some(PLAIN_REQUEST), move |message| {
            let Message::AuthenticationRequest(request) = message else { return None };
            if usim.verify(request.rand?, request.autn?)?.sqn > highest && !stubborn {
                return answer(&usim, message);
            }
            encoded(
                AuthenticationFailure::new(Cause::SYNCH_FAILURE)
                    .auts(usim.auts(request.rand?, highest)),
            )
        })
    };
    for highest in [0x0B60_4A81_ECA8, 0xF1E8_A523_A36D, 0x16F3_B3F7_0FC2] {
        card(highest, false).run(&ue_file, authenticate).is(Pass, "");
    }
    card(1 << 20, true).run(&ue_file, authenticate).is(Fail, "synch failure");
}

/// The test data of TS 33.501 C.4.3 and C.4.4.
#[test]
fn a_suci_is_opened_with_the_key_that_it_names() {
    let a = "7e00417900350100f1100071011eb2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa872e04f070f070";
    let b = "7e00417900360100f110f0ff021b039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac7dae96aa30a4d2e04f070f070";
    let keys = "[usim]\nimsi = '00101001002086'\nsuci_keys = [\n\
        { profile = 'A', id = 30, private_key = 'c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d' },\n\
        { profile = 'B', id = 27, private_key = 'f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda' }]";
    let admit =
        async |t: &mut Test| t.registration().expect(RegistrationKind::INITIAL).await.map(drop);
    for request in [a, b] {
        ScriptedUe::new(Some(request), |_| None).run(keys, admit).is(Pass, "");
    }
    ScriptedUe::new(Some(b), |_| None)
        .run("", admit)
        .is(Inconclusive, "scheme 2, key identifier 27");
}

#[test]
fn security_capabilities_are_replayed_at_their_own_length() {
    for capability in ["02f070", "04f070f0f0", "088020000000000000"] {
        let request = PLAIN_REQUEST.replace("2e02f070", &format!("2e{capability}"));
        let sent = sent_to(&request, "pixit.px_NAS_5GC_CipheringAlgorithm = 0", |_| None);
        assert_eq!(hex::encode(sent[1].encode().unwrap()), format!("7e005d0200{capability}360102"));
    }
}

#[test]
fn a_ue_that_never_comes_gets_the_hint_of_the_forbidden_list() {
    let mut absent = ScriptedUe::new(None, |_| None);
    absent.events.clear();
    absent.run("", authenticate).is(Inconclusive, "forbidden PLMN list");
}

#[test]
fn silence_after_rrc_setup_is_reported_as_that() {
    ScriptedUe::new(None, |_| None)
        .run("", authenticate)
        .is(Inconclusive, "RRCSetup was sent but not completed");
}

#[test]
fn a_request_without_keys_is_plain_and_a_malformed_ie_is_not_absent() {
    let run = |request: String| {
        ScriptedUe::new(Some(&request), |_| None)
            .run("allow = ['non-cleartext-ies']", async |t| t.storage().expect_without_past().await)
    };
    run(PLAIN_REQUEST.to_owned()).is(Pass, "");
    run(format!("7e010000000000{PLAIN_REQUEST}")).is(Fail, "security header type");
    run(format!("{PLAIN_REQUEST}52aaaaaa000001"))
        .is(Fail, "last visited registered TAI: expected absent");
    run(format!("{PLAIN_REQUEST}770001f2")).is(Fail, "additional GUTI: expected absent");
}
