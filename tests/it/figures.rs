//! Figures, tables and pages.

mod contents;
mod drawing;
mod style;

use crate::workspace::{SMALL, Workspace};
use resvg::usvg;

/// The small experiment with figures, given as the insides of inline tables.
fn with_figures(figures: &[&str]) -> Workspace {
    let entries =
        figures.iter().enumerate().map(|(at, figure)| format!("{{ name = 'f{at}', {figure} }}"));
    Workspace::with(&format!("figure = [{}]\n{SMALL}", entries.collect::<Vec<_>>().join(",\n")))
}

/// Lays a figure out with another engine than ours: no two level texts may touch, and none may leave the page.
#[track_caller]
fn assert_legible(svg: &str) {
    fn texts(group: &usvg::Group, found: &mut Vec<(String, usvg::Rect, bool)>) {
        for node in group.children() {
            match node {
                usvg::Node::Group(group) => texts(group, found),
                usvg::Node::Text(text) => {
                    let transform = text.abs_transform();
                    let ink = text.flattened().bounding_box().transform(transform).unwrap();
                    found.push((
                        text.chunks()[0].text().to_owned(),
                        ink,
                        (transform.sx * transform.kx).abs() > 1e-6,
                    ));
                }
                _ => {}
            }
        }
    }
    let mut options = usvg::Options::default();
    options
        .fontdb_mut()
        .load_fonts_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/report/figure/fonts"));
    let tree = usvg::Tree::from_str(svg, &options).unwrap();
    let mut found = Vec::new();
    texts(tree.root(), &mut found);
    assert_eq!(found.len(), svg.matches("<text").count());
    for (at, (text, a, is_slanted)) in found.iter().enumerate() {
        let size = tree.size();
        assert!(
            a.left() >= 0.0
                && a.top() >= 0.0
                && a.right() <= size.width()
                && a.bottom() <= size.height(),
            "{text} is cut"
        );
        for (other, b, _) in found[..at].iter().filter(|other| !is_slanted && !other.2) {
            assert!(a.intersect(b).is_none(), "{text} touches {other}");
        }
    }
}

#[test]
fn every_example_of_the_manual_is_drawn_in_every_format() {
    let manual = concat!(
        include_str!("../../docs/metrics.md"),
        include_str!("../../docs/figures.md"),
        include_str!("../../docs/tables.md"),
        include_str!("../../docs/claims.md"),
    );
    let examples: String =
        manual.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let schemes = "scheme.name = ['simple', 'cache-data', 'zone', 'group']";
    let workspace = Workspace::with(&format!(
        "time.window = 10\n{}[sweep.cache_size]\n{schemes}\ncache.size = ['200 kB', '600 kB', '1400 kB']\n\
         [sweep.churn]\n{schemes}\nchurn.nodes = 2\nchurn.interval = [20, 60]\n{examples}",
        SMALL.split("[sweep").next().unwrap()
    ));
    workspace.ok("run e.toml");
    let page = workspace.read("results/e/report.html");
    let names = [
        "fig4a",
        "latency",
        "gain",
        "kinds",
        "ranking",
        "map",
        "distribution",
        "trade-off",
        "warming",
    ];
    assert_eq!(page.matches("<svg").count(), names.len());
    assert!(!page.contains("<script") && !page.contains(" src=") && !page.contains("href=\"http"));
    for name in names {
        let path = |ending: &str| format!("results/e/figures/{name}.{ending}");
        let bytes = |ending: &str| std::fs::read(workspace.path(&path(ending))).unwrap();
        assert_legible(&workspace.read(&path("svg")));
        let pdf = String::from_utf8_lossy(&bytes("pdf")).into_owned();
        assert!(
            pdf.starts_with("%PDF")
                && pdf.contains("/FontFile2")
                && !pdf.contains("/Subtype /Image")
        );
        let png = png::Decoder::new(std::io::Cursor::new(bytes("png"))).read_info().unwrap();
        assert_eq!(
            png.info().pixel_dims.map(|dots| (f64::from(dots.xppu) * 0.0254).round()),
            Some(300.0)
        );
        assert!([1045, 2141].contains(&png.info().width), "3.5 or 7.16 inches");
        let tex = workspace.read(&path("tex"));
        assert!(tex.contains("\\addplot") && tex.matches('{').count() == tex.matches('}').count());
    }

    // A figure shows the summary's numbers, in the units of its axes.
    let summary = workspace.rows("results/e/summary.csv");
    let is_wanted = |row: &&std::collections::BTreeMap<String, String>| {
        ["sweep", "scheme.name", "cache.size", "metric"].map(|key| row[key].as_str())
            == ["cache_size", "zone", "600000", "hit_ratio"]
    };
    let expected = summary.iter().find(is_wanted).unwrap();
    let drawn = workspace.rows("results/e/figures/fig4a.csv");
    let drawn =
        drawn.iter().find(|row| row["series"] == "ZoneCooperative" && row["x"] == "600.0").unwrap();
    for column in ["mean", "ci_low"] {
        assert!(
            (drawn[column].parse::<f64>().unwrap()
                - 100.0 * expected[column].parse::<f64>().unwrap())
            .abs()
                < 1e-6
        );
    }
    let svg = workspace.read("results/e/figures/latency.svg");
    assert!(
        [">Cache size (kB)<", ">Query delay (ms)<", ">1400<", ">(b)<"]
            .iter()
            .all(|text| svg.contains(text))
    );

    let ranks = workspace.rows("results/e/tables/ranks.csv");
    let mut delays: Vec<(f64, &str)> = ranks
        .iter()
        .filter(|row| row["metric"] == "latency")
        .map(|row| (row["mean"].parse().unwrap(), row["rank"].as_str()))
        .collect();
    delays.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!((delays[0].1, delays[3].1), ("1", "4"));
    assert!(workspace.read("results/e/tables/ranks.tex").contains("\\toprule"));
}

