//! SIP beside a script.

use std::time::Duration;

use nrss_ims::{PORT, Registrar};
use nrss_nas::Access;

use super::reference::with_reference_ue;
use crate::script::{Test, state};
use crate::stop::Outcome;
use crate::world::{Packet, executor};

/// Each REGISTER makes six records, so that together they are more than a case may have.
const FLOOD: u32 = 4000;

#[test]
fn a_flood_of_sip_neither_ends_nor_holds_up_a_script() {
    let script = async |t: &mut Test| -> Outcome {
        state::connected(t).await?;
        let (world, began) = (t.peer.world.clone(), t.now());
        executor::spawn(&t.peer.world, async move {
            for number in 0..FLOOD {
                let defect = if number % 8 == 0 { "no colon\r\n" } else { "" };
                let request = format!(
                    "REGISTER sip:a SIP/2.0\r\nv: a\r\nf: a\r\nt: a\r\ni: a\r\nCSeq: {number} REGISTER\r\n{defect}\
                    Security-Client: ipsec-3gpp;alg=hmac-md5-96;spi-c=1;spi-s=2;port-c=3;port-s=4\r\n\r\n"
                );
                let (from, to) =
                    (([10, 45, 0, 2], PORT).into(), (Registrar::ADDRESS.0, PORT).into());
                let sdu = nrss_ip::udp(from, to, request.as_bytes());
                world.port(Access::ThreeGpp).data.deliver(Packet { session: Some(1), sdu });
                world.clock.until(world.clock.now() + Duration::from_millis(4), &|| false).await;
            }
        });
        t.wait(Duration::from_secs(1)).await?;
        t.release().await?;
        assert!(t.now() < began + Duration::from_secs(7));
        t.wait(Duration::from_secs(15)).await?;
        assert_eq!(t.world().network().upf.traffic.uplink, u64::from(FLOOD));
        assert!(!t.world().journal.is_full());
        assert!(
            t.world().journal.has_finding(
                "IMS refused something of the UE's: a line of its header is malformed"
            )
        );
        Ok(())
    };
    with_reference_ue(script).unwrap();
}
