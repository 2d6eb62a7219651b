//! Bar charts. They are plain HTML, so that their text keeps its size on a narrow screen.

use super::plot::Look;
use crate::format::svg::escape;
use crate::sorting::Arrange;

pub(super) struct Bar<'a> {
    pub(super) look: Look,
    pub(super) label: &'a str,
    /// Infinite for a run that has failed, which gets no bar.
    pub(super) value: f64,
    /// The value in words.
    pub(super) figure: String,
}

/// The shortest bar first, on a scale that starts at 0. Nothing if there is no bar.
pub(super) fn figure(title: &str, mut bars: Vec<Bar<'_>>) -> String {
    if bars.is_empty() {
        return String::new();
    }
    bars.arrange_by(|a, b| a.value.total_cmp(&b.value));
    let longest = bars.iter().map(|bar| bar.value).filter(|value| value.is_finite()).fold(f64::MIN_POSITIVE, f64::max);
    let row = |Bar { look, label, value, figure }: &Bar<'_>| {
        let percent = if value.is_finite() { 100.0 * (value / longest) } else { 0.0 };
        format!(
            "<div class=\"bar {}\"><span>{}</span><span>{}</span><i style=\"width:{percent:.1}%\"></i></div>\n",
            look.classes(),
            escape(label),
            escape(figure)
        )
    };
    format!(
        "<figure><figcaption>{}</figcaption>\n{}</figure>\n",
        escape(title),
        bars.iter().map(row).collect::<String>()
    )
}
