//! The engine and its companions against textbook versions on whole matrices.

use super::assign::Assigner;
use super::engine::{Engine, Noise};
use super::source::{
    DenseMatrix, FileMatrix, Formula, Source, SparseMatrix, Transform, is_symmetric,
};
use super::stored::StoredMessages;
use super::tiled::TiledMessages;
use super::*;
use crate::data::{Metric, Points, SparsePairs, select};
use crate::run::Run;
use crate::testing::{assert_close, blobs, compressed, lattice, on_threads};
use ndarray::Array2;

const UNLIMITED: Storage = Storage { limit: usize::MAX, spill_to: None };
const SETTINGS: Settings = Settings {
    damping: 0.9,
    max_iterations: 400,
    stable_iterations: 30,
    min_iterations: 0,
    adapt_damping: false,
    re_elect: true,
    release_stranded: false,
    verbose: false,
    noise_seed: None,
    trace: true,
    storage: UNLIMITED,
    message_files: None,
};

pub(super) fn formula(points: &Points) -> Formula {
    negated(points, points, Metric::Euclidean, 2.0)
}

pub(super) fn negated(queries: &Points, targets: &Points, metric: Metric, power: f64) -> Formula {
    Formula::new(queries.clone(), targets.clone(), metric, Transform::Negated { power }).unwrap()
}

pub(super) fn matrix_of(source: &impl Source) -> Array2<f64> {
    Array2::from_shape_fn(source.shape(), |(row, column)| source.value(row, column))
}

pub(super) fn by_column(matrix: &Array2<f64>) -> Vec<f64> {
    matrix.t().iter().copied().collect()
}

pub(super) fn sparse(matrix: &Array2<f64>) -> SparseMatrix {
    SparseMatrix::new(compressed(matrix.view(), f64::is_finite).view()).unwrap()
}

/// Runs `work` on a square source.
fn on_square<T: Send>(
    source: &dyn Source,
    work: impl FnOnce(&Similarities, &Run) -> crate::Result<T> + Send,
) -> T {
    on_threads(2, |run| work(&Similarities::new(source, None), run))
}

fn fit(source: &dyn Source, preferences: &[f64], settings: &Settings) -> Propagation {
    on_square(source, |similarities, run| propagate(similarities, preferences, settings, run))
}

/// Similarities with, by chance, ties, asymmetry and forbidden pairs.
pub(super) fn random_matrix(random: &mut fastrand::Rng, rows: usize) -> Array2<f64> {
    let make = if random.bool() { blobs } else { lattice };
    let mut matrix = matrix_of(&formula(&make(rows, random.usize(1..6), random.u64(..))));
    if random.bool() {
        matrix.mapv_inplace(|value| value * (0.5 + random.f64()));
    }
    if random.bool() {
        let share = random.f64();
        matrix.mapv_inplace(|value| if random.f64() < share { f64::NEG_INFINITY } else { value });
    }
    matrix
}

/// The recurrence as it is printed, on whole matrices.
struct Textbook {
    s: Array2<f64>,
    r: Array2<f64>,
    a: Array2<f64>,
}

impl Textbook {
    fn new(mut s: Array2<f64>, preferences: &[f64]) -> Self {
        s.diag_mut().iter_mut().zip(preferences).for_each(|(s, &p)| *s = p);
        Self { r: Array2::zeros(s.dim()), a: Array2::zeros(s.dim()), s }
    }

    /// Returns each row's evidence for being an exemplar.
    fn iterate(&mut self, damping: f64) -> Vec<f64> {
        let Self { s, r, a } = self;
        let rows = s.nrows();
        for i in 0..rows {
            let value = |k: usize| a[[i, k]] + s[[i, k]];
            let best = (0..rows).max_by(|&x, &y| value(x).total_cmp(&value(y))).unwrap();
            let second = (0..rows).filter(|&k| k != best).map(value).fold(-1e200, f64::max);
            for k in 0..rows {
                let rival = if k == best { second } else { value(best) };
                r[[i, k]] = damping * r[[i, k]] + (1.0 - damping) * (s[[i, k]] - rival);
            }
        }
        for k in 0..rows {
            let support: f64 = (0..rows).filter(|&i| i != k).map(|i| r[[i, k]].max(0.0)).sum();
            for i in 0..rows {
                let others = (r[[k, k]] + support - r[[i, k]].max(0.0)).min(0.0);
                let update = if i == k { support } else { others };
                a[[i, k]] = damping * a[[i, k]] + (1.0 - damping) * update;
            }
        }
        (0..rows).map(|k| a[[k, k]] + r[[k, k]]).collect()
    }
}

