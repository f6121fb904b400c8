//! `nrss ctl`: one call of the API, for a shell.

use std::error::Error;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::api::{self, Method};
use crate::data::{Members, names};
use crate::exit::{CommandResult, Exit};
use crate::terminal;

/// For a cell that has only just been started.
const START_TIME: Duration = Duration::from_secs(3);
const MAX_LINE_BYTES: u64 = 16 << 20;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The socket of `nrss cell --socket`
    #[arg(long, value_name = "PATH")]
    socket: Option<PathBuf>,
    /// A call, such as status, page, release, level, reject or send. `events` prints events until
    /// the cell ends, `help` lists all calls, and `schema` prints them as OpenRPC
    #[arg(value_name = "VERB")]
    verb: String,
    /// Its parameters in their order, or as --NAME VALUE or NAME=VALUE. Fields are JSON
    #[arg(value_name = "PARAMETER", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<String>,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let verb = match args.verb.as_str() {
        "help" => {
            Method::all().iter().for_each(|method| terminal::result(&usage(method)));
            return Ok(Exit::Success);
        }
        "schema" => {
            terminal::json(&api::schema());
            return Ok(Exit::Success);
        }
        "events" => "subscribe",
        verb => verb,
    };
    let method =
        Method::named(verb).map_err(|it| format!("{}; see `nrss ctl help`", it.reason()))?;
    let params =
        parameters(method, &args.words).map_err(|why| format!("{why}\n{}", usage(method)))?;
    let mut stream = connect(&args.socket.ok_or("give --socket PATH before the verb")?)?;
    let request = json!({"jsonrpc": "2.0", "id": 1, "method": method.name, "params": params});
    stream.write_all(format!("{request}\n").as_bytes())?;
    let mut lines = BufReader::new(stream);
    let answer = next(&mut lines)?.ok_or("the cell has ended the connection")?;
    if let Some(why) = answer["error"]["message"].as_str() {
        terminal::progress(&format!("nrss: {why}"));
        // A positive code is that of a step that did not complete, where the call was right.
        let has_stopped = answer["error"]["code"].as_i64() > Some(0);
        return Ok(if has_stopped { Exit::LeftOpen } else { Exit::Refused });
    }
    if !answer["result"].is_null() {
        terminal::json(&answer["result"]);
    }
    while method.name == "subscribe"
        && let Some(event) = next(&mut lines)?
    {
        if writeln!(std::io::stdout(), "{}", event["params"]).is_err() {
            break;
        }
    }
    Ok(Exit::Success)
}

fn usage(method: &Method) -> String {
    let words = method.params.iter().map(|it| match it.is_required {
        true => format!(" {}", it.name.to_uppercase()),
        false => format!(" [{}]", it.name.to_uppercase()),
    });
    format!("{}{}\n    {}", method.name, words.collect::<String>(), method.summary)
}

fn parameters(method: &Method, words: &[String]) -> Result<Members, String> {
    let known: Vec<_> = method.params.iter().map(|it| it.name).collect();
    let (mut params, mut words) = (Members::new(), words.iter());
    let is_name =
        |name: &str| name.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it));
    while let Some(word) = words.next() {
        let (index, text) = match word.split_once('=').filter(|(name, _)| is_name(name)) {
            Some((name, text)) => (names::find("parameter", name, &known)?, text),
            None if word == "--json" => continue,
            None if word.starts_with("--") => {
                let index = names::find("parameter", word, &known)?;
                (index, words.next().ok_or(format!("{word} needs a value"))?.as_str())
            }
            None => {
                let free = known.iter().position(|name| !params.contains_key(*name));
                (free.ok_or(format!("`{word}` is one parameter too many"))?, word.as_str())
            }
        };
        let value = match (method.params[index].schema)()["type"].as_str() {
            Some("string") => text.into(),
            Some("object" | "array") => serde_json::from_str(text)
                .map_err(|error| format!("`{}` is no JSON: {error}", known[index]))?,
            _ => serde_json::from_str(text).unwrap_or_else(|_| text.into()),
        };
        params.insert(known[index].to_owned(), value);
    }
    Ok(params)
}

fn connect(path: &Path) -> Result<UnixStream, String> {
    let deadline = Instant::now() + START_TIME;
    loop {
        match UnixStream::connect(path) {
            Ok(stream) => return Ok(stream),
            Err(_) if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(20)),
            Err(error) => {
                let path = path.display();
                return Err(format!("no `nrss cell --socket {path}` answers: {error}"));
            }
        }
    }
}

fn next(lines: &mut impl BufRead) -> Result<Option<Value>, Box<dyn Error>> {
    let mut line = String::new();
    lines.take(MAX_LINE_BYTES).read_line(&mut line)?;
    Ok(line.ends_with('\n').then(|| serde_json::from_str(&line)).transpose()?)
}
