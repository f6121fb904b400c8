//! One trial of a sweep: a bench and a UE drawn from a seed, and a few cases in a row on them.

use nrss_radio::Preset;
use nrss_ue::{Act, Fault};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use crate::cases::Case;
use crate::config::Settings;
use crate::config::control::{ActionName, Method};
use crate::config::ue_file::AuthenticationType;
use crate::results::CaseResult;
use crate::script::{self, Carried, RunOptions, bench_check};

pub(super) const CASES_PER_TRIAL: usize = 4;

/// A third of the default, which is harder on the judge and spares the air time of a UE that is
/// out of reach.
const SEARCH_SECONDS: u16 = 40;

/// From this SNR on, with all controls, a verdict is due.
const GOOD_SNR_DB: f32 = 15.0;
/// The cliffs of a serving cell and of those 6 and 11 dB down, the span between, and good links.
const SNR_RANGES_DB: [(f32, f32); 8] = [
    (-5.0, 2.0),
    (-3.0, 1.0),
    (3.0, 9.0),
    (8.0, 14.0),
    (-5.0, 20.0),
    (15.0, 15.5),
    (15.0, 20.0),
    (15.0, 20.0),
];
const PRESETS: [Preset; 4] = [Preset::B2xx, Preset::X310, Preset::N310, Preset::LimeSdr];
const FADINGS: [&str; 3] = ["TDLA30-10", "TDLB100-400", "TDLC300-100"];
const OPTIONAL_CONTROLS: [ActionName; 13] = {
    use ActionName::*;
    [
        WatchNitz,
        ReadNitz,
        ReadSlices,
        OpenExtraPduSession,
        CloseExtraPduSession,
        RequestPduSession,
        ModifyPduSession,
        ReleasePduSession,
        Deregister,
        Register,
        SelectPlmn,
        SetMico,
        SetDefaultSlices,
    ]
};

pub(super) struct Trial {
    pub(super) seed: u64,
    settings: Settings,
    /// What differs from the plain bench and UE, in words.
    pub(super) conditions: Vec<String>,
    /// Whether nothing in them may stand in the way of a verdict.
    pub(super) is_good: bool,
    runs: Vec<(&'static Case, Option<Broken>)>,
}

/// A fault, and the purpose that it breaks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Broken {
    pub(super) fault: Fault,
    pub(super) purpose: u8,
}

