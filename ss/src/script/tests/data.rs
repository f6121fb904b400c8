//! The user plane, from the host behind the reference UE.

use std::time::Duration;

use nrss_nas::{Access, PduAddress, RegistrationKind};

use super::reference::{case, on_profile, with_reference_ue};
use crate::control::Action;
use crate::script::{Test, state};
use crate::services;
use crate::stop::Outcome;

const A_WHILE: Duration = Duration::from_secs(5);

fn packet_for_ue(t: &Test) -> Outcome<Vec<u8>> {
    let address: Option<PduAddress> = t.world().bench.behind_ue(|ue| ue.address())?;
    Ok(nrss_network::echo_reply(address.unwrap(), b"data"))
}

#[test]
fn a_packet_goes_each_way_over_nr_and_over_wlan() {
    for id in ["registration", "wlan-registration"] {
        let script = async |t: &mut Test| -> Outcome {
            state::off(t).await?;
            t.ue().switch_on().await?;
            t.registration().expect(RegistrationKind::INITIAL).await?;
            t.security().secure().await?;
            t.registration().accept().await?;
            t.registration().complete().await?;
            t.wait(A_WHILE).await?;
            let (world, packet) = (t.peer.world.clone(), packet_for_ue(t)?);
            let claim = t.peer.port().data.claim(|_| true);
            world.bench.behind_ue(|ue| ue.send_packet(packet.clone(), world.clock.now()))?;
            world.network().take_downlink(packet.clone(), t.now());
            t.wait(A_WHILE).await?;
            assert_eq!(claim.inbox().take().map(|it| it.sdu).as_ref(), Some(&packet), "{id}");
            assert_eq!(world.bench.behind_ue(|ue| ue.next_packet())?, Some(packet), "{id}");
            Ok(())
        };
        on_profile("direct", case(id), |link| link, script).unwrap();
    }
}

#[test]
fn downlink_data_pages_an_idle_ue_only_if_the_script_asks() {
    for asks in [false, true] {
        let script = async |t: &mut Test| -> Outcome {
            state::idle(t).await?;
            let (world, packet) = (t.peer.world.clone(), packet_for_ue(t)?);
            if asks {
                services::page_for_data(&world);
            }
            world.network().take_downlink(packet.clone(), t.now());
            t.wait(4 * A_WHILE).await?;
            assert_eq!(world.bench.behind_ue(|ue| ue.next_packet())?, asks.then_some(packet));
            assert_eq!(world.network().upf.traffic.dropped, u64::from(!asks));
            Ok(())
        };
        with_reference_ue(script).unwrap();
    }
}

/// TS 38.331 5.3.1.2.
#[test]
fn a_session_that_is_established_again_gets_a_new_drb() {
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        let mut seen = Vec::new();
        for _ in 0..3 {
            for action in [Action::OpenExtraPduSession, Action::CloseExtraPduSession] {
                t.ue().trigger(action).await?;
                t.wait(A_WHILE).await?;
                seen.extend(t.connection(|ours| ours.drbs.get(&2).copied())?);
            }
        }
        assert_eq!(seen, [2, 3, 4]);

        // The last DRB outlives its session, since SRB2 needs one.
        let world = t.peer.world.clone();
        for command in [&b"AT+CGACT=0,1\r"[..], b"AT+CGACT=1,1\r"] {
            world.bench.behind_ue(|ue| ue.at_input(command, world.clock.now()))?;
            t.wait(A_WHILE).await?;
        }
        assert_eq!(world.network().smf.ids(Access::ThreeGpp).collect::<Vec<_>>(), [1]);
        assert_eq!(t.connection(|ours| ours.drbs.clone())?, [(1, 5)].into());
        Ok(())
    };
    with_reference_ue(script).unwrap();
}