/// Rounding errors grow as the messages swing, so the runs are compared over a limited time.
fn assert_follows_textbook(
    similarities: &Similarities,
    matrix: &Array2<f64>,
    preferences: &[f64],
    damping: f64,
    iterations: usize,
) {
    let mut textbook = Textbook::new(matrix.clone(), preferences);
    on_threads(2, |run| {
        let messages = StoredMessages::new(similarities, preferences, Noise(None), &UNLIMITED)?;
        let mut engine = Engine::new(similarities, messages)?;
        for _ in 0..iterations {
            engine.iterate(damping, run)?;
            for (got, want) in engine.evidence().into_iter().zip(textbook.iterate(damping)) {
                assert!((got - want).abs() < 1e-6 || got.min(want) > 1e100, "{got} is not {want}");
            }
        }
        Ok(())
    });
}

#[test]
fn tiles_pass_the_messages_of_stored_entries() {
    let mut random = fastrand::Rng::with_seed(1);
    let metrics = [Metric::SquaredEuclidean, Metric::Euclidean, Metric::Manhattan, Metric::Maximum];
    for case in 0..24 {
        let (rows, metric) = (random.usize(2..1100), metrics[case % 4]);
        let make = if case % 6 == 5 { lattice } else { blobs };
        let points = make(rows, random.usize(1..4), random.u64(..));
        let source = negated(&points, &points, metric, random.u8(1..3).into());
        let (similarities, tiles) =
            (Similarities::new(&source, None), source.tiles([0; 3]).unwrap().unwrap());
        let level = -(10_f64.powf(4.0 * random.f64() - 2.0));
        let preferences: Vec<f64> = (0..rows).map(|_| level * (1.0 + random.f64())).collect();
        // At the lowest damping, the run outlasts the log.
        let (damping, noise) = (0.4 + 0.25 * (case % 3) as f64, Noise(Some(1)));
        on_threads(2, |run| {
            let stored = StoredMessages::new(&similarities, &preferences, noise, &UNLIMITED)?;
            let tiled = TiledMessages::new(&tiles, &preferences, noise, usize::MAX);
            let (mut stored, mut tiled) =
                (Engine::new(&similarities, stored)?, Engine::new(&similarities, tiled)?);
            for _ in 0..45 {
                stored.iterate(damping, run).and(tiled.iterate(damping, run))?;
                let want = stored.evidence();
                for (got, &row) in tiled.evidence().into_iter().zip(&tiles.order) {
                    assert!((got - want[row as usize]).abs() < 1e-6, "case {case}");
                }
            }
            Ok(())
        });
    }
}

#[test]
fn the_messages_are_the_textbook_ones() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..40 {
        let rows = if case % 4 == 0 { random.usize(500..700) } else { random.usize(2..300) };
        let matrix = random_matrix(&mut random, rows);
        let level = -(10_f64.powf(5.0 * random.f64() - 2.0));
        let spread = if random.bool() { random.f64() } else { 0.0 };
        let preferences: Vec<f64> =
            (0..rows).map(|_| level * (1.0 + spread * random.f64())).collect();
        let damping = 0.3 + 0.62 * random.f64();
        let (values, listed) = (by_column(&matrix), sparse(&matrix));
        let dense =
            DenseMatrix::new(&values, rows, on_threads(1, |_| Ok(is_symmetric(&values, rows))));
        for source in [&dense as &dyn Source, &listed] {
            let (similarities, iterations) =
                (Similarities::new(source, None), 5.0 / (1.0 - damping));
            assert_follows_textbook(
                &similarities,
                &matrix,
                &preferences,
                damping,
                iterations as usize,
            );
        }
    }
}

#[test]
fn a_leveraged_run_is_the_textbook_one_with_the_other_columns_forbidden() {
    let points = blobs(600, 2, 1);
    let chosen: Vec<u32> = (0..600).filter(|row| row % 3 != 1).collect();
    let source = negated(&points, &points.select(&chosen).unwrap(), Metric::Euclidean, 2.0);
    let mut matrix = matrix_of(&formula(&points));
    matrix.slice_mut(ndarray::s![.., 1..;3]).fill(f64::NEG_INFINITY);
    let similarities = Similarities::new(&source, Some(chosen));
    assert_follows_textbook(&similarities, &matrix, &[-40.0; 600], 0.8, 25);
}

