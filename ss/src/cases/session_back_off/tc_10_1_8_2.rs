//! TS 38.523-1 10.1.8.2: with T3585 deactivated, the UE asks for no PDU session in the slice until
//! it is switched off, or gets a command for another session of that slice.

use super::{IN_SLICE, refuse};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.8.2",
    title: "Maximum number of PDU sessions: back-off timer deactivated",
    purposes: &[
        Purpose {
            text: "The UE requests no session in the slice",
            checks: &["5"],
            faults: &[(Fault::IgnoreDeactivatedBackOff, "5")],
        },
        Purpose {
            text: "The UE requests one after switch-off",
            checks: &["9-11"],
            faults: &[(Fault::KeepDeactivatedBackOff, "9-11")],
        },
        Purpose {
            text: "The UE requests one after a command for a session of the slice",
            checks: &["15-16", "26-28"],
            faults: &[(Fault::BackOffDespiteCommand, "15-16")],
        },
    ],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    air_seconds: 25,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

const ANOTHER: Wish = Wish::SECOND.in_slice(1);
const DEACTIVATED: Option<GprsTimer3> = Some(GprsTimer3::DEACTIVATED);

async fn body(t: &mut Test) -> Outcome {
    let back_off = refuse(t.step("1-3"), IN_SLICE, DEACTIVATED).await?;
    t.step("5").check(TP1).sessions().expect_withheld(IN_SLICE, 15, back_off).await?;
    t.step("6").release().await?;
    t.step("7-8").ue().restart_on(A).await?;
    t.registration().run().await?;
    let session = t.step("9-11").check(TP2).sessions().open(IN_SLICE).await?;
    refuse(t, ANOTHER, DEACTIVATED).await?;
    t.step("13-14").departs("The suite modifies the UE's first session. Here it is that of step 9, as only one for which the UE named the slice ends the back-off (TS 24.501 6.3.2.3)");
    t.sessions().modify(session, 0, PduSessionModificationCommand::new()).await?;
    refuse(t.step("15-16").check(TP3), ANOTHER, DEACTIVATED).await?;
    if t.settings().ue.pics.session_eap {
        t.step("18-19").sessions().authenticate(session).await?;
        let success =
            PduSessionAuthenticationResult::new().eap(Eap::new(0, EapBody::Success).encode());
        t.step("20").sessions().tell(session, success.into()).await?;
        refuse(t.step("21-23").check(TP3), ANOTHER, DEACTIVATED).await?;
    }
    t.step("24-25").sessions().release(session).await?;
    t.step("26-28").check(TP3).sessions().open(ANOTHER).await.map(drop)
}
