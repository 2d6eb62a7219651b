//! Draws solutions as SVG. The picture uses no script, no style sheet and no font but the viewer's sans-serif.

mod board;
mod graph;

use crate::problems::View;

/// The side of a square, in the picture's units.
const UNIT: f64 = 48.0;
const MARGIN: f64 = 12.0;
const INK: &str = "#22303c";
const ACCENT: &str = "#c2410c";

/// Elements, and the size of the area that they fill.
struct Drawing {
    width: f64,
    height: f64,
    body: String,
}

impl Drawing {
    fn new(width: f64, height: f64) -> Self {
        Self { width, height, body: String::new() }
    }

    /// Lines of text, for a solution that has no picture.
    fn lines(text: &str) -> Self {
        const SIZE: f64 = 14.0;
        let lines: Vec<&str> = text.lines().filter(|line| line.ends_with(';')).collect();
        let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let mut drawing = Self::new(0.62 * SIZE * longest as f64, 1.5 * SIZE * lines.len() as f64);
        for (number, line) in lines.into_iter().enumerate() {
            drawing.label((drawing.width / 2.0, 1.5 * SIZE * (number as f64 + 0.5)), SIZE, INK, line);
        }
        drawing
    }

    fn add(&mut self, element: std::fmt::Arguments<'_>) {
        self.body += &format!("{element}\n");
    }

    fn rectangle(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), style: &str) {
        self.add(format_args!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" {style}/>"#));
    }

    fn circle(&mut self, (x, y): (f64, f64), radius: f64, style: &str) {
        self.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {style}/>"#));
    }

    fn path(&mut self, points: impl IntoIterator<Item = (f64, f64)>, color: &str, width: f64) {
        let points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.add(format_args!(
            r#"<polyline points="{}" fill="none" stroke="{color}" stroke-width="{width}" stroke-linejoin="round"/>"#,
            points.join(" ")
        ));
    }

    /// Text centred on a point.
    fn label(&mut self, (x, y): (f64, f64), size: f64, color: &str, text: &str) {
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{:.1}" font-size="{size:.1}" fill="{color}">{}</text>"#,
            y + 0.35 * size,
            escape(text)
        ));
    }
}

/// The text as character data or an attribute's value, in XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    let escaped = |symbol: char| match symbol {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", symbol as u32),
        _ if symbol.is_control() && symbol != '\n' || matches!(symbol, '\u{fffe}' | '\u{ffff}') => "\u{fffd}".into(),
        _ => symbol.into(),
    };
    text.chars().map(escaped).collect()
}

/// One picture of all these solutions, side by side.
pub(crate) fn picture(views: &[View<'_>]) -> String {
    let mut layout = None;
    let draw = |view: &View<'_>| match view {
        View::Board { rows, columns, pieces } => board::pieces(*rows, *columns, pieces),
        View::Grid { columns, numbers, puzzle } => board::numbers(*columns, numbers, *puzzle),
        View::Tour { rows, columns, squares, closed } => board::tour(*rows, *columns, squares, *closed),
        View::Graph(graph, marks) => graph::draw(graph, layout.get_or_insert_with(|| graph::layout(graph)), marks),
        View::Sequence(numbers) => board::sequence(numbers),
        View::Cover(table, chosen) => board::cover(table, chosen),
        View::Outputs(..) | View::Values(_) | View::Assignment(_) => {
            Drawing::lines(&super::view_text::text(view, false))
        }
        View::Schedule(weeks) => board::schedule(weeks),
    };
    let drawings: Vec<Drawing> = views.iter().map(draw).collect();
    let step = |size: fn(&Drawing) -> f64| drawings.iter().map(size).fold(0.0, f64::max) + 2.0 * MARGIN;
    let (across, down, columns) = (
        step(|drawing| drawing.width),
        step(|drawing| drawing.height),
        (drawings.len().max(1) as f64).sqrt().ceil() as usize,
    );
    let (width, height) = (across * columns as f64, down * drawings.len().div_ceil(columns).max(1) as f64);
    let scale = (1200.0 / width.max(height)).min(1.0);
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" text-anchor=\"middle\">\n",
        width * scale,
        height * scale,
    );
    text += "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n";
    for (number, drawing) in drawings.iter().enumerate() {
        let (x, y) = ((number % columns) as f64 * across + MARGIN, (number / columns) as f64 * down + MARGIN);
        text += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", drawing.body);
    }
    text + "</svg>\n"
}