#[test]
fn dropping_decayed_messages_changes_no_others() {
    let source = formula(&blobs(200, 3, 1));
    let similarities = Similarities::new(&source, None);
    assert_follows_textbook(&similarities, &matrix_of(&source), &[-30.0; 200], 0.7, 300);
}

#[test]
fn reordering_a_large_sparse_source_changes_nothing() {
    let mut matrix = matrix_of(&formula(&blobs(2100, 2, 1)));
    matrix.mapv_inplace(|value| if value < -0.1 { f64::NEG_INFINITY } else { value });
    let preferences: Vec<f64> = (0..2100).map(|row| -0.2 - f64::from(row) / 1e4).collect();
    let settings = Settings { max_iterations: 40, ..SETTINGS };
    let want = fit(&DenseMatrix::new(&by_column(&matrix), 2100, true), &preferences, &settings);
    assert!(want.clustering.is_some() && fit(&sparse(&matrix), &preferences, &settings) == want);
}

#[test]
fn every_source_and_thread_count_gives_the_same_result() {
    let source = formula(&lattice(1100, 5, 1));
    let values = by_column(&matrix_of(&source));
    let settings = Settings { noise_seed: Some(7), ..SETTINGS };
    let fit = |source: &dyn Source, threads| {
        on_threads(threads, |run| {
            propagate(&Similarities::new(source, None), &[-0.5; 1100], &settings, run)
        })
    };
    let want = fit(&source, 1);
    assert!(want.clustering.is_some());
    assert!(fit(&source, 3) == want);
    assert!(fit(&DenseMatrix::new(&values, 1100, true), 2) == want);
}

#[test]
fn copies_share_a_cluster_and_nobody_crosses_a_forbidden_pair() {
    let mut random = fastrand::Rng::with_seed(2);
    for seed in 0..30 {
        let points = lattice(60, random.usize(1..3), seed);
        let mut matrix = matrix_of(&formula(&points));
        matrix.mapv_inplace(|value| {
            if seed % 2 == 0 && value < -0.015 { f64::NEG_INFINITY } else { value }
        });
        let source = sparse(&matrix);
        let settings = Settings { noise_seed: random.bool().then_some(seed), ..SETTINGS };
        let preferences = [-0.1 * random.f64(); 60];
        let found = fit(&source, &preferences, &settings);
        let Some(Clustering { exemplar_of, .. }) = found.clustering else { continue };
        for (a, &exemplar) in exemplar_of.iter().enumerate() {
            assert!(matrix[[a, exemplar as usize]].is_finite());
            assert!((0..60).all(|b| points.row(a) != points.row(b) || exemplar_of[b] == exemplar));
        }
    }
}

#[test]
fn damping_rises_only_when_the_exemplars_oscillate() {
    let source = formula(&blobs(900, 2, 1));
    let fit = |damping, adapt_damping| {
        let settings =
            Settings { damping, adapt_damping, max_iterations: 1000, trace: false, ..SETTINGS };
        fit(&source, &[-30.0; 900], &settings)
    };
    let rescued = fit(0.5, true);
    assert!(!fit(0.5, false).converged && rescued.converged && rescued.damping > 0.5);
    assert!(fit(0.9, true) == fit(0.9, false));
}

fn scratch_path(name: &str) -> std::path::PathBuf {
    std::env::temp_dir().join(format!("clustrust-{}-{name}", std::process::id()))
}

#[test]
fn a_run_that_outgrows_its_memory_stops_or_spills_with_the_same_result() {
    let source = formula(&blobs(700, 2, 1));
    let fit = |limit, spill_to| {
        let settings = Settings { storage: Storage { limit, spill_to }, ..SETTINGS };
        on_square(&source, |square, run| Ok(propagate(square, &[-90.0; 700], &settings, run)))
    };
    assert_eq!(fit(900_000, None), Err(crate::Error::OverBudget { bytes: 900_000 }));
    let path = scratch_path("spill");
    assert!(fit(900_000, Some(path.clone())) == fit(usize::MAX, None));
    assert!(std::fs::metadata(&path).unwrap().len() > 900_000);
    std::fs::remove_file(path).unwrap();
}

