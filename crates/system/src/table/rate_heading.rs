//! Headings of rates that say more than the rate and its unit: `Base FIT`, `Handbook MTTF (y)`, `λDU [1/h]`.

use super::unit::{Unit, is_among, squashed};

const MOST_WORDS: usize = 16;

const RATES: &str = "failurerate failurerates failrate faultrate hazardrate ausfallrate lambda λ fr";
/// These mean a failure rate only with its unit, and with no unknown word.
const VAGUE: &str = "rate failure failures";
const UNITS: &str = "fit fits fpmh fpbh";
const MEAN_TIMES: &str = "mtbf mttf meantimebetweenfailures meantimetofailure";

const SOURCES: &str = "mil hdbk sn iec iso sr tr fides telcordia bellcore siemens nprd eprd oreda at @";
const PLAIN: &str = "predicted estimated calculated assumed specified nominal typical mean average handbook \
    datasheet data sheet vendor supplier manufacturer field observed measured demonstrated generic g raw \
    adjusted derated effective final actual operating operational constant random hardware hw permanent \
    value prediction est calc pred avg spec expected intrinsic annual in of the from °c c cl ucl confidence";
const BASE: &str = "base basic b ref reference basis";
const OF_PART: &str = "part p component item device unit piece each ea single individual";
const OF_LINE: &str = "total tot sum line extended ext subtotal combined gesamt qty quantity";
const OF_MODE: &str = "mode modal fm m";
/// With one of these, it is a share of the rate, or another rate than the one at which the part fails.
const OTHER: &str = "safe dangerous detected undetected undetectable detectable s d sd su dd du ne spf rf mpf lf \
    residual latent perceived covered uncovered critical safety violating point dormant standby storage non \
    transient soft seu sel ser repair restoration demand spurious ccf common target goal budget allocated \
    allocation required requirement limit allowed margin old previous \
    system cumulative share contribution fraction ratio distribution percent % factor multiplier delta";
/// With one of these left over, the unit is not what it seems.
const SCALING: &str = "per pro x k mio million millions thousand thousands tsd billion billions cycle cycles km \
    miles demands operations landings flights minutes log ppm ppb dppm";

/// What a rate is the rate of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Basis {
    #[default]
    Unsaid,
    /// One piece, before a handbook's factors.
    Base,
    /// One piece, with all its modes.
    Part,
    /// All the pieces of a row.
    Line,
    Mode,
}

#[derive(Debug, PartialEq)]
pub(super) enum Doubt {
    Word(String),
    /// It is not the whole failure rate.
    OtherRate,
    Unit,
}

pub(super) struct RateHeading {
    pub unit: Option<Unit>,
    pub basis: Basis,
    pub doubt: Option<Doubt>,
}

/// Without the marks of footnotes: `FIT*`, `FIT (Note 1)`, `FIT [2]`.
fn without_footnotes(heading: &str) -> String {
    let is_footnote = |piece: &str| {
        let text = squashed(piece);
        let text = text.trim_start_matches("see");
        let number = ["notes", "note", "footnote", "ref"].iter().find_map(|it| text.strip_prefix(it));
        number.map_or(text.len() == 1, |it| it.len() < 3)
            && number.unwrap_or(text).bytes().all(|it| it.is_ascii_digit())
    };
    let mut kept = String::new();
    for piece in heading.split_inclusive([')', ']']) {
        let (before, bracket) = piece.split_at(piece.rfind(['(', '[']).unwrap_or(piece.len()));
        let is_factor = bracket.trim_start_matches(['(', '[']).starts_with(|c: char| c.is_ascii_digit());
        let bare = if is_factor { before } else { before.trim_end_matches(['*', '†', '‡', ' ']) };
        kept.extend([bare, " ", if is_footnote(bracket) { "" } else { bracket }]);
    }
    kept
}

/// Each [`squashed`]. `BaseFIT`, `λp` and `MTTFd` are two words each.
fn words(heading: &str) -> Vec<String> {
    let letters: Vec<char> = heading.chars().collect();
    let mut spaced = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let is_after = |back: usize, test: fn(char) -> bool| index >= back && test(letters[index - back]);
        let joins_words = "-/".contains(letter)
            && is_after(1, char::is_alphabetic)
            && letters.get(index + 1).is_some_and(|next| next.is_alphabetic());
        let starts_word =
            letter.is_uppercase() && is_after(1, char::is_lowercase) && is_after(2, char::is_alphabetic);
        let separates = "_()[]{},:;@".contains(letter);
        let multiplies =
            "×*·".contains(letter) && letters.get(index + 1).is_some_and(|next| next.is_alphabetic());
        spaced
            .extend((joins_words || starts_word || separates || multiplies || letter == 'λ').then_some(' '));
        spaced.push(letter);
        spaced.extend(multiplies.then_some(' '));
    }
    let mut words = Vec::new();
    for word in spaced.split(' ').map(squashed) {
        let stem = ["λ", "lambda", "mttf", "mtbf", "@"].into_iter().find(|stem| word.starts_with(stem));
        let (stem, rest) = word.split_at(stem.map_or(0, str::len));
        words.extend([stem, rest].into_iter().filter(|it| !it.is_empty()).map(String::from));
    }
    words
}

