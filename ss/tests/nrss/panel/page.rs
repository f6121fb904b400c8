//! One page, as a user has it open all day.

use std::net::{Ipv4Addr, TcpListener};

use super::Served;
use crate::browser::Browser;
use crate::harness::Bench;

const HOSTILE: &str = "<img/src=x/onerror=alert(1)><b/id=forged>";

/// One that the kernel hands to no other test between two runs of nrss.
fn lasting_port() -> u16 {
    let mut ports = (20_000 + (std::process::id() % 10_000) as u16)..32_000;
    ports.find(|port| TcpListener::bind((Ipv4Addr::LOCALHOST, *port)).is_ok()).unwrap()
}

impl Browser {
    /// Goes there with the Tab key, and presses these keys.
    fn operate(&mut self, selector: &str, keys: &[&str]) {
        let has_focus = format!("document.activeElement.matches('{selector}')");
        let is_reached = (0..60).any(|_| {
            self.evaluate(&has_focus) == true || {
                self.press("Tab");
                false
            }
        });
        assert!(is_reached, "the Tab key does not reach {selector}");
        keys.iter().for_each(|key| self.press(key));
    }

    fn press_button(&mut self, call: &str) {
        self.click(&format!("document.querySelector('[data-call={call}]')"));
    }

    fn has_lit(&mut self, lamp: &str) -> bool {
        self.evaluate(&format!("document.querySelector('#lamp-{lamp}').className")) != ""
    }
}

#[test]
fn each_control_has_its_effect_and_the_page_outlasts_restarts() {
    let Some(mut page) = Browser::start() else { return };
    let (bench, port) = (Bench::new(), lasting_port());
    let cell = Served::start(&bench, "cell --profile direct --cells A,B --socket api", port);
    page.visit(&cell.address);
    page.await_text("#ue-facts", "10.45.0.2");
    assert!(page.text("#ue-facts").contains("001010123456063") && page.has_lit("registered"));
    assert!(page.text("#cells").contains("MHz · ch 1"));
    commands_the_ue(&mut page, &bench);
    sets_levels(&mut page, &bench);
    rejects(&mut page);
    reads_the_chart(&mut page);
    let overflows = "document.documentElement.scrollWidth > innerWidth";
    for width in [1024, 1280, 1366] {
        page.resize(width, 700);
        assert_eq!(page.evaluate(overflows), false, "{width}");
    }
    let from_elsewhere =
        "performance.getEntriesByType('resource').some(it => !it.name.startsWith(origin))";
    assert_eq!(page.evaluate(from_elsewhere), false);

    drop(cell);
    page.await_text("#link", "nrss is not running");
    assert_eq!(page.evaluate("document.querySelector('[data-call]').matches(':disabled')"), true);
    let air = "radio.air = { uplink_loss_db = -50, converter_bits = 12, dropouts_per_minute = 20 }";
    bench.write("loud.toml", format!("extends = 'loopback'\n{air}"));
    let cell = Served::start(&bench, "cell --profile loud.toml", port);
    shows_the_radio(&mut page);
    cell.interrupt();

    let campaign =
        "run 9.1.5.2.4 9.1.3.1 --profile direct --fault no-connection-recovery --repeat 50000";
    let run = Served::start(&bench, campaign, port);
    page.await_text("#results", "Step 4: no REGISTRATION REQUEST");
    page.await_text("#tally", "pass");
    run.interrupt();
    page.await_text("#link", "nrss is not running");
    let fails = bench.cases().iter().filter(|case| case["verdict"] == "fail").count();
    let shown: usize = page.text("#tally .fail").trim_end_matches(" fail").parse().unwrap();
    assert!((1..=fails).contains(&shown), "{shown} of {fails}");
    assert!(page.text("#standing").contains("of 100000, about"));
    assert!(!page.text("body").contains("Switch off"));
}

