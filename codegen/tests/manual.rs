//! How a spec shapes its manual, as `docs/writing-a-manual.md` describes.

use binrw_wiregen::Files;

fn manual(files: &[(&str, &str)]) -> Files {
    let files = files
        .iter()
        .map(|(name, text)| (name.into(), text.to_string()));
    let output = binrw_wiregen::generate_from(&files.collect::<Vec<_>>());
    output.unwrap().docs
}

fn page(spec: &str) -> String {
    manual(&[("a.rs", spec)]).remove("a.md").unwrap()
}

#[track_caller]
fn assert_holds(page: &str, part: &str) {
    assert!(page.contains(part), "no {part:?} in:\n{page}");
}

/// The words for a rule about the fields `a`, `b`, `signed`, `word`, `list` and `inner`.
fn rule(condition: &str) -> String {
    let page = page(&format!(
        "const MOST: u8 = 3 * 4;
        #[binrw] struct Inner {{ size: u8 }}
        impl Inner {{
            fn is_small(&self) -> bool {{ self.size < MOST }}
            fn step(&self, n: u8) -> u8 {{ match n {{ 0 => 7, _ => self.size + (n - 1) }} }}
            /// A digest.
            fn digest(&self) -> u8 {{ self.size.reverse_bits() }}
        }}
        #[binrw] #[br(assert({condition}))]
        struct Outer {{ a: u8, b: u8, signed: i8, word: u16, list: [u16; 2], inner: Inner }}"
    ));
    let row = page.lines().last().unwrap();
    row.trim_matches(['|', ' ']).replace('`', "")
}

#[test]
fn rules_are_in_words_that_keep_their_meaning() {
    let cases = [
        ("a <= MOST", "a is at most 12"),
        (
            "!(a < 1 || b >= 2)",
            "a is at least 1, and b is less than 2",
        ),
        (
            "a == 1 && (b == 2 || b == 3)",
            "a is 1, and (b is 2, or b is 3)",
        ),
        ("a - (b - 1) > 0", "a − (b − 1) is more than 0"),
        ("(a + b) / 2 % 3 != 0", "((a + b) ÷ 2) mod 3 is not 0"),
        ("a / (b * 2) == 1 << b", "a ÷ (b × 2) is 2 to the power b"),
        (
            "(1..4).contains(&a)",
            "a is from 1 up to but not including 4",
        ),
        ("!matches!(a, 1 | 3..=5)", "a is not 1 or from 3 to 5"),
        ("word & 0x200 == 0", "bit 9 of word is clear"),
        ("word & 0x30 != 0", "bits 4 to 5 of word are not all clear"),
        (
            "word & 0x30 == 0x10",
            "the bitwise AND of word and 0x30 is 0x10",
        ),
        ("word & 5 == 0", "the bitwise AND of word and 5 is 0"),
        (
            "(word >> 4) as u8 > 1",
            "the number in bits 4 to 11 of word is more than 1",
        ),
        (
            "list.iter().all(|n| *n > 0)",
            "each item of list is more than 0",
        ),
        (
            "!list.iter().all(|n| *n > 0)",
            "some item of list is at most 0",
        ),
        (
            "list.iter().fold(1, |p, n| p * n) > 0",
            "the product of list is more than 0",
        ),
        (
            "list[..2].is_sorted()",
            "the numbers in items 0 to 1 of list never decrease",
        ),
        ("a.saturating_sub(b) > 0", "max(a − b, 0) is more than 0"),
        ("signed.saturating_sub(1) > 0", "signed − 1 is more than 0"),
        ("a / 8 * 8 == b", "(a ÷ 8) × 8 is b"),
        ("!inner.is_small()", "inner.size is at least 12"),
        ("inner.step(0) == inner.step(3)", "7 is inner.size + 2"),
        ("inner.digest() == a", "[*digest*](#inner) of inner is a"),
    ];
    for (condition, words) in cases {
        assert_eq!(rule(condition), words);
    }
}

#[test]
fn what_has_no_words_is_given_as_rust_and_said_to_be() {
    let conditions = [
        "a.rotate_left(1) == b",
        "!a == b",
        "word & !3 == 4",
        "matches!(a, n if n > 0)",
        "list.iter().all(|n| *n == 1 || *n == 2)",
        "list.iter().fold(2, |p, n| p * n) > 0",
    ];
    for condition in conditions {
        let expected = format!("the Rust expression {condition} is true");
        assert_eq!(rule(condition), expected.replace('|', "\\|"));
    }
}

#[test]
fn the_root_gives_the_opening_page_and_the_order_of_chapters() {
    let docs = manual(&[
        ("a.rs", "//! # Last things\n//!\n//! The end. More."),
        (
            "lib.rs",
            "//! # Pictures\n//!\n//! Read [this](z), then [`a`].\nmod z; mod a;",
        ),
        ("z.rs", "//! # First things"),
    ]);
    let opening = &docs["README.md"];
    assert_holds(
        opening,
        "# Pictures\n\nRead [this](z.md), then [Last things](a.md).",
    );
    assert_holds(opening, "| 1 | [First things](z.md) |");
    assert_holds(opening, "| 2 | [Last things](a.md) | The end. |");
    assert_holds(&docs["z.md"], "Next: [Last things](a.md)");
}

