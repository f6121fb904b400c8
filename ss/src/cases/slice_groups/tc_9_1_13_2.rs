//! TS 38.523-1 9.1.13.2: NSSRG information in a configuration update.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.13.2",
    title: "NSSRG: generic UE configuration update",
    follows: Follows::Text,
    purposes: &[Purpose {
        text: "The UE stores the slices and NSSRG information of a configuration update",
        checks: &["4", "21", "26"],
        faults: &[
            (Fault::NoNssrgCapability, "4"),
            (Fault::NoConfigurationUpdateComplete, "21"),
            (Fault::IgnoreNssrg, "26"),
        ],
    }],
    needs: &[Need::Nssrg],
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let as_intended = t.reads(Reading::NssrgAsIntended);
    t.step("1").ue().switch_on().await?;
    t.step("4").check(TP1).slices().expect_nssrg_support().await?;
    t.step("5-13").security().secure().await?;
    t.step("14").departs("The NSSRG information is that of the text, for SST 2 alone. The suite sends that of 9.1.13.1");
    t.registration()
        .accept_with(&|accept| {
            accept
                .allowed_nssai(Nssai::of([2]))
                .configured_nssai(Nssai::of([2]))
                .nssrg([SliceGroups::new(2, [2, 3])])
        })
        .await?;
    t.step("15-19a1").registration().complete().await?;

    t.step("20").departs("Table 9.1.13.2.3.3-3 has no indication IE, yet step 21 needs an answer: registration and acknowledgement are requested");
    if as_intended {
        t.departs("The table gives an allowed NSSAI where the purpose says configured: configured {4,5} is sent, in NSSRGs 1 and 2");
        t.send(apart()).await?;
    } else {
        t.send(update().allowed_nssai(Nssai::of([4, 5])).nssrg([SliceGroups::new(4, [1])])).await?;
    }
    t.step("21").check(TP1).expect::<ConfigurationUpdateComplete>().await?;
    t.step("22").storage().require()?;
    t.ue().switch_off().await?;
    t.step("23").ue().switch_on().await?;

    t.step("26")
        .departs("Table 9.1.13.2.3.3-4 codes SST 2 where its comment has SST 4: SST 4 is expected");
    let request = t.check(TP1).registration().expect_whole(INITIAL).await?;
    if as_intended {
        requests_one_of_them(&request)?;
    } else if asks_for(&request, &[2]) {
        t.cannot_check("a UE need not keep its allowed NSSAI when off (TS 24.501 4.6.2.2); the reading 9.1.13.2-as-intended does not rely on that");
    } else if [&[4, 5][..], &[2, 4], &[2, 4, 5]].iter().any(|types| asks_for(&request, types)) {
        settle_conflict(t).await?;
    } else {
        requests_some_of(&request, &[4])?;
    }
    t.step("27-41a1").registration().finish().await
}

fn update() -> ConfigurationUpdateCommand {
    ConfigurationUpdateCommand::new().register().acknowledge()
}

/// Two slices that no UE may request together.
fn apart() -> ConfigurationUpdateCommand {
    update()
        .configured_nssai(Nssai::of([4, 5]))
        .nssrg([SliceGroups::new(4, [1]), SliceGroups::new(5, [2])])
}

fn asks_for(request: &RegistrationRequest, types: &[u8]) -> bool {
    request.requested_nssai.as_ref().is_some_and(|asked| asked.same_set(&Nssai::of(types.to_vec())))
}

fn requests_one_of_them(request: &RegistrationRequest) -> Outcome {
    requests_some_of(request, &[if asks_for(request, &[5]) { 5 } else { 4 }])
}

/// Steps 20 to 26 once more, with slices that TS 24.501 does keep apart.
async fn settle_conflict(t: &mut Test) -> Outcome {
    t.departs("The text wants SST 4 alone, but TS 24.501 5.4.4.3 lets a UE request more of its allowed and configured NSSAI, as this one does. The check is made with a configured NSSAI {4,5} in NSSRGs 1 and 2");
    t.registration().finish().await?;
    t.send(apart()).await?;
    t.expect::<ConfigurationUpdateComplete>().await?;
    t.ue().restart_on(A).await?;
    requests_one_of_them(&t.registration().expect_whole(INITIAL).await?)
}
