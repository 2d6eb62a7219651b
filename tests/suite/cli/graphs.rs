//! The forms in which graphs are read.

use serde_json::json;

use super::problems::objects;
use super::{answer, fails, run, survives_damage, warns};

#[test]
fn graph_forms() {
    // A triangle with a tail, and a vertex on its own: 3 * 2 * 1 * 2 * 3 colourings.
    let forms = [
        "c a note\np edge 5 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
        "p col 5 8\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\ne 3 1\ne 3 4\ne 4 3\n",
        "p edge 5 4\r\ne\t1 2\r\ne 2\t3\r\ne 3 2\r\ne 1 3\r\ne 3 4\r\nn 1 7\r\n",
        "e 1 2\ne 2 3\ne 1 3\ne 3 5\n",
        "# a note\nc e\ne p\np c\np a\nb\n",
        "0 1 2.5\n1 2 1\n2 0 7\n2 30 1\n4\n",
        "source,target\n\"New York\",Boston\nBoston,Zürich\nZürich,\"New York\"\nZürich,\"Rome, Italy\"\nOslo,\n",
        "Roads,,\nfrom,to,note\nx,y,old\ny,z,new\nz,x,\nz,w,wide\nq,,\n",
        "0,1,1,0,0,\n1,0,1,0,0,\n1,1,0,1,0,\n0,0,1,0,0,\n0,0,0,0,0,\n",
        "a -- b;\nb -- c;\nc -- a;\nc -- d;\ne\n",
        "0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 0\n0 0 0 0 0\n",
        "5\n01100\n00100\n00010\n00000\n00000\n",
        ";a;b;c;d;e\na;;1;1;;\nb;1;;1;;\nc;1;1;;1;\nd;;;1;;\ne;;;;;\n",
    ];
    for form in forms {
        assert_eq!(answer("count color - --colors 3", form), "36\n", "{form}");
    }
    assert_eq!(
        objects(
            "solve independent-set -",
            forms[12].replace("a;;1;1;;", "a;;1;1;1;").replace("d;;;1", "d;1;;1").as_str()
        )[0]["solution"],
        json!(["b", "d", "e"])
    );
}

#[test]
fn graph_faults_and_warnings() {
    let looped = run("count color - --colors 2", "p edge 2 2\ne 1 2\ne 2 2\n");
    assert_eq!(
        (&looped.stdout[..], &looped.stderr[..]),
        ("2\n", "warning: <stdin>:3: dropped the self-loop at vertex 2\n")
    );
    fails("count color -", "p edge 3 3\ne 1 2\n", 1, "<stdin>:1: the header announces 3 edges, but the file has 1");
    fails(
        "count color -",
        "p edge 3 1\ne 1 4\n",
        1,
        "<stdin>:2: the header announces 3 vertices, but the file names vertex 4",
    );
    fails("count color -", "p edge 3 1\ne 0 1\n", 1, "<stdin>:2: an edge must be");
    fails("count color -", "p edge 99999999999 0\n", 1, "at most 1000000 vertices");
    fails("count color -", "0 1 1 0\n1 0 1 0\n1 1 0 1\n", 1, "<stdin>:1: expected two vertices");
    fails("count color examples/bike.cnf", "", 1, "this is a CNF file");
}

/// A triangle with a tail has 3 * 2 * 1 * 2 colourings.
const COUNT: &str = "count color - --colors 3";
const READ: &str = "; read 4 vertices and 4 edges\n  help: ";

