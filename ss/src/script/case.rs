//! What a test case declares about itself.

use std::fmt;

use nrss_identity::Plmn;

use super::scorecard::Purpose;
use super::state;
use super::test::Script;
use crate::cells::{self, Cell, Layout, Level};
use crate::config::radio::RadioKind;
use crate::config::ue_file::Allowance;
use crate::config::{ConfigError, Profile, Settings};
use crate::control::{Action, Wish, is_offered};
use crate::survey::Survey;

pub(crate) struct Case {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    pub(crate) follows: Follows,
    /// TP1 first.
    pub(crate) purposes: &'static [Purpose],
    pub(crate) layout: Layout,
    /// The lowest level at which the UE must be able to use a cell.
    pub(crate) weakest_cell: Level,
    pub(crate) needs: &'static [Need],
    /// What the UE's controls must do beside switching it on and off.
    pub(crate) control: &'static [Control],
    /// How long it takes with the reference UE.
    pub(crate) air_seconds: u32,
    /// The longest that the body may take; the preamble and postamble have as long again.
    pub(crate) guard_seconds: u32,
    pub(crate) preamble: &'static dyn Script,
    pub(crate) body: &'static dyn Script,
    /// Undoes what only a body that stopped early leaves behind. It starts with the UE off.
    pub(crate) restore: Option<&'static dyn Script>,
    /// Removes what the body leaves in the UE or its USIM. It runs after a failure too.
    pub(crate) cleanup: Option<&'static dyn Script>,
}

/// Where a case's steps and values come from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Follows {
    /// The printed text, read with the official suite where it contradicts itself.
    Text,
    /// The official suite, in place of the printed text.
    Suite,
    GenericProcedure,
    /// It is a client of the API.
    OwnScript,
}

impl fmt::Display for Follows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Text => "the text of TS 38.523-1, Release 17",
            Self::Suite => "the test suite of TS 38.523-3 v18.6.0",
            Self::OwnScript => "a script of the user's",
            Self::GenericProcedure => "the generic procedure of TS 38.508-1 4.5.2",
        })
    }
}

/// What the UE file must declare, or the link must carry.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Need {
    Nssrg,
    Mico,
    Zuc,
    SwitchOff,
    TestLoop,
    Handover,
    ShortMessage,
    /// Uplink data at a chosen time: from the test loop, or else through the control `send-data`.
    UplinkData,
    /// The UE must stay idle for long, so mobile data is turned off if a control can do that.
    Quiet,
    Racs,
    ManufacturerCapabilityId,
    Nssaa,
    Nsac,
    Sms,
    AdditionalSession,
    SessionEap,
    SessionModification,
    /// The level at which the UE receives a cell is known.
    KnownLevels,
}

/// A kind of action on the UE.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Control {
    /// Every case needs it.
    Switch,
    ReadNitz,
    ReadSlices,
    SetDefaultSlices,
    SelectPlmn,
    SetMico,
    ExtraPduSession,
    RequestPduSession,
    ModifyPduSession,
    ReleasePduSession,
    Register,
    Deregister,
    SendSms,
    /// [`Self::ReadSlices`], where the network can stand in for it.
    KnowSlices,
    /// [`Self::SelectPlmn`] only to undo a reject, where the network can stand in for it.
    Unforbid,
    /// [`Self::ExtraPduSession`], unless the UE declares two sessions.
    SecondSession,
}

impl Case {
    /// What most cases have: Cell A alone, no special capability or control, and nothing to clean up.
    pub(crate) const USUAL: Self = Self {
        id: "",
        title: "",
        follows: Follows::Suite,
        purposes: &[],
        layout: Layout::CELL_A,
        weakest_cell: Level::Serving,
        needs: &[],
        control: &[],
        air_seconds: 10,
        guard_seconds: 300,
        preamble: &state::off_after_registration,
        body: &state::idle,
        restore: None,
        cleanup: None,
    };

    pub(crate) fn cells(&self, settings: &Settings) -> Result<Vec<Cell>, ConfigError> {
        cells::place(&self.layout, &settings.profile, settings.subscription.usim.imsi.home())
    }

