//! The one place that turns an input file's bytes into text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use hopsweep_sim::problem::Problem;
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

const GZIP: &[u8] = b"\x1f\x8b";
const PACKED: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet"),
    (b"\xd0\xcf\x11\xe0", "an Excel or Word file"),
    (b"\xfd7zXZ", "an xz archive"),
    (b"BZh91AY", "a bzip2 archive"),
    (b"\x28\xb5\x2f\xfd", "a zstd archive"),
    (b"PAR1\x15", "a Parquet file"),
];

/// The text of a file, gzipped or not, of at most `max_bytes` after unzipping. It has `\n` for every line end,
/// and no byte-order mark. A problem does not name the file.
pub fn read(path: &Path, max_bytes: u64) -> Result<String, Problem> {
    if path.is_dir() {
        return Err(Problem::new("this is a folder; name a file in it"));
    }
    let file = File::open(path).map_err(unreadable)?;
    decode(at_most(file, max_bytes, unreadable)?, max_bytes)
}

fn unreadable(error: io::Error) -> Problem {
    match error.kind() {
        io::ErrorKind::NotFound => Problem::new("there is no such file"),
        _ => Problem::new(format!("it cannot be read: {error}")),
    }
}

fn damaged_gzip(error: io::Error) -> Problem {
    Problem::new(format!("its gzip data is damaged or cut short ({error}); copy or pack it again"))
}

/// A file's bytes bit by bit, unzipped. `None` for a pipe, which could not be read again.
pub(crate) fn stream(path: &Path) -> Option<Box<dyn BufRead>> {
    if !path.is_file() {
        return None;
    }
    let mut file = BufReader::new(File::open(path).ok()?);
    if file.fill_buf().ok()?.starts_with(GZIP) {
        return Some(Box::new(BufReader::new(MultiGzDecoder::new(file))));
    }
    Some(Box::new(file))
}

/// Of a file's bytes, in hexadecimal.
pub fn sha256(path: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    // A pipe cannot be read twice.
    if path.metadata()?.is_file() {
        io::copy(&mut File::open(path)?, &mut hasher)?;
    }
    Ok(format!("{:x}", hasher.finalize()))
}

fn at_most(
    source: impl Read,
    max_bytes: u64,
    failure: fn(io::Error) -> Problem,
) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    source.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(failure)?;
    if bytes.len() as u64 > max_bytes {
        let megabytes = max_bytes as f64 / 1e6;
        return Err(Problem::new(format!(
            "it holds more than {megabytes} MB of text; use a shorter file"
        )));
    }
    Ok(bytes)
}

/// What [`read`] makes of a file's bytes.
pub(crate) fn decode(mut bytes: Vec<u8>, max_bytes: u64) -> Result<String, Problem> {
    if bytes.starts_with(GZIP) {
        bytes = at_most(MultiGzDecoder::new(&bytes[..]), max_bytes, damaged_gzip)?;
    }
    for (magic, kind) in PACKED {
        if bytes.starts_with(magic) {
            let fix = "unpack it or save it as plain text (gzip is read as it is)";
            return Err(Problem::new(format!("this is {kind}; {fix}")));
        }
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((guess(&bytes), 0));
    let mut decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    if decoded.is_none() && encoding == UTF_8 {
        decoded = Some(by_line(&bytes[mark..]).into());
    }
    let Some(decoded) = decoded.filter(|text| !text.contains('\0')) else {
        return Err(Problem::new("it is not text, or is damaged; save it as UTF-8"));
    };
    // DOS programs end a file with Ctrl-Z, and joining files leaves their marks at line starts.
    let mut content = decoded.trim_start_matches('\u{feff}').trim_end_matches('\x1a').to_owned();
    for line_end in ["\r\r\n", "\r\n", "\r", "\n\u{feff}"] {
        if content.contains(line_end) {
            content = content.replace(line_end, "\n");
        }
    }
    Ok(content)
}

/// The encoding of text without a byte-order mark. In UTF-16, Latin letters have a zero byte each.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(400)];
    let mostly_zero = |offset: usize| {
        4 * start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}

/// Each line as UTF-8 if it is that, else as Windows-1252, so one stray byte spoils no other line.
fn by_line(bytes: &[u8]) -> String {
    let mut text = String::new();
    for line in bytes.split_inclusive(|byte| b"\n\r".contains(byte)) {
        match str::from_utf8(line) {
            Ok(line) => text += line,
            Err(_) => text += &WINDOWS_1252.decode_without_bom_handling(line).0,
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use flate2::{Compression, write::GzEncoder};
    use std::io::Write;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    }

    fn refusal(text: Result<String, Problem>) -> String {
        text.unwrap_err().message
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(order).collect()
        };
        let saved = [
            "café\n1\n".into(),
            "\u{feff}café\r\n1\r\n\x1a".into(),
            "café\r1\r".into(),
            "café\r\r\n\u{feff}1\r\r\n".into(),
            b"caf\xe9\n1\n".to_vec(),
            utf16("\u{feff}café\r\n1\r\n", u16::to_le_bytes),
            utf16("\u{feff}café\n1\n", u16::to_be_bytes),
            utf16("café\n1\n", u16::to_le_bytes),
            utf16("café\n1\n", u16::to_be_bytes),
            [gzip("café\n".as_bytes()), gzip(b"1\n")].concat(),
        ];
        for bytes in saved {
            assert_eq!(decode(bytes.clone(), 100).unwrap(), "café\n1\n", "{bytes:?}");
        }
    }

    #[test]
    fn a_line_in_another_encoding_spoils_no_other() {
        let mixed = ["Rödâ\n".as_bytes(), b"# caf\xe9\n"].concat();
        assert_eq!(decode(mixed, 100).unwrap(), "Rödâ\n# café\n");
    }

    #[test]
    fn the_limit_holds_after_unzipping() {
        let packed = gzip(&[b' '; 100_000]);
        assert!(packed.len() < 2000);
        assert!(refusal(decode(packed.clone(), 99_999)).contains("more than 0.099999 MB"));
        assert!(decode(packed, 100_000).is_ok());
    }

    #[test]
    fn what_is_no_text_is_named() {
        let packed = gzip(b"time,node,item\n1,2,3\n");
        assert!(refusal(decode(packed[..20].to_vec(), 100)).contains("gzip data is damaged"));
        assert!(refusal(decode(b"PK\x03\x04..".to_vec(), 100)).contains("a zip archive"));
        assert!(refusal(decode(b"\x7fELF\x02\x01\0".to_vec(), 100)).contains("not text"));
        let folder = tempfile::tempdir().unwrap();
        assert!(refusal(read(folder.path(), 100)).contains("a folder"));
        assert!(refusal(read(&folder.path().join("none"), 100)).contains("no such file"));
    }
}
