//! CSV as people save it.

use std::fs;

use mat_runtime::Value;
use mat_runtime::views::{Column, DateTimeArray, StringArray, Table};

use super::{imported, refusal, with_files};
use crate::cli_support::Folder;

const CLEAN: &str = "\
code,T [K],day,ok,note
007,1234.5,2024-03-01,true,\"größe, or not\"
012,-0.25,2024-03-15,false,
";

fn clean_table() -> Value {
    let texts = |all: [Option<&str>; 2]| StringArray::new(&[2, 1], all).unwrap();
    let days = DateTimeArray::new(&[2, 1], vec![1_709_251_200e3, 1_710_460_800e3]).unwrap();
    let columns = [
        Column::new("code", texts([Some("007"), Some("012")])),
        Column::from_vec("T [K]", vec![1234.5, -0.25]),
        Column::new("day", days),
        Column::from_vec("ok", vec![true, false]),
        Column::new("note", texts([Some("größe, or not"), None])),
    ];
    Table::new(columns).unwrap().into()
}

/// The rows as JSON, and the warnings.
fn rows(text: &str, flags: &str) -> (String, String) {
    let folder = with_files(&[("a.csv", text)]);
    let warnings = folder.messages(&format!("import a.csv -o a.mat {flags}"), 0);
    let json = folder.output("export a.mat a --to json");
    (json.trim_end().replace('"', "'"), warnings)
}

/// The values of one column of these cells, which are separated by `|`.
fn column(cells: &str) -> String {
    let (json, _) = rows(
        &format!("v\n{}\n", cells.replace('|', "\n")),
        "--from tsv --header-line 1",
    );
    json.replace("{'v':", "").replace(['}', '[', ']'], "")
}

