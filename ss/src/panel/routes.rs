//! Who may ask, and what each address gives.

use std::io::{self, BufRead, BufReader, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::board::Board;
use super::http::{Refusal, Request, write_head};
use super::token;
use crate::api::Connector;
use crate::report::{CHART_STYLE, fields};

const PAGE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/panel.css");
const SCRIPT: &str = concat!(
    include_str!("page/common.js"),
    include_str!("page/scopes.js"),
    include_str!("page/bench.js"),
    include_str!("page/chart.js"),
    include_str!("page/campaign.js"),
    include_str!("page/controls.js"),
    include_str!("page/link.js"),
);

/// The calls that the page has controls for.
const CONTROLS: [&str; 8] =
    ["level", "page", "release", "reject", "clear", "sms", "switch_on", "switch_off"];
/// A person may have to switch the UE on.
const CALL_PATIENCE: Duration = Duration::from_secs(120);
/// A page gets this often what is new, or else a sign of life.
const PACE: Duration = Duration::from_millis(100);
/// They leave connections for calls.
const MAX_STREAMS: usize = 16;

pub(super) struct Site {
    pub(super) port: u16,
    pub(super) token: String,
    pub(super) board: Board,
    pub(super) connector: Option<Connector>,
    /// How many pages are listening.
    pub(super) streams: AtomicUsize,
}

enum Answer {
    Page,
    Stream,
    Json(String),
}

impl Site {
    pub(super) fn serve(&self, mut stream: &TcpStream) -> io::Result<()> {
        let (nonce, ok) = (token::random(), "200 OK");
        let (status, media_type, body) = match Request::read(stream).and_then(|it| self.route(&it))
        {
            Ok(Answer::Page) => (ok, "text/html", page(&nonce)),
            Ok(Answer::Json(json)) => (ok, "application/json", json),
            Ok(Answer::Stream) => {
                self.streams.fetch_add(1, Ordering::Relaxed);
                let ending = write_head(stream, ok, "text/event-stream", &nonce)
                    .and_then(|()| self.keep_posted(stream));
                self.streams.fetch_sub(1, Ordering::Relaxed);
                return ending;
            }
            Err(Refusal(status, why)) => (status, "text/plain", format!("nrss: {why}\n")),
        };
        write_head(stream, status, media_type, &nonce)?;
        stream.write_all(body.as_bytes())
    }

    fn route(&self, request: &Request) -> Result<Answer, Refusal> {
        let (path, query) = request.target.split_once('?').unwrap_or((&request.target, ""));
        self.admit(request, query).map_err(|why| Refusal("403 Forbidden", why))?;
        match (request.method.as_str(), path) {
            ("GET", "/") => Ok(Answer::Page),
            ("GET", "/events") if self.streams.load(Ordering::Relaxed) >= MAX_STREAMS => {
                Err(Refusal("503 Service Unavailable", format!("{MAX_STREAMS} pages are open")))
            }
            ("GET", "/events") => Ok(Answer::Stream),
            ("POST", "/call") => self.call(&request.body).map(Answer::Json),
            ("POST", "/fields") => fields_of(&request.body).map(Answer::Json),
            _ => Err(Refusal("404 Not Found", "the panel has nothing there".to_owned())),
        }
    }

    /// Any site that the user visits can have the browser ask us, under a name of its own too.
    fn admit(&self, request: &Request, query: &str) -> Result<(), String> {
        let port = self.port;
        let is_ours = |host: &str| {
            let (name, given) = host.rsplit_once(':').unwrap_or((host, "80"));
            ["127.0.0.1", "localhost"].contains(&name) && given == port.to_string()
        };
        let host = match request.values("host").collect::<Vec<_>>()[..] {
            [host] if is_ours(host) => host,
            _ => {
                return Err(format!(
                    "the panel answers only as 127.0.0.1:{port} or localhost:{port}"
                ));
            }
        };
        if request.values("origin").any(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Err("the panel answers no page but its own".to_owned());
        }
        match query.split('&').find_map(|pair| pair.strip_prefix("token=")) {
            Some(given) if token::matches(given, &self.token) => Ok(()),
            _ => Err("open the whole address that nrss printed, with its token".to_owned()),
        }
    }

    fn keep_posted(&self, mut stream: &TcpStream) -> io::Result<()> {
        let mut seen = 0;
        loop {
            let (notices, is_last) = self.board.read(&mut seen);
            stream.write_all(format!("data: {notices}\n\n").as_bytes())?;
            if is_last {
                return Ok(());
            }
            thread::sleep(PACE);
        }
    }

    /// Each has a connection of its own, as with `nrss ctl`, so that none waits for another.
    fn call(&self, body: &[u8]) -> Result<String, Refusal> {
        let Some(connector) = &self.connector else {
            return Err(Refusal("409 Conflict", "a campaign takes no commands".to_owned()));
        };
        let call: Value = serde_json::from_slice(body).map_err(Refusal::bad_request)?;
        let method = call["method"].as_str().filter(|method| CONTROLS.contains(method));
        let method = method.ok_or_else(|| {
            Refusal::bad_request(format!("the panel's calls are {}", CONTROLS.join(", ")))
        })?;
        let request =
            json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": call["params"]});
        let exchange = || -> io::Result<String> {
            let (mut api, mut answer) = (connector.connect()?, String::new());
            api.set_read_timeout(Some(CALL_PATIENCE))?;
            api.write_all(format!("{request}\n").as_bytes())?;
            BufReader::new(api).read_line(&mut answer).map(|_| answer)
        };
        let answer = exchange().ok().filter(|answer| !answer.is_empty());
        answer.ok_or(Refusal("503 Service Unavailable", "the cell gave no answer".to_owned()))
    }
}

fn page(nonce: &str) -> String {
    let style = format!("<style nonce=\"{nonce}\">{CHART_STYLE}{STYLE}</style>");
    let script = format!("<script type=\"module\" nonce=\"{nonce}\">{SCRIPT}</script>");
    PAGE.replace("<!--style-->", &style).replace("<!--script-->", &script)
}

/// The lines that the report has for a message. They are made only when somebody opens it.
fn fields_of(body: &[u8]) -> Result<String, Refusal> {
    #[derive(Deserialize)]
    struct Message {
        kind: String,
        channel: Option<String>,
        #[serde(with = "hex")]
        octets: Vec<u8>,
    }
    let Message { kind, channel, octets } =
        serde_json::from_slice(body).map_err(Refusal::bad_request)?;
    let channel = channel.map(|name| name.parse()).transpose().map_err(Refusal::bad_request)?;
    let lines =
        if kind == "sip" { fields::of_sip(&octets) } else { fields::of_octets(channel, &octets) };
    Ok(json!({"result": lines}).to_string())
}
