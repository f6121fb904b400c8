//! Whom the panel answers, and that its pages change no run.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde_json::Value;

use super::Served;
use crate::harness::Bench;

impl Served {
    /// As in `127.0.0.1:8523` and `?token=…`.
    fn host_and_query(&self) -> (&str, &str) {
        self.address.strip_prefix("http://").unwrap().split_once('/').unwrap()
    }

    /// `HOST`, `PORT` and `?TOKEN` in the request stand for the right ones.
    fn send(&self, request: &str) -> TcpStream {
        let (host, query) = self.host_and_query();
        let mut stream = TcpStream::connect(host).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        let port = host.split_once(':').unwrap().1;
        let request = request.replace("HOST", host).replace("PORT", port).replace("?TOKEN", query);
        stream.write_all(request.replace('\n', "\r\n").as_bytes()).ok();
        stream
    }

    fn ask(&self, request: &str) -> String {
        let mut answer = String::new();
        self.send(request).read_to_string(&mut answer).ok();
        answer
    }
}

const LISTEN: &str = "GET /events?TOKEN HTTP/1.1\nHost: HOST\n\n";

fn call(query: &str, headers: &str, body: &str) -> String {
    format!("POST /call{query} HTTP/1.1\n{headers}\nContent-Length: {}\n\n{body}", body.len())
}

#[test]
fn it_answers_on_loopback_and_only_to_its_own_page_with_the_token() {
    let bench = Bench::new();
    let cell = Served::start(&bench, "cell --profile direct --socket api", 0);
    let port: u16 = cell.host_and_query().0.split_once(':').unwrap().1.parse().unwrap();
    let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
    assert!(sockets.contains(&format!(" 0100007F:{port:04X} 00000000:0000 0A ")), "{sockets}");

    let reject = r#"{"method": "reject", "params": {"cause": 22}}"#;
    for (query, headers, reason) in [
        ("", "Host: HOST", "token"),
        ("?token=", "Host: HOST", "token"),
        ("?TOKEN0", "Host: HOST", "token"),
        ("?token=00000000000000000000000000000000", "Host: HOST", "token"),
        ("?TOKEN", "Host: other.example:PORT", "answers only as"),
        ("?TOKEN", "Host: localhost.example:PORT", "answers only as"),
        ("?TOKEN", "Host: localhost:1", "answers only as"),
        ("?TOKEN", "Host: HOST\nHost: other.example", "answers only as"),
        ("?TOKEN", "Accept: */*", "answers only as"),
        ("?TOKEN", "Host: HOST\nOrigin: http://other.example", "no page but its own"),
        ("?TOKEN", "Host: HOST\nOrigin: http://127.0.0.1:1", "no page but its own"),
        ("?TOKEN", "Host: HOST\nOrigin: null", "no page but its own"),
    ] {
        let get = |path| format!("GET {path}{query} HTTP/1.1\n{headers}\n\n");
        for request in [get("/"), get("/events"), call(query, headers, reject)] {
            let answer = cell.ask(&request);
            assert!(
                answer.starts_with("HTTP/1.1 403") && answer.contains(reason),
                "{request}{answer}"
            );
        }
    }
    let rules = || bench.nrss("ctl --socket api status").json()["rules"].as_array().unwrap().len();
    assert_eq!(rules(), 0);

    let own = "Host: localhost:PORT\nOrigin: http://localhost:PORT";
    for (request, part) in [
        ("\u{16}\u{3}\u{1}\n\n".to_owned(), "400 Bad Request"),
        (call("?TOKEN", own, "{"), "400 Bad Request"),
        (call("?TOKEN", own, r#"{"method": "send_nas"}"#), "the panel's calls are"),
        (call("?TOKEN", own, r#"{"method": "level", "params": {"cell": "Z"}}"#), "A to J"),
        (call("?TOKEN", "Content-Length: 70000", ""), "413 Content Too Large"),
        (call("?TOKEN", "Content-Length: -1", ""), "Content-Length is no number"),
        (format!("GET /../etc?TOKEN HTTP/1.1\n{own}\n\n"), "404 Not Found"),
        (call("?TOKEN", own, reject), r#""result":{"rule":1}"#),
    ] {
        let answer = cell.ask(&request);
        assert!(answer.contains(part), "{part}: {answer}");
    }
    assert_eq!(rules(), 1);
    let taken = bench.nrss(&format!("cell --profile direct --panel --panel-port {port}"));
    taken.ends_with(2).says(&format!("cannot serve the panel on port {port}"));
}

#[test]
fn a_campaign_takes_no_commands_and_runs_the_same_under_open_and_stalled_pages() {
    const RUN: &str = "run registration --snr 3";
    let bench = Bench::new();
    let run = Served::start(&bench, &format!("{RUN} --repeat 100000 --out watched"), 0);
    let _stalled = [run.send(LISTEN), run.send("GET /events?TOKEN HT")];
    let refused = run.ask(&call("?TOKEN", "Host: HOST", r#"{"method": "release"}"#));
    assert!(refused.contains("a campaign takes no commands"), "{refused}");

    let lines = BufReader::new(run.send(LISTEN)).lines().map(Result::unwrap);
    let mut passes = lines.filter_map(|line| {
        let notices: Vec<Value> = serde_json::from_str(line.strip_prefix("data: ")?).unwrap();
        notices.iter().rev().find_map(|notice| notice["params"]["tally"]["pass"].as_u64())
    });
    // This one began after the pages had been opened.
    let first = passes.next().unwrap();
    let last = passes.find(|count| *count > first + 1).unwrap();
    run.interrupt();

    bench.nrss(&format!("{RUN} --repeat {last} --out plain")).ends_with(0);
    let evidence = |folder| bench.read(&format!("{folder}/registration-{last}.evidence.json"));
    assert!(evidence("plain").contains("statistics") && evidence("plain") == evidence("watched"));
}
