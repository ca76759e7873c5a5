//! Parts of a scenario that cannot work together, each refused with its reason.

use super::class::{self, Members};
use super::mobility::Mobility;
use super::network::{self, Link, Routing};
use super::parameters::Scenario;
use super::requests::{self, Interests};
use super::settings::require;
use crate::problem::Problem;

pub(super) fn check(scenario: &Scenario) -> Result<(), Problem> {
    let setting = &scenario.setting;
    for class in &setting.classes {
        if class.backhaul.is_some() && scenario.radio.routing != Routing::Shortest {
            let reason = "AODV and DSDV find their routes by radio, and would never use the wire; \
                          set network.routing = \"shortest\", or remove this key";
            return Err(class.refuse(&class::BACKHAUL, reason));
        }
        let is_unplaced = matches!(class.members, Members::Added { placing: None, .. });
        if is_unplaced && setting.mobility == Mobility::Trace && !setting.follows_contacts {
            let reason = "the movement file cannot move nodes that it does not have; \
                          give the class a `place`, or take some of the file's nodes with `nodes` or `share`";
            return Err(class.refuse(&class::COUNT, reason));
        }
    }
    if setting.follows_contacts { check_contacts(scenario) } else { Ok(()) }
}

fn check_contacts(scenario: &Scenario) -> Result<(), Problem> {
    let setting = &scenario.setting;
    let lack = |needs: &str| format!("a contact trace has no positions, which {needs}");
    let fix = lack("`csma` needs to tell who disturbs whom; set it to \"ideal\"");
    require(scenario.radio.link == Link::Ideal, &network::LINK, &fix)?;
    let fix = lack("shadowing needs; remove this key");
    require(setting.shadowing.is_none(), &network::SHADOWING, &fix)?;
    let by_place =
        setting.demand.is_some_and(|demand| matches!(demand.interests, Interests::Place { .. }));
    require(!by_place, &requests::INTERESTS, &lack("`place` needs; choose another word"))?;
    for class in &setting.classes {
        if class.range.is_some_and(|range| range > 0.0) {
            return Err(class.refuse(&class::RANGE, lack("a range needs; remove this key")));
        }
        if class.added() > 0 && class.backhaul.is_none() {
            let reason = "an added node meets nobody in a contact trace; \
                          take some of the file's nodes with `nodes` or `share`, or give the class a `backhaul`";
            return Err(class.refuse(class.members_key(), reason));
        }
    }
    Ok(())
}
