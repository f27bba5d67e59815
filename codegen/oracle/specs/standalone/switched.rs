//! `cfg` and `cfg_attr`.

/// binrw is switched on by a condition, and two fields depend on others.
#[cfg_attr(
    not(target_os = "none"),
    derive(binrw::BinRead, binrw::BinWrite, Debug)
)]
#[cfg_attr(not(target_os = "none"), brw(magic = 1u8))]
pub struct Switched {
    #[cfg(target_endian = "little")]
    pub present: u8,
    #[cfg(target_os = "ios")]
    pub absent: u32,
    #[cfg_attr(target_endian = "little", brw(big))]
    pub number: u16,
}

/// It holds a type that has a form for each case.
#[binrw::binrw]
#[derive(Debug)]
pub struct Holder(pub Switched, pub u8);

export_weighed!();
