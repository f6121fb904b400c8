//! How the radio link fared in a case: the state of each part, the totals, and all against time.

use maud::{Markup, html};

use super::plots::{Scale, Series, against_time, constellation};
use crate::evidence::{Entry, Record};
use crate::link::UplinkQuality;
use crate::statistics::{INTERVAL, Interval, Summary, Transmissions};

pub(super) fn section(records: &[Record]) -> Markup {
    let (mut qualities, mut intervals, mut end) = (Vec::new(), Vec::new(), 1f32);
    for record in records {
        let time = record.time.as_secs_f32();
        end = end.max(time.ceil());
        match &record.entry {
            Entry::Quality(quality) => qualities.push((time, quality)),
            Entry::Statistics(interval) => intervals.push((time, &**interval)),
            _ => {}
        }
    }
    html! {
        @if !qualities.is_empty() || !intervals.is_empty() {
            h3 { "Radio link" }
            // Release 0.1.0 kept no intervals.
            @if !intervals.is_empty() { (states(&intervals.iter().map(|(_, it)| *it).collect())) }
            p.muted {
                span.key.uplink { "uplink" } " " span.key.downlink { "downlink" }
                " Bars count each " (INTERVAL.as_millis()) " ms. What never happened has no plot."
            }
            div.plots { (plots(&qualities, &intervals, end)) }
        }
    }
}

fn states(summary: &Summary) -> Markup {
    let total = &summary.total;
    let blocks = |blocks: Transmissions, failures: &str| {
        let Transmissions { decoded, failed, silent, retransmissions, .. } = blocks;
        format!(
            "{decoded} blocks decoded, {failed} {failures}, {silent} silent, {retransmissions} HARQ retransmissions"
        )
    };
    let counts = [
        format!("{} preambles, {} with no Msg3", total.preambles, total.missing_msg3),
        blocks(total.uplink, "CRC failures"),
        format!("{}, {} of RLC", blocks(total.downlink, "NACKs"), total.rlc_retransmissions),
    ];
    html! {
        table.notes.radio {
            @for (part, counts) in summary.assess().iter().zip(counts) {
                tr {
                    td { (part.part) }
                    td.verdict { span.badge.(if part.advice.is_some() { "fail" } else if part.state == "good" { "pass" } else { "not-run" }) { (part.state) } }
                    td { (part.figures) @if let Some(advice) = part.advice { br; b { (advice.replace('`', "")) } } }
                    td.muted { (counts) }
                }
            }
        }
    }
}

fn plots(qualities: &[(f32, &UplinkQuality)], intervals: &[(f32, &Interval)], end: f32) -> Markup {
    use Scale::{Bars, Fitted, Fixed};
    let measured = |value: fn(&UplinkQuality) -> f32| -> Series {
        ("uplink", qualities.iter().map(|(time, it)| (*time, value(it))).collect())
    };
    let series = |class, value: &dyn Fn(&Interval) -> Option<f32>| -> Series {
        (class, intervals.iter().filter_map(|(time, it)| Some((*time, value(it)?))).collect())
    };
    let up = |value: fn(&Interval) -> Option<f32>| vec![series("uplink", &value)];
    let down = |value: fn(&Interval) -> Option<f32>| vec![series("downlink", &value)];
    let both = |value: fn(Transmissions) -> Option<f32>| {
        vec![series("uplink", &|it| value(it.uplink)), series("downlink", &|it| value(it.downlink))]
    };
    // Only a block that was decoded has a quality.
    let mut snr = measured(|it| it.snr_db);
    snr.1.extend(series("", &|it| it.uplink_snr_db.filter(|_| it.uplink.failed > 0)).1);
    let all = [
        ("Level (dBFS a subcarrier)", Fitted(10.0), vec![measured(|it| it.level_dbfs)]),
        ("SNR (dB)", Fixed(0.0, 30.0), vec![snr]),
        ("CQI", Fixed(0.0, 15.0), down(|it| it.cqi.map(f32::from))),
        ("Receiver's peak (dBFS)", Fixed(-40.0, 0.0), up(|it| it.peak_dbfs)),
        ("Clipped samples (%)", Bars, up(|it| Some(100.0 * it.clipped_share?))),
        ("Preambles", Bars, up(|it| Some(it.preambles as f32))),
        ("CRC failures and NACKs", Bars, both(|it| Some(it.failed as f32))),
        ("DCIs met with silence", Bars, both(|it| Some(it.silent as f32))),
        ("HARQ retransmissions", Bars, both(|it| Some(it.retransmissions as f32))),
        ("RLC retransmissions", Bars, down(|it| Some(it.rlc_retransmissions as f32))),
        ("Highest MCS", Fixed(0.0, 10.0), both(|it| it.mcs.map(f32::from))),
        ("Throughput (kbit/s)", Bars, both(|it| Some(it.kbit_per_s()))),
        ("Power headroom (dB)", Fitted(10.0), up(|it| it.headroom_db.map(f32::from))),
        ("Timing (µs, late is positive)", Fitted(0.5), vec![measured(|it| it.timing_us)]),
        ("Frequency error (Hz)", Fitted(20.0), vec![measured(|it| it.frequency_error_hz)]),
    ];
    html! {
        @for (title, scale, series) in all { (against_time(title, scale, end, series)) }
        (constellation(qualities.iter().flat_map(|(_, quality)| &quality.constellation)))
    }
}
