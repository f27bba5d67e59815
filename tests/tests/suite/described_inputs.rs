//! Random matrices with the faults that real writers make, and with others.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::built::*;
use crate::mutation::mutate;

pub struct Inputs(TestRng);

impl Inputs {
    pub fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.next_u32() as usize % end
    }

    /// `bytes`, one time in three with a change anywhere.
    pub fn perhaps_mutated(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.below(3) == 0 {
            mutate(&mut bytes, &mut self.0);
        }
        bytes
    }

    /// A matrix whose children nest up to `depth` deep. Each number in it is different.
    pub fn matrix(&mut self, name: &str, depth: usize) -> Vec<u8> {
        self.with_drift(name, depth).0
    }

    /// A change of a stated length.
    pub fn error(&mut self) -> i32 {
        [-16, -8, -4, 4, 8, 12, 16, 64][self.below(8)]
    }

    fn with_drift(&mut self, name: &str, depth: usize) -> (Vec<u8>, i32) {
        let (mut bytes, children) = match depth > 0 && self.below(4) > 0 {
            true => self.container(name, depth),
            false => (self.leaf(name), 0),
        };
        // A writer either adds up the lengths that it stated for the children, or measures.
        let mut drift = children * self.below(2) as i32;
        match self.below(14) {
            0 | 1 => drift += self.error(),
            2 => {
                let extra = self.leftover();
                bytes = restated([bytes, extra.clone()].concat(), extra.len() as i32);
            }
            _ => {}
        }
        (restated(bytes, drift), drift)
    }

    fn leftover(&mut self) -> Vec<u8> {
        match self.below(7) {
            0 => vec![0; 8],
            1 => vec![0xEE; 24],
            2 => blank(),
            3 => scalar("", 0.5),
            4 => element(UINT8, &[1]),
            5 => element(DOUBLE, &[]),
            _ => self.number(),
        }
    }

    fn number(&mut self) -> Vec<u8> {
        element(DOUBLE, &doubles(&[self.0.next_u32().into()]))
    }

    fn leaf(&mut self, name: &str) -> Vec<u8> {
        let (row, starts) = (words(&[1]), words(&[0, 0, 1]));
        let indices = [element(INT32, &row), element(INT32, &starts)].concat();
        match self.below(12) {
            0 if name.is_empty() => blank(),
            1 => matrix(0x806, &[1, 1], name, &[self.number(), self.number()]),
            2 => matrix(4, &[1, 5], name, &[element(UTF8, b"hello")]),
            3 => matrix(4, &[1, 3], name, &[]),
            4 => matrix(6, &[0, 3], name, &[]),
            5 => matrix(5, &[2, 2], name, &[indices, self.number()]),
            // Octave's logical sparse matrix, and a full one that starts like it.
            6 => matrix(0x209, &[2, 2], name, &[indices, self.number()]),
            7 => matrix(0x209, &[1, 1], name, &[element(INT32, &row)]),
            8 => matrix(6, &[1], name, &[self.number()]),
            _ => matrix(6, &[1, 1], name, &[self.number()]),
        }
    }

    fn container(&mut self, name: &str, depth: usize) -> (Vec<u8>, i32) {
        let kind = self.below(10);
        let count = [1, 1, 2, 2].get(kind).copied().unwrap_or(self.below(4));
        let stored = (count + self.below(12) / 11).saturating_sub(self.below(12) / 11);
        let (mut children, drifts): (Vec<_>, Vec<_>) =
            (0..stored).map(|_| self.with_drift("", depth - 1)).unzip();
        let fields = [element(INT32, &words(&[2])), element(INT8, b"a\0b\0")].concat();
        let bytes = match kind {
            0 => matrix(16, &[1, 1], name, &children),
            1 => opaque(name, "java", "Thing", children.concat()),
            2 => structure(&[1, 1], name, 8, &["first", "second"], &children),
            3 => {
                let parts = [element(INT8, b"old"), fields, children.concat()];
                matrix(3, &[1, 1], name, &parts)
            }
            // Enough small arrays in a row that their headers are cached.
            4 => {
                let run = (0..40).map(|index| scalar("", index.into()));
                children.splice(0..0, run);
                children.push(scalar("", 40.0));
                matrix(1, &[1, count as u32 + 41], name, &children)
            }
            _ => matrix(1, &[count as u32, 1], name, &children),
        };
        (bytes, drifts.iter().sum())
    }

    /// A Level 4 matrix in either byte order, whose type need not say which.
    pub fn level4_matrix(&mut self, name: &str) -> Vec<u8> {
        let is_big = self.below(2) == 1;
        let (kind, rows, columns, numbers) = match self.below(6) {
            0 => (1, 1, 2, vec![104.0, 105.0]),
            1 => (2, 2, 3, vec![1.0, 4.0, 2.0, 5.0, 0.5, 0.0]),
            2 => (2, 2, 2, vec![1.0, 4.0, 2.0, 5.0]),
            _ => (0, 2, 1, vec![self.0.next_u32().into(), 0.5]),
        };
        let complex = u32::from(kind == 0 && self.below(3) == 0);
        let machine = 1000 * self.below(2) as u32;
        let header = [
            machine + kind,
            rows,
            columns,
            complex,
            name.len() as u32 + 1,
        ];
        let numbers = numbers.repeat(1 + complex as usize);
        let (mut header, mut numbers) = (words(&header), doubles(&numbers));
        if is_big {
            header.chunks_mut(4).for_each(<[u8]>::reverse);
            numbers.chunks_mut(8).for_each(<[u8]>::reverse);
        }
        [&header, name.as_bytes(), &[0], &numbers].concat()
    }
}