impl Trial {
    /// `benches` are the profiles to choose from, each with its name.
    pub(super) fn draw(seed: u64, benches: &[(&str, Settings)], cases: &[&'static Case]) -> Self {
        let random = &mut StdRng::seed_from_u64(seed);
        let (name, settings) = benches[random.random_range(..benches.len())].clone();
        let mut trial = Self {
            seed,
            // A phone lacks controls.
            is_good: !settings.ue.reference.phone_like,
            settings,
            conditions: vec![name.to_owned()],
            runs: Vec::new(),
        };
        if trial.settings.profile.radio.kind.has_samples() {
            trial.draw_air(random);
        }
        trial.settings.ue.timing.search_seconds = SEARCH_SECONDS;
        trial.draw_pixit(random);
        trial.draw_habits(random);
        if random.random_bool(0.45) {
            trial.draw_handicap(random);
        }
        let mut order = cases.to_vec();
        order.shuffle(random);
        for case in order.into_iter().cycle().take(CASES_PER_TRIAL) {
            let faults = (1..).zip(case.purposes).flat_map(|(purpose, it)| {
                it.faults.iter().map(move |&(fault, _)| Broken { fault, purpose })
            });
            let broken = faults.collect::<Vec<_>>().choose(random).copied();
            let broken = broken.filter(|it| random.random_bool(0.5) && !trial.may_hide(it.fault));
            trial.runs.push((case, broken));
        }
        if random.random_bool(0.25) {
            (trial.settings.ue.reference.background_traffic, trial.is_good) = (true, false);
            trial.conditions.push("background_traffic".to_owned());
        }
        if random.random_bool(0.1) {
            (trial.settings.ue.reference.ims, trial.is_good) = (true, false);
            trial.conditions.push("ims".to_owned());
        }
        trial
    }

    /// One case, with one legal act and nothing else.
    pub(super) fn of_act(
        seed: u64,
        (name, settings): &(&str, Settings),
        case: &'static Case,
        act: Act,
    ) -> Self {
        let mut settings = settings.clone();
        settings.ue.reference.acts = vec![act];
        let conditions = vec![(*name).to_owned(), format!("--act {}", act.name())];
        Self { seed, settings, conditions, is_good: false, runs: vec![(case, None)] }
    }

    /// This act is a connection recovery (TS 24.501 5.5.1.3.2 case f), octet for octet. A UE that
    /// does it meets the purpose on the air, so no verdict would be wrong.
    fn may_hide(&self, fault: Fault) -> bool {
        fault == Fault::NoConnectionRecovery
            && self.settings.ue.reference.acts.contains(&Act::UpdateWithData)
    }

    fn draw_air(&mut self, random: &mut StdRng) {
        let (lowest, highest) = SNR_RANGES_DB[random.random_range(..SNR_RANGES_DB.len())];
        let snr_db = (10.0 * random.random_range(lowest..highest)).round() / 10.0;
        let cfo_hz = f64::from(random.random_range(-4000..=4000));
        let block_loss = if random.random_bool(0.15) {
            f64::from(random.random_range(5..=40)) / 100.0
        } else {
            0.0
        };
        let air = &mut self.settings.profile.radio.air;
        (air.snr_db, air.cfo_hz, air.block_loss) = (snr_db, cfo_hz, block_loss);
        if random.random_bool(0.15) {
            air.dropouts_per_minute = f64::from(random.random_range(2..40));
            self.conditions.push(format!("dropouts_per_minute {}", air.dropouts_per_minute));
            self.is_good = false;
        }
        if random.random_bool(0.25) {
            air.preset.0 = PRESETS.choose(random).copied().unwrap_or(air.preset.0);
            self.conditions.push(format!("--preset {}", air.preset.0));
        }
        if random.random_bool(0.15) {
            air.fading.0 =
                FADINGS.choose(random).and_then(|name| name.parse().ok()).unwrap_or(air.fading.0);
            self.conditions.push(format!("--fading {}", air.fading.0));
            self.is_good = false;
        }
        self.conditions.push(format!("SNR {snr_db} dB, {cfo_hz:+} Hz, block loss {block_loss}"));
        self.is_good &= snr_db >= GOOD_SNR_DB && block_loss == 0.0;
        if random.random_bool(0.25) {
            self.settings.profile.bench.check = false;
            self.conditions.push("no bench check".to_owned());
        }
    }

    fn draw_pixit(&mut self, random: &mut StdRng) {
        let pixit = &mut self.settings.ue.pixit;
        [pixit.nas_ciphering.0, pixit.rrc_ciphering.0] =
            [(); 2].map(|()| random.random_range(0..=3));
        [pixit.nas_integrity.0, pixit.rrc_integrity.0] =
            [(); 2].map(|()| random.random_range(1..=3));
        if random.random_bool(0.3) {
            pixit.authentication = AuthenticationType::EapAka;
        }
        let [nas, rrc] = [
            (pixit.nas_ciphering, pixit.nas_integrity),
            (pixit.rrc_ciphering, pixit.rrc_integrity),
        ]
        .map(|(ciphering, integrity)| format!("NEA{} NIA{}", ciphering.0, integrity.0));
        self.conditions.push(format!("{:?}, NAS {nas}, RRC {rrc}", pixit.authentication));
    }

    /// Those that must cost no verdict.
    fn draw_habits(&mut self, random: &mut StdRng) {
        let ue = &mut self.settings.ue.reference;
        for (habit, name) in [
            (&mut ue.voice_centric, "voice_centric"),
            (&mut ue.zone_only_on_change, "zone_only_on_change"),
            (&mut ue.zone_with_universal_time, "zone_with_universal_time"),
            (&mut ue.no_measurement_reports, "no_measurement_reports"),
        ] {
            *habit = random.random_bool(0.15);
            self.conditions.extend(habit.then(|| name.to_owned()));
        }
    }

    /// Something that may cost a verdict, but must not make one wrong.
    fn draw_handicap(&mut self, random: &mut StdRng) {
        let ue = &mut self.settings.ue;
        self.is_good = false;
        self.conditions.push(match random.random_range(0..10) {
            0..=3 => {
                let count = random.random_range(1..=3);
                ue.reference.acts = Act::ALL.choose_multiple(random, count).copied().collect();
                ue.reference
                    .acts
                    .iter()
                    .map(|act| format!("--act {}", act.name()))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            4 => {
                ue.reference.phone_like = true;
                "phone_like".to_owned()
            }
            5 | 6 => {
                let missing: Vec<_> = OPTIONAL_CONTROLS.choose_multiple(random, 3).collect();
                ue.control.methods.extend(missing.iter().map(|action| (**action, Method::None)));
                format!("no {}, {} or {}", missing[0], missing[1], missing[2])
            }
            7 | 8 => {
                ue.reference.at_delay_ms = random.random_range(100..9500);
                format!("at_delay_ms {}", ue.reference.at_delay_ms)
            }
            _ => {
                (ue.reference.hides_slices, ue.reference.card_network_name) =
                    (true, Some("Card".to_owned()));
                "hides_slices, card_network_name".to_owned()
            }
        });
    }

    /// Gives each result with the fault that the UE had.
    pub(super) fn run(&self) -> Vec<(CaseResult, Option<Broken>)> {
        let (mut carried, mut settings) = (Carried::default(), self.settings.clone());
        let cases: Vec<&Case> = self.runs.iter().map(|(case, _)| *case).collect();
        if bench_check::is_due(&settings, &cases) {
            bench_check::run(&settings, &cases, self.seed, &mut carried);
            carried.survey.summary.iter().for_each(|line| crate::terminal::progress(line));
        }
        let execute = |&(case, broken): &(&'static Case, Option<Broken>)| {
            settings.ue.reference.faults = broken.iter().map(|it| it.fault).collect();
            crate::terminal::progress(&format!("{} {:?}", case.id, settings.ue.reference.faults));
            let options = RunOptions { seed: self.seed, capture_mac: false, record_iq: None };
            Some((script::execute(case, &settings, options, &mut carried)?.result, broken))
        };
        self.runs.iter().map_while(execute).collect()
    }
}
