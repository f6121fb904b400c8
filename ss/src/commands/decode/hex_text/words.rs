//! Octets without offsets, alone or among the words of a log or a program.

const SEPARATORS: &str = ":,;-.[]{}()\"'\\|`_“”‘’";
/// A shorter number beside a label is more likely a length or a count than a message.
const SHORTEST_MESSAGE: usize = 3;

pub(super) fn parse(text: &str) -> Result<Vec<u8>, String> {
    let text = without_comments(text);
    let (mut octets, mut title_error) = (Vec::new(), None);
    for line in text.lines().map(without_timestamp) {
        match python_bytes(line).map_or_else(|| plain(line), Ok) {
            Ok(more) => octets.extend(more),
            Err(error) if octets.is_empty() && has_label(line) => {
                octets = after_label(line);
                title_error = Some(error);
            }
            Err(error) => return Err(error),
        }
        // An array ends here, and its length may follow.
        if !octets.is_empty() && line.trim_end().ends_with("};") {
            break;
        }
    }
    title_error.filter(|_| octets.is_empty()).map_or(Ok(octets), Err)
}

/// A line of nothing but digits and what may stand between them.
pub(super) fn plain(line: &str) -> Result<Vec<u8>, String> {
    let line = line.replace("\\x", " 0x").replace("'H", " ").replace("0X", "0x");
    let words = line.split(|c: char| c.is_whitespace() || SEPARATORS.contains(c));
    let mut octets = Vec::new();
    for word in words.filter(|word| !word.is_empty()) {
        let digits = match word.strip_prefix("0x") {
            Some(digit) if digit.len() == 1 => format!("0{digit}"),
            digits => digits.or(word.strip_suffix(['h', 'H'])).unwrap_or(word).to_owned(),
        };
        if let Some(other) = digits.chars().find(|c| !c.is_ascii_hexdigit()) {
            return Err(format!("{other:?} is not a hexadecimal digit"));
        }
        octets.extend(hex::decode(&digits).map_err(|_| {
            format!("a group of {} hexadecimal digits is not whole octets", digits.len())
        })?);
    }
    Ok(octets)
}

/// Whether `word` is a name, rather than digits with a slip in them.
fn is_label(word: &str) -> bool {
    let is_long_enough =
        word.len() > 2 || ["ul", "dl", "tx", "rx"].contains(&&*word.to_lowercase());
    let letters = word.chars().filter(|c| c.is_alphabetic() && !c.is_ascii_hexdigit()).count();
    let is_name = word.chars().all(char::is_alphabetic) && letters > 0;
    is_long_enough && (is_name || letters > 1)
}

fn pieces(line: &str) -> impl Iterator<Item = &str> {
    line.split_inclusive(|c: char| !c.is_alphanumeric())
}

fn word_of(piece: &str) -> &str {
    piece.trim_end_matches(|c: char| !c.is_alphanumeric())
}

pub(super) fn has_label(line: &str) -> bool {
    pieces(line).map(word_of).any(is_label)
}

/// The last message that follows a label on the line; nothing if the line is only a title.
fn after_label(line: &str) -> Vec<u8> {
    let line = line.replace(": ", "=");
    let mut stretches: Vec<String> = Vec::new();
    for piece in pieces(&line) {
        match stretches.last_mut() {
            _ if is_label(word_of(piece)) => {
                stretches.push(piece[word_of(piece).len()..].to_owned())
            }
            Some(stretch) => *stretch += piece,
            None => {}
        }
    }
    let line = line.trim_end();
    if let Some((_, array)) = line.rsplit_once('{').filter(|(_, array)| !has_label(array)) {
        return plain(array).unwrap_or_default();
    }
    let candidates = stretches.iter().flat_map(|stretch| stretch.split(['=', ']', ')', '>']));
    let mut messages = candidates.filter_map(|text| plain(text).ok());
    let message = messages.rfind(|octets| octets.len() >= SHORTEST_MESSAGE);
    message.filter(|_| !line.ends_with([':', '='])).unwrap_or_default()
}

/// The octets of `b'~\x00C'`.
fn python_bytes(line: &str) -> Option<Vec<u8>> {
    let line = line.trim_end().trim_end_matches([')', ',']);
    let quote = line.chars().next_back().filter(|c| "'\"".contains(*c))?;
    let (before, literal) = line.strip_suffix(quote)?.split_once(&format!("b{quote}"))?;
    if before.ends_with(char::is_alphanumeric) {
        return None;
    }
    if let Ok(octets) = hex::decode(literal) {
        return Some(octets);
    }
    let (mut bytes, mut octets) = (literal.bytes(), Vec::new());
    while let Some(byte) = bytes.next() {
        octets.push(match (byte == b'\\').then(|| bytes.next()) {
            None => byte,
            Some(Some(b'x')) => *hex::decode([bytes.next()?, bytes.next()?]).ok()?.first()?,
            Some(Some(b'n')) => b'\n',
            Some(Some(b'r')) => b'\r',
            Some(Some(b't')) => b'\t',
            Some(other) => other.filter(|byte| b"\\'\"".contains(byte))?,
        });
    }
    Some(octets)
}

fn without_comments(text: &str) -> String {
    let is_literal = |line: &str| line.contains("b'") || line.contains("b\"");
    let line = |line: &str| {
        let code = ["/*", "//", "#"].iter().filter_map(|mark| line.find(mark)).min();
        let end = code.filter(|_| !is_literal(line) || line.contains("/*")).unwrap_or(line.len());
        let rest = line[end..].strip_prefix("/*").and_then(|comment| comment.rsplit_once("*/"));
        format!("{} {}\n", &line[..end], rest.map_or("", |(_, rest)| rest))
    };
    text.lines().map(line).collect()
}

/// A date and time at the start of a line would otherwise pass for octets.
fn without_timestamp(line: &str) -> &str {
    const SHAPE: &[u8] = b"0000-00-00 00:00:00";
    let text = line.trim_start_matches(['[', ' ']);
    let fits = |(byte, shape): (u8, &u8)| match shape {
        b'0' => byte.is_ascii_digit(),
        b' ' => b" T".contains(&byte),
        b'-' => b"-/".contains(&byte),
        _ => byte == *shape,
    };
    match text.get(SHAPE.len()..).filter(|_| text.bytes().zip(SHAPE).all(fits)) {
        Some(rest) => rest.trim_start_matches(|c: char| !c.is_whitespace()),
        None => line,
    }
}
