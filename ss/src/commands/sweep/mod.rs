//! `nrss sweep`: tests the verdicts against a UE whose faults are known.

mod trial;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use nrss_ue::Act;
use serde::Serialize;

use self::trial::{Broken, CASES_PER_TRIAL, Trial};
use crate::campaign::side_by_side;
use crate::config::{Settings, SettingsArgs};
use crate::exit::{CommandResult, Exit};
use crate::results::CaseResult;
use crate::verdict::{PurposeVerdict, Verdict};
use crate::{cases, interrupt, terminal};

/// Of the runs that are listed one by one, of each kind.
const MAX_LISTED: usize = 100;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Case numbers or prefixes; all if none is given
    cases: Vec<String>,
    /// Over the simulated air, TDD and FDD, in place of `direct`
    #[arg(long)]
    samples: bool,
    /// The reference UE as it is, or as a retail phone
    #[arg(long, value_name = "NAME", default_value = "reference", value_parser = ["reference", "retail"])]
    ue: String,
    /// How many runs of a case to make in all
    #[arg(long, value_name = "N", default_value_t = 1000)]
    runs: u32,
    /// In place of random conditions: every case with each legal act, on this many seeds
    #[arg(long, value_name = "SEEDS", conflicts_with = "runs")]
    acts: Option<u16>,
    /// The first trial's seed; each further trial takes the next number
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many trials run at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=512))]
    jobs: Option<u16>,
    /// Show the steps of every run
    #[arg(long)]
    steps: bool,
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Tally {
    runs: u64,
    /// By the case's verdict.
    clean: BTreeMap<String, u64>,
    /// By the verdict on the purpose that the fault breaks.
    faulty: BTreeMap<String, u64>,
    /// Of the runs in good conditions: how many there were, and how many gave the right verdict.
    good_clean: (u64, u64),
    good_faulty: (u64, u64),
    /// Of the runs without a verdict, by their reason with its numbers left out.
    reasons: BTreeMap<String, u64>,
    wrong_count: u64,
    /// A clean UE failed, or a faulty one passed its purpose.
    wrong: Vec<String>,
    /// No verdict in good conditions.
    withheld: Vec<String>,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let cases = cases::select(&args.cases)?;
    let names: &[&str] = if args.samples { &["loopback", "loopback-n3"] } else { &["direct"] };
    let load = |name: &&'static str| {
        let settings = SettingsArgs { profile: (*name).to_owned(), ue: args.ue.clone() }.load();
        settings.map(|settings| (*name, settings))
    };
    let benches: Vec<(&str, Settings)> = names.iter().map(load).collect::<Result<_, _>>()?;
    let pairs: Vec<_> =
        cases.iter().flat_map(|case| Act::ALL.iter().map(|act| (*case, *act))).collect();
    let count = args.acts.map_or((args.runs as usize).div_ceil(CASES_PER_TRIAL), |seeds| {
        usize::from(seeds) * pairs.len()
    });
    let draw = |index: usize| match args.acts {
        None => Trial::draw(args.seed.wrapping_add(index as u64), &benches, &cases),
        Some(_) => {
            let (round, (case, act)) = (index / pairs.len(), pairs[index % pairs.len()]);
            Trial::of_act(
                args.seed.wrapping_add(round as u64),
                &benches[round % benches.len()],
                case,
                act,
            )
        }
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let mut tally = Tally::default();
    interrupt::watch();
    let _ = side_by_side::in_order(
        args.jobs.map_or_else(cores, usize::from),
        (0..count).take_while(|_| !interrupt::requested()).map(|index| (index, draw(index))),
        |(index, trial)| (index, terminal::held_back(|| trial.run()), trial),
        |(index, (results, steps), trial)| {
            steps.iter().filter(|_| args.steps).for_each(|step| terminal::progress(step));
            results.iter().for_each(|(result, broken)| tally.add(&trial, result, *broken));
            if (index + 1) % count.div_ceil(20) == 0 {
                terminal::progress(&format!("{} runs, {} wrong", tally.runs, tally.wrong_count));
            }
            ControlFlow::Continue(())
        },
    );
    if args.json {
        terminal::json(&serde_json::to_value(&tally)?)
    } else {
        tally.print()
    }
    Ok(match tally.wrong_count {
        _ if interrupt::requested() => Exit::Interrupted,
        0 => Exit::Success,
        _ => Exit::Failed,
    })
}

impl Tally {
    fn add(&mut self, trial: &Trial, result: &CaseResult, broken: Option<Broken>) {
        let purpose = broken.and_then(|it| result.purposes.get(&it.purpose).copied());
        let (counts, good, name) = match purpose {
            Some(verdict) => (&mut self.faulty, &mut self.good_faulty, verdict.to_string()),
            None => (&mut self.clean, &mut self.good_clean, result.verdict.to_string()),
        };
        let (is_right, is_wrong) = match purpose {
            Some(verdict) => (verdict == PurposeVerdict::Fail, verdict == PurposeVerdict::Pass),
            None => (result.verdict == Verdict::Pass, result.verdict == Verdict::Fail),
        };
        self.runs += 1;
        if let (Verdict::Inconclusive | Verdict::Error, Some(reason)) =
            (result.verdict, &result.reason)
        {
            let kind =
                format!("{}: {}", result.verdict, reason.replace(|c: char| c.is_ascii_digit(), ""));
            *self.reasons.entry(kind).or_default() += 1;
        }
        self.wrong_count += u64::from(is_wrong);
        *counts.entry(name).or_default() += 1;
        *good = (good.0 + u64::from(trial.is_good), good.1 + u64::from(trial.is_good && is_right));
        let (list, label) =
            if is_wrong { (&mut self.wrong, "wrong") } else { (&mut self.withheld, "withheld") };
        if (is_wrong || (trial.is_good && !is_right)) && list.len() < MAX_LISTED {
            let fault = broken.map_or("no fault", |it| it.fault.name());
            let (seed, conditions) = (trial.seed, trial.conditions.join("; "));
            let line = format!(
                "seed {seed} ({conditions}): {} with {fault}: {}",
                result.id,
                result.conclusion()
            );
            terminal::progress(&format!("{label}: {line}"));
            list.push(line);
        }
    }

    fn print(&self) {
        let list = |counts: &BTreeMap<String, u64>| {
            counts
                .iter()
                .map(|(name, count)| format!("{count} {name}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        terminal::result(&format!("{} runs, {} wrong verdicts", self.runs, self.wrong_count));
        terminal::result(&format!("    clean UE: {}", list(&self.clean)));
        if !self.faulty.is_empty() {
            terminal::result(&format!("    the purpose of a faulty UE: {}", list(&self.faulty)));
            let ((clean, passed), (faulty, caught)) = (self.good_clean, self.good_faulty);
            terminal::result(&format!(
                "    in good conditions: {passed} of {clean} clean runs pass, {caught} of {faulty} faults are caught"
            ));
        }
    }
}
