//! TS 38.523-1 9.1.6.1.1: procedures of the network that collide with a switch-off.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.6.1.1",
    title: "UE-initiated de-registration: switch off, abnormal, collision with de-registration and a 5GMM common procedure",
    purposes: &[
        Purpose {
            text: "The UE de-registers when it is switched off",
            checks: &["2", "9"],
            faults: &[(Fault::SilentSwitchOff, "2")],
        },
        Purpose {
            text: "Meanwhile it ignores the network's DEREGISTRATION REQUEST",
            checks: &["4"],
            faults: &[(Fault::AcceptWhileSwitchingOff, "4")],
        },
        Purpose {
            text: "Meanwhile it ignores IDENTITY REQUEST",
            checks: &["11"],
            faults: &[(Fault::IdentifyWhileSwitchingOff, "11")],
        },
    ],
    needs: &[Need::SwitchOff],
    air_seconds: 25,
    preamble: &state::connected,
    body: &body,
    ..Case::USUAL
};

/// T3522 and T3570.
const ANSWER_TIME: Timer = Timer::seconds(6);
/// Less than the eight retransmissions after which the UE's RLC gives up.
const WITHHOLDING_TIME: Duration = Duration::from_millis(250);

async fn body(t: &mut Test) -> Outcome {
    t.disallow(Allowance::NoSwitchOffDeregistration);
    t.step("0-1").departs("Acknowledgements are withheld from DEREGISTRATION REQUEST on, so that a phone can leave IMS first");
    t.ue().trigger(Action::SwitchOff).await?;
    hold_ue(t.step("2").check(TP1)).await?;
    t.step("3").deregistration().by_network(false).await?;
    let heard = let_ue_go(t.step("3A")).await?;
    expect_no_answer::<NetworkDeregistrationAccept>(t.step("4").check(TP2), heard).await?;
    t.step("5").release().await?;
    t.ue().let_switch_off().await?;

    t.step("6").ue().switch_on().await?;
    t.step("7").registration().run().await?;
    t.step("7A-8").ue().trigger(Action::SwitchOff).await?;
    hold_ue(t.step("9").check(TP1)).await?;
    t.step("10").send(IdentityRequest::new(IdentityType::IMEI)).await?;
    let heard = let_ue_go(t.step("10A")).await?;
    expect_no_answer::<IdentityResponse>(t.step("11").check(TP3), heard).await?;
    t.step("12").release().await?;
    t.ue().let_switch_off().await?;
    t.step("13a1-13a4")
        .departs("Not run: nrss takes pc_USIM_Removal as false, since no control removes a USIM");
    Ok(())
}

/// A UE may go off as soon as its request is acknowledged, so that is put off.
async fn hold_ue(t: &mut Test) -> Outcome {
    // It was told to go off, so the end of its connection does not excuse its silence.
    if t.is_connected() {
        t.let_ue_release();
    }
    t.deregistration().expect(true).await?;
    t.rrc().withhold_acknowledgements(true)?;
    t.deregistration().take_as_done();
    t.let_ue_release();
    Ok(())
}

/// Tells whether the UE has acknowledged our message meanwhile.
async fn let_ue_go(t: &mut Test) -> Outcome<bool> {
    let heard = t.rrc().await_delivery(WITHHOLDING_TIME).await?;
    t.rrc().withhold_acknowledgements(false)?;
    Ok(heard || t.rrc().await_delivery(WITHHOLDING_TIME).await?)
}

async fn expect_no_answer<M: MessageKind>(t: &mut Test, heard: bool) -> Outcome {
    t.expect_none::<M>(ANSWER_TIME.shortest()).await?;
    if !heard {
        t.cannot_check("the UE went off before it had our message; switch it off in a way that lets it wait for RLC, such as AT+CFUN=0");
    }
    Ok(())
}