/// That graph in forms that have one sensible reading.
const PLAIN: &[&str] = &[
    // pandas
    ",source,target\n0,10,20\n1,20,30\n2,30,10\n3,30,40\n",
    ",Unnamed: 0,source,target,weight\n0,0,1,2,1.5\n1,1,2,3,2\n2,2,3,1,1\n3,3,3,4,1\n",
    "id;Weight;From Node;To Node\n7;1,5;a;b\n8;2;b;c\n9;1;c;a\n10;1;c;d\n",
    ",0,1\n0,10,20\n1,20,30\n2,30,10\n3,30,40\n",
    ",student,friend\n3,Ada,Ben\n1,Ben,Cleo\n0,Cleo,Ada\n2,Cleo,Dev\n",
    "city,neighbour,km\nOslo,Bern,5\nBern,Rome,7\nRome,Oslo,9\nRome,Nice,2\n",
    ",d,c,b,a\na,0.0,1.0,1.0,0.0\nb,0.0,1.0,0.0,1.0\nc,1.0,0.0,1.0,1.0\nd,0.0,1.0,0.0,0.0\n",
    "source,2,3,4\n1,1,1,0\n2,0,1,0\n3,0,0,1\n",
    r#"{"source":{"0":"a","1":"b","2":"c","3":"c"},"target":{"0":"b","1":"c","2":"a","3":"d"}}"#,
    r#"[{"source":1,"target":2},{"source":2,"target":3},{"source":3,"target":1},{"source":3,"target":4}]"#,
    "Rome, Italy\tBern\nBern\tOslo\nOslo\tRome, Italy\nOslo\tNice\n",
    "Room #1,Room #2\nRoom #2,Room #3\nRoom #3,Room #1\nRoom #3,Room #4\n",
    "Aix-en-Provence,Saint-Denis\nSaint-Denis,Lyon\nLyon,Aix-en-Provence\nLyon,Nice\n",
    "| from | to |\n|---|---|\n| a | b |\n| b | c |\n| c | a |\n| c | d |\n",
    "\"New\nYork\",b\nb,c\nc,New York\nc,d\n",
    // networkx and NumPy
    "0 1 {'weight': 3, 'color': 'red'}\n1 2 {}\n2 0 {}\n2 3 {}\n",
    "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (0, 0) {}\n(1, 1) (2, 1) {}\n",
    "#write.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n0 1 2\n1 2\n2 3\n3\n",
    "#write.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n0 2\n1 {}\n2 {}\n1 1\n2 {'weight': 2}\n2 1\n3 {}\n3 0\n",
    "EdgeView([('a', 'b'), ('b', 'c'), ('c', 'a'), ('c', 'd')])",
    "edges = [(np.int64(1), 2, {'weight': 1e-05}), (2, 3, {}), (3, 1, {}), (3, 4, {})]\n",
    "{'a': ['b', 'c'], 'b': ['c'], 'c': ['d'], 'd': []}",
    r#"{"directed": false, "nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"},
        {"source": "c", "target": "a"}, {"source": "c", "target": "d"}]}"#,
    "[[0. 2. 1. 0.]\n [2. 0. 1. 0.]\n [1. 1. 0. 5.]\n [0. 0. 5. 0.]]",
    "0e+00 1.5e+00 2.5e+00 inf\n1.5e+00 0e+00 1e+00 inf\n2.5e+00 1e+00 0e+00 1e+00\ninf inf 1e+00 0e+00\n",
    "graph [\n node [ id 0 label \"Z&#252;rich\" ]\n edge [ source 0 target 1 graphics [ id 9 ] ] edge [ source 1 target 2 ]\n \
     edge [ source 2 target 0 ] edge [ source 2 target 3 ]\n]\n",
    r#"<?xml version="1.0"?><graphml><graph edgedefault="undirected"><node id="a"/><edge source="a" target="b"/>
        <edge source="b" target="c"/><edge source="c" target="a"/><edge source="c" target="d"/></graph></graphml>"#,
    "*vertices 4\n1 \"New York\" 0.0 0.0 ellipse\n*edges\n1 2 1.0\n2 3 1.0\n*edgeslist\n3 1 4\n",
    "%%MatrixMarket matrix coordinate integer symmetric\n%\n4 4 4\n2 1 1\n3 1 1\n3 2 1\n4 3 1\n",
    // Graphviz
    "graph G {\n a -- b;\n b -- c;\n c -- a;\n c -- d\n}\n",
    "/* two\nlines */ strict graph \"my graph\"\n{ rankdir=LR; node [shape=box, label=\"x -- y]\"]\n\
     a:n -- \"b\" -- c [color=\"#f00\"]; subgraph cluster { label=<<b>x</b>> c -- {a d} } // e -- f\n}",
    // At a keyboard
    "A-B\nB-C\nC-A\nC-D\n",
    "Edges:\nNew York - Bern\nBern – Oslo\nOslo -- New York\nOslo <-> Nice\n",
    "a -- b -- c -- a; c -- d\n",
    "a - b 5\nb - c: 2\nc - a (7)\nc - d, 1.5\n",
    "(1, 2)\n(2, 3)\n(3, 1)\n(3, 4)\n",
    "V = {1, 2, 3, 4}\nE = {{1,2}, {2,3}, {3,1}, {3,4}}\n",
    "New York: Bern, Oslo\nBern: Oslo\nOslo: Nice\nNice: -\n",
    "1: 2 3\n2: [3]\n3: 4(2.5)\n4:\n",
    "a:\n  - b\n  - c\nb:\n  - c\nc:\n  - d\n",
    "a b c\nb a c\nc a b d\nd c\n",
    "A: B 5, C 2\nB: C 7\nC: D 1\n",
    "1. A-B.\n2. B-C.\n3. C-A.\n4. C-D.\n",
    "e1: A B\ne2: B C\ne3: C A\ne4: C D\n",
    "Edges:\nA B\nB C\nC A\nC D\n",
    "1 New York\n2 Bern\n3 Oslo\n4 Nice\n#\n1 2\n2 3 by rail\n3 1\n3 4\n",
    "start end\nend x\nx start\nx y\n",
    // DIMACS and PACE
    "p edge 4 4\nd 2 L2\nv 0 0\nv 0 1\nv 1 1\nv 2 2\nx MAXLENGTH 1\nn 2 10\ne 1 2 7\ne 2 3\ne 3 1\ne 3 4\n",
    "c a note\np tw 4 4\n1 2\n2 3\n3 1\n3 4\n",
];

