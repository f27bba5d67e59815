//! Listing the records of `#sigstream#`, and opening their bytes.

use super::Reader;
use super::node::Form;
use crate::base::{ElementType, Error, Result};
use crate::format::v73::hdf5::{Member, Members, Source, StoredType};
use crate::format::{Context, Counters, SignalStream, StreamRecord};
use crate::generated::signal_stream as layout;

impl Reader {
    /// The stream, and whether that is all that its group holds.
    pub(super) fn signal_stream(
        &self,
        group: &Member,
        cx: &mut Context<'_>,
    ) -> Result<(SignalStream, bool)> {
        let (counters, others) = self.counters(group, cx)?;
        let mut stream = SignalStream {
            counters,
            records: Vec::new(),
        };
        let mut is_whole = true;
        for member in others {
            match self.record(&member, cx) {
                Ok((record, is_all)) => {
                    stream.records.push(record);
                    is_whole &= is_all;
                }
                Err(_) => is_whole = false,
            }
        }
        stream.records.sort_by_key(|record| record.number);
        is_whole &= counter(&stream.counters, layout::RECORD_COUNT)? == stream.records.len();
        Ok((stream, is_whole))
    }

    fn record(&self, group: &Member, cx: &mut Context<'_>) -> Result<(StreamRecord, bool)> {
        let number = group.name.parse::<usize>().ok();
        let number = number.filter(|number| number.to_string() == group.name);
        let (counters, others) = self.counters(group, cx)?;
        let data = others.iter().find(|member| member.name == layout::DATA);
        let record = StreamRecord {
            number: number.ok_or_else(|| Error::damaged("a record is not named by a number"))?,
            sample_count: counter(&counters, layout::SAMPLE_COUNT)?,
            sample_size: counter(&counters, layout::SAMPLE_SIZE)?,
            address: data.map(Member::address).transpose()?,
            counters,
        };
        Ok((record, others.len() == usize::from(data.is_some())))
    }

    /// The counters of a group of a known version, and its other members.
    fn counters(&self, group: &Member, cx: &mut Context<'_>) -> Result<(Counters, Vec<Member>)> {
        let group = self.object(group.address()?, cx)?;
        let (mut counters, mut others) = (Counters::new(), Vec::new());
        for member in Members::read(&self.file, &group)?.list {
            let number = (member.name != layout::DATA).then(|| self.one_number(&member, cx));
            match number.and_then(Result::ok).flatten() {
                Some(number) => counters.push((member.name, number)),
                None => others.push(member),
            }
        }
        match counter(&counters, layout::VERSION) {
            Ok(version) if version as u64 != layout::KNOWN_VERSION => Err(Error::unsupported(
                format!("version {version} is not known"),
            )),
            _ => Ok((counters, others)),
        }
    }

    fn one_number(&self, member: &Member, cx: &mut Context<'_>) -> Result<Option<u64>> {
        let dataset = self.dataset(&mut *self.object(member.address()?, cx)?, Form::Char)?;
        if dataset.dims.count() != 1 {
            return Ok(None);
        }
        let number = dataset.read(&self.file, ElementType::U64, &mut cx.fork())?;
        Ok(number.into_vec()?.pop())
    }

    pub(super) fn record_bytes(&self, address: u64, cx: &mut Context<'_>) -> Result<Source> {
        let dataset = self.dataset(&mut *self.object(address, cx)?, Form::Char)?;
        if !matches!(dataset.stored, StoredType::Real(number) if number.element == ElementType::U8)
        {
            return Err(self.file.damaged(address, "expected a dataset of bytes"));
        }
        dataset.charge_whole(&self.file, cx)?;
        Ok(Source::new(&self.file, dataset, ElementType::U8, cx)?.with_little_ahead())
    }
}

fn counter(counters: &Counters, name: &str) -> Result<usize> {
    let found = counters.iter().find(|(other, _)| other == name);
    let number = found.and_then(|(_, number)| usize::try_from(*number).ok());
    number.ok_or_else(|| Error::damaged(format!("the counter {name} is missing")))
}
