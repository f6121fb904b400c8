//! The reconfigurations that start and stop periodical reports (TS 38.331 5.5.2).

use std::time::Duration;

use nrss_phy::CellConfig;
use nrss_rrc_types::{self as asn, Enumeration, List, SetupRelease, ie};

use crate::convert::{
    configured, decode, duration, elements, integers, named, named_ms, number, setup,
};
use crate::system::measurement_window;
use crate::{Carrier, Error, MeasurementReport};

/// Carrier n, from 1, has measurement object n and measurement n. All share one report configuration.
const MOST_CARRIERS: u8 = 8;
const REPORT_CONFIG: u8 = 1;

/// A change to what a connected UE measures. It needs AS security (TS 38.331 5.3.1.1).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measurement {
    Start(MeasurementPlan),
    /// Ends the reports and the gaps of any plan.
    Stop,
}

/// Periodical reports of SS-RSRP, SS-RSRQ and SS-SINR, and of the power headroom.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeasurementPlan {
    /// At most eight, the serving cell's first. Each has reports of its own.
    pub carriers: Vec<Carrier>,
    /// A `ReportInterval` of up to 40.96 s.
    pub interval: Duration,
    /// A `phr-PeriodicTimer`, or `None` for no power headroom reports.
    pub headroom_interval: Option<Duration>,
    /// The SSBs of all cells lie in this many subframes from the start of a frame.
    pub window_ms: u8,
    /// The period of that window, from SFN 0.
    pub window_period_ms: u8,
    /// The period of the 6 ms gaps in which the UE listens to other carriers, if it has any.
    pub gap_period_ms: Option<u8>,
    /// Whether SSB indexes follow from the serving cell's timing, as they do in TDD.
    synchronous: bool,
}

impl MeasurementPlan {
    /// For `serving`, and for all cells on its carrier and on `others`, which share its SSB timing.
    pub fn new(serving: &CellConfig, others: &[Carrier]) -> Result<Self, Error> {
        let mut carriers = vec![Carrier::of(serving)];
        for other in others {
            if carriers.iter().all(|known| known.ssb_arfcn != other.ssb_arfcn) {
                carriers.push(*other);
            }
        }
        let (window_period_ms, window_ms) = read_window(&measurement_window(serving)?)?;
        Ok(Self {
            gap_period_ms: (carriers.len() > 1).then_some(window_period_ms.max(80)),
            carriers,
            interval: Duration::from_millis(480),
            headroom_interval: Some(Duration::from_millis(200)),
            window_ms,
            window_period_ms,
            synchronous: serving.tdd.is_some(),
        })
    }

    /// The carrier of the neighbours in `report`.
    pub fn carrier_of(&self, report: &MeasurementReport) -> Option<Carrier> {
        self.carriers.get(usize::from(report.identity).checked_sub(1)?).copied()
    }

    fn object(&self, carrier: &Carrier) -> Result<asn::MeasObject, Error> {
        use asn::SsbMtcPeriodicityAndOffset::{Sf20, Sf40, Sf80, Sf160};
        let periodicity_and_offset = match self.window_period_ms {
            20 => Sf20(0),
            40 => Sf40(0),
            80 => Sf80(0),
            160 => Sf160(0),
            other => return Err(Error::Value { field: "the SMTC period", value: other.into() }),
        };
        let duration = named("the SMTC duration", self.window_ms)?;
        let ssb = ie!(asn::SsbConfigMobility { derive_ssb_index_from_cell: self.synchronous });
        Ok(asn::MeasObject::MeasObjectNr(ie!(asn::MeasObjectNr {
            ssb_frequency: Some(carrier.ssb_arfcn),
            ssb_subcarrier_spacing: Some(named("ssbSubcarrierSpacing", carrier.ssb_scs_khz)?),
            smtc1: Some(asn::SsbMtc { periodicity_and_offset, duration }),
            reference_signal_config: ie!(asn::ReferenceSignalConfig {
                ssb_config_mobility: Some(ssb)
            }),
            quantity_config_index: 1,
            addition: Some(ie!(asn::MeasObjectNrAddition {
                freq_band_indicator_nr: Some(carrier.band)
            })),
        })))
    }

