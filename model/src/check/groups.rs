//! Groups of registers.

use super::{Checker, raised, registers::Scope};
use crate::{
    description::{
        self as d,
        map::Map,
        read::At,
        scalars::{Int, Name},
    },
    model::{Direction, Group, Kind, Register},
};

impl<'a> Checker<'a> {
    pub(super) fn group(
        &mut self,
        name: &'a At<Name>,
        section: &'a d::Register,
        members: &'a Map<d::Register>,
        scope: &Scope,
    ) {
        macro_rules! stray {
            ($($key:ident)*) => { [$(section.$key.as_ref().map(|key| (stringify!($key), key.span))),*] };
        }
        let stray = stray!(access width reset fields volatile self_clearing clear_on resets_chip commits copies_to shutdown_only shadow fifo split overlaps);
        for (key, span) in stray.into_iter().flatten() {
            self.report
                .error(span, format!("a group cannot have `{key}`"))
                .help("state it on the group's registers");
        }

        let extent = members.0.iter().map(|(_, member)| self.extent(member)).max().unwrap_or(1);
        let offset = self.offset(section.address.0, name);
        let repeat = self.repeat(&section.count, &section.stride, extent);
        let base = scope.base.zip(offset).map(|(base, offset)| base + offset).filter(|_| repeat.is_some());
        let mut scope = Scope { base, ..scope.clone() };
        scope.repeats.extend(repeat.flatten());
        if members.0.is_empty() && !self.report.lost(&["registers"]) {
            self.report
                .error(name.span, format!("group `{}` has no registers", name.0))
                .help("indent them under `registers`, or remove that key");
        }
        let first = self.chip.registers.len();
        self.members(&members.0, &scope);

        let mut ids: Vec<_> = (first..self.chip.registers.len()).collect();
        let registers = &self.chip.registers;
        ids.sort_by_key(|id| registers[*id].address);
        let end = |register: &Register| u64::from(register.address) + u64::from(self.chip.span(register));
        let burst = ids.len() > 1
            && ids.windows(2).all(|pair| end(&registers[pair[0]]) == u64::from(registers[pair[1]].address))
            && ids.iter().map(|id| &registers[*id]).all(|register| {
                register.kind == Kind::Register
                    && register.access.readable()
                    && register.repeats == scope.repeats
                    && register.resets_chip != Some(Direction::Read)
            });
        self.chip.groups.push(Group {
            name: name.0.clone(),
            notes: notes!(section, alias),
            members: ids,
            burst,
        });
        self.origins.groups.push(name.span);
    }

    /// The first address past a member of a group, from the group's own.
    fn extent(&self, member: &d::Register) -> i128 {
        let stated = |key: Option<At<Int>>, default| key.map_or(default, |key| key.0.clamp(0, 1 << 32));
        let one = match &member.registers {
            Some(members) => members.0.iter().map(|(_, member)| self.extent(member)).max().unwrap_or(1),
            None if self.chip.per_byte && raised(&member.fifo).is_none() => stated(member.width, 8) / 8,
            None => 1,
        };
        (stated(member.address.0, 0) + (stated(member.count, 1) - 1) * stated(member.stride, one) + one)
            .clamp(1, 1 << 32)
    }
}
