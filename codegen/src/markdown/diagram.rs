//! Byte diagrams: boxes in rows, as wide as their bytes.

/// Characters across a full row.
const WIDTH: u64 = 72;

/// A line of a field table, and a box of a diagram unless it has no bytes.
#[derive(Default)]
pub struct Part {
    pub name: String,
    /// Its offset, if that is fixed.
    pub offset: Option<u64>,
    /// Its length, if that is fixed.
    pub length: Option<u64>,
    /// The length of a part that is either absent or always the same.
    pub length_if_present: Option<u64>,
    /// Whether the name is that of a field.
    pub is_field: bool,
    pub other_names: String,
    pub ty: String,
    pub notes: Vec<String>,
}

impl Part {
    /// Its length as text for a reader of the page.
    pub fn extent(&self) -> String {
        match (self.length, self.length_if_present) {
            (Some(length), _) => length.to_string(),
            (None, Some(length)) => format!("0 or {length}"),
            (None, None) => "varies".into(),
        }
    }
}

struct Row {
    offset: Option<u64>,
    /// Each box's text and width.
    boxes: Vec<(String, usize)>,
    /// Whether it is drawn to scale.
    is_exact: bool,
}

pub fn draw(parts: &[&Part]) -> String {
    let is_cramped = |part: &&Part| {
        let letters = part.name.chars().count() as u64;
        (part.length).is_some_and(|length| length <= 8 && letters >= length * WIDTH / 8)
    };
    let row_length = if parts.iter().any(is_cramped) { 4 } else { 8 };
    let scale = (WIDTH / row_length) as usize;
    let ruler: String = (0..row_length)
        .map(|byte| format!("{:<scale$}", format!("+{byte}")))
        .collect();
    let mut lines = vec![format!("{:7}{}", "", ruler.trim_end())];
    let rows = arrange(parts, row_length);
    for (index, row) in rows.iter().enumerate() {
        lines.push(border(&rows[index.saturating_sub(1)..=index]));
        let offset = row
            .offset
            .map(|offset| offset.to_string())
            .unwrap_or_default();
        let wall = if row.is_exact { '|' } else { ':' };
        let boxes = row.boxes.iter().map(|(name, width)| {
            let width = width - 1;
            format!("{name:^width$.width$}{wall}")
        });
        lines.push(format!("{offset:>5} {wall}{}", boxes.collect::<String>()));
    }
    lines.push(border(&rows[rows.len().saturating_sub(1)..]));
    lines.join("\n")
}

fn arrange(parts: &[&Part], row_length: u64) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let mut remaining = 0;
    for part in parts {
        let Part { name, length, .. } = part;
        let exact = length.filter(|length| *length <= row_length);
        if exact.is_none_or(|length| length > remaining) {
            remaining = row_length;
            rows.push(Row {
                offset: part.offset,
                boxes: Vec::new(),
                is_exact: exact.is_some(),
            });
        }
        let label = match length.or(part.length_if_present) {
            _ if exact.is_some() => name.clone(),
            Some(_) => format!("{name} ({} bytes)", part.extent()),
            None => format!("{name} (varies)"),
        };
        let taken = exact.unwrap_or(row_length);
        remaining -= taken;
        if let Some(row) = rows.last_mut() {
            row.boxes
                .push((label, (taken * WIDTH / row_length) as usize));
        }
    }
    rows
}

/// The horizontal line between these rows, with a corner at the edge of each box.
fn border(rows: &[Row]) -> String {
    let mut line = vec!['+'];
    for row in rows {
        let mut wall = 0;
        for (_, width) in &row.boxes {
            wall += width;
            line.resize(line.len().max(wall + 1), '-');
            line[wall] = '+';
        }
    }
    format!("{:6}{}", "", String::from_iter(line))
}