    fn report_config(&self) -> Result<asn::ReportConfigToAddMod, Error> {
        let interval: asn::ReportInterval = named_ms("reportInterval", self.interval)?;
        if !interval.name().starts_with("ms") {
            return Err(Error::Unsupported("a report interval of a few milliseconds"));
        }
        let report_type = asn::MeasReportType::Periodical(ie!(asn::PeriodicalReportConfig {
            rs_type: asn::NrRsType::Ssb,
            report_interval: interval,
            report_amount: asn::ReportAmount::Infinity,
            report_quantity_cell: asn::MeasReportQuantity { rsrp: true, rsrq: true, sinr: true },
            max_report_cells: 8,
        }));
        Ok(asn::ReportConfigToAddMod {
            report_config_id: REPORT_CONFIG,
            report_config: asn::MeasReportConfig::ReportConfigNr(asn::ReportConfigNr {
                report_type,
            }),
        })
    }

    fn to_asn(&self) -> Result<asn::MeasConfig, Error> {
        if !(1..=MOST_CARRIERS.into()).contains(&self.carriers.len()) {
            let value = self.carriers.len() as u64;
            return Err(Error::Value { field: "the number of carriers to measure", value });
        }
        let numbered = || (1..).zip(&self.carriers);
        let objects = numbered().map(|(meas_object_id, carrier)| {
            Ok(asn::MeasObjectToAddMod { meas_object_id, meas_object: self.object(carrier)? })
        });
        let identities = numbered().map(|(id, _)| asn::MeasIdToAddMod {
            meas_id: id,
            meas_object_id: id,
            report_config_id: REPORT_CONFIG,
        });
        let gap = self.gap_period_ms.map(|period| named("mgrp", period)).transpose()?;
        let gap = gap.map(|mgrp| {
            ie!(asn::GapConfig { mgl: asn::GapLength::Ms6, mgrp, mgta: asn::GapAdvance::Ms0dot5 })
        });
        let default_filters = Some(List::one(asn::QuantityConfigNr::default()));
        Ok(ie!(asn::MeasConfig {
            meas_object_to_add_mod_list: Some(objects.collect::<Result<_, Error>>()?),
            report_config_to_add_mod_list: Some(List::one(self.report_config()?)),
            meas_id_to_add_mod_list: Some(identities.collect()),
            quantity_config: Some(ie!(asn::QuantityConfig {
                quantity_config_nr_list: default_filters
            })),
            meas_gap_config: gap.map(|gap| gaps(SetupRelease::Setup(gap))),
        }))
    }

    fn from_asn(config: &asn::MeasConfig, group: &asn::CellGroupConfig) -> Result<Self, Error> {
        let objects = elements(&config.meas_object_to_add_mod_list).iter();
        let objects: Vec<_> = objects
            .filter_map(|entry| match &entry.meas_object {
                asn::MeasObject::MeasObjectNr(object) => Some(object),
                _ => None,
            })
            .collect();
        let first = objects.first().ok_or(Error::Missing("measObjectNR"))?;
        let (window_period_ms, window_ms) =
            read_window(first.smtc1.as_ref().ok_or(Error::Missing("smtc1"))?)?;
        let report = elements(&config.report_config_to_add_mod_list).first();
        let Some(asn::MeasReportConfig::ReportConfigNr(asn::ReportConfigNr {
            report_type: asn::MeasReportType::Periodical(report),
        })) = report.map(|entry| &entry.report_config)
        else {
            return Err(Error::Missing("periodical report"));
        };
        let unit = if report.report_interval.name().starts_with("min") { 60_000 } else { 1 };
        let gap = config.meas_gap_config.as_ref().and_then(|gaps| gaps.addition.as_ref());
        let gap = gap.and_then(|gaps| configured(&gaps.gap_ue));
        let headroom =
            group.mac_cell_group_config.as_ref().and_then(|mac| configured(&mac.phr_config));
        let ssb = first.reference_signal_config.ssb_config_mobility.as_ref();
        Ok(Self {
            carriers: objects.iter().copied().map(read_carrier).collect::<Result<_, _>>()?,
            interval: duration(report.report_interval)? * unit,
            headroom_interval: headroom.and_then(|phr| duration(phr.phr_periodic_timer).ok()),
            window_ms,
            window_period_ms,
            gap_period_ms: gap.map(|gap| number(gap.mgrp)).transpose()?,
            synchronous: ssb.is_some_and(|ssb| ssb.derive_ssb_index_from_cell),
        })
    }
}