#[test]
fn messages_from_a_file_are_written_as_the_textbook_has_them() {
    let mut random = fastrand::Rng::with_seed(5);
    let matrix =
        matrix_of(&formula(&blobs(600, 2, 1))).mapv(|s| f64::from(s as f32 * (0.5 + random.f32())));
    let paths = ["s", "r", "a"].map(scratch_path);
    let bytes: Vec<u8> = matrix.iter().flat_map(|&s| (s as f32).to_le_bytes()).collect();
    std::fs::write(&paths[0], bytes).unwrap();
    let source = FileMatrix::open(&paths[0], 600, true, None).unwrap();
    let message_files = Some([paths[1].clone(), paths[2].clone()]);
    fit(&source, &[-40.0; 600], &Settings { max_iterations: 25, message_files, ..SETTINGS });

    let mut textbook = Textbook::new(matrix, &[-40.0; 600]);
    (0..25).for_each(|_| _ = textbook.iterate(0.9));
    for (path, want) in paths[1..].iter().zip([textbook.r, textbook.a]) {
        let got = matrix_of(&FileMatrix::open(path, 600, true, None).unwrap());
        got.iter().zip(want).for_each(|(&got, want)| assert_close(got, want, 1e-6));
    }
    paths.iter().for_each(|path| std::fs::remove_file(path).unwrap());
}

#[test]
fn quantiles_are_those_of_all_the_values() {
    let mut random = fastrand::Rng::with_seed(3);
    for rows in [2, 40, 300, 500, 600, 700] {
        let matrix = random_matrix(&mut random, rows);
        let values = by_column(&matrix);
        for probability in [0.0, 0.001, 0.5, random.f64(), 1.0] {
            let diagonal = random.bool();
            let counted =
                matrix.indexed_iter().filter(|((a, b), s)| (diagonal || a != b) && s.is_finite());
            let mut all: Vec<f64> = counted.map(|(_, &s)| s).collect();
            let source = DenseMatrix::new(&values, rows, false);
            let got = on_square(&source, |all, run| quantile(all, probability, diagonal, run));
            assert_eq!(got, select::quantile(&mut all, probability));
        }
    }
}

#[test]
fn half_of_a_symmetric_formula_gives_the_quantiles_of_the_whole() {
    for points in [blobs(2, 1, 1), blobs(300, 3, 1), lattice(700, 4, 1)] {
        let (source, rows) = (formula(&points), points.rows());
        let values = by_column(&matrix_of(&source));
        let whole = DenseMatrix::new(&values, rows, false);
        for (probability, diagonal) in [(0.0, false), (0.3, true), (0.5, false), (1.0, false)] {
            let of =
                |source| on_square(source, |all, run| quantile(all, probability, diagonal, run));
            assert!(source.is_symmetric_formula() && of(&source) == of(&whole));
        }
    }
}

#[test]
fn a_block_holds_the_values_of_its_pairs() {
    let points = lattice(300, 6, 1);
    let stored = compressed(points.view(), |_| true);
    let pairs = SparsePairs::new(stored.view(), stored.view(), Metric::Manhattan).unwrap();
    let sparse = Formula::of_sparse_rows(pairs, Transform::Negated { power: 1.0 });
    let (dense, path) = (formula(&points), scratch_path("block"));
    let bytes: Vec<u8> = matrix_of(&dense).iter().flat_map(|value| value.to_le_bytes()).collect();
    std::fs::write(&path, bytes).unwrap();
    let file = FileMatrix::open(&path, 300, false, None).unwrap();
    let rows: Vec<u32> = (0..300).rev().step_by(7).collect();
    for source in [&dense as &dyn Source, &sparse, &file] {
        for columns in [vec![5], (0..300).rev().step_by(3).collect()] {
            let mut got = Vec::new();
            let mut keep = |_: &[u32], values: &mut [f64]| {
                got.extend_from_slice(values);
                Ok(())
            };
            source.read_block(&rows, &columns, &mut keep).unwrap();
            let pairs = rows.iter().flat_map(|&row| columns.iter().map(move |&to| (row, to)));
            assert!(pairs.map(|(row, to)| source.value(row as usize, to as usize)).eq(got));
        }
    }
    drop(file);
    std::fs::remove_file(path).unwrap();
}

