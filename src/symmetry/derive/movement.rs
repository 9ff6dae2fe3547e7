//! The rotations and the reversal of a range, as MiniZinc text.

use crate::language::syntax::write::plus;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Movement {
    Rotation,
    Reversal,
}

impl Movement {
    /// Where `member` of `low..high` goes. A rotation takes it `steps` on, which is not negative.
    pub fn image(self, member: &str, steps: &str, (low, high): &(String, String)) -> String {
        let Ok(first) = low.parse::<i32>().map(i64::from) else {
            return match self {
                Movement::Reversal => format!("{high} + ({low}) - ({member})"),
                Movement::Rotation => {
                    format!("({member} - ({low}) + {steps}) mod ({high} - ({low}) + 1) + ({low})")
                }
            };
        };
        let bracketed =
            |text: String| if text.contains([' ', '-']) { format!("({text})") } else { text };
        match self {
            Movement::Reversal => {
                format!("{} - {}", plus(high, first), bracketed(member.to_owned()))
            }
            Movement::Rotation => {
                let ahead = match steps.parse::<i32>() {
                    Ok(steps) => plus(member, i64::from(steps) - first),
                    Err(_) => plus(&format!("{member} + {steps}"), -first),
                };
                plus(
                    &format!("{} mod {}", bracketed(ahead), bracketed(plus(high, 1 - first))),
                    first,
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn images_are_written_as_a_modeller_would() {
        let images = |low: &str, high: &str| {
            let ends = (low.to_owned(), high.to_owned());
            [Movement::Rotation, Movement::Reversal].map(|it| it.image("i", "1", &ends))
        };
        assert_eq!(images("1", "n"), ["i mod n + 1", "n + 1 - i"]);
        assert_eq!(images("0", "n - 1"), ["(i + 1) mod n", "n - 1 - i"]);
    }
}
