use super::*;

fn variable(id: usize) -> Variable {
    Variable { domain: 0, size: 3, id }
}

fn table(ids: &[usize], cost: impl Fn(&[Point]) -> Cost) -> CostTable {
    let (scope, values) =
        (Scope::without_symmetry(ids.iter().map(|&it| variable(it))), &mut [0; 5]);
    CostTable::new(scope, values, |it| cost(it)).compressed(values)
}

#[test]
fn the_tree_of_the_paper_has_10_rows_for_81() {
    let equal = |x: &[Point], a: usize, b: usize| Cost::from(x[a] == x[b]);
    let table = table(&[0, 1, 2, 3], |x| equal(x, 0, 2) + equal(x, 1, 2) + 5 * equal(x, 2, 3));
    assert_eq!((table.row_count(), table.scope.assignment_count()), (10, 81_u8.into()));
}

#[test]
fn joining_and_eliminating_agree_with_brute_force() {
    let (mut random, mut saved) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..100 {
        let formulas = [(); 3].map(|()| (random.choose_multiple(0..5, 3), random.u8(..4)));
        let cost =
            |(ids, kind): &(Vec<usize>, u8), x: &[Point]| match (kind, ids.iter().map(|&it| x[it]))
            {
                (0, own) => own.unique().count() as Cost,
                (1, own) => own.filter(|&it| it == 0).count() as Cost,
                (2, own) => own.sum::<Point>() as Cost,
                _ => Cost::from(x[ids[0]] == x[ids[1]]) - Cost::from(x[ids[2]] == 2),
            };
        let tables = formulas.each_ref().map(|it| table(&it.0, |x| cost(it, x)));
        let (joined, gone) = (CostTable::join(&tables.each_ref(), &mut [0; 5]), formulas[0].0[0]);
        let rest = joined.eliminate(variable(gone), &mut [0; 5]);
        saved += usize::from(joined.scope.has_symmetry());
        for mut x in (0..5).map(|_| 0..3).multi_cartesian_product() {
            let sum = |x: &[Point]| formulas.iter().map(|it| cost(it, x)).sum::<Cost>();
            assert_eq!(joined.cost(&x), sum(&x));
            let least = (0..3).map(|value| {
                x[gone] = value;
                sum(&x)
            });
            assert_eq!(least.min(), Some(rest.cost(&x)));
        }
    }
    assert!(saved > 30, "{saved}");
}
