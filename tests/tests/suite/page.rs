//! A file as a page: its size, what it leaves out, and its errors. `tests/interop/test_page.py`
//! opens it in a browser.

use mat_runtime::export::Page;
use mat_runtime::views::{Column, Map, Table};
use mat_runtime::{DenseArray, Format, MatFile, StructArray, Value, Workspace, WriteOptions};
use mat_tests::encode;
use mat_tests::logs::{
    cells, column, double_bytes, figure_tree, leaf, linear_model, modelica, node, series, streamed,
};

use crate::cli_support::{Folder, counting, readings, record, ring};

fn page_of(all: &Workspace) -> Page {
    let bytes = encode(all, &WriteOptions::new(Format::V7)).unwrap();
    Page::new(MatFile::from_bytes(bytes).unwrap(), &[]).unwrap()
}

fn html(page: &Page) -> String {
    let mut bytes = Vec::new();
    page.write(&mut bytes, |error| panic!("{error}")).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn long_table() -> Value {
    let numbers = || Vec::from_iter((0..3000).map(|row| f64::from(row) / 7.0));
    let columns = (1..=40).map(|index| Column::from_vec(format!("c{index}"), numbers()));
    Table::new(columns).unwrap().into()
}

fn many(count: usize, value: &Value) -> Value {
    vec![value.clone(); count].into()
}

#[test]
fn no_page_exceeds_its_limit_and_each_variable_has_its_line() {
    let mut all = modelica(true);
    all.extend([
        ("first", many(3000, &record([("x", counting(&[9, 9]))]))),
        ("table", long_table()),
        ("text", "<&>\u{1b}\n".repeat(50_000).into()),
        ("streamed", counting(&[300, 300])),
        ("pages", counting(&[2, 3, 400])),
        ("ring", ring(500, 1.0)),
        ("hgS_070000", figure_tree()),
        ("last", 42.5.into()),
    ]);
    for limit in [32_000, 33_333, 50_000, 120_000, 700_000] {
        let page = page_of(&all).max_bytes(limit);
        for html in [html(&page), page.fragment().unwrap()] {
            assert!(html.len() as u64 <= limit, "{} > {limit}", html.len());
            assert!(html.contains("Cut in ") && html.contains("42.5"));
            assert!(!html.contains('\u{1b}'));
            for name in ["first", "table", "text", "streamed", "pages", "ring"] {
                assert!(html.contains(&format!("<b>{name}</b>")), "{name}, {limit}");
            }
        }
    }
}

#[test]
fn a_late_variable_gets_as_much_as_an_early_one() {
    let all = Workspace::from_iter(["a", "b", "c"].map(|name| (name, long_table())));
    let html = html(&page_of(&all).max_bytes(60_000));
    let tables = html.split("<table>").skip(1);
    let rows = Vec::from_iter(tables.map(|table| table.matches("<tr>").count()));
    assert_eq!(rows.len(), 3);
    assert!(rows[0] >= 5 && rows[0].abs_diff(rows[2]) <= 2, "{rows:?}");
}

#[test]
fn variables_that_have_no_room_for_a_line_are_counted() {
    let all = Workspace::from_iter((0..2000).map(|index| (format!("v{index}"), Value::from(1.0))));
    let html = html(&page_of(&all).max_bytes(32_000));
    let missing = 2000 - html.matches("<b>v").count();
    assert!(html.len() <= 32_000 && html.contains(&format!("and {missing} more variables")));
}

#[test]
fn the_command_at_each_cut_gives_what_is_left_out() {
    let long = || counting(&[501, 1]);
    let runs = StructArray::new(&[1, 2], ["x"], vec![long(), long()]).unwrap();
    let inside = record([
        ("cells", cells([1.0.into(), long()])),
        ("runs", runs.into()),
        ("named", Map::new([("key", long())]).unwrap().into()),
        ("numbered", Map::new([(7.0, long())]).unwrap().into()),
    ]);
    let folder = Folder::with([("s", inside)]);
    let run = folder.run("export a.mat --to html");
    assert!(run.stderr.contains("cut in 5 places"), "{}", run.stderr);
    let commands = Vec::from_iter(run.stdout.split("1 more row. <code>mat ").skip(1));
    assert_eq!(commands.len(), 5);
    for rest in commands {
        let command = rest.split_once('<').unwrap().0;
        let command = command.replace("&quot;", "");
        assert!(folder.output(&command).contains("501×1 double"));
    }
}

/// Runs each command of a page in a shell, and gives all that they print.
#[cfg(unix)]
fn paste_all(folder: &Folder, html: &str) -> String {
    let each = html.split("<code>mat ").skip(1);
    let each = each.map(|rest| rest.split_once('<').unwrap().0);
    let commands = std::collections::BTreeSet::from_iter(each);
    String::from_iter(commands.into_iter().map(|command| {
        let command = command.replace("&quot;", "\"").replace("&#39;", "'");
        let mut shell = std::process::Command::new("sh");
        let line = format!("\"$0\" {}", command.replace("&amp;", "&"));
        shell.args(["-c", &line, crate::cli_support::MAT]);
        shell.current_dir(folder.path(""));
        let run = crate::cli_support::Run::of(shell);
        assert_eq!(run.code, Some(0), "{command}: {}", run.stderr);
        assert!(!run.stderr.contains("cut to fit"), "{command}");
        run.stdout
    }))
}

#[cfg(unix)]
#[test]
fn commands_work_as_pasted_whatever_the_names() {
    let keys = ["two  blanks", "it's", "\"quoted\"", "$HOME", "-x", "a & b"];
    let ending_in = |last: usize| {
        let numbers = (0..700).map(f64::from).chain([7000.5 + last as f64]);
        column(&Vec::from_iter(numbers))
    };
    let arrays = (keys.iter().enumerate()).map(|(index, key)| (*key, ending_in(index)));
    let times = Vec::from_iter((0..701).map(f64::from));
    let signals =
        (keys.iter().enumerate()).map(|(index, key)| (*key, series(&times, ending_in(index))));
    let values: [Value; 2] = [
        Map::new(arrays).unwrap().into(),
        Map::new(signals).unwrap().into(),
    ];
    for (value, name) in values.into_iter().zip(["my 'run'.mat", "$1 \"50%\".mat"]) {
        let folder = Folder::new();
        folder.save(name, Format::V7, [("m", value)]);
        for limit in [32_000, 45_000] {
            let page = Page::new(MatFile::open(folder.path(name)).unwrap(), &[]).unwrap();
            let printed = paste_all(&folder, &html(&page.max_bytes(limit)));
            for index in 0..keys.len() {
                assert!(
                    printed.contains(&format!("700{index}.5")),
                    "{name}, {index}"
                );
            }
            for made in folder.names().iter().filter(|made| *made != name) {
                std::fs::remove_file(folder.path(made)).unwrap();
            }
        }
    }
}

/// The x and the first y of each row of samples.
fn samples_in(html: &str) -> Vec<[f64; 2]> {
    let table = html.split("sheet samples").nth(1).unwrap();
    let rows = table.split_once("</table>").unwrap().0.split("<tr><th>");
    Vec::from_iter(rows.skip(1).map(|row| {
        let mut cells = row.split("<td>").map(|cell| cell.parse().unwrap());
        [(); 2].map(|()| cells.next().unwrap())
    }))
}

#[test]
fn a_signal_has_exact_samples_over_all_its_x_and_counts_those_that_it_lacks() {
    let times = Vec::from_iter((0..3002).map(f64::from));
    let levels = Vec::from_iter(times.iter().map(|time| time / 7.0));
    let held = Workspace::from_iter([("level", series(&times, column(&levels)))]);
    let level = leaf(1.0.into(), 0.0.into(), "double", &[1]);
    let records = [(8, double_bytes(&times)), (8, double_bytes(&levels))];
    let files = [
        encode(&held, &WriteOptions::new(Format::V7)).unwrap(),
        streamed(vec![("level", level)], &records),
    ];
    for (bytes, limit) in files
        .iter()
        .flat_map(|bytes| [(bytes, 60_000), (bytes, 4_000_000)])
    {
        let page = Page::new(MatFile::from_bytes(bytes.clone()).unwrap(), &[]).unwrap();
        let html = html(&page.max_bytes(limit));
        let samples = samples_in(&html);
        assert!(samples.iter().all(|[x, y]| *y == x / 7.0));
        assert_eq!(
            [samples[0][0], samples[samples.len() - 1][0]],
            [0.0, 3001.0]
        );
        let (missing, step) = (3002 - samples.len(), samples[1][0]);
        let note = format!("Left out: {missing} samples, since the table has only one in {step}.");
        assert_eq!(missing > 0, limit == 60_000);
        assert_eq!(missing > 0, html.contains(&note));
    }
}

#[test]
fn signals_are_a_page_by_their_names() {
    let folder = Folder::new();
    let bytes = encode(&modelica(true), &WriteOptions::new(Format::V7)).unwrap();
    std::fs::write(folder.path("a.mat"), bytes).unwrap();
    let one = folder.output("export a.mat tank.h[1] --to html");
    assert_eq!(
        samples_in(&one),
        [[0.0, 0.0], [1.0, 5.0], [1.0, 6.0], [2.0, 7.0]]
    );
    assert!(!one.contains("drain") && !one.contains("<h2>Variables"));
    let some = folder.output("export a.mat *.h data_1 --to html");
    assert!(some.contains("<b>drain.h<") && some.contains("<b>data_1<") && !some.contains("tank"));
    let missing = folder.messages("export a.mat tank.h[2] --to html", 1);
    assert!(missing.contains("did you mean \"tank.h[1]\""), "{missing}");

    let log = Folder::with_bytes(&mat_tests::logs::streamed_log());
    let pair = log.output("export a.mat logs.bus.pair --to html");
    assert!(pair.contains("<tr><th>1<td>1<td>10<tr><th>1.5<td>-2<td>20</table>"));
}

#[test]
fn records_of_no_known_type_are_shown_as_bytes() {
    let bytes = streamed(
        vec![],
        &[(8, double_bytes(&[1.0, 2.5])), (3, vec![1, 2, 255])],
    );
    let html = html(&Page::new(MatFile::from_bytes(bytes).unwrap(), &[]).unwrap());
    assert!(html.contains("<tr><th>2<td>00 00 00 00 00 00 04 40<td>2.5</table>"));
    assert!(html.contains("<tr><th>1<td>01 02 ff</table>"));
}

#[test]
fn a_page_that_leaves_anything_out_does_not_say_that_nothing_is_cut() {
    let long = "n".repeat(300);
    let gain = [("num", cells([1.0.into()])), ("den", cells([2.0.into()]))];
    let named = |name: &str| Table::new([Column::from_vec(name, vec![1.0])]).unwrap();
    let structs = StructArray::new(&[2, 1], ["x"], vec![1.0.into(), 2.0.into()]).unwrap();
    let of_structs = Table::new([Column::new("s", Value::from(structs))]).unwrap();
    let cases: [(&str, Value, &str); 6] = [
        ("hgS_070000", figure_tree(), "hidden curves"),
        ("saved", figure_tree(), "hidden curves"),
        (
            "model",
            linear_model("tf", [1.0, 1.0], gain),
            "stored properties",
        ),
        (
            "map",
            Map::new([(&*long, 1.0)]).unwrap().into(),
            "long names",
        ),
        ("heading", named(&long).into(), "long entries"),
        ("structs", of_structs.into(), "its contents"),
    ];
    for (name, value, note) in cases {
        let html = html(&page_of(&Workspace::from_iter([(name, value)])));
        assert!(
            html.contains("Cut in 1 place") && html.contains(note),
            "{name}"
        );
    }
    let twice = Folder::new();
    twice.save("a.mat", Format::V6, [("first", 1.0), ("other", 2.0)]);
    twice.patch("a.mat", b"other", b"first");
    let html = twice.output("export a.mat --to html");
    assert!(html.contains("The warnings say what is missing") && !html.contains("Nothing is cut"));
}

#[test]
fn a_shared_object_is_shown_once_and_a_long_chain_is_cut() {
    let short = html(&page_of(&Workspace::from_iter([("r", ring(2, 1.0))])));
    assert!(short.contains("same as r<") && short.contains("Nothing is cut"));
    let long = html(&page_of(&Workspace::from_iter([("r", ring(5000, 1.0))])));
    assert!(long.contains(&format!("mat show FILE r{} --all<", ".next".repeat(32))));
}

#[test]
fn signals_are_plotted_and_constants_are_values() {
    let html = html(&page_of(&modelica(true)));
    let signals = html.split("<h2>").nth(1).unwrap();
    assert!(signals.starts_with("Signals") && signals.contains("= 4 m2"));
    assert_eq!(signals.matches("<svg").count(), 3);
}

#[test]
fn only_what_a_table_does_not_make_plain_is_plotted() {
    for (dims, plots) in [([2, 5], 0), ([20, 1], 1), ([9, 9], 1), ([300, 300], 1)] {
        let html = html(&page_of(&Workspace::from_iter([("x", counting(&dims))])));
        assert_eq!(html.matches("<svg").count(), plots, "{dims:?}");
    }
}

#[test]
fn a_figure_comes_first() {
    let all = Workspace::from_iter([("hgS_070000", figure_tree())]);
    let html = html(&page_of(&all));
    let first = html.split("<h2>").nth(1).unwrap();
    assert!(first.starts_with("Figures") && first.contains("Level [m]"));
}

#[test]
fn a_page_has_the_points_of_a_figure_and_nothing_that_it_hides() {
    let none = Value::default;
    let line = |name: &str, visible: &str, y: f64| {
        let properties = [
            ("YData", Value::from([y, 2.0])),
            ("DisplayName", name.into()),
            ("Visible", visible.into()),
        ];
        node("line", y, properties, vec![], none())
    };
    let hidden = [("Visible", "off".into())];
    let group = node(
        "hggroup",
        3.0,
        hidden,
        vec![line("secret", "on", 8.123456)],
        none(),
    );
    let curves = vec![
        line("seen", "on", 1.234567),
        line("secret", "off", 8.123456),
        group,
    ];
    let properties = [
        ("UserData", "secret".into()),
        ("FileName", "/secret/a.fig".into()),
    ];
    let axes = node("axes", 2.0, [("Visible", "off".into())], curves, none());
    let figure = node("figure", 1.0, properties, vec![axes], none());
    for name in ["hgS_070000", "saved"] {
        let page = page_of(&Workspace::from_iter([(name, figure.clone())]));
        for html in [html(&page), page.fragment().unwrap()] {
            assert!(html.contains("seen") && html.contains("1.234567"), "{name}");
            assert!(
                !html.contains("secret") && !html.contains("8.123"),
                "{name}"
            );
        }
    }
}

#[test]
fn a_figure_in_a_variable_is_drawn_once() {
    let all = Workspace::from_iter([("s", record([("figure", figure_tree())]))]);
    let html = html(&page_of(&all));
    let variables = html.split("<h2>Variables").nth(1).unwrap();
    assert_eq!(variables.matches("<figure class=saved").count(), 1);
}

#[test]
fn a_damaged_variable_is_an_error_in_its_place_and_no_folder_is_named() {
    let folder = Folder::with([("good", 1.5.into()), ("bad", counting(&[9, 9]))]);
    folder.cut("a.mat", 20);
    let page = Page::new(MatFile::open(folder.path("a.mat")).unwrap(), &[]).unwrap();
    let mut errors = Vec::new();
    page.save(folder.path("a.html"), |error| errors.push(error))
        .unwrap();
    assert_eq!(
        Vec::from_iter(errors.iter().map(|error| error.path())),
        [Some("bad")]
    );
    assert!(
        folder
            .messages("export a.mat -o b.html", 1)
            .contains("error: a.mat: bad")
    );
    assert_eq!(folder.bytes("a.html"), folder.bytes("b.html"));
    let html = String::from_utf8(folder.bytes("a.html")).unwrap();
    assert!(html.contains("<span>1.5</span>") && html.contains("<span class=error>bad: "));
    assert!(html.contains("<h1>a.mat</h1>") && !html.contains(folder.path("").to_str().unwrap()));
}

#[test]
fn an_empty_file_says_so() {
    assert!(html(&page_of(&Workspace::new())).contains("No variables."));
}

#[test]
fn a_fragment_has_no_script_styles_only_itself_and_reads_no_large_array() {
    let large = DenseArray::new(&[3000, 1000], vec![7.25; 3_000_000]).unwrap();
    let all = Workspace::from_iter([
        ("large", Value::from(large.clone())),
        ("holder", record([("large", large.into())])),
        ("small", readings([1.5; 3])),
    ]);
    let fragment = page_of(&all).fragment().unwrap();
    assert!(fragment.contains("3000×1000 double") && !fragment.contains("7.25"));
    assert!(fragment.contains("pressure (kPa)") && !fragment.contains("class=error"));
    assert!(!fragment.contains("<script") && !fragment.contains(" id="));
    let style = fragment.split("style>").nth(1).unwrap();
    let selectors = style
        .lines()
        .filter_map(|line| Some(line.split_once('{')?.0));
    let selectors = Vec::from_iter(selectors.flat_map(|list| list.split(',')).map(str::trim));
    assert!(selectors.len() > 20);
    for selector in selectors {
        assert!(selector.starts_with(".mat-tree") || selector.starts_with("@media"));
    }
}

#[test]
fn the_command_takes_paths_a_size_and_force() {
    let folder = Folder::with([("x", counting(&[9, 9])), ("y", 2.0.into())]);
    assert_eq!(folder.messages("export a.mat x(4:5,:) -o a.htm", 0), "");
    let page = folder.bytes("a.htm");
    let html = String::from_utf8_lossy(&page);
    assert!(html.contains("<tr><th>4<td>4<td>13") && !html.contains("<b>y</b>"));
    folder.messages("export a.mat -o a.htm", 1);
    folder.messages("export a.mat x.nothing -o a.htm --force", 1);
    let small = folder.messages("export a.mat -o a.htm --force --max-size 1k", 2);
    assert!(small.contains("at least 32.0 kB"), "{small}");
    folder.messages("export a.mat -o a.json --max-size 1M", 2);
    assert_eq!((folder.bytes("a.htm"), folder.names().len()), (page, 2));
}

#[test]
fn a_matrix_of_three_columns_is_lines() {
    for rows in [200, 30_000] {
        let html = html(&page_of(&Workspace::from_iter([(
            "x",
            counting(&[rows, 3]),
        )])));
        assert!(html.contains(">x(:,3)</text>") && !html.contains("<image"));
    }
}
