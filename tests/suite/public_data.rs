//! Public files with checked answers. They are not part of the project, so these tests run only
//! with `--ignored`, and read the folder that `TERNSAT_DATA` names.

use std::path::PathBuf;
use std::time::Duration;

use ternsat::{Cnf, DimacsReader, Engine, Options};

use crate::solving::is_solvable;

/// Each file's path and answer, from the folder's `answers.tsv`.
pub fn answers(folder: &str) -> Vec<(PathBuf, String)> {
    let folder = PathBuf::from(std::env::var_os("TERNSAT_DATA").expect("TERNSAT_DATA is not set")).join(folder);
    let table = std::fs::read_to_string(folder.join("answers.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    rows.map(|fields| (folder.join(fields[0]), fields[1].to_owned())).collect()
}

fn check_counts(engine: Engine, names: &str) {
    let answers = answers("count");
    for name in names.split_whitespace() {
        let (path, answer) = answers.iter().find(|(path, _)| path.ends_with(format!("{name}.cnf"))).expect(name);
        let cnf: Cnf = DimacsReader::new().read_file(path).unwrap();
        let options = Options::new().engine(engine).timeout(Duration::from_secs(300));
        assert_eq!(ternsat::count(&cnf, &options).expect(name).to_string(), *answer, "{name} with {engine:?}");
    }
}

const FOR_LISTS: &str = "uf20-01 uf50-01 uf75-01 uuf50-01 flat30-1 flat75-1 ais6 ais8 anomaly medium hole6 hole8
    aim-50-1_6-yes1-1 par8-1 par8-1-c ii8a1 rnd3sat-diff-30-0 gaussoids-4
    unorientable berkeleydb";

const FOR_TWO_PHASE: &str =
    "uf100-01 uf150-01 uf200-01 uuf200-01 uuf250-01 flat100-1 flat150-1 ais10 bw_large.b hole9 par16-1-c
    ssa0432-003 jnh1 dubois20 2bitcomp_5 qg3-08 pret60_25 rnd3sat-diff-40-0 rnd3sat-diff-50-0 binaryclauses20
    mc2022_track1_047 BMS_k3_n100_m429_0 CBS_k3_n100_m403_b10_0";

#[test]
#[ignore = "needs the public files"]
fn counts_by_lists() {
    check_counts(Engine::Isc, FOR_LISTS);
    check_counts(Engine::Dif, FOR_LISTS);
}

#[test]
#[ignore = "needs the public files"]
fn counts_by_two_phase() {
    check_counts(Engine::TwoPhase, FOR_LISTS);
    check_counts(Engine::TwoPhase, FOR_TWO_PHASE);
}

#[test]
#[ignore = "needs the public files"]
fn every_count() {
    for (path, answer) in answers("count") {
        let cnf = DimacsReader::new().read_file(&path).unwrap();
        for options in [Options::new(), Options::new().threads(1), Options::new().engine(Engine::Components)] {
            assert_eq!(ternsat::count(&cnf, &options).unwrap().to_string(), answer, "{}", path.display());
        }
    }
}

/// Those of the hard files that have an answer and take a few seconds at most.
#[test]
#[ignore = "needs the public files"]
fn hard_counts() {
    const QUICK: &str =
        "aaed2000 mc2022_track3_015 mc2022_track3_029 mc2022_track3_037 mc2022_track3_051 mc2022_track3_091
        mc2023_track3_031 mc2023_track3_081";
    let answers = answers("hard-count");
    for name in QUICK.split_whitespace() {
        let (path, answer) = answers.iter().find(|(path, _)| path.to_string_lossy().contains(name)).expect(name);
        let cnf = DimacsReader::new().read_file(path).unwrap();
        assert_eq!(ternsat::count(&cnf, &Options::new()).unwrap().to_string(), *answer, "{name}");
    }
}

#[test]
#[ignore = "needs the public files"]
fn lists_add_up_to_the_counts() {
    let can_be_listed =
        |(path, answer): &(PathBuf, String)| answer.len() < 7 && !path.to_string_lossy().contains("uuf250");
    for (path, answer) in answers("count").into_iter().filter(can_be_listed) {
        for engine in [Engine::Auto, Engine::Cdcl] {
            let set =
                ternsat::solutions(&DimacsReader::new().read_file(&path).unwrap(), &Options::new().engine(engine))
                    .unwrap();
            let disjoint = ternsat::CubeSet::from_cubes(set.width(), set.cubes()).unwrap();
            assert_eq!(
                [set.size(), disjoint.size()].map(|size| size.to_string()),
                [&answer[..]; 2],
                "{}",
                path.display()
            );
        }
    }
}

#[test]
#[ignore = "needs the public files"]
fn verdicts() {
    for (path, answer) in answers("solve") {
        let cnf = DimacsReader::new().read_file(&path).unwrap();
        for options in [Options::new(), Options::new().engine(Engine::Cdcl)] {
            assert_eq!(is_solvable(&cnf, &options), answer == "sat", "{}", path.display());
        }
    }
    for (path, count) in answers("count") {
        let cnf = DimacsReader::new().read_file(&path).unwrap();
        assert_eq!(is_solvable(&cnf, &Options::new()), count != "0", "{}", path.display());
    }
}

#[test]
#[ignore = "needs the public files"]
fn local_search_solves_large_random_formulas() {
    for (path, _) in answers("walk") {
        assert!(is_solvable(&DimacsReader::new().read_file(&path).unwrap(), &Options::new().engine(Engine::Walk)));
    }
}

#[test]
#[ignore = "needs the public files"]
fn circuits_are_counted_and_listed_in_few_rows() {
    let table = std::fs::read_to_string(answers("circuits")[0].0.with_file_name("answers.tsv")).unwrap();
    let all_paths = table.lines().skip(1).map(|line| line.split('\t').nth(3).unwrap().parse::<f64>().unwrap());
    let mut product = 1.0;
    for ((path, answer), paths) in answers("circuits").into_iter().zip(all_paths) {
        for path in [path.with_extension("aag"), path] {
            let name = path.display().to_string();
            let (cnf, _) = Cnf::read(std::fs::File::open(&path).unwrap(), &name).unwrap();
            for engine in [Engine::Auto, Engine::Diagram] {
                assert_eq!(ternsat::count(&cnf, &Options::new().engine(engine)).unwrap().to_string(), answer, "{name}");
            }
            if paths < 3e6 {
                let set = ternsat::solutions(&cnf, &Options::new()).unwrap();
                assert_eq!(set.size().to_string(), answer, "{name}");
                // Looking for overlaps among more cubes takes long.
                if paths < 3e5 {
                    assert_eq!(ternsat::CubeSet::from_cubes(set.width(), set.cubes()).unwrap().size(), set.size());
                }
                let ratio = set.cubes().len() as f64 / paths;
                assert!(ratio <= 10.0, "{name} takes {ratio} times CUDD's paths");
                product *= ratio;
            }
        }
    }
    assert!(product <= 1.0);
}

fn read(path: &std::path::Path) -> Cnf {
    Cnf::read(std::fs::File::open(path).unwrap(), &path.display().to_string()).unwrap().0
}

#[test]
#[ignore = "needs the public files"]
fn weighted_counts() {
    // These take seconds or longer. The last has a recorded answer above the sum of all weights; Ganak agrees with ours.
    const LEFT_OUT: &str =
        "2022_track2_059 2022_track2_077 2022_track2_085 2022_track4_075 2022_track4_117 2022_track4_149
        2023_track4_069 2023_track4_093 2023_track4_105 2023_track4_115 2023_track4_137 2023_track4_191";
    let is_quick =
        |(path, _): &(PathBuf, String)| !LEFT_OUT.split_whitespace().any(|name| path.to_string_lossy().contains(name));
    for (path, answer) in answers("weighted").into_iter().filter(is_quick) {
        let (cnf, options) = (read(&path), Options::new());
        let count = ternsat::weighted_count(&cnf, &options).unwrap();
        match answer.parse::<ternsat::Weight>() {
            // Those with more digits than a float has are exact.
            Ok(known) if answer.len() > 28 => assert_eq!(count.to_string(), known.to_string(), "{}", path.display()),
            Ok(known) => assert!((count.to_f64() / known.to_f64() - 1.0).abs() < 1e-11, "{}", path.display()),
            Err(_) => {
                let exact = ternsat::compile(&cnf, &options).unwrap().exact_weighted_count(&options).unwrap();
                assert!(exact.to_string() == count.to_string() && count.to_f64() > 0.0, "{}", path.display());
            }
        }
    }
}

#[test]
#[ignore = "needs the public files"]
fn feature_models() {
    let options = Options::new();
    for (path, answer) in answers("features").into_iter().filter(|(_, answer)| !answer.is_empty()) {
        let (cnf, name) = (read(&path), path.display());
        let compiled = ternsat::compile(&cnf, &options).unwrap();
        assert_eq!(compiled.count(&options).unwrap().to_string(), answer, "{name}");
        let backbone = ternsat::backbone(&cnf, &options).unwrap().unwrap();
        assert_eq!(compiled.backbone(&options).unwrap().unwrap(), backbone, "{name}");
        let each = compiled.count_each(&options).unwrap();
        let last = Options::new().assume([each.len() as i32]);
        assert_eq!(ternsat::count(&cnf, &last).unwrap(), each[each.len() - 1], "{name}");
        let sample = &compiled.sample(1, &options).unwrap()[0];
        assert!(is_solvable(&cnf, &Options::new().assume(sample.literals())), "{name}");
        let against = -backbone[backbone.len() - 1];
        assert_eq!(
            ternsat::explain(&cnf, &Options::new().assume([against])).unwrap().unwrap().assumptions,
            [against],
            "{name}"
        );
    }
}
