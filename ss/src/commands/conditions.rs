//! The options of `nrss run` that bear on a verdict. A rerun keeps each that it is not given anew.

use std::path::{self, PathBuf};
use std::str::FromStr;

use nrss_radio::{Fading, Preset};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::config::radio::RadioKind;
use crate::config::values::Named;
use crate::config::wlan::WlanKind;
use crate::config::{PROFILES, Settings, SettingsArgs, Shipped, UE_FILES};
use crate::results::RunInfo;

const MAX_REPEAT: u32 = 100_000;
const MAX_RETRIES: u32 = 20;
const REAL_RADIO_RETRIES: u32 = 2;

#[derive(Debug, Clone, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Conditions {
    /// The bench: a built-in profile or a file [default: loopback]
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
    /// The device: a built-in UE file or a file [default: reference]
    #[arg(long, value_name = "NAME|FILE")]
    ue: Option<String>,
    /// Make the reference UE break one rule; `nrss list` has the names
    #[arg(long, value_name = "NAME")]
    fault: Option<nrss_ue::Fault>,
    /// Make the reference UE do one legal thing unasked, at a moment that the seed chooses; may be
    /// repeated
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    act: Vec<nrss_ue::Act>,
    /// The simulated air's signal-to-noise ratio, per resource element of a serving cell
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    snr: Option<f32>,
    /// The reference UE's frequency error on the simulated air
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    cfo: Option<f64>,
    /// Fading on the simulated air: awgn, or TDLA30, TDLB100 or TDLC300 with a Doppler frequency, as
    /// in TDLA30-10
    #[arg(long, value_name = "NAME")]
    fading: Option<Named<Fading>>,
    /// Give the simulated air the defects of a radio: ideal, b2xx, x310, n310 or limesdr
    #[arg(long, value_name = "NAME")]
    preset: Option<Named<Preset>>,
    /// The source of everything random; each repetition takes the next number [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Run each case this many times [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_REPEAT)))]
    repeat: Option<u32>,
    /// Further attempts at a case that was disturbed or in error; never at one that failed
    /// [default: 2 with a real radio, otherwise 0]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_RETRIES)))]
    retries: Option<u32>,
    /// Leave out the bench check that begins a campaign over samples
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    no_bench_check: bool,
    /// The failures that are expected, a case and a reason to a line; they keep the exit status 0
    #[arg(long, value_name = "FILE")]
    pub(super) known: Option<PathBuf>,
    /// A name for this run in its results, such as the firmware's version
    #[arg(long, value_name = "TEXT")]
    pub(super) label: Option<String>,
}

