//! Takes away what people put round the lines of a graph, and what says nothing about it.

use crate::format::fields::{Line, counts_up, is_filler, whole_number};

pub(super) fn tidy(lines: &mut Vec<Line>) {
    lines.retain(|(_, line)| !line.starts_with('%') && !line.starts_with("//") && !is_filler(line));
    // Sedgewick and Wayne's files give the numbers of vertices and of edges in a line each.
    if let [(_, vertices), (_, edges), rest @ ..] = &mut lines[..]
        && whole_number(vertices).is_some()
        && whole_number(edges) == Some(rest.len())
    {
        *vertices += &format!(" {edges}");
        lines.remove(1);
    }
    let titles = usize::from(lines.len() > 1 && lines[0].1.ends_with(':'));
    let items = &mut lines[titles..];
    let marked: Option<Vec<(&str, &str)>> = items.iter().map(|(_, line)| split_marker(line)).collect();
    let is_listed = |marked: &Vec<(&str, &str)>| {
        let numbers = marked.iter().map(|&(number, _)| number);
        // After a colon, bullets are the neighbours of one vertex.
        counts_up(numbers.clone()) || titles == 0 && numbers.clone().all(str::is_empty)
    };
    if let Some(marked) = marked.filter(is_listed) {
        let texts: Vec<String> = marked.into_iter().map(|(_, text)| text.to_owned()).collect();
        for ((_, line), text) in items.iter_mut().zip(texts) {
            *line = text;
        }
    }
    if items.len() > 1
        && items.iter().all(|(_, line)| line.len() > 1 && line.ends_with('.') && line.matches('.').count() == 1)
    {
        items.iter_mut().for_each(|(_, line)| _ = line.pop());
    }
}

/// The number of a list's item, which is empty for a bullet, and its text: `3. A-B`, `e3: A B` or `- A, B`.
fn split_marker(line: &str) -> Option<(&str, &str)> {
    let (marker, text) = line.split_once(' ')?;
    let of_edge = || marker.strip_prefix('e')?.strip_suffix(':').filter(|_| text.trim().contains([' ', '-', ',']));
    let number =
        if ["-", "*", "•"].contains(&marker) { Some("") } else { marker.strip_suffix(['.', ')']).or_else(of_edge) };
    Some((number?, text.trim())).filter(|(_, text)| text.contains(char::is_alphanumeric))
}
