//! Places inside compressed streams from which inflating can go on, in bounded memory.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use super::state::InflateState;

/// Closer points would take longer to make than they save.
const LEAST_SPACING: u64 = 256 << 10;

/// Enough for the headers along a deep path, and for some arrays that are read side by side.
const MOST_VISITED: usize = 32;

/// All that an inflater needs to go on.
pub(super) struct Point {
    pub(super) state: InflateState,
    /// Of the next compressed byte, in the file.
    pub(super) offset: u64,
    /// Of the bytes inflated so far.
    pub(super) checksum: u32,
}

/// The points of one file. A stream is known by the offset at which it starts.
pub(crate) struct Restarts {
    /// Evenly spaced points, by the bytes inflated. The stream that was used last comes first.
    streams: VecDeque<(u64, BTreeMap<u64, Point>)>,
    count: usize,
    most: usize,
    /// Where the last reads started, the latest first. The next ones are likely to be close.
    visited: VecDeque<(u64, Point)>,
}

impl Restarts {
    pub(crate) fn new(bytes: u64) -> Self {
        Self {
            streams: VecDeque::new(),
            count: 0,
            most: usize::try_from(bytes / InflateState::SIZE).unwrap_or(usize::MAX),
            visited: VecDeque::new(),
        }
    }

    /// How far apart the points of a stream that inflates to `length` are. They leave room for others.
    pub(super) fn spacing(&self, length: u64) -> Option<u64> {
        let spacing = length.checked_div(self.most as u64 / 4 * 3)?;
        Some(spacing.max(LEAST_SPACING))
    }

    /// A copy of the last point of a stream among these positions.
    pub(super) fn last_in(&mut self, stream: u64, positions: RangeInclusive<u64>) -> Option<Point> {
        let position = |point: &Point| point.state.total_out();
        let visited = (self.visited.iter().enumerate())
            .filter(|(_, (of, point))| *of == stream && positions.contains(&position(point)))
            .map(|(index, (_, point))| (position(point), index))
            .max();
        let spaced = (self.bring_forward(stream))
            .and_then(|points| points.range(positions).next_back())
            .filter(|(spaced, _)| visited.is_none_or(|(visited, _)| visited < **spaced));
        let point = match spaced {
            Some((_, point)) => point,
            None => {
                let found = self.visited.remove(visited?.1)?;
                self.visited.push_front(found);
                &self.visited[0].1
            }
        };
        Some(Point {
            state: point.state.try_clone()?,
            ..*point
        })
    }

    /// Keeps a point at a multiple of the spacing, unless it is there already.
    pub(super) fn add(
        &mut self,
        stream: u64,
        position: u64,
        point: impl FnOnce() -> Option<Point>,
    ) {
        if self.bring_forward(stream).is_none() {
            self.streams.push_front((stream, BTreeMap::new()));
        }
        let points = &mut self.streams[0].1;
        if !points.contains_key(&position)
            && let Some(point) = point()
        {
            points.insert(position, point);
            self.count += 1;
        }
        if self.count > self.most {
            self.thin();
        }
    }

    pub(super) fn add_visited(&mut self, stream: u64, point: Point) {
        self.visited.push_front((stream, point));
        self.visited.truncate(MOST_VISITED.min(self.most));
    }

    fn bring_forward(&mut self, stream: u64) -> Option<&BTreeMap<u64, Point>> {
        let rank = self.streams.iter().position(|(of, _)| *of == stream)?;
        let found = self.streams.remove(rank)?;
        self.streams.push_front(found);
        Some(&self.streams[0].1)
    }

    /// Drops every second point of one stream. The longer ago one was used, the fewer it keeps, and
    /// reading it again brings them back.
    fn thin(&mut self) {
        let ranked = self.streams.iter_mut().zip(1..);
        if let Some(((_, points), _)) = ranked.max_by_key(|((_, all), rank)| all.len() * rank) {
            let mut is_kept = true;
            self.count -= points.len().div_ceil(2);
            points.retain(|_, _| {
                is_kept = !is_kept;
                is_kept
            });
        }
        self.streams.retain(|(_, points)| !points.is_empty());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn point() -> Option<Point> {
        Some(Point {
            state: InflateState::raw(),
            offset: 0,
            checksum: 1,
        })
    }

    #[test]
    fn streams_share_the_memory_and_the_last_gets_most() {
        let mut restarts = Restarts::new(100 * InflateState::SIZE);
        for stream in 0..5 {
            (1..=75).for_each(|position| restarts.add(stream, position, point));
        }
        let counts = Vec::from_iter(restarts.streams.iter().map(|(_, points)| points.len()));
        assert!(counts.iter().sum::<usize>() <= 100, "{counts:?}");
        assert!(counts[0] >= 30 && counts[4] > 0, "{counts:?}");
    }
}
