//! What may stand before an entry: a title, a prompt, a label, or the name of a wrapper.

use super::labels::{Label, Sign};
use super::scanner::Scanner;
use super::state::Draft;
use super::{Place, line_of};
use crate::text::characters::{continues_name, position, quoted, starts_name};
use crate::text::dialect::Products;
use crate::text::warning::{Warning, WarningKind};
use crate::text::words::{after_pattern, head, is_word, is_wrapper, lists, names_in, split_name};

const PROMPTS: [&str; 21] = [
    "(%i#)",
    "(%o#) /R/",
    "(%o#)",
    "(%t#)",
    "In [#] :=",
    "In [#] :",
    "Out [#] :",
    "Out [#] =",
    "i# :_",
    "[#] :",
    "#:_",
    "#)_",
    "(#:#) gp >",
    "gp >",
    "gap>",
    "sage:",
    "julia>",
    "?",
    "%# =",
    "@time_",
    "%time_",
];
/// What systems print beside their results.
const REPORTS: [&str; 7] = [
    "Time = ",
    "Terms in output =",
    "Bytes used =",
    "#.# sec out of",
    "#.# sec + #.# sec",
    "FORM_#.#",
    "TFORM_#.#",
];
/// Functions whose arguments are a list.
const LISTS: &str = "ideal Ideal list List vector";
/// A title with one of these says how to read what follows.
const FIELD_WORDS: &str = "over mod modulo modulus field characteristic char gf";

impl Scanner {
    /// Reads what `rest` starts with, if that comes before the draft's first token.
    pub fn head(&mut self, rest: &str) -> Option<usize> {
        if starts_formula(rest) {
            return None;
        }
        let (line, innermost) = (line_of(rest), self.draft.leading.last().or(self.lists.last()));
        let takes_label =
            innermost.is_none_or(|open| open.bracket != '(' && open.wrapper.is_none());
        let is_free = self.draft.label.as_ref().is_none_or(|label| label.place.0 < self.place.0);
        if innermost.is_none()
            && is_free
            && let Some(length) = self.statement(line)
        {
            return Some(length);
        } else if self.draft.is_declaration {
            return None;
        } else if takes_label
            && is_free
            && let Some(label) = Label::read(line, self.place)
        {
            return Some(self.take_label(label, line));
        }
        let unqualified =
            ["sympy.", "sym.", "sp."].iter().find_map(|module| line.strip_prefix(module));
        let (word, after) = split_name(unqualified.unwrap_or(line));
        let (argument, is_list) = (after.trim_start_matches(' '), lists(LISTS, word));
        // Macaulay2 writes `factor f`.
        let is_applied = !is_list && after.starts_with(' ') && argument.starts_with(continues_name);
        let is_called = argument.starts_with(['(', '[']);
        if !(is_list || is_wrapper(word)) || !is_called && !is_applied || self.is_declared(word) {
            return None;
        }
        self.draft.has_wrapper = true;
        self.draft.wrapper = (is_called && !is_list).then(|| word.to_owned());
        Some(self.blank(&line[..line.len() - argument.len()]))
    }

    /// Reads what can only start a statement.
    fn statement(&mut self, line: &str) -> Option<usize> {
        self.source.notice(line);
        let starts = |pattern: &&str| after_pattern(line, pattern);
        let form = starts(&"Out [#] //").and_then(|form| after_pattern(split_name(form).1, " ="));
        // `o1 : PolynomialRing` is a type, and `F Terms in output = 2` has a name first.
        let is_report = starts(&"o# :_").is_some_and(|kind| kind.starts_with(char::is_uppercase))
            || REPORTS.iter().any(|report| {
                starts(report).is_some() && (*report != "Time = " || line.contains(" sec"))
            })
            || after_pattern(split_name(line).1, " Terms in output =").is_some();
        if is_report {
            return Some(self.skip_line(line));
        } else if let Some(rest) = form.or_else(|| PROMPTS.iter().find_map(starts)).or_else(|| {
            // A prompt may end its line.
            after_pattern(line.trim_end(), "i# :").filter(|rest| rest.is_empty())
        }) {
            self.draft.has_prompt = true;
            return Some(self.blank(&line[..line.len() - rest.len()]));
        } else if self.starts_declaration(line) {
            self.draft.label.take_if(|label| label.sign == Sign::Colon);
            self.draft.is_declaration = true;
            return None;
        } else if self.draft.label.is_some() || self.source.given() == Some(Products::Spaced) {
            return None;
        }
        let number = ["(#)_", "[#]_", "(#.#)_"].iter().find_map(starts);
        let letter = line
            .strip_prefix('(')
            .and_then(|rest| rest.strip_prefix(starts_name)?.strip_prefix(") "));
        let counted = starts(&"#._").filter(|rest| {
            !self.draft.has_prompt && (!line.starts_with("1.") || rest.starts_with('-'))
        });
        let is_operand = |rest: &str| {
            rest.starts_with(|c| continues_name(c) || "(\\$".contains(c))
                || rest.starts_with('-') && !rest.starts_with("- ")
        };
        if number.or(letter).or(counted).is_some_and(is_operand) && self.source.given().is_none() {
            let reason =
                "this may be the number of an item, or a factor: take it out, or write `*`";
            self.draft.fail(self.place, reason);
        } else if !self.has_entries && !self.in_math && self.quote.is_none() {
            return self.heading(line);
        }
        None
    }

