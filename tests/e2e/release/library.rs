//! A program written against the library of release 1. It names every public item, with its type.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use symtui::analysis::{
    self, Analysis, Analyzer, Assignment, Breaking, Canonical, Class, ClassError, Classes, Code,
    Diagnostic, ExplainError, Explanation, FindingReport, Generator, Level, Limits, Related,
    Relation, Report, Request, Severity, Status, SymmetryKind, analyse,
};
use symtui::group::{
    self, BigUint, CanonicalForm, Group, Layout, Orbits, Perm, Piecewise, PiecewiseForm,
    PiecewiseOrbits, Point, Stop, Stopped, Symmetries,
};

/// Fails to compile unless the type has these fields.
macro_rules! has_fields {
    ($name:ty { $($field:ident: $type:ty),* }) => {
        let _ = |it: $name| { $(let _: $type = it.$field;)* };
    };
}

type Cycles = Vec<Vec<String>>;

/// Three variables that all differ: 3! symmetries of the variables, and 3! of the values.
fn three_different() -> Request {
    let mut request = Request::new("model.csp");
    request.text = Some("array[1..3] of var 1..3: x; constraint all_different(x);".into());
    request.level = Level::Compositional;
    request
}

#[test]
fn a_model_is_analysed_and_reported() {
    has_fields!(Request {
        path: PathBuf, text: Option<Arc<str>>, data: Vec<PathBuf>, defines: Vec<String>,
        no_data: bool, include_dirs: Vec<PathBuf>, overlays: HashMap<PathBuf, Arc<str>>,
        level: Level, time_limit: Duration, limits: Limits
    });
    has_fields!(Limits { nesting: usize, recursion: usize, size: usize });
    has_fields!(Report {
        schema: u32, finished: bool, level: Level, data: Vec<String>, variables: Vec<String>,
        variable_order: String, order: String, generators: Vec<Generator>, variable_orbits: Cycles,
        findings: Vec<FindingReport>, breaking: Breaking, diagnostics: Vec<Diagnostic>
    });
    has_fields!(Generator { kind: SymmetryKind, variables: Cycles, literals: Cycles });
    has_fields!(FindingReport {
        code: Code, message: String, order: Option<String>, for_all_data: bool, status: Status
    });
    has_fields!(Breaking { complete: bool, constraints: Vec<String>, left_out: Vec<String> });
    has_fields!(Diagnostic {
        severity: Severity, code: Code, file: String, line: usize, column: usize, message: String,
        related: Vec<Related>
    });
    has_fields!(Related { file: String, line: usize, column: usize, message: String });
    let _ = [Status::Found, Status::PartlyBroken, Status::Broken];
    let _ = [SymmetryKind::Variable, SymmetryKind::Value];
    let _ = [SymmetryKind::Compositional, SymmetryKind::NonCompositional];

    let analysis: Analysis = analyse(&three_different()).unwrap();
    assert!(!analysis.has_errors());
    assert_eq!(analysis.report().order, "36");
    let broken: Option<String> = analysis.broken_text();
    assert!(broken.unwrap().contains("symmetry_breaking_constraint"));

    let missing = analyse(&Request::new(PathBuf::from("no such model.mzn")));
    assert!(matches!(missing, Err(analysis::Error::Unreadable { path: _, cause: _ })));
    let stop: analysis::Stop = Stop::never().within(Duration::from_secs(60));
    stop.cancel();
    assert!(stop.is_cancelled() && matches!(stop.check(), Err(Stopped)));
    let cancelled = Analyzer::default().analyse(&three_different(), &stop);
    assert!(matches!(cancelled, Err(analysis::Error::Cancelled)));
}

#[test]
fn codes_and_levels_keep_their_names() {
    use Code::*;
    let codes = [
        InterchangeableVariables,
        InterchangeableValues,
        IndexSymmetry,
        VariableSymmetry,
        LiteralSymmetry,
        Unconstrained,
        NearMiss,
        StaleBreaking,
        UnsoundBreaking,
        UnverifiedBreaking,
        UnwrappedBreaking,
        Unfinished,
        MissingData,
        Unsupported,
        Syntax,
        Name,
        Type,
        Evaluation,
        Limit,
    ];
    let names = "interchangeable-variables interchangeable-values index-symmetry variable-symmetry \
        literal-symmetry unconstrained near-miss stale-breaking unsound-breaking \
        unverified-breaking unwrapped-breaking unfinished missing-data unsupported syntax name \
        type evaluation limit";
    assert_eq!(codes.map(Code::name).join(" "), names);
    assert_eq!(
        [Syntax, UnsoundBreaking, IndexSymmetry, NearMiss].map(Code::severity),
        [Severity::Error, Severity::Warning, Severity::Information, Severity::Hint]
    );

    use Level::*;
    let levels = [Auto, Variables, Compositional, Microstructure, Extended, Points, Solutions];
    let names = "auto variables compositional microstructure extended points solutions";
    assert_eq!(levels.map(Level::name).join(" "), names);
}