#[test]
fn what_tools_and_people_write() {
    for form in PLAIN.iter().flat_map(|form| ["\n", "\r\n", "\r"].map(|line_end| form.replace('\n', line_end))) {
        let outcome = run(COUNT, &form[..]);
        assert_eq!((&outcome.stdout[..], &outcome.stderr[..]), ("12\n", ""), "{form}");
    }
}

#[test]
fn a_guess_is_named_with_what_was_read_and_a_flag_settles_it() {
    let guesses = [
        (
            "course1,course2\nMath,Art\nArt,Bio\nBio,Math\nBio,Law\n",
            "1: taking this row as a header",
            "--first-row header",
        ),
        ("student,friend\nAda,Ben\nBen,Cy\nCy,Ada\nCy,Dev\n", "1: taking this row as a header", "--first-row header"),
        ("0,1\nAda,Ben\nBen,Cy\nCy,Ada\nCy,Dev\n", "1: taking this row as a header", "--first-row header"),
        ("source,target\nsource,a\na,b\nb,source\nb,sink\n", "1: taking this row as a header", "--first-row header"),
        ("0,1\n1,2\n2,0\n2,3\n", "1: taking this row as an edge", "--first-row data"),
        ("4 4\n0 1\n1 2\n2 0\n2 3\n", "1: taking this line as the numbers of vertices and edges", "--first-row header"),
        ("4 4\na b\nb c\nc a\nc d\n", "1: taking this line as the numbers of vertices and edges", "--first-row header"),
        (
            "4\n4\n0 1\n1 2\n2 0\n2 3\n",
            "1: taking this line as the numbers of vertices and edges",
            "--first-row header",
        ),
        ("4\n1 2\n2 3\n3 1\n3 4\n", "1: taking this line as the number of vertices", "--first-row header"),
        (
            "0,10,20\n1,20,30\n2,30,10\n3,30,40\n",
            "1: taking the first column as the numbers",
            "--graph-format indexed-edges",
        ),
        (
            "  source target\n0 a b\n1 b c\n2 c a\n3 c d\n",
            "2: taking the first column as the numbers",
            "--graph-format indexed-edges",
        ),
        ("0 1 2\n1 2\n2 3\n3\n", "1: taking each line as a vertex and its neighbours", "--graph-format adjacency"),
        ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n", "1: taking the first column as the numbers", "--graph-format indexed-edges"),
        ("A-B,B-C\nC-A,C-D\n", "1: taking each dash as an edge", "--graph-format links"),
        ("A-B, B-C, C-A, C-D\n", "1: taking each dash as an edge", "--graph-format links"),
        ("A-B 5\nB-C 2\nC-A 1\nC-D 1\n", "1: taking each dash as an edge", "--graph-format links"),
        (
            "New York-Bern\nBern-Oslo\nOslo-New York\nOslo-Nice\n",
            "1: taking each dash as an edge",
            "--graph-format links",
        ),
        ("a: b\nb: c\nc: a\nc:d,\n", "4: taking each line as a vertex, a colon", "--graph-format adjacency"),
        ("a (b\n(b c\nc a\nc d\n", "1: taking \"(b\" as the name of a vertex", "--graph-format edges"),
    ];
    for (form, guess, flag) in guesses {
        let outcome = run(COUNT, form);
        assert_eq!(outcome.stdout, "12\n", "{form}");
        assert!(outcome.stderr.contains(guess) && outcome.stderr.contains(READ), "{form}{}", outcome.stderr);
        assert!(outcome.stderr.contains(flag), "{form}{}", outcome.stderr);
        assert_eq!(answer(&format!("{COUNT} {flag}"), form), "12\n", "{form}");
    }
    assert_eq!(warns(COUNT, "My graph\na,b\nb,c\nc,a\nc,d\n", "1: taking this line as a title"), "12\n");
    for relation in [" knows ", ",5,"] {
        let text = "A B\nB C\nC A\nC D\n".replace(' ', relation);
        assert_eq!(warns(COUNT, &text[..], "taking the first and the third field"), "12\n");
        assert_eq!(answer(COUNT, "source relation target\n".replace(' ', &relation[..1]) + &text), "12\n");
    }
    assert_eq!(warns(COUNT, "Triangle\nA B\nB C\nC A\n", "though it may be a title"), "18\n");
    assert_eq!(answer(&format!("{COUNT} --first-row header"), "Triangle\nA B\nB C\nC A\n"), "6\n");
    // The other readings have further vertices.
    assert_eq!(answer(&format!("{COUNT} --first-row data"), guesses[0].0), "72\n");
    assert_eq!(answer(&format!("{COUNT} --graph-format edges"), guesses[9].0), "432\n");
    let square = "who,Math,Art\nAda,1,1\nBen,1,1\n";
    assert_eq!(warns(COUNT, square, "rows and columns are different vertices; read 4 vertices and 4 edges"), "18\n");
}

