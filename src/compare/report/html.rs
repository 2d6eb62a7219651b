//! The report: one HTML file that loads nothing and runs no script.

use super::bars::{self, Bar};
use super::plot::{Look, Plot, Point};
use super::summary::{CLAUSES, EFFORTS, MEMORY, Quantity, TIME, seconds};
use crate::compare::sheet::Spread;
use crate::compare::{Setup, Sheet};
use crate::format::svg::escape;
use crate::sorting::Arrange;

/// A table of more instances than this starts folded.
const MAX_UNFOLDED: usize = 12;

pub(crate) fn html(sheets: &[Sheet<'_>]) -> String {
    let titles: Vec<String> = sheets.iter().map(|sheet| escape(&sheet.experiment.title)).collect();
    let links = titles.iter().enumerate().map(|(at, title)| format!("<a href=\"#e{at}\">{title}</a>\n"));
    let links: String = links.filter(|_| sheets.len() > 1).collect();
    // A box in the legend hides its line, by style alone.
    let switches: String = (0..sheets.iter().map(|sheet| sheet.labels.len()).max().unwrap_or(0))
        .map(|at| format!("section:has(.b{at}:not(:checked)) .s{at} {{ display: none; }}\n"))
        .collect();
    let sections: String = sheets.iter().enumerate().map(|(at, sheet)| section(at, sheet)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>ternsat compare: {}</title>\n<style>\n{}{switches}</style>\n</head>\n\
         <body>\n<h1>ternsat compare</h1>\n<nav>{links}</nav>\n{sections}</body>\n</html>\n",
        titles.join("; "),
        include_str!("style.css"),
    )
}

fn tag(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escape(text))
}

fn section(number: usize, sheet: &Sheet<'_>) -> String {
    let (standings, looks) = (sheet.standings(), looks(&sheet.experiment.setups));
    let verdict = sheet.verdict(&standings);
    let mut text = format!(
        "<section id=\"e{number}\">\n{}\n<p class=\"note\">{}</p>\n<p class=\"verdict\">{}{}</p>\n",
        tag("h2", &sheet.experiment.title),
        escape(&format!("{}. {}", sheet.conditions(), sheet.caveats().join(" "))),
        escape(&verdict.sentence),
        verdict.flags.map(|flags| tag("code", &flags)).unwrap_or_default(),
    );
    if !standings.is_empty() {
        let row = |(at, row): (usize, &Vec<String>)| {
            format!(
                "<tr>{}</tr>\n",
                row.iter().map(|cell| tag(if at == 0 { "th" } else { "td" }, cell)).collect::<String>()
            )
        };
        let rows: String = sheet.summary(&standings).iter().enumerate().map(row).collect();
        text += &format!(
            "<div class=\"scroll\"><table class=\"standings\">\n{rows}</table></div>\n<p class=\"note\">{}</p>\n",
            escape(&sheet.method().join(" "))
        );
    }
    let faults: String = sheet.faults().map(|fault| tag("li", &fault) + "\n").collect();
    text.extend((!faults.is_empty()).then(|| format!("<h3>Faults</h3>\n<ul class=\"faults\">\n{faults}</ul>\n")));
    let entry = |(look, label): (&Look, &String)| {
        format!(
            "<label><input type=\"checkbox\" class=\"b{}\" checked>{}{}</label>\n",
            look.series,
            look.sample(),
            escape(label)
        )
    };
    let has_one_size = sheet.experiment.instances.len() == 1;
    let note = match has_one_size {
        true => "A bar is the median over the seeds. Clear a box to hide its bars.",
        false => "A point is the median over the seeds, and its whisker spans them all. Clear a box to hide its line.",
    };
    text += &format!(
        "<h3>Plots</h3>\n<p class=\"note\">{note}</p>\n\
         <div class=\"legend\">\n{}</div>\n<div class=\"plots\">\n",
        looks.iter().zip(&sheet.labels).map(entry).collect::<String>(),
    );
    let figure = if has_one_size { side_by_side } else { against_size };
    text += &figure(sheet, &looks, TIME);
    text.extend((!has_one_size).then(|| cactus(sheet, &looks)));
    text.extend([CLAUSES, MEMORY].into_iter().chain(EFFORTS).map(|quantity| figure(sheet, &looks, quantity)));
    text + "</div>\n" + &medians(sheet) + "</section>\n"
}

/// The colour tells the clauses, and the shape the solver, as far as that leaves no two alike.
fn looks(setups: &[Setup]) -> Vec<Look> {
    fn numbered<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> (Vec<usize>, usize) {
        let mut numbers = hashbrown::HashMap::new();
        let number = |item| {
            let next = numbers.len();
            *numbers.entry(item).or_insert(next)
        };
        (items.map(number).collect(), numbers.len())
    }
    let (colors, formulas) =
        numbered(setups.iter().map(|setup| (&setup.encoding, &setup.amo, &setup.symmetry, setup.no_implied)));
    let (shapes, solvers) = numbered(setups.iter().map(|setup| (&setup.solver, &setup.program, &setup.branch)));
    let is_grid = setups.len() > Look::COLORS.min(formulas.max(solvers))
        && formulas <= Look::COLORS
        && solvers <= 4
        && formulas > 1;
    let look = |series: usize| match is_grid {
        true => Look { series, color: colors[series], shape: shapes[series] },
        false => Look { series, color: series, shape: series + series / Look::COLORS },
    };
    (0..setups.len()).map(look).collect()
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}

