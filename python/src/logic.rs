//! A smallest sum of products.

use ternsat::{LogicFunction, Options};

/// Each term's inputs and outputs, the expression, the PLA, and whether the terms and the literals are proved the fewest.
pub(crate) type Minimized = (Vec<(String, String)>, String, String, bool, bool);

pub(crate) fn minimized(function: LogicFunction, options: &Options) -> ternsat::Result<Minimized> {
    let sum = function.minimize(options)?;
    let digits = |outputs: &[bool]| outputs.iter().map(|&feeds| if feeds { '1' } else { '0' }).collect();
    let terms = sum.terms().map(|(inputs, outputs)| (inputs.to_string(), digits(outputs))).collect();
    Ok((terms, sum.to_string(), sum.to_pla(), sum.has_fewest_terms(), sum.has_fewest_literals()))
}
