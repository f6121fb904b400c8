//! What is known of a bench's radio path, and whether that is enough for a verdict.

use serde::{Deserialize, Serialize};

use crate::cells::Level;

/// Below this, in either direction, connections fail and pages are lost.
const SERVING_NEEDS_DB: f32 = 0.0;
/// Below this a UE may overlook a cell in its search, and rightly choose another.
const NEIGHBOUR_NEEDS_DB: f32 = 1.5;

/// What the bench check has found.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Survey {
    /// As the UE reported them, each at the serving level.
    pub(crate) downlinks: Vec<Downlink>,
    pub(crate) sinr_from_cqi_db: Option<f32>,
    pub(crate) uplink_snr_db: Option<f32>,
    pub(crate) power_headroom_db: Option<f32>,
    pub(crate) imeisv: Option<String>,
    /// All of it in words.
    pub(crate) summary: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Downlink {
    pub(crate) cell: String,
    pub(crate) center_hz: u64,
    pub(crate) rsrp_dbm: Option<f32>,
    pub(crate) sinr_db: Option<f32>,
}

/// The signal-to-noise ratios of a serving cell.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hearing {
    pub(crate) downlink_db: f32,
    /// Where that figure comes from.
    pub(crate) source: &'static str,
    pub(crate) uplink_db: f32,
}

impl Survey {
    /// For cells on these frequencies, with what the present link has measured. `None` until the
    /// UE has been heard over samples.
    pub(crate) fn hearing(
        &self,
        centers_hz: &[u64],
        cqi_db: Option<f32>,
        uplink_db: Option<f32>,
    ) -> Option<Hearing> {
        /// A CQI this far below the report shows that the bench has changed since.
        const CQI_TOLERANCE_DB: f32 = 6.0;
        let uplink_db = uplink_db.or(self.uplink_snr_db)?;
        let are_all_measured = centers_hz.iter().all(|hz| self.has_measured(*hz));
        let bearing = self
            .downlinks
            .iter()
            .filter(|it| !are_all_measured || centers_hz.contains(&it.center_hz));
        let reported = bearing.filter_map(|downlink| downlink.sinr_db).reduce(f32::min);
        let (downlink_db, source) = match (reported, cqi_db.or(self.sinr_from_cqi_db)) {
            (Some(reported), Some(cqi)) if cqi + CQI_TOLERANCE_DB < reported && cqi < 20.0 => {
                (cqi, "by its CQI")
            }
            (Some(reported), _) => (reported, "by its report"),
            (None, Some(cqi)) => (cqi, "by its CQI, as it sent no report"),
            (None, None) => (uplink_db, "if that is as good as the uplink, as it sent no report"),
        };
        Some(Hearing { downlink_db, source, uplink_db })
    }

    pub(crate) fn has_measured(&self, center_hz: u64) -> bool {
        self.downlinks.iter().any(|it| it.center_hz == center_hz && it.sinr_db.is_some())
    }
}

impl Hearing {
    /// To spare in the downlink, for a case whose weakest cell has this level.
    pub(crate) fn downlink_margin_db(self, weakest: Level) -> f32 {
        let needed = if weakest == Level::Serving { SERVING_NEEDS_DB } else { NEIGHBOUR_NEEDS_DB };
        self.downlink_db + weakest.relative_db().unwrap_or_default() - needed
    }

    pub(crate) fn uplink_margin_db(self) -> f32 {
        self.uplink_db - SERVING_NEEDS_DB
    }

    /// What is missing for such a case, and what to change.
    pub(crate) fn shortfall(self, weakest: Level) -> Option<String> {
        let Self { downlink_db, source, uplink_db } = self;
        let (down, up) = (self.downlink_margin_db(weakest), self.uplink_margin_db());
        if down < 0.0 && down <= up {
            let below = -weakest.relative_db().unwrap_or_default();
            let what = if below > 0.0 {
                format!("a cell {below} dB below the serving one")
            } else {
                "the cell".to_owned()
            };
            return Some(format!(
                "nothing shows that the UE can hear {what}: its SINR is {downlink_db:.1} dB {source}. Make the \
                 downlink {:.0} dB stronger, with `tx_gain_db` or less attenuation",
                (-down).ceil()
            ));
        }
        (up < 0.0).then(|| format!(
            "nothing shows that we hear all that the UE sends: the uplink's SNR is {uplink_db:.1} dB. Make it \
             {:.0} dB stronger, with `rx_gain_db` or less attenuation",
            (-up).ceil()
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_evidence_of_the_cases_own_frequencies_counts() {
        let downlink = |center_hz, sinr| Downlink {
            cell: String::new(),
            center_hz,
            rsrp_dbm: None,
            sinr_db: Some(sinr),
        };
        let survey =
            Survey { downlinks: vec![downlink(1, 20.0), downlink(2, 8.0)], ..Survey::default() };
        let heard = |survey: &Survey, centers: &[u64], cqi| {
            survey.hearing(centers, cqi, Some(3.0)).unwrap().downlink_db
        };
        assert_eq!(
            [&[1][..], &[1, 2], &[1, 3]].map(|centers| heard(&survey, centers, None)),
            [20.0, 8.0, 8.0]
        );
        assert_eq!([17.0, 5.0].map(|cqi| heard(&survey, &[1], Some(cqi))), [20.0, 5.0]);
        assert_eq!([Some(9.0), None].map(|cqi| heard(&Survey::default(), &[1], cqi)), [9.0, 3.0]);
        assert!(survey.hearing(&[1], None, None).is_none());
    }
}
