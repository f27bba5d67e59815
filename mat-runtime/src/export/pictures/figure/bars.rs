//! Bars, areas and histograms.

use super::super::chart::{Content, Line, Polygons};
use super::super::colour::{Colour, ColourScale};
use super::axes::Canvas;
use super::contents::Item;
use super::curves::{points, through};
use super::kind::Kind;
use super::palette::{self, drawn_patch};
use super::properties::{Identity, Paint, range};
use super::shapes::{self, FACE_COST};
use super::tally::{Drawn, Reason, Tally};
use crate::signals::figure::Node;

/// The series that one call of `bar` or `area` made, which stand side by side or on each other.
pub(super) struct Stacks {
    /// For each item, its place among its peers and their number.
    ranks: Vec<(usize, usize)>,
    /// How far the peers so far reach at each x, upwards and downwards.
    reached: Vec<[f64; 2]>,
}

/// How many series were made with it, if that is stored.
fn peer_count(series: Node<'_>) -> Option<usize> {
    let listed = ["BarPeers", "AreaPeers"]
        .into_iter()
        .find_map(|name| series.property(name));
    (listed.map(|peers| peers.len())).or_else(|| Some(series.number("NumPeers")? as usize))
}

fn could_be_peers(first: &Item<'_>, other: &Item<'_>, tally: &mut Tally) -> bool {
    let (a, b) = (first.node, other.node);
    let listed = |series: Node<'_>| {
        let peers = series
            .property("BarPeers")
            .or_else(|| series.property("AreaPeers"));
        peers.and_then(|peers| Identity::all_in(peers).next())
    };
    let length = |series: Node<'_>| series.property("YData").map_or(0, |y| y.len());
    (first.kind, first.is_on_right, length(a)) == (other.kind, other.is_on_right, length(b))
        && listed(a) == listed(b)
        && a.number("BarWidth") == b.number("BarWidth")
        && ["BarLayout", "Horizontal"]
            .iter()
            .all(|name| a.keyword(name) == b.keyword(name))
        && tally.spend(length(a)).is_ok()
        && a.property("XData") == b.property("XData")
}

impl Stacks {
    pub(super) fn of(items: &[Item<'_>], tally: &mut Tally) -> Self {
        let mut ranks = Vec::new();
        while let Some((first, rest)) = items[ranks.len()..].split_first() {
            let mut count = 1;
            if matches!(first.kind, Kind::Bar | Kind::Area) {
                let stored = peer_count(first.node);
                let others = rest
                    .iter()
                    .take(stored.unwrap_or(usize::MAX).saturating_sub(1));
                count += others
                    .take_while(|other| could_be_peers(first, other, tally))
                    .count();
                if first.kind == Kind::Area
                    && count > 1
                    && stored.is_none()
                    && drawn_patch(first.node).is_none()
                {
                    tally.remark("areas are drawn over each other, because the file does not say whether they were stacked");
                    ranks.extend(vec![(0, 1); count]);
                    continue;
                }
            }
            ranks.extend((0..count).map(|rank| (rank, count)));
        }
        Self {
            ranks,
            reached: Vec::new(),
        }
    }

    /// Where each of `heights` begins and ends on top of its peers.
    fn stack(&mut self, rank: usize, heights: &[f64], base: f64, is_signed: bool) -> Vec<[f64; 2]> {
        if rank == 0 || self.reached.len() != heights.len() {
            self.reached = vec![[0.0; 2]; heights.len()];
        }
        let span = |(height, reached): (&f64, &mut [f64; 2])| {
            let reached = &mut reached[usize::from(is_signed && *height < 0.0)];
            let from = *reached;
            if height.is_finite() {
                *reached += height;
            }
            [if from == 0.0 { base } else { from }, from + height]
        };
        heights.iter().zip(&mut self.reached).map(span).collect()
    }

    /// `index` is that of its item.
    pub(super) fn bars(
        &mut self,
        series: Node<'_>,
        index: usize,
        canvas: &mut Canvas<'_, '_>,
    ) -> Drawn<Vec<Content>> {
        let (rank, peers) = self.ranks[index];
        if let Some(patch) = drawn_patch(series) {
            return as_drawn(series, patch, rank, peers, canvas);
        }
        let [x, y] = points(series, canvas)?;
        canvas.tally.spend(x.len() * FACE_COST)?;
        let is_horizontal = series.is("Horizontal", "on");
        let (along, across) = if is_horizontal {
            (&canvas.y, &canvas.x)
        } else {
            (&canvas.x, &canvas.y)
        };
        let base = across.floor(series.number("BaseValue").unwrap_or(0.0));
        let is_stacked = series.is("BarLayout", "stacked");
        let spans = self.stack(if is_stacked { rank } else { 0 }, &y, base, true);

        let mut sorted = x.clone();
        sorted.sort_by(f64::total_cmp);
        let gaps = sorted
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|gap| *gap > 0.0);
        let mut room = range(gaps).map_or(along.step(), |[least, _]| least);
        let mut offset = 0.0;
        if peers > 1 && !is_stacked {
            let count = peers as f64;
            room *= (count / (count + 1.5)).min(0.8) / count;
            offset = (rank as f64 - (count - 1.0) / 2.0) * room;
        }
        let half = room * series.number("BarWidth").unwrap_or(0.8) / 2.0;

        let own = match series
            .property("CData")
            .filter(|_| series.paint("FaceColor") == Some(Paint::Derived))
        {
            Some(data) if data.dims() == [1, 3] => {
                canvas.palette.colours(series, data, 1, canvas.tally).ok()
            }
            Some(data) => canvas
                .palette
                .colours(series, data, x.len(), canvas.tally)
                .ok(),
            None => None,
        };
        let fill = series_fill(series, rank, peers, canvas);
        let opacity = series.number("FaceAlpha").unwrap_or(1.0);
        let faces = (x.iter().zip(spans).enumerate()).filter_map(|(index, (x, span))| {
            let own = own
                .as_ref()
                .map(|own| own[index % own.len()].with_opacity(opacity));
            Some((
                block([x + offset - half, x + offset + half], span, is_horizontal)?,
                own.or(fill),
            ))
        });
        Ok(filled(series, faces.collect(), fill))
    }

