//! Covering tables as spreadsheets have them: titles, and costs in many forms.

use super::{answer, fails, run, survives_damage, warns};

/// Ada covers both days. Ben and Cleo cover one each, and cost more together.
const FORMS: &[(&str, &str)] = &[
    (",Ada,Ben,Cleo\nPrice,3,2,4\nMon,1,0,1\nTue,1,1,0\n", "3"),
    (",Ada,Ben,Cleo\nMon,1,0,1\nTue,1,1,0\n,,,\nDaily wage ($),3.0,2.0,4.0\n", "3"),
    (",Ada,Ben,Cleo\nprice,1,1,1\nMon,1,0,1\nTue,1,1,0\n", "1"),
    ("name,cost,Mon,Tue\nAda,3,1,1\nBen,2,0,1\nCleo,4,1,0\n", "3"),
    ("name,Mon,Tue,Hourly rate\nAda,x,x,$3.25\nBen,,x,$2\nCleo,x,,$4\n", "3.25"),
    (",Ada,Ben,Cleo\ncost,3.50,2,4\nMon,1,0,1\nTue,1,1,0\n", "3.50"),
    (";Ada;Ben;Cleo\nKosten;1.203,5 €;1.000;999,25\nMon;1;0;1\nTue;1;1;0\n", "1203.50"),
    (",Ada,Ben,Cleo\ncost,0.30000000000000004,2e-1,0.2\nMon,1,0,1\nTue,1,1,0\n", "0.3"),
    ("Shifts in week 12,,,\n,,,\n,Ada,Ben,Cleo\ncost,3,2,4\nMon,1,0,1\nTue,1,1,0\n", "3"),
    ("Who works when\nmade by hand\nday Ada Ben Cleo\ncost 3 2 4\nMon 1 0 1\nTue 1 1 0\n", "3"),
    (",name,Mon,Tue,cost\n0,Ada,1,1,3\n1,Ben,0,1,2\n2,Cleo,1,0,4\n", "3"),
    ("| | Ada | Ben | Cleo |\n|-|-|-|-|\n| cost | 3 | 2 | 4 |\n| Mon | x | | x |\n| Tue | x | x | |\n", "3"),
    // These have no costs.
    ("day,Ada,Ben,Cleo\n1,1,0,1\n2,1,1,0\n", "1"),
    (",Ada,Price,Cleo\nlogin,1,0,1\nprice,1,1,0\n", "1"),
];

#[test]
fn costs_in_every_form() {
    for (form, cost) in FORMS {
        let solved = run("solve cover -", *form);
        assert_eq!((solved.stdout, &solved.stderr[..]), (format!("cost: {cost} (optimal)\nAda\n"), ""), "{form}");
    }
    assert_eq!(answer("solve cover -", "A small case\n2 3\n3.5 2 4\n2 1 3\n2 1 2\n"), "cost: 3.5 (optimal)\n1\n");
    // In binary floating point, 0.1 + 0.2 is more than 0.3.
    assert_eq!(answer("count cover -", ",Ada,Ben,Cleo\ncost,0.3,0.1,0.2\nMon,1,0,1\nTue,1,1,0\n"), "2\n");
}

#[test]
fn doubtful_costs_are_warned_of() {
    let table = |costs: &str| format!(",Ada,Ben,Cleo\n{costs}\nMon,1,0,1\nTue,1,1,0\n");
    let doubts = [
        ("effort,7,2,4", "6", "2: taking the row \"effort\" as the costs"),
        ("cost,\"1,200\",900,800", "1200", "2: taking the mark in \"1,200\" as a mark of thousands"),
        ("cost,1.200,9,8", "1.200", "2: taking the mark in \"1.200\" as a decimal point"),
        ("cost,0.33333333333,1,1", "0.333333333", "2: rounded"),
    ];
    for (costs, cost, doubt) in doubts {
        assert!(warns("solve cover -", table(costs), doubt).starts_with(&format!("cost: {cost} ")), "{costs}");
    }
    warns(
        "solve cover -",
        table("weight,0,1,0"),
        "2: taking the row \"weight\" as the costs, though it has only 0 and 1",
    );
    fails("solve cover -", table("cost,1h,2h,5h"), 1, "<stdin>:2: a cost must be a number");
    assert_eq!(answer("solve cover -", "2 3\n1 0 1\n0 1 1\n"), "cost: 1 (optimal)\n3\n");
    warns("solve cover -", "3,2,4\n1,0,1\n1,1,0\n", "1: taking these numbers as the names of the columns");
    fails("solve cover -", table("cost,3,-2,4"), 1, "<stdin>:2: a cost must be a number that is not negative");
    fails("solve cover -", table("cost,3,,4"), 1, "<stdin>:2: a cost must be a number");
    fails(
        "solve cover -",
        table("cost,3,2,4\nweight,1,2,3"),
        1,
        "<stdin>:3: both \"cost\" and \"weight\" look like costs",
    );
    fails("solve cover -", table("Total,2,2,2"), 1, "<stdin>:2: expected 0 or 1");
    fails("solve cover -", table("Sun,1,2,0"), 1, "<stdin>:2: expected 0 or 1");
}

#[test]
fn decimal_costs_keep_their_scale_in_every_verb() {
    let (form, _) = FORMS[5];
    assert!(answer("solve cover - --format json", form).contains("\"objective\":3.50,"));
    for (bound, covers) in [("3.49", "0\n"), ("3.5", "1\n"), ("5.999", "2\n"), ("6", "3\n")] {
        assert_eq!(answer("count -", answer(&format!("encode cover - --bound {bound}"), form)), covers, "{bound}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, answer("encode cover -", form)).unwrap();
    let path = file.path().display();
    assert_eq!(answer(&format!("decode {path} -"), run(&format!("solve {path}"), "").stdout), "cost: 3.50\nAda\n");
}

#[test]
fn damaged_tables_give_an_error_or_an_answer() {
    survives_damage(&FORMS.iter().map(|&(form, _)| ("solve cover", form)).collect::<Vec<_>>(), 15);
}
