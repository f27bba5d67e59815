//! Modules inside a module.

pub mod inner;

use binrw::binrw;

use self::inner::Leaf;

type Result<T> = std::result::Result<T, String>;

/// A module in a block.
pub mod block {
    /// It reaches up, and across.
    #[binrw::binrw]
    #[derive(Debug)]
    pub struct Twig(pub super::inner::Leaf);
}

/// It has members with the names of generated ones.
#[binrw]
#[derive(Debug)]
pub struct Trunk {
    pub leaf: Leaf,
    #[br(try_calc = Self::measure(leaf.0))]
    #[bw(ignore)]
    pub size: u8,
    pub twig: block::Twig,
}

impl Trunk {
    fn measure(size: u8) -> Result<u8> {
        size.checked_sub(1).ok_or_else(|| "it is empty".into())
    }
}