    pub(super) fn area(
        &mut self,
        series: Node<'_>,
        index: usize,
        canvas: &mut Canvas<'_, '_>,
    ) -> Drawn<Vec<Content>> {
        let (rank, peers) = self.ranks[index];
        if let Some(patch) = drawn_patch(series) {
            return as_drawn(series, patch, rank, peers, canvas);
        }
        let [x, y] = points(series, canvas)?;
        canvas.tally.spend(x.len() * FACE_COST)?;
        let base = canvas.y.floor(series.number("BaseValue").unwrap_or(0.0));
        let columns = Vec::from_iter(x.into_iter().zip(self.stack(rank, &y, base, false)));
        let fill = series_fill(series, rank, peers, canvas);
        let runs = columns.split(|(x, [_, top])| !x.is_finite() || !top.is_finite());
        let faces = runs.filter(|run| !run.is_empty()).map(|run| {
            let tops = run.iter().map(|(x, [_, top])| [*x, *top]);
            let bottoms = run.iter().rev().map(|(x, [bottom, _])| [*x, *bottom]);
            (tops.chain(bottoms).collect(), fill)
        });
        Ok(filled(series, faces.collect(), fill))
    }
}

/// With the corners that an old release worked out.
fn as_drawn(
    series: Node<'_>,
    patch: Node<'_>,
    rank: usize,
    peers: usize,
    canvas: &mut Canvas<'_, '_>,
) -> Drawn<Vec<Content>> {
    let fill = series_fill(series, rank, peers, canvas);
    let faces = shapes::faces(patch, canvas)?.into_iter();
    let whole = faces.filter(|(corners, _)| corners.iter().flatten().all(|x| x.is_finite()));
    let is_flat = series
        .paint("FaceColor")
        .is_none_or(|paint| paint == Paint::Derived);
    let faces = whole.map(|(corners, own)| (corners, own.filter(|_| is_flat).or(fill)));
    Ok(filled(series, faces.collect(), fill))
}

fn series_fill(
    series: Node<'_>,
    rank: usize,
    peers: usize,
    canvas: &mut Canvas<'_, '_>,
) -> Option<Colour> {
    let colour = match series.paint("FaceColor").unwrap_or(Paint::Derived) {
        // Old releases spread the series over the colour map.
        Paint::Derived if canvas.palette.is_old => {
            let limits = [0.0, (peers as f64 - 1.0).max(1.0)];
            Some(
                ColourScale {
                    limits,
                    is_log: false,
                    ..canvas.palette.scale.clone()
                }
                .colour(rank as f64),
            )
        }
        paint => paint.or_derived(canvas.palette.next(series)),
    };
    colour.map(|colour| series.faded(colour, "FaceAlpha"))
}

fn block(
    [left, right]: [f64; 2],
    [bottom, top]: [f64; 2],
    is_horizontal: bool,
) -> Option<Vec<[f64; 2]>> {
    let corners = [[left, bottom], [left, top], [right, top], [right, bottom]];
    let corners = corners.map(|[x, y]| if is_horizontal { [y, x] } else { [x, y] });
    (corners.iter().flatten().all(|x| x.is_finite())).then(|| corners.into())
}

