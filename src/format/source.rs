//! Turns a stream of bytes into plain text, whatever it is packed or encoded in.
//!
//! Compression and encoding are told from the first bytes, never from a file's name.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

use bzip2::bufread::BzDecoder;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

use crate::error::{Error, Result};

/// The most memory that an xz stream's header may ask for. `xz -9` needs 65 MiB.
const MAX_XZ_KIBIBYTES: u32 = 1 << 20;

pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

pub(crate) fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| Error::io(path.display(), error))
}

/// Undoes one layer of gzip, xz or bzip2, then UTF-16 or a byte-order mark.
pub(super) fn plain_text(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, stream) = peek(stream)?;
    let unpacked: Stream<'_> = match head[..] {
        [0x1f, 0x8b, ..] => Box::new(Members::<GzDecoder<_>>::new(stream)),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            Box::new(lzma_rust2::XzReader::new_mem_limit(BufReader::new(stream), true, MAX_XZ_KIBIBYTES))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, ..] => Box::new(Members::<BzDecoder<_>>::new(stream)),
        _ => stream,
    };
    let (head, mut stream) = peek(unpacked)?;
    let refuse = |what: &str| Err(io::Error::new(ErrorKind::InvalidData, what));
    let encoding = match head[..] {
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return refuse("zstd is not supported; unpack the file, or use gzip, xz or bzip2");
        }
        [b'P', b'K', 3, 4, ..] => return refuse("this is a zip archive or a workbook; unpack it, or save it as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return refuse("this is an Office document; save it as CSV"),
        [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] | [0x5d, 0, 0, ..] => {
            return refuse("7z, RAR and LZMA are not supported; unpack the file, or use gzip, xz or bzip2");
        }
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            return refuse("the file is compressed twice; unpack it first");
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return refuse("UTF-32 is not supported; save the file as UTF-8");
        }
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        [0xef, 0xbb, 0xbf, ..] => return stream.read_exact(&mut [0; 3]).map(|()| stream),
        _ => return Ok(stream),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(stream)))
}

/// The first bytes, and a stream that still has them.
fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::with_capacity(8);
    stream.by_ref().take(8).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// Unpacks one member of an archive, and gives back what follows it.
trait Member<'a>: Read {
    fn open(packed: BufReader<Stream<'a>>) -> Self;
    fn close(self) -> BufReader<Stream<'a>>;
}

impl<'a> Member<'a> for GzDecoder<BufReader<Stream<'a>>> {
    fn open(packed: BufReader<Stream<'a>>) -> Self {
        Self::new(packed)
    }

    fn close(self) -> BufReader<Stream<'a>> {
        self.into_inner()
    }
}

impl<'a> Member<'a> for BzDecoder<BufReader<Stream<'a>>> {
    fn open(packed: BufReader<Stream<'a>>) -> Self {
        Self::new(packed)
    }

    fn close(self) -> BufReader<Stream<'a>> {
        self.into_inner()
    }
}

/// The members of an archive, one after another. Zeros may follow each, as tapes and some servers pad them.
struct Members<M>(Option<M>);

impl<'a, M: Member<'a>> Members<M> {
    fn new(stream: Stream<'a>) -> Self {
        Self(Some(M::open(BufReader::new(stream))))
    }
}

impl<'a, M: Member<'a>> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut rest) = self.0.take().map(M::close) else { break };
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            if !rest.fill_buf()?.is_empty() {
                self.0 = Some(M::open(rest));
            }
        }
        Ok(0)
    }
}