#[test]
fn aliases_stand_beside_names_and_in_an_index() {
    let spec = r#"
        #[binrw] #[brw(repr = u8)] #[doc(alias("wFormatTag", "tag"))]
        enum Kind { #[doc(alias = "WAVE_PCM")] Pcm = 1 }
        #[binrw] struct A { #[br(assert(kind == Kind::Pcm))] kind: Kind }"#;
    let docs = manual(&[("a.rs", spec)]);
    assert_holds(&docs["a.md"], "**Also called:** `wFormatTag`, `tag`.");
    assert_holds(&docs["a.md"], "| 1 | `Pcm` | `WAVE_PCM` |");
    assert_holds(&docs["a.md"], "`kind` is `Pcm` (`WAVE_PCM`, 1)");
    assert_holds(
        &docs["README.md"],
        "| `WAVE_PCM` | `Pcm` in [`Kind`](a.md#kind) |",
    );
}

#[test]
fn a_type_has_its_own_status_or_that_of_its_module() {
    let page = page(
        "//! Status: observed in old files.
        /// One.
        ///
        /// Status: documented in the standard,
        /// section 2.
        #[binrw] struct A;
        /// Two.
        #[binrw] struct C;",
    );
    assert_holds(&page, "| [`A`](#a) | One. | documented |");
    assert_holds(
        &page,
        "One.\n\n**Status:** documented in the standard, section 2.",
    );
    assert_holds(&page, "Two.\n\n**Status:** observed.");
}

#[test]
fn a_packed_word_is_drawn_from_the_expressions_that_take_it_apart() {
    let page = page(
        "#[binread] struct A {
            flags: u8,
            #[br(calc = flags >> 5)] kind: u8,
            #[br(if(flags & 2 != 0))] x: Option<u8>,
        }",
    );
    let diagram = [
        "    7       6       5       4       3       2       1       0",
        "+-----------------------+-----------------------+-------+-------+",
        "|        b: kind        |                       |   a   |       |",
    ];
    assert_holds(&page, &diagram.join("\n"));
    assert_holds(
        &page,
        "| a | 1 | 0x02 | has x |\n| b | 5 to 7 | 0xE0 | kind |",
    );
}

#[test]
fn a_type_with_no_layout_lists_its_stored_names() {
    let page = page(
        r#"/// # The `fmt` record
        ///
        /// Its [`Self::RATE`] is at most [`MOST`].
        pub struct Format;
        impl Format {
            /// Frames a second.
            pub const RATE: &str = "sample_rate";
        }
        /// The fastest in a [`Format`].
        pub const MOST: u32 = 48_000;
        /// Only code needs this.
        #[doc(hidden)]
        pub const BUFFER: u32 = 1;"#,
    );
    assert_holds(
        &page,
        "## The `fmt` record\n\nIts `sample_rate` is at most 48000.",
    );
    assert_holds(&page, "| `sample_rate` | Frames a second. |");
    assert_holds(
        &page,
        "The fastest in a [The `fmt` record](#the-fmt-record).",
    );
    assert!(!page.contains("BUFFER"), "{page}");
}

#[test]
fn definitions_that_refer_to_each_other_end() {
    let page = page(
        "const A: u8 = C; const C: u8 = A;
        fn f(n: u8) -> u8 { f(n) + 1 }
        #[binrw] struct T { #[br(assert(f(a) == A))] a: u8 }",
    );
    assert_holds(&page, "the Rust expression `f(a) == A`");
}

#[test]
fn a_long_chain_of_calls_does_not_take_long() {
    let condition = format!("a{} == b", ".reverse_bits()".repeat(40));
    assert!(rule(&condition).starts_with("the Rust expression a.reverse_bits()"));
}

#[test]
fn a_field_says_where_it_lies_and_how_it_is_stored() {
    let page = page(
        "#[binread] struct A {
            start: u8,
            #[br(map = |word: u16| word & 4 != 0)] flag: bool,
            #[br(parse_with = until_exclusive(|&item| item == 0))] items: Vec<u8>,
            #[br(seek_before = SeekFrom::Start(start.into()), restore_position)] far: u8,
            #[br(offset = 8)] pointed: FilePtr32<u16>,
        }",
    );
    for sentence in [
        "`flag` | `uint16` | Value: whether bit 2 of `word` is set, where `word` is what is stored.",
        "Runs to the first item `item` for which `item` is 0, which only marks the end.",
        "At offset `start`. Reading then goes on from where it was before this field.",
        "`uint32` offset of `uint16` | The offset counts from 8.",
    ] {
        assert_holds(&page, sentence);
    }
}
