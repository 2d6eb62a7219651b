//! Parses the values of options.

use std::time::Duration;

/// Numbers and inclusive ranges such as `4,8..40` or `100..300:50`, without repeats.
#[derive(Clone, Debug)]
pub(super) struct Numbers(pub(super) Vec<u64>);

const MAX_NUMBERS: usize = 10_000;

/// A value's name on the command line.
pub(super) fn name_of(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub(super) fn numbers(text: &str) -> Result<Numbers, String> {
    let (mut numbers, mut seen) = (Vec::new(), hashbrown::HashSet::new());
    for item in text.split(',') {
        let (range, step) = item.split_once(':').unwrap_or((item, "1"));
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        match (first.trim().parse::<u64>(), last.trim_start_matches('=').trim().parse(), step.parse()) {
            (Ok(first), Ok(last), Ok(step @ 1..)) if first <= last => {
                numbers
                    .extend((first..=last).step_by(step).take(MAX_NUMBERS + 1).filter(|&number| seen.insert(number)));
            }
            _ => {
                return Err(format!(
                    "`{item}` is not a number or a rising range; write them like 4,8..40 or 100..300:50"
                ));
            }
        }
        if numbers.len() > MAX_NUMBERS {
            return Err(format!("a list can have at most {MAX_NUMBERS} numbers"));
        }
    }
    Ok(Numbers(numbers))
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds, such as 10 or 0.5".into())
}

/// Bytes, with units in powers of 1024.
pub(super) fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().trim_end_matches('b').trim_end_matches('i') {
        "" => Some(0),
        "k" => Some(10),
        "m" => Some(20),
        "g" => Some(30),
        "t" => Some(40),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(shift).map(|(number, shift)| number * (1u64 << shift) as f64);
    match bytes {
        Some(bytes) if unit.is_empty() && bytes < f64::from(1 << 20) => {
            Err(format!("that is {text} bytes; add a unit, as in 500M or 2G"))
        }
        Some(bytes) if bytes >= 1.0 => Ok(bytes as u64),
        _ => Err("expected a size such as 500M or 2G".into()),
    }
}
