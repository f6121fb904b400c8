//! `%ADB=HEX`: the few commands of Android's shell with which a phone is worked, and what they print.

use nrss_nas::TimeZone;

use super::{Failure, Form, Outcome};
use crate::nas::Nas;
use crate::timers::seconds;

/// The bit of NR among Android's network types.
const NR: u32 = 1 << 19;

pub(super) fn shell(form: Form<'_>, nas: &mut Nas) -> Outcome {
    let Form::Set(parameters) = form else { return Err(Failure::Syntax) };
    let line = hex::decode(parameters.0)
        .ok()
        .and_then(|it| String::from_utf8(it).ok())
        .ok_or(Failure::Syntax)?;
    let words: Vec<_> = line.trim_end_matches(" || true").split(' ').collect();
    let nitz = &nas.shared.nitz;
    let name =
        |name: &Option<String>| name.as_deref().unwrap_or_default().replace(char::is_control, " ");
    let output = match *words.strip_prefix(&["shell"]).ok_or(Failure::Syntax)? {
        ["cmd", "connectivity", "airplane-mode", mode @ ("enable" | "disable")] => {
            nas.set_flight_mode(mode == "enable");
            String::new()
        }
        ["svc", "data", mode @ ("enable" | "disable")] => {
            nas.set_mobile_data(mode == "enable");
            String::new()
        }
        ["settings", "get", "global", "mobile_data"] => {
            u8::from(!nas.shared.android.data_is_off).to_string()
        }
        ["settings", "get", "global", "auto_time_zone"] => "1".to_owned(),
        ["cmd", "time_zone_detector", "is_geo_detection_enabled"] => "false".to_owned(),
        ["cmd", "phone", "get-allowed-network-types-for-users", "-s", "0"] => {
            if nas.shared.android.nr_is_off { "LTE" } else { "LTE|NR" }.to_owned()
        }
        ["cmd", "phone", verb @ "set-allowed-network-types-for-users", "-s", "0", mask] => {
            nas.allow_nr(u32::from_str_radix(mask, 2).map_err(|_| Failure::Syntax)? & NR != 0);
            format!("{verb} completed")
        }
        ["sleep", pause, "ping", "-q", "-w", length, _] => {
            let time =
                |text: &str| text.trim_end_matches(';').parse::<u16>().map(|it| seconds(it.into()));
            let (Ok(pause), Ok(length)) = (time(pause), time(length)) else {
                return Err(Failure::Syntax);
            };
            nas.ping(pause, length);
            String::new()
        }
        ["getprop", "gsm.operator.alpha"] => name(&nitz.full_name),
        ["date", "+%z"] => {
            let minutes = 15 * i16::from(nitz.zone.unwrap_or(TimeZone(0)).0);
            format!("{:+05}", minutes / 60 * 100 + minutes % 60)
        }
        ["dumpsys", ..] if line.contains("mRadioPowerState") => {
            format!("mRadioPowerState={}", u8::from(!nas.is_off()))
        }
        ["dumpsys", ..] if line.contains("mOperatorAlphaShort") && nitz.short_name.is_some() => {
            format!("mOperatorAlphaShort={}", name(&nitz.short_name))
        }
        ["dumpsys", ..]
            if line.contains("mLatestNitzSignal")
                && let Some((time, _)) = nitz.time =>
        {
            let text = super::clock::shown(time, seconds(0), TimeZone(0));
            let daylight_saving =
                nitz.daylight_saving.map(|hours| format!(",{hours}")).unwrap_or_default();
            format!(
                "mLatestNitzSignal=NitzSignal{{mNitzData=NitzData{{mOriginalString={}{}{daylight_saving}, …",
                &text[2..],
                time.zone
            )
        }
        ["dumpsys", ..] => String::new(),
        _ => return Err(Failure::Syntax),
    };
    Ok(vec![output])
}
