//! `--svg`: the solutions that are drawn.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::output::Output;
use crate::Result;
use crate::format::svg;
use crate::problems::View;
use crate::search::lock;

/// A picture shows no more solutions than this.
const MAX_DRAWN: usize = 36;

#[derive(clap::Args)]
pub(super) struct Svg {
    /// Draw a problem's solution in FILE; of several, the first 36
    #[arg(long, value_name = "FILE")]
    pub(super) svg: Option<PathBuf>,
}

/// The solutions that are to be drawn.
#[derive(Default)]
pub(super) struct Gallery<'a> {
    output: Option<Mutex<(Output, Vec<View<'a>>)>>,
}

impl<'a> Gallery<'a> {
    pub(super) fn open(svg: &Svg) -> Result<Self> {
        let output = svg.svg.as_deref().map(|path| Output::open(Some(path))).transpose()?;
        Ok(Self { output: output.map(|output| Mutex::new((output, Vec::new()))) })
    }

    pub(super) fn add(&self, view: View<'a>) {
        if let Some(output) = &self.output {
            let views = &mut lock(output).1;
            views.extend((views.len() < MAX_DRAWN).then_some(view));
        }
    }

    /// Without a solution there is no picture.
    pub(super) fn finish(self) -> Result<()> {
        let drawn = self.output.map(|output| output.into_inner().unwrap_or_else(PoisonError::into_inner));
        drawn
            .filter(|(_, views)| !views.is_empty())
            .map_or(Ok(()), |(output, views)| output.finish(svg::picture(&views)))
    }
}
