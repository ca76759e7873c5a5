//! Preloads, from the experiment file to the results.

use crate::workspace::Workspace;

const SMALL: &str = "seeds = 2\ntime.duration = 50\nnetwork = { nodes = 4, width = 50, height = 50 }\n\
    data = { owners = 'server', items = 10 }\ncache.size = '2 items'\ncache.policy = 'fixed'\n";

#[test]
fn a_preload_file_is_checked_line_by_line_and_is_part_of_a_runs_key() {
    let here = Workspace::with(&format!(
        "{SMALL}scheme.name = 'simple'\ncache.preload_file = 'p.csv'\nclass.bare = {{ nodes = [3], cache.size = 0 }}"
    ));
    for (rows, complaint) in [
        ("4,1", "p.csv:2: there is no node 4"),
        ("1,10", "p.csv:2: there is no item 10"),
        ("1,1\n3,1", "p.csv:3: node 3 has no cache"),
        ("1,1\n1,1", "p.csv:3: line 2 gives"),
        ("1,1\n1,2\n1,3", "p.csv:4: item 3 takes"),
    ] {
        here.write("p.csv", format!("node,item\n{rows}\n"));
        here.call("run e.toml").exits(2).says(complaint);
    }
    here.write("p.csv", "node,item\n0,1\n");
    here.call("run e.toml --set cache.preload=popular").exits(2).says("only one of the two");
    here.ok("run e.toml").says("p.csv:2: this node owns the item");
    let empty = here.read("results/e/runs.csv");
    here.write("p.csv", "node,item\n1,0\n1,1\n2,0\n2,1\n");
    here.ok("run e.toml");
    assert_ne!(here.read("results/e/runs.csv"), empty);
}

#[test]
fn a_preload_by_the_true_popularity_is_marked() {
    let here = Workspace::with(&format!(
        "{SMALL}[sweep.s]\nscheme.name = ['none', 'simple']\ncache.preload = ['random', 'popular']\n\
         [[figure]]\nname = 'f'\nsweep = 's'\nx = 'cache.preload'\ny = 'hit_ratio'"
    ));
    here.ok("run e.toml");
    let page = here.read("results/e/report.html");
    assert!(page.contains("popular (global view)") && !page.contains("random (global view)"));
    assert!(page.contains("at no cost it knows the true popularity"));
    here.ok("compare results/e --by cache.preload --baseline random").says("popular (global view)");
}

#[test]
fn a_greedy_preload_that_is_too_large_is_refused() {
    let here =
        Workspace::with("network.nodes = 5000\ndata.items = 100000\ncache.preload = 'greedy'");
    here.call("run e.toml").exits(2).says("mostly for the preload; change cache.preload");
}

#[test]
fn a_preload_that_is_not_swept_is_noted_in_the_terminal_and_in_tables() {
    let here = Workspace::with(&format!(
        "{SMALL}figure = []\ncache.preload = 'spread'\n[sweep.s]\nscheme.name = ['simple', 'lce']\n\
         [[table]]\nname = 't'\nmetrics = ['hit_ratio']"
    ));
    let note = "The preload `spread` has a global view";
    here.ok("run e.toml").says(note);
    assert!(here.read("results/e/tables/t.tex").contains(&format!("% For the caption: {note}")));
    assert!(here.read("results/e/report.html").contains("at no cost it knows the true popularity"));
}

#[test]
fn the_bound_is_not_marked_for_a_preload() {
    let here = Workspace::with(&format!(
        "{SMALL}figure = []\n[sweep.s]\nscheme.name = ['simple', 'bound']\ncache.preload = ['random', 'popular']\n\
         [[table]]\nname = 't'\nmetrics = ['hit_ratio']\nrows = ['scheme.name', 'cache.preload']"
    ));
    here.ok("run e.toml");
    let table = here.read("results/e/tables/t.tex");
    let marked = Vec::from_iter(table.lines().filter(|line| line.contains("(global view)")));
    assert!(marked.len() == 1 && !marked[0].contains("Bound"), "{table}");
}

#[test]
fn a_preload_that_fills_nothing_is_not_passed_over() {
    let here = Workspace::with(&format!("{SMALL}cache.preload_file = 'p.csv'"));
    here.write("p.csv", "node,item\n");
    here.call("run e.toml").exits(2).says("p.csv").says("the file has no rows");

    let class =
        format!("{SMALL}figure = []\nclass.z = {{ count = 1, cache.preload = 'popular' }}\n");
    let warning = "class.z.cache.preload has no effect";
    here.write("never.toml", format!("{class}[sweep.s]\nclass.z.cache.size = [0]"));
    here.ok("run never.toml").says(warning);
    here.write("once.toml", format!("{class}[sweep.s]\nclass.z.cache.size = [0, '2 items']"));
    assert!(!here.ok("run once.toml").stderr.contains(warning));
}