#[test]
fn swaps_are_explained_and_classes_listed() {
    has_fields!(Explanation {
        relation: Relation, sentence: String, symmetry: Option<Generator>, cycles: Option<String>,
        places: Vec<Related>
    });
    has_fields!(Canonical {
        assignment: Assignment,
        is_least: bool,
        symmetry: Generator,
        description: String
    });
    has_fields!(Class { assignment: Assignment, size: BigUint, objective: Option<i64> });
    let _ = [Relation::Exchanged, Relation::Mapped, Relation::Apart];
    let _ = [ExplainError::NotGrounded, ExplainError::Question(String::new())];
    let _ = [ClassError::Model(String::new()), ClassError::TooLarge, ClassError::Stopped];

    let (analysis, stop) = (analyse(&three_different()).unwrap(), Stop::never());
    let explanation = analysis.explain("x[1]", "x[2]", &stop).unwrap();
    assert_eq!(explanation.relation, Relation::Interchangeable);

    let classes: Classes = analysis.classes(&stop).unwrap();
    let given = classes.read("x = [3, 1, 2];").unwrap();
    let least = classes.canonical_form(&given, &stop).unwrap().assignment;
    assert!(least == classes.read("x = [1, 2, 3];").unwrap());
    assert_eq!(least.to_string().trim(), "x = [1, 2, 3];");
    assert_eq!(serde_json::to_string(&least).unwrap(), r#"{"x":[1,2,3]}"#);
    assert_eq!(classes.size(&given, &stop).unwrap(), 6_u32.into());
    // One class for each partition of 3.
    assert_eq!(classes.count(&stop).unwrap(), 3_u32.into());
    assert_eq!((classes.assignments(&stop).count(), classes.solutions(&stop).count()), (3, 1));
    assert!(matches!(
        classes.read("y = 1;"),
        Err(ClassError::Input { line: 1, column: 1, message: _ })
    ));
}

#[test]
fn permutations_generate_groups() {
    let (turn, stop) = (Perm::from_cycles([[0, 1, 2]]).unwrap(), Stop::never());
    assert_eq!(Perm::from_moves(turn.moves()), Some(turn.clone()));
    assert_eq!((turn.image(2), turn.support().len()), (0 as Point, 3));
    assert_eq!((turn.pow(-1), turn.order()), (turn.inverse(), 3_u32.into()));
    assert_eq!(turn.cycles(), [[0, 1, 2]]);
    assert!(turn.then(&turn.inverse()).is_identity() && Perm::identity().is_identity());

    let group = Group::new(vec![turn, Perm::swap(3, 4)]);
    assert!(!group.is_trivial() && group.generators().len() == 2 && group.factors().len() == 2);
    assert_eq!(group.order(&stop).unwrap(), 6_u32.into());
    assert_eq!(group.elements(6).unwrap().len(), 6);
    assert!(!group.contains(&Perm::swap(0, 1), &stop).unwrap());
    assert_eq!(group.orbits(), [vec![0, 1, 2], vec![3, 4]]);
    assert_eq!(group.element_mapping(0, 2).unwrap().image(0), 2);
    assert!(group.to_gap().contains("(1,2,3)"));
}

#[test]
fn groups_divide_assignments_into_classes() {
    has_fields!(CanonicalForm { values: Vec<i64>, element: Perm, is_least: bool });
    has_fields!(PiecewiseForm {
        values: Vec<Point>, variable_permutation: Perm, value_permutation: Perm
    });
    let _ = [group::Error::Generator { index: 0 }, group::Error::Value { index: 0 }];
    let _ = [group::Error::Length { expected: 0, found: 1 }, group::Error::TooLarge];
    let _ = [group::Error::Stopped(Stopped), Stopped.into()];

    let mut mixed = Layout::default();
    mixed.push_literals([5, 7]);
    mixed.push_set([1, 2, 3]);
    let points: Range<Point> = mixed.points(1);
    assert_eq!((mixed.point_count(), points), (5, 2..5));
    assert_eq!((mixed.literal(0, 7), mixed.meaning(1)), (Some(1), (0, Some(7))));

    // Two interchangeable bits.
    let (mut layout, stop) = (Layout::default(), Stop::never());
    (0..2).for_each(|_| layout.push_whole(0..=1));
    let swap = Symmetries::new(&layout, &Group::new(vec![Perm::swap(0, 1)]), &stop).unwrap();
    assert_eq!(swap.canonical_form(&[1, 0], &stop).unwrap().values, [0, 1]);
    assert!(swap.is_canonical(&[0, 1], &stop).unwrap());
    assert_eq!(swap.class_size(&[1, 0], &stop).unwrap(), 2_u32.into());
    assert_eq!(swap.count(&stop).unwrap(), 3_u32.into());
    let mut orbits: Orbits<'_> = swap.orbits();
    assert_eq!(orbits.advance(&stop).unwrap(), Some(&[0, 0][..]));
    assert_eq!(orbits.size(&stop).unwrap(), 1_u32.into());

    // The same, with the two values interchangeable too.
    let piecewise = Piecewise::new(&[2], &[0, 0]);
    assert_eq!(piecewise.canonical_form(&[1, 1]).unwrap().values, [0, 0]);
    assert_eq!(piecewise.count(&stop).unwrap(), 2_u32.into());
    let mut orbits: PiecewiseOrbits<'_> = piecewise.orbits();
    assert_eq!(orbits.advance(), Some(&[0, 0][..]));
    assert_eq!(orbits.size(), 2_u32.into());
}
