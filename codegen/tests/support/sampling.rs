//! Inputs for comparing two readers.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Mostly a small number, so that counts and offsets often make sense.
pub fn byte() -> impl Strategy<Value = u8> + Clone {
    prop_oneof![12 => 0..4u8, 1 => any::<u8>()]
}

/// Bytes that are too few for most types, or enough.
pub fn random() -> impl Strategy<Value = Vec<u8>> {
    let bytes = |length| prop::collection::vec(byte(), length);
    prop_oneof![bytes(0..8), bytes(0..80)]
}

/// Runs `compare`, which says of each type whether it accepted the bytes, on many inputs. Each type
/// must accept some and refuse some, or agreement would show little.
pub fn compare_on(
    inputs: impl Strategy<Value = Vec<u8>>,
    compare: impl Fn(&[u8]) -> Vec<(&'static str, bool)>,
) {
    let mut runner = TestRunner::deterministic();
    let mut verdicts = BTreeMap::<_, [usize; 2]>::new();
    for _ in 0..4000 {
        for (name, accepted) in compare(&inputs.new_tree(&mut runner).unwrap().current()) {
            verdicts.entry(name).or_default()[usize::from(accepted)] += 1;
        }
    }
    verdicts.retain(|_, counts| counts.iter().any(|count| *count < 20));
    assert!(
        verdicts.is_empty(),
        "too seldom refused or accepted: {verdicts:?}"
    );
}