#[test]
fn directions_are_kept() {
    // One cycle along the arcs, and none if the last is turned round.
    let forms = [
        "digraph { a -> b -> c; FROM -> TO }",
        "digraph { {edge [dir=back]; b -> a} b -> c [dir=both]; FROM -> TO }",
        "a -> b\nc <- b\nFROM → TO\n",
        r#"{"directed": true, "edges": [["a", "b"], ["b", "c"], ["FROM", "TO"]]}"#,
        r#"<gexf><graph defaultedgetype="directed"><edge source="a" target="b"/><edge source="b" target="c"/>
            <edge source="FROM" target="TO"/></graph></gexf>"#,
    ];
    for form in forms {
        let cycles = |from, to| answer("count hamilton - --cycle", form.replace("FROM", from).replace("TO", to));
        assert_eq!([cycles("c", "a"), cycles("a", "c")], ["1\n", "0\n"], "{form}");
    }
    assert_eq!(objects("solve node-basis -", "target,source\nb,a\nc,b\n")[0]["solution"], json!(["a"]));
}

#[test]
fn doubtful_names_and_dropped_weights_are_warned_of() {
    assert_eq!(warns(COUNT, "Math,Art\nart,Bio\nBio,Math\n", ":2: \"Art\" and \"art\" differ only in case"), "24\n");
    for other in ["Zu\u{308}rich West", "Zürich\u{a0}West", "Zürich West."] {
        warns(COUNT, format!("Zürich West,b\nb,{other}\n"), "look alike");
    }
    warns(COUNT, "a,b\nb,NaN\n", "taking \"NaN\" as the name of a vertex");
    let moscow = b"\xcc\xee\xf1\xea\xe2\xe0,b\nb,c\n";
    warns("solve independent-set -", moscow, "makes no sense in the guessed Windows-1252");
    assert!(answer("solve independent-set - --code-page windows-1251", moscow).ends_with("\nМосква c\n"));
    assert!(answer("solve independent-set -", b"Z\xfcrich,b\nb,c\n").ends_with("\nZürich c\n"));
    warns(COUNT, b"Z\x81rich,b\nb,c\n", "makes no sense");
    warns(COUNT, "Z\u{fffd}rich,b\nb,c\n", "has lost a letter");
    warns("solve independent-set -", "graph { a [weight=9]; a -- b }", "the vertices have weights");
    let weighted = "p edge 3 2\nn 2 10\ne 1 2\ne 2 3\n";
    assert_eq!(warns("solve independent-set -", weighted, ":2: the vertices have weights"), "size: 2 (optimal)\n1 3\n");
}

#[test]
fn a_cut_or_too_deep_file_is_refused() {
    let is_closed = |form: &&&str| {
        form.trim_end().ends_with(['}', ']', '>']) && !form.contains(" {}\n") && !form.contains("{'weight': 2}")
    };
    let closed: Vec<&&str> = PLAIN.iter().filter(is_closed).collect();
    assert!(closed.len() > 8);
    for form in closed {
        fails(COUNT, &form[..form.trim_end().len() - 1], 1, "error: <stdin>:");
    }
    for (opening, nested) in [("", "["), ("graph {", "{"), ("graph [", " a ["), ("<graphml>", "<a b='/>'>")] {
        fails(COUNT, opening.to_owned() + &nested.repeat(100_000), 1, "can nest at most 64 deep");
    }
    fails(COUNT, "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", 1, "announces 2 entries");
    fails(COUNT, ",a,b,c,note\na,0,1,1,old\nb,1,0,1,\nc,1,1,0,\n", 1, "<stdin>:1: this header names vertices");
    fails(COUNT, ">>graph6<<CN\n", 1, "graph6");
}

#[test]
fn damaged_graphs_give_an_error_or_an_answer() {
    survives_damage(&PLAIN.iter().map(|&form| ("solve color", form)).collect::<Vec<_>>(), 10);
}
