//! Links with the reference UE in them.

mod measurement;

use std::time::Duration;

use nrss_identity::Plmn;

use super::wlan::WlanEvent;
use super::*;
use crate::cells::{self, Layout};
use crate::config::SettingsArgs;

fn settings(profile: &str) -> Settings {
    SettingsArgs { profile: profile.into(), ue: "reference".into() }.load().unwrap()
}

fn setup<'a>(settings: &'a Settings, cells: &'a [Cell]) -> LinkSetup<'a> {
    LinkSetup {
        settings,
        cells,
        wlan: true,
        cells_on_together: cells.len() > 1,
        seed: 1,
        leftovers: Leftovers::default(),
        capture_mac: false,
        record_iq: None,
    }
}

fn open_both(settings: &Settings) -> Result<Box<dyn Link>, LinkError> {
    open(setup(settings, &cells::place(&Layout::CELL_A, &settings.profile, Plmn::TEST).unwrap()))
}

fn wait_for(link: &mut dyn Link, is_awaited: impl Fn(&Event) -> bool) -> Event {
    let deadline = link.now() + Duration::from_secs(60);
    let mut events = std::iter::from_fn(|| link.next_event(deadline).unwrap());
    events.find(is_awaited).expect("the event did not come")
}

#[test]
fn one_ue_behind_one_at_port_is_heard_on_both_accesses() {
    for profile in ["direct", "loopback-n3"] {
        let mut link = open_both(&settings(profile)).unwrap();
        let port = link.take_at_pipe().unwrap();
        port.to_ue.send(b"AT+CFUN=1\r".to_vec()).unwrap();
        link.send(Command::SetWlan { on: true }).unwrap();
        wait_for(&mut *link, |event| {
            matches!(event, Event::Wlan(WlanEvent::Tunnel(_, nrss_wlan::Event::Initial { .. })))
        });
        link.send(Command::SetLevel { cell: 0, level_db: Some(0.0) }).unwrap();
        wait_for(&mut *link, |event| matches!(event, Event::Ccch { .. }));
        assert!(link.close().ue_memory.is_some());
    }
}

#[test]
fn virtual_time_and_the_wall_clock_do_not_mix() {
    for (profile, kind) in [("direct", "udp"), ("zmq-n3", "udp"), ("ueransim", "simulated")] {
        let mut settings = settings(profile);
        settings.profile.wlan = toml::from_str(&format!("kind = {kind:?}")).unwrap();
        let refusal = open_both(&settings).err().unwrap().0;
        assert!(refusal.contains("virtual time"), "{refusal}");
    }
}
