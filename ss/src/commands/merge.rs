//! `nrss merge`: one report from the output folders of several benches or runs.

use std::path::PathBuf;

use crate::campaign::{self, OutputFolder};
use crate::exit::CommandResult;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Output folders of `nrss run`
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where to write the merged results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let target = args.out.canonicalize().ok();
    if target.is_some() && args.folders.iter().any(|folder| folder.canonicalize().ok() == target) {
        return Err("--out must be another folder than those to merge".into());
    }
    let sources = args
        .folders
        .iter()
        .map(|folder| campaign::read_results(folder))
        .collect::<Result<Vec<_>, _>>()?;
    let mut planned: Vec<String> = Vec::new();
    for id in sources.iter().flat_map(|source| &source.planned) {
        if !planned.contains(id) {
            planned.push(id.clone());
        }
    }
    let runs = sources.iter().flat_map(|source| source.runs.clone()).collect();
    let mut output = OutputFolder::create(&args.out, planned, runs)?;
    for (folder, source) in args.folders.iter().zip(sources) {
        for case in source.cases {
            let records = campaign::read_evidence(folder, &case)?;
            output.add(case, &records)?;
        }
    }
    Ok(campaign::summarise(&output.finish()?, &args.out))
}