    /// Why the case is not applicable to this bench and device, if it is not.
    pub(crate) fn obstacle(&self, settings: &Settings) -> Option<String> {
        if let Some(unmet) = self.needs.iter().find_map(|need| need.obstacle(settings)) {
            return Some(unmet);
        }
        if self.layout.is_wlan() {
            let undeclared = || {
                (!settings.ue.pics.wlan).then(|| "the UE file does not declare pc_WLAN".to_owned())
            };
            return crate::link::wlan::plan(&settings.profile).err().or_else(undeclared);
        }
        let home = settings.subscription.usim.imsi.home();
        if let Some(reason) = cells::obstacle(&self.layout, &settings.profile, home) {
            return Some(reason);
        }
        crate::radio::plan(&settings.profile, &self.cells(settings).ok()?, self.layout.on_together)
            .err()
    }

    /// What the bench's radio path lacks for a verdict, as far as `survey` shows.
    pub(crate) fn shortfall(&self, settings: &Settings, survey: &Survey) -> Option<String> {
        let centers: Vec<u64> =
            self.cells(settings).ok()?.iter().map(|cell| cell.config.dl_center_hz()).collect();
        survey
            .hearing(&centers, None, None)
            .filter(|_| !centers.is_empty())?
            .shortfall(self.weakest_cell)
    }

    /// Why the case is not begun although it applies: it could give no verdict, or would leave
    /// something in the UE that spoils the cases after it.
    pub(super) fn deterrent(&self, settings: &Settings, survey: &Survey) -> Option<String> {
        let has = |wanted: Control| self.control.contains(&wanted);
        let lacks = |control: Control| self.missing_controls(settings).contains(&control.name());
        let leftover = if settings.ue.allow.contains(&Allowance::LastingChanges) {
            None
        } else if (has(Control::SelectPlmn) || has(Control::Unforbid)) && lacks(Control::SelectPlmn)
        {
            Some(("a forbidden PLMN on the USIM", "select-plmn"))
        } else {
            let stays_out =
                has(Control::Deregister) && !lacks(Control::Deregister) && lacks(Control::Register);
            stays_out.then_some(("the UE de-registered", "register"))
        };
        let lasting = leftover.map(|(what, control)| {
            format!("it would leave {what}, with no control to undo that. Give the UE file a method for `{control}`, or allow `lasting-changes` there")
        });
        let unheard =
            || (self.weakest_cell != Level::Serving).then(|| self.shortfall(settings, survey))?;
        lasting.or_else(unheard).map(|reason| format!("not begun: {reason}"))
    }

    pub(crate) fn controls(&self) -> Vec<&'static str> {
        self.every_control().map(Control::name).collect()
    }

    /// Those for which the UE file has no method. The checks that need them stay inconclusive.
    pub(crate) fn missing_controls(&self, settings: &Settings) -> Vec<&'static str> {
        let (by_network, pics) = (settings.ue.control.by_network, &settings.ue.pics);
        let offered = |control: &Control| match control {
            Control::KnowSlices | Control::Unforbid if by_network => true,
            Control::SecondSession if pics.sessions_on_same_connection > 1 => true,
            _ => control.actions().iter().all(|action| is_offered(settings, action)),
        };
        self.every_control().filter(|control| !offered(control)).map(Control::name).collect()
    }

    fn every_control(&self) -> impl Iterator<Item = Control> {
        [Control::Switch].into_iter().chain(self.control.iter().copied())
    }
}