#[test]
fn the_exact_range_tries_every_pair_of_exemplars() {
    let source = formula(&blobs(30, 2, 1));
    let s = matrix_of(&source);
    let score = |a: usize, b: usize| (0..30).map(|i| s[[i, a]].max(s[[i, b]])).sum::<f64>();
    let one = (0..30).map(|a| score(a, a)).fold(f64::MIN, f64::max);
    let two = (0..30).flat_map(|a| (0..a).map(move |b| score(a, b))).fold(f64::MIN, f64::max);
    let range = |exact| on_square(&source, |all, run| preference_range(all, exact, run));
    assert_close(range(true).low, one - two, 1e-12);
    assert!(range(false).low < range(true).low);
}

#[test]
fn agglomeration_takes_the_best_pair_each_time() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut s = matrix_of(&formula(&blobs(40, 3, 1)));
    s.mapv_inplace(|value| value * (0.5 + random.f64()));
    let mut clusters: Vec<Vec<u32>> = (0..25).map(|c| (c..40).step_by(25).collect()).collect();
    let merges = on_square(&sparse(&s), |all, run| agglomerate(all, clusters.clone(), run));
    assert_eq!(merges.len(), 24);

    let sum =
        |rows: &[u32], to: u32| rows.iter().map(|&i| s[[i as usize, to as usize]]).sum::<f64>();
    let meet = |a: &[u32], b: &[u32]| {
        let both = [a, b].concat();
        let joint =
            *both.iter().max_by(|&&x, &&y| sum(&both, x).total_cmp(&sum(&both, y))).unwrap();
        let mean = |rows: &[u32]| {
            rows.iter().map(|&i| s[[joint as usize, i as usize]]).sum::<f64>() / rows.len() as f64
        };
        (joint, (mean(a) + mean(b)) / 2.0)
    };
    for Merge { clusters: [a, b], exemplar, score } in merges {
        let live: Vec<_> = clusters.iter().filter(|members| !members.is_empty()).collect();
        let scores = (0..live.len()).flat_map(|x| (0..x).map(move |y| (x, y)));
        let best = scores.map(|(x, y)| meet(live[x], live[y]).1).fold(f64::MIN, f64::max);
        assert_close(score, best, 1e-12);
        assert_eq!(exemplar, meet(&clusters[a], &clusters[b]).0);
        let both = [a, b].map(|number| std::mem::take(&mut clusters[number])).concat();
        clusters.push(both);
    }
}

/// The final exemplar of each row, from these exemplars, for the matrix as dense and as sparse.
fn finished(matrix: &Array2<f64>, preference: f64, exemplars: &[usize], release: bool) -> Vec<u32> {
    let (rows, values) = (matrix.nrows(), by_column(matrix));
    let is_exemplar: Vec<_> = (0..rows).map(|row| exemplars.contains(&row)).collect();
    let sources: [&dyn Source; 2] = [&DenseMatrix::new(&values, rows, false), &sparse(matrix)];
    let [dense, sparse] = sources.map(|source| {
        on_square(source, |similarities, run| {
            let assigner = Assigner { similarities, preferences: &vec![preference; rows], run };
            let found = assigner.finish(&is_exemplar, true)?.unwrap();
            if release { assigner.release_stranded(found) } else { Ok(found) }
        })
    });
    assert_eq!(dense, sparse);
    dense.exemplar_of
}

fn on_a_line(places: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((places.len(), places.len()), |(i, k)| -(places[i] - places[k]).abs())
}

#[test]
fn only_exemplars_that_are_copies_are_merged() {
    assert_eq!(finished(&on_a_line(&[0.0, 0.0, 5.0]), -1.0, &[0, 1, 2], false), [0, 0, 2]);

    let mut hubs = Array2::zeros((4, 4));
    (hubs[[2, 0]], hubs[[3, 1]]) = (1.0, 1.0);
    assert_eq!(finished(&hubs, -1.0, &[0, 1], false), [0, 1, 0, 1]);

    // Rows 0 and 1 have the same neighbours, but no edge between them.
    let square = Array2::from_shape_fn((4, 4), |(i, k)| f64::from(u8::from(i / 2 != k / 2)));
    assert_eq!(finished(&square, -1.0, &[0, 1], false)[1], 1);
}

#[test]
fn stranded_rows_get_one_exemplar_for_each_group() {
    let matrix = on_a_line(&[0.0, 1.0, 1.5, 2.0, 3.0, 3.5, 3.7, 100.0, 101.0, 102.0, 200.0]);
    assert_eq!(finished(&matrix, -10.0, &[1], false), [5; 11]);
    assert_eq!(finished(&matrix, -10.0, &[1], true), [3, 3, 3, 3, 3, 3, 3, 8, 8, 8, 10]);
}
