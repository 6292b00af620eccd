//! Random programs under random faults, against a plain array of levels and a fault-free twin.

use crate::rig::{self, Call, Options, Outcome, Rig};
use proptest::prelude::*;
use regloom_sim::Fault;

#[derive(Clone, Debug)]
enum Op {
    Set(usize, u8),
    Stage(usize, u8),
    /// With a fault at some transfer, and whether it is async.
    Bus(Call, Option<(usize, Fault, bool)>, bool),
    PowerCut,
}

fn op(rig: &Rig) -> impl Strategy<Value = Op> + use<> {
    let call = prop_oneof![
        1 => Just(Call::Init),
        1 => Just(Call::Resync),
        6 => Just(Call::Flush),
        4 => (0..60_usize).prop_map(Call::FlushWithin),
        8 => (0..rig.calls, any::<u8>()).prop_map(|(which, value)| Call::Own(which, value)),
    ];
    let fault = (
        0..6_usize,
        prop_oneof![Just(Fault::Before), Just(Fault::Midway), Just(Fault::After)],
        any::<bool>(),
    );
    prop_oneof![
        // Few levels, so that programs often go back to an old one.
        12 => (any::<usize>(), 0..3_u8).prop_map(|(led, level)| Op::Set(led % 24 * 7, level * 100)),
        8 => (0..rig.stages, any::<u8>()).prop_map(|(which, value)| Op::Stage(which, value)),
        12 => (call, proptest::option::weighted(0.5, fault), any::<bool>()).prop_map(|(call, fault, is_async)| Op::Bus(call, fault, is_async)),
        1 => Just(Op::PowerCut),
    ]
}

fn run(rig: &Rig, limit: Option<usize>, program: Vec<Op>) -> Result<(), TestCaseError> {
    let (rows, cols) = rig.size;
    let (sim, mut chip) = rig.start(Options { limit, transfer_cost: 0 });
    let (twin_sim, mut twin) = rig.start(Options::default());
    let mut levels = vec![Some(0); rows * cols];

    for op in program.into_iter().chain([Op::Bus(Call::Flush, None, false)]) {
        match op {
            Op::Set(_, _) if levels.is_empty() => {}
            Op::Set(led, level) => {
                let led = led % levels.len();
                levels[led] = Some(level);
                [&mut chip, &mut twin]
                    .into_iter()
                    .for_each(|chip| chip.set_brightness(led / cols, led % cols, level).unwrap());
            }
            Op::Stage(which, value) => {
                [&mut chip, &mut twin].into_iter().for_each(|chip| chip.stage(which, value))
            }
            Op::PowerCut => {
                sim.power_cycle();
                prop_assert_eq!(chip.call(Call::Resync, false), Outcome::Done);
            }
            Op::Bus(call, fault, is_async) => {
                match fault {
                    Some((nth, fault, true)) if is_async => sim.hang(nth, fault),
                    Some((nth, fault, _)) => sim.fail(nth, fault),
                    None => {}
                }
                let mut outcome = chip.call(call, is_async);
                sim.clear_faults();
                // A program has to repeat a `modify`, whose closure may not have run. All else is owed.
                if matches!((call, outcome), (Call::Own(..), Outcome::Failed | Outcome::Dropped)) {
                    outcome = chip.call(call, is_async);
                    prop_assert_eq!(outcome, Outcome::Done);
                }
                twin.call(call, false);
                match call {
                    Call::Init => levels.fill(Some(0)),
                    // Some of these reset the chip; the twin checks those.
                    Call::Own(3.., _) => levels.fill(None),
                    Call::Flush | Call::FlushWithin(_) | Call::Resync if outcome == Outcome::Done => {
                        twin.call(Call::Flush, false);
                        prop_assert!(
                            sim.memory() == twin_sim.memory(),
                            "{}",
                            sim.memory().diff(&twin_sim.memory())
                        );
                        for (led, level) in
                            levels.iter().enumerate().filter_map(|(led, level)| Some((led, (*level)?)))
                        {
                            prop_assert_eq!(sim.plane("pwm", led / cols, led % cols).unwrap(), level);
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    prop_assert_eq!(sim.violations(), [""; 0]);
    Ok(())
}

#[test]
fn any_mix_of_calls_and_faults_ends_as_the_program_intended() {
    for rig in rig::all() {
        let programs = (proptest::option::of(4..20_usize), proptest::collection::vec(op(&rig), 0..50));
        let outcome = crate::seeded(32).run(&programs, |(limit, program)| run(&rig, limit, program));
        outcome.unwrap_or_else(|error| panic!("{}: {error}", rig.name));
    }
}