impl Need {
    fn obstacle(self, settings: &Settings) -> Option<String> {
        let pics = &settings.ue.pics;
        let declared = |is_declared: bool, name| {
            (!is_declared).then(|| format!("the UE file does not declare {name}"))
        };
        let carried = |what| {
            (settings.profile.radio.kind == RadioKind::Ueransim)
                .then(|| format!("the UERANSIM link cannot carry {what}"))
        };
        match self {
            Self::Nssrg => declared(pics.nssrg, "pc_5GC_NSSRG"),
            Self::Racs => declared(pics.racs, "pc_5GC_RACS"),
            Self::ManufacturerCapabilityId => {
                declared(pics.manufacturer_capability_id, "pc_5GC_RACS_Manufacturer_URCID")
            }
            Self::Nssaa => declared(pics.nssaa, "pc_5GC_NSSAA"),
            Self::Nsac => declared(pics.nsac, "pc_5GC_NSAC"),
            Self::AdditionalSession => {
                declared(pics.additional_session, "pc_Additional_PDU_establishment")
            }
            Self::SessionEap => declared(pics.session_eap, "pc_5GC_PDU_EAP_AKA_Prime"),
            Self::SessionModification => {
                declared(pics.session_modification, "pc_5GC_PDU_Modification")
            }
            Self::Sms => declared(pics.sms, "pc_SMS_over_NAS"),
            Self::Zuc => declared(pics.zuc, "pc_ZUC"),
            Self::Mico => declared(pics.mico, "pc_MICO_Mode"),
            Self::SwitchOff if settings.ue.control.kills_ue() => Some(
                "it needs a UE that can signal as it goes off, and `stop_signal` is KILL"
                    .to_owned(),
            ),
            Self::SwitchOff => declared(pics.switch_on_off, "pc_SwitchOnOff"),
            Self::Quiet => None,
            Self::UplinkData if super::test_loop::is_replaced(settings) => carried("user data"),
            Self::UplinkData => Self::TestLoop.obstacle(settings),
            Self::TestLoop if settings.ue.allow.contains(&Allowance::NoTestMode) => Some(
                "it needs the UE test loop, and the UE file allows for no-test-mode".to_owned(),
            ),
            Self::TestLoop => carried("user data"),
            Self::KnownLevels => known_level_dbm(&settings.profile).is_none().then(|| {
                "it needs cells at known levels, which take a calibrated radio".to_owned()
            }),
            Self::Handover => carried("a handover"),
            Self::ShortMessage => carried("a change of system information"),
        }
    }
}

/// What the UE measures of a serving cell. A link to another program has no such scale.
pub(crate) fn known_level_dbm(profile: &Profile) -> Option<f32> {
    match profile.radio.kind {
        RadioKind::Soapy => crate::radio::serving_dbm(profile),
        RadioKind::Direct | RadioKind::Loopback => Some(-88.0),
        _ => None,
    }
}

impl Control {
    fn name(self) -> &'static str {
        match self {
            Self::Switch => "switch on and off",
            Self::ReadNitz => "read time and names",
            Self::ReadSlices | Self::KnowSlices => "read slices",
            Self::SetDefaultSlices => "set default slices",
            Self::SelectPlmn | Self::Unforbid => "select a PLMN",
            Self::SetMico => "set MICO mode",
            Self::ExtraPduSession | Self::SecondSession => "open an extra PDU session",
            Self::RequestPduSession => "request a given PDU session",
            Self::ModifyPduSession => "modify a given PDU session",
            Self::ReleasePduSession => "release a given PDU session",
            Self::Register => "register",
            Self::Deregister => "de-register",
            Self::SendSms => "send an SMS",
        }
    }

    fn actions(self) -> Vec<Action> {
        vec![match self {
            Self::Switch => return vec![Action::SwitchOn, Action::SwitchOff],
            Self::ReadNitz => Action::ReadNitz,
            Self::ReadSlices | Self::KnowSlices => Action::ReadSlices(Plmn::TEST),
            Self::SetDefaultSlices => Action::SetDefaultSlices(Vec::new()),
            Self::SelectPlmn | Self::Unforbid => Action::SelectPlmn(None),
            Self::SetMico => Action::SetMico(true),
            Self::ExtraPduSession | Self::SecondSession => Action::OpenExtraPduSession,
            Self::RequestPduSession => Action::RequestPduSession(Wish::FIRST),
            Self::ModifyPduSession => Action::ModifyPduSession(Wish::FIRST),
            Self::ReleasePduSession => Action::ReleasePduSession(Wish::FIRST),
            Self::Register => Action::Register,
            Self::Deregister => Action::Deregister,
            Self::SendSms => {
                Action::SendSms { to: super::sms::correspondent(), text: String::new() }
            }
        }]
    }
}
