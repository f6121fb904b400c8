//! What the network does in place of a control that the UE lacks, where its file has `by_network`.
//!
//! The UE chooses part of what shows here. So a check can pass by these means, but never fail.

use std::time::Duration;

use nrss_nas::{
    ConfigurationUpdateCommand, ConfigurationUpdateComplete, DlNasTransport, Nssai, PayloadType,
    RegistrationKind, RejectedSlice, SNssai,
};
use nrss_network::Network;
use nrss_rrc::SetupSlices;

use super::test::Test;
use crate::cells::NgcCell;
use crate::config::Settings;
use crate::control::{Action, is_offered};
use crate::evidence::Entry;
use crate::stop::{Outcome, Stop};

/// NSSAI inclusion mode A (TS 24.501 9.11.3.37A).
const MODE_A: u8 = 0;

/// Whether the network stands in for `action`.
pub(super) fn stands_in(settings: &Settings, action: &Action) -> bool {
    settings.ue.control.by_network && !is_offered(settings, action)
}

impl Test {
    pub(crate) fn learning(&mut self) -> Learning<'_> {
        Learning(self)
    }
}

pub(crate) struct Learning<'t>(&'t mut Test);

impl Learning<'_> {
    /// For a case that checks the stored slices.
    pub(super) fn begin(self) {
        let t = self.0;
        if stands_in(t.settings(), &Action::ReadSlices(nrss_identity::Plmn::TEST)) {
            t.memory.lessons.is_wanted = true;
            t.world().network().amf.policy.nssai_inclusion_mode = Some(MODE_A);
            t.departs("The UE's slices cannot be read, so further procedures show them, and each accept has NSSAI inclusion mode A. Such a check can pass, but not fail");
        }
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.0.memory.lessons.is_wanted
    }

    fn conclude(self, holds: bool, shown: String) {
        if holds {
            self.0.world().journal.note(shown);
        } else {
            self.0.cannot_check(format!(
                "{shown}, which does not settle it. Give the UE file a method for `read-slices`"
            ));
        }
    }

    /// In mode A a UE names its allowed NSSAI as it connects for service (TS 24.501 4.6.2.3).
    pub(super) async fn expect_allowed(self, expected: &Nssai) -> Outcome {
        let (was_connected, t) = (self.0.is_connected(), &mut *self.0);
        t.release().await?;
        let connected = t.service().connect().await;
        beside_the_case(t, connected)?;
        let setup = t.world().journal.latest(&|entry| match entry {
            Entry::Rrc { name, bytes, .. } if name == "RRCSetupComplete" => Some(bytes.clone()),
            _ => None,
        });
        let slice = |(sst, sd)| {
            let mut slice = SNssai::new(sst);
            slice.sd = sd;
            slice
        };
        let named = setup.and_then(|it| SetupSlices::of(&it).ok()).unwrap_or_default();
        let named: Nssai = named.0.into_iter().map(slice).collect();
        if !was_connected {
            t.release().await?;
        }
        self.conclude(
            named.same_set(expected),
            format!("RRCSetupComplete names the slices {named}, where {expected} are allowed"),
        );
        Ok(())
    }

    /// Learns what the UE asks for while no slice is rejected. The UE is idle before and after.
    pub(crate) async fn calibrate(self) -> Outcome {
        if self.is_wanted() {
            self.0.memory.lessons.unhindered = self.0.learning().request().await?;
        }
        Ok(())
    }

    /// A slice that the UE asks for is not rejected. One that it leaves out is, if it has asked for
    /// that slice beside the same others before.
    pub(super) async fn expect_rejected(self, entry: RejectedSlice, present: bool) -> Outcome {
        let asked = self.0.learning().request().await?;
        let before = &self.0.memory.lessons.unhindered;
        let is_withheld = before.contains(entry.slice) && asked.is_subset_of(before);
        let holds = if asked.contains(entry.slice) { !present } else { present && is_withheld };
        let state = if present { "rejected" } else { "not rejected" };
        self.conclude(
            holds,
            format!("the UE asks for the slices {asked}, where {} is {state}", entry.slice),
        );
        Ok(())
    }

    /// The requested NSSAI of the registration under way. An idle UE is told to register, which
    /// makes it choose from its configured NSSAI (5.4.4.3), and is then given what it had.
    async fn request(self) -> Outcome<Nssai> {
        let t = self.0;
        if !t.is_registered() {
            return Ok(t.registration().request()?.requested_nssai.unwrap_or_default());
        }
        if let Some((asked, _)) =
            t.memory.lessons.latest.clone().filter(|(_, lines)| *lines == t.world().lines.made())
        {
            return Ok(asked);
        }
        let asked = register_again(t).await;
        let asked = beside_the_case(t, asked)?;
        t.memory.lessons.latest = Some((asked.clone(), t.world().lines.made()));
        Ok(asked)
    }

    /// A UE that has slices of a PLMN must ask for some there (5.5.1.2.2). It ends idle on `cell`.
    pub(crate) async fn expect_no_slices_on(self, cell: NgcCell) -> Outcome {
        let registered = async |t: &mut Test| {
            t.ue().restart_on(cell).await?;
            let request = t.registration().expect_whole(RegistrationKind::INITIAL).await?;
            t.registration().finish().await?;
            t.release().await.map(|()| request)
        };
        let request = registered(self.0).await;
        let request = beside_the_case(self.0, request)?;
        let is_default = request.slicing_indication.is_some_and(|it| it.from_default_nssai());
        let asked = request.requested_nssai.unwrap_or_default();
        self.conclude(
            is_default || asked.is_empty(),
            format!("on Cell {cell} the UE asks for the slices {asked}"),
        );
        Ok(())
    }

    /// In place of the test function: leaves a registered UE the default slice, in this PLMN alone.
    pub(super) async fn overwrite_slices(self) -> Outcome {
        let (t, usual) = (self.0, Nssai::of([Network::DEFAULT_SLICE]));
        if t.settings().ue.control.by_network && t.is_registered() {
            let update = ConfigurationUpdateCommand::new().acknowledge().subscription_changed();
            t.send(update.configured_nssai(usual.clone()).allowed_nssai(usual)).await?;
            let answered = t.expect::<ConfigurationUpdateComplete>().await;
            beside_the_case(t, answered)?;
        }
        Ok(())
    }

    /// A UE takes the PLMNs that its home network steers it to off the forbidden list (TS 23.122
    /// annex C). A registration on `cell` shows that it has. The UE is off before and after.
    pub(super) async fn unforbid(self, cell: NgcCell) -> Outcome {
        let (plmn, t) = (self.0.tai(cell)?.plmn, self.0);
        t.departs("No PLMN can be selected by hand, so steering of roaming takes it off the forbidden list");
        let mut names = t.world().bench.levels().into_iter().map(|(name, _)| name);
        let other = names.find(|name| t.tai(*name).is_ok_and(|tai| tai.plmn != plmn));
        let steered = async |t: &mut Test| {
            t.cells()
                .serve_only(other.ok_or_else(|| Stop::internal("no cell has another PLMN"))?)
                .await?;
            t.ue().switch_on().await?;
            t.registration().run().await?;
            let container = t.world().network().amf.keys.steer_to(plmn);
            let container = container.ok_or_else(|| Stop::internal("there is no K_AUSF"))?;
            t.send(DlNasTransport::new(PayloadType::STEERING, container)).await?;
            // For the UE to write its card.
            t.wait(Duration::from_secs(2)).await?;
            t.ue().restart_on(cell).await?;
            t.registration().run().await?;
            t.ue().switch_off().await
        };
        let outcome = steered(t).await;
        beside_the_case(t, outcome).inspect_err(|_| {
            t.finding(format!("PLMN {plmn} may be left on the USIM's forbidden list: select it by hand under `nrss cell --cells {cell}`"));
        })
    }
}

async fn register_again(t: &mut Test) -> Outcome<Nssai> {
    t.service().connect().await?;
    t.send(ConfigurationUpdateCommand::new().register().acknowledge()).await?;
    t.expect::<ConfigurationUpdateComplete>().await?;
    t.release().await?;
    let request = t.registration().expect_whole(RegistrationKind::MOBILITY).await?;
    let (access, area) = (t.peer.access, t.peer.area()?);
    let (as_before, _) = t.world().network().update_accept(access, area);
    t.registration().accept_update_with(&|_| as_before.clone()).await?;
    t.release().await.map(|()| request.requested_nssai.unwrap_or_default())
}

/// What the UE does wrong in a procedure that the case does not have is not what the case checks.
fn beside_the_case<T>(t: &Test, outcome: Outcome<T>) -> Outcome<T> {
    outcome.map_err(|stop| match t.attribute(stop) {
        Stop::Deviation { reason, .. } => {
            Stop::Inconclusive(format!("{reason}, in a procedure that stands in for a control"))
        }
        other => other,
    })
}