impl Conditions {
    pub(super) fn names(&self) -> SettingsArgs {
        SettingsArgs {
            profile: self.profile.as_deref().unwrap_or("loopback").to_owned(),
            ue: self.ue.as_deref().unwrap_or("reference").to_owned(),
        }
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    pub(super) fn repeat(&self) -> u32 {
        self.repeat.unwrap_or(1).clamp(1, MAX_REPEAT)
    }

    pub(super) fn retries(&self, settings: &Settings) -> u32 {
        let is_real = settings.profile.radio.kind == RadioKind::Soapy;
        self.retries.unwrap_or(if is_real { REAL_RADIO_RETRIES } else { 0 }).min(MAX_RETRIES)
    }

    pub(super) fn settings(&self) -> Result<Settings, String> {
        let mut settings = self.names().load().map_err(|error| error.0)?;
        let radio = &mut settings.profile.radio;
        if (self.snr.is_some() || self.cfo.is_some()) && radio.kind != RadioKind::Loopback {
            return Err("--snr and --cfo set the simulated air, and this profile does not use it"
                .to_owned());
        }
        if (self.fading.is_some() || self.preset.is_some()) && radio.kind != RadioKind::Loopback {
            return Err(
                "--fading and --preset set the simulated air, and this profile does not use it"
                    .to_owned(),
            );
        }
        radio.air.fading = self.fading.unwrap_or(radio.air.fading);
        radio.air.preset = self.preset.unwrap_or(radio.air.preset);
        radio.air.snr_db = self.snr.unwrap_or(radio.air.snr_db);
        radio.air.cfo_hz = self.cfo.unwrap_or(radio.air.cfo_hz);
        radio.check()?;
        let is_simulated =
            radio.kind.has_reference_ue() && settings.profile.wlan_kind() != WlanKind::Udp;
        if !is_simulated && (self.fault.is_some() || !self.act.is_empty()) {
            let option = if self.fault.is_some() { "--fault acts on" } else { "--act needs" };
            return Err(format!(
                "{option} the reference UE of the simulated air; `nrss ue` takes it too"
            ));
        }
        settings.profile.bench.check &= !self.no_bench_check;
        settings.ue.reference.faults.extend(self.fault);
        settings.ue.reference.acts.extend(&self.act);
        Ok(settings)
    }

    /// The options in force, as a rerun from any working folder needs them.
    pub(super) fn to_store(&self) -> serde_json::Result<Value> {
        let mut stored = serde_json::to_value(self.anchored())?;
        stored.as_object_mut().into_iter().for_each(|all| all.retain(|_, value| !value.is_null()));
        Ok(stored)
    }

    fn anchored(&self) -> Self {
        let anchor = |shipped: &Shipped, name: String| match path::absolute(&name) {
            Ok(path) if shipped.text(&name).is_none() => Some(path.display().to_string()),
            _ => Some(name),
        };
        let SettingsArgs { profile, ue } = self.names();
        Self {
            profile: anchor(&PROFILES, profile),
            ue: anchor(&UE_FILES, ue),
            known: self.known.as_ref().and_then(|file| path::absolute(file).ok()),
            ..self.clone()
        }
    }

    /// These conditions, completed from the runs of an earlier folder.
    pub(super) fn for_rerun(&self, runs: &[RunInfo]) -> Result<Self, String> {
        let each = runs.iter().map(|run| Self::of_run(run).map(|earlier| self.clone().or(earlier)));
        let mut each = each.collect::<Result<Vec<_>, _>>()?;
        let last = each.pop().ok_or("it does not say how it was run")?;
        match each.iter().find(|other| other.what_is_tested() != last.what_is_tested()) {
            None => Ok(last),
            Some(other) => Err(format!(
                "it joins a run with `{}` and one with `{}`; say which you want with --profile and --ue",
                other.what_is_tested().spelled(),
                last.what_is_tested().spelled()
            )),
        }
    }

    /// The options as they would be typed.
    pub(super) fn spelled(&self) -> String {
        let all = serde_json::to_value(self).unwrap_or_default();
        let each = all.as_object().into_iter().flatten().flat_map(|(name, values)| {
            let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
            values.iter().map(move |value| (name, value))
        });
        let options = each.filter_map(|(name, value)| match value {
            Value::Null => None,
            Value::Bool(_) => Some(format!("--{}", name.replace('_', "-"))),
            Value::String(text) if !text.contains(' ') => Some(format!("--{name} {text}")),
            other => Some(format!("--{name} {other}")),
        });
        options.collect::<Vec<_>>().join(" ")
    }

    fn what_is_tested(&self) -> Self {
        Self {
            seed: None,
            repeat: None,
            retries: None,
            no_bench_check: false,
            known: None,
            label: None,
            ..self.anchored()
        }
    }

    /// What changes the reference UE goes with `--ue`, and what changes the air with its profile.
    fn or(self, earlier: Self) -> Self {
        let same_ue = self.ue.is_none();
        let same_air =
            self.profile.is_none() || self.anchored().profile == earlier.anchored().profile;
        Self {
            profile: self.profile.or(earlier.profile),
            ue: self.ue.or(earlier.ue),
            fault: self.fault.or(earlier.fault.filter(|_| same_ue)),
            act: if self.act.is_empty() && same_ue { earlier.act } else { self.act },
            snr: self.snr.or(earlier.snr.filter(|_| same_air)),
            cfo: self.cfo.or(earlier.cfo.filter(|_| same_air)),
            fading: self.fading.or(earlier.fading.filter(|_| same_air)),
            preset: self.preset.or(earlier.preset.filter(|_| same_air)),
            seed: self.seed.or(earlier.seed),
            repeat: self.repeat.or(earlier.repeat),
            retries: self.retries.or(earlier.retries),
            no_bench_check: self.no_bench_check || earlier.no_bench_check,
            known: self.known.or(earlier.known),
            label: self.label.or(earlier.label),
        }
    }

    fn of_run(run: &RunInfo) -> Result<Self, String> {
        if !run.options.is_null() {
            let stored =
                Self::deserialize(&run.options).map_err(|error| format!("options: {error}"))?;
            return Ok(stored.or(Self {
                profile: Some(run.profile.clone()),
                ue: Some(run.ue.clone()),
                ..Self::default()
            }));
        }
        // Release 0.1.0 stored the others only in its command.
        Ok(Self {
            profile: Some(run.profile.clone()),
            ue: Some(run.ue.clone()),
            seed: Some(run.seed),
            fault: option_in(&run.command, "--fault")?,
            snr: option_in(&run.command, "--snr")?,
            cfo: option_in(&run.command, "--cfo")?,
            repeat: option_in(&run.command, "--repeat")?,
            ..Self::default()
        })
    }
}

fn option_in<T: FromStr>(command: &[String], name: &str) -> Result<Option<T>, String> {
    let value =
        command.iter().enumerate().find_map(|(index, word)| match word.strip_prefix(name)? {
            "" => command.get(index + 1).map(String::as_str),
            rest => rest.strip_prefix('='),
        });
    let parse = |value: &str| value.parse().map_err(|_| format!("`{name} {value}` is not valid"));
    value.map(parse).transpose()
}
