//! Runs rules until none can narrow a cell further.

use std::collections::VecDeque;

use super::End;
use super::cells::{Cells, Change};
use super::function::Meanings;
use super::rules::{Halt, Rule};
use crate::base::Budget;
use crate::language::term::Terms;

#[derive(Clone, Debug)]
pub(super) struct Network {
    pub cells: Cells,
    rules: Vec<Rule>,
    meanings: Meanings,
    /// For each cell, its rules with the change that wakes them, the most easily woken first.
    watchers: Vec<Vec<(Change, u32)>>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
}

impl Network {
    pub fn new(cells: Cells, rules: Vec<Rule>, terms: &Terms) -> Network {
        let mut watchers = vec![Vec::new(); cells.count()];
        for (rule, id) in rules.iter().zip(0..) {
            let (views, change) = rule.watched(&cells);
            for view in views.into_iter().filter(|&view| cells.value(view).is_none()) {
                watchers[view.cell()].push((change, id));
            }
        }
        watchers.iter_mut().for_each(|list| list.sort_unstable());
        let evaluates = rules.iter().any(|rule| matches!(rule, Rule::Function(_)));
        Network {
            meanings: Meanings::new(if evaluates { terms.clone() } else { Terms::default() }),
            queue: (0..rules.len() as u32).collect(),
            queued: vec![true; rules.len()],
            cells,
            rules,
            watchers,
        }
    }

    /// Whether every cell still has a value. When the budget ends it, another call carries on.
    pub fn propagate(&mut self, budget: &mut Budget) -> Result<bool, End> {
        loop {
            if budget.check().is_err() {
                return Err(if budget.is_stopped() { End::Stopped } else { End::OutOfSteps });
            }
            self.wake();
            let Some(rule) = self.queue.pop_front() else { return Ok(true) };
            self.queued[rule as usize] = false;
            match self.rules[rule as usize].run(
                &mut self.cells,
                &mut self.meanings,
                &mut budget.spent,
            ) {
                Ok(()) => {}
                Err(Halt::Conflict) => return Ok(false),
                Err(Halt::NoMeaning) => return Err(End::NoMeaning),
            }
        }
    }

    /// Goes back to a mark at which no rule was waiting.
    pub fn undo(&mut self, mark: usize) {
        self.queue.drain(..).for_each(|rule| self.queued[rule as usize] = false);
        self.cells.undo(mark);
    }

    fn wake(&mut self) {
        while let Some((cell, change)) = self.cells.changes.pop() {
            let watchers = self.watchers[cell as usize].iter();
            for &(_, rule) in watchers.take_while(|watcher| watcher.0 <= change) {
                if !std::mem::replace(&mut self.queued[rule as usize], true) {
                    self.queue.push_back(rule);
                }
            }
        }
    }
}