/// For the only instance.
fn side_by_side(sheet: &Sheet<'_>, looks: &[Look], quantity: Quantity) -> String {
    let bar = |&look: &Look| {
        let value = sheet.spread(look.series, 0, quantity.measure)?.median;
        let figure = if value.is_finite() { (quantity.write)(value) } else { failures(sheet, look.series, 0) };
        Some(Bar { look, label: &sheet.labels[look.series], value, figure })
    };
    bars::figure(&capitalised(quantity.name), looks.iter().filter_map(bar).collect())
}

fn against_size(sheet: &Sheet<'_>, looks: &[Look], quantity: Quantity) -> String {
    let instances = &sheet.experiment.instances;
    let sizes: Option<Vec<u64>> = instances.iter().map(|instance| instance.size).collect();
    let sizes = sizes.filter(|sizes| sizes.is_sorted_by(|a, b| a < b));
    let ticks: Vec<(f64, String)> = match &sizes {
        Some(sizes) => sizes.iter().map(|&size| (size as f64, size.to_string())).collect(),
        None => instances.iter().enumerate().map(|(at, instance)| (at as f64, instance.name.clone())).collect(),
    };
    let point = |setup: usize, at: usize| {
        let y = sheet.spread(setup, at, quantity.measure)?;
        let value = if y.median.is_finite() { (quantity.write)(y.median) } else { failures(sheet, setup, at) };
        Some(Point { x: ticks[at].0, y, tip: format!("{}; {}: {value}", instances[at].name, sheet.labels[setup]) })
    };
    let line = |look: &Look| (*look, (0..instances.len()).filter_map(|at| point(look.series, at)).collect());
    let (lines, x_title) = (looks.iter().map(line).collect(), if sizes.is_some() { "size" } else { "instance" });
    let title = format!("{} against {x_title}", capitalised(quantity.name));
    Plot { title, x_title, ticks, write: quantity.write, lines }.figure()
}

fn cactus(sheet: &Sheet<'_>, looks: &[Look]) -> String {
    let line = |look: &Look| {
        let records = sheet.cells[look.series].iter().flatten().map(|(_, record)| record);
        let mut times: Vec<f64> = records.filter(|run| run.outcome.is_solved()).map(|run| run.seconds()).collect();
        times.arrange_by(f64::total_cmp);
        let point = |(time, solved): (f64, u32)| Point {
            x: solved.into(),
            y: Spread { least: time, median: time, most: time },
            tip: format!("{}: {solved} within {} each", sheet.labels[look.series], seconds(time)),
        };
        (*look, times.into_iter().zip(1..).map(point).collect())
    };
    let runs = sheet.experiment.instances.len() * sheet.experiment.seeds.len();
    let ticks = (1..=runs).map(|solved| (solved as f64, solved.to_string())).collect();
    let title = "Cactus: the time limit that solves so many runs".into();
    Plot { title, x_title: "runs solved", ticks, write: seconds, lines: looks.iter().map(line).collect() }.figure()
}

/// The ways in which a cell's runs have failed.
fn failures(sheet: &Sheet<'_>, setup: usize, instance: usize) -> String {
    let outcomes = sheet.cells[setup][instance].iter().map(|(_, record)| record.outcome);
    let kinds: std::collections::BTreeSet<_> = outcomes.filter(|outcome| !outcome.is_solved()).collect();
    kinds.into_iter().map(|outcome| outcome.words()).collect::<Vec<_>>().join(", ")
}

fn medians(sheet: &Sheet<'_>) -> String {
    let (instances, setups) = (&sheet.experiment.instances, 0..sheet.labels.len());
    let row = |at: usize| {
        let spread = |setup: usize| sheet.spread(setup, at, TIME.measure);
        let least = setups.clone().filter_map(spread).map(|spread| spread.median).fold(f64::MAX, f64::min);
        let cell = |setup: usize| {
            let Some(spread) = spread(setup) else { return "<td>not run</td>".into() };
            let write = |time: f64| if time.is_finite() { seconds(time) } else { failures(sheet, setup, at) };
            let class = if spread.median.is_infinite() {
                "failed"
            } else if spread.median == least {
                "least"
            } else {
                ""
            };
            let range = (spread.least < spread.most)
                .then(|| tag("small", &format!("{} to {}", write(spread.least), write(spread.most))));
            format!("<td class=\"{class}\">{}{}</td>", write(spread.median), range.unwrap_or_default())
        };
        format!("<tr>{}{}</tr>\n", tag("td", &instances[at].name), setups.clone().map(cell).collect::<String>())
    };
    format!(
        "<details{}><summary>Median times, and their spread over the seeds</summary>\n\
         <div class=\"scroll\"><table class=\"medians\">\n<tr><th>instance</th>{}</tr>\n{}</table></div></details>\n",
        if instances.len() <= MAX_UNFOLDED { " open" } else { "" },
        sheet.labels.iter().map(|label| tag("th", label)).collect::<String>(),
        (0..instances.len()).map(row).collect::<String>(),
    )
}
