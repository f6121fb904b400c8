//! The reports of real runs, as a browser shows them.

use serde_json::Value;

use crate::browser::Browser;
use crate::harness::Bench;

const HOSTILE: &str = "<img src=x onerror=alert(1)></pre><b id=forged>";

/// The first message of this name in the chart.
fn message(name: &str) -> String {
    format!(
        "[...document.querySelectorAll('.message summary')].find(arrow => arrow.innerText.startsWith('{name}'))"
    )
}

/// Of the receiver, the uplink and the downlink in the first case.
fn radio_states(browser: &mut Browser) -> Value {
    browser.evaluate(
        "[...document.querySelectorAll('.radio .badge')].map(it => it.innerText).join(' ')",
    )
}

#[test]
fn the_report_tells_a_weak_uplink_a_weak_downlink_and_a_clipped_receiver_apart() {
    let Some(mut browser) = Browser::start() else { return };
    let bench = Bench::new();
    // Only a phone reports its headroom unasked.
    bench.write("ue.toml", "extends = 'reference'\nreference.phone_like = true");
    for (air, states, plot, remark) in [
        ("uplink_loss_db = 36", "good weak good", "CRC failures", "Uplink: weak (SNR"),
        ("snr_db = 15, downlink_loss_db = 15", "good good weak", "CQI", "Downlink: weak (CQI"),
        (
            "uplink_loss_db = -50, converter_bits = 12",
            "clipping",
            "Clipped samples",
            "Receiver: clipping",
        ),
    ] {
        bench.write("air.toml", format!("extends = 'loopback'\nradio.air = {{ {air} }}"));
        bench
            .nrss("run registration --profile air.toml --ue ue.toml --no-bench-check")
            .says(remark);
        browser.open(&bench.path("nrss-results/report.html"));
        let shown = radio_states(&mut browser).to_string();
        assert!(shown.contains(states), "{air}: {shown}");
        assert_eq!(shown.matches("weak").count(), states.matches("weak").count(), "{air}: {shown}");
        let plots = browser.text(".plots");
        for title in [plot, "Preambles", "Highest MCS", "Throughput", "Power headroom"] {
            assert!(plots.contains(title), "{air}: no {title} in {plots}");
        }
    }
}

#[test]
fn a_passing_and_a_failing_report_open_in_chromium_and_a_message_expands() {
    let Some(mut browser) = Browser::start() else { return };
    let bench = Bench::new();
    bench.run("9.1.4.1 --out nrss-results", 0);
    browser.open(&bench.path("nrss-results/report.html"));
    assert_eq!(browser.text(".tally"), "1 pass");
    assert_eq!(browser.evaluate("document.querySelectorAll('.summary .purpose.pass').length"), 5);
    assert_eq!(radio_states(&mut browser), "good good good");
    let is_drawn = "it => getComputedStyle(it).stroke != 'none' && it.getBBox().width > 0";
    let plots =
        format!("[...document.querySelectorAll('.plots path:not(.frame)')].map({is_drawn})");
    let drawn = browser.evaluate(&plots).to_string();
    assert!(drawn.matches("true").count() >= 10 && !drawn.contains("false"), "{drawn}");
    assert!(!browser.text(".chart").contains("q-RxLevMin"));
    browser.click(&message("SIB1"));
    assert!(browser.text(".chart").contains("q-RxLevMin"));
    assert!(!browser.text(".chart").contains("octets: 7e0054"));
    browser.click(&message("CONFIGURATION UPDATE COMMAND"));
    assert!(browser.text(".chart").contains("octets: 7e0054"));
    browser.click("document.querySelector('.dialogue summary')");
    assert!(browser.text(".dialogue").contains("> AT+C5GNSSAIRDP=3,\"00101\""));

    // The device is asked for its slices through a command, which also prints markup and escapes.
    let reply = r#"+C5GNSSAIRDP: \"00101\",0,\"\",2,\"09\""#;
    let command = format!(r#"["printf", "%s\n", "{HOSTILE}\u001b[2J", "{reply}"]"#);
    bench.write("ue.toml", format!("extends = 'reference'\ndescription = '{HOSTILE}'\ncontrol.commands.read-slices = {command}"));
    let ran = bench.nrss("run 9.1.4.1 --profile direct --ue ue.toml");
    assert!(
        !ran.ends_with(1).stderr.contains('\x1b')
            && !bench.read("nrss-results/9.1.4.1.log").contains('\x1b')
    );
    browser.open(&bench.path("nrss-results/report.html"));
    assert_eq!(browser.text(".tally"), "1 fail");
    assert!(
        browser.text(".reason").starts_with("step 45: ")
            && browser.text(".deciding").contains("TP3 check: fail")
    );
    assert!(browser.text(".expected").contains('3') && browser.text(".received").contains('9'));
    assert!(browser.text(".chart").contains(HOSTILE));
    assert_eq!(browser.evaluate("document.querySelectorAll('img, script, #forged').length"), 0);
    browser.click(&message("REGISTRATION REQUEST"));
    assert!(browser.text(".chart").contains("octets: 7e0041"));
}
