//! The course of some numbers, as one line of bars.

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A bar for each number, from the least to the greatest, and a blank for `None`.
pub(super) fn sparkline(numbers: impl Iterator<Item = Option<f64>> + Clone) -> String {
    // Halves, so that their difference is finite.
    let halves = numbers.map(|number| Some(number? / 2.0));
    let low = halves.clone().flatten().fold(f64::INFINITY, f64::min);
    let high = halves.clone().flatten().fold(f64::NEG_INFINITY, f64::max);
    let bar = |half: f64| {
        let height = (half - low) / (high - low) * (BARS.len() - 1) as f64;
        BARS[(height.round() as usize).min(BARS.len() - 1)]
    };
    halves.map(|half| half.map_or(' ', bar)).collect()
}
