//! Uplink power control, with a UE that measures its path loss.

use std::time::Duration;

use super::reference::{case, settings, with_settings};
use crate::script::{Test, state};
use crate::stop::Outcome;

/// Each subcarrier of the cell leaves at -16 dBm, and the noise in one is -125 dBm.
#[test]
fn pusch_arrives_at_its_target_over_sixty_decibels_of_path_loss() {
    for path_loss_db in [12.0, 42.0, 72.0] {
        let mut settings = settings("loopback");
        settings.ue.reference.power_control = true;
        let (air, sample_rate) =
            (&mut settings.profile.radio.air, settings.profile.radio.sample_rate);
        (air.path_loss_db, air.snr_db) = (path_loss_db, 109.0 - path_loss_db);
        let script = async |t: &mut Test| -> Outcome<f32> {
            state::connected(t).await?;
            t.wait(Duration::from_secs(1)).await?;
            let numerology = t.world().bench.cell(0, |cell| cell.config.numerology(sample_rate))?;
            let level_dbfs = t.world().observed().reception.uplink.take().unwrap().level_dbfs;
            Ok(level_dbfs - numerology.unwrap().level_dbfs(1.0) - 16.0)
        };
        let received_dbm =
            with_settings(settings, case("registration"), |link| link, script).unwrap();
        // `p0-NominalWithGrant` is -76 dBm in 180 kHz, which is six subcarriers of 30 kHz.
        let target_dbm = -76.0 - 10.0 * 6f32.log10();
        assert!((received_dbm - target_dbm).abs() < 1.5, "{received_dbm} dBm at {path_loss_db} dB");
    }
}
