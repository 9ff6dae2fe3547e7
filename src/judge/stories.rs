//! A model is broken, gets other data, is edited, is broken again, and gets other data once more.
//! After each step the text compiles, and either every class survives or the audit speaks.

use fastrand::Rng;

use super::minizinc::{PEERS, Peers};
use super::project::{Project, Solved, Survival};
use super::story_models::{Edit, StoryModel};
use super::{Tally, judge_each, seeds};
use crate::analysis::{Analysis, Code};

/// Text that shows each kind of guard, and of constraint that needs none.
const GUARDS: [(&str, &str); 5] = [
    ("index_set(d_)", "a digest"),
    ("(symmetric far", "a test that data is symmetric"),
    ("it keeps ", "a test that a turn keeps the data"),
    ("be rotated", "a rotation"),
    ("symmetries of this data", "a shared guard"),
];

struct Story<'a> {
    /// With what was inserted.
    project: Project,
    /// The same model without it.
    plain: String,
    /// Whether an edit has removed solutions since constraints were first inserted.
    is_restricted: bool,
    /// What each peer makes of the plain model, until that or its data changes.
    before: Option<[Option<Solved>; 2]>,
    /// For each peer, whether it has judged inserted text, and whether that last kept every class.
    last: [Option<bool>; 2],
    peers: &'a mut Peers,
    tally: &'a Tally,
}

fn has(analysis: &Analysis, codes: &[Code]) -> bool {
    analysis.problems.iter().any(|problem| codes.contains(&problem.code))
}

impl Story<'_> {
    /// `claims_complete` is what the action that was just taken promised, if one was.
    fn judge(&mut self, step: &str, claims_complete: Option<bool>) -> Result<(), String> {
        let analysis = self.project.analysis();
        let ground = analysis.instance.as_ref().map(|instance| &instance.model);
        let Some(ground) = ground.filter(|_| self.project.model != self.plain) else {
            return Ok(());
        };
        let plain = self.project.with_model(self.plain.clone());
        let before = self
            .before
            .get_or_insert_with(|| PEERS.map(|peer| plain.solved(self.peers, peer, ground).ok()));
        let warns = has(&analysis, &[Code::StaleBreaking, Code::UnsoundBreaking]);
        let speaks = warns || has(&analysis, &[Code::UnverifiedBreaking, Code::Dominance]);
        // Held variables split the true classes, so text that was derived without data seems to
        // lose some. The checks on the optimum and on the audit still apply.
        let is_partial = has(&analysis, &[Code::Unsupported]);
        for ((peer, before), last) in PEERS.into_iter().zip(before).zip(&mut self.last) {
            let Some(before) = before else {
                self.tally.add(format!("{peer} refused the plain model of a step"));
                continue;
            };
            let fault =
                |fault: &str| format!("after {step}, under {peer}, {fault}{}", self.project);
            let after = self.project.solved(self.peers, peer, ground).map_err(|it| fault(&it))?;
            let survival = Survival::of(&analysis, before, &after).map_err(|it| fault(&it))?;
            let is_sound = survival.keeps_every_class;
            let faults = [
                (analysis.has_errors() && !before.solutions.is_empty(), "symtui finds an error"),
                (!is_sound && !speaks, "a class is lost in silence"),
                (!is_sound && analysis.keeps_every_class(), "a class is lost, but said to be kept"),
                (!self.is_restricted && !survival.keeps_every_cost, "the optimum is lost"),
                (warns && (is_sound || !self.is_restricted), "there is a false warning"),
                (
                    claims_complete.is_some() && !is_sound && !is_partial && *last != Some(false),
                    "breaking loses a class",
                ),
                (
                    claims_complete == Some(true) && !survival.keeps_one_of_each,
                    "the plan is not complete",
                ),
            ];
            if let Some((_, what)) = faults.iter().find(|it| it.0) {
                return Err(fault(what));
            }
            *last = Some(is_sound);
            self.tally.add(format!("{peer} judged a step"));
            if !is_sound {
                self.tally.add(format!(
                    "{peer} saw a class lost, with a {}",
                    if warns { "warning" } else { "hint" }
                ));
            }
        }
        Ok(())
    }

    /// Mostly with the recommended plan, and now and then with one that was made without data.
    fn insert(&mut self, random: &mut Rng) -> Result<(), String> {
        let is_blind = random.u8(..6) == 0 && self.project.others.contains_key("data.dzn");
        let seen = if is_blind {
            Project { model: self.project.model.clone(), ..Project::default() }
        } else {
            self.project.clone()
        };
        let analysis = seen.analysis();
        let other = match random.u8(..6) {
            0 => analysis.light_action(),
            1 => analysis.complete_action(),
            _ => None,
        };
        let is_recommended = other.is_none();
        let Some(action) = other.or_else(|| analysis.recommended_action()) else { return Ok(()) };
        self.project.model = analysis.text_after(Some(&action));
        let again = seen.with_model(self.project.model.clone()).analysis().broken_text();
        if let Some(again) = again.filter(|again| is_recommended && *again != self.project.model) {
            return Err(format!("a second break adds more{}", seen.with_model(again)));
        }
        for (_, kind) in GUARDS.iter().filter(|it| self.project.model.contains(it.0)) {
            self.tally.add(format!("a break left {kind}"));
        }
        self.judge("a break", Some(action.complete))
    }

    fn change_data(&mut self, data: super::minizinc::Files) -> Result<(), String> {
        (self.project.others, self.before) = (data, None);
        self.judge("a change of data", None)
    }

    fn edit(&mut self, edit: Edit, edited: impl Fn(&str) -> String) -> Result<(), String> {
        self.is_restricted |= edit == Edit::Constraint && self.project.model != self.plain;
        (self.project.model, self.plain) = (edited(&self.project.model), edited(&self.plain));
        self.before.take_if(|_| edit == Edit::Constraint);
        self.judge("an edit", None)
    }
}

fn play(seed: u64, peers: &mut Peers, tally: &Tally) -> Result<(), String> {
    let random = &mut Rng::with_seed(seed);
    let model = StoryModel::new(random, seed % 3 == 2, seed % 4 == 1);
    let first_data = model.data(random, false);
    let project = Project { model: model.text.clone(), others: first_data.clone() };
    let mut story = Story {
        project,
        plain: model.text.clone(),
        is_restricted: false,
        before: None,
        last: [None; 2],
        peers,
        tally,
    };
    story.insert(random)?;
    story.change_data(model.data(random, true))?;
    let edit = [Edit::Search, Edit::Redundant, Edit::Constraint][random.usize(..3)];
    story.edit(edit, model.edited(edit, random))?;
    story.insert(random)?;
    story.change_data(if random.u8(..3) == 0 { first_data } else { model.data(random, true) })?;
    for (peer, _) in PEERS.into_iter().zip(story.last).filter(|it| it.1.is_some()) {
        tally.add(format!("{peer} judged a story"));
    }
    Ok(())
}

#[test]
#[ignore = "needs MiniZinc"]
fn inserted_text_stays_sound_through_a_story() {
    let seeds = seeds(0..24);
    let tally = judge_each(seeds.clone(), play);
    for peer in PEERS {
        assert!(tally.count(&format!("{peer} judged a story")) > seeds.clone().count() / 2);
    }
}
