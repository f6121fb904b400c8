//! The tar files that SigMF archives are (POSIX.1-2001, and GNU's long names and sizes).

use std::ops::Range;

use super::files::{Span, blame};
use crate::Result;

pub(super) const BLOCK: usize = 512;
const MAX_MEMBERS: usize = 4096;

const NAME: Range<usize> = 0..100;
const MODE: Range<usize> = 100..108;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;
const MAGIC: Range<usize> = 257..265;
const PREFIX: Range<usize> = 345..500;
const POSIX_MAGIC: &[u8] = b"ustar\x0000";

type Header = [u8; BLOCK];

/// The regular files of an archive, each with its path. The last may be cut short.
pub(super) fn members(archive: &Span) -> Result<Vec<(String, Span)>> {
    let refuse = |problem: &str| Err(blame(&archive.path)(problem));
    let (mut members, mut position, mut header) = (Vec::new(), 0, [0; BLOCK]);
    let (mut next_name, mut next_size) = (None, None);
    // A member may have a folder and an extended header before it.
    for _ in 0..4 * MAX_MEMBERS {
        header.fill(0);
        let rest = archive.part(position, BLOCK as u64);
        rest.read(0, &mut header[..rest.len as usize])?;
        let is_valid = number(&header[CHECKSUM]) == Some(checksum(&header));
        let Some(size) = number(&header[SIZE]).filter(|_| is_valid) else {
            return match header {
                _ if position > 0 => Ok(members),
                [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', ..] | [b'P', b'K', ..] => {
                    refuse("it is compressed; unpack it first")
                }
                _ => refuse("it is not a tar file, as a SigMF archive is"),
            };
        };
        let size = next_size.take().unwrap_or(size);
        let body = archive.part(position + BLOCK as u64, size);
        position += BLOCK as u64 + body.len.next_multiple_of(BLOCK as u64);
        match header[KIND] {
            b'L' => next_name = Some(text(&body.bytes("a name", 1)?)),
            b'x' => {
                let records = text(&body.bytes("an extended header", 1)?);
                let value = |key: &str| {
                    records.lines().find_map(|line| line.split_once(' ')?.1.strip_prefix(key))
                };
                next_name = value("path=").map(str::to_owned);
                next_size = value("size=").and_then(|size| size.parse().ok());
            }
            0 | b'0' if members.len() == MAX_MEMBERS => break,
            0 | b'0' => members.push((next_name.take().unwrap_or_else(|| name(&header)), body)),
            _ => next_name = None,
        }
    }
    refuse(&format!("it has more than the limit of {MAX_MEMBERS} files"))
}

/// The header of a regular file. `name` must have fewer than 100 bytes.
pub(super) fn header(name: &str, size: u64) -> Header {
    let mut header = [0; BLOCK];
    header[..name.len()].copy_from_slice(name.as_bytes());
    header[MODE].copy_from_slice(b"0000644\0");
    if size < 1 << 33 {
        header[SIZE].copy_from_slice(format!("{size:011o}\0").as_bytes());
    } else {
        header[SIZE].copy_from_slice(&(1 << 95 | u128::from(size)).to_be_bytes()[4..]);
    }
    header[KIND] = b'0';
    header[MAGIC].copy_from_slice(POSIX_MAGIC);
    let checksum = format!("{:06o}\0 ", checksum(&header));
    header[CHECKSUM].copy_from_slice(checksum.as_bytes());
    header
}

fn checksum(header: &Header) -> u64 {
    let byte = |(n, &byte)| u64::from(if CHECKSUM.contains(&n) { b' ' } else { byte });
    header.iter().enumerate().map(byte).sum()
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// Octal digits, or after a first byte of 0x80 a binary number.
fn number(field: &[u8]) -> Option<u64> {
    match field {
        [0x80, rest @ ..] => {
            rest.iter().try_fold(0u64, |sum, &byte| Some(sum.checked_mul(256)? + u64::from(byte)))
        }
        _ => u64::from_str_radix(text(field).trim(), 8).ok(),
    }
}

fn name(header: &Header) -> String {
    match text(&header[PREFIX]) {
        prefix if header[MAGIC] == *POSIX_MAGIC && !prefix.is_empty() => {
            format!("{prefix}/{}", text(&header[NAME]))
        }
        _ => text(&header[NAME]),
    }
}