#[test]
fn a_scheme_keeps_its_look_among_any_others() {
    let workspace = with_figures(&[
        "x = 'cache.size', y = 'hops'",
        "x = 'cache.size', y = 'bytes', where.scheme.name = 'lce'",
    ]);
    workspace.ok("run e.toml");
    let last_dashed = |name: &str| {
        let svg = workspace.read(&format!("results/e/figures/{name}.svg"));
        svg.lines()
            .rfind(|line| line.contains("dasharray"))
            .unwrap()
            .split(" d=")
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(last_dashed("f0"), last_dashed("f1"));
}

#[test]
fn bands_and_symbols_give_the_same_bytes_every_time() {
    let banded = "x = 'cache.size', y = ['hops', 'messages', 'degree'], intervals = 'band'";
    let workspace = with_figures(&[banded, &format!("{banded}, x_label = 'size ∈ S'")]);
    workspace.ok("run e.toml --threads 1");
    for again in 0..4 {
        workspace.ok(&format!("run e.toml --threads 3 --out {again}"));
        workspace.assert_same_results("results/e", &format!("{again}/e"));
    }
}

#[test]
fn awkward_data_give_a_figure_and_a_message() {
    let figures = [
        "x = 'cache.size', y = 'late_ratio'",
        "x = 'cache.size', y = 'adjacent_hits', y_log = true",
        "x = 'cache.size', y = ['local_hits', 'adjacent_hits'], y_log = true, x_log = true, intervals = 'band'",
        "x = 'cache.size', y = 'adjacent_hits'",
        "x = 'cache.size', y = 'degree', where = { cache.size = '20 kB', scheme.name = 'lce' }",
        "kind = 'heatmap', x = 'cache.size', y = 'scheme.name', z = 'requests'",
        "kind = 'cdf', x_log = true, series = ['scheme.name', 'cache.size']",
        "kind = 'ranking', y = ['late_ratio', 'energy'], baseline = 'simple', relative = true, panels = 'cache.size'",
    ];
    let workspace = with_figures(&figures);
    for seeds in [1, 2] {
        let call = workspace.ok(&format!("run e.toml --seeds {seeds}"));
        call.says("f0: late_ratio is undefined")
            .says("f1: adjacent_hits is 0 or less")
            .says("f2: a logarithmic axis");
        for at in 0..figures.len() {
            assert_legible(&workspace.read(&format!("results/e/figures/f{at}.svg")));
            assert!(!workspace.read(&format!("results/e/figures/f{at}.tex")).contains("NaN"));
        }
    }
}

#[test]
fn twenty_awkward_labels_stay_text_everywhere() {
    let long = "a label that goes on and on ".repeat(6);
    let awkward = [
        "=1+1",
        "<script>&\"",
        "50% \\input{x}_#",
        "λ ≤ 3, Журнал",
        "缓存",
        &long,
        &"W".repeat(80),
    ];
    let labels =
        awkward.iter().map(|label| (*label).to_owned()).chain((8..=20).map(|n| format!("v{n}")));
    let variants: Vec<String> = labels
        .zip(50..)
        .map(|(label, range)| format!("{{ label = '{label}', network.range = {range} }}"))
        .collect();
    let workspace = Workspace::with(&format!(
        "title = '<b>'\ntable = [{{ name = 't', metrics = 'hops', columns = 'cache.size' }}]\n\
         figure = [{{ name = 'lines', x = 'cache.size', y = 'hops' }}, {{ name = 'bars', x = 'variant', y = 'hops', series = 'cache.size' }},\n\
         {{ name = 'rank', kind = 'ranking', y = 'hops', panels = 'cache.size', title = '{long}', y_label = '{long}' }}]\n\
         {}variant = [{}]",
        SMALL.replace("scheme.name = ['simple', 'lce']", ""),
        variants.join(", ")
    ));
    workspace.ok("run e.toml").says("fonts lack `存缓`");
    for name in ["lines", "bars", "rank"] {
        assert_legible(
            &workspace.read(&format!("results/e/figures/{name}.svg")).replace("缓存", "□□"),
        );
    }
    assert!(workspace.read("results/e/figures/lines.svg").contains(">λ ≤ 3, Журнал<"));
    for file in ["runs", "summary", "comparisons", "figures/lines", "tables/t"] {
        let rows = workspace.rows(&format!("results/e/{file}.csv"));
        let mut cells = rows.iter().flat_map(|row| row.values());
        assert!(
            cells.clone().any(|cell| cell == "'=1+1") && cells.all(|cell| !cell.starts_with('=')),
            "{file}"
        );
    }
    let page = workspace.read("results/e/report.html");
    assert!(!page.contains("<script") && page.contains("<h1>&lt;b&gt;</h1>"));
    for file in ["figures/lines", "tables/t"] {
        assert!(
            workspace
                .read(&format!("results/e/{file}.tex"))
                .contains(r"50\% \textbackslash{}input\{x\}\_\#")
        );
    }
    workspace.ok("compare results/e --baseline =1+1").says("against =1+1");
}

#[test]
fn a_figure_that_does_not_fit_its_sweep_is_refused_before_anything_runs() {
    for (figure, message) in [
        ("x = 'scheme.name', y = 'hops'", "where = { cache.size = \"20 kB\" }"),
        ("kind = 'cdf'", "also varies `cache.size`"),
        ("x = 'cache.sise', y = 'hops'", "did you mean `cache.size`"),
        ("x = 'network.range', y = 'hops'", "no sweep varies"),
        ("x = 'cache.size', y = 'hop'", "did you mean `hops`"),
        ("x = 'cache.size', y = ['hops', 'latency']", "different units"),
        ("x = 'cache.size', y = 'hops', where.cache.size = '30 kB'", "write one of 20 kB, 50 kB"),
        ("x = 'cache.size', y = 'hops', relative = true", "needs a `baseline`"),
        ("x = 'cache.size', y = 'hops', x_unit = 'ms'", "not a unit"),
        ("x = 'cache.size', y = 'hops', z = 'hops'", "takes no `z`"),
    ] {
        let workspace = with_figures(&[figure]);
        workspace.call("run e.toml --quick").exits(2).says("e.toml:1:").says(message);
        assert!(!workspace.path("results").exists());
    }
    for (names, message) in [
        (["../up", "b"], "cannot be a name"),
        (["/tmp/x", "b"], "cannot be a name"),
        (["a", "A"], "another figure"),
    ] {
        let entries = names
            .map(|name| format!("[[figure]]\nname = '{name}'\nx = 'cache.size'\ny = 'hops'\n"));
        Workspace::with(&(SMALL.to_owned() + &entries.concat()))
            .call("run e.toml")
            .exits(2)
            .says(message);
    }
}

#[test]
fn a_figure_that_lacks_a_new_axis_is_skipped_for_that_reason() {
    let workspace = with_figures(&[
        "x = 'cache.size', y = 'hops', baseline = 'simple'",
        "x = 'cache.size', y = 'hops'",
    ]);
    workspace
        .ok("run e.toml --dry-run --set scheme.name=lce,lcd --set cache.policy=lru,fifo")
        .says("f1, for an axis is neither shown nor fixed (")
        .says("sweep `sizes` also varies `cache.policy`");
    workspace
        .ok("run e.toml --dry-run --set scheme.name=lce,lcd")
        .says("skipped figure f0, for the sweeps as overridden do not fit (");
}

#[test]
fn overrides_skip_what_they_leave_no_data_for_and_quick_runs_are_marked() {
    let workspace = with_figures(&[
        "x = 'cache.size', y = 'hops', baseline = 'simple'",
        "x = 'cache.size', y = 'hops'",
    ]);
    workspace.ok("run e.toml --set scheme.name=lce --quick").says("skipped figure f0");
    assert!(!workspace.path("results/e-quick/figures/f0.svg").exists());
    for file in ["figures/f1.svg", "figures/f1.tex", "report.html"] {
        assert!(workspace.read(&format!("results/e-quick/{file}")).contains("Quick run"));
    }
}

#[test]
fn a_file_without_figures_gets_one_and_inspect_draws_the_network() {
    let workspace = Workspace::with(SMALL);
    workspace.ok("run e.toml");
    assert!(workspace.read("results/e/figures/sizes.svg").contains(">Hit ratio (%)<"));
    workspace.ok("inspect e.toml --set network.range=1000");
    let svg = workspace.read("results/e/network.svg");
    assert!(svg.contains("12 nodes and 66 links"));
    assert_legible(&svg);
}

#[test]
fn two_figures_over_time_do_not_wait_for_each_other() {
    let workspace = Workspace::with(
        "seeds = 2
        time = { duration = 100, window = 20 }
        network = { nodes = 10, width = 300, height = 100 }
        sweep.s.scheme.name = ['simple', 'none']
        figure = [{ name = 'a', x = 'time', y = 'hit_ratio' }, { name = 'b', x = 'time', y = 'hops' }]",
    );
    workspace.ok("run e.toml --threads 1");
    // Two schemes in five windows.
    for figure in ["a", "b"] {
        assert_eq!(workspace.rows(&format!("results/e/figures/{figure}.csv")).len(), 10);
    }
}
