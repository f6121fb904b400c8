//! Short messages between a script and the reference UE.

use std::time::Duration;

use nrss_nas::Access;
use nrss_nas::sms::{ControlBody, Relay, RelayBody};

use super::reference::{case, with_reference_ue};
use crate::control::Action;
use crate::script::{Test, sms, state};
use crate::stop::Outcome;
use crate::world::executor;

fn compose(text: &str) -> Action {
    Action::SendSms { to: sms::correspondent(), text: text.to_owned() }
}

#[test]
fn a_script_takes_the_place_of_the_smsf_and_linked_messages_have_one_last_acknowledgement() {
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        let (claim, mut transactions) = (t.sms().claim(), Vec::new());
        t.ue().trigger(compose(&"a".repeat(400))).await?;
        for _ in 0..3 {
            let data = t.sms().expect_control(&claim).await?;
            let ControlBody::Data(rpdu) = &data.body else { panic!("{data:?}") };
            let answer = Relay::decode(rpdu).unwrap().reply(RelayBody::Ack(None)).encode().unwrap();
            t.sms().send_control(&data.reply(ControlBody::Ack)).await?;
            t.sms().send_control(&data.reply(ControlBody::Data(answer))).await?;
            transactions.push(data.transaction.value);
        }
        assert_eq!(t.sms().expect_control(&claim).await?.body, ControlBody::Ack);
        assert_eq!(transactions, [0, 1, 2]);
        assert!(!t.world().network().smsf.centre.has_unread());
        Ok(())
    };
    with_reference_ue(script).unwrap();
}

#[test]
fn a_stream_of_sound_and_broken_messages_does_not_disturb_a_case() {
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        let claim = t.sms().claim();
        t.ue().trigger(compose("hi")).await?;
        t.peer.wait_for(t.response_time(), &|| claim.inbox().has_any()).await?;
        let (sample, world) = (claim.inbox().take().unwrap(), t.shared_world());
        t.peer.port().sms.give_back(claim);
        t.peer.port().sms.deliver(sample.clone());
        t.ue().finish_action().await?;
        executor::spawn(&t.shared_world(), async move {
            for count in 0.. {
                world.clock.until(world.clock.now() + Duration::from_millis(100), &|| false).await;
                let mut payload = sample.clone();
                payload.octets[count % sample.octets.len()] ^= (count / 7) as u8;
                payload.connection = world.lines.made();
                if world.network().allows_sms(Access::ThreeGpp) {
                    world.port(Access::ThreeGpp).sms.deliver(payload);
                }
            }
        });
        case("9.1.4.1").body.run(t).await?;
        assert!(t.world().journal.has_finding("an SMS of the UE's was refused: malformed CP-DATA"));
        Ok(())
    };
    with_reference_ue(script).unwrap();
}
