//! What a client may know of the radio link.

use std::time::Duration;

use serde_json::{Value, json};

use crate::statistics::Interval;
use crate::world::World;

/// An older measurement is not given.
const FRESH: Duration = Duration::from_secs(2);
/// For digital silence.
const FLOOR_DBFS: f32 = -200.0;

/// Null on a link without samples.
pub(super) fn of_world(world: &World) -> Value {
    let (meters, serving) = (world.meters.borrow(), world.serving_cell());
    let cell = world.bench.cell(serving, |cell| (cell.name, cell.config.ul_center_hz()));
    let Some((name, center_hz)) = cell.ok().filter(|_| meters.has_samples) else {
        return Value::Null;
    };
    let is_fresh = |time: &Duration| *time + FRESH >= world.clock.now();
    let qualities = meters.qualities.iter().filter(|(time, _)| is_fresh(time)).map(|(_, it)| it);
    let symbols = qualities.clone().flat_map(|quality| &quality.constellation);
    let uplink = qualities.clone().next_back().map(|last| {
        json!({
            "level_dbfs": rounded(last.level_dbfs),
            "snr_db": rounded(last.snr_db),
            "timing_us": rounded(last.timing_us),
            "frequency_error_hz": rounded(last.frequency_error_hz),
            "constellation": symbols.map(|symbol| json!(symbol.map(rounded))).collect::<Value>(),
        })
    });
    let reading = meters.readings.get(&serving).filter(|(time, _)| is_fresh(time));
    let receiver = reading.map(|(_, reading)| {
        let dbfs = |power: f32| rounded((10.0 * power.log10()).max(FLOOR_DBFS));
        json!({
            "center_hz": center_hz,
            "span_hz": world.settings.profile.radio.sample_rate,
            "peak_dbfs": dbfs(reading.peak.powi(2)),
            "spectrum_dbfs": reading.spectrum.map(dbfs).as_slice(),
        })
    });
    let recent = meters.recent();
    json!({
        "cell": name.to_string(),
        "states": recent.assess(),
        "uplink_error_rate": recent.total.uplink.error_rate().map(rounded),
        "downlink_error_rate": recent.total.downlink.error_rate().map(rounded),
        "cqi": recent.total.cqi,
        "headroom_db": recent.total.headroom_db,
        "trouble": world.observed().reception.trouble_counts(),
        "uplink": uplink,
        "receiver": receiver,
    })
}

pub(super) fn of_interval(time: f64, interval: &Interval) -> Value {
    let mut all = json!(interval);
    all["time"] = time.into();
    all["uplink"]["kbit_per_s"] = interval.uplink.kbit_per_s().into();
    all["downlink"]["kbit_per_s"] = interval.downlink.kbit_per_s().into();
    all
}

fn rounded(value: f32) -> f64 {
    (f64::from(value) * 100.0).round() / 100.0
}
