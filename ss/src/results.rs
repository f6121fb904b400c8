//! The contents of `result.json`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::survey::Survey;
use crate::verdict::{PurposeVerdict, Verdict};

/// The version of `result.json` that this release writes.
pub(crate) const FORMAT: u32 = 1;

/// The results of one campaign.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Results {
    pub(crate) format: u32,
    /// The cases that the campaign set out to run; an interrupted one has fewer results.
    pub(crate) planned: Vec<String>,
    /// How often each of those was to run; once where it has no entry.
    #[serde(default)]
    repeats: BTreeMap<String, u32>,
    /// How the results were obtained: one entry, or several after a merge.
    pub(crate) runs: Vec<RunInfo>,
    pub(crate) cases: Vec<CaseResult>,
}

impl Results {
    pub(crate) fn new(runs: Vec<RunInfo>) -> Self {
        Self {
            format: FORMAT,
            planned: Vec::new(),
            repeats: BTreeMap::new(),
            runs,
            cases: Vec::new(),
        }
    }

    /// Adds `runs` runs of a case to the plan.
    pub(crate) fn plan(&mut self, id: &str, runs: u32) {
        let earlier = self.repeats.get(id).copied();
        if !self.planned.iter().any(|planned| planned == id) {
            self.planned.push(id.to_owned());
        }
        self.repeats.insert(id.to_owned(), earlier.unwrap_or(0).saturating_add(runs));
    }

    pub(crate) fn runs_planned(&self, id: &str) -> u32 {
        self.repeats.get(id).copied().unwrap_or(1)
    }

    pub(crate) fn of_case<'a>(
        &'a self,
        id: &'a str,
    ) -> impl Iterator<Item = &'a CaseResult> + Clone {
        self.cases.iter().filter(move |case| case.id == id)
    }

    /// The planned cases that lack results, with how many.
    pub(crate) fn unfinished(&self) -> Vec<(&str, usize)> {
        let mut done: BTreeMap<&str, usize> = BTreeMap::new();
        self.cases.iter().for_each(|case| *done.entry(&case.id).or_default() += 1);
        let lacking =
            |id| (self.runs_planned(id) as usize).saturating_sub(*done.get(id).unwrap_or(&0));
        self.planned
            .iter()
            .map(|id| (id.as_str(), lacking(id)))
            .filter(|(_, runs)| *runs > 0)
            .collect()
    }
}

/// What is needed to repeat a run. It holds no secret.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct RunInfo {
    pub(crate) version: String,
    /// RFC 3339, in UTC.
    pub(crate) started: String,
    pub(crate) command: Vec<String>,
    pub(crate) seed: u64,
    pub(crate) profile: String,
    pub(crate) ue: String,
    /// The settings in force, as `nrss check --json` prints them.
    pub(crate) settings: serde_json::Value,
    /// The options that a rerun keeps. Release 0.1.0 has none of the members from here on.
    #[serde(default)]
    pub(crate) options: serde_json::Value,
    #[serde(default)]
    pub(crate) label: Option<String>,
    #[serde(default)]
    pub(crate) device: Device,
    /// What the bench check found, if there was one.
    #[serde(default)]
    pub(crate) bench: Option<Survey>,
}

impl RunInfo {
    /// All that is known of which device was tested, each with its name.
    pub(crate) fn device_facts(&self) -> Vec<(&'static str, String)> {
        let (ue, device) = (&self.settings["ue"], &self.device);
        let faults = ue["reference"]["faults"].as_array().into_iter().flatten();
        let faults: Vec<_> = faults.filter_map(serde_json::Value::as_str).collect();
        let mut description = ue["description"]
            .as_str()
            .filter(|text| !text.is_empty())
            .unwrap_or(&self.ue)
            .to_owned();
        if !faults.is_empty() {
            description += &format!(", with the fault {}", faults.join(" and "));
        }
        let facts = [
            ("label", self.label.clone()),
            ("description", Some(description)),
            ("model", device.model.clone()),
            ("firmware", device.firmware.clone()),
            ("IMEISV", device.imeisv.clone()),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    pub(crate) fn device_line(&self) -> String {
        let facts = self.device_facts().into_iter().map(|(name, value)| match name {
            "label" | "description" => value,
            _ => format!("{name} {value}"),
        });
        facts.collect::<Vec<_>>().join("; ")
    }
}

/// What a device has told of itself.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Device {
    pub(crate) model: Option<String>,
    pub(crate) firmware: Option<String>,
    pub(crate) imeisv: Option<String>,
}

impl Device {
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            model: self.model.or(other.model),
            firmware: self.firmware.or(other.firmware),
            imeisv: self.imeisv.or(other.imeisv),
        }
    }
}

/// One execution of one case.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct CaseResult {
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) verdict: Verdict,
    /// The step that decided a verdict other than pass.
    pub(crate) step: Option<String>,
    pub(crate) reason: Option<String>,
    pub(crate) purposes: BTreeMap<u8, PurposeVerdict>,
    pub(crate) mismatches: Vec<Mismatch>,
    /// Where and why the execution departs from the printed text.
    pub(crate) departures: Vec<StepNote>,
    /// Observations that do not change the verdict: skipped steps, allowances used, leftovers.
    pub(crate) findings: Vec<StepNote>,
    pub(crate) air_seconds: f64,
    pub(crate) wall_seconds: f64,
    /// Seconds since 1970 at the start of the case.
    pub(crate) started_unix: u64,
    pub(crate) seed: u64,
    /// Counts from 1 under `--repeat`.
    pub(crate) repetition: u32,
    /// The name, without extension, of the case's files in the output folder.
    pub(crate) files: String,
    /// Why `--known` expected it not to pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) known: Option<String>,
    /// Earlier attempts that this one replaces, each with its own files. They do not count.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) attempts: Vec<CaseResult>,
}

impl CaseResult {
    pub(crate) fn was_applicable(&self) -> bool {
        self.verdict != Verdict::NotApplicable
    }

    /// Whether it did not pass, as was expected.
    pub(crate) fn is_known_failure(&self) -> bool {
        self.known.is_some() && self.verdict > Verdict::Pass
    }

    /// The verdict, with where and why if it is not a pass.
    pub(crate) fn conclusion(&self) -> String {
        let place = self.step.as_ref().map(|step| format!(" at {}", step_name(step)));
        let reason = self.reason.as_ref().map(|reason| format!(": {reason}"));
        format!("{}{}{}", self.verdict, place.unwrap_or_default(), reason.unwrap_or_default())
    }
}

/// `step 12`, or `preamble` as it is.
pub(crate) fn step_name(step: &str) -> String {
    if step.starts_with(|c: char| c.is_ascii_digit()) {
        format!("step {step}")
    } else {
        step.to_owned()
    }
}

/// A field that is not what the case expects.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Mismatch {
    pub(crate) field: String,
    pub(crate) expected: String,
    pub(crate) received: String,
}

/// A remark on one step.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct StepNote {
    pub(crate) step: String,
    pub(crate) text: String,
}
