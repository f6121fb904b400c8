//! Runs a list of cases, saving each result as it comes.

mod output;
mod summary;

use std::path::PathBuf;
use std::time::{Duration, Instant};

pub(crate) use self::output::{OutputError, OutputFolder, read_evidence, read_results};
pub(crate) use self::summary::summarise;
use crate::cases::Case;
use crate::config::Settings;
use crate::exit::Exit;
use crate::results::RunInfo;
use crate::runner::{self, Carried, RunOptions};
use crate::{interrupt, terminal};

pub(crate) struct Campaign {
    pub(crate) settings: Settings,
    pub(crate) cases: Vec<&'static Case>,
    pub(crate) out: PathBuf,
    pub(crate) seed: u64,
    pub(crate) repeat: u32,
    pub(crate) capture_mac: bool,
    pub(crate) record_iq: bool,
}

impl Campaign {
    pub(crate) fn run(self, info: RunInfo) -> Result<Exit, OutputError> {
        let planned = self.cases.iter().map(|case| case.id.to_owned()).collect();
        let mut output = OutputFolder::create(&self.out, planned, vec![info])?;
        let mut progress = Progress::new(&self.cases, self.repeat);
        let mut carried = Carried::default();
        let executions =
            (0..self.repeat).flat_map(|round| self.cases.iter().map(move |case| (round, case)));
        for (round, case) in executions.take_while(|_| !interrupt::requested()) {
            terminal::let_reader_catch_up();
            progress.announce(case);
            let options = RunOptions {
                seed: self.seed.wrapping_add(round.into()),
                capture_mac: self.capture_mac,
                record_iq: self.record_iq.then(|| self.out.join(output.next_stem(case.id))),
            };
            let Some(execution) = runner::execute(case, &self.settings, options, &mut carried)
            else {
                break;
            };
            terminal::result(&summary::verdict_lines(&execution.result));
            output.add(execution.result, &execution.records)?;
            if execution.link_failed {
                terminal::progress("The radio or link has failed, so the campaign ends here.");
                break;
            }
        }
        Ok(match summarise(&output.finish()?, &self.out) {
            _ if interrupt::requested() => Exit::Interrupted,
            Exit::Success if progress.begun < progress.total => Exit::LeftOpen,
            exit => exit,
        })
    }
}

/// Estimates the time left from the cases' nominal lengths and the pace so far.
struct Progress {
    started: Instant,
    begun: u64,
    total: u64,
    nominal_done: f64,
    nominal_total: f64,
}

impl Progress {
    fn new(cases: &[&Case], repeat: u32) -> Self {
        let nominal: f64 = cases.iter().map(|case| f64::from(case.air_seconds)).sum();
        let total = cases.len() as u64 * u64::from(repeat);
        Self {
            started: Instant::now(),
            begun: 0,
            total,
            nominal_done: 0.0,
            nominal_total: nominal * f64::from(repeat),
        }
    }

    fn announce(&mut self, case: &Case) {
        let nominal_left = self.nominal_total - self.nominal_done;
        let rounded =
            |seconds: f64| humantime::format_duration(Duration::from_secs(seconds.ceil() as u64));
        let estimate = if self.nominal_done > 0.0 {
            format!(
                "about {} left",
                rounded(nominal_left * self.started.elapsed().as_secs_f64() / self.nominal_done)
            )
        } else {
            format!("about {} of air time ahead", rounded(nominal_left))
        };
        self.begun += 1;
        self.nominal_done += f64::from(case.air_seconds);
        terminal::progress(&format!(
            "[{}/{}] {}  {}  ({estimate})",
            self.begun, self.total, case.id, case.title
        ));
    }
}