fn commands_the_ue(page: &mut Browser, bench: &Bench) {
    page.press_button("release");
    page.await_text("#ue-state", "Registered, idle");
    assert!(!page.has_lit("connected"));
    // The UE is deaf to paging until it has left its connection.
    bench.nrss("ctl --socket api wait 0.5").ends_with(0);
    page.operate("[data-call=page]", &["Enter"]);
    page.await_text("#chart", "SERVICE ACCEPT");
    page.await_text("#ue-state", "Registered, connected");

    page.operate("#sms input", &["H", "i", "Enter"]);
    page.await_text("#outcome", "Short message: done");
    page.await_text("#chart", "CP-DATA (RP-ACK)");
    page.click("[...document.querySelectorAll('summary')].find(it => it.innerText.includes('SMS-DELIVER'))");
    page.await_text("#chart", ": Hi");
    bench.nrss(&format!("ctl --socket api compose_sms {HOSTILE}")).ends_with(0);
    page.await_text("#chart", HOSTILE);
    assert_eq!(page.evaluate("document.querySelectorAll('img, #forged').length"), 0);
}

fn sets_levels(page: &mut Browser, bench: &Bench) {
    page.operate("input[data-cell=B]", &["ArrowLeft"]);
    page.await_text("#chart", "Cell B: 7 dB under a serving cell");
    assert_eq!(bench.nrss("ctl --socket api status").json()["cells"]["B"]["level"], -7);
    page.operate("select[data-cell=B]", &["o"]);
    page.await_text("#chart", "Cell B: off");
    bench.nrss("ctl --socket api level B non-suitable").ends_with(0);
    page.await_true("document.querySelector('select[data-cell=B]').value == 'non-suitable'");
}

fn rejects(page: &mut Browser) {
    page.operate("[name=on]", &["ArrowDown", "ArrowDown"]);
    page.operate("[name=cause]", &["ArrowDown"]);
    page.operate("#reject button", &["Enter"]);
    page.await_text("#rules", "PDU SESSION ESTABLISHMENT REJECT #27");
    page.operate("#rules button", &["Enter"]);
    page.await_text("#outcome", "Clear rule 1: done");
    page.await_true("!document.querySelector('#rules li')");

    page.operate("[name=on]", &["ArrowUp", "ArrowUp"]);
    page.operate("[name=t3346]", &["3", "0", "1", "Enter"]);
    page.await_text("#outcome", "t3346-value");
    page.operate("[name=t3346]", &["Backspace", "Backspace", "Backspace", "2"]);
    page.operate("[name=times]", &["1", "Enter"]);
    page.await_text("#rules", "REGISTRATION REJECT #22, 1 left");
    page.press_button("switch_off");
    page.await_text("#ue-state", "No UE is registered");
    page.await_text("#outcome", "Switch off: done");
    page.press_button("switch_on");
    page.await_text("#chart", "REGISTRATION REJECT");
    page.await_text("#ue-facts", "10.45.0.2");
    assert_eq!(page.text("#rules"), "");
}

fn reads_the_chart(page: &mut Browser) {
    let rows = "document.querySelectorAll('#chart .row').length";
    page.operate("#hold", &["Enter"]);
    let held = page.evaluate(rows);
    page.press_button("release");
    page.await_text("#ue-state", "Registered, idle");
    assert_eq!(page.evaluate(rows), held);
    page.operate("#hold", &["Enter"]);
    page.await_true(&format!("{rows} > {held}"));
    page.operate("#chart", &["Home", "ArrowDown", "Enter"]);
    page.await_text("#chart", "q-RxLevMin");
}

fn shows_the_radio(page: &mut Browser) {
    page.await_text("#about", "loud.toml");
    page.await_true("document.querySelector('#lamp-clipping').className == 'bad'");
    page.await_text("#advice", "lower rx_gain_db");
    page.await_text("#advice", "overflows");
    assert!(page.has_lit("trouble") && !page.text("#chart").contains(HOSTILE));
    let numbers = "['level', 'snr', 'errors', 'cqi'].every(id => /\\d/.test(document.getElementById(id).innerText))";
    page.await_true(numbers);
    // Traces have the accent colour, and the grid and its labels do not.
    page.await_true(
        "[...document.querySelectorAll('#spectrum, #constellation')].every(it => it.getContext('2d')
            .getImageData(0, 0, it.width, it.height).data
            .some((red, n, all) => n % 4 == 0 && all[n + 3] > 100 && all[n + 2] > red + 100))",
    );
}