impl Measurement {
    /// Gives the `measConfig`, and adds to `group` what goes with it.
    pub(super) fn to_asn(
        &self,
        group: &mut asn::CellGroupConfig,
    ) -> Result<asn::MeasConfig, Error> {
        let Self::Start(plan) = self else {
            group.mac_cell_group_config = Some(headroom(SetupRelease::Release(())));
            // 5.5.2.1: the serving cell keeps its object. To remove what is not there is no error.
            return Ok(ie!(asn::MeasConfig {
                meas_object_to_remove_list: Some(integers(2..=MOST_CARRIERS)),
                report_config_to_remove_list: Some(integers([REPORT_CONFIG])),
                meas_id_to_remove_list: Some(integers(1..=MOST_CARRIERS)),
                meas_gap_config: Some(gaps(SetupRelease::Release(()))),
            }));
        };
        // 5.5.5.1: only a cell with `servingCellMO` is reported as serving.
        let serving = ie!(asn::ServingCellConfig { serving_cell_mo: Some(1) });
        group.sp_cell_config =
            Some(ie!(asn::SpCellConfig { sp_cell_config_dedicated: Some(serving) }));
        if let Some(interval) = plan.headroom_interval {
            let config = ie!(asn::PhrConfig {
                phr_periodic_timer: named_ms("phr-PeriodicTimer", interval)?,
                phr_prohibit_timer: asn::PhrProhibitTimer::Sf100,
                phr_tx_power_factor_change: asn::PhrTxPowerFactorChange::Infinity,
            });
            group.mac_cell_group_config = setup(config).map(headroom);
        }
        plan.to_asn()
    }

    /// It reads only what [`Self::to_asn`] writes: a whole plan, or the end of one.
    pub(super) fn from_asn(config: &asn::MeasConfig, group: Option<&[u8]>) -> Result<Self, Error> {
        if config.meas_id_to_add_mod_list.is_none() {
            return Ok(Self::Stop);
        }
        let group = group.map(decode).transpose()?.unwrap_or_default();
        MeasurementPlan::from_asn(config, &group).map(Self::Start)
    }
}

fn headroom(change: SetupRelease<asn::PhrConfig>) -> asn::MacCellGroupConfig {
    ie!(asn::MacCellGroupConfig { phr_config: Some(change) })
}

fn gaps(change: SetupRelease<asn::GapConfig>) -> asn::MeasGapConfig {
    let addition = Some(asn::MeasGapConfigAddition { gap_fr1: None, gap_ue: Some(change) });
    ie!(asn::MeasGapConfig { addition })
}

/// The period and the duration.
fn read_window(window: &asn::SsbMtc) -> Result<(u8, u8), Error> {
    use asn::SsbMtcPeriodicityAndOffset::{Sf20, Sf40, Sf80, Sf160};
    let period = match window.periodicity_and_offset {
        Sf20(0) => 20,
        Sf40(0) => 40,
        Sf80(0) => 80,
        Sf160(0) => 160,
        _ => return Err(Error::Unsupported("an SMTC with an offset or a period below 20 ms")),
    };
    Ok((period, number(window.duration)?))
}

fn read_carrier(object: &asn::MeasObjectNr) -> Result<Carrier, Error> {
    let band = object.addition.as_ref().and_then(|addition| addition.freq_band_indicator_nr);
    let spacing = object.ssb_subcarrier_spacing.ok_or(Error::Missing("ssbSubcarrierSpacing"))?;
    Ok(Carrier {
        band: band.ok_or(Error::Missing("freqBandIndicatorNR"))?,
        ssb_arfcn: object.ssb_frequency.ok_or(Error::Missing("ssbFrequency"))?,
        ssb_scs_khz: number(spacing)?,
    })
}