#[test]
fn each_way_to_save_a_table_gives_the_same_one() {
    let semicolons = "code;T [K];day;ok;note\n007;1.234,5;01.03.2024;WAHR;größe, or not\n012;-0,25;15.03.2024;FALSCH;\n";
    let variants = [
        CLEAN.to_owned(),
        format!("\u{FEFF}{}\x1a", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace('\n', "\n\n , ,,,\n"),
        CLEAN.replace('\n', ",,\n"),
        format!("Pump test, March\n\n{CLEAN}"),
        format!("Pump test,,,,\nOperator,Ann,,,\n{CLEAN}"),
        format!("# one\n# two\n{CLEAN}"),
        CLEAN.replace("012,", "code,T [K],day,ok,note\n012,"),
        semicolons.to_owned(),
        format!("sep=;\n{semicolons}"),
        semicolons.replace(';', "\t").replace("1.234", "1\u{A0}234"),
        "code, T [K] , day, ok, note\n007, \"1,234.50\", 3/1/2024, TRUE, \"größe, or not\"\n012, (0.25), 3/15/2024, FALSE, \n".into(),
        "\"code\",\"T [K]\",\"day\",\"ok\",\"note\"\n\"007\",\"1.2345E+03\",\"1-Mar-24\",\"True\",\"größe, or not\"\n\
         \"=\"\"012\"\"\",\"\u{2212}0.25\",\"Friday, March 15, 2024\",\"False\",\"\"\n".into(),
    ];
    for text in variants {
        assert_eq!(imported("a.csv", &text), clean_table(), "{text}");
    }
    assert_eq!(imported("a.tsv", semicolons), clean_table());
}

#[test]
fn text_is_in_the_encoding_of_its_mark_or_of_the_flag() {
    let folder = Folder::new();
    let units = || "\u{FEFF}".encode_utf16().chain(CLEAN.encode_utf16());
    fs::write(
        folder.path("le.txt"),
        Vec::from_iter(units().flat_map(u16::to_le_bytes)),
    )
    .unwrap();
    fs::write(
        folder.path("be.csv"),
        Vec::from_iter(units().flat_map(u16::to_be_bytes)),
    )
    .unwrap();
    fs::write(
        folder.path("old.csv"),
        Vec::from_iter(CLEAN.chars().map(|letter| letter as u8)),
    )
    .unwrap();
    assert_eq!(
        folder.messages("import old.csv -o a.mat", 1),
        "error: old.csv: line 2 is not UTF-8 text; name its encoding, as in --encoding windows-1252\n"
    );
    folder.output("import le.txt be.csv old.csv -o a.mat --encoding windows-1252");
    let values = folder.load("a.mat").into_iter().map(|one| one.into_value());
    assert_eq!(Vec::from_iter(values), vec![clean_table(); 3]);
}

#[test]
fn what_can_be_read_in_two_ways_names_the_line_the_value_and_the_flag() {
    for (text, cause, flags, expected) in [
        (
            "a,d\n\n1,01/02/2024\n",
            "line 3: \"01/02/2024\" in column \"d\" does not show which number is the day",
            "--dates mdy",
            "[{'a':1.0,'d':'2024-01-02T00:00:00'}]",
        ),
        (
            "d\n24-03-15\n",
            "line 2: \"24-03-15\"",
            "--dates ymd",
            "[{'d':'2024-03-15T00:00:00'}]",
        ),
        (
            "a,b\n\"1,234\",2\n",
            "line 2: \"1,234\" in column \"a\" may have a decimal mark",
            "--decimal point",
            "[{'a':1234.0,'b':2.0}]",
        ),
        (
            "a;b\n1,234;2\n",
            "line 2: \"1,234\"",
            "--decimal comma",
            "[{'a':1.234,'b':2.0}]",
        ),
        (
            "a;b\n1.234;2\n",
            "line 2: \"1.234\"",
            "--decimal comma",
            "[{'a':1234.0,'b':2.0}]",
        ),
        (
            "a\n1,5\n2,5\n",
            "line 2 has 2 fields of data",
            "--delimiter ;",
            "[{'a':1.5},{'a':2.5}]",
        ),
        (
            "Ann,12\nBo,13\n",
            "line 1 has the value \"12\" among words",
            "--header-line 0",
            "[{'Var1':'Ann','Var2':12.0},{'Var1':'Bo','Var2':13.0}]",
        ),
        (
            "t,x\ns,m\n1,2\n",
            "line 2 has no values, only words such as \"s\"",
            "--data-line 3",
            "[{'t':1.0,'x':2.0}]",
        ),
        (
            "By,Ann\nRun,7\n\nt,x\n1,2\n3,4\n",
            "line 4 has no values",
            "--header-line 4",
            "[{'t':1.0,'x':2.0},{'t':3.0,'x':4.0}]",
        ),
    ] {
        let message = refusal("a.csv", text, "");
        let (flag, _) = flags.split_once(' ').unwrap();
        assert!(
            message.contains(cause) && message.contains(flag),
            "{message}"
        );
        assert_eq!(rows(text, flags).0, expected);
    }
}

#[test]
fn another_cell_or_column_settles_the_convention() {
    assert_eq!(column("1,234|2,5"), "1.234,2.5");
    assert_eq!(column("1,234|1,000,000"), "1234.0,1000000.0");
    assert_eq!(column("1.234"), "1.234");
    assert_eq!(rows("a;b\n1.234;2,5\n", "").0, "[{'a':1234.0,'b':2.5}]");
    assert_eq!(rows("a,b\n\"1,5\",2.5\n", "").0, "[{'a':'1,5','b':2.5}]");
    let dates = rows("a,b\n1/2/2024,13/2/2024\n", "").0;
    assert_eq!(
        dates,
        "[{'a':'2024-02-01T00:00:00','b':'2024-02-13T00:00:00'}]"
    );
}

#[test]
fn codes_and_long_numbers_lose_nothing() {
    assert_eq!(column("12|007"), "'12','007'");
    assert_eq!(column("+4712345678"), "'+4712345678'");
    assert_eq!(column("9007199254740993|-1"), "9007199254740993,-1");
    assert_eq!(column("9007199254740993|NA"), "'9007199254740993','NA'");
    assert_eq!(
        column("123456789012345678901234"),
        "'123456789012345678901234'"
    );
    for text in [
        "1.2.10",
        "192.168.100.200",
        "1:20",
        "1e999",
        "(1)",
        "2024-02-30",
        "NA",
    ] {
        assert_eq!(column(text), format!("'{text}'"));
    }
    assert_eq!(rows("zip\n12345\n", "--text zip").0, "[{'zip':'12345'}]");
}

#[test]
fn a_spreadsheets_spellings_are_values() {
    assert_eq!(
        column("12.3%|1'000|3.5-|１２|-Inf"),
        "0.123,1000.0,-3.5,12.0,'-Inf'"
    );
    assert_eq!(
        column("1|#N/A|#DIV/0!|-|null"),
        "1.0,'NaN','NaN','NaN','NaN'"
    );
    assert_eq!(column("TRUE|NA"), "1.0,'NaN'");
    assert_eq!(
        column("3/15/2024 9:05 PM|3/1/2024 12:00:01 AM"),
        "'2024-03-15T21:05:00','2024-03-01T00:00:01'"
    );
    assert_eq!(
        column("2024-03-01T09:00:00.5+01:00"),
        "'2024-03-01T09:00:00.500+01:00'"
    );
    assert_eq!(
        column("2024-03-01 09:00+01:00|2024-07-01 09:00+0200"),
        "'2024-03-01T08:00:00Z','2024-07-01T07:00:00Z'"
    );
    assert_eq!(
        column("37:00:01.5|-0:00:02|1:00 AM"),
        "'PT133201.5S','-PT2S','PT3600S'"
    );
    let prices = imported("a.csv", "price\n\"$1,200.50\"\n-$3\n");
    let expected = Column::from_vec("price", vec![1200.5, -3.0]).with_unit("$");
    assert_eq!(prices, Table::new([expected]).unwrap().into());
    assert!(
        rows("date\n45292.5\n", "")
            .1
            .contains("--serial-dates date")
    );
    assert_eq!(
        rows("date\n45292.5\n", "--serial-dates date").0,
        "[{'date':'2024-01-01T12:00:00'}]"
    );
}

#[test]
fn a_header_may_have_any_names_or_be_missing() {
    let (json, warnings) = rows("a,a,,2024,Properties\n1,2,3,4,5\n", "");
    assert_eq!(
        json,
        "[{'a':1.0,'a_2':2.0,'Var3':3.0,'2024':4.0,'Properties_5':5.0}]"
    );
    assert!(warnings.contains("column 2 is \"a_2\""));
    assert_eq!(
        rows("land,2019,2020\nOz,1,2\n", "").0,
        "[{'land':'Oz','2019':1.0,'2020':2.0}]"
    );
    assert_eq!(rows("1,2\n", "").0, "[{'Var1':1.0,'Var2':2.0}]");
    assert_eq!(
        rows("a  b\n 1   2 \n", "--delimiter space").0,
        "[{'a':1.0,'b':2.0}]"
    );
}

#[test]
fn one_word_among_numbers_keeps_the_column_as_text_and_says_so() {
    let (json, warnings) = rows("a,b\nx,1\ny,<0.1\nz,3\n", "");
    assert_eq!(
        json,
        "[{'a':'x','b':'1'},{'a':'y','b':'<0.1'},{'a':'z','b':'3'}]"
    );
    assert!(warnings.contains("line 3: \"<0.1\" in column \"b\" is no number"));
}

#[test]
fn a_broken_row_is_an_error_on_its_line() {
    for (text, expected) in [
        (
            "a,b\r\n\"x\r\ny\",2\r\n3\r\n",
            "line 4, which starts with \"3\", has 1 field",
        ),
        (
            "a,b\n1,2\n1,2\n3,4,5\n",
            "line 4, which starts with \"3\", has 3 fields",
        ),
        (
            "a,b\n1,\"x\n2,y\n",
            "line 2: the field \"x\" starts with a quote",
        ),
        ("a,b\n,-\n1,2\n", "line 2 has no values"),
        ("\n,,\n", "it is empty"),
    ] {
        let message = refusal("a.csv", text, "");
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn an_exported_table_comes_back() {
    let texts = [Some("=1+1"), Some(""), None, Some(" a;\"b\"\r\nc ")];
    let times = DateTimeArray::new(&[4, 1], vec![0.0, 1.7e12 + 0.5, f64::NAN, -1e12]).unwrap();
    let table = Table::new([
        Column::new("-text", StringArray::new(&[4, 1], texts).unwrap()),
        Column::from_vec("x", vec![1.234, f64::NAN, f64::INFINITY, 1e300]),
        Column::from_vec("id", vec![u64::MAX, 0, 1, 2]),
        Column::new("time", times.with_time_zone("+05:30")),
    ]);
    let folder = Folder::with([("t", Value::from(table.unwrap()))]);
    folder.output("export a.mat -o t.csv");
    folder.output("import t.csv -o b.mat");
    let diff = folder.run("diff a.mat b.mat");
    assert_eq!(diff.code, Some(0), "{}", diff.stdout);
}
