//! `nrss merge`: one report from the output folders of several benches or runs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::campaign::{self, OutputError, OutputFolder, StoredRun};
use crate::exit::CommandResult;
use crate::results::{CaseResult, Results, RunInfo};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Output folders of `nrss run`
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where to write the merged results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Let the last folder that ran a case decide it; the others stay as earlier attempts
    #[arg(long)]
    supersede: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let sources = args.folders.iter().map(|folder| StoredRun::open(folder));
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let target = args.out.canonicalize().ok();
    let is_target = |source: &StoredRun| source.folder.join(".").canonicalize().ok() == target;
    if target.is_some() && sources.iter().any(is_target) {
        return Err("--out must be another folder than those to merge".into());
    }
    let runs: Vec<_> = sources.iter().flat_map(|source| source.results.runs.clone()).collect();
    warn_of_other_devices(&runs);

    let deciders = if args.supersede { deciders(&sources) } else { BTreeMap::new() };
    let counts = |id: &str, index| deciders.get(id).is_none_or(|decider| *decider == index);
    let mut results = Results::new(runs);
    for (index, source) in sources.iter().enumerate() {
        for id in &source.results.planned {
            results.plan(id, if counts(id, index) { source.results.runs_planned(id) } else { 0 });
        }
    }
    let mut output = OutputFolder::create(&args.out, results)?;
    // Superseded results go first, since the result that follows them takes them as its attempts.
    for is_final in [false, true] {
        for (index, source) in sources.iter().enumerate() {
            for case in
                source.results.cases.iter().filter(|case| counts(&case.id, index) == is_final)
            {
                copy(source, case, is_final, &mut output)?;
            }
        }
    }
    output.finish()?;
    Ok(campaign::summarise(output.results(), &args.out))
}

/// For each case, the last source in which it ran. Being ruled out there decides nothing.
fn deciders(sources: &[StoredRun]) -> BTreeMap<&str, usize> {
    let each = sources.iter().enumerate().flat_map(|(index, source)| {
        let ran = source.results.cases.iter().filter(|case| case.was_applicable());
        ran.map(move |case| (case.id.as_str(), index))
    });
    each.collect()
}

fn copy(
    source: &StoredRun,
    case: &CaseResult,
    is_final: bool,
    output: &mut OutputFolder,
) -> Result<(), OutputError> {
    for attempt in &case.attempts {
        output.add_attempt(attempt.clone(), &source.evidence(attempt)?)?;
    }
    let add = if is_final { OutputFolder::add } else { OutputFolder::add_attempt };
    add(output, case.clone(), &source.evidence(case)?)
}

fn warn_of_other_devices(runs: &[RunInfo]) {
    let mut values: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (name, value) in runs.iter().flat_map(RunInfo::device_facts) {
        let seen = values.entry(name).or_default();
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    for (name, seen) in values.iter().filter(|(_, seen)| seen.len() > 1) {
        let seen = seen.join("\" and \"");
        terminal::progress(&format!("warning: the devices differ: {name} \"{seen}\""));
    }
}
