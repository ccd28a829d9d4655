//! Templates of scripts.
//!
//! What is between `«` and `»` is repeated, all of a template's parts equally often. There `①` is the
//! count from zero, and `②` one more. Elsewhere `①` is the number of repeats. `‹` and `›` are the same
//! for what doubles each time, and so is repeated at most 40 times.

const MOST_DOUBLINGS: usize = 40;

/// With as many repeats as fit `bytes`, up to `most`.
pub(crate) fn expand(template: &str, bytes: usize, most: usize) -> String {
    let fixed = repeated(template, 0, MOST_DOUBLINGS).len();
    // A counter has at most six digits.
    let each = repeated(&template.replace(['①', '②'], "999999"), 1, 0).len()
        - repeated(&template.replace(['①', '②'], "999999"), 0, 0).len();
    let count = (bytes.saturating_sub(fixed + 64) / each.max(1)).min(most).max(1);
    repeated(template, count, MOST_DOUBLINGS)
}

fn repeated(template: &str, count: usize, doublings: usize) -> String {
    let mut text = String::new();
    let mut latest = count;
    for piece in template.split_inclusive(['«', '»', '‹', '›']) {
        let body = piece.trim_end_matches(['«', '»', '‹', '›']);
        let numbered = |index: usize| {
            body.replace('①', &index.to_string()).replace('②', &(index + 1).to_string())
        };
        match piece.chars().last() {
            Some(end @ ('»' | '›')) => {
                latest = if end == '»' { count } else { doublings };
                text.extend((0..latest).map(numbered));
            }
            _ => text.push_str(&numbered(latest)),
        }
    }
    text
}
