//! `--panel`: one page on the loopback interface, as a client of the API.
//!
//! A thread takes the API's notifications onto a [`Board`], from which each page is served at its
//! own pace. Signalling never waits for either.

mod board;
mod http;
mod routes;
mod token;

use std::io::{self, BufRead, BufReader};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;

use self::board::Board;
use self::routes::Site;
use crate::api::{Connector, Feed};
use crate::config::SettingsArgs;
use crate::terminal;

/// The first that is free, so that a page finds nrss again after a restart.
const USUAL_PORTS: std::ops::Range<u16> = 8523..8539;
const MAX_CONNECTIONS: usize = 64;
/// How long the end of nrss waits for pages to take the last of the news.
const FAREWELL: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(10);

#[derive(Debug, clap::Args)]
#[group(id = "panel_options")]
pub(crate) struct Options {
    /// Serve a live front panel to a browser on this host, and print its address
    #[arg(long)]
    panel: bool,
    /// The panel's port, or 0 for any [default: 8523, or the next that is free]
    #[arg(long, value_name = "PORT", requires = "panel")]
    panel_port: Option<u16>,
}

/// Drop its [`Feed`] first, so that pages are told of the end.
pub(crate) struct Panel(Arc<Site>);

impl Options {
    /// Without a `connector` the panel has no controls.
    pub(crate) fn open(
        &self,
        names: &SettingsArgs,
        connector: Option<Connector>,
    ) -> Result<(Option<Panel>, Option<Feed>), String> {
        let opened = self.panel.then(|| start(listen(self.panel_port)?, names, connector));
        let port = self.panel_port.map(|port| format!(" on port {port}")).unwrap_or_default();
        Ok(opened
            .transpose()
            .map_err(|why| format!("cannot serve the panel{port}: {why}"))?
            .unzip())
    }
}

fn listen(port: Option<u16>) -> io::Result<TcpListener> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let usual = || USUAL_PORTS.into_iter().find_map(|port| bind(port).ok());
    port.map_or_else(|| usual().map_or_else(|| bind(0), Ok), bind)
}

fn start(
    listener: TcpListener,
    names: &SettingsArgs,
    connector: Option<Connector>,
) -> io::Result<(Panel, Feed)> {
    let (feed, notifications) = Feed::open()?;
    let hello = json!({"method": "hello", "params": {
        "version": env!("CARGO_PKG_VERSION"),
        "profile": names.profile,
        "ue": names.ue,
        "has_controls": connector.is_some(),
    }});
    let site = Arc::new(Site {
        port: listener.local_addr()?.port(),
        token: token::of_user(),
        board: Board::default(),
        streams: 0.into(),
        connector,
    });
    site.board.post(hello.to_string());
    let (posted, served) = (site.clone(), site.clone());
    thread::Builder::new().spawn(move || {
        let lines = BufReader::new(notifications).lines().map_while(Result::ok);
        lines.for_each(|line| posted.board.post(line));
        posted.board.close();
    })?;
    thread::Builder::new().spawn(move || accept_all(&listener, &served))?;
    terminal::result(&format!("Panel: http://127.0.0.1:{}/?token={}", site.port, site.token));
    Ok((Panel(site), feed))
}

fn accept_all(listener: &TcpListener, site: &Arc<Site>) {
    for stream in listener.incoming() {
        match stream {
            Ok(stream) if Arc::strong_count(site) <= MAX_CONNECTIONS => {
                let site = site.clone();
                thread::Builder::new().spawn(move || site.serve(&stream)).ok();
            }
            Ok(_) => {}
            // It may be out of files for now.
            Err(_) => thread::sleep(POLL),
        }
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        let deadline = Instant::now() + FAREWELL;
        while self.0.streams.load(Ordering::Relaxed) > 0 && Instant::now() < deadline {
            thread::sleep(POLL);
        }
    }
}