/// Takes out the longest run of words that `read` understands, and gives where it stood.
fn take_run<T>(words: &mut [String], read: impl Fn(&str) -> Option<T>) -> Option<(usize, T)> {
    let count = words.len();
    let mut runs =
        (1..=count.min(7)).rev().flat_map(|length| (0..=count - length).map(move |at| at..at + length));
    let (run, found) = runs.find_map(|run| Some((run.clone(), read(&words[run].concat())?)))?;
    let start = run.start;
    // An empty word keeps its neighbours from joining.
    words[run].iter_mut().for_each(|word| *word = " ".to_owned());
    Some((start, found))
}

/// None if the heading does not speak of a failure rate at all.
pub(super) fn parse(heading: &str) -> Option<RateHeading> {
    let text = squashed(heading);
    let lists = [RATES, VAGUE, UNITS, MEAN_TIMES];
    if !lists.iter().flat_map(|list| list.split(' ')).any(|stem| text.contains(stem)) {
        return None;
    }
    let mut words = Some(words(&without_footnotes(heading))).filter(|words| words.len() <= MOST_WORDS)?;
    let has_failures = words.iter().any(|word| is_among(word, VAGUE));
    let mut take_all = |list: &str| {
        let found =
            std::iter::from_fn(|| take_run(&mut words, |run| is_among(run, list).then(|| run.to_owned())));
        found.collect::<Vec<_>>()
    };
    let (mean_times, rates, unit_words) = (take_all(MEAN_TIMES), take_all(RATES), take_all(UNITS));
    // Outside brackets, the `d` of `MTTFd` is no day.
    let is_index = |run: &str| {
        is_among(run, "a d s")
            && !heading.contains(&format!("({run})"))
            && !heading.contains(&format!("[{run}]"))
    };
    let stated = take_run(&mut words, |run| {
        Unit::parse(run, heading).filter(|it| matches!(it, Unit::Rate(_) | Unit::Time(_)) && !is_index(run))
    });
    let mut units: Vec<Unit> = unit_words.iter().filter_map(|(_, word)| Unit::parse(word, word)).collect();
    units.extend(stated.map(|(_, unit)| unit));
    let is_vague = mean_times.is_empty() && rates.is_empty() && unit_words.is_empty();
    if is_vague && !(has_failures && matches!(units[..], [Unit::Rate(_)])) {
        return None;
    }
    let is_time = !mean_times.is_empty();
    let fits = |unit: &Unit| matches!(unit, Unit::Time(_)) == is_time && *unit == units[0];
    let mut found = RateHeading { unit: units.first().cloned(), basis: Basis::Unsaid, doubt: None };
    let mut is_unit_clear = units.iter().all(fits) && (!is_time || rates.is_empty());
    let (mut is_other, has_confidence) = (false, words.iter().any(|it| is_among(it, "cl ucl confidence")));
    for (index, word) in words.iter().enumerate() {
        let beside = |other: Option<usize>, list: &str| {
            other.and_then(|it| words.get(it)).is_some_and(|it| is_among(it, list))
        };
        let word = word
            .strip_prefix('/')
            .filter(|it| is_among(it, OF_PART) || is_among(it, OF_MODE))
            .unwrap_or(word);
        // As of a handbook: `GJB299`.
        let is_name = word.bytes().take(3).all(|it| it.is_ascii_lowercase()) && !word.starts_with("per");
        let is_condition = || {
            beside(index.checked_sub(1), SOURCES)
                || beside(Some(index + 1), "°c c")
                || word.ends_with('c')
                || word.starts_with("217")
                || (word.ends_with('%') && has_confidence)
                || is_among(word.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default(), SOURCES)
                || word.parse().is_ok_and(|year: u32| (1950..2100).contains(&year))
        };
        match word {
            "per" if beside(Some(index + 1), OF_PART) || beside(Some(index + 1), "mode failure") => {}
            "per"
                if beside(Some(index + 1), SOURCES)
                    || beside(Some(index + 1), "datasheet data handbook vendor supplier") => {}
            "x" if words.iter().any(|it| is_among(it, "qty quantity n")) => {}
            // `Nλ` and `λ × N`, but not `λn`.
            "n" if !is_time && (index == 0 || beside(Some(index - 1), "x")) => found.basis = Basis::Line,
            "m" if is_time || index == 0 || words[index - 1] != " " || rates.is_empty() => {
                is_unit_clear = false
            }
            _ if is_among(word, OTHER) => is_other = true,
            _ if is_among(word, OF_MODE) => found.basis = Basis::Mode,
            _ if is_among(word, OF_LINE) => found.basis = Basis::Line,
            _ if is_among(word, OF_PART) && found.basis == Basis::Unsaid => found.basis = Basis::Part,
            _ if is_among(word, BASE) && matches!(found.basis, Basis::Unsaid | Basis::Part) => {
                found.basis = Basis::Base
            }
            _ if word == " "
                || [PLAIN, SOURCES, VAGUE, OF_PART, BASE].iter().any(|list| is_among(word, list)) => {}
            _ if word.contains(|c: char| c.is_ascii_digit()) && is_condition() => {}
            _ if word.contains(|c: char| c.is_ascii_digit()) && !is_name => is_unit_clear = false,
            _ if is_among(word, SCALING) || word.contains('/') => is_unit_clear = false,
            _ if is_vague => return None,
            // After a mean time, an unknown word may be its unit.
            _ if is_time && units.is_empty() && index > mean_times[0].0 => is_unit_clear = false,
            _ => found.doubt = Some(Doubt::Word(word.to_owned())),
        }
    }
    // An `MTTFd` is more often in years than in hours.
    if !is_unit_clear || (is_time && is_other && units.is_empty()) {
        (found.unit, found.doubt) = (None, Some(Doubt::Unit));
    } else if is_time {
        found.unit.get_or_insert(Unit::Time(1.into()));
    }
    if is_other {
        found.doubt = found.doubt.filter(|it| *it == Doubt::Unit).or(Some(Doubt::OtherRate));
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_around_a_rate() {
        let (fit, hours) = (|it: u32| Some(Unit::Rate(it.into())), |it: u32| Some(Unit::Time(it.into())));
        for (heading, unit, basis) in [
            ("Base_FIT", fit(1), Basis::Base),
            ("BaseFIT", fit(1), Basis::Base),
            ("Base FR (FPMH)", fit(1000), Basis::Base),
            ("λp (f/10⁶ h)", fit(1000), Basis::Part),
            ("Part failure rate, failures per million hours", fit(1000), Basis::Part),
            ("FIT per unit", fit(1), Basis::Part),
            ("FIT/device", fit(1), Basis::Part),
            ("Total FIT", fit(1), Basis::Line),
            ("Nλp (FPMH)", fit(1000), Basis::Line),
            ("Qty×FIT", fit(1), Basis::Line),
            ("Failure mode rate [1/h]", fit(1_000_000_000), Basis::Mode),
            ("SN 29500 FIT @ 40 °C", fit(1), Basis::Unsaid),
            ("FIT@55C", fit(1), Basis::Unsaid),
            ("FIT (60% CL, 55°C)", fit(1), Basis::Unsaid),
            ("Handbook MTTF (Y)", hours(8760), Basis::Unsaid),
            ("MIL-HDBK-217F MTBF", hours(1), Basis::Unsaid),
            ("Vendor MTBF (1000 h)", hours(1000), Basis::Unsaid),
            ("Unit failure rate", None, Basis::Part),
        ] {
            let found = parse(heading).expect(heading);
            assert!(found.unit == unit, "{heading}");
            assert_eq!((found.basis, found.doubt), (basis, None), "{heading}");
        }
    }

    #[test]
    fn what_may_be_another_rate_or_unit_is_doubted() {
        let doubt = |heading| parse(heading).expect(heading).doubt;
        for heading in
            ["λDU (FIT)", "Safe FIT", "MTTFd (years)", "Target MTBF (h)", "FIT share", "Repair rate (1/h)"]
        {
            assert_eq!(doubt(heading), Some(Doubt::OtherRate), "{heading}");
        }
        for heading in [
            "FIT x 1000",
            "FIT/Mbit",
            "MTBF (cycles)",
            "MTBF (Monde)",
            "Base FIT (1/h)",
            "λ per 106 h",
            "MTBF (x1000 h)",
        ] {
            assert_eq!(doubt(heading), Some(Doubt::Unit), "{heading}");
        }
        assert_eq!(doubt("Acme FIT"), Some(Doubt::Word("acme".to_owned())));
        assert!(
            ["Data rate", "Leak rate (1/h)", "Profit", "Failure effect", "From"]
                .iter()
                .all(|it| parse(it).is_none())
        );
    }
}
