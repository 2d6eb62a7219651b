//! Round-robin tournaments (CSPLib 026): N teams meet once each, over N - 1 weeks of N / 2 periods. A team
//! plays once a week, and at most twice in the same period. A game has no home side.

use super::{Built, View};
use crate::error::{Error, Result};
use crate::model::{Model, Variable};

/// Teams can be renamed and weeks swapped, so symmetry is broken by fixing the first week and team 1's opponents.
pub(super) fn build<'a>(n: usize, break_symmetry: bool) -> Result<Built<'a>> {
    if n % 2 == 1 {
        return Err(Error::Invalid(format!("round-robin needs an even number of teams, not {n}")));
    }
    let (mut model, teams, periods) = (Model::new(), n as i64, n / 2);
    let pairs = (1..=teams).flat_map(|low| (low + 1..=teams).map(move |high| (low, high)));
    let games: Vec<[i64; 3]> = pairs.zip(0..).map(|((low, high), game)| [low, high, game]).collect();
    let mut slots: Vec<[Variable; 3]> = Vec::new();
    for (week, period) in (1..teams).flat_map(|week| (1..=periods as i64).map(move |period| (week, period))) {
        let keeps = |game: &&[i64; 3]| {
            !break_symmetry
                || if week == 1 {
                    game[..2] == [2 * period - 1, 2 * period]
                } else {
                    game[0] > 1 || game[1] == week + 1
                }
        };
        let slot = [0, 1, 2].map(|part| {
            let name = format!("week {week} period {period} {}", ["first", "second", "game"][part]);
            model.int(name, games.iter().filter(keeps).map(|game| game[part]))
        });
        (0..2).for_each(|side| model.allowed(&[slot[2], slot[side]], games.iter().map(|game| [game[2], game[side]])));
        model.allowed(&slot[..2], games.iter().map(|game| &game[..2]));
        slots.push(slot);
    }
    model.all_different(slots.iter().map(|slot| slot[2]));
    slots.chunks(periods).for_each(|week| model.all_different(week.iter().flat_map(|slot| [slot[0], slot[1]])));
    for (period, team) in (0..periods).flat_map(|period| (1..=teams).map(move |team| (period, team))) {
        let plays: Vec<_> =
            slots[period..].iter().step_by(periods).flat_map(|slot| [slot[0].is(team), slot[1].is(team)]).collect();
        model.at_most(2, plays.iter().copied());
        // The other periods hold at most N - 2 of its N - 1 games.
        model.implied(|model| model.clause(plays));
    }
    let sides: Vec<Variable> = slots.iter().flat_map(|slot| [slot[0], slot[1]]).collect();
    let names: Vec<String> = sides.iter().map(|side| model.variables[side.index()].name.clone()).collect();
    let built = Built::new(model, move |solution| {
        View::Schedule(
            slots
                .chunks(periods)
                .map(|week| week.iter().map(|slot| [solution[slot[0]], solution[slot[1]]]).collect())
                .collect(),
        )
    });
    Ok(built.consisting_of(sides, names))
}
