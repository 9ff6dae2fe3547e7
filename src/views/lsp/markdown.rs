//! Text for hovers and tooltips, in which nothing from a model acts as markup.

use itertools::Itertools;
use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

use crate::views::ide::Block;

pub(super) fn render(blocks: &[Block], markdown: bool) -> MarkupContent {
    let mut paragraphs = blocks.iter().map(|block| match block {
        Block::Code(code) if markdown => fenced(code),
        Block::Prose(prose) if markdown => escaped(prose),
        Block::Code(text) | Block::Prose(text) => text.clone(),
    });
    let kind = if markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: paragraphs.join("\n\n") }
}

fn fenced(code: &str) -> String {
    let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}symtui\n{code}\n{fence}")
}

/// One paragraph, whose only markup is the pairs of backticks that it had.
fn escaped(prose: &str) -> String {
    let line = prose.split_whitespace().join(" ");
    let parts = line.split('`').collect_vec();
    let mut result = String::new();
    for (position, part) in parts.iter().enumerate() {
        let is_code = position % 2 == 1 && position + 1 < parts.len() && !part.is_empty();
        if is_code && !result.ends_with('`') {
            result.extend(["`", part, "`"]);
            continue;
        }
        for (at, character) in part.char_indices() {
            let starts_link = part[at..].starts_with(":/") || part[..at].ends_with("www");
            let starts_list = result.is_empty() && "-+".contains(character);
            if r"\*_[]<>&#|~$@".contains(character)
                || starts_list
                || (starts_link && ":.".contains(character))
            {
                result.push('\\');
            }
            result.push(character);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_model_stays_text() {
        assert_eq!(escaped("`x_1` has 7! **ways**"), r"`x_1` has 7! \*\*ways\*\*");
        assert_eq!(escaped("![a](http://b)\n\n# <i>"), r"!\[a\](http\://b) \# \<i\>");
        assert_eq!(escaped("`'a`[b](c)'` `"), r"`'a`\[b\](c)'` `");
        assert_eq!(escaped("`a``<b>` ` <c>"), r"`a`\<b\>  \<c\>");
        assert_eq!(fenced("s = \"```\""), "````symtui\ns = \"```\"\n````");
    }
}
