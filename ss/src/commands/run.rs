//! `nrss run`: from the arguments to a campaign.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::SystemTime;

use crate::campaign::{self, Campaign};
use crate::cases::{self, Case};
use crate::config::radio::RadioKind;
use crate::config::wlan::WlanKind;
use crate::config::{Settings, SettingsArgs};
use crate::exit::{CommandResult, Exit};
use crate::results::RunInfo;
use crate::verdict::Verdict;
use crate::{interrupt, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Case numbers or prefixes, such as 9.1.5; none means all. `registration` and
    /// `wlan-registration` are the plain generic procedures, for bringing a bench up
    #[arg(value_name = "CASE")]
    cases: Vec<String>,
    #[command(flatten)]
    settings: SettingsArgs,
    /// Where the results go; those of an earlier run move to a folder inside it
    #[arg(long, value_name = "DIR", default_value = "nrss-results")]
    out: PathBuf,
    /// The source of everything random; each repetition takes the next number
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Run each case this many times
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    repeat: u32,
    /// Make the reference UE break one rule; `nrss list` has the names
    #[arg(long, value_name = "NAME")]
    fault: Option<nrss_ue::Fault>,
    /// Make the reference UE do one legal thing unasked, at a moment that the seed chooses; may be
    /// repeated
    #[arg(long, value_name = "NAME")]
    act: Vec<nrss_ue::Act>,
    /// The simulated air's signal-to-noise ratio, per resource element of a serving cell
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    snr: Option<f32>,
    /// The reference UE's frequency error on the simulated air
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    cfo: Option<f64>,
    /// Run only what failed, was left open or was not reached in this output folder
    #[arg(long, value_name = "DIR")]
    rerun: Option<PathBuf>,
    /// Run share K of N, for one of N benches; `nrss merge` joins the results
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Put MAC PDUs into the pcapng too
    #[arg(long)]
    capture_mac: bool,
    /// Record each case's samples as SigMF
    #[arg(long)]
    record_iq: bool,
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

pub(crate) fn run(args: Args) -> CommandResult {
    let mut settings = args.settings.load()?;
    apply_options(&args, &mut settings)?;
    let cases = choose_cases(&args)?;
    if cases.is_empty() {
        terminal::result("There is nothing left to run.");
        return Ok(Exit::Success);
    }
    for case in cases.iter().filter(|case| case.obstacle(&settings).is_none()) {
        settings.permit_transmission(&case.cells(&settings)?)?;
    }
    let info = RunInfo {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        command: std::env::args_os()
            .map(|argument| argument.to_string_lossy().into_owned())
            .collect(),
        seed: args.seed,
        profile: args.settings.profile,
        ue: args.settings.ue,
        settings: serde_json::to_value(&settings)?,
    };
    interrupt::watch();
    let Args { out, seed, repeat, capture_mac, record_iq, .. } = args;
    Ok(Campaign { settings, cases, out, seed, repeat, capture_mac, record_iq }.run(info)?)
}

fn apply_options(args: &Args, settings: &mut Settings) -> Result<(), String> {
    let radio = &mut settings.profile.radio;
    if (args.snr.is_some() || args.cfo.is_some()) && radio.kind != RadioKind::Loopback {
        return Err(
            "--snr and --cfo set the simulated air, and this profile does not use it".to_owned()
        );
    }
    radio.air.snr_db = args.snr.unwrap_or(radio.air.snr_db);
    radio.air.cfo_hz = args.cfo.unwrap_or(radio.air.cfo_hz);
    radio.check()?;
    if args.record_iq && matches!(radio.kind, RadioKind::Direct | RadioKind::Ueransim) {
        return Err(
            "--record-iq needs samples, and this profile carries only RRC messages".to_owned()
        );
    }
    let is_simulated =
        radio.kind.has_reference_ue() && settings.profile.wlan_kind() != WlanKind::Udp;
    if !args.act.is_empty() && !is_simulated {
        return Err(
            "--act needs the reference UE of the simulated air; `nrss ue` takes it too".to_owned()
        );
    }
    settings.ue.reference.acts.extend(&args.act);
    if let Some(fault) = args.fault {
        if !is_simulated {
            return Err(
                "--fault acts on the reference UE of the simulated air; `nrss ue` takes it too"
                    .to_owned(),
            );
        }
        settings.ue.reference.faults.push(fault);
    }
    Ok(())
}

fn choose_cases(args: &Args) -> Result<Vec<&'static Case>, Box<dyn std::error::Error>> {
    let mut cases = cases::select(&args.cases)?;
    if let Some(folder) = &args.rerun {
        let earlier = campaign::read_results(folder)?;
        if args.cases.is_empty() && !earlier.planned.is_empty() {
            cases = cases::select(&earlier.planned)?;
        }
        cases.retain(|case| {
            let mut verdicts = earlier
                .cases
                .iter()
                .filter(|result| result.id == case.id)
                .map(|result| result.verdict)
                .peekable();
            verdicts.peek().is_none() || verdicts.any(|verdict| verdict > Verdict::Pass)
        });
    }
    if let Some(Shard { index, count }) = args.shard {
        cases = cases.into_iter().skip(index).step_by(count).collect();
    }
    Ok(cases)
}
