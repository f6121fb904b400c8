//! `nrss run`: from the arguments to a campaign.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::SystemTime;

use serde_json::Value;

use super::conditions::Conditions;
use super::selection::Selection;
use crate::campaign::{Campaign, Known, StoredRun};
use crate::config::Settings;
use crate::config::radio::RadioKind;
use crate::exit::{CommandResult, Exit};
use crate::results::{Device, Results, RunInfo};
use crate::verdict::Verdict;
use crate::{interrupt, panel, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    conditions: Conditions,
    /// Where the results go; those of an earlier run move to a folder inside it
    #[arg(long, value_name = "DIR", default_value = "nrss-results")]
    out: PathBuf,
    /// Run only what failed, was left open or was not reached in this output folder, with the
    /// options of that run
    #[arg(long, value_name = "DIR")]
    rerun: Option<PathBuf>,
    /// Run share K of N, for one of N benches; `nrss merge` joins the results
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Run this many cases at once on simulated links, each with a new reference UE
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=512))]
    jobs: Option<u16>,
    /// Run one case, which the first client of this Unix socket declares and conducts
    #[arg(long, value_name = "PATH", conflicts_with_all = ["cases", "rerun", "shard", "jobs", "repeat"])]
    socket: Option<PathBuf>,
    /// Put MAC PDUs into the pcapng too
    #[arg(long)]
    capture_mac: bool,
    /// Record each case's samples as SigMF
    #[arg(long)]
    record_iq: bool,
    #[command(flatten)]
    panel: panel::Options,
}

#[derive(Debug, Clone, Copy)]
struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(k, n)| Some((k.parse::<usize>().ok()?, n.parse().ok()?)));
        match numbers {
            Some((k, count)) if (1..=count).contains(&k) => Ok(Self { index: k - 1, count }),
            _ => Err("write K/N with K from 1 to N, as in 2/3"),
        }
    }
}

pub(crate) fn run(mut args: Args) -> CommandResult {
    let earlier = args.rerun.clone().map(|folder| take_over(&folder, &mut args)).transpose()?;
    let conditions = &args.conditions;
    let settings = conditions.settings()?;
    check_link(&args, &settings)?;
    let known = conditions.known.as_deref().map(Known::read).transpose()?.unwrap_or_default();
    let mut cases = match &args.socket {
        Some(path) => vec![crate::api::case_of_client(path)?],
        None => args.selection.choose(&settings)?,
    };
    if cases.is_empty() {
        terminal::result("Every case is left out.");
        return Ok(Exit::LeftOpen);
    }
    let in_force = serde_json::to_value(&settings)?;
    if let Some(earlier) = &earlier {
        cases.retain(|case| is_unsettled(case.id, earlier));
        earlier.runs.last().into_iter().for_each(|run| note_changes(&run.settings, &in_force));
    }
    if let Some(Shard { index, count }) = args.shard {
        cases = cases.into_iter().skip(index).step_by(count).collect();
    }
    if cases.is_empty() {
        terminal::result("There is nothing left to run.");
        return Ok(Exit::Success);
    }
    for case in cases.iter().filter(|case| case.obstacle(&settings).is_none()) {
        settings.permit_transmission(&case.cells(&settings)?)?;
    }
    interrupt::watch();
    let info = RunInfo {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        command: std::env::args_os()
            .map(|argument| argument.to_string_lossy().into_owned())
            .collect(),
        seed: conditions.seed(),
        profile: conditions.names().profile,
        ue: conditions.names().ue,
        settings: in_force,
        options: conditions.to_store()?,
        label: conditions.label.clone(),
        device: Device::default(),
        bench: None,
    };
    let (_panel, feed) = args.panel.open(&conditions.names(), None)?;
    let campaign = Campaign {
        audience: feed.map(|feed| Arc::new(feed) as _),
        cases,
        seed: conditions.seed(),
        repeat: conditions.repeat(),
        retries: conditions.retries(&settings),
        jobs: args.jobs.map(usize::from),
        known,
        capture_mac: args.capture_mac,
        record_iq: args.record_iq,
        out: args.out,
        settings,
    };
    Ok(campaign.run(info)?)
}

/// Refuses what the link cannot do.
fn check_link(args: &Args, settings: &Settings) -> Result<(), &'static str> {
    let kind = settings.profile.radio.kind;
    if args.record_iq && matches!(kind, RadioKind::Direct | RadioKind::Ueransim) {
        return Err("--record-iq needs samples, and this profile carries only RRC messages");
    }
    if args.jobs.is_some() && (!settings.is_simulated() || settings.ue.control.reaches_outside()) {
        return Err("--jobs needs the reference UE inside nrss, with no radio, socket or outside \
                    control; use --shard for several benches");
    }
    Ok(())
}

/// Completes `args` with the cases and options of the run in `folder`, and gives its results.
fn take_over(folder: &Path, args: &mut Args) -> Result<Results, String> {
    let earlier = StoredRun::open(folder).map_err(|error| error.to_string())?.results;
    let refusal = |problem| format!("cannot rerun {}: {problem}", folder.display());
    args.conditions = args.conditions.for_rerun(&earlier.runs).map_err(refusal)?;
    terminal::progress(&format!("Rerunning with {}", args.conditions.spelled()));
    if args.selection.cases.is_empty() {
        args.selection.cases.clone_from(&earlier.planned);
    }
    Ok(earlier)
}

fn is_unsettled(id: &str, earlier: &Results) -> bool {
    let runs = earlier.of_case(id);
    runs.clone().count() < earlier.runs_planned(id) as usize
        || runs.clone().any(|result| result.verdict > Verdict::Pass)
}

/// A file may have been edited since, or its name may now lead to another.
fn note_changes(earlier: &Value, now: &Value) {
    const SHOWN: usize = 8;
    let mut changed = Vec::new();
    changed_keys("", earlier, now, &mut changed);
    if !changed.is_empty() {
        let more = if changed.len() > SHOWN { " and more" } else { "" };
        changed.truncate(SHOWN);
        terminal::progress(&format!(
            "warning: these settings differ from that run's: {}{more}",
            changed.join(", ")
        ));
    }
}

fn changed_keys(key: &str, earlier: &Value, now: &Value, changed: &mut Vec<String>) {
    match (earlier, now) {
        (Value::Object(members), Value::Object(_)) => members.iter().for_each(|(name, member)| {
            changed_keys(&format!("{key}.{name}"), member, &now[name], changed);
        }),
        _ if earlier != now => changed.push(key.trim_start_matches('.').to_owned()),
        _ => {}
    }
}