    /// Skips a title before the first entry, such as `Feynman denominators` or `Table 2`.
    fn heading(&mut self, line: &str) -> Option<usize> {
        if !line.starts_with(char::is_alphabetic) || line.contains(|c| "^*+=[]{}\\$²³".contains(c))
        {
            return None;
        }
        let is_free = |word: &str| word.len() > 3 && is_word(word) && !self.is_declared(word);
        let pieces: Vec<_> = line
            .split_whitespace()
            .map(|piece| piece.trim_matches(['(', ')', ',', '.', ':', ';']))
            .collect();
        let is_prose =
            |piece: &&str| piece.len() > 1 && piece.chars().all(|c| c.is_alphabetic() || c == '\'');
        let is_number = |piece: &str| {
            piece.starts_with(char::is_numeric) && !piece.contains(char::is_alphabetic)
        };
        let is_title = pieces.iter().any(|piece| is_free(piece))
            && pieces.windows(2).any(|pair| {
                is_prose(&pair[0])
                    && (is_prose(&pair[1]) || is_number(pair[1]) && !is_wrapper(pair[0]))
            })
            && (line.starts_with(char::is_uppercase) || pieces.len() > 2)
            && !line.trim_end().ends_with(';')
            && !names_in(line).any(|name| name.chars().count() == 1 && "xyz".contains(name));
        if is_title && names_in(line).any(|word| lists(FIELD_WORDS, &word.to_lowercase())) {
            let reason =
                "this title seems to name a field: give the field, and start a comment with `#`";
            self.draft.fail(self.place, reason);
            return None;
        } else if is_title {
            self.skip_title(line, self.place);
            return Some(self.skip_line(line));
        }
        let names: Vec<_> = line.trim_end().split([',', ';']).map(str::trim).collect();
        let is_header = names.iter().all(|name| !name.is_empty() && split_name(name).1.is_empty())
            && (line.contains(',') || names.iter().any(|name| is_free(name)));
        if is_header && self.source.given().is_none() {
            self.breaks.header = Some(self.place);
        }
        None
    }

    pub fn skip_title(&mut self, title: &str, position: Place) {
        let reason =
            format!("{} is skipped as a title: start a comment with `#`", quoted(title.trim()));
        self.title.get_or_insert(Warning { kind: WarningKind::Words, reason, position });
        self.breaks.header = None;
    }

    fn take_label(&mut self, label: Label, line: &str) -> usize {
        let (source, after) = line.split_at(label.length);
        // FORM's `F =` ends its line.
        let may_be_equation =
            label.sign == Sign::Equals && !after.trim().is_empty() && self.source.given().is_none();
        if may_be_equation
            && (self.is_declared(&label.name) || label.name.chars().all(|c| "xyz".contains(c)))
        {
            self.draft.fail(
                label.place,
                "`=` makes this an equation: give the polynomial alone, or label it with `:=`",
            );
        } else if label.is_substitution && self.scope.variables.is_some() {
            self.draft.fail(self.place, "`id` is a statement that is not run");
        }
        if let Some(earlier) = self.draft.label.take().filter(|earlier| earlier.sign != Sign::Colon)
        {
            self.draft.fail(earlier.place, "the text after this label is empty");
        }
        self.scope.in_ideal |= source.starts_with("ideal ") || source.starts_with("list ");
        self.open_lists();
        self.draft.label = Some(label);
        self.blank(source)
    }

    /// Whether `draft` only names an earlier entry, as `factor(f)` does.
    pub fn refers_back(&self, draft: &Draft) -> bool {
        let is_result = |label: &Label| after_pattern(&label.name, "o#") == Some("");
        if draft.field.is_some()
            || draft.text.len() > super::LOOKAHEAD
            || !draft.label.as_ref().is_none_or(is_result)
        {
            return false;
        }
        let name = draft.text.trim_matches(|c: char| c.is_whitespace() || "()[]".contains(c));
        draft.has_wrapper && self.has_entries && matches!(name, "%" | "_" | "oo" | "ws")
            || self.labels.contains(name) && !self.is_declared(name)
    }

    /// Remembers the label of `draft`, and refuses it if it uses one.
    pub fn check_labels(&mut self, draft: &mut Draft) {
        let own = draft.label.as_ref().filter(|label| label.sign != Sign::Rule);
        if let Some(Label { name, sign, .. }) = own {
            let arguments = &name[head(name).len()..];
            let is_function = arguments.contains(char::is_alphabetic)
                && (*sign == Sign::Defines || arguments.starts_with('('));
            // The rows of a table, such as `G[1,0]`, are variables in each other.
            if is_function || !arguments.contains(',') {
                self.labels.add(if is_function { head(name) } else { name });
            }
        }
        let Some((offset, name)) = self.labels.find(&draft.text, |name| self.is_declared(name))
        else {
            return;
        };
        let (line, column) = position(&draft.text, offset);
        let place = (
            draft.origin.0 + line - 1,
            if line == 1 { draft.origin.1 + column - 1 } else { column },
        );
        let reason = match own.is_some_and(|label| label.name == name) {
            true => format!(
                "{} is on both sides, which makes this an equation: give the polynomial alone",
                quoted(name)
            ),
            false => format!(
                "{} may stand for what was defined before, or be a variable: write its value, as \
                 programs are not run, or declare the variables",
                quoted(name)
            ),
        };
        draft.fail(place, reason);
    }
}

/// Whether `rest` starts with an operator, or with an operand and then one, as nearly all entries do.
fn starts_formula(rest: &str) -> bool {
    let bytes = rest.strip_prefix('(').unwrap_or(rest).as_bytes();
    let length = bytes.iter().take(64).take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let next = bytes[length..].strip_prefix(b" ").unwrap_or(&bytes[length..]);
    matches!(next, [b'+' | b'-' | b'*' | b'/' | b'^', after, ..] if *after != b'>')
        && !matches!(&bytes[..length], b"Print" | b"print")
}