fn filled(
    series: Node<'_>,
    faces: Vec<(Vec<[f64; 2]>, Option<Colour>)>,
    fill: Option<Colour>,
) -> Vec<Content> {
    /// The edges of more would hide their fill.
    const MOST_OUTLINED: usize = 150;
    let edge = palette::edge(series, fill.unwrap_or(Colour::BLACK));
    let edge = match (edge, fill) {
        (Some(edge), Some(colour))
            if faces.len() > MOST_OUTLINED && series.paint("EdgeColor").is_none() =>
        {
            Some(Line { colour, ..edge })
        }
        _ => edge,
    };
    vec![Content::Polygons(Polygons { faces, edge })]
}

pub(super) fn histogram(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let is_horizontal = series.is("Orientation", "horizontal");
    let (along, across) = if is_horizontal {
        (&mut *canvas.y, &*canvas.x)
    } else {
        (&mut *canvas.x, &*canvas.y)
    };
    let mut edges = along.values(series.property("BinEdges"), canvas.tally)?;
    if edges.len() < 2 || !edges.is_sorted() {
        return Err(Reason::BadData);
    }
    canvas.tally.spend(edges.len() * FACE_COST)?;
    let counts = match series.property("BinCounts") {
        None => count(
            &along.values(series.property("Data"), canvas.tally)?,
            &edges,
        ),
        stored => canvas.tally.reals(stored)?,
    };
    if counts.len() + 1 != edges.len() {
        return Err(Reason::BadData);
    }
    let total = counts.iter().sum::<f64>().max(
        series
            .property("Data")
            .map_or(0.0, |data| data.len() as f64),
    );
    let heights = normalized(&counts, &edges, total, &series.keyword("Normalization"));
    // A bin that is open at one end is drawn as wide as its neighbour.
    if let [first, second, third, ..] = &mut edges[..]
        && first.is_infinite()
    {
        *first = 2.0 * *second - *third;
    }
    if let [.., third, second, last] = &mut edges[..]
        && last.is_infinite()
    {
        *last = 2.0 * *second - *third;
    }
    let base = across.floor(0.0);
    let bins = (edges.windows(2).zip(&heights)).filter_map(|(bin, height)| {
        block([bin[0], bin[1]], [base, height.max(base)], is_horizontal)
    });

    let ordered = canvas.palette.next(series);
    if series.is("DisplayStyle", "stairs") {
        let bins = Vec::from_iter(bins);
        let tops = bins.iter().flat_map(|corners| [corners[1], corners[2]]);
        let outline = (bins.first().map(|bin| bin[0]).into_iter())
            .chain(tops)
            .chain(bins.last().map(|bin| bin[3]));
        let colour = series
            .paint("EdgeColor")
            .unwrap_or(Paint::Derived)
            .or_derived(ordered);
        return Ok(vec![through(outline, palette::line(series, colour), None)]);
    }
    let fill = series
        .paint("FaceColor")
        .unwrap_or(Paint::Derived)
        .or_derived(ordered);
    let fill = fill.map(|colour| colour.with_opacity(series.number("FaceAlpha").unwrap_or(0.6)));
    Ok(filled(
        series,
        bins.map(|corners| (corners, fill)).collect(),
        fill,
    ))
}

/// The last bin includes its upper edge.
fn count(data: &[f64], edges: &[f64]) -> Vec<f64> {
    let bins = edges.len() - 1;
    let mut counts = vec![0.0; bins];
    for value in data
        .iter()
        .filter(|value| (edges[0]..=edges[bins]).contains(value))
    {
        counts[edges.partition_point(|edge| edge <= value).min(bins) - 1] += 1.0;
    }
    counts
}

fn normalized(counts: &[f64], edges: &[f64], total: f64, normalization: &str) -> Vec<f64> {
    let mut so_far = 0.0;
    let height = |(count, bin): (&f64, &[f64])| {
        let width = bin[1] - bin[0];
        so_far += count;
        match normalization {
            "probability" => count / total,
            "percentage" => 100.0 * count / total,
            "countdensity" => count / width,
            "pdf" => count / total / width,
            "cumcount" => so_far,
            "cdf" => so_far / total,
            _ => *count,
        }
    };
    counts.iter().zip(edges.windows(2)).map(height).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_bin_includes_its_upper_edge() {
        let data = [-1.0, 0.0, 1.0, 2.0, 3.0, 3.5, f64::NAN];
        assert_eq!(count(&data, &[0.0, 1.0, 3.0]), [1.0, 3.0]);
    }

    #[test]
    fn a_density_allows_for_the_width_of_each_bin() {
        let heights = |name| normalized(&[1.0, 3.0], &[0.0, 1.0, 3.0], 4.0, name);
        assert_eq!(heights("pdf"), [0.25, 0.375]);
        assert_eq!(heights("cdf"), [0.25, 1.0]);
    }
}
