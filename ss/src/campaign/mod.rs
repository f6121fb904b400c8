//! Runs a list of cases, saving each result as it comes.

mod attempts;
mod known;
mod output;
mod progress;
pub(crate) mod side_by_side;
mod stored;
mod summary;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use self::known::Known;
pub(crate) use self::output::OutputFolder;
use self::progress::Progress;
pub(crate) use self::progress::{Audience, Standing};
pub(crate) use self::stored::{OutputError, StoredRun};
pub(crate) use self::summary::{Tally, summarise};
use crate::cases::Case;
use crate::config::Settings;
use crate::exit::Exit;
use crate::results::{Device, Results, RunInfo};
use crate::script::{self, Carried, Execution, RunOptions, bench_check};
use crate::survey::Survey;
use crate::{control, interrupt, report, terminal};

pub(crate) struct Campaign {
    pub(crate) settings: Settings,
    pub(crate) cases: Vec<&'static Case>,
    pub(crate) out: PathBuf,
    pub(crate) seed: u64,
    pub(crate) repeat: u32,
    pub(crate) retries: u32,
    /// How many cases run at once, each with a UE of its own. Without it they follow one another
    /// on one UE.
    pub(crate) jobs: Option<usize>,
    pub(crate) known: Known,
    pub(crate) capture_mac: bool,
    pub(crate) record_iq: bool,
    pub(crate) audience: Option<Arc<dyn Audience>>,
}

/// One repetition of one case.
#[derive(Clone, Copy)]
struct Job {
    case: &'static Case,
    /// Counts from 0.
    round: u32,
}

/// Takes the results in their order, to the output folder and then to the terminal.
struct Clerk<'a> {
    known: &'a Known,
    output: OutputFolder,
    audience: Option<&'a dyn Audience>,
    printed: usize,
    tally: Tally,
    failure: Option<OutputError>,
}

impl Campaign {
    pub(crate) fn run(self, info: RunInfo) -> Result<Exit, OutputError> {
        let mut results = Results::new(vec![info]);
        self.cases.iter().for_each(|case| results.plan(case.id, self.repeat));
        let output = OutputFolder::create(&self.out, results)?;
        let (known, audience) = (&self.known, self.audience.as_deref());
        let mut clerk =
            Clerk { known, output, audience, printed: 0, tally: Tally::new(), failure: None };
        let mut progress = Progress::new(&self.cases, &self.settings, self.repeat);
        let mut jobs = (0..self.repeat)
            .flat_map(|round| self.cases.iter().map(move |&case| Job { case, round }))
            .take_while(|_| !interrupt::requested());
        let mut carried = self.check_bench(&mut clerk.output);
        let survey = carried.survey.clone();
        let _ = match self.jobs {
            None => jobs.try_for_each(|job| {
                progress.announce(job.case, audience);
                clerk.file(self.attempt(job, &mut carried))
            }),
            Some(threads) => side_by_side::in_order(
                threads,
                jobs,
                |job| (job, terminal::held_back(|| self.attempt(job, &mut self.carried(&survey)))),
                |(job, (attempts, steps))| {
                    progress.announce(job.case, audience);
                    steps.iter().for_each(|step| terminal::progress(step));
                    clerk.file(attempts)
                },
            ),
        };
        // Last, so that an answer which comes late cannot be taken for one within a case.
        if !interrupt::requested() {
            clerk.output.learn_device(control::identify(&self.settings));
        }
        let exit = summarise(clerk.finish()?, &self.out);
        Ok(if interrupt::requested() { Exit::Interrupted } else { exit })
    }

    fn carried(&self, survey: &Survey) -> Carried {
        Carried::of_bench(survey).watched_by(self.audience.clone().map(|audience| audience as _))
    }

    fn check_bench(&self, output: &mut OutputFolder) -> Carried {
        let mut carried = self.carried(&Survey::default());
        if bench_check::is_due(&self.settings, &self.cases) {
            terminal::progress("Bench check");
            terminal::held_back(|| {
                bench_check::run(&self.settings, &self.cases, self.seed, &mut carried)
            });
            carried
                .survey
                .summary
                .iter()
                .for_each(|line| terminal::progress(&format!("    {line}")));
            output.learn_bench(carried.survey.clone());
        }
        carried
    }

    /// Every attempt at `job`. The last has its verdict; there is none if it was interrupted.
    fn attempt(&self, Job { case, round }: Job, carried: &mut Carried) -> Vec<Execution> {
        let stem = output::stem(case.id, round + 1);
        attempts::until_settled(self.retries, |earlier| {
            if self.record_iq && earlier > 0 {
                output::set_recording_aside(&self.out, &stem, earlier);
            }
            let options = RunOptions {
                // A simulated link would otherwise repeat what went wrong.
                seed: self.seed.wrapping_add(u64::from(earlier) << 32 | u64::from(round)),
                capture_mac: self.capture_mac,
                record_iq: self.record_iq.then(|| self.out.join(&stem)),
            };
            script::execute(case, &self.settings, options, carried)
        })
    }
}

impl Clerk<'_> {
    fn file(&mut self, mut attempts: Vec<Execution>) -> ControlFlow<()> {
        let Some(mut last) = attempts.pop() else { return ControlFlow::Break(()) };
        last.result.known = self.known.reason(&last.result);
        self.output
            .learn_device(Device { imeisv: report::imeisv(&last.records), ..Device::default() });
        let earlier = attempts
            .into_iter()
            .try_for_each(|attempt| self.output.add_attempt(attempt.result, &attempt.records));
        self.failure = earlier.and(self.output.add(last.result, &last.records)).err();
        self.print_saved();
        terminal::let_reader_catch_up();
        if last.link_failed {
            terminal::progress("The radio or link has failed, so the campaign ends here.");
        }
        if last.link_failed || self.failure.is_some() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// A verdict is printed only once it is on the disk.
    fn print_saved(&mut self) {
        for case in &self.output.saved()[self.printed..] {
            terminal::result(&summary::verdict_lines(case));
            self.printed += 1;
            *self.tally.entry(case.verdict).or_default() += 1;
            self.audience.into_iter().for_each(|audience| audience.conclude(case, &self.tally));
        }
    }

    fn finish(&mut self) -> Result<&Results, OutputError> {
        let finished = self.output.finish();
        self.print_saved();
        self.failure.take().map_or(finished, Err).map(|()| self.output.results())
    }
}
