//! Line plots as inline SVG, on a logarithmic scale. Their colours and fonts come from the report's style sheet.

use crate::compare::sheet::Spread;
use crate::format::svg::escape;

/// About the width of a phone, where the text then has its own size.
const WIDTH: f64 = 380.0;
const HEIGHT: f64 = 300.0;
/// The edges of the area for finite values. Infinite ones go on a line of their own above it.
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 6.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = HEIGHT - 46.0;
const FAILED: f64 = 16.0;
/// The room of one character of an axis label, and the most characters that a label has.
const CHARACTER: f64 = 7.4;
const MAX_LABEL: usize = 18;
/// A line with more points than this has no markers.
const MAX_MARKED: usize = 60;
const MARKERS: [&str; 4] = [
    "M-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "M-3-3h6v6h-6z",
    "M0-4l3.8 6.8h-7.6z",
    "M0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z",
];

/// How one setup looks in every plot.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) series: usize,
    pub(super) color: usize,
    pub(super) shape: usize,
}

impl Look {
    pub(super) const COLORS: usize = 8;

    pub(super) fn classes(self) -> String {
        format!("s{} c{} d{}", self.series, self.color % Self::COLORS, self.shape % MARKERS.len())
    }

    fn group(self, content: &str) -> String {
        format!("<g class=\"{}\">{content}</g>\n", self.classes())
    }

    fn marker(self, x: f64, y: f64, tip: &str) -> String {
        let shape = MARKERS[self.shape % MARKERS.len()];
        format!(
            "<path class=\"mark\" transform=\"translate({x:.1} {y:.1})\" d=\"{shape}\"><title>{}</title></path>",
            escape(tip)
        )
    }

    /// A piece of its line, for a legend.
    pub(super) fn sample(self) -> String {
        let line = format!("<path class=\"line\" d=\"M0 7h34\"/>{}", self.marker(17.0, 7.0, ""));
        format!(
            "<svg width=\"34\" height=\"14\" aria-hidden=\"true\">{}</svg>",
            Self { series: usize::MAX, ..self }.group(&line)
        )
    }
}

pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: Spread,
    pub(super) tip: String,
}

pub(super) struct Plot<'a> {
    pub(super) title: String,
    pub(super) x_title: &'a str,
    /// Places on the horizontal axis, rising, and their labels. The first and last are its ends.
    pub(super) ticks: Vec<(f64, String)>,
    pub(super) write: fn(f64) -> String,
    pub(super) lines: Vec<(Look, Vec<Point>)>,
}

impl Plot<'_> {
    /// Nothing if there is no point.
    pub(super) fn figure(&self) -> String {
        let points = || self.lines.iter().flat_map(|(_, points)| points);
        let values = || points().flat_map(|point| [point.y.least, point.y.median, point.y.most]);
        let Some(((first, _), (last, _))) =
            self.ticks.first().zip(self.ticks.last()).filter(|_| points().next().is_some())
        else {
            return String::new();
        };
        // 0 stands a decade below the smallest other value.
        let exponents = || values().filter(|value| value.is_normal() && *value > 0.0).map(f64::log10);
        let has_zero = values().any(|value| value <= 0.0);
        let low = exponents().reduce(f64::min).unwrap_or(0.0).floor() - f64::from(u8::from(has_zero));
        let high = exponents().fold(low + 1.0, f64::max).ceil();
        let y = |value: f64| match value {
            f64::INFINITY => FAILED,
            _ => BOTTOM - (BOTTOM - TOP) * (value.log10().max(low) - low) / (high - low),
        };
        let x = |place: f64| {
            LEFT + 22.0 + (RIGHT - LEFT - 44.0) * if last > first { (place - first) / (last - first) } else { 0.5 }
        };
        let rule = |y: f64, label: &str| {
            format!(
                "<path class=\"rule\" d=\"M{LEFT} {y:.1}H{RIGHT}\"/><text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>\n",
                LEFT - 6.0,
                y + 4.0
            )
        };
        let mut body = String::new();
        for exponent in (low as i32..=high as i32).step_by(((high - low) / 9.0).ceil() as usize) {
            let value = 10f64.powi(exponent);
            let label =
                if has_zero && exponent == low as i32 { "0".into() } else { without_zeros(&(self.write)(value)) };
            body += &rule(y(value), &label);
        }
        body.extend(values().any(f64::is_infinite).then(|| rule(FAILED, "failed")));
        body += &self.horizontal_axis(&x);
        // Setups stand side by side, so that their spreads do not hide each other.
        let room = self
            .ticks
            .windows(2)
            .map(|pair| x(pair[1].0) - x(pair[0].0))
            .fold(if last > first { 100.0 } else { 900.0 }, f64::min);
        for (number, (look, points)) in self.lines.iter().enumerate() {
            let shift = 0.4 * room * ((number as f64 + 0.5) / self.lines.len() as f64 - 0.5);
            body += &line(*look, points, &|place| x(place) + shift, &y);
        }
        let title = escape(&self.title);
        format!(
            "<figure><figcaption>{title}</figcaption>\n<svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"{title}\">\n{body}</svg></figure>\n"
        )
    }

    /// With as many labels as fit.
    fn horizontal_axis(&self, x: &dyn Fn(f64) -> f64) -> String {
        let text = |x: f64, y: f64, label: &str| {
            format!("<text x=\"{x:.1}\" y=\"{y}\" text-anchor=\"middle\">{}</text>\n", escape(label))
        };
        let (mut axis, mut free) = (text(LEFT.midpoint(RIGHT), HEIGHT - 6.0, self.x_title), 0.0);
        for (place, label) in &self.ticks {
            let skipped = label.chars().count().saturating_sub(MAX_LABEL);
            let label: String = (skipped > 0).then_some('…').into_iter().chain(label.chars().skip(skipped)).collect();
            let half = CHARACTER * label.chars().count() as f64 / 2.0;
            let middle = x(*place).min(WIDTH - half);
            if middle - half >= free {
                axis += &format!(
                    "<path class=\"rule\" d=\"M{:.1} {BOTTOM}v5\"/>{}",
                    x(*place),
                    text(middle, BOTTOM + 18.0, &label)
                );
                free = middle + half + 2.0 * CHARACTER;
            }
        }
        axis
    }
}

/// The medians joined, except across a failure, and a whisker from the least value to the most.
fn line(look: Look, points: &[Point], x: &dyn Fn(f64) -> f64, y: &dyn Fn(f64) -> f64) -> String {
    let (mut path, mut marks, mut is_joined) = (String::new(), String::new(), false);
    for Point { x: place, y: spread, tip } in points {
        let (x, is_finite) = (x(*place), spread.median.is_finite());
        if is_finite {
            path += &format!("{}{x:.1} {:.1}", if is_joined { "L" } else { "M" }, y(spread.median));
        }
        is_joined = is_finite;
        if spread.least < spread.most {
            marks += &format!("<path class=\"whisker\" d=\"M{x:.1} {:.1}V{:.1}\"/>", y(spread.least), y(spread.most));
        }
        marks.extend((points.len() <= MAX_MARKED || !is_finite).then(|| look.marker(x, y(spread.median), tip)));
    }
    look.group(&format!("<path class=\"line\" d=\"{path}\"/>{marks}"))
}

/// `1.00 ms` as `1 ms`.
fn without_zeros(figure: &str) -> String {
    let (number, unit) =
        figure.split_at(figure.find(|symbol: char| !symbol.is_ascii_digit() && symbol != '.').unwrap_or(figure.len()));
    number.parse::<f64>().map_or_else(|_| figure.to_owned(), |number| format!("{number}{unit}"))
}
