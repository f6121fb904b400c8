//! TS 38.523-1 9.2.5.1.2: allowed and rejected NSSAI over non-3GPP access.

use nrss_identity::Tai;

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.2.5.1.2",
    title: "Initial registration over non-3GPP access: NSSAI handling",
    follows: Follows::Text,
    purposes: &[
        Purpose {
            text: "The UE replaces its allowed NSSAI with the one that it is given",
            checks: &["11"],
            faults: &[(Fault::KeepFirstSlices, "11")],
        },
        Purpose {
            text: "The UE stores an S-NSSAI that is rejected for the PLMN, and does not request it",
            checks: &["19", "27"],
            faults: &[(Fault::IgnoreRejectedNssai, "27")],
        },
        Purpose {
            text: "Switch-off deletes the rejected NSSAI",
            checks: &["30", "37"],
            faults: &[(Fault::KeepRejectedNssai, "30")],
        },
        Purpose {
            text: "The UE keeps an S-NSSAI that is rejected for the registration area until it is switched off",
            checks: &["37A", "40", "47"],
            faults: &[
                (Fault::IgnoreAreaRejectedNssai, "37A"),
                (Fault::KeepAreaRejectedNssai, "47"),
            ],
        },
    ],
    layout: Layout::WLAN,
    control: &[Control::ReadSlices],
    air_seconds: 15,
    guard_seconds: 600,
    preamble: &state::off_after_wlan_registration,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

const NOT_IN_PLMN: RejectedSlice =
    RejectedSlice { slice: SNssai::new(2), cause: SliceCause::NOT_IN_PLMN };
const NOT_IN_AREA: RejectedSlice =
    RejectedSlice { slice: SNssai::new(1), cause: SliceCause::NOT_IN_REGISTRATION_AREA };

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    expect_first_request(t.step("2")).await?;
    t.step("3-6").security().secure().await?;
    t.step("7").departs("REGISTRATION COMPLETE is expected here and at steps 16 and 35, as each accept gives a 5G-GUTI");
    t.registration()
        .accept_update_with(&|accept| {
            accept.allowed_nssai(Nssai::of([2])).configured_nssai(Nssai::of([1, 2]))
        })
        .await?;
    establish_sessions_in(t.step("8"), 2).await?;
    t.step("9").ue().switch_off().await?;

    t.step("10").ue().switch_on().await?;
    t.step("11").check(TP1).slices().expect_request_for(INITIAL, 2, &[1]).await?;
    t.step("12-15").security().secure().await?;
    t.step("16")
        .registration()
        .accept_update_with(&|accept| accept.rejected_nssai([NOT_IN_PLMN]))
        .await?;
    t.step("17").sessions().establish().await?;
    rejection_for_plmn(t).await?;
    t.step("28").ue().switch_off().await?;

    t.step("29").ue().switch_on().await?;
    t.step("30").check(TP3).slices().expect_request_for(INITIAL, 1, &[2]).await?;
    t.departs("The rejected NSSAI is also read here, as step 35 removes SST 2 from it whatever switch-off did");
    t.slices().expect_rejected(NOT_IN_PLMN, false).await?;
    t.step("31-34").security().secure().await?;
    let area = registration_area(t.step("35"))?;
    t.registration()
        .accept_update_with(&|accept| {
            accept
                .tai_list(area.clone())
                .allowed_nssai(Nssai::of([2]))
                .rejected_nssai([NOT_IN_AREA])
        })
        .await?;
    establish_sessions_in(t.step("36"), 2).await?;
    t.step("37").check(TP3).slices().expect_rejected(NOT_IN_PLMN, false).await?;
    t.step("37A").check(TP4).slices().expect_rejected(NOT_IN_AREA, true).await?;
    t.step("38").ue().switch_off().await?;

    t.step("39").ue().switch_on().await?;
    t.step("40").departs("SST 2 is required, as the table's comment says and step 35 allowed; SST 1 is tolerated, as step 38 ends its rejection");
    t.check(TP4).slices().expect_request_for(INITIAL, 2, &[1]).await?;
    t.step("41-44").security().secure().await?;
    t.step("45").departs("The allowed NSSAI is SST 2 with length 1, as the table's comment says");
    t.registration().accept_with(&|accept| accept.allowed_nssai(Nssai::of([2]))).await?;
    t.step("46").expect::<RegistrationComplete>().await?;
    t.step("47").departs("SST 1 must no longer be rejected: de-registration at step 38 deletes that list (TS 24.501 4.6.2.2)");
    t.check(TP4).slices().expect_rejected(NOT_IN_AREA, false).await
}

/// Step 2 has no verdict. A UE may lose its allowed NSSAI at switch-off (TS 24.501 4.6.2.2), and
/// the later checks would then wrong it.
async fn expect_first_request(t: &mut Test) -> Outcome {
    let requested = t.registration().expect_whole(INITIAL).await?.requested_nssai;
    let fields = Fields::of(RegistrationRequest::NAME).holds(
        "Requested NSSAI",
        "SST 1, and any others",
        requested.as_ref(),
        |asked| asked.contains(1),
    );
    fields.verify().map_err(|stop| Stop::Inconclusive(stop.reason().to_owned()))
}

/// Steps 18 to 27. As printed they expect the rejection to outlast a switch-off, which deletes it.
async fn rejection_for_plmn(t: &mut Test) -> Outcome {
    let strict = t.reads(Reading::NssaiWithoutSwitchOff);
    if strict {
        t.step("18").departs("The network de-registers the UE and requires re-registration, since switch-off would delete the rejected NSSAI");
        t.deregistration().require_reregistration().await?;
        t.step("19").check(TP2).slices().expect_request_for(INITIAL, 1, &[]).await?;
    } else {
        t.step("27").departs("The rejected NSSAI is read before step 18, since switch-off deletes it (TS 24.501 5.5.1.2.4)");
        t.check(TP2).slices().expect_rejected(NOT_IN_PLMN, true).await?;
        t.step("18").ue().switch_off().await?;
        t.departs("The UE is switched on again, which the table omits").ue().switch_on().await?;
        t.step("19").departs("SST 2 is tolerated beside SST 1, as step 18 ends its rejection");
        t.check(TP2).slices().expect_request_for(INITIAL, 1, &[2]).await?;
    }
    t.step("20-23").security().secure().await?;
    t.step("24").registration().accept().await?;
    t.step("25").expect::<RegistrationComplete>().await?;
    t.step("26").sessions().establish().await?;
    if strict {
        t.step("27").check(TP2).slices().expect_rejected(NOT_IN_PLMN, true).await
    } else {
        Ok(())
    }
}

/// Table 9.2.5.1.2.3.3-9 has two tracking areas, where this access has one (TS 24.501 4.7.2.1).
fn registration_area(t: &mut Test) -> Outcome<TaiList> {
    let first = Tai { tac: 2, ..t.serving_tai()? };
    if t.reads(Reading::NssaiOneTai) {
        t.departs(
            "The TAI list has TAC 2 alone, as a registration area of non-3GPP access has one TAI",
        );
        return Ok(TaiList::of([first]));
    }
    Ok(TaiList(vec![Areas::Consecutive(first, 2)]))
}

async fn establish_sessions_in(t: &mut Test, sst: u8) -> Outcome {
    t.sessions().use_slice(Some(sst));
    let outcome = t.sessions().establish().await;
    t.sessions().use_slice(None);
    outcome
}
